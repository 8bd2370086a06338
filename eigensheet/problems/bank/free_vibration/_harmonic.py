"""What the problems on the motion x = X sin(ωt + φ) share."""

from math import radians, sin, tan

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity
from eigensheet.solver import oscillator


def read_at_angle(problem: Problem) -> None:
    """Guard a problem whose step `angle`, ωt + φ, goes into a sine and a cosine."""

    @problem.require
    def neither_crossing_nor_turning(angle: float) -> bool:
        return 0.45 < abs(tan(angle)) < 2.2

    @problem.mistake(
        "angle", "The angle ωt + φ is in radians: check your calculator's mode.", once=True
    )
    def calculator_in_degrees(angle: float) -> float:
        return radians(angle)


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
    axes.mark(time, displacement.number, str(displacement))
    return figure
