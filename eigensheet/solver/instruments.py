"""Seismic instruments, which read a sprung mass's motion relative to its case, and exciters.

`ratio` is the frequency measured over the instrument's natural frequency.
"""

from eigensheet.solver import forced, oscillator
from eigensheet.solver._checks import not_negative, positive


def vibrometer_response(ratio: float, damping_ratio: float = 0.0) -> float:
    """Displacement read over true displacement: r²/√((1 − r²)² + (2ζr)²).

    >>> round(vibrometer_response(5, 0.2), 4)
    1.0381
    """
    return forced.unbalance_magnification(ratio, damping_ratio)


def accelerometer_response(ratio: float, damping_ratio: float = 0.0) -> float:
    """Acceleration read over true acceleration: 1/√((1 − r²)² + (2ζr)²)."""
    return forced.magnification(ratio, damping_ratio)


def true_value(reading: float, response_ratio: float) -> float:
    """A reading corrected for the instrument's response."""
    positive(response_ratio=response_ratio)
    return reading / response_ratio


def mechanical_exciter_force(unbalance_mass: float, eccentricity: float, speed: float) -> float:
    """Force of two counter-rotating masses, each of this size: 2meω²."""
    return 2 * forced.unbalance_force(unbalance_mass, eccentricity, speed)


def coil_force(flux_density: float, current: float, wire_length: float) -> float:
    """Force on the coil of an electrodynamic exciter: BIl."""
    not_negative(flux_density=flux_density, wire_length=wire_length)
    return flux_density * current * wire_length


def free_acceleration(force: float, mass: float) -> float:
    """Acceleration of a free moving mass: F/m."""
    positive(mass=mass)
    return force / mass


def amplitude_from_acceleration(acceleration: float, frequency: float) -> float:
    """Displacement amplitude of a harmonic acceleration: a/ω²."""
    positive(frequency=frequency)
    return acceleration / oscillator.peak_acceleration(1.0, frequency)
