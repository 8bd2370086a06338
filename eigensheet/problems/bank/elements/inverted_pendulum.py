"""Gravity as a negative stiffness."""

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import equivalent, oscillator, sections, systems
from eigensheet.solver.systems import System

problem = Problem(
    "inverted-pendulum",
    "An inverted pendulum",
    topic="elements",
    level="intermediate",
    minutes=12,
    keywords=["stability", "negative stiffness", "moments"],
)
problem.given("mass", between(1, 12, step=0.2), "kg")
problem.given("length", between(400, 1000, step=10), "mm")
problem.given("stiffness", between(200, 3000, step=20), "N/m")
problem.given("spring_distance", between(150, 600, step=10), "mm")


@problem.part("N/m")
def critical_stiffness(mass: float, length: float, spring_distance: float, gravity: float) -> float:
    """The least stiffness that keeps the rod upright, k_c"""
    return equivalent.toppling_stiffness(mass, length, spring_distance, gravity)


@problem.step("N*m/rad")
def net_stiffness(stiffness: float, critical_stiffness: float, spring_distance: float) -> float:
    """The net restoring moment per radian, ka² − mgl"""
    return equivalent.lever_stiffness(stiffness - critical_stiffness, spring_distance)


@problem.step("kg*m^2")
def inertia(mass: float, length: float) -> float:
    """The moment of inertia about the pivot, I"""
    return sections.inertia_from_gyration(mass, length)


@problem.part("Hz")
def frequency(inertia: float, net_stiffness: float) -> float:
    """The natural frequency, fₙ"""
    return oscillator.natural_frequency(inertia, net_stiffness)


@problem.assume("the spring must act on the rod, no further from the pivot than the mass.")
def spring_is_on_the_rod(spring_distance: float, length: float) -> bool:
    return spring_distance <= length


@problem.assume("the spring is too soft to hold the rod upright, so nothing oscillates.")
def stands_up(stiffness: float, critical_stiffness: float) -> bool:
    return stiffness > critical_stiffness


@problem.require
def gravity_matters(
    stiffness: float, critical_stiffness: float, spring_distance: float, length: float
) -> bool:
    return 2.2 < stiffness / critical_stiffness < 7 and 0.3 < spring_distance / length < 0.75


@problem.mistake(net_stiffness, "Check whether the weight rights the rod or tips it further.")
def gravity_restores(stiffness: float, critical_stiffness: float, spring_distance: float) -> float:
    return equivalent.lever_stiffness(stiffness + critical_stiffness, spring_distance)


@problem.mistake(net_stiffness, "The weight has a moment about the pivot once the rod leans.")
def gravity_ignored(stiffness: float, spring_distance: float) -> float:
    return equivalent.lever_stiffness(stiffness, spring_distance)


@problem.step()
def system(
    inertia: float,
    mass: float,
    length: float,
    stiffness: float,
    spring_distance: float,
    gravity: float,
) -> System:
    """The inertia and stiffness"""
    spring = equivalent.lever_stiffness(stiffness, spring_distance)
    weight = equivalent.gravity_stiffness(mass, length, gravity)
    return systems.one_coordinate(inertia, spring - weight)


problem.symbols(
    {"m": "mass", "k": "stiffness", "l": "length", "a": "spring_distance", "g": "gravity"}
)
problem.model("system", "theta")


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {"the motion of the bob": "1/2 m (l theta')^2"},
        {"the spring": "1/2 k (a theta)^2", "the fall of the bob": "-1/2 m g l theta^2"},
        usual={"v": "l theta'"},
    )


@problem.figure
def layout(
    mass: Quantity, length: Quantity, stiffness: Quantity, spring_distance: Quantity
) -> Figure:
    figure = Figure("A ball tops an upright rod, pivoted at its foot and held by a level spring.")
    top = 40
    level = top * spring_distance / length
    figure.pin((0, 0))
    figure.shaft((0, 0), (0, top), thickness=1.2)
    figure.pivot((0, 0))
    figure.ball((0, top), mass_label(mass), "above", radius=3.2)
    figure.spring((0.6, level), (30, level), f"$k$ = {stiffness}", "above")
    figure.wall((30, level - 5), (30, level + 5), "right")
    figure.dimension((-1, 0), (-1, level), f"$a$ = {spring_distance}", "left", offset=7)
    figure.dimension((-4, 0), (-4, top), f"$l$ = {length}", "left", offset=28)
    return figure


@problem.figure
def trend(stiffness: Quantity, critical_stiffness: Quantity, frequency: Quantity) -> Figure:
    plot = Plot(
        "Natural frequency against spring stiffness: it falls to zero at the critical stiffness.",
        Axis("Stiffness $k$", stiffness, 1.5),
        Axis("$f_n$", frequency, 1.5),
    )
    spare = stiffness - critical_stiffness
    plot.band(0, critical_stiffness, "topples")
    plot.curve(
        lambda k: frequency * (max(k - critical_stiffness, 0) / spare) ** 0.5,
        over=(critical_stiffness, 1.5 * stiffness),
    )
    plot.mark(stiffness, frequency, str(frequency))
    return plot
