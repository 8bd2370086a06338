"""Modes by repeated approximation: Stodola's method, and matrix iteration with sweeping.

`flexibility` is a symmetric matrix of influence coefficients. The first trial shape is all ones
unless `start` gives another, and every shape is scaled so that its first moving coordinate is 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import sqrt
from operator import mul

from eigensheet.solver._checks import count, lumped
from eigensheet.solver.modal import scaled_shape
from eigensheet.solver.systems import Matrix, Vector, diagonal

_TOLERANCE = 1e-11
_MOST_PASSES = 5000


@dataclass(frozen=True, slots=True)
class Pass:
    """One row of a table: the `assumed` shape gives `deflections`, equal to `factor` × `shape`.

    `forces` are the inertia forces mx of the assumed shape. They and the deflections are per
    unit ω², so the factor tends to 1/ω².
    """

    assumed: Vector
    forces: Vector
    deflections: Vector
    factor: float
    shape: Vector

    @property
    def frequency(self) -> float:
        """This pass's estimate, 1/√factor. An early pass at a higher mode may have none."""
        return frequency_from_factor(self.factor)

    @property
    def change(self) -> float:
        """The greatest change that this pass made to the shape, over its greatest entry."""
        moves = (abs(new - old) for new, old in zip(self.shape, self.assumed, strict=True))
        return max(moves) / max(map(abs, self.shape))


@dataclass(frozen=True, slots=True)
class Iteration:
    """A converged mode, with every pass that led to it."""

    frequency: float
    shape: Vector
    passes: tuple[Pass, ...]

    def passes_until(self, change: float = 5e-4) -> tuple[Pass, ...]:
        """The passes worth printing: up to the first that changes the shape by less than this."""
        settled = (i for i, row in enumerate(self.passes) if row.change < change)
        return self.passes[: next(settled, len(self.passes)) + 1]


@dataclass(frozen=True, slots=True)
class SweptIteration(Iteration):
    """An iteration on `matrix`: the dynamic matrix times `sweeping`, which removes lower modes."""

    sweeping: Matrix
    matrix: Matrix


def frequency_from_factor(factor: float) -> float:
    """The frequency from the factor 1/ω² by which a pass scales the shape."""
    if not factor > 0:
        raise ValueError("this pass turned the shape over, so it gives no frequency")
    return 1 / sqrt(factor)


def stodola(
    masses: Sequence[float],
    flexibility: Sequence[Sequence[float]],
    start: Sequence[float] | None = None,
) -> Iteration:
    """The first mode by Stodola's method: assume a shape, load it with its inertia, deflect it.

    >>> mode = stodola([100, 50], [[2.4795e-8, 4.959e-8], [4.959e-8, 1.1479e-7]])
    >>> round(mode.frequency, 1), round(mode.shape[1], 3)
    (354.1, 2.217)
    """
    lumped(masses, flexibility)
    passes = _converge(masses, lambda _, forces: multiply(flexibility, forces), start)
    _check_none_missed(masses, flexibility, passes[-1].factor, found=0)
    return Iteration(passes[-1].frequency, passes[-1].shape, passes)


def dynamic_matrix(masses: Sequence[float], flexibility: Sequence[Sequence[float]]) -> Matrix:
    """The flexibility matrix times the mass matrix: D = AM."""
    lumped(masses, flexibility)
    return tuple(tuple(map(mul, row, masses)) for row in flexibility)


