"""Choose mounts that are soft enough to isolate a machine, and stiff enough to carry it."""

from math import sqrt

from eigensheet.figures import Figure
from eigensheet.problems import Limit, Problem, Quantity, at_most, between
from eigensheet.problems.bank import _steps
from eigensheet.solver import forced, oscillator

problem = Problem(
    "isolator-open-design",
    "Design an isolating mount",
    topic="design",
    level="intermediate",
    minutes=25,
    keywords=["transmissibility", "mounts"],
)
problem.given("mass", between(40, 900, step=10), "kg")
problem.given("speed", between(700, 3000, step=50), "rpm")
problem.given("damping_ratio", between(0.02, 0.2, step=0.01), may_be_zero=True)
problem.given("transmissibility_limit", between(0.05, 0.25, step=0.01))
problem.given(
    "deflection_limit", between(1.5, 25, step=0.5), "mm", us=(between(0.06, 1, step=0.02), "in")
)


@problem.assume("transmissibility_limit must be below 1, or there is nothing to isolate.")
def limit_needs_isolation(transmissibility_limit: float) -> bool:
    return transmissibility_limit < 1


@problem.step()
def least_ratio(transmissibility_limit: float, damping_ratio: float) -> float:
    """The least frequency ratio that isolates well enough"""
    return forced.ratio_for_transmissibility(transmissibility_limit, damping_ratio)


@problem.step("kN/m")
def stiffest(mass: float, speed: float, least_ratio: float) -> float:
    """The greatest stiffness that will do"""
    return oscillator.stiffness_for_frequency(mass, speed / least_ratio)


@problem.step("kN/m")
def softest(mass: float, deflection_limit: float, gravity: float) -> float:
    """The least stiffness that will do"""
    return oscillator.stiffness_from_sag(mass, deflection_limit, gravity)


@problem.assume("no mount meets both limits. Raise deflection_limit or transmissibility_limit.")
def has_a_solution(softest: float, stiffest: float) -> bool:
    return softest <= stiffest


@problem.design("kN/m")
def stiffness(softest: float, stiffest: float) -> float:
    return sqrt(softest * stiffest)


@problem.step()
def ratio(mass: float, stiffness: float, speed: float) -> float:
    return forced.frequency_ratio(speed, oscillator.natural_frequency(mass, stiffness))


@problem.step()
def transmissibility(ratio: float, damping_ratio: float) -> float:
    return forced.transmissibility(ratio, damping_ratio)


problem.step("mm")(_steps.deflection)


@problem.criterion("Transmissibility")
def isolates(transmissibility: float, transmissibility_limit: float) -> Limit:
    return at_most(transmissibility, transmissibility_limit)


@problem.criterion("Static deflection", "mm")
def carries(deflection: float, deflection_limit: float) -> Limit:
    return at_most(deflection, deflection_limit)


@problem.require
def window_is_fair(softest: float, stiffest: float) -> bool:
    """Wide enough to survive rounding, and too narrow to hit by guessing."""
    return 1.15 < stiffest / softest < 1.6


@problem.figure
def layout(mass: Quantity, speed: Quantity, damping_ratio: Quantity) -> Figure:
    figure = Figure("A machine with an unbalanced rotor stands on a spring and a dashpot.")
    figure.wall((-22, 0), (22, 0))
    figure.spring((-9, 0), (-9, 18), "$k$ to be chosen", "left")
    figure.dashpot((9, 0), (9, 18), f"$ζ$ = {damping_ratio}", "right")
    block = figure.mass((0, 23), f"$m$ = {mass}", size=(34, 10))
    rotor = (0, block.top + 5)
    figure.wheel(rotor, 5)
    figure.dot((2.3, rotor[1] + 2.3))
    figure.turn(rotor, 7.5, 20, 110)
    figure.label((9, rotor[1] + 2), str(speed), "right")
    return figure


@problem.figure
def window(
    mass: float,
    speed: float,
    damping_ratio: float,
    transmissibility_limit: Quantity,
    softest: Quantity,
    stiffest: Quantity,
    stiffness: Quantity,
    transmissibility: float,
) -> Figure:
    figure = Figure("Transmissibility against stiffness, with the band that meets both limits.")
    unit, widest = stiffness.unit, 1.5 * stiffest.number
    axes = figure.axes(
        x=(0, widest),
        y=(0, 1.7 * transmissibility_limit),
        x_label=f"Stiffness ({unit.text})",
        y_label="Transmissibility",
    )
    axes.band(softest.number, stiffest.number, "meets both limits")
    axes.curve(
        lambda at: forced.transmissibility(ratio(mass, unit.to_si(at), speed), damping_ratio),
        over=(widest / 1000, widest),
    )
    axes.hline(transmissibility_limit, f"limit, {transmissibility_limit}")
    axes.mark(stiffness.number, transmissibility, "chosen")
    return figure
