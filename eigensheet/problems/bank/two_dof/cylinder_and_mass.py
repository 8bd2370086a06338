"""A mass on a spring, whose cord passes over a solid cylinder to a second spring."""

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy
from eigensheet.problems.bank.two_dof._modes import (
    Pair,
    ask_frequencies,
    coupled_by_springs,
    formula_keeps_its_figures,
    modes_figure,
)
from eigensheet.solver import equivalent, oscillator, systems, two_dof
from eigensheet.solver.systems import System

problem = Problem(
    "cylinder-and-mass",
    "A sprung cylinder and a hanging mass",
    topic="two-dof",
    level="intermediate",
    minutes=20,
    keywords=["pulley", "frequency equation"],
)
problem.given("cylinder_mass", between(6, 40, step=0.5), "kg")
problem.given("mass", between(2, 15, step=0.5), "kg")
problem.given("stiffnesses", between(800, 6000, step=100), "N/m", count=2)


@problem.step()
def system(cylinder_mass: float, mass: float, stiffnesses: Pair) -> System:
    return systems.cylinder_and_mass(cylinder_mass, mass, stiffnesses)


@problem.require
def sag_leaves_room_to_vibrate(mass: float, stiffnesses: Pair, gravity: float) -> bool:
    in_series = equivalent.series_stiffness(stiffnesses)
    return 0.02 < oscillator.static_deflection(mass, in_series, gravity) < 0.15


coupled_by_springs(problem)
ask_frequencies(problem)
problem.require(formula_keeps_its_figures)


@problem.mistake(
    system, "Check the moment of inertia: the cylinder is solid, not a thin hoop.", once=True
)
def hoop_inertia(cylinder_mass: float, mass: float, stiffnesses: Pair) -> System:
    return systems.chain([cylinder_mass, mass], stiffnesses)


problem.symbols({"M": "cylinder_mass", "m": "mass", "k": "stiffnesses"})
problem.model(system, "u x")


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {
            "the rotation of the cylinder": "1/2 (1/2 M r^2) (u'/r)^2",
            "the motion of the mass": "1/2 m x'^2",
        },
        {"the first spring": "1/2 k1 u^2", "the second spring": "1/2 k2 (x - u)^2"},
        usual={"theta": "u/r"},
        constants={"r": "m"},
    )


@problem.figure
def layout(cylinder_mass: Quantity, mass: Quantity, stiffnesses: tuple[Quantity, ...]) -> Figure:
    figure = Figure(
        "A cord rises from a spring on the ground, passes over a cylinder on a fixed axle, and "
        "comes down to a second spring, from which a mass hangs."
    )
    radius, axle = 10, (0, 36)
    figure.wall((-radius - 7, 0), (-radius + 7, 0))
    figure.spring((-radius, 0), (-radius, 20), f"$k_1$ = {stiffnesses[0]}", "left")
    figure.wheel(axle, radius, f"$M$ = {cylinder_mass}", "left")
    figure.pin(axle)
    figure.line((-radius, 20), (-radius, 36))
    figure.arc(axle, radius, 0, 180, style="thick")
    figure.line((radius, 36), (radius, 27))
    figure.spring((radius, 27), (radius, 11), f"$k_2$ = {stiffnesses[1]}", "right")
    block = figure.mass((radius, 6), f"$m$ = {mass}", "below", size=(12, 10))
    figure.turn(axle, radius + 3, 65, 15, "$θ$")
    figure.coordinate((block.right + 4, 9), "$x$", "below", length=6)
    return figure


@problem.figure
def modes(system: System, frequency: tuple[Quantity, ...]) -> Figure:
    shapes = [(1, two_dof.amplitude_ratio(system, each)) for each in frequency]
    return modes_figure(["rim", "mass"], frequency, shapes)
