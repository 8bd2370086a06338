"""A problem's system in symbols: its matrices, its equations of motion and its modes."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from eigensheet.errors import AnswerError, ProblemError
from eigensheet.formulas import fitting
from eigensheet.formulas.algebra import CONSTANT, linear_form
from eigensheet.formulas.dimensions import TIME, dimension_of, is_sound
from eigensheet.formulas.fitting import Terms
from eigensheet.formulas.reading import Equation, formula_readings
from eigensheet.formulas.symbols import Vocabulary, pieces
from eigensheet.formulas.tree import (
    NO_VALUE,
    ZERO,
    Determinant,
    Grid,
    Name,
    Node,
    Number,
    Point,
    Power,
    added,
    multiplied,
    negated,
    terms_of,
)
from eigensheet.problems.modelling.declarations import Model
from eigensheet.problems.modelling.symbols import Space
from eigensheet.solver import general
from eigensheet.solver.systems import Matrix, System
from eigensheet.units import Unit, unit

# Each matrix, with the primes of the coordinates that it multiplies.
MATRICES = {"mass": "''", "damping": "'", "stiffness": ""}
FREQUENCY = "omega"
SQUARE = "lambda"  # ω², as many books write it
NATURAL = "omega_n"
ROOT = "s"  # of the characteristic equation, so that s² is −ω²
INSTANTS = 0.6, 1.1  # the values of ωt at which a force is compared
_ANGLES = ("theta", "phi", "psi", "alpha", "beta")
# Of an entry that joins two lengths, a length and an angle, and two angles.
_ENTRY_UNITS = {
    "mass": ("kg", "kg*m", "kg*m^2"),
    "damping": ("N*s/m", "N*s", "N*m*s/rad"),
    "stiffness": ("N/m", "N", "N*m/rad"),
}


def is_angle(coordinate: str) -> bool:
    return pieces(coordinate)[0] in _ANGLES


class Symbolic:
    """The system as formulas. It serves every variant with the same arrangement."""

    def __init__(self, model: Model, space: Space) -> None:
        self.model, self.space = model, space
        self.place = space.values.graph.rules[model.step].place
        system = space.values[model.step]
        if not isinstance(system, System):
            raise ProblemError(f"{self.place}: {model.step} must return a solver System.")
        self.size = len(system.mass)
        self.coordinates = model.coordinates.split()
        if len(self.coordinates) == 1 < self.size:
            self.coordinates = [f"{model.coordinates}{i + 1}" for i in range(self.size)]
        if len(self.coordinates) != self.size or len(model.forces) not in (0, self.size):
            raise ProblemError(
                f"{self.place}: the system needs {self.size} coordinates and forces."
            )
        moving = [*self.coordinates, *model.inputs]
        self.variables = [name + primes for name in moving for primes in MATRICES.values()]
        self.constants = Vocabulary(space.dimensions, unlisted=space.extras)
        motions = {
            name: dimension_of(unit("" if is_angle(name) else "m")) - name.count("'") * TIME
            for name in self.variables
        }
        time = {"t": TIME} if model.forces else {}
        self.of_motion = Vocabulary(space.dimensions | motions | time, moving, space.extras)
        others = {name: -TIME for name in (NATURAL, ROOT) if name not in space.dimensions}
        self.unknowns = {FREQUENCY: 1, SQUARE: 2} | dict.fromkeys(others, 1)  # as powers of ω
        self.of_frequency = Vocabulary(
            space.dimensions | {FREQUENCY: -TIME, SQUARE: -2 * TIME} | others,
            unlisted={*space.extras, *others},
        )
        self._systems: dict[tuple[float, ...], System | None] = {}
        self.terms = {kind: self._fitted(kind) for kind in MATRICES}
        del self._systems
        self.matrices: dict[str, Grid] = {
            kind: tuple(tuple(map(fitting.written, row)) for row in rows)
            for kind, rows in self.terms.items()
        }
        self.is_damped = any(any(row) for row in self.terms["damping"])
        self.forces = [self._force(text) for text in model.forces] or [ZERO] * self.size
        self.equations = [self.equation(self.matrices, i) for i in range(self.size)]
        for equation in self.equations:
            if not is_sound(equation.residual, self.of_motion.dimensions):
                raise ProblemError(
                    f"{self.place}: the dimensions of the equations disagree. Check that every "
                    f"value that {model.step} uses has a symbol and a unit."
                )

    def _fitted(self, kind: str) -> list[list[Terms]]:
        def entry(at: Point, row: int, column: int) -> float:
            if (key := tuple(at.values())) not in self._systems:
                working = self.space.working(at)
                self._systems[key] = None if working is None else working[self.model.step]
            if (system := self._systems[key]) is None:
                return math.nan
            return float(rows[row][column]) if (rows := getattr(system, kind)) else 0.0

        def terms(row: int, column: int) -> Terms:
            found = fitting.fitted_terms(lambda at: entry(at, row, column), self.space.base)
            if found is None:
                raise ProblemError(
                    f"{self.place}: entry ({row + 1}, {column + 1}) of the {kind} matrix is no sum "
                    "of products of the symbols. Make a step of it, and give that a symbol."
                )
            return found

        return [[terms(i, j) for j in range(self.size)] for i in range(self.size)]

    def _force(self, text: str) -> Node:
        try:
            return formula_readings(text, self.of_motion)[0]
        except AnswerError as error:
            raise ProblemError(f"{self.place}: the force '{text}': {error}") from None

    def equation(
        self, matrices: Mapping[str, Grid], row: int, force: Node | None = None
    ) -> Equation:
        left = added(
            multiplied([coefficient, Name(coordinate + primes)])
            for kind, primes in MATRICES.items()
            for coefficient, coordinate in zip(matrices[kind][row], self.coordinates, strict=True)
        )
        return Equation(left, force or self.forces[row])

    @cached_property
    def forms(self) -> list[dict[str, Node]]:
        """Each equation's coefficient of each variable."""
        return [linear_form(each.residual, self.variables) for each in self.equations]

    def coefficients(self, form: Mapping[str, Node], at: Point) -> list[float]:
        """One for each variable, and then what is left at each of two instants."""
        if not self.model.forces:  # nothing can depend on time
            rest = form[CONSTANT].value(at) if CONSTANT in form else 0.0
            return [*(form[n].value(at) if n in form else 0.0 for n in self.variables), rest, rest]
        rate = at.get(FREQUENCY) or at.get("Omega") or 1.0
        early, late = ({**at, "t": angle / rate} for angle in INSTANTS)
        force = form.get(CONSTANT, ZERO)
        found = [form[name].value(early) if name in form else 0.0 for name in self.variables]
        return [*found, force.value(early), force.value(late)]

    @cached_property
    def tables(self) -> list[list[list[float]]]:
        """The coefficients of every equation, at each test point."""
        return [[self.coefficients(form, at) for form in self.forms] for at in self.space.points]

    @cached_property
    def standard_symbols(self) -> set[str]:
        """Those that are ω_n or ζ, in which every system of one coordinate has one equation."""
        if self.size > 1:
            return set()
        points, found = self.space.points, set()
        for quantity in (general.natural_frequency, general.damping_ratio):
            with suppress(*NO_VALUE):
                values = [quantity(self.system_at(at)) for at in points]
                found |= {
                    each.name
                    for each in self.space.symbols
                    if not each.is_free
                    and all(map(math.isclose, (at[each.name] for at in points), values))
                }
        return found

    def determinant(self, matrices: Mapping[str, Grid]) -> Determinant:
        """Of K − ω²M."""
        square = Power(Name(FREQUENCY), Number(2.0))
        return Determinant(
            tuple(
                tuple(
                    added([k, negated(multiplied([m, square]))])
                    for k, m in zip(springs, masses, strict=True)
                )
                for springs, masses in zip(matrices["stiffness"], matrices["mass"], strict=True)
            )
        )

    @cached_property
    def polynomials(self) -> list[list[float]]:
        """The frequency equation at each test point."""
        return [in_frequency(self.system_at(at)) for at in self.space.points]

    def system_at(self, at: Point) -> System:
        return System(*(values_of(self.matrices[k], at) for k in ("mass", "stiffness", "damping")))

    def entry_unit(self, kind: str, row: int, column: int) -> Unit:
        angles = is_angle(self.coordinates[row]) + is_angle(self.coordinates[column])
        return unit(_ENTRY_UNITS[kind][angles])

    def suspects(self, kind: str, row: int, column: int) -> Sequence[Node]:
        """The separate terms of one entry."""
        return terms_of(self.matrices[kind][row][column])


def in_frequency(system: System) -> list[float]:
    """The coefficients of det(K − ω²M) in ω, from the lowest power."""
    return [x for each in general.characteristic(system) for x in (each, 0.0)][:-1]


def values_of(grid: Grid, at: Point) -> Matrix:
    return tuple(tuple(entry.value(at) for entry in row) for row in grid)
