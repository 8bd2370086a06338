"""Harmonic forcing with one degree of freedom: m ẍ + c ẋ + k x = F sin ωt.

`ratio` is the forcing frequency over the undamped natural frequency.
"""

from dataclasses import dataclass
from math import atan2, hypot, sqrt, tau

from eigensheet.solver import oscillator
from eigensheet.solver._checks import not_negative, positive


@dataclass(frozen=True, slots=True)
class SteadyState:
    """The motion X sin(ωt − φ), with the sides of its force polygon."""

    ratio: float
    magnification: float
    amplitude: float
    phase: float
    spring_force: float
    damping_force: float
    inertia_force: float


@dataclass(frozen=True, slots=True)
class TotalResponse:
    """The displacement at one instant, and its two parts."""

    steady: float
    transient: float
    displacement: float


def frequency_ratio(forcing_frequency: float, natural_frequency: float) -> float:
    """Frequency ratio: r = ω/ωₙ."""
    not_negative(forcing_frequency=forcing_frequency)
    positive(natural_frequency=natural_frequency)
    return forcing_frequency / natural_frequency


def static_displacement(force: float, stiffness: float) -> float:
    """Displacement under a steady force: F/k."""
    positive(stiffness=stiffness)
    return force / stiffness


def _dynamic_stiffness(ratio: float, damping_ratio: float) -> tuple[float, float]:
    """Its parts in phase with the motion and a quarter cycle ahead, over k."""
    not_negative(frequency_ratio=ratio, damping_ratio=damping_ratio)
    if ratio == 1 and damping_ratio == 0:
        raise ValueError("an undamped system at resonance has no steady state")
    # abs() turns a negative zero, which would put the lag at −π, into a plain one.
    return 1 - ratio**2, abs(2 * damping_ratio * ratio)


def magnification(ratio: float, damping_ratio: float = 0.0) -> float:
    """Amplitude over static displacement: 1/√((1 − r²)² + (2ζr)²).

    >>> round(magnification(1.25, 0.1), 4)
    1.6246
    """
    return 1 / hypot(*_dynamic_stiffness(ratio, damping_ratio))


def phase_lag(ratio: float, damping_ratio: float = 0.0) -> float:
    """Lag of the motion behind the force, from 0 to π: tan φ = 2ζr/(1 − r²)."""
    in_phase, ahead = _dynamic_stiffness(ratio, damping_ratio)
    return atan2(ahead, in_phase)


def amplitude(force: float, stiffness: float, magnification: float) -> float:
    """Steady amplitude from the magnification: (F/k)M."""
    return static_displacement(force, stiffness) * magnification


def spring_force(stiffness: float, amplitude: float) -> float:
    """Amplitude of the spring's force: kX."""
    return stiffness * amplitude


def damping_force(damping: float, frequency: float, amplitude: float) -> float:
    """Amplitude of the dashpot's force: cωX."""
    return damping * oscillator.peak_velocity(amplitude, frequency)


def inertia_force(mass: float, frequency: float, amplitude: float) -> float:
    """Amplitude of the inertia force: mω²X."""
    return mass * oscillator.peak_acceleration(amplitude, frequency)


def steady_state(
    mass: float, stiffness: float, damping_ratio: float, force: float, forcing_frequency: float
) -> SteadyState:
    """The whole steady response to F sin ωt."""
    ratio = frequency_ratio(forcing_frequency, oscillator.natural_frequency(mass, stiffness))
    gain = magnification(ratio, damping_ratio)
    size = amplitude(force, stiffness, gain)
    damping = oscillator.damping_coefficient(mass, stiffness, damping_ratio)
    return SteadyState(
        ratio,
        gain,
        size,
        phase_lag(ratio, damping_ratio),
        spring_force(stiffness, size),
        damping_force(damping, forcing_frequency, size),
        inertia_force(mass, forcing_frequency, size),
    )


def steady_displacement(
    amplitude: float, forcing_frequency: float, lag: float, time: float
) -> float:
    """The steady part at a given time: X sin(ωt − φ)."""
    return oscillator.harmonic_motion(amplitude, forcing_frequency, -lag, time).displacement


def transient_start(
    amplitude: float, forcing_frequency: float, lag: float, displacement: float, velocity: float
) -> tuple[float, float]:
    """Initial displacement and velocity of the transient: the system's, less the steady part's."""
    steady = oscillator.harmonic_motion(amplitude, forcing_frequency, -lag, 0.0)
    return displacement - steady.displacement, velocity - steady.velocity


def total_response(
    mass: float,
    stiffness: float,
    damping_ratio: float,
    force: float,
    forcing_frequency: float,
    displacement: float,
    velocity: float,
    time: float,
) -> TotalResponse:
    """The response to F sin ωt at a given time, from an initial displacement and velocity."""
    state = steady_state(mass, stiffness, damping_ratio, force, forcing_frequency)
    steady = steady_displacement(state.amplitude, forcing_frequency, state.phase, time)
    start = transient_start(state.amplitude, forcing_frequency, state.phase, displacement, velocity)
    frequency = oscillator.natural_frequency(mass, stiffness)
    transient = oscillator.free_motion(frequency, *start, time, damping_ratio).displacement
    return TotalResponse(steady, transient, steady + transient)


