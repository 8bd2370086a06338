"""Small swings of a bob on a cord."""

from math import isclose, tau

from eigensheet.figures import Figure, polar, rigs
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy
from eigensheet.problems.bank import _motion, _steps
from eigensheet.problems.bank._models import any_mass
from eigensheet.solver import equivalent, oscillator, sections, systems
from eigensheet.solver.systems import System

problem = Problem(
    "simple-pendulum",
    "A simple pendulum",
    topic="free-vibration",
    level="introductory",
    minutes=5,
    keywords=["period", "gravity"],
)
problem.given("length", between(250, 2500, step=1), "mm", us=(between(10, 100, step=0.05), "in"))


@problem.part("rad/s")
def frequency(length: float, gravity: float) -> float:
    """The natural frequency"""
    return equivalent.pendulum_frequency(length, gravity)


problem.part("s")(_steps.period)


@problem.require
def inversion_is_recognisable(frequency: float) -> bool:
    """Inverting g/L divides ω by ω², which must not pass for a slip in units."""
    return not any(isclose(frequency**2, factor, rel_tol=0.02) for factor in (tau, 60 / tau, 10))


@problem.mistake(
    (frequency, "period"), "A longer pendulum swings more slowly: check which way up your ratio is."
)
def ratio_inverted(frequency: float) -> tuple[float, float]:
    return 1 / frequency, oscillator.period(1 / frequency)


@problem.step()
def system(cancelling_mass: float, length: float, gravity: float) -> System:
    return systems.one_coordinate(
        sections.inertia_from_gyration(cancelling_mass, length),
        equivalent.gravity_stiffness(cancelling_mass, length, gravity),
    )


problem.symbols({"m": any_mass(problem), "g": "gravity", "L": "length"})
problem.model(system, "theta", ask=["equation", "frequency_formula"])


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {"the motion of the bob": "1/2 m (L theta')^2"},
        {"the rise of the bob": "1/2 m g L theta^2"},
        usual={"v": "L theta'"},
    )


@problem.figure
def layout(length: Quantity) -> Figure:
    figure = Figure("A bob on a cord from a ceiling, drawn aside by a small angle.")
    reach = 26 + 5 * min(length, 2.5)
    bob = polar((0, 0), reach, -72)
    figure.wall((-10, 0), (10, 0), "above")
    figure.line((0, 0), (0, -reach - 4), style="centre")
    figure.line((0, 0), bob)
    figure.ball(bob)
    figure.turn((0, 0), 0.65 * reach, -90, -72, "$θ$", "below")
    figure.dimension((0, 0), (0, -reach), f"$L$ = {length}", "left", offset=14)
    figure.arc((0, 0), reach, -108, -77, style="guide")
    return figure


@problem.figure
def forces() -> Figure:
    figure = Figure("The bob's weight, with its parts along the cord and across it.")
    along, across = polar((0, 0), 19.92, -65), polar((0, 0), 9.3, -155)
    figure.arrow((0, 0), polar((0, 0), 16, 115), "tension", "right")
    figure.line(along, (0, -22), across, style="guide")
    figure.arrow((0, 0), along, "$mg$ cos $θ$", "right", style="thin")
    figure.arrow((0, 0), (0, -22))
    figure.label((0, -22), "$mg$", "below")
    figure.force((0, 0), across, "$mg$ sin $θ$", "left")
    figure.ball((0, 0), radius=2)
    return figure


_motion.free(problem, rigs.swinging)
