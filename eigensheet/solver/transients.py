"""One degree of freedom under forces that are not steady sines. Each motion starts from rest."""

from math import acos, cos, hypot, pi, sin, sqrt, tau

from eigensheet.solver import GRAVITY, forced, oscillator
from eigensheet.solver._checks import not_negative, positive


def beat_period(first_frequency: float, second_frequency: float) -> float:
    """Time from one lull to the next when two close frequencies are added: 2π/|ω₁ − ω₂|."""
    if first_frequency == second_frequency:
        raise ValueError("equal frequencies do not beat")
    return tau / abs(first_frequency - second_frequency)


def beat_peak(deflection: float, ratio: float) -> float:
    """Height of the envelope of an undamped response to F cos ωt: 2(F/k)/|1 − r²|."""
    return 2 * deflection * forced.magnification(ratio)


def beat_motion(
    deflection: float, frequency: float, forcing_frequency: float, time: float
) -> float:
    """That response at a given time: (F/k)(cos ωt − cos ωₙt)/(1 − r²)."""
    ratio = forced.frequency_ratio(forcing_frequency, frequency)
    steady = deflection * forced.magnification(ratio) * (1 if ratio < 1 else -1)
    return steady * (cos(forcing_frequency * time) - cos(frequency * time))


def square_wave_harmonic(force: float, order: int) -> float:
    """Amplitude of a harmonic of a square wave of ±F: 4F/(nπ) if n is odd, and else zero."""
    positive(order=order)
    return 4 * force / (order * pi) if order % 2 else 0.0


def impulse_velocity(impulse: float, mass: float) -> float:
    """Velocity just after a blow: I/m."""
    positive(mass=mass)
    return impulse / mass


def impulse_peak_time(damped_frequency: float, damping_ratio: float) -> float:
    """When the first peak after a blow comes: arccos(ζ)/ω_d."""
    positive(damped_frequency=damped_frequency)
    if not 0 <= damping_ratio < 1:
        raise ValueError(f"with a damping ratio of {damping_ratio:g} the system does not oscillate")
    return acos(damping_ratio) / damped_frequency


def step_peak_time(damped_frequency: float) -> float:
    """When the first peak under a sudden steady force comes: π/ω_d."""
    return oscillator.period(damped_frequency) / 2


def step_motion(
    deflection: float, frequency: float, time: float, damping_ratio: float = 0.0
) -> float:
    """Displacement under a steady force that is applied at time zero, and has this F/k."""
    free = oscillator.free_motion(frequency, -deflection, 0.0, max(time, 0.0), damping_ratio)
    return deflection + free.displacement


def pulse_motion(deflection: float, frequency: float, duration: float, time: float) -> float:
    """Undamped displacement under a rectangular pulse: a step, less a later one."""
    positive(duration=duration)
    later = step_motion(deflection, frequency, time - duration)
    return step_motion(deflection, frequency, time) - later


def pulse_magnification(duration_ratio: float) -> float:
    """Greatest displacement over F/k under that pulse: 2 sin(πt_d/T), or 2 once t_d ≥ T/2."""
    not_negative(duration_ratio=duration_ratio)
    return 2 * sin(pi * min(duration_ratio, 0.5))


def impact_velocity(height: float, gravity: float = GRAVITY) -> float:
    """Speed after a free fall: √(2gh)."""
    not_negative(height=height)
    return sqrt(2 * gravity * height)


def drop_deflection(sag: float, velocity: float, frequency: float) -> float:
    """Greatest squeeze of a spring on which a mass lands: δ + √(δ² + (v/ωₙ)²)."""
    positive(frequency=frequency)
    return sag + hypot(sag, velocity / frequency)


def drop_acceleration(
    mass: float, stiffness: float, deflection: float, gravity: float = GRAVITY
) -> float:
    """Net upward acceleration of that mass at a given squeeze: kx/m − g."""
    positive(mass=mass)
    return stiffness * deflection / mass - gravity


def starting_displacement(acceleration: float, time_step: float) -> float:
    """x₋₁, which starts the central difference method from rest: ẍ₀Δt²/2."""
    positive(time_step=time_step)
    return acceleration * time_step**2 / 2


def central_step(current: float, previous: float, weight: float, push: float) -> float:
    """The next undamped displacement: w xᵢ − xᵢ₋₁ + p, with w = 2 − (ωₙΔt)² and p = FΔt²/m."""
    return weight * current - previous + push


def central_weight(frequency: float, time_step: float) -> float:
    """The w of that step: 2 − (ωₙΔt)²."""
    return 2 - (frequency * time_step) ** 2


def central_step_limit(frequency: float) -> float:
    """The time step beyond which the central difference method is unstable: 2/ωₙ."""
    positive(frequency=frequency)
    return 2 / frequency
