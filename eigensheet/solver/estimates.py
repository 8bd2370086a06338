"""Dunkerley's lower and Rayleigh's upper bound on the first natural frequency.

`flexibility` is a matrix of influence coefficients, from `beams` or `systems`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

from eigensheet.solver import GRAVITY, oscillator
from eigensheet.solver._checks import all_positive, count, lumped, not_empty, not_negative
from eigensheet.solver.systems import Vector


@dataclass(frozen=True, slots=True)
class DunkerleyTable:
    """Each load's deflection and frequency when it acts alone, and the estimate."""

    deflections: Vector
    frequencies: Vector
    total_deflection: float
    frequency: float


@dataclass(frozen=True, slots=True)
class RayleighTable:
    """The deflections y under all loads together, the columns my and my², and the estimate."""

    deflections: Vector
    first_moments: Vector
    second_moments: Vector
    frequency: float


def dunkerley_frequency(frequencies: Sequence[float]) -> float:
    """Combine the frequencies that each mass would have alone: 1/ω² = Σ1/ωᵢ².

    >>> round(dunkerley_frequency([30, 40]), 9)
    24.0
    """
    not_empty(frequencies=frequencies)
    all_positive(frequencies=frequencies)
    return float(sum(frequency**-2 for frequency in frequencies) ** -0.5)


def dunkerley_from_sags(deflections: Sequence[float], gravity: float = GRAVITY) -> float:
    """The same from the deflection that each load makes alone: √(g/Σδ)."""
    not_negative(static_deflection=min(deflections, default=0.0))
    return oscillator.frequency_from_sag(sum(deflections), gravity)


def dunkerley(
    masses: Sequence[float], flexibility: Sequence[Sequence[float]], gravity: float = GRAVITY
) -> DunkerleyTable:
    """Dunkerley's method, with its table."""
    lumped(masses, flexibility)
    sags = tuple(oscillator.weight(m, gravity) * flexibility[i][i] for i, m in enumerate(masses))
    alone = tuple(oscillator.frequency_from_sag(sag, gravity) for sag in sags)
    return DunkerleyTable(sags, alone, sum(sags), dunkerley_from_sags(sags, gravity))


def static_deflections(
    masses: Sequence[float], flexibility: Sequence[Sequence[float]], gravity: float = GRAVITY
) -> Vector:
    """Deflection at each mass under all the weights together."""
    lumped(masses, flexibility)
    weights = [oscillator.weight(mass, gravity) for mass in masses]
    return tuple(sum(map(mul, row, weights)) for row in flexibility)


def rayleigh_from_sags(
    masses: Sequence[float], deflections: Sequence[float], gravity: float = GRAVITY
) -> RayleighTable:
    """Rayleigh's quotient on a static curve that is already known: ω² = gΣmy/Σmy²."""
    count(len(masses), deflections=deflections)
    all_positive(masses=masses)
    first = tuple(map(mul, masses, deflections))
    second = tuple(map(mul, first, deflections))
    if not sum(first) > 0:
        raise ValueError("the weights must do work: on the whole they must deflect downwards")
    frequency = oscillator.frequency_from_sag(sum(second) / sum(first), gravity)
    return RayleighTable(tuple(deflections), first, second, frequency)


def rayleigh(
    masses: Sequence[float], flexibility: Sequence[Sequence[float]], gravity: float = GRAVITY
) -> RayleighTable:
    """Rayleigh's method on the static deflection curve, with its table."""
    return rayleigh_from_sags(masses, static_deflections(masses, flexibility, gravity), gravity)
