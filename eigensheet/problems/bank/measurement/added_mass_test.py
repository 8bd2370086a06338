"""Mass and stiffness from two measured frequencies."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import measurement, oscillator

problem = Problem(
    "added-mass-test",
    "Mass and stiffness by adding a mass",
    topic="measurement",
    level="introductory",
    minutes=8,
    keywords=["identification", "experiment", "natural frequency"],
)
problem.given("frequency_before", between(4, 14, step=0.1), "Hz")
problem.given("frequency_after", between(3, 11, step=0.1), "Hz")
problem.given("added_mass", between(4, 40, step=0.5), "kg")


@problem.step()
def frequency_ratio(frequency_before: float, frequency_after: float) -> float:
    """The ratio of the frequencies, f₁/f₂"""
    return frequency_before / frequency_after


@problem.step()
def growth(frequency_ratio: float) -> float:
    """The square of the ratio of the frequencies, (f₁/f₂)²"""
    return frequency_ratio**2


@problem.part("kg")
def mass(added_mass: float, growth: float) -> float:
    """The vibrating mass, m"""
    return measurement.mass_from_growth(added_mass, growth)


@problem.part("kN/m")
def stiffness(mass: float, frequency_before: float) -> float:
    """The stiffness, k"""
    return oscillator.stiffness_for_frequency(mass, frequency_before)


@problem.assume("adding a mass lowers the frequency, so frequency_after must be the lower.")
def frequency_falls(frequency_before: float, frequency_after: float) -> bool:
    return frequency_after < frequency_before


@problem.require
def fall_is_clear(growth: float) -> bool:
    return 1.5 < growth < 1.9 or 2.12 < growth < 2.6


@problem.mistake(growth, "Check how the frequency depends on the mass: there is a square root.")
def ratio_not_squared(frequency_ratio: float) -> float:
    return frequency_ratio


@problem.mistake(stiffness, "Check that the mass and the frequency belong to the same test.")
def tests_mixed(mass: float, frequency_after: float) -> float:
    return oscillator.stiffness_for_frequency(mass, frequency_after)


@problem.formula(
    "kg",
    written="m_a f2^2/(f1^2 - f2^2)",
    symbols={"m_a": "added_mass", "f1": "frequency_before", "f2": "frequency_after"},
)
def mass_formula(mass: float) -> float:
    """The table's mass as a formula"""
    return mass


@problem.figure
def layout(frequency_before: Quantity, frequency_after: Quantity, added_mass: Quantity) -> Figure:
    figure = Figure("A table on springs, first bare and then with a block fixed on top.")
    figure.wall((-18, 0), (72, 0))
    for number, middle, measured in ((1, 0, frequency_before), (2, 54, frequency_after)):
        figure.spring((middle - 10, 0), (middle - 10, 15))
        figure.spring((middle + 10, 0), (middle + 10, 15), "total $k$", "right")
        figure.mass((middle, 18.5), "$m$", size=(30, 7))
        figure.label((middle, -2.5), f"$f_{number}$ = {measured}", "below")
    figure.mass((54, 25), mass_label(added_mass, "_a"), "above", size=(12, 6))
    return figure


@problem.figure
def line(mass: Quantity, added_mass: Quantity, growth: Quantity) -> Figure:
    plot = Plot(
        "The squared ratio of frequencies against the added mass: a straight line, which "
        "reaches zero at minus the table's own mass.",
        Axis("Added load", mass, 1.5 * added_mass / mass, -1.15),
        Axis("($f_1$/$f$)²", growth, 1.3),
    )
    plot.curve(lambda added: 1 + added / mass)
    plot.mark(0, 1, "bare")
    plot.mark(added_mass, growth, "loaded")
    plot.mark(-mass, 0)
    return plot