def sweeping_matrix(masses: Sequence[float], shapes: Sequence[Sequence[float]]) -> Matrix:
    """The matrix that makes any shape orthogonal to these modes by resetting its first entries."""
    for shape in shapes:
        count(len(masses), entries_in_a_shape=shape)
    # Each row is a condition Σmφx = 0. Gauss–Jordan elimination solves it for one coordinate.
    conditions = [list(map(mul, masses, shape)) for shape in shapes]
    pivots = []
    for i in range(len(conditions)):
        row = conditions[i]
        least = 1e-6 * max(map(abs, row))
        pivot = next((j for j, entry in enumerate(row) if abs(entry) > least), None)
        if pivot is None:
            raise ValueError("the shapes to sweep out must be independent")
        row = [entry / row[pivot] for entry in row]
        conditions = [
            [entry - other[pivot] * own for entry, own in zip(other, row, strict=True)]
            for other in conditions
        ]
        conditions[i] = row
        pivots.append(pivot)
    rows = list(diagonal([1.0] * len(masses)))
    for pivot, row in zip(pivots, conditions, strict=True):
        rows[pivot] = tuple(unit - entry for unit, entry in zip(rows[pivot], row, strict=True))
    return tuple(rows)


def matrix_iteration(
    masses: Sequence[float],
    flexibility: Sequence[Sequence[float]],
    modes: int = 1,
    start: Sequence[float] | None = None,
) -> tuple[SweptIteration, ...]:
    """The lowest modes by matrix iteration, each found after sweeping out those below it.

    >>> from eigensheet.solver.systems import chain_flexibility
    >>> found = matrix_iteration([2, 2, 1], chain_flexibility([2, 1, 1]), modes=3)
    >>> [round(mode.frequency, 4) for mode in found]
    [0.437, 1.1441, 1.4142]
    """
    dynamic = dynamic_matrix(masses, flexibility)
    if not 1 <= modes <= len(masses):
        raise ValueError(f"this system has modes 1 to {len(masses)}, not {modes}")
    found: list[SweptIteration] = []

    def next_mode() -> SweptIteration:
        sweeping = sweeping_matrix(masses, [mode.shape for mode in found])
        columns = list(zip(*sweeping, strict=True))
        matrix = tuple(multiply(columns, row) for row in dynamic)
        passes = _converge(masses, lambda shape, _: multiply(matrix, shape), start)
        _check_none_missed(masses, flexibility, passes[-1].factor, len(found))
        return SweptIteration(passes[-1].frequency, passes[-1].shape, passes, sweeping, matrix)

    while len(found) < modes:
        found.append(next_mode())
    return tuple(found)


def multiply(matrix: Sequence[Sequence[float]], vector: Sequence[float]) -> Vector:
    """A matrix times a column."""
    return tuple([sum(map(mul, row, vector)) for row in matrix])


def _converge(
    masses: Sequence[float],
    deflect: Callable[[Vector, Vector], Vector],
    start: Sequence[float] | None,
) -> tuple[Pass, ...]:
    """Repeat `deflect(shape, forces)` until the shape stops changing."""
    shape = (1.0,) * len(masses) if start is None else scaled_shape(start)
    count(len(masses), entries_in_the_trial_shape=shape)
    passes = []
    for _ in range(_MOST_PASSES):
        forces = tuple(map(mul, masses, shape))
        deflections = deflect(shape, forces)
        new = scaled_shape(deflections)
        passes.append(Pass(shape, forces, deflections, deflections[new.index(1.0)], new))
        if passes[-1].change < _TOLERANCE:
            return tuple(passes)
        shape = new
    raise ValueError(
        "the iteration does not settle: two frequencies are too close, or the first mass is a node"
    )


def _check_none_missed(
    masses: Sequence[float], flexibility: Sequence[Sequence[float]], factor: float, found: int
) -> None:
    """Refuse a mode that skipped a lower one, as happens if the trial shape holds none of that.

    By Sylvester's law, A − M⁻¹/ω² has one positive pivot for each frequency below ω.
    """
    rows = [list(row) for row in flexibility]
    for i, mass in enumerate(masses):
        rows[i][i] -= factor * (1 + 1e-4) / mass
    lower = 0
    while rows:
        (pivot, *top), *rest = rows
        lower += pivot > 0
        rows = [[b - row[0] * a / pivot for a, b in zip(top, row[1:], strict=True)] for row in rest]
    if lower > found:
        raise ValueError(f"the trial shape holds none of mode {found + 1}: give another start")
