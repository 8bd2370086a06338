"""The key of each kind of modelling part, which can write itself out."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeVar

from eigensheet.errors import AnswerError, ProblemError
from eigensheet.formulas import fitting
from eigensheet.formulas.dimensions import TIME, dimension_of
from eigensheet.formulas.reading import Equation, formula_readings
from eigensheet.formulas.symbols import Vocabulary
from eigensheet.formulas.tree import (
    ZERO,
    Call,
    Grid,
    Name,
    Node,
    Number,
    Point,
    Power,
    Product,
    added,
    multiplied,
    value_of,
)
from eigensheet.formulas.writing import Writer, as_latex, as_typed, numeral
from eigensheet.problems.modelling.declarations import GROUPS, FormulaPart, Model
from eigensheet.problems.modelling.symbols import Space, on_sheet, setting, symbols_of
from eigensheet.problems.modelling.system import (
    FREQUENCY,
    Symbolic,
    in_frequency,
    is_angle,
    values_of,
)
from eigensheet.solver import modal
from eigensheet.solver.systems import System, Vector
from eigensheet.units import Unit, coherent, unit

if TYPE_CHECKING:
    from eigensheet.problems.variant import Variant

_MOST_CACHED = 512
Cached = TypeVar("Cached")


class Cell(NamedTuple):
    """One number of a matrix or a mode, for a quiz that takes only numbers."""

    words: str
    value: float  # in `unit`
    unit: Unit
    margin: float


class Key(ABC):
    kind: ClassVar[str]  # names its type of answer
    tolerance: ClassVar[float] = 0.01

    @abstractmethod
    def written(self, write: Writer) -> str:
        """An answer that earns full marks."""

    def cells(self) -> list[Cell]:
        return []

    @property
    def latex(self) -> str:
        return self.written(as_latex)

    def __str__(self) -> str:
        return self.written(as_typed)


class SheetModel:
    """One variant's system. Its numbers are in the base units of the sheet."""

    def __init__(self, model: Model, variant: "Variant") -> None:
        symbols, values = symbols_of(variant.problem.declared, variant), variant.values
        self.symbolic: Symbolic = _cached(
            model.cache,
            setting(symbols, model.step, values),
            lambda: Symbolic(model, Space(symbols, model.step, values)),
        )
        self.at = on_sheet(symbols, values)
        self.is_us, self._values = variant.units == "US", values

    @cached_property
    def tied_points(self) -> list[dict[str, float]]:
        return self.symbolic.space.tied_points(self._values)

    @cached_property
    def system(self) -> System:
        return self.symbolic.system_at(self.at)

    @cached_property
    def modes(self) -> modal.Modes:
        return modal.modes(self.system)

    @cached_property
    def table(self) -> list[list[float]]:
        return [self.symbolic.coefficients(form, self.at) for form in self.symbolic.forms]

    @cached_property
    def numerals(self) -> dict[str, Grid]:
        return {
            kind: tuple(tuple(map(numeral, row)) for row in values_of(grid, self.at))
            for kind, grid in self.symbolic.matrices.items()
        }

    def parts(self) -> Iterator[tuple[str, str, Key]]:
        """Each part's name, its group and its key."""
        symbolic, size = self.symbolic, self.symbolic.size
        usual = ("equation",) if size == 1 else set(GROUPS) - {"frequency_formula"}
        asked = [group for group in GROUPS if group in (symbolic.model.ask or usual)]
        for group in asked:
            kind = group.removesuffix("_matrix")
            if group == "equation":
                for row in range(size):
                    yield f"{group}_{row + 1}" if size > 1 else group, group, EquationKey(self, row)
            elif group == "frequency_equation":
                yield group, group, FrequencyEquationKey(self)
            elif group == "frequency_formula":
                yield group, group, self._frequency_formula()
            elif group == "mode":
                yield from self._modes()
            elif kind != "damping" or symbolic.is_damped:
                yield group, group, MatrixKey(self, kind)

    def _modes(self) -> Iterator[tuple[str, str, Key]]:
        frequencies = self.modes.frequencies
        counted = [
            i for i, each in enumerate(frequencies) if each or self.symbolic.model.counts_rigid
        ]
        for number, index in enumerate(counted, 1):
            if frequencies.count(frequencies[index]) == 1:  # a repeated root has no one shape
                name = f"mode_{number}" if len(counted) > 1 else "mode"
                yield name, "mode", ModeKey(self, index, number if len(counted) > 1 else 0)

    def _frequency_formula(self) -> Key:
        symbolic = self.symbolic
        if symbolic.size > 1:
            raise ProblemError(f"{symbolic.place}: frequency_formula is for one coordinate.")
        ratio = fitting.quotient(symbolic.terms["stiffness"][0][0], symbolic.terms["mass"][0][0])
        form = FormulaForm(Call("sqrt", ratio), symbolic.space, -TIME)
        return FrequencyFormulaKey(form, self.at, coherent(unit("rad/s")), self)


