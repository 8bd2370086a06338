"""A machine on springs, shaken by its unbalanced rotor."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank.forced_vibration import _steady, _unbalance
from eigensheet.solver import oscillator

problem = Problem(
    "rotating-unbalance",
    "A machine with an unbalanced rotor",
    topic="forced-vibration",
    level="intermediate",
    minutes=15,
    keywords=["eccentric mass", "steady state"],
)
problem.given("mass", between(30, 200, step=5), "kg", us=(between(60, 450, step=10), "lb"))
problem.given(
    "stiffness", between(100, 1500, step=20), "kN/m", us=(between(600, 8500, step=100), "lbf/in")
)
problem.given("damping_ratio", between(0.05, 0.25, step=0.01), may_be_zero=True)
problem.given("speed", between(400, 1800, step=20), "rpm")
problem.given(
    "unbalance_mass", between(0.1, 1.5, step=0.05), "kg", us=(between(0.25, 3, step=0.25), "lb")
)
problem.given("eccentricity", between(20, 150, step=5), "mm", us=(between(1, 6, step=0.25), "in"))
_unbalance.unbalance_response(problem)


@problem.require
def stays_on_its_springs(mass: float, stiffness: float, amplitude: float) -> bool:
    sag = oscillator.static_deflection(mass, stiffness)
    return 0.05e-3 < amplitude < min(0.8 * sag, 3e-3)


@problem.step("N*s/m")
def damping(mass: float, stiffness: float, damping_ratio: float) -> float:
    return oscillator.damping_coefficient(mass, stiffness, damping_ratio)


problem.step()(_one_mass.system)


problem.symbols(
    {
        "m": "mass",
        "c": damping,
        "k": "stiffness",
        "m0": "unbalance_mass",
        "e": "eccentricity",
        "omega": "speed",
    },
    standard_form(problem),
    of_parts={"F0": "force"},
)
problem.model("system", "x", forces=["m0 e omega^2 sin(omega t)"])


@problem.figure
def layout(
    mass: Quantity,
    stiffness: Quantity,
    damping_ratio: Quantity,
    speed: Quantity,
    unbalance_mass: Quantity,
    eccentricity: Quantity,
) -> Figure:
    figure = Figure("A machine on an elastic mount, with an unbalanced rotor on top.")
    top = _steady.mounted(figure, mass, stiffness, damping_ratio).top
    figure.polygon((-6, top), (6, top), (0, top + 9))
    _unbalance.draw_rotor(figure, (0, top + 9), unbalance_mass, eccentricity, speed)
    return figure


_motion.forced(problem, "speed", _motion.Drive.UNBALANCE)


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "The force is proportional to the square of the speed, so it vanishes at low speed"),
        (1, "At high speed the inertia force grows as fast, so the amplitude tends to $m_0 e/m$"),
        (1, "Balancing helps at every speed, since the amplitude is proportional to $m_0 e$"),
    ]
