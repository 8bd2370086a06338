"""Naming a machine's fault from its spectrum."""

from math import tau

from eigensheet.figures import Figure
from eigensheet.problems import Choice, Option, Problem, Quantity, between, one_of
from eigensheet.problems.bank._graph_paper import GraphPaper
from eigensheet.problems.bank._plot import Axis
from eigensheet.problems.seeded_random import pick

FAULTS = (
    Option("unbalance", "Unbalance", "Unbalance gives one large peak, at the running speed."),
    Option("misalignment", "Misalignment", "Misalignment is strongest at twice the speed."),
    Option("looseness", "Looseness", "Looseness gives a long row of multiples of the speed."),
    Option("outer-race", "A pit in the outer race", "Look at the outer race's frequency."),
    Option("inner-race", "A pit in the inner race", "Look at the inner race's frequency."),
    Option("gear", "A damaged gear", "That raises the mesh frequency, with sidebands round it."),
)

problem = Problem(
    "machine-spectrum",
    "Finding a fault from a spectrum",
    topic="rotating",
    level="intermediate",
    minutes=10,
    keywords=["condition monitoring", "diagnosis", "misalignment", "gear mesh", "bearing", "plot"],
)
problem.given("condition", one_of(*(fault.name for fault in FAULTS)), hidden=True)
problem.given("speed", between(960, 2400, step=10), "rpm")
problem.given("balls", between(8, 13, step=1), whole=True)
problem.given("outer_order", between(3.2, 5.7, step=0.01))
problem.given("teeth", between(15, 21, step=1), whole=True)
problem.given("severity", between(5, 11, step=0.1), "mm/s", hidden=True)


@problem.derive(figures=4)
def inner_order(balls: int, outer_order: float) -> float:
    """The inner race's ball-pass order"""
    return balls - outer_order


@problem.step("Hz")
def running_frequency(speed: float) -> float:
    """The running frequency, 1×"""
    return speed


@problem.part("Hz")
def outer_frequency(running_frequency: float, outer_order: float) -> float:
    """The ball-pass frequency of the outer race"""
    return outer_order * running_frequency


@problem.part("Hz")
def inner_frequency(running_frequency: float, inner_order: float) -> float:
    """The ball-pass frequency of the inner race"""
    return inner_order * running_frequency


@problem.part("Hz")
def mesh_frequency(running_frequency: float, teeth: int) -> float:
    """The gear-mesh frequency"""
    return teeth * running_frequency


@problem.choice
def fault(condition: str) -> Choice:
    """The likeliest fault"""
    return Choice(FAULTS, condition)


@problem.require
def families_stand_apart(outer_order: float, inner_order: float, balls: int) -> bool:
    is_apart = 0.25 < outer_order % 1 < 0.75 and abs(2 * outer_order - inner_order) > 0.4
    return is_apart and 0.38 < outer_order / balls < 0.44


@problem.mistake(
    (outer_frequency, inner_frequency), "Check which of the two orders belongs to which race."
)
def races_swapped(outer_frequency: float, inner_frequency: float) -> tuple[float, float]:
    return inner_frequency, outer_frequency


def _peaks(condition: str, outer: float, inner: float, teeth: int) -> dict[float, float]:
    """Heights by order. A sound machine has its small peaks too."""
    sound: dict[float, float] = {1: 0.2, 2: 0.08, 3: 0.04, teeth: 0.12}
    sidebands = {-2: 0.14, -1: 0.38, 0: 1.0, 1: 0.38, 2: 0.14}
    signs: dict[str, dict[float, float]] = {
        "unbalance": {1: 1},
        "misalignment": {1: 0.5, 2: 1, 3: 0.3},
        "looseness": {n: 0.88 ** (n - 1) for n in range(1, 11)} | {0.5: 0.2, 1.5: 0.2, 2.5: 0.15},
        "outer-race": {outer: 1, 2 * outer: 0.6, 3 * outer: 0.35},
        "inner-race": {
            n * inner + side: sidebands[side] / n for n in (1, 2) for side in (-1, 0, 1)
        },
        "gear": {teeth + side: height for side, height in sidebands.items()},
    }
    return sound | signs[condition]


problem.hint(
    "fault",
    "Divide the frequency of each large peak by the running frequency.",
    "Whole orders come from the shaft and its gear. Compare any others with the bearing's.",
)


@problem.figure
def spectrum(
    condition: str,
    running_frequency: Quantity,
    outer_order: float,
    inner_order: float,
    teeth: int,
    severity: Quantity,
) -> Figure:
    span = max(teeth + 2.8, 2 * inner_order + 2)
    paper = GraphPaper(
        "A velocity spectrum on graph paper: narrow peaks above a low floor of noise.",
        Axis("Frequency", running_frequency, span),
        Axis("Velocity, rms", severity, 1.12),
    )

    def chance(*key: object) -> float:
        return pick(1000, round(running_frequency / tau * 60), teeth, *key) / 1000

    peaks = _peaks(condition, outer_order, inner_order, teeth)
    points = [
        (n / 10, 0.008 + 0.018 * chance(n))
        for n in range(round(10 * span))
        if all(abs(n / 10 - order) > 0.09 for order in peaks)
    ]
    for place, (order, height) in enumerate(peaks.items()):
        top = height * (0.9 + 0.2 * chance("peak", place))
        points += (order - 0.06, 0.02), (order, top), (order + 0.06, 0.02)
    paper.join((order * running_frequency, size * severity) for order, size in sorted(points))
    return paper
