"""The key of each kind of optional part, which can write itself out."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from eigensheet.errors import ProblemError
from eigensheet.formulas.tree import Call, Name, Node, Number, Power, added, multiplied
from eigensheet.formulas.writing import Writer, numeral
from eigensheet.problems.modelling.declarations import Declared
from eigensheet.problems.modelling.keys import Key
from eigensheet.problems.modelling.symbols import Symbol, is_missing, symbols_of
from eigensheet.problems.optional.declarations import Derivation, Optional, Rubric, Write
from eigensheet.solver.responses import Response, Term
from eigensheet.units import Unit, coherent

if TYPE_CHECKING:
    from eigensheet.problems.variant import Variant

Place = tuple[str, str]  # a row and a column
_NOISE = 1e-12  # of the largest of its like


@dataclass
class FunctionKey(Key):
    kind = "function"
    response: Response
    letter: str
    unit: Unit  # the base unit, in which it is written
    symbols: tuple[Symbol, ...]
    of_parts: Mapping[str, str]  # the symbols that stand for a student's own answers

    def written(self, write: Writer) -> str:
        return write(formula_of(self.response, self.unit))


def formula_of(response: Response, unit: Unit, figures: int = 4) -> Node:
    least = _NOISE * max((abs(term.amplitude) for term in response.terms), default=0.0)

    def in_time(function: str, rate: float) -> Node:
        angle = multiplied([numeral(rate, figures), Name("t")])
        return Power(Number(math.e, "e"), angle) if function == "exp" else Call(function, angle)

    def written(term: Term) -> Node:
        root, sizes = term.root, {"cos": term.amplitude.real, "sin": -term.amplitude.imag}
        waves = [
            (numeral(unit.from_si(size), figures), [in_time(name, root.imag)] if root.imag else [])
            for name, size in sizes.items()
            if abs(size) > least and (root.imag or name == "cos")
        ]
        envelope = [Name("t")] * term.power + ([in_time("exp", root.real)] if root.real else [])
        if len(waves) == 1:
            return multiplied([waves[0][0], *envelope, *waves[0][1]])
        return multiplied([*envelope, added(multiplied([size, *wave]) for size, wave in waves)])

    return added(map(written, response.terms))


@dataclass
class ComplexKey(Key):
    kind = "complex"
    numbers: tuple[complex, ...]  # in SI
    unit: Unit

    def written(self, write: Writer) -> str:
        return complex_text(self.numbers, self.unit, write)


def complex_text(numbers: tuple[complex, ...], unit: Unit, write: Writer, figures: int = 4) -> str:
    """A conjugate pair is written once, with ±."""

    def terms(number: complex) -> list[Node]:
        real, imaginary = (numeral(unit.from_si(x), figures) for x in (number.real, number.imag))
        return [real, multiplied([imaginary, Name("j")])]

    first = numbers[0]
    if len(numbers) == 2 and first.imag and first == numbers[1].conjugate():
        return write.plus_or_minus(*terms(complex(first.real, abs(first.imag))))
    return ", ".join(write(added(terms(each))) for each in numbers)


@dataclass
class TableKey(Key):
    kind = "table"
    fill: Callable[[Write], None]
    columns: Mapping[str, tuple[str, Unit]]  # each with its heading

    @cached_property
    def values(self) -> dict[Place, float]:
        """Each cell in SI, in the order in which they are worked out."""
        values = filled(self.fill, {})
        for column in {column for _, column in values}:
            least = _NOISE * max(abs(x) for place, x in values.items() if place[1] == column)
            values |= {p: 0.0 for p, x in values.items() if p[1] == column and abs(x) < least}
        return values

    @cached_property
    def rows(self) -> list[str]:
        return [*dict.fromkeys(row for row, _ in self.values)]

    def unit(self, place: Place) -> Unit:
        return self.columns[place[1]][1]

    def written(self, write: Writer) -> str:
        return write.matrix(self.grid(self.values))

    def grid(self, values: Mapping[Place, float], figures: int = 4) -> tuple[tuple[Node, ...], ...]:
        """Each row's cells in the units of their columns, less those that the table lacks."""
        places = ([(row, column) for column in self.columns] for row in self.rows)
        return tuple(
            tuple(numeral(self.unit(p).from_si(values[p]), figures) for p in row if p in values)
            for row in places
        )


