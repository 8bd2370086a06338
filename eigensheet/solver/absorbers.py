"""Vibration absorbers and dampers on an undamped machine driven by a force of constant size.

The mass ratio μ is absorber over machine. `frequency` is the machine's own natural frequency,
and `ratio` is the forcing frequency over it.
"""

from dataclasses import dataclass
from math import hypot, inf, sqrt

from eigensheet.solver import forced, systems, two_dof
from eigensheet.solver._checks import not_negative, positive, speed_range


@dataclass(frozen=True, slots=True)
class Response:
    """Amplitudes of the machine, of the absorber, and of the absorber relative to the machine."""

    machine: float
    absorber: float
    stroke: float


@dataclass(frozen=True, slots=True)
class Window:
    """A range of absorber stiffness. `greatest` may be infinite; below `least` it is empty."""

    least: float
    greatest: float

    def __and__(self, other: "Window") -> "Window":
        return Window(max(self.least, other.least), min(self.greatest, other.greatest))


_UNBOUNDED = Response(inf, inf, inf)


def resonance_equation(mass_ratio: float, tuning_ratio: float = 1.0) -> two_dof.Quadratic:
    """The quadratic in r² for the two resonances; tuned to 1, it is r⁴ − (2 + μ)r² + 1 = 0."""
    positive(mass_ratio=mass_ratio, tuning_ratio=tuning_ratio)
    return two_dof.Quadratic(1.0, -(1 + (1 + mass_ratio) * tuning_ratio**2), tuning_ratio**2)


def resonances(
    mass_ratio: float, frequency: float, tuning_ratio: float = 1.0
) -> tuple[float, float]:
    """The two resonances that replace the machine's one, the lower first.

    >>> [round(speed, 1) for speed in resonances(mass_ratio=0.25, frequency=100)]
    [78.1, 128.1]
    """
    positive(frequency=frequency)
    low, high = resonance_equation(mass_ratio, tuning_ratio).frequencies
    return frequency * low, frequency * high


def mass_ratio_for_resonance(ratio: float) -> float:
    """Mass ratio of the tuned absorber that puts a resonance at this ratio: (r − 1/r)²."""
    positive(frequency_ratio=ratio)
    return mass_ratio_from_terms(ratio, 1 / ratio)


def mass_ratio_from_terms(ratio: float, reciprocal: float) -> float:
    """The same from r and 1/r, as each is written down by hand."""
    return (reciprocal - ratio) ** 2


def mass_ratio_for_margin(margin: float) -> float:
    """The least mass ratio that keeps both resonances this fraction away; the lower one decides."""
    if not 0 < margin < 1:
        raise ValueError(f"the margin must be a fraction between 0 and 1, not {margin:g}")
    return mass_ratio_for_resonance(1 - margin)


def tuned_amplitude(force: float, absorber_stiffness: float) -> float:
    """The absorber's amplitude at its tuned speed, where its spring cancels the force: F/k₂."""
    return forced.static_displacement(force, absorber_stiffness)


def response(
    mass: float,
    stiffness: float,
    absorber_mass: float,
    absorber_stiffness: float,
    force: float,
    speed: float,
) -> Response:
    """Undamped amplitudes at one speed: positive in phase with the force, infinite at resonance."""
    positive(mass=mass, stiffness=stiffness)
    positive(absorber_mass=absorber_mass, absorber_stiffness=absorber_stiffness)
    inertia = absorber_mass * speed**2
    own = absorber_stiffness - inertia
    determinant = (stiffness - mass * speed**2) * own - absorber_stiffness * inertia
    if determinant == 0:
        return _UNBOUNDED
    scale = force / determinant
    return Response(scale * own, scale * absorber_stiffness, scale * inertia)


def worst_response(
    mass: float,
    stiffness: float,
    absorber_mass: float,
    absorber_stiffness: float,
    force: float,
    speed_min: float,
    speed_max: float,
) -> Response:
    """The greatest size of each undamped amplitude over a range; infinite if it holds a resonance.

    This is exact. Away from the resonances no amplitude's size has a local maximum at a speed
    above zero, so the worst is at one end of the range.
    """
    speed_range(speed_min, speed_max)
    slow, fast = (
        response(mass, stiffness, absorber_mass, absorber_stiffness, force, speed)
        for speed in (speed_min, speed_max)
    )
    system = systems.chain([mass, absorber_mass], [stiffness, absorber_stiffness])
    if any(speed_min <= speed <= speed_max for speed in two_dof.frequencies(system)):
        return _UNBOUNDED
    return Response(
        max(abs(slow.machine), abs(fast.machine)),
        max(abs(slow.absorber), abs(fast.absorber)),
        max(abs(slow.stroke), abs(fast.stroke)),
    )


def inertia_terms(
    mass: float, stiffness: float, absorber_mass: float, speed: float
) -> tuple[float, float]:
    """T = m₂ω² and A = (m₁ + m₂)ω² − k₁. With z = k₂ − T, the determinant is −(T² + Az)."""
    positive(mass=mass, stiffness=stiffness, absorber_mass=absorber_mass, speed=speed)
    return absorber_mass * speed**2, (mass + absorber_mass) * speed**2 - stiffness


