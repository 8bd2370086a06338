"""Fitting C = αM + βK to two modes, and what that does to a third."""

from math import tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank.two_dof._modes import Pair
from eigensheet.solver import coupled

problem = Problem(
    "rayleigh-damping",
    "Rayleigh damping from two modes",
    topic="coupled",
    level="advanced",
    minutes=15,
    keywords=["proportional damping", "modal damping ratio"],
)
problem.given("frequencies", [between(1.2, 4, step=0.1), between(5, 14, step=0.1)], "Hz")
problem.given("damping_ratios", between(1, 5, step=0.1), "%", count=2)
problem.given("other_frequency", between(12, 32, step=0.5), "Hz")


@problem.assume("the two frequencies must differ, with the lower one first.")
def frequencies_rise(frequencies: Pair) -> bool:
    return frequencies[0] < frequencies[1]


@problem.step("1/s")
def right_sides(frequencies: Pair, damping_ratios: Pair) -> Pair:
    """The products 2ζ₁ω₁ and 2ζ₂ω₂"""
    return 2 * damping_ratios[0] * frequencies[0], 2 * damping_ratios[1] * frequencies[1]


@problem.step("1/s^2")
def squares(frequencies: Pair) -> Pair:
    """The squares ω₁² and ω₂²"""
    return frequencies[0] ** 2, frequencies[1] ** 2


@problem.part("1/s", signed=True)
def mass_factor(right_sides: Pair, squares: Pair, stiffness_factor: float) -> float:
    """The factor on the mass matrix, α"""
    return right_sides[0] - stiffness_factor * squares[0]


@problem.part("s", signed=True)
def stiffness_factor(right_sides: Pair, squares: Pair) -> float:
    """The factor on the stiffness matrix, β"""
    return (right_sides[1] - right_sides[0]) / (squares[1] - squares[0])


@problem.part("%", signed=True)
def damping_ratio(mass_factor: float, stiffness_factor: float, other_frequency: float) -> float:
    """The damping ratio of the other mode, ζ₃"""
    return coupled.rayleigh_ratio(mass_factor, stiffness_factor, other_frequency)


@problem.require
def is_like_a_footbridge(frequencies: Pair, damping_ratios: Pair, other_frequency: float) -> bool:
    low, high = frequencies
    spaced = 2.5 < high / low < 5 and 1.5 < other_frequency / high < 3
    return spaced and 0.65 < damping_ratios[1] / damping_ratios[0] < 1.7


@problem.require
def third_mode_differs(damping_ratio: float, damping_ratios: Pair) -> bool:
    return clear_of(damping_ratio, *damping_ratios)


@problem.mistake(
    ("frequencies", "other_frequency"), "Check the unit of frequency: α and β need rad/s, not Hz."
)
def frequency_unit(frequencies: Pair, other_frequency: float) -> tuple[Pair, float]:
    return (frequencies[0] / tau, frequencies[1] / tau), other_frequency / tau


@problem.mistake(right_sides, "Check the factor 2 in each mode's damping term, 2ζω.")
def no_factor_two(right_sides: Pair) -> Pair:
    return right_sides[0] / 2, right_sides[1] / 2


@problem.formula(
    "",
    written="alpha/(2 omega) + beta omega/2",
    symbols={"alpha": "mass_factor", "beta": "stiffness_factor", "omega": "other_frequency"},
)
def ratio_formula(damping_ratio: float) -> float:
    """A mode's damping ratio as a formula"""
    return damping_ratio


def _measured(
    description: str,
    frequencies: tuple[Quantity, ...],
    damping_ratios: tuple[Quantity, ...],
    other_frequency: Quantity,
    top: float,
) -> Plot:
    plot = Plot(
        description,
        Axis("Natural frequency", other_frequency.like(max(other_frequency, *frequencies)), 1.15),
        Axis("$ζ$", damping_ratios[0].like(top)),
    )
    for frequency, ratio in zip(frequencies, damping_ratios, strict=True):
        plot.mark(frequency, ratio, str(ratio))
    return plot


@problem.figure
def layout(
    frequencies: tuple[Quantity, ...],
    damping_ratios: tuple[Quantity, ...],
    other_frequency: Quantity,
) -> Figure:
    description = "The damping ratios of two modes against their frequencies. A third is unknown."
    top = 1.6 * max(damping_ratios)
    plot = _measured(description, frequencies, damping_ratios, other_frequency, top)
    plot.upright(other_frequency, "$ζ_3$ = ?")
    return plot


@problem.figure
def fit(
    frequencies: tuple[Quantity, ...],
    damping_ratios: tuple[Quantity, ...],
    other_frequency: Quantity,
    damping_ratio: Quantity,
) -> Figure:
    description = "Damping ratio against frequency: the sum of a falling and a rising term."
    top = 1.3 * max(damping_ratio, *damping_ratios)
    plot = _measured(description, frequencies, damping_ratios, other_frequency, top)
    alpha, beta = coupled.rayleigh_factors(frequencies, damping_ratios)
    over = frequencies[0] / 10, 1.15 * max(other_frequency, *frequencies)
    plot.curve(lambda each: coupled.rayleigh_ratio(alpha, beta, each), "both terms", over=over)
    plot.curve(lambda each: coupled.rayleigh_ratio(alpha, 0, each), "mass term", over=over)
    plot.curve(lambda each: coupled.rayleigh_ratio(0, beta, each), "stiffness term", over=over)
    plot.mark(other_frequency, damping_ratio, str(damping_ratio))
    return plot
