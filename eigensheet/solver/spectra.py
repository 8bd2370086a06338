"""Response to shaking that is known only by its spectrum: earthquakes and random vibration."""

from math import sqrt

from eigensheet.solver._checks import not_negative, positive

PLATEAU = 2.5  # times the ground's acceleration, at 5% damping


def design_acceleration(
    period: float, ground_acceleration: float, plateau_start: float, plateau_end: float
) -> float:
    """A design spectrum: rising from the ground's acceleration to 2.5 times it, then as 1/T."""
    not_negative(period=period)
    positive(plateau_start=plateau_start, plateau_end=plateau_end)
    if period < plateau_start:
        return ground_acceleration * (1 + (PLATEAU - 1) * period / plateau_start)
    return PLATEAU * ground_acceleration * min(1.0, plateau_end / period)


def relative_displacement(acceleration: float, frequency: float) -> float:
    """Stretch of the spring that gives a lightly damped mass this acceleration: a/ωₙ²."""
    positive(frequency=frequency)
    return acceleration / frequency**2


def quality(damping_ratio: float) -> float:
    """The quality factor: Q = 1/(2ζ)."""
    positive(damping_ratio=damping_ratio)
    return 1 / (2 * damping_ratio)


def response_density(density: float, gain: float) -> float:
    """Spectral density after a system with this gain: the gain squared, times the input's."""
    return gain**2 * density


def miles_acceleration(frequency: float, quality: float, density: float) -> float:
    """Miles's rms acceleration, √(π fₙ Q W/2). W is one-sided and per hertz; ωₙ is in rad/s."""
    positive(frequency=frequency, quality=quality, density=density)
    return sqrt(frequency * quality * density / 4)