@dataclass
class EquationKey(Key):
    kind = "equation"
    model: SheetModel
    row: int

    def written(self, write: Writer) -> str:
        return self.model.symbolic.equations[self.row].written(write)

    @property
    def in_numbers(self) -> str:
        symbolic = self.model.symbolic
        force = _in_numbers(symbolic.forces[self.row], self.model.at, symbolic.variables)
        return symbolic.equation(self.model.numerals, self.row, force).written(as_latex)


@dataclass
class MatrixKey(Key):
    kind = "matrix"
    model: SheetModel
    matrix: str  # "mass", "damping" or "stiffness"

    @property
    def grid(self) -> Grid:
        return self.model.symbolic.matrices[self.matrix]

    def written(self, write: Writer) -> str:
        return write.matrix(self.grid)

    @property
    def in_numbers(self) -> str:
        return as_latex.matrix(self.model.numerals[self.matrix])

    def unit(self, row: int, column: int) -> Unit:
        return coherent(self.model.symbolic.entry_unit(self.matrix, row, column), self.model.is_us)

    def cells(self) -> list[Cell]:
        return [
            Cell(f"row {i + 1}, column {j + 1}", x, self.unit(i, j), self.tolerance * abs(x))
            for i, row in enumerate(values_of(self.grid, self.model.at))
            for j, x in enumerate(row)
        ]


@dataclass
class FrequencyEquationKey(Key):
    kind = "frequency_equation"
    model: SheetModel

    def written(self, write: Writer) -> str:
        symbolic = self.model.symbolic
        return Equation(symbolic.determinant(symbolic.matrices), ZERO).written(write)

    @property
    def in_numbers(self) -> str:
        found = in_frequency(self.model.system)
        powers = [Number(1.0), *(Power(Name(FREQUENCY), Number(float(p))) for p in range(1, 9))]
        terms = [multiplied([numeral(x / found[-1]), powers[p]]) for p, x in enumerate(found)]
        return Equation(added(reversed(terms)), ZERO).written(as_latex)


@dataclass
class ModeKey(Key):
    kind, tolerance = "mode", 0.03
    SMALL: ClassVar = 0.2  # an entry below this share of the largest has the margin of that share
    model: SheetModel
    index: int
    number: int  # as the question counts it; 0 for the only one

    @property
    def vector(self) -> Vector:
        return self.model.modes.shapes[self.index]

    @property
    def frequency(self) -> float:
        return self.model.modes.frequencies[self.index]

    def written(self, write: Writer) -> str:
        return write.matrix((tuple(map(numeral, self.vector)),))

    def margins(self, shape: Vector, tolerance: float) -> list[float]:
        # Lengths and angles are compared through the inertia that each moves.
        coordinates, mass = self.model.symbolic.coordinates, self.model.system.mass
        is_mixed = len(set(map(is_angle, coordinates))) > 1
        weights = [math.sqrt(row[i]) if is_mixed else 1.0 for i, row in enumerate(mass)]
        floor = self.SMALL * max(abs(x) * w for x, w in zip(shape, weights, strict=True))
        return [tolerance * max(abs(x), floor / w) for x, w in zip(shape, weights, strict=True)]

    def cells(self) -> list[Cell]:
        first, margins = self.vector.index(1.0), self.margins(self.vector, self.tolerance)
        return [
            Cell(f"entry {i + 1}, when entry {first + 1} is 1", x, unit(""), margins[i])
            for i, x in enumerate(self.vector)
            if i != first
        ]


