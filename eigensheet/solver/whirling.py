"""Undamped whirling of a light shaft that carries one eccentric disc.

The critical speed is the shaft's natural frequency in bending. Deflections are those of the shaft
at the disc, measured from the line of the bearings.
"""

from enum import StrEnum
from math import sqrt

from eigensheet.solver import beams, forced, oscillator, sections
from eigensheet.solver._checks import not_negative, positive, speed_range


class Bearings(StrEnum):
    """Long bearings hold the ends of a shaft straight; short ones let them tilt."""

    LONG = "long"
    SHORT = "short"

    @property
    def support(self) -> beams.Support:
        """The beam that a shaft in these bearings behaves as."""
        return beams.Support.FIXED if self is Bearings.LONG else beams.Support.SIMPLY_SUPPORTED


def critical_speed(
    bearings: Bearings, mass: float, length: float, diameter: float, modulus: float
) -> float:
    """Critical speed of a solid shaft with its disc at midspan.

    >>> round(critical_speed(Bearings.SHORT, mass=12, length=0.8, diameter=0.02, modulus=200e9), 2)
    110.78
    """
    rigidity = beams.flexural_rigidity(modulus, sections.round_second_moment(diameter))
    stiffness = beams.midspan_stiffness(Bearings(bearings).support, length, rigidity)
    return oscillator.natural_frequency(mass, stiffness)


def diameter_for_critical_speed(
    bearings: Bearings, mass: float, length: float, speed: float, modulus: float
) -> float:
    """Diameter of the solid shaft, with its disc at midspan, that has this critical speed."""
    positive(speed=speed)
    # The critical speed goes as the square of the diameter.
    return sqrt(speed / critical_speed(bearings, mass, length, 1.0, modulus))


def amplitude(eccentricity: float, speed: float, critical_speed: float) -> float:
    """Size of the whirl: er²/|1 − r²|. Above the critical speed it is opposite the heavy side."""
    not_negative(eccentricity=eccentricity)
    ratio = forced.frequency_ratio(speed, critical_speed)
    return eccentricity * forced.unbalance_magnification(ratio)


def load_for_moment(bearings: Bearings, length: float, moment: float) -> float:
    """Midspan load that makes this the greatest moment: 8M/L (long bearings) or 4M/L (short)."""
    return moment / beams.peak_moment(Bearings(bearings).support, length, [1.0], [length / 2])


def load_at_stress(bearings: Bearings, length: float, diameter: float, stress: float) -> float:
    """Midspan load that brings a solid shaft to this bending stress."""
    moment = sections.moment_at_stress(stress, sections.round_second_moment(diameter), diameter)
    return load_for_moment(bearings, length, moment)


def band_low(critical_speed: float, eccentricity: float, allowed_deflection: float) -> float:
    """The speed at which the whirl grows to the allowed deflection s: ω_c/√(1 + e/s)."""
    positive(critical_speed=critical_speed, allowed_deflection=allowed_deflection)
    not_negative(eccentricity=eccentricity)
    return critical_speed / sqrt(1 + eccentricity / allowed_deflection)


def band_high(critical_speed: float, eccentricity: float, allowed_deflection: float) -> float:
    """The speed at which the whirl falls back to the allowed deflection s: ω_c/√(1 − e/s)."""
    positive(critical_speed=critical_speed, allowed_deflection=allowed_deflection)
    not_negative(eccentricity=eccentricity)
    if not eccentricity < allowed_deflection:
        raise ValueError(
            "the unsafe band has no upper edge: at high speed the whirl only falls to the "
            "eccentricity, which is not less than the allowed deflection"
        )
    return critical_speed / sqrt(1 - eccentricity / allowed_deflection)


def separation_margin(critical_speed: float, speed_min: float, speed_max: float) -> float:
    """How far a critical speed lies outside a running range, as a fraction of the nearer end.

    It is negative inside the range.
    """
    positive(critical_speed=critical_speed, lowest_speed=speed_min)
    speed_range(speed_min, speed_max)
    return max(1 - critical_speed / speed_min, critical_speed / speed_max - 1)
