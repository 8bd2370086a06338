"""Steps that many problems have word for word. Each is declared as `problem.step(unit)(weight)`."""

from eigensheet.solver import oscillator, systems
from eigensheet.solver.systems import System


def weight(mass: float, gravity: float) -> float:
    """The weight, mg"""
    return oscillator.weight(mass, gravity)


def deflection(mass: float, stiffness: float, gravity: float) -> float:
    """The static deflection, δ"""
    return oscillator.static_deflection(mass, stiffness, gravity)


def period(frequency: float) -> float:
    """The natural period, T"""
    return oscillator.period(frequency)


def system(mass: float, stiffness: float) -> System:
    return systems.one_coordinate(mass, stiffness)
