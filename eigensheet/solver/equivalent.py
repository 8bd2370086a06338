"""Systems that reduce to one mass on one spring: pendulums, floats, hoists, sets of springs."""

from collections.abc import Sequence
from math import sqrt

from eigensheet.solver import GRAVITY, oscillator, sections
from eigensheet.solver._checks import all_positive, not_empty, not_negative, positive


def series_stiffness(stiffnesses: Sequence[float]) -> float:
    """Springs end to end: 1/Σ(1/k)."""
    not_empty(stiffnesses=stiffnesses)
    all_positive(stiffnesses=stiffnesses)
    return 1 / sum(1 / stiffness for stiffness in stiffnesses)


def parallel_stiffness(stiffnesses: Sequence[float]) -> float:
    """Springs side by side: Σk."""
    not_empty(stiffnesses=stiffnesses)
    all_positive(stiffnesses=stiffnesses)
    return sum(stiffnesses)


def pendulum_frequency(length: float, gravity: float = GRAVITY) -> float:
    """Small swings of a simple pendulum: √(g/L).

    >>> round(pendulum_frequency(0.06), 3)
    12.787
    """
    positive(length=length)
    return sqrt(gravity / length)


def pivot_inertia(mass: float, gyration: float, distance: float) -> float:
    """Inertia about a pivot at a distance from the centre of mass: m(k² + d²)."""
    own = sections.inertia_from_gyration(mass, gyration)
    return own + sections.inertia_from_gyration(mass, distance)


def gravity_stiffness(mass: float, distance: float, gravity: float = GRAVITY) -> float:
    """Restoring moment per radian of a mass that hangs this far below its pivot: mgd."""
    return oscillator.weight(mass, gravity) * distance


def lever_stiffness(stiffness: float, distance: float) -> float:
    """Restoring moment per radian of a spring that acts this far from the pivot: ka²."""
    not_negative(stiffness=stiffness)
    return stiffness * distance**2


def pendulum_stiffness(
    mass: float, distance: float, stiffness: float, spring_distance: float, gravity: float = GRAVITY
) -> float:
    """Restoring moment per radian of a compound pendulum with springs across it: mgd + ka²."""
    return gravity_stiffness(mass, distance, gravity) + lever_stiffness(stiffness, spring_distance)


def wheel_inertia(
    added_mass: float, radius: float, frequency: float, gravity: float = GRAVITY
) -> float:
    """Inertia of a balanced wheel alone, which swings with a mass on its rim: mgr/ω² − mr²."""
    total = oscillator.mass_for_frequency(gravity_stiffness(added_mass, radius, gravity), frequency)
    inertia = total - sections.inertia_from_gyration(added_mass, radius)
    if not inertia > 0:
        raise ValueError("the wheel cannot swing faster than the added mass would alone")
    return inertia


def buoyancy_stiffness(density: float, area: float, gravity: float = GRAVITY) -> float:
    """Stiffness of a float with this area at the waterline: ρgA."""
    return oscillator.weight(sections.mass_per_length(density, area), gravity)


def draught(mass: float, density: float, area: float) -> float:
    """Depth to which an upright prism sinks: m/(ρA)."""
    positive(mass=mass)
    return mass / sections.mass_per_length(density, area)


def rim_mass(inertia: float, radius: float) -> float:
    """Mass that a drum adds to a rope that does not slip on it: I/r²."""
    not_negative(inertia=inertia)
    positive(radius=radius)
    return inertia / radius**2


def hoist_mass(mass: float, inertia: float, radius: float) -> float:
    """Equivalent mass of a load and its drum: m + I/r²."""
    positive(mass=mass)
    return mass + rim_mass(inertia, radius)


def spring_force_range(
    mass: float, stiffness: float, amplitude: float, gravity: float = GRAVITY
) -> tuple[float, float]:
    """Least and greatest tension in a spring that carries a vibrating mass: mg ∓ kA."""
    not_negative(stiffness=stiffness, amplitude=amplitude)
    mean, swing = oscillator.weight(mass, gravity), stiffness * amplitude
    return mean - swing, mean + swing


def rope_force_range(
    mass: float, frequency: float, amplitude: float, gravity: float = GRAVITY
) -> tuple[float, float]:
    """Least and greatest tension at a hanging mass: m(g ∓ ω²A). Below zero a rope goes slack."""
    stiffness = oscillator.stiffness_for_frequency(mass, frequency)
    return spring_force_range(mass, stiffness, amplitude, gravity)


def coil_stiffness(
    wire_diameter: float, coil_diameter: float, turns: float, shear_modulus: float
) -> float:
    """A close-coiled helical spring of this mean diameter and these active turns: Gd⁴/(8D³n)."""
    positive(wire_diameter=wire_diameter, coil_diameter=coil_diameter)
    positive(turns=turns, shear_modulus=shear_modulus)
    return shear_modulus * wire_diameter**4 / (8 * coil_diameter**3 * turns)


def heavy_spring_mass(mass: float, spring_mass: float) -> float:
    """A mass with Rayleigh's share of the spring that carries it: m + mₛ/3."""
    positive(mass=mass)
    not_negative(spring_mass=spring_mass)
    return mass + spring_mass / 3


def movable_pulley_mass(mass: float, pulley_mass: float) -> float:
    """A load on the axle of a solid pulley that rolls on a fixed cord: m + 3M/2."""
    positive(mass=mass)
    not_negative(pulley_mass=pulley_mass)
    return mass + 1.5 * pulley_mass


def movable_pulley_stiffness(stiffness: float) -> float:
    """Stiffness at the axle of a movable pulley, with a spring in one fall of its cord: 4k."""
    return lever_stiffness(stiffness, 2.0)


def toppling_stiffness(
    mass: float, length: float, spring_distance: float, gravity: float = GRAVITY
) -> float:
    """The least spring stiffness that holds a mass upright on a light rod: mgl/a²."""
    positive(length=length, spring_distance=spring_distance)
    return gravity_stiffness(mass, length, gravity) / spring_distance**2
