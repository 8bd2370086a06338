"""Two equal pendulums pass their motion back and forth."""

from math import cos

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.two_dof._modes import Pair
from eigensheet.solver import responses, systems, transients, two_dof
from eigensheet.solver.responses import Response
from eigensheet.solver.systems import System, Vector

problem = Problem(
    "coupled-pendulums",
    "Two pendulums joined by a spring",
    topic="coupled",
    level="intermediate",
    minutes=15,
    keywords=["beats", "symmetry", "energy exchange"],
)
problem.given("mass", between(0.5, 4, step=0.1), "kg")
problem.given("length", between(250, 900, step=10), "mm")
problem.given("stiffness", between(10, 90, step=1), "N/m")
problem.given("spring_distance", between(100, 450, step=10), "mm")


@problem.assume("the spring must act on the rods, no further from the pivots than the bobs.")
def spring_is_on_the_rods(spring_distance: float, length: float) -> bool:
    return spring_distance <= length


@problem.step()
def system(
    mass: float, length: float, stiffness: float, spring_distance: float, gravity: float
) -> System:
    """The mass and stiffness matrices"""
    return systems.coupled_pendulums(mass, length, stiffness, spring_distance, gravity)


@problem.step("1/s^2")
def roots(system: System) -> Pair:
    """The squares of the natural frequencies, ω₁² and ω₂²"""
    return two_dof.frequency_equation(system).roots


@problem.parts("rad/s")
def frequency(roots: Pair) -> tuple[float, ...]:
    """The natural frequencies, ω₁ and ω₂"""
    return tuple(map(two_dof.frequency_from_root, roots))


@problem.part("s")
def exchange_time(frequency: Pair) -> float:
    """The time for the motion to pass from one pendulum to the other, t_e"""
    return transients.beat_period(*frequency) / 2


@problem.require
def coupling_is_weak(frequency: Pair, spring_distance: float, length: float) -> bool:
    return 1.1 < frequency[1] / frequency[0] < 1.35 and 0.25 < spring_distance / length < 0.7


@problem.mistake(roots, "When the bobs swing apart, both ends of the spring move.")
def one_end_moves(roots: Pair) -> Pair:
    return roots[0], sum(roots) / 2


@problem.mistake(exchange_time, "In this time the motion goes over and comes back again.")
def there_and_back(exchange_time: float) -> float:
    return 2 * exchange_time


problem.symbols(
    {"m": "mass", "k": "stiffness", "l": "length", "a": "spring_distance", "g": "gravity"}
)
problem.model("system", "theta")


@problem.step("rad")
def release_angle() -> float:
    return 0.1


@problem.function("rad", letter="theta", symbols={"theta0": release_angle, "omega": frequency})
def response(release_angle: float, frequency: Vector) -> tuple[Response, ...]:
    half = release_angle / 2
    return tuple(responses.from_rest((half, sign * half), frequency) for sign in (1, -1))


@problem.figure
def layout(
    mass: Quantity, length: Quantity, stiffness: Quantity, spring_distance: Quantity
) -> Figure:
    figure = Figure("Two equal pendulums hang side by side, with a spring between their rods.")
    drop, gap = 36, 34
    level = -drop * spring_distance / length
    figure.wall((-7, 0), (gap + 7, 0), "above")
    for number, x in ((1, 0), (2, gap)):
        figure.line((x, 0), (x, -drop), style="thick")
        figure.pivot((x, 0))
        figure.ball((x, -drop), mass_label(mass), "below")
        figure.coordinate((x + 3.5, -drop), f"$θ_{number}$", length=5)
    figure.spring((0, level), (gap, level), f"$k$ = {stiffness}", "above")
    figure.dimension((-3, 0), (-3, -drop), f"$l$ = {length}", "left", offset=8)
    figure.dimension((gap, 0), (gap, level), f"$a$ = {spring_distance}", "right", offset=11)
    return figure


@problem.figure
def motion(frequency: Pair, exchange_time: Quantity) -> Figure:
    plot = Plot(
        "Both swings against time: as one dies down, the other builds up.",
        Axis("Time $t$", exchange_time, 2.1),
        Axis("$θ$/$θ_0$", 1.0, 1.1, -1.1),
    )
    low, high = frequency
    plot.curve(lambda t: (cos(low * t) + cos(high * t)) / 2, "first pendulum")
    plot.curve(lambda t: (cos(low * t) - cos(high * t)) / 2, "second")
    plot.upright(exchange_time, f"$t_e$ = {exchange_time}")
    return plot
