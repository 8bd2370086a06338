"""Strings, rods and bars, exactly; a cantilever by an assumed shape; a bar by finite elements."""

from enum import StrEnum
from math import cos, pi, sin, sqrt

from eigensheet.solver._checks import positive
from eigensheet.solver.systems import System, chain


class Ends(StrEnum):
    """How a string, rod or bar is held."""

    FIXED_FREE = "fixed-free"
    FIXED_FIXED = "fixed-fixed"


class Shape(StrEnum):
    """A cantilever's assumed deflection, 1 at the tip: (x/L)² or 1 − cos(πx/2L)."""

    PARABOLA = "parabola"
    COSINE = "cosine"


class MassModel(StrEnum):
    """How an element's mass is shared between its nodes."""

    CONSISTENT = "consistent"
    LUMPED = "lumped"


def wave_speed(elasticity: float, inertia: float) -> float:
    """√(T/μ) along a string, √(E/ρ) along a bar, and √(G/ρ) for twist along a round rod."""
    positive(elasticity=elasticity, inertia=inertia)
    return sqrt(elasticity / inertia)


def wave_constant(ends: Ends, mode: int) -> float:
    """ωL/c for a mode counted from 1: nπ between fixed ends, and (n − ½)π with one free."""
    positive(mode=mode)
    return pi * (mode - 0.5 if Ends(ends) is Ends.FIXED_FREE else mode)


def wave_frequency(constant: float, wave_speed: float, length: float) -> float:
    """A mode's frequency from its β = ωL/c."""
    positive(length=length)
    return constant * wave_speed / length


def tip_mass_constant(mass_ratio: float) -> float:
    """The lowest root of β tan β = μ, where μ is a fixed bar's mass over that at its tip.

    >>> round(tip_mass_constant(1), 4)
    0.8603
    """
    positive(mass_ratio=mass_ratio)
    low, high = 0.0, min(sqrt(mass_ratio), pi / 2)
    for _ in range(54):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if middle * sin(middle) < mass_ratio * cos(middle) else (low, middle)
        )
    return high


def assumed_deflection(shape: Shape, fraction: float) -> float:
    """The assumed shape ψ at a fraction of the length."""
    return fraction**2 if Shape(shape) is Shape.PARABOLA else 1 - cos(pi * fraction / 2)


def curvature_integral(shape: Shape) -> float:
    """L³∫ψ″² dx, the modal stiffness over EI/L³: 4 or π⁴/32."""
    return 4.0 if Shape(shape) is Shape.PARABOLA else pi**4 / 32


def shape_integral(shape: Shape) -> float:
    """∫ψ² dx/L, the share of the beam's mass that counts: 1/5 or 3/2 − 4/π."""
    return 0.2 if Shape(shape) is Shape.PARABOLA else 1.5 - 4 / pi


def bar_elements(
    mass_model: MassModel, elements: int, element_mass: float, element_stiffness: float
) -> System:
    """A fixed–free bar of equal elements, each of mass ρAh and stiffness EA/h."""
    positive(elements=elements)
    masses = [element_mass] * (elements - 1) + [element_mass / 2]
    lumped = chain(masses, [element_stiffness] * elements)
    if MassModel(mass_model) is MassModel.LUMPED:
        return lumped
    # For one element, [2 1; 1 2]/6 is [1 0; 0 1]/2 less [1 −1; −1 1]/6.
    share = element_mass / (6 * element_stiffness)
    mass = tuple(
        tuple(m - share * k for m, k in zip(*rows, strict=True))
        for rows in zip(lumped.mass, lumped.stiffness, strict=True)
    )
    return System(mass, lumped.stiffness)
