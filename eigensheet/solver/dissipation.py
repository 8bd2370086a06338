"""Heavy viscous damping, dry friction and hysteresis, with one degree of freedom."""

from math import ceil, cos, pi, sqrt

from eigensheet.solver._checks import not_negative, positive


def root_spread(damping_ratio: float) -> float:
    """Half the gap between an overdamped system's roots, over ωₙ: √(ζ² − 1)."""
    if not damping_ratio >= 1:
        raise ValueError(f"with a damping ratio of {damping_ratio:g} the roots are not real")
    return sqrt(damping_ratio**2 - 1)


def overdamped_constants(
    displacement: float, slow_root: float, fast_root: float
) -> tuple[float, float]:
    """A₁ and A₂ in x = A₁ exp(s₁t) + A₂ exp(s₂t), after release from rest."""
    gap = fast_root - slow_root
    if gap == 0:
        raise ValueError("the roots are equal, so the damping is critical")
    return displacement * fast_root / gap, -displacement * slow_root / gap


def critical_peak_time(frequency: float) -> float:
    """When a critically damped mass, struck at equilibrium, is furthest out: 1/ωₙ."""
    positive(frequency=frequency)
    return 1 / frequency


def loss_per_cycle(friction_force: float, stiffness: float) -> float:
    """Amplitude that dry friction takes in each whole cycle: 4F/k."""
    positive(friction_force=friction_force, stiffness=stiffness)
    return 4 * friction_force / stiffness


def half_cycles(displacement: float, loss_per_cycle: float) -> int:
    """Swings made after release from rest, until one ends within F/k of the centre.

    >>> half_cycles(0.06, 0.0157)
    8
    """
    not_negative(displacement=displacement)
    positive(loss_per_cycle=loss_per_cycle)
    # A mass that stops just on the edge of the band stays there, whatever the last bit says.
    return max(0, ceil(2 * displacement / loss_per_cycle - 0.5 - 1e-12))


def turning_point(displacement: float, loss_per_cycle: float, half_cycles: int) -> float:
    """Where the mass is at rest after n swings: (−1)ⁿ(x₀ − 2nF/k)."""
    reach = displacement - half_cycles * loss_per_cycle / 2
    return -reach if half_cycles % 2 else reach


def sliding_motion(
    frequency: float, displacement: float, loss_per_cycle: float, time: float
) -> float:
    """Displacement under dry friction at a given time after release from rest."""
    positive(frequency=frequency)
    swings, last = int(frequency * time / pi), half_cycles(displacement, loss_per_cycle)
    if swings >= last:
        return turning_point(displacement, loss_per_cycle, last)
    start, end = (turning_point(displacement, loss_per_cycle, n) for n in (swings, swings + 1))
    return (start + end) / 2 + (start - end) / 2 * cos(frequency * time - swings * pi)


def friction_share(friction_force: float, force: float) -> float:
    """The first harmonic of dry friction, over the driving force: 4F/(πF₀)."""
    not_negative(friction_force=friction_force)
    positive(force=force)
    return 4 * friction_force / (pi * force)


def friction_magnification(ratio: float, friction_share: float) -> float:
    """Amplitude over F₀/k by equivalent viscous damping: √(1 − (4F/πF₀)²)/|1 − r²|."""
    if not 0 <= friction_share < 1:
        raise ValueError("the friction is too great for equivalent viscous damping")
    if abs(ratio) == 1:
        raise ValueError("dry friction does not limit the amplitude at resonance")
    return sqrt(1 - friction_share**2) / abs(1 - ratio**2)


def friction_damping(friction_force: float, frequency: float, amplitude: float) -> float:
    """The viscous damping that takes as much energy in a cycle as dry friction: 4F/(πωX)."""
    positive(frequency=frequency, amplitude=amplitude)
    return 4 * friction_force / (pi * frequency * amplitude)


def strain_energy(stiffness: float, amplitude: float) -> float:
    """Greatest energy in a spring: kX²/2."""
    positive(stiffness=stiffness)
    return stiffness * amplitude**2 / 2


def loss_factor(loop_energy: float, strain_energy: float) -> float:
    """Energy lost in a radian of the cycle, over the greatest stored: η = ΔW/(2πU)."""
    positive(loop_energy=loop_energy, strain_energy=strain_energy)
    return loop_energy / (2 * pi * strain_energy)


def hysteretic_magnification(ratio: float, loss_factor: float) -> float:
    """Amplitude over F₀/k with hysteretic damping: 1/√((1 − r²)² + η²)."""
    positive(loss_factor=loss_factor)
    return 1 / sqrt((1 - ratio**2) ** 2 + loss_factor**2)
