"""Stiffness and damping, read off the trace of a free decay."""

from math import cos, exp, log, tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._graph_paper import GraphPaper
from eigensheet.problems.bank._plot import Axis
from eigensheet.problems.bank.measurement._decay import identify
from eigensheet.problems.number_kinds import Estimate

problem = Problem(
    "decay-trace",
    "Reading a decay trace",
    topic="measurement",
    level="intermediate",
    minutes=15,
    keywords=["logarithmic decrement", "identification", "experiment", "plot"],
)
problem.given("mass", between(30, 250, step=1), "kg")
problem.given("true_period", between(0.15, 0.6, step=0.002), "s", hidden=True)
problem.given("true_decrement", between(0.13, 0.55, step=0.005), hidden=True)
problem.given("release", between(5, 20, step=0.1), "mm", hidden=True)


@problem.step()
def cycles(true_decrement: float) -> int:
    """The cycles in which the peak falls to about a third, n"""
    return min(12, max(1, round(log(3) / true_decrement)))


@problem.part("s", kind=Estimate(0.02))
def period(true_period: float) -> float:
    """The damped period, T_d"""
    return true_period


@problem.part(kind=Estimate(0.08))
def decrement(true_decrement: float) -> float:
    """The logarithmic decrement, δ"""
    return true_decrement


identify(problem, Estimate(0.08), Estimate(0.02), Estimate(0.04), Estimate(0.1))


@problem.mistake(period, "A period runs from one peak to the next on the same side.")
def half_period(period: float) -> float:
    return period / 2


problem.hint(
    "period",
    "A period runs from one peak to the next on the same side.",
    "Time as many cycles as you can see, and divide by their number.",
)
problem.hint(
    "decrement",
    "Read two peaks, the later about a third of the first, and count the cycles between.",
    "Use δ = ln(x₀/xₙ)/n.",
)


@problem.figure
def trace(true_period: Quantity, true_decrement: float, release: Quantity, cycles: int) -> Figure:
    paper = GraphPaper(
        "Displacement against time on graph paper: an oscillation that decays from a peak.",
        Axis("Time $t$", true_period, max(cycles + 1.4, 5.4)),
        Axis("Displacement $x$", release, 1.02, -exp(-true_decrement / 2) - 0.02),
    )

    def motion(time: float) -> float:
        turns, lean = time / true_period, true_decrement / tau
        # Released from rest, so that the peaks fall exactly on whole periods.
        swing = cos(tau * turns) + lean * cos(tau * (turns - 0.25))
        return release * exp(-true_decrement * turns) * swing

    paper.curve(motion)
    return paper


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "With viscous damping the ratio of successive peaks is constant"),
        (
            1,
            "Dry friction takes equal amounts, and stops the motion in a finite time",
        ),
        (1, "Peaks further apart differ more, so an error of reading counts for less"),
    ]
