"""Free vibration with one degree of freedom: m ẍ + c ẋ + k x = 0.

For a rotor, read inertia for mass and torsional stiffness for stiffness.
"""

from dataclasses import dataclass
from enum import StrEnum
from math import atan2, cos, exp, expm1, hypot, sin, sqrt, tau

from eigensheet.solver import GRAVITY
from eigensheet.solver._checks import not_negative, positive


@dataclass(frozen=True, slots=True)
class Motion:
    """The state of a mass at one instant."""

    displacement: float
    velocity: float
    acceleration: float


class Stability(StrEnum):
    """Whether a disturbance dies away, persists or grows."""

    STABLE = "stable"
    MARGINAL = "marginal"
    UNSTABLE = "unstable"


def natural_frequency(mass: float, stiffness: float) -> float:
    """Undamped natural frequency: √(k/m).

    >>> natural_frequency(mass=5, stiffness=2000)
    20.0
    """
    positive(mass=mass)
    not_negative(stiffness=stiffness)
    return sqrt(stiffness / mass)


def stiffness_for_frequency(mass: float, frequency: float) -> float:
    """Stiffness that gives a mass this natural frequency: mω²."""
    positive(mass=mass)
    not_negative(frequency=frequency)
    return mass * frequency**2


def mass_for_frequency(stiffness: float, frequency: float) -> float:
    """Mass that gives a spring this natural frequency: k/ω²."""
    positive(stiffness=stiffness, frequency=frequency)
    return stiffness / frequency**2


def weight(mass: float, gravity: float = GRAVITY) -> float:
    """Weight: mg."""
    not_negative(mass=mass)
    return mass * gravity


def static_deflection(mass: float, stiffness: float, gravity: float = GRAVITY) -> float:
    """Sag of a spring under the weight of a mass: mg/k."""
    positive(stiffness=stiffness)
    return weight(mass, gravity) / stiffness


def stiffness_from_sag(mass: float, deflection: float, gravity: float = GRAVITY) -> float:
    """Stiffness of a spring that sags this far under a mass: mg/δ."""
    positive(static_deflection=deflection)
    return weight(mass, gravity) / deflection


def frequency_from_sag(deflection: float, gravity: float = GRAVITY) -> float:
    """Natural frequency from the static deflection: √(g/δ).

    >>> round(frequency_from_sag(0.001), 2)
    99.05
    """
    positive(static_deflection=deflection)
    return sqrt(gravity / deflection)


def period(frequency: float) -> float:
    """Time of one cycle: 2π/ω."""
    positive(frequency=frequency)
    return tau / frequency


def frequency_from_period(period: float) -> float:
    """Frequency from the time of one cycle: 2π/T."""
    positive(period=period)
    return tau / period


def peak_velocity(amplitude: float, frequency: float) -> float:
    """Greatest velocity in harmonic motion: ωA."""
    return frequency * amplitude


def peak_acceleration(amplitude: float, frequency: float) -> float:
    """Greatest acceleration in harmonic motion: ω²A."""
    return frequency**2 * amplitude


def harmonic_acceleration(displacement: float, frequency: float) -> float:
    """Acceleration at a given displacement in harmonic motion: −ω²x."""
    return -peak_acceleration(displacement, frequency)


def phase_angle(frequency: float, phase: float, time: float) -> float:
    """The angle reached at a given time: ωt + φ."""
    return frequency * time + phase


def harmonic_motion(amplitude: float, frequency: float, phase: float, time: float) -> Motion:
    """The motion x = A sin(ωt + φ) at a given time."""
    angle = phase_angle(frequency, phase, time)
    displacement = amplitude * sin(angle)
    velocity = peak_velocity(amplitude, frequency) * cos(angle)
    return Motion(displacement, velocity, harmonic_acceleration(displacement, frequency))


def free_constants(
    frequency: float, displacement: float, velocity: float, damping_ratio: float = 0.0
) -> tuple[float, float]:
    """A and B in x = exp(−ζωt)(A cos ω_d t + B sin ω_d t), from the initial conditions."""
    damped = damped_frequency(frequency, damping_ratio)
    return displacement, (velocity + decay_rate(frequency, damping_ratio) * displacement) / damped


def free_amplitude(
    frequency: float, displacement: float, velocity: float, damping_ratio: float = 0.0
) -> float:
    """X in x = X exp(−ζωt) sin(ω_d t + φ); undamped, it is √(x₀² + (v₀/ω)²)."""
    return hypot(*free_constants(frequency, displacement, velocity, damping_ratio))


