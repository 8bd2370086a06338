"""Two modes from the student's own noisy record of a hammer test."""

from math import tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.data_file import DataFile, noise
from eigensheet.problems.number_kinds import Estimate
from eigensheet.solver import measurement
from eigensheet.solver.systems import Vector

RATE, SAMPLES = 1000, 4096  # the longest record that a spreadsheet's Fourier tool takes
NOISE = 0.001  # of the first mode's amplitude

Modes = tuple[tuple[float, float, float], ...]

problem = Problem(
    "hammer-test",
    "Two modes from a hammer test",
    topic="measurement",
    level="advanced",
    minutes=30,
    keywords=["modal testing", "FFT", "data file", "half-power bandwidth", "experiment"],
)
problem.given(
    "true_frequencies", [between(18, 42, step=0.1), between(80, 180, step=0.5)], "Hz", hidden=True
)
problem.given(
    "true_ratios",
    [between(0.015, 0.05, step=0.0005), between(0.006, 0.025, step=0.0005)],
    hidden=True,
)
problem.given(
    "sizes",
    [between(8, 20, step=0.1), between(10, 40, step=0.1)],
    "m/s^2",
    us="m/s^2",
    hidden=True,
)


@problem.parts("Hz", kind=Estimate(0.02))
def frequency(true_frequencies: Vector) -> Vector:
    """The natural frequencies, f₁ and f₂"""
    return true_frequencies


@problem.parts(kind=Estimate(0.12))
def damping_ratio(true_ratios: Vector) -> Vector:
    """The damping ratios, ζ₁ and ζ₂"""
    return true_ratios


@problem.step()
def modes(sizes: Vector, true_frequencies: Vector, true_ratios: Vector) -> Modes:
    """Each mode's size, frequency and damping ratio"""
    return tuple(zip(sizes, true_frequencies, true_ratios, strict=True))


@problem.data_file
def record(modes: Modes) -> DataFile:
    """The record of the acceleration"""
    hiss = noise(SAMPLES, *(f"{number:.6g}" for mode in modes for number in mode))
    rows = (
        (n / RATE, measurement.ringing(modes, n / RATE) + NOISE * modes[0][0] * hiss[n])
        for n in range(SAMPLES)
    )
    headings = ("time (s)", "acceleration (m/s^2)")
    return DataFile.of("hammer-test", "Your record of the hammer test", headings, rows, decimals=3)


@problem.assume("true_frequencies must rise, and stay below 500 Hz, which is half the sample rate.")
def can_be_recorded(true_frequencies: Vector) -> bool:
    return true_frequencies[0] < true_frequencies[1] < tau * RATE / 2


@problem.assume("each of true_ratios must be below 1, or nothing rings.")
def rings(true_ratios: Vector) -> bool:
    return max(true_ratios) < 1


@problem.require
def peaks_are_resolved_and_alike(modes: Modes) -> bool:
    lines = [2 * ratio * rate / tau * SAMPLES / RATE for _, rate, ratio in modes]
    first, second = (measurement.ringing_spectrum(modes, rate) for _, rate, _ in modes)
    return min(lines) > 4.5 and modes[1][1] > 3 * modes[0][1] and 0.5 < second / first < 1.6


@problem.mistake(damping_ratio, "The bandwidth over the frequency is 1/Q, which is not ζ.")
def factor_of_two(damping_ratio: Vector) -> Vector:
    return tuple(2 * each for each in damping_ratio)


problem.hint(
    "frequency",
    "Take the FFT of the whole record, and plot its size.",
    "Line n is at n times the sample rate over the number of samples. Each mode is a peak.",
)
problem.hint(
    "damping_ratio",
    "Find where the mode's peak falls to its height over √2, interpolating between lines.",
    "Use ζ = Δf/(2f), where Δf is the distance between those two points.",
)


@problem.figure
def layout(modes: Modes) -> Figure:
    figure = Figure("A hammer strikes a cantilever with a sensor at its tip, and the signal rings.")
    figure.wall((0, 4), (0, 20), "left")
    figure.shaft((0, 12), (40, 12), thickness=2.4)
    figure.mass((37.5, 15.2), "sensor", "above", size=(4, 4))
    figure.force((20, 24), (20, 13.2), "blow")
    top = modes[0][0] + modes[1][0]
    axes = figure.axes((0, 0.3), (-top, top), "Time (s)", "m/s²", size=(78, 28), at=(66, 0))
    times = (n / RATE for n in range(301))
    axes.curve([(time, measurement.ringing(modes, time)) for time in times], style="trace")
    return figure


@problem.figure
def spectrum(modes: Modes, frequency: tuple[Quantity, Quantity]) -> Figure:
    heights = [measurement.ringing_spectrum(modes, each) for each in frequency]
    plot = Plot(
        "The size of the record's Fourier transform, with a peak for each mode.",
        Axis("Frequency", frequency[1], 1.3),
        Axis("Relative size", 1.0, 1.2),
    )
    plot.curve(lambda at: measurement.ringing_spectrum(modes, at) / max(heights))
    for each, height in zip(frequency, heights, strict=True):
        plot.mark(each, height / max(heights), str(each))
    return plot
