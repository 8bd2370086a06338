"""Sampling a signal, and stating its size."""

from math import log10, remainder, sqrt

from eigensheet.solver._checks import positive

REFERENCE_VELOCITY = 1e-9


def resolution(sample_rate: float, samples: float) -> float:
    """Spacing of the lines in the spectrum of a record: fₛ/N."""
    positive(sample_rate=sample_rate, samples=samples)
    return sample_rate / samples


def nyquist(sample_rate: float) -> float:
    """The highest frequency that samples can show: fₛ/2."""
    positive(sample_rate=sample_rate)
    return sample_rate / 2


def alias(frequency: float, sample_rate: float) -> float:
    """Where a tone appears once it is sampled: its distance from the nearest multiple of fₛ."""
    positive(sample_rate=sample_rate)
    return abs(remainder(frequency, sample_rate))


def sine_rms(peak: float) -> float:
    """Root mean square of a sine: its peak over √2."""
    return peak / sqrt(2)


def level(rms: float, reference: float = REFERENCE_VELOCITY) -> float:
    """Level in decibels: 20 log₁₀(v/v₀)."""
    positive(rms=rms, reference=reference)
    return 20 * log10(rms / reference)
