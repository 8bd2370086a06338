"""Balancing, and the frequencies that engines, bearings and gears make."""

from collections.abc import Sequence
from math import atan2, cos, fsum, hypot, pi, sin, tau

from eigensheet.solver._checks import count, positive

Phasor = tuple[float, float]


def components(size: float, angle: float) -> Phasor:
    """A vector's components along 0° and 90°."""
    return size * cos(angle), size * sin(angle)


def size_of(vector: Phasor) -> float:
    """A vector's length."""
    return hypot(*vector)


def angle_of(vector: Phasor) -> float:
    """A vector's direction, from 0 to 2π."""
    return atan2(vector[1], vector[0]) % tau


def resultant(sizes: Sequence[float], angles: Sequence[float]) -> Phasor:
    """The sum of some vectors."""
    count(len(sizes), angles=angles)
    vectors = [*map(components, sizes, angles)]
    return fsum(x for x, _ in vectors), fsum(y for _, y in vectors)


def correction_mass(trial_mass: float, amplitude: float, effect: float) -> float:
    """The mass whose effect is as large as the vibration, from a trial mass's effect: mₜA/E."""
    positive(effect_of_the_trial_mass=effect)
    return trial_mass * amplitude / effect


def correction_angle(trial_angle: float, phase: float, effect_angle: float) -> float:
    """Where to move the trial mass so that its effect opposes the vibration, from 0 to 2π."""
    return (trial_angle + phase + pi - effect_angle) % tau


def far_correction(couple: Phasor, gap: float) -> Phasor:
    """The unbalance in plane B that cancels the sum of mrz about plane A."""
    positive(gap=gap)
    return -couple[0] / gap, -couple[1] / gap


def near_correction(unbalance: Phasor, far: Phasor) -> Phasor:
    """The unbalance in plane A that cancels the sum of mr, with plane B's correction."""
    return -unbalance[0] - far[0], -unbalance[1] - far[1]


def firing_order(cylinders: float, strokes: float) -> float:
    """Firings in each turn of the crankshaft: 2n/strokes."""
    positive(cylinders=cylinders, strokes=strokes)
    return 2 * cylinders / strokes


def order_speed(frequency: float, order: float) -> float:
    """The shaft speed at which an order meets a natural frequency: ωₙ/order."""
    positive(order=order)
    return frequency / order


def ball_ratio(ball_diameter: float, pitch_diameter: float, contact_angle: float) -> float:
    """The one number by which a bearing's geometry counts: (d/D) cos α."""
    positive(ball_diameter=ball_diameter, pitch_diameter=pitch_diameter)
    return ball_diameter / pitch_diameter * cos(contact_angle)


def cage_speed(speed: float, ball_ratio: float) -> float:
    """Speed of the cage, with the outer race fixed and no slip: Ω(1 − (d/D) cos α)/2."""
    return speed * (1 - ball_ratio) / 2


def ball_pass(balls: float, cage_speed: float, race_speed: float) -> float:
    """How often balls pass a point on a race: their number, times the speed of cage on race."""
    return balls * abs(race_speed - cage_speed)
