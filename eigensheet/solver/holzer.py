"""Holzer's method for a chain of rotors or masses: wall, k₁, I₁, k₂, I₂ and so on.

The table starts with unit twist at the free end, the last rotor, and works back to the wall. With
one stiffness fewer than there are rotors, there is no wall and both ends are free.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

from eigensheet.solver._checks import all_positive, count, not_empty, not_negative, positive


@dataclass(frozen=True, slots=True)
class Row:
    """One rotor, numbered from 1 at the wall, and the shaft on its wall side, if it has one."""

    rotor: int
    inertia: float
    twist: float
    torque: float
    total_torque: float
    stiffness: float | None
    shaft_twist: float | None


@dataclass(frozen=True, slots=True)
class Table:
    """A trial. `residual` is the twist left at the wall or, with no wall, the torque left over."""

    frequency: float
    rows: tuple[Row, ...]
    residual: float


def inertia_torque(inertia: float, frequency_squared: float, twist: float) -> float:
    """Amplitude of the torque that swings one rotor: Iω²θ."""
    return inertia * frequency_squared * twist


def shaft_twist(total_torque: float, stiffness: float) -> float:
    """Twist in a shaft that carries the torques of all the rotors beyond it: ΣIω²θ/k."""
    positive(stiffness=stiffness)
    return total_torque / stiffness


def table(inertias: Sequence[float], stiffnesses: Sequence[float], frequency: float) -> Table:
    """Holzer's table at a trial frequency. The residual is zero at a natural frequency.

    >>> round(table([1, 1, 1], [1, 1, 1], 0.3).residual, 6)
    0.499771
    """
    not_negative(trial_frequency=frequency)
    chain = _from_free_end(inertias, stiffnesses)
    rows: list[Row] = []
    residual, _ = _march(chain, frequency**2, rows)
    return Table(frequency, tuple(rows), residual)


def frequencies(inertias: Sequence[float], stiffnesses: Sequence[float]) -> tuple[float, ...]:
    """Every natural frequency, by repeated trials. With both ends free the first is 0.0.

    A table changes sign once for each frequency below its trial, so halving misses none.
    """
    chain = _from_free_end(inertias, stiffnesses)
    free = len(stiffnesses) < len(inertias)
    # No ω² is above Gershgorin's bound.
    ceiling = 4 * max(stiffnesses, default=0.0) / min(inertias)
    found, low = ([0.0] if free else []), 0.0
    while len(found) < len(inertias):
        high = ceiling
        while high - low > 1e-13 * high:
            trial = (low + high) / 2
            if _march(chain, trial)[1] > len(found):
                high = trial
            else:
                low = trial
        found.append(sqrt(high))
    return tuple(found)


def _from_free_end(
    inertias: Sequence[float], stiffnesses: Sequence[float]
) -> list[tuple[float, float | None]]:
    not_empty(inertias=inertias)
    all_positive(inertias=inertias, stiffnesses=stiffnesses)
    shafts = [None, *stiffnesses] if len(stiffnesses) == len(inertias) - 1 else stiffnesses
    count(len(inertias), stiffnesses=shafts)
    return list(zip(inertias, shafts, strict=True))[::-1]


def _march(
    chain: Sequence[tuple[float, float | None]], square: float, rows: list[Row] | None = None
) -> tuple[float, int]:
    """The residual at a trial ω² and the changes of sign on the way. Fills `rows` if given."""
    twist, total, changes = 1.0, 0.0, 0
    for inertia, stiffness in chain:
        torque = inertia_torque(inertia, square, twist)
        total += torque
        if rows is not None:
            step = None if stiffness is None else shaft_twist(total, stiffness)
            rows.append(Row(len(chain) - len(rows), inertia, twist, torque, total, stiffness, step))
        if stiffness is None:
            return total, changes + ((total > 0) == (twist > 0))
        following = twist - shaft_twist(total, stiffness)
        changes += (following > 0) != (twist > 0)
        twist = following
    return twist, changes
