"""A system's properties, from what is measured on it."""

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
