"""The two real roots of an overdamped system, and its creep back to rest."""

from math import exp

from eigensheet.figures import Figure, spring_chain
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import dissipation, oscillator, responses
from eigensheet.solver.responses import Response

Pair = tuple[float, float]

problem = Problem(
    "overdamped-return",
    "An overdamped return to rest",
    topic="damping",
    level="intermediate",
    minutes=15,
    keywords=["overdamped", "characteristic roots", "initial conditions"],
)
problem.given("mass", between(4, 40, step=1), "kg")
problem.given("stiffness", between(100, 2000, step=20), "N/m")
problem.given("damping_ratio", between(1.05, 1.7, step=0.01))
problem.given("initial_displacement", between(40, 200, step=5), "mm")
problem.given("time", between(0.08, 0.8, step=0.01), "s")
problem.step("rad/s")(_one_mass.frequency)


@problem.step()
def spread(damping_ratio: float) -> float:
    """The square root √(ζ² − 1)"""
    return dissipation.root_spread(damping_ratio)


@problem.part("1/s", signed=True)
def slow_root(frequency: float, damping_ratio: float, spread: float) -> float:
    """The root nearer to zero, s₁"""
    return (spread - damping_ratio) * frequency


@problem.part("1/s", signed=True)
def fast_root(frequency: float, damping_ratio: float, spread: float) -> float:
    """The root further from zero, s₂"""
    return -(spread + damping_ratio) * frequency


@problem.step("mm")
def constants(initial_displacement: float, slow_root: float, fast_root: float) -> Pair:
    """The constants A₁ and A₂"""
    return dissipation.overdamped_constants(initial_displacement, slow_root, fast_root)


@problem.step("mm")
def terms(constants: Pair, slow_root: float, fast_root: float, time: float) -> Pair:
    """The slow term and the fast term at that time"""
    return constants[0] * exp(slow_root * time), constants[1] * exp(fast_root * time)


@problem.part("mm")
def displacement(terms: Pair) -> float:
    """The displacement at that time, x"""
    return sum(terms)


@problem.assume("the damping ratio must be more than 1, or the system is not overdamped.")
def is_overdamped(damping_ratio: float) -> bool:
    return damping_ratio > 1


@problem.require
def is_on_its_way(displacement: float, initial_displacement: float) -> bool:
    return 0.3 < displacement / initial_displacement < 0.8


@problem.mistake((slow_root, fast_root), "Check which root is nearer to zero.", once=True)
def roots_swapped(slow_root: float, fast_root: float) -> Pair:
    return fast_root, slow_root


@problem.mistake(constants, "Check that your motion starts with no velocity: it needs both roots.")
def one_root_only(initial_displacement: float) -> Pair:
    return initial_displacement, 0.0


_one_mass.damped_system(problem)
problem.symbols(
    {"m": "mass", "c": "damping", "k": "stiffness"},
    related=standard_form(problem),
)
problem.model("system", "x")


@problem.function(
    "mm", symbols={"x0": "initial_displacement"}, of_parts={"s1": slow_root, "s2": fast_root}
)
def response(constants: Pair, slow_root: float, fast_root: float) -> Response:
    return responses.exponentials(constants, (slow_root, fast_root))


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, damping_ratio: Quantity) -> Figure:
    figure = Figure("A hatch on a level track, tied to a wall by a spring and a dashpot.")
    spring, dashpot = f"$k$ = {stiffness}", f"$ζ$ = {damping_ratio}"
    spring_chain(figure, [mass_label(mass)], [spring], dashpots=[dashpot], coordinates=["$x$"])
    return figure


@problem.figure
def motion(
    frequency: Quantity,
    damping_ratio: Quantity,
    initial_displacement: Quantity,
    time: Quantity,
    displacement: Quantity,
) -> Figure:
    plot = Plot(
        "Displacement against time: it creeps to zero, more slowly than with critical damping.",
        Axis("Time $t$", time.like(max(9 / frequency, 1.3 * time))),
        Axis("$x$", initial_displacement, 1.1),
    )

    def at(t: float, ratio: float) -> float:
        return oscillator.free_motion(frequency, initial_displacement, 0, t, ratio).displacement

    plot.curve(lambda t: at(t, damping_ratio), f"$ζ$ = {damping_ratio}")
    plot.curve(lambda t: at(t, 1), "critical damping")
    plot.mark(time, displacement, str(displacement))
    return plot


_motion.free(problem)
