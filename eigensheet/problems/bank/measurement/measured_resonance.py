"""Damping and stiffness, read off a measured resonance curve."""

from math import sqrt

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._graph_paper import GraphPaper
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.number_kinds import Estimate
from eigensheet.solver import forced, measurement

problem = Problem(
    "measured-resonance",
    "Reading a resonance curve",
    topic="measurement",
    level="intermediate",
    minutes=15,
    keywords=["half-power bandwidth", "frequency response", "identification", "plot"],
)
problem.given("force", between(10, 80, step=1), "N")
problem.given("true_frequency", between(12, 90, step=0.1), "Hz", hidden=True)
problem.given("true_ratio", between(0.012, 0.055, step=0.001), hidden=True)
problem.given("true_peak", between(0.4, 2.5, step=0.01), "mm", hidden=True)
# In half bandwidths below the peak, so that it is not simply in the middle of the plot.
problem.given("sweep_start", between(2.4, 4.6, step=0.1), hidden=True, default=3.5)


@problem.part("Hz", kind=Estimate(0.015))
def frequency(true_frequency: float) -> float:
    """The natural frequency, fₙ"""
    return true_frequency


@problem.part("mm", kind=Estimate(0.02))
def peak(true_peak: float) -> float:
    """The amplitude at resonance, X"""
    return true_peak


@problem.step("Hz")
def edges(true_frequency: float, true_ratio: float) -> tuple[float, float]:
    """The half-power frequencies, f₁ and f₂"""
    return forced.half_power_frequencies(true_frequency, true_ratio)


@problem.part("Hz", kind=Estimate(0.06))
def bandwidth(true_frequency: float, true_ratio: float) -> float:
    """The half-power bandwidth, Δf"""
    # Not from `edges`: they are read to a share of the plot's width, not to three figures.
    lower, upper = forced.half_power_frequencies(true_frequency, true_ratio)
    return upper - lower


@problem.part(kind=Estimate(0.07))
def damping_ratio(bandwidth: float, frequency: float) -> float:
    """The damping ratio, ζ"""
    return measurement.damping_from_bandwidth(bandwidth, frequency)


@problem.part("kN/m", kind=Estimate(0.08))
def stiffness(force: float, peak: float, damping_ratio: float) -> float:
    """The stiffness, k"""
    return measurement.stiffness_from_resonance(force, peak, damping_ratio)


@problem.assume("the half-power method needs light damping: true_ratio cannot be over 0.1.")
def is_light(true_ratio: float) -> bool:
    return true_ratio <= 0.1


@problem.mistake(bandwidth, "Half power is not half the amplitude: power goes as its square.")
def half_amplitude(bandwidth: float) -> float:
    return sqrt(3) * bandwidth


@problem.mistake(damping_ratio, "The bandwidth over the frequency is 1/Q, which is not ζ.")
def factor_of_two(damping_ratio: float) -> float:
    return 2 * damping_ratio


def _response(at: float, frequency: float, ratio: float, peak: float) -> float:
    return peak * forced.magnification(at / frequency, ratio) / forced.peak_magnification(ratio)


problem.hint(
    "frequency",
    "With light damping, the peak is at the natural frequency.",
    "The top is flat, so take the middle of two points of equal height.",
)
problem.hint(
    "peak",
    "Resonance is at the top of the curve.",
    "Work out what one small square is worth before you read the height.",
)
problem.hint(
    "bandwidth",
    "Power goes as the square of the amplitude.",
    "Rule a line at the peak's height over √2, and read where it cuts the curve.",
)


@problem.figure
def sweep(
    true_frequency: Quantity, true_ratio: float, true_peak: Quantity, sweep_start: float
) -> Figure:
    low = 1 - sweep_start * true_ratio
    paper = GraphPaper(
        "Amplitude against frequency on graph paper: a single resonant peak.",
        Axis("Frequency", true_frequency, low + 7 * true_ratio, low),
        Axis("Amplitude", true_peak, 1.04),
    )
    paper.curve(lambda at: _response(at, true_frequency, true_ratio, true_peak))
    return paper


@problem.figure
def reading(
    frequency: Quantity, true_ratio: float, peak: Quantity, edges: tuple[Quantity, Quantity]
) -> Figure:
    plot = Plot(
        "The same curve, with the half-power level and its two crossings marked.",
        Axis("Frequency", frequency, 1 + 3.5 * true_ratio, 1 - 3.5 * true_ratio),
        Axis("Amplitude", peak, 1.15),
    )
    plot.band(*edges)
    plot.curve(lambda at: _response(at, frequency, true_ratio, peak))
    level = forced.half_power_level(peak)
    plot.level(level, "$X$/√2")
    plot.mark(edges[0], level, str(edges[0]), "above-left")
    plot.mark(edges[1], level, str(edges[1]), "above-right")
    return plot
