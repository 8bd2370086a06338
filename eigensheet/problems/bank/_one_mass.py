"""What the problems of one mass on one spring share: their first steps, and their drawing."""

from collections.abc import Sequence

from eigensheet.figures import Figure, Point
from eigensheet.problems import Problem, Quantity
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import forced, oscillator, systems
from eigensheet.solver.systems import System


def frequency(mass: float, stiffness: float) -> float:
    """The natural frequency, ωₙ"""
    return oscillator.natural_frequency(mass, stiffness)


def damped_frequency(frequency: float, damping_ratio: float) -> float:
    """The damped frequency, ω_d"""
    return oscillator.damped_frequency(frequency, damping_ratio)


def frequency_ratio(forcing_frequency: float, frequency: float) -> float:
    """The frequency ratio, r"""
    return forced.frequency_ratio(forcing_frequency, frequency)


def deflection(force: float, stiffness: float) -> float:
    """The static deflection, F₀/k"""
    return forced.static_displacement(force, stiffness)


def damping(mass: float, stiffness: float, damping_ratio: float) -> float:
    """The damping coefficient, c"""
    return oscillator.damping_coefficient(mass, stiffness, damping_ratio)


def damped_system(problem: Problem) -> None:
    """Add the `system` of a problem's mass, stiffness and damping, for its modelling parts."""
    if "damping" not in problem.steps:
        problem.step("N*s/m")(damping)
    problem.step()(system)


def system(mass: float, stiffness: float, damping: float) -> System:
    """The mass, stiffness and damping"""
    return systems.one_coordinate(mass, stiffness, damping)


def is_underdamped(damping_ratio: float) -> bool:
    return damping_ratio < 1


def clear_of(value: float, *givens: float) -> bool:
    """A requirement: no given is so near an answer that copying it would earn the mark."""
    return all(abs(abs(given) - abs(value)) > 0.07 * abs(value) for given in givens)


def mounted(
    description: str,
    mass: Quantity,
    spring: str,
    dashpot: str = "",
    *,
    force: str = "",
    floor: str = "",
) -> Figure:
    """A block on its mounts. With `floor`, the label of that motion, the support moves."""
    figure = Figure(description)
    if floor:
        figure.shaft((-22, -1.5), (22, -1.5), thickness=3, fill="mid")
        figure.coordinate((25, -1.5), "", "above")
        figure.label((27, 2), floor, "right")
    else:
        figure.wall((-20, 0), (20, 0))
    across = -8 if dashpot else 0
    figure.spring((across, 0), (across, 20), spring, "left")
    if dashpot:
        figure.dashpot((8, 0), (8, 20), dashpot, "right")
    block = figure.mass((0, 25.5), mass_label(mass), size=(30, 11))
    figure.coordinate((block.right + 3, 27), "$x$", "below" if force else "above", length=6)
    if force:
        figure.force((0, block.top + 10), (0, block.top), force)
    return figure


def force_history(
    figure: Figure, points: Sequence[Point], times: dict[float, str], force: str
) -> None:
    """A force against time beside `mounted`. Time runs from 0 to 1, and force from −1 to 1."""
    lowest = min(level for _, level in points)
    axes = figure.axes(
        x=(0, 1),
        y=(1.3 * lowest, 1.3),
        x_label="Time $t$",
        y_label="$F$",
        x_ticks=times,
        y_ticks={0: "0", 1: force} | ({-1: f"−{force}"} if lowest else {}),
        size=(44, 26),
        at=(58, 9),
    )
    axes.curve(points)