class FormulaForm:
    """A formula's key in symbols. It serves every variant with the same arrangement."""

    def __init__(self, tree: Node, space: Space, dimension: float) -> None:
        self.tree, self.space, self.dimension = tree, space, dimension
        self.points = [at for at in space.points if not math.isnan(value_of(tree, at))]
        self.values = [tree.value(at) for at in self.points]
        # A related symbol that is the answer itself is no formula for it.
        offered = {
            name: each
            for name, each in space.dimensions.items()
            if name in space.base
            or not all(math.isclose(at[name], tree.value(at), rel_tol=1e-3) for at in self.points)
        }
        self.vocabulary = Vocabulary(
            offered, unlisted={e.name for e in space.symbols if e.is_absent}
        )


@dataclass
class FormulaKey(Key):
    kind = "formula"
    form: FormulaForm
    at: Point
    unit: Unit  # the base unit of its value

    def written(self, write: Writer) -> str:
        return write(self.form.tree)


@dataclass
class FrequencyFormulaKey(FormulaKey):
    kind = "frequency_formula"
    model: SheetModel


def formula_key(name: str, declared: FormulaPart, variant: "Variant") -> FormulaKey:
    symbols = symbols_of(declared.symbols or variant.problem.declared, variant)
    base = coherent(variant.unit_of(name), variant.units == "US")

    def form() -> FormulaForm:
        space = Space(symbols, name, variant.values, declared.where)
        return FormulaForm(_formula(declared.written, space, base), space, dimension_of(base))

    found = _cached(declared.cache, setting(symbols, name, variant.values), form)
    return FormulaKey(found, on_sheet(symbols, variant.values), base)


def _formula(written: str | None, space: Space, base: Unit) -> Node:
    def value(at: Point) -> float:
        working = space.working(at)
        return math.nan if working is None else float(working[space.step])

    place = space.values.graph.rules[space.step].place
    try:
        tree = (
            formula_readings(written, Vocabulary(space.dimensions), dimension_of(base))[0]
            if written
            else fitting.fitted_formula(value, space.base)
        )
    except AnswerError as error:
        raise ProblemError(f"{place}: written='{written}': {error}") from None
    if tree is None:
        raise ProblemError(f'{place}: say how {space.step} is written, with written="…".')
    if not all(math.isclose(value_of(tree, at), value(at), rel_tol=1e-3) for at in space.points):
        raise ProblemError(f"{place}: {space.step} does not equal {as_typed(tree)}.")
    return tree


def _in_numbers(node: Node, at: Point, variables: list[str]) -> Node:
    if node.names().isdisjoint([*variables, "t"]):
        return numeral(node.value(at))
    children = [_in_numbers(child, at, variables) for child in node.children]
    if isinstance(node, Product):
        size = math.prod(each.value(at) for each in node.factors if each.names() <= at.keys())
        return multiplied([numeral(size), *(each for each in children if each.names())])
    return node.with_children(children)


def _cached(cache: dict[Any, Cached], key: Any, make: Callable[[], Cached]) -> Cached:
    if (found := cache.get(key)) is None:
        if len(cache) > _MOST_CACHED:
            cache.clear()
        found = cache[key] = make()
    return found
