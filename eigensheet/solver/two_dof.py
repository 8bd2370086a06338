"""Two degrees of freedom, as by hand: the frequency equation, its roots and the mode shapes."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import copysign, sqrt

from eigensheet.solver._checks import all_positive, count, square
from eigensheet.solver.systems import System

_ROUNDING = 1e-14


@dataclass(frozen=True, slots=True)
class Quadratic:
    """The equation ax² + bx + c = 0. In a frequency equation x is ω², and b is negative."""

    a: float
    b: float
    c: float

    @property
    def discriminant(self) -> float:
        """b² − 4ac."""
        return self.b**2 - 4 * self.a * self.c

    @property
    def roots(self) -> tuple[float, float]:
        """Both real roots, the lower first."""
        if self.a == 0:
            raise ValueError("the equation is not a quadratic: its first coefficient is zero")
        discriminant = self.discriminant
        if not discriminant >= -_ROUNDING * self.b**2:
            raise ValueError("the quadratic has no real roots")
        # This form keeps the figures of a root that is much smaller than the other.
        q = -(self.b + copysign(sqrt(max(discriminant, 0.0)), self.b)) / 2
        first, second = q / self.a, (self.c / q if self.c and q else 0.0)
        return (first, second) if first < second else (second, first)

    @property
    def frequencies(self) -> tuple[float, float]:
        """The square roots of both roots, the lower first."""
        low, high = self.roots
        return frequency_from_root(low), frequency_from_root(high)


def frequency_from_root(root: float) -> float:
    """ω from a root λ = ω² of a frequency equation."""
    if not root >= 0:
        raise ValueError(f"ω² is {root:g}: the system is unstable and has no such frequency")
    return sqrt(root)


def frequency_equation(system: System) -> Quadratic:
    """det(K − ω²M) = 0, as a quadratic in ω²."""
    square(2, mass=system.mass, stiffness=system.stiffness)
    (m11, m12), (m21, m22) = system.mass
    (k11, k12), (k21, k22) = system.stiffness
    constant = k11 * k22 - k12 * k21
    return Quadratic(
        m11 * m22 - m12 * m21,
        m12 * k21 + m21 * k12 - m11 * k22 - m22 * k11,
        0.0 if abs(constant) < _ROUNDING * k11 * k22 else constant,
    )


def frequencies(system: System) -> tuple[float, float]:
    """Both natural frequencies, the lower first. That of a rigid-body mode is exactly 0.0.

    >>> from eigensheet.solver.systems import chain
    >>> [round(frequency, 3) for frequency in frequencies(chain([1.5, 0.8], [40, 40]))]
    [3.888, 9.393]
    """
    return frequency_equation(system).frequencies


def amplitude_ratio(system: System, frequency: float, equation: int = 1) -> float:
    """Second amplitude over first, with its sign, from the first or second equation of motion.

    The two agree at an exact natural frequency, but not at a rounded one.
    """
    square(2, mass=system.mass, stiffness=system.stiffness)
    if equation not in (1, 2):
        raise ValueError(f"the equations of motion are numbered 1 and 2, not {equation}")
    (m1, m2), (k1, k2) = system.mass[equation - 1], system.stiffness[equation - 1]
    second = k2 - m2 * frequency**2
    if second == 0:
        raise ValueError("the second coordinate drops out of this equation, so it gives no ratio")
    return (m1 * frequency**2 - k1) / second


def reduced_mass(masses: Sequence[float]) -> float:
    """The one mass that vibrates as two free masses or rotors on a spring do: m₁m₂/(m₁ + m₂)."""
    count(2, masses=masses)
    all_positive(masses=masses)
    return masses[0] * masses[1] / (masses[0] + masses[1])


def free_amplitude_ratio(masses: Sequence[float]) -> float:
    """Second amplitude over first for two free masses or rotors: −m₁/m₂."""
    count(2, masses=masses)
    all_positive(masses=masses)
    return -masses[0] / masses[1]


def uncoupled_frequencies(system: System) -> tuple[float, float]:
    """Each coordinate's frequency with the other held still, in the coordinates' order."""
    square(2, mass=system.mass, stiffness=system.stiffness)
    all_positive(masses=(system.mass[0][0], system.mass[1][1]))
    first, second = (
        frequency_from_root(system.stiffness[i][i] / system.mass[i][i]) for i in (0, 1)
    )
    return first, second


def coupling_product(system: System) -> float:
    """q = k₁₂²/(m₁m₂), for a system that is coupled only by its springs.

    With p₁ and p₂ the squares of the uncoupled frequencies, (p₁ − ω²)(p₂ − ω²) = q.
    """
    square(2, mass=system.mass, stiffness=system.stiffness)
    (m11, m12), (m21, m22) = system.mass
    all_positive(masses=(m11, m22))
    if m12 or m21:
        raise ValueError("the mass matrix must be diagonal")
    return system.stiffness[0][1] * system.stiffness[1][0] / (m11 * m22)