def unbalance_force(unbalance_mass: float, eccentricity: float, speed: float) -> float:
    """Force of a mass that turns off centre: meω²."""
    not_negative(unbalance_mass=unbalance_mass, eccentricity=eccentricity)
    return inertia_force(unbalance_mass, speed, eccentricity)


def unbalance_magnification(ratio: float, damping_ratio: float = 0.0) -> float:
    """MX/(me) under rotating unbalance: r²/√((1 − r²)² + (2ζr)²)."""
    return ratio**2 * magnification(ratio, damping_ratio)


def transmissibility(ratio: float, damping_ratio: float = 0.0) -> float:
    """Force passed to the ground over force applied: √(1 + (2ζr)²) times the magnification.

    >>> round(transmissibility(2**0.5, 0.3), 12)
    1.0
    """
    in_phase, ahead = _dynamic_stiffness(ratio, damping_ratio)
    return hypot(1, ahead) / hypot(in_phase, ahead)


def ratio_for_transmissibility(transmissibility: float, damping_ratio: float = 0.0) -> float:
    """The frequency ratio above which a mount transmits less than this fraction."""
    not_negative(damping_ratio=damping_ratio)
    if not 0 < transmissibility <= 1:
        raise ValueError(f"an isolator transmits between 0 and 1, not {transmissibility:g}")
    excess = 1 / transmissibility**2 - 1
    half_sum = 1 + 2 * damping_ratio**2 * excess
    return sqrt(half_sum + sqrt(half_sum**2 + excess))


def peak_ratio(damping_ratio: float) -> float:
    """The frequency ratio at which the magnification peaks: √(1 − 2ζ²)."""
    not_negative(damping_ratio=damping_ratio)
    if not 2 * damping_ratio**2 < 1:
        raise ValueError(f"with a damping ratio of {damping_ratio:g} the response has no peak")
    return sqrt(1 - 2 * damping_ratio**2)


def peak_magnification(damping_ratio: float) -> float:
    """The greatest magnification: 1/(2ζ√(1 − ζ²))."""
    return magnification(peak_ratio(damping_ratio), damping_ratio)


def damping_from_peak(peak_magnification: float) -> float:
    """Damping ratio from the greatest magnification, exactly."""
    if not peak_magnification > 1:
        raise ValueError(f"a resonance peak is higher than 1, not {peak_magnification:g}")
    inverse = 1 / peak_magnification
    return inverse / sqrt(2 * (1 + sqrt(1 - inverse**2)))


def light_damping_from_peak(peak_magnification: float) -> float:
    """Damping ratio from the greatest magnification, by the light-damping shortcut: 1/(2Q)."""
    positive(peak_magnification=peak_magnification)
    return 1 / (2 * peak_magnification)


def frequency_from_peak(peak_frequency: float, damping_ratio: float) -> float:
    """Natural frequency from that of the peak: ω_p/√(1 − 2ζ²)."""
    positive(peak_frequency=peak_frequency)
    return peak_frequency / peak_ratio(damping_ratio)


def half_power_level(peak: float) -> float:
    """Height of the response curve at its half-power points: the peak over √2."""
    return peak / sqrt(2)


def half_power_frequencies(frequency: float, damping_ratio: float) -> tuple[float, float]:
    """The lower and upper half-power points, exactly: r² = 1 − 2ζ² ∓ 2ζ√(1 − ζ²)."""
    positive(frequency=frequency)
    centre = peak_ratio(damping_ratio) ** 2
    spread = 2 * damping_ratio * sqrt(1 - damping_ratio**2)
    if spread > centre:
        raise ValueError("the peak is too low to have a half-power point below it")
    return frequency * sqrt(centre - spread), frequency * sqrt(centre + spread)


def light_half_power_frequencies(frequency: float, damping_ratio: float) -> tuple[float, float]:
    """The half-power points by the light-damping shortcut: ωₙ(1 ∓ ζ)."""
    positive(frequency=frequency)
    if not 0 <= damping_ratio < 1:
        raise ValueError(f"a damping ratio of {damping_ratio:g} is not light damping")
    return frequency * (1 - damping_ratio), frequency * (1 + damping_ratio)


def half_power_damping(lower_frequency: float, upper_frequency: float) -> float:
    """Light damping ratio from the half-power points: (ω₂ − ω₁)/(ω₂ + ω₁)."""
    if not 0 < lower_frequency <= upper_frequency:
        raise ValueError("the half-power frequencies must be positive, with the lower one first")
    return (upper_frequency - lower_frequency) / (upper_frequency + lower_frequency)


def road_frequency(velocity: float, wavelength: float) -> float:
    """Frequency at which a traveller meets waves of this length: 2πv/λ."""
    positive(wavelength=wavelength)
    not_negative(velocity=velocity)
    return tau * velocity / wavelength


def road_velocity(frequency: float, wavelength: float) -> float:
    """Speed at which waves of this length are met at this frequency: ωλ/2π."""
    positive(wavelength=wavelength)
    return wavelength / oscillator.period(frequency)
