"""What the vibrometer and the accelerometer share: a sprung mass in a case."""

from collections.abc import Callable
from math import sqrt

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity
from eigensheet.solver import forced


def seismic(problem: Problem) -> None:
    """Give a problem the working as far as √((1 − r²)² + (2ζr)²), and the instrument's figure."""

    @problem.step()
    def ratio(forcing_frequency: float, natural_frequency: float) -> float:
        """The frequency ratio, r"""
        return forced.frequency_ratio(forcing_frequency, natural_frequency)

    @problem.step()
    def sum_of_squares(ratio: float, damping_ratio: float) -> float:
        """The sum (1 − r²)² + (2ζr)²"""
        return forced.magnification(ratio, damping_ratio) ** -2

    @problem.step()
    def root(sum_of_squares: float) -> float:
        """The root √((1 − r²)² + (2ζr)²)"""
        return sqrt(sum_of_squares)

    @problem.figure
    def layout(
        natural_frequency: Quantity, damping_ratio: Quantity, forcing_frequency: Quantity
    ) -> Figure:
        figure = Figure("A mass on a spring and a dashpot, in a case fixed to a vibrating surface.")
        figure.rectangle((-16, 0), (20, 32), fill="none", style="thick")
        figure.shaft((-30, -2), (34, -2), thickness=4, fill="mid")
        figure.spring((-7, 0), (-7, 16), "$k$", "left")
        figure.dashpot((3, 0), (3, 16), "$c$", "right")
        block = figure.mass((-2, 21), "$m$", size=(18, 10))
        figure.arrow((block.right, 21), (16.5, 21), style="thin")
        figure.add([[(17, y), (20, y)] for y in range(15, 28, 2)], "thin")
        figure.label((21, 21), "reads $z$, the motion of\nthe mass relative to the case", "right")
        figure.label((-17, 21), f"$f_n$ = {natural_frequency}\n$ζ$ = {damping_ratio}", "left")
        figure.coordinate((37, -2), f"$y$, at $f$ = {forcing_frequency}", "above")
        return figure


def response_curve(
    response: Callable[[float, float], float],
    ratio: float,
    damping_ratio: float,
    response_ratio: Quantity,
    reach: float,
) -> Figure:
    """An instrument's response, up to the frequency ratio `reach` at least."""
    figure = Figure("Reading over true value against frequency ratio, with this test marked.")
    peak = response(1, max(damping_ratio, 0.2))  # a sharper one would flatten the rest
    axes = figure.axes(
        x=(0, max(reach, 1.2 * ratio)),
        y=(0, max(1.6, 1.4 * response_ratio, 1.15 * peak)),
        x_label="Frequency ratio $r$",
        y_label="Reading / true value",
        size=(110, 38),
    )
    axes.curve(lambda at: response(at, damping_ratio))
    axes.hline(1)
    axes.mark(ratio, response_ratio, str(response_ratio))
    return figure
