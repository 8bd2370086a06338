"""A system's properties, from what is measured on it."""

from collections.abc import Sequence
from math import exp, log, sin, sqrt

from eigensheet.solver import GRAVITY, oscillator
from eigensheet.solver._checks import positive


def trifilar_stiffness(
    mass: float, radius: float, length: float, gravity: float = GRAVITY
) -> float:
    """Restoring moment per radian of a body that hangs on upright wires at a radius: mgR²/L."""
    positive(radius=radius, length=length)
    return oscillator.weight(mass, gravity) * radius**2 / length


def mass_from_growth(added_mass: float, growth: float) -> float:
    """The mass that grows by this factor when another is added: Δm/(growth − 1).

    On an unchanged spring, the growth is the square of the old frequency over the new.
    """
    positive(added_mass=added_mass)
    if not growth > 1:
        raise ValueError("adding a mass must lower the frequency")
    return added_mass / (growth - 1)


def frequency_from_instant(displacement: float, acceleration: float) -> float:
    """Frequency of a harmonic motion, from its state at any one instant: √(−a/x)."""
    if not displacement * acceleration < 0:
        raise ValueError("in harmonic motion the acceleration is opposite to the displacement")
    return sqrt(-acceleration / displacement)


def decrement_from_peaks(peak_ratio: float, cycles: float) -> float:
    """Logarithmic decrement from the ratio of two peaks some cycles apart: ln(x₀/xₙ)/n."""
    positive(cycles=cycles)
    if not peak_ratio > 1:
        raise ValueError("the later peak must be the smaller")
    return log(peak_ratio) / cycles


def undamped_frequency(damped_frequency: float, damping_ratio: float) -> float:
    """Natural frequency from that of a decaying oscillation: ω_d/√(1 − ζ²)."""
    return damped_frequency / oscillator.damped_frequency(1.0, damping_ratio)


def damping_from_bandwidth(bandwidth: float, frequency: float) -> float:
    """Light damping ratio from the width of a peak at half power: Δω/(2ωₙ)."""
    positive(bandwidth=bandwidth, frequency=frequency)
    return bandwidth / (2 * frequency)


def stiffness_from_resonance(force: float, amplitude: float, damping_ratio: float) -> float:
    """Stiffness from the amplitude at resonance: F/(2ζX)."""
    positive(amplitude=amplitude, damping_ratio=damping_ratio)
    return force / (2 * damping_ratio * amplitude)


def ringing(modes: Sequence[tuple[float, float, float]], time: float) -> float:
    """The motion after a blow, from each mode's (A, ω, ζ): ΣA exp(−ζωt) sin ω_d t."""
    return sum(
        size * exp(-ratio * rate * time) * sin(oscillator.damped_frequency(rate, ratio) * time)
        for size, rate, ratio in modes
    )


def ringing_spectrum(modes: Sequence[tuple[float, float, float]], frequency: float) -> float:
    """The size of that motion's Fourier transform at one frequency."""
    return abs(
        sum(
            size
            * oscillator.damped_frequency(rate, ratio)
            / complex(rate**2 - frequency**2, 2 * ratio * rate * frequency)
            for size, rate, ratio in modes
        )
    )
