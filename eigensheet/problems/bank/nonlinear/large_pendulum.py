"""How a pendulum's period grows with its swing."""

from math import degrees, radians

from eigensheet.figures import Figure, polar
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.ranges import to_figures
from eigensheet.problems.tolerance import FIGURES
from eigensheet.solver import equivalent, nonlinear, oscillator

problem = Problem(
    "large-pendulum",
    "A pendulum that swings wide",
    topic="nonlinear",
    level="intermediate",
    minutes=10,
    keywords=["elliptic integral", "softening", "large amplitude"],
)
problem.given("length", between(1.5, 9, step=0.02), "m", us=(between(5, 30, step=0.1), "ft"))
problem.given("swing", between(40, 58, step=1), "deg")


@problem.step("rad/s")
def frequency(length: float, gravity: float) -> float:
    """The natural frequency of small swings, ωₙ"""
    return equivalent.pendulum_frequency(length, gravity)


@problem.part("s")
def linear_period(frequency: float) -> float:
    """The period of small swings, T₀"""
    return oscillator.period(frequency)


@problem.step()
def stretch(swing: float) -> float:
    """The true period over that of small swings, T/T₀"""
    return nonlinear.pendulum_stretch(swing)


@problem.step()
def first_stretch(swing: float) -> float:
    """The first correction, 1 + θ₀²/16"""
    return nonlinear.first_pendulum_stretch(swing)


@problem.part("s")
def period(linear_period: float, stretch: float) -> float:
    """The true period, T"""
    return linear_period * stretch


@problem.assume("the swing must be less than half a turn from the lowest point.")
def does_not_go_over(swing: float) -> bool:
    return swing < radians(180)


@problem.require
def first_correction_passes(linear_period: float, first_stretch: float, period: float) -> bool:
    factors = (linear_period, first_stretch)
    rounded = to_figures(factors[0], FIGURES) * to_figures(factors[1], FIGURES)
    return abs(to_figures(rounded, FIGURES) / period - 1) < 0.006


@problem.mistake(stretch, "This is the period of small swings: this one is too wide for that.")
def small_swings() -> float:
    return 1.0


@problem.mistake(stretch, "Check the angle: θ₀ is measured from the vertical, to one side.")
def whole_arc(swing: float) -> float:
    return nonlinear.first_pendulum_stretch(2 * swing)


@problem.figure
def layout(length: Quantity, swing: Quantity) -> Figure:
    figure = Figure("A bob on a rod, drawn aside at a wide angle from the vertical.")
    angle = degrees(swing)
    bob = polar((0, 0), 36, angle - 90)
    figure.pin((0, 0), ground="above")
    figure.line((0, 0), (0, -39), style="centre")
    figure.arc((0, 0), 36, -90 - angle, angle - 90, style="guide")
    figure.line((0, 0), bob, style="thick", label=f"$L$ = {length}", side="right")
    figure.pivot((0, 0))
    figure.ball(bob)
    figure.turn((0, 0), 14, -90, angle - 90)
    figure.label((-1, -14), f"$θ_0$ = {swing}", "left")
    return figure


@problem.figure
def trend(swing: Quantity, stretch: Quantity) -> Figure:
    plot = Plot(
        "The period over that of small swings, against the swing: it rises ever faster.",
        Axis("Swing $θ_0$", swing.like(radians(150))),
        Axis("$T$/$T_0$", 1.0, 1.8, 1),
    )
    plot.curve(nonlinear.pendulum_stretch, "exact")
    plot.curve(nonlinear.first_pendulum_stretch, "first correction")
    plot.mark(swing, stretch, str(stretch), "above-left")
    return plot
