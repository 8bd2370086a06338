"""What the problems on the motion x = X sin(ωt + φ) share."""

from math import degrees, radians, sin, tan

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity
from eigensheet.problems.ranges import Range
from eigensheet.solver import oscillator


def read_at_angle(problem: Problem) -> None:
    """Give a problem that has an `advance` ωt and a `phase` the step `angle`, and guard it."""

    @problem.step("rad")
    def angle(advance: float, phase: float) -> float:
        """The whole phase angle, ωt + φ"""
        return advance + phase

    @problem.require
    def neither_crossing_nor_turning(angle: float) -> bool:
        return 0.6 < abs(tan(angle)) < 1.65

    @problem.mistake(
        angle, "The angle ωt + φ is in radians: check your calculator's mode.", once=True
    )
    def calculator_in_degrees(angle: float) -> float:
        return radians(angle)


def swings_through(problem: Problem, angles: Range) -> None:
    """Give a problem a `swing`: an angular amplitude, stated in degrees."""
    problem.given("swing", angles, "deg")

    @problem.mistake("swing", "Check the unit of the angle of swing in your formula.")
    def swing_in_degrees(swing: float) -> float:
        return degrees(swing)


def waveform(
    amplitude: Quantity,
    frequency: float,
    phase: float,
    time: Quantity,
    displacement: Quantity,
) -> Figure:
    """Displacement against time, with one instant marked."""
    figure = Figure("Displacement against time: a sine wave, with the stated instant marked.")
    size = amplitude.number
    axes = figure.axes(
        x=(0, max(1.6 * oscillator.period(frequency), 1.2 * time)),
        y=(-1.4 * size, 1.4 * size),
        x_label="Time $t$ (s)",
        y_label=f"$x$ ({amplitude.unit.text})",
        size=(110, 38),
    )
    axes.curve(lambda at: size * sin(oscillator.phase_angle(frequency, phase, at)))
    axes.vline(time, f"$t$ = {time}")
    axes.mark(time, displacement.number, str(displacement).replace("-", "−"))
    return figure
