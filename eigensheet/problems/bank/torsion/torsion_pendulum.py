"""One rotor on a rod whose far end is fixed."""

from eigensheet.figures import Figure, Mode, mode_shapes
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._materials import made_of
from eigensheet.problems.bank.torsion._rotors import (
    AS_DISC,
    AS_GYRATION,
    AS_INERTIA,
    FLYWHEEL,
    WITH_MASS,
    Rotors,
    rotor_labels,
    with_rigidity,
)
from eigensheet.solver import oscillator, sections, systems, torsion
from eigensheet.solver.systems import System

problem = Problem(
    "torsion-pendulum",
    "A torsion pendulum",
    topic="torsion",
    level="introductory",
    minutes=8,
    keywords=["polar moment", "flywheel", "shaft"],
)
problem.given("rotors", one_of(*Rotors), default=Rotors.INERTIA)
problem.given("mass", FLYWHEEL.mass, "kg", when=WITH_MASS)
problem.given("gyration", FLYWHEEL.gyration, "mm", when=AS_GYRATION)
problem.given("disc_diameter", FLYWHEEL.diameter, "mm", when=AS_DISC)
problem.given("inertia", FLYWHEEL.inertia, "kg*m^2", when=AS_INERTIA)
problem.given("length", between(0.5, 2, step=0.05), "m", us="in")
problem.given("diameter", between(16, 50, step=2), "mm", us=(between(0.625, 2, step=0.125), "in"))
made_of(problem, ("steel", "stainless steel", "brass", "aluminium alloy"), "shear_modulus")
with_rigidity(problem)


@problem.derive()
def inertia(mass: float, gyration: float | None, disc_diameter: float | None) -> float | None:
    """The moment of inertia"""
    if gyration:
        return sections.inertia_from_gyration(mass, gyration)
    return sections.disc_inertia(mass, disc_diameter) if disc_diameter else None


@problem.part("N*m/rad")
def stiffness(length: float, rigidity: float) -> float:
    """The torsional stiffness"""
    return torsion.stiffness(length, rigidity)


@problem.part("Hz")
def frequency(inertia: float, stiffness: float) -> float:
    """The natural frequency"""
    return oscillator.natural_frequency(inertia, stiffness)


@problem.step()
def system(inertia: float, stiffness: float) -> System:
    return systems.one_coordinate(inertia, stiffness)


problem.symbols(
    {"I": "inertia", "G": "shear_modulus", "J": "polar_moment", "L": "length"},
    {"k": "stiffness"},
    of_parts={"k_t": stiffness},
)
problem.model(system, "theta", ask=["equation", "frequency_formula"])


@problem.figure
def layout(
    inertia: Quantity,
    mass: Quantity | None,
    gyration: Quantity | None,
    disc_diameter: Quantity | None,
    length: Quantity,
    diameter: Quantity,
) -> Figure:
    figure = Figure("A flywheel hangs on a vertical rod whose top is fixed.")
    top = 18 + 8 * min(length, 2)
    stated = ((size,) if size else None for size in (mass, gyration, disc_diameter))
    (label,) = rotor_labels([""], (inertia,), *stated)
    figure.shaft(
        (0, 0), (0, top), f"$d$ = {diameter}", "right", thickness=1 + min(40 * diameter, 3)
    )
    figure.wall((-12, top), (12, top), "above")
    figure.rotor((0, -2), label, "right", diameter=30, vertical=True)
    figure.dimension((-15, 0), (-12, top), f"$L$ = {length}", "left", offset=5, along="y")
    return figure


@problem.figure
def mode(frequency: Quantity) -> Figure:
    figure = Figure("The twist grows in a straight line from the fixed end to the flywheel.")
    shape = Mode(str(frequency), [0, 1], values=["node", "1"])
    mode_shapes(figure, [0, 80], [shape], ["fixed end", "flywheel"], height=10)
    return figure