def filled(fill: Callable[[Write], None], entered: Mapping[Place, float]) -> dict[Place, float]:
    """Work each cell out from the earlier ones, taking those that are `entered` as they stand."""
    found: dict[Place, float] = {}

    def write(row: str, column: str, value: float) -> float:
        found[row, column] = float(value)
        return entered.get((row, column), value)

    fill(write)
    return found


@dataclass
class DerivationKey(Key):
    kind = "derivation"
    derivation: Derivation
    symbols: tuple[Symbol, ...]
    lines: tuple[str, ...]

    def written(self, write: Writer) -> str:
        return "\n".join(self.lines)


@dataclass
class WrittenKey(Key):
    kind = "written"
    rubric: Rubric
    is_working: bool = False  # it asks for the working of the problem's other parts

    def written(self, write: Writer) -> str:
        return " ".join(f"{text.rstrip('.')}." for _, text in self.rubric)


WORKING_KEY = WrittenKey(
    ((1, "The method is sound"), (1, "Each step is shown, with its units")), is_working=True
)


def optional_keys(
    name: str, declared: Optional, variant: "Variant"
) -> Iterator[tuple[str, int | None, Key]]:
    """Each part's name, its place in the step's tuple, and its key."""
    value, printed = variant.values[name], variant.unit_of(name)
    if declared.kind == "complex":
        numbers = value if isinstance(value, tuple) else (value,)
        yield name, None, ComplexKey(tuple(map(complex, numbers)), printed)
    elif declared.kind == "written":
        rubric = tuple((float(points), str(text)) for points, text in value)
        if not any(points > 0 for points, _ in rubric):
            raise ProblemError(f"{_place(name, variant)}: a rubric needs an item that adds points.")
        yield name, None, WrittenKey(rubric)
    elif declared.kind == "table":
        columns = {n: (head, of.unit(variant.units)) for n, (head, of) in declared.columns.items()}
        key = TableKey(value, columns)
        if unknown := {column for _, column in key.values} - columns.keys():
            raise ProblemError(f"{_place(name, variant)}: the table has no column {min(unknown)}.")
        yield name, None, key
    elif declared.kind == "derivation":
        from eigensheet.problems.optional.energy_method import with_energy_lines

        _check(value, Derivation, name, variant)
        value = with_energy_lines(value, variant, _place(name, variant))
        symbols = symbols_of(_merged(variant.problem.declared, declared.symbols), variant)
        symbols = tuple(each for each in symbols if not is_missing(variant, each))
        yield name, None, DerivationKey(value, symbols, tuple(value.lines))
    else:
        merged = _merged(variant.problem.declared, declared.symbols)
        shared = coherent(printed, variant.units == "US"), symbols_of(merged, variant)
        for index, each in enumerate(value) if isinstance(value, tuple) else [(None, value)]:
            _check(each, Response, name, variant)
            number = "" if index is None else str(index + 1)
            part = f"{name}_{number}" if number else name
            yield part, index, FunctionKey(each, declared.letter + number, *shared, merged.of_parts)


def _merged(first: Declared, second: Declared) -> Declared:
    return Declared(
        {**first.free, **second.free},
        {**first.related, **second.related},
        {**first.of_parts, **second.of_parts},
    )


def _check(value: Any, wanted: type, name: str, variant: "Variant") -> None:
    if not isinstance(value, wanted):
        raise ProblemError(f"{_place(name, variant)}: {name} must return a {wanted.__name__}.")


def _place(name: str, variant: "Variant") -> str:
    return variant.problem.steps[name].rule.place
