"""A one-storey frame under an earthquake's design spectrum."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._graph_paper import GraphPaper
from eigensheet.problems.bank._plot import Axis
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.number_kinds import Estimate
from eigensheet.solver import oscillator, spectra

LONGEST = 2.0  # s, where the plot ends

problem = Problem(
    "design-spectrum",
    "A frame under an earthquake spectrum",
    topic="base-motion",
    level="intermediate",
    minutes=12,
    keywords=["response spectrum", "seismic", "base shear", "drift", "plot"],
)
problem.given("mass", between(12, 80, step=0.5), "t", us=(between(26000, 170000, step=1000), "lb"))
problem.given(
    "stiffness", between(800, 6000, step=20), "kN/m", us=(between(5, 35, step=0.1), "kip/in")
)
problem.given("ground_acceleration", between(0.12, 0.4, step=0.01), "gn", hidden=True)
problem.given("plateau_start", between(0.1, 0.2, step=0.05), "s", hidden=True)
problem.given("plateau_end", between(0.4, 0.7, step=0.05), "s", hidden=True)


@problem.step("rad/s")
def frequency(mass: float, stiffness: float) -> float:
    """The natural frequency, ωₙ"""
    return oscillator.natural_frequency(mass, stiffness)


@problem.part("s")
def period(frequency: float) -> float:
    """The natural period, T"""
    return oscillator.period(frequency)


@problem.part("gn", kind=Estimate(0.04))
def acceleration(
    period: float, ground_acceleration: float, plateau_start: float, plateau_end: float
) -> float:
    """The spectral acceleration, S_a"""
    return spectra.design_acceleration(period, ground_acceleration, plateau_start, plateau_end)


@problem.part("mm", kind=Estimate(0.05))
def drift(acceleration: float, period: float) -> float:
    """The greatest drift of the roof, u"""
    return spectra.relative_displacement(acceleration, oscillator.frequency_from_period(period))


@problem.part("kN", us="kip", kind=Estimate(0.05))
def base_shear(mass: float, acceleration: float) -> float:
    """The greatest base shear, V"""
    return mass * acceleration


@problem.assume("the plateau must end after it starts, and the period be on the plot, under 2 s.")
def is_on_the_plot(period: float, plateau_start: float, plateau_end: float) -> bool:
    return plateau_start <= plateau_end and period < LONGEST


@problem.require
def is_on_the_falling_branch(period: float, plateau_end: float, drift: float) -> bool:
    return 1.18 < period / plateau_end < 2 and period > 0.55 and drift < 0.11


@problem.mistake(acceleration, "Read the curve at the frame's own period, not at its highest.")
def plateau_taken(ground_acceleration: float) -> float:
    return spectra.PLATEAU * ground_acceleration


@problem.mistake(acceleration, "This is the ground's acceleration, which only a rigid frame has.")
def ground_taken(ground_acceleration: float) -> float:
    return ground_acceleration


problem.hint(
    "acceleration",
    "The spectrum has one value for each natural period.",
    "Go up from the frame's period to the curve, and across to the scale.",
)


@problem.figure
def layout(mass: Quantity, stiffness: Quantity) -> Figure:
    figure = Figure("A rigid roof on two columns, which stand on shaking ground.")
    figure.wall((-26, 0), (26, 0))
    for x in (-19, 19):
        figure.shaft((x, 0), (x, 14), thickness=1.6)
    figure.mass((0, 17.5), mass_label(mass), size=(44, 7))
    figure.label((21, 7), f"total $k$ = {stiffness}", "right")
    figure.coordinate((25, 17.5), "$u$")
    return figure


@problem.figure
def spectrum(ground_acceleration: Quantity, plateau_start: float, plateau_end: float) -> Figure:
    paper = GraphPaper(
        "Spectral acceleration against period on graph paper: it rises, stays level, and falls.",
        Axis("Period $T$ (s)", LONGEST),
        Axis("$S_a$", ground_acceleration, 1.04 * spectra.PLATEAU),
    )
    paper.curve(
        lambda period: spectra.design_acceleration(
            period, ground_acceleration, plateau_start, plateau_end
        )
    )
    return paper
