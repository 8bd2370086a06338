"""Damping, natural frequency and half-power points from the height of a resonance peak."""

from math import sqrt, tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank.forced_vibration._resonance import mark_half_power, resonance_curve
from eigensheet.problems.ranges import to_figures
from eigensheet.problems.tolerance import DEFAULT, FIGURES
from eigensheet.solver import forced

Pair = tuple[float, float]

problem = Problem(
    "resonance-peak",
    "Reading a resonance peak",
    topic="forced-vibration",
    level="intermediate",
    minutes=12,
    keywords=["peak amplitude", "damping ratio"],
)
problem.given("peak_magnification", between(7, 15, step=0.1))
problem.given("peak_frequency", between(12, 90, step=0.5), "Hz")


@problem.part()
def damping_ratio(peak_magnification: float) -> float:
    """The damping ratio, ζ"""
    return forced.damping_from_peak(peak_magnification)


@problem.part("Hz")
def frequency(peak_frequency: float, damping_ratio: float) -> float:
    """The natural frequency"""
    return forced.frequency_from_peak(peak_frequency, damping_ratio)


@problem.step()
def ratios(damping_ratio: float) -> Pair:
    """The frequency ratios at the half-power points"""
    return forced.half_power_frequencies(1.0, damping_ratio)


@problem.part("Hz")
def lower_frequency(frequency: float, ratios: Pair) -> float:
    """The lower half-power frequency"""
    return frequency * ratios[0]


@problem.part("Hz")
def upper_frequency(frequency: float, ratios: Pair) -> float:
    """The upper half-power frequency"""
    return frequency * ratios[1]


@problem.step()
def light_damping(peak_magnification: float) -> float:
    return forced.light_damping_from_peak(peak_magnification)


@problem.step("Hz")
def light_points(peak_frequency: float, light_damping: float) -> Pair:
    return forced.light_half_power_frequencies(peak_frequency, light_damping)


@problem.require
def shortcut_passes(
    light_damping: float,
    peak_frequency: float,
    frequency: float,
    lower_frequency: float,
    upper_frequency: float,
) -> bool:
    """The light-damping method is valid too: about either frequency, and however it is rounded."""
    shortcut = forced.light_half_power_frequencies(1.0, to_figures(light_damping, FIGURES))
    return all(
        abs(to_figures(centre * factor, FIGURES) * tau / key - 1) < 0.95 * DEFAULT
        for centre in (peak_frequency / tau, frequency / tau, to_figures(frequency / tau, FIGURES))
        for ratio, key in zip(shortcut, (lower_frequency, upper_frequency), strict=True)
        for factor in (ratio, to_figures(ratio, FIGURES))
    )


@problem.mistake(
    ratios,
    "Power goes as the square of the amplitude: check the height of these points.",
    once=True,
)
def half_the_height(damping_ratio: float) -> Pair:
    centre = forced.peak_ratio(damping_ratio) ** 2
    spread = 2 * damping_ratio * sqrt(3 * (1 - damping_ratio**2))
    return sqrt(centre - spread), sqrt(centre + spread)


@problem.mistake(
    damping_ratio, "Check the factor between the peak's height and 1/ζ.", shows_in=(damping_ratio,)
)
def factor_two(peak_magnification: float) -> float:
    return 1 / peak_magnification


@problem.figure
def measured(
    peak_magnification: Quantity,
    peak_frequency: Quantity,
    frequency: Quantity,
    damping_ratio: float,
) -> Figure:
    figure = Figure("Magnification against forcing frequency, with the peak marked.")
    # No scale of frequency, from which the answers could be read.
    levels = {0.0: "0", 1.0: str(peak_magnification)}
    axes = resonance_curve(figure, frequency, damping_ratio, "Magnification", levels, x_ticks=())
    axes.mark(peak_frequency.number, 1.0, f"$f_p$ = {peak_frequency}", "above")
    return figure


@problem.figure
def bandwidth(
    peak_magnification: Quantity,
    frequency: Quantity,
    damping_ratio: float,
    lower_frequency: Quantity,
    upper_frequency: Quantity,
) -> Figure:
    figure = Figure("The resonance peak, with its two half-power points.")
    heights = (0.0, forced.half_power_level(1.0), 1.0)
    levels = {at: str(peak_magnification.like(at * peak_magnification, 3)) for at in heights}
    axes = resonance_curve(figure, frequency, damping_ratio, "Magnification", levels)
    mark_half_power(axes, lower_frequency, upper_frequency)
    return figure