def free_phase(
    frequency: float, displacement: float, velocity: float, damping_ratio: float = 0.0
) -> float:
    """φ in x = X exp(−ζωt) sin(ω_d t + φ), from −π to π."""
    return atan2(*free_constants(frequency, displacement, velocity, damping_ratio))


def free_motion(
    frequency: float, displacement: float, velocity: float, time: float, damping_ratio: float = 0.0
) -> Motion:
    """The motion at a given time after release, with any damping: under, critical, over, negative.

    >>> round(free_motion(10, displacement=0.02, velocity=0, time=period(10) / 2).displacement, 6)
    -0.02
    """
    positive(frequency=frequency)
    rate = decay_rate(frequency, damping_ratio)
    # `even` and `odd` are the solutions that start like cos and sin/ω, with their decay.
    if abs(damping_ratio) < 1:
        damped = damped_frequency(frequency, damping_ratio)
        decay = envelope(frequency, damping_ratio, time)
        even, odd = decay * cos(damped * time), decay * sin(damped * time) / damped
    else:
        # cosh and sinh would overflow long before the motion does, so factor out the slower root.
        spread = frequency * sqrt(damping_ratio**2 - 1)
        slow, gap = exp((spread - rate) * time), -expm1(-2 * spread * time)
        even, odd = slow * (1 - gap / 2), slow * (gap / (2 * spread) if spread else time)
    x = displacement * even + (velocity + rate * displacement) * odd
    v = velocity * even - (rate * velocity + frequency**2 * displacement) * odd
    return Motion(x, v, harmonic_acceleration(x, frequency) - 2 * rate * v)


def critical_damping(mass: float, stiffness: float) -> float:
    """The least damping that stops oscillation: 2√(km)."""
    positive(mass=mass, stiffness=stiffness)
    return 2 * sqrt(stiffness * mass)


def damping_ratio(mass: float, stiffness: float, damping: float) -> float:
    """Damping as a fraction of critical: ζ = c/(2√(km))."""
    return damping / critical_damping(mass, stiffness)


def damping_coefficient(mass: float, stiffness: float, damping_ratio: float) -> float:
    """Viscous damping from its ratio: c = 2ζ√(km)."""
    return damping_ratio * critical_damping(mass, stiffness)


def damped_frequency(frequency: float, damping_ratio: float) -> float:
    """Frequency of an underdamped oscillation: ω√(1 − ζ²)."""
    positive(frequency=frequency)
    if not abs(damping_ratio) < 1:
        raise ValueError(f"with a damping ratio of {damping_ratio:g} the system does not oscillate")
    return frequency * sqrt(1 - damping_ratio**2)


def decay_rate(frequency: float, damping_ratio: float) -> float:
    """Rate at which an oscillation's envelope shrinks, in 1/s: ζω."""
    return damping_ratio * frequency


def envelope(frequency: float, damping_ratio: float, time: float) -> float:
    """Fraction of the first amplitude that is left after a time: exp(−ζωt)."""
    return exp(-decay_rate(frequency, damping_ratio) * time)


def logarithmic_decrement(damping_ratio: float) -> float:
    """Logarithm of the ratio of one peak to the next: 2πζ/√(1 − ζ²).

    >>> round(logarithmic_decrement(0.15), 4)
    0.9533
    """
    return damping_ratio * period(damped_frequency(1.0, damping_ratio))


def damping_ratio_from_decrement(decrement: float) -> float:
    """Damping ratio from the logarithmic decrement: δ/√(4π² + δ²)."""
    return decrement / hypot(tau, decrement)


def net_damping(damping: float, feedback: float) -> float:
    """Damping left in the self-excited system m ẍ + c ẋ + k x = b ẋ: c − b."""
    return damping - feedback


def growth_rate(frequency: float, damping_ratio: float) -> float:
    """Greatest real part of the characteristic roots, in 1/s: −ζω while the system oscillates."""
    positive(frequency=frequency)
    return frequency * sqrt(max(damping_ratio**2 - 1, 0)) - decay_rate(frequency, damping_ratio)


def stability(damping_ratio: float) -> Stability:
    """Dynamic stability of a system with positive stiffness, from its net damping ratio."""
    if damping_ratio == 0:
        return Stability.MARGINAL
    return Stability.STABLE if damping_ratio > 0 else Stability.UNSTABLE
