"""Frequencies and shapes of a system whose matrices need not be symmetric."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from math import isfinite, sqrt

from eigensheet.solver.systems import System, Vector


def characteristic(system: System) -> Vector:
    """Coefficients of det(K − λM) in λ = ω², from the lowest power.

    >>> characteristic(System(((1, 0), (0, 1)), ((2, -1), (-1, 2))))
    (3.0, -4.0, 1.0)
    """
    size = len(system.mass)
    totals, sizes = [0.0] * (size + 1), [0.0] * (size + 1)
    for order in permutations(range(size)):
        term = [(-1.0) ** sum(first > second for first, second in combinations(order, 2))]
        for row, column in enumerate(order):
            k, m = system.stiffness[row][column], system.mass[row][column]
            term = [k * a - m * b for a, b in zip([*term, 0.0], [0.0, *term], strict=True)]
        for power, each in enumerate(term):
            totals[power] += each
            sizes[power] += abs(each)
    return tuple(x if abs(x) > 1e-12 * s else 0.0 for x, s in zip(totals, sizes, strict=True))


def frequencies_from(coefficients: Sequence[float]) -> Vector:
    """The frequencies, from the lowest, whose squares are the roots of a polynomial."""
    from numpy.polynomial import polynomial

    if len(coefficients) < 2 or not coefficients[-1] or not all(map(isfinite, coefficients)):
        raise ValueError("the frequency equation has too few roots")
    roots = [complex(root) for root in polynomial.polyroots(coefficients)]
    noise = 1e-9 * max(map(abs, roots))
    if any(abs(root.imag) > 1e-6 * abs(root) or root.real < -noise for root in roots):
        raise ValueError("the system is unstable: some ω² is negative or complex")
    return tuple(sorted(sqrt(root.real) if root.real > noise else 0.0 for root in roots))


def frequencies(system: System) -> Vector:
    """The undamped natural frequencies, from the lowest."""
    return frequencies_from(characteristic(system))


def shapes_at(system: System, frequency: float) -> Iterator[Vector]:
    """The shape that all the equations but one give, leaving out each in turn.

    They agree at an exact natural frequency, and not at a rounded one.
    """
    import numpy as np

    with np.errstate(all="ignore"):
        dynamic = np.array(system.stiffness) - frequency * frequency * np.array(system.mass)
    if not np.isfinite(dynamic).all():
        return
    for row in range(len(dynamic)):
        _, values, directions = np.linalg.svd(np.delete(dynamic, row, axis=0))
        if values[-1] > 1e-9 * np.abs(dynamic).max():
            yield tuple(directions[-1].tolist())


def accelerations(
    system: System, displacements: Sequence[float], velocities: Sequence[float]
) -> Vector:
    """The accelerations of the unforced system in this state."""
    import numpy as np

    force = np.array(system.stiffness) @ displacements
    force += np.array(system.damping) @ velocities if system.damping else 0.0
    return tuple(np.linalg.solve(np.array(system.mass), -force).tolist())


def damping_ratio(system: System) -> float:
    """Of a system with one coordinate."""
    damping = system.damping[0][0] if system.damping else 0.0
    return damping / (2 * sqrt(system.mass[0][0] * system.stiffness[0][0]))


def natural_frequency(system: System) -> float:
    """Of a system with one coordinate."""
    return sqrt(system.stiffness[0][0] / system.mass[0][0])
