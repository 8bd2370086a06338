"""The steady response of one mass to a harmonic force. See also _steady.md.j2."""

from math import sqrt

from eigensheet.figures import Figure
from eigensheet.figures.geometry import Box
from eigensheet.problems import Problem, Quantity
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import forced


def response_terms(problem: Problem) -> None:
    """Add the working that follows a problem's `frequency_ratio`."""
    problem.step()(ratio_squared)
    problem.step()(denominator)


def ratio_squared(frequency_ratio: float) -> float:
    """The square of the frequency ratio"""
    # A step of its own, since it nearly cancels in 1 − r².
    return frequency_ratio**2


def denominator(ratio_squared: float, damping_ratio: float) -> float:
    """The root √((1 − r²)² + (2ζr)²)"""
    return 1 / forced.magnification(sqrt(ratio_squared), damping_ratio)


def magnification(denominator: float) -> float:
    """The magnification factor"""
    return 1 / denominator


def static_displacement(force: float, stiffness: float) -> float:
    """The deflection that the force would give if it were steady"""
    return forced.static_displacement(force, stiffness)


def amplitude(static_displacement: float, magnification: float) -> float:
    """The amplitude"""
    return static_displacement * magnification


def phase(ratio_squared: float, damping_ratio: float) -> float:
    """The phase lag"""
    # The lag behind the force.
    return forced.phase_lag(sqrt(ratio_squared), damping_ratio)


def rpm_as_rad_per_s(problem: Problem, shows_in: str) -> None:
    """Name the mistake of using the `speed` as it is printed."""

    @problem.mistake(
        "speed", "Check the speed's unit: the formulas take rad/s.", shows_in=[shows_in]
    )
    def frequency_unit(speed: float) -> float:
        return speed / problem.givens["speed"].measure.si.factor


def mounted(figure: Figure, mass: Quantity, stiffness: Quantity, damping_ratio: Quantity) -> Box:
    """Draw a block on a spring and, unless it is undamped, a dashpot."""
    figure.wall((-17, 0), (17, 0), "below")
    across = 8 if damping_ratio else 0
    figure.spring((-across, 0), (-across, 17), f"$k$ = {stiffness}", "left")
    if damping_ratio:
        figure.dashpot((across, 0), (across, 17), f"$ζ$ = {damping_ratio}", "right")
    block = figure.mass((0, 22.5), mass_label(mass), size=(30, 11))
    figure.coordinate((block.right + 4, 22.5), "$x$", "above")
    return block


def layout(mass: Quantity, stiffness: Quantity, damping_ratio: Quantity, force: Quantity) -> Figure:
    figure = Figure("A machine on an elastic mount, driven by a vertical harmonic force.")
    top = mounted(figure, mass, stiffness, damping_ratio).top
    figure.force((0, top), (0, top + 10), f"$F_0$ sin $ωt$,  $F_0$ = {force}", "above")
    return figure