def amplitude_window(terms: tuple[float, float], force: float, limit: float) -> Window:
    """The k₂ that put a speed between the resonances, with the machine's amplitude in a limit.

    `terms` are that speed's `inertia_terms`. The condition is (F/limit)|z| ≤ T² + Az.
    """
    positive(force=force, limit=limit)
    (tuned, excess), needed = terms, force / limit
    below = tuned**2 / (needed + excess) if needed + excess > 0 else inf
    above = tuned**2 / (needed - excess) if needed - excess > 0 else inf
    return Window(max(tuned - below, 0.0), tuned + above)


def stroke_window(terms: tuple[float, float], force: float, limit: float) -> Window:
    """The same for the absorber's travel relative to the machine: FT/limit ≤ T² + Az."""
    positive(force=force, limit=limit)
    tuned, excess = terms
    shortfall = tuned * (force / limit - tuned)
    if excess == 0:
        return Window(0.0, inf) if shortfall <= 0 else Window(inf, 0.0)
    edge = tuned + shortfall / excess
    return Window(max(edge, 0.0), inf) if excess > 0 else Window(0.0, edge)


def damped_magnification(
    ratio: float, mass_ratio: float, tuning_ratio: float, damping_ratio: float
) -> float:
    """The machine's amplitude over F/k with a damped absorber; infinite at an undamped resonance.

    The damping ratio is Den Hartog's, c/(2m₂ωₙ) with the machine's ωₙ. A tuning ratio of 0 makes
    this a Houdaille damper.
    """
    positive(mass_ratio=mass_ratio)
    not_negative(frequency_ratio=ratio, tuning_ratio=tuning_ratio, damping_ratio=damping_ratio)
    if ratio == 0:
        return 1.0
    square, drag = ratio**2, 2 * damping_ratio * ratio
    own = tuning_ratio**2 - square
    divisor = hypot(
        (1 - square) * own - mass_ratio * tuning_ratio**2 * square,
        drag * (1 - (1 + mass_ratio) * square),
    )
    return hypot(own, drag) / divisor if divisor else inf


def optimum_tuning(mass_ratio: float) -> float:
    """Absorber's frequency over machine's, for Den Hartog's equal peaks: 1/(1 + μ)."""
    positive(mass_ratio=mass_ratio)
    return 1 / (1 + mass_ratio)


def optimum_damping_ratio(mass_ratio: float) -> float:
    """Den Hartog's damping ratio c/(2m₂ωₙ), with the machine's ωₙ: √(3μ/(8(1 + μ)³))."""
    return sqrt(3 / 8 * mass_ratio * optimum_tuning(mass_ratio) ** 3)


def optimum_peak(mass_ratio: float) -> float:
    """Magnification at the two fixed points, which the equal peaks barely pass: √(1 + 2/μ)."""
    positive(mass_ratio=mass_ratio)
    return sqrt(1 + 2 / mass_ratio)


def fixed_point_ratios(mass_ratio: float) -> tuple[float, float]:
    """Where all the curves cross at optimum tuning: r² = (1 ∓ √(μ/(2 + μ)))/(1 + μ)."""
    centre, spread = optimum_tuning(mass_ratio), 1 / optimum_peak(mass_ratio)
    return sqrt(centre * (1 - spread)), sqrt(centre * (1 + spread))


def damper_coefficient(absorber_mass: float, frequency: float, damping_ratio: float) -> float:
    """The dashpot that gives an absorber or damper this ratio: c = 2ζm₂ωₙ."""
    positive(absorber_mass=absorber_mass, frequency=frequency)
    not_negative(damping_ratio=damping_ratio)
    return 2 * damping_ratio * absorber_mass * frequency


def houdaille_peak_frequency(mass_ratio: float, frequency: float) -> float:
    """Where the response peaks with an untuned viscous damper at its best: ωₙ√(2/(2 + μ))."""
    positive(inertia_ratio=mass_ratio, frequency=frequency)
    return frequency * sqrt(2 / (2 + mass_ratio))


def houdaille_peak(mass_ratio: float) -> float:
    """Height of that peak: 1 + 2/μ."""
    return optimum_peak(mass_ratio) ** 2


def houdaille_damping_ratio(mass_ratio: float) -> float:
    """The best damping ratio c/(2J₂ωₙ), on the damper's inertia: 1/√(2(1 + μ)(2 + μ))."""
    positive(inertia_ratio=mass_ratio)
    return 1 / sqrt(2 * (1 + mass_ratio) * (2 + mass_ratio))


def firing_order(cylinders: float, strokes: float) -> float:
    """Firing pulses per revolution of an evenly firing two-stroke or four-stroke engine."""
    positive(number_of_cylinders=cylinders)
    if strokes not in (2, 4):
        raise ValueError(f"an engine's cycle has 2 or 4 strokes, not {strokes:g}")
    return 2 * cylinders / strokes


def pendulum_length(radius: float, order: float) -> float:
    """Length of the centrifugal pendulum, pivoted at this radius, that absorbs an order: R/n²."""
    positive(radius=radius, order=order)
    return radius / order**2


def pendulum_order(radius: float, length: float) -> float:
    """A centrifugal pendulum's swings per revolution: √(R/L)."""
    positive(radius=radius, length=length)
    return sqrt(radius / length)


def order_frequency(order: float, speed: float) -> float:
    """Frequency of an order at a shaft speed: nΩ."""
    not_negative(order=order, speed=speed)
    return order * speed
