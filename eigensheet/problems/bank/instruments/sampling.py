"""What a sampled record can show, and where a tone above its limit appears."""

from math import cos, tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.solver import signals

problem = Problem(
    "sampling",
    "Sampling, resolution and aliasing",
    topic="instruments",
    level="introductory",
    minutes=8,
    keywords=["Nyquist", "FFT", "alias", "signal processing", "spectrum analyser"],
)
problem.given("sample_rate", between(400, 3000, step=20), "Hz")
problem.given("samples", one_of(512, 1024, 2048, 4096, 8192), whole=True)
problem.given("signal_frequency", between(250, 4500, step=5), "Hz")


@problem.part("Hz")
def resolution(sample_rate: float, samples: int) -> float:
    """The spacing of the spectrum's lines, Δf"""
    return signals.resolution(sample_rate, samples)


@problem.part("Hz")
def nyquist(sample_rate: float) -> float:
    """The Nyquist frequency, f_N"""
    return signals.nyquist(sample_rate)


@problem.part("Hz")
def apparent_frequency(signal_frequency: float, sample_rate: float) -> float:
    """The frequency at which the tone appears, f_a"""
    return signals.alias(signal_frequency, sample_rate)


@problem.require
def is_aliased(signal_frequency: float, sample_rate: float, apparent_frequency: float) -> bool:
    share = apparent_frequency / sample_rate
    return 0.5 < signal_frequency / sample_rate < 2.4 and 0.12 < share < 0.44


@problem.mistake(resolution, "The N samples give only N/2 lines below the Nyquist frequency.")
def lines_for_samples(resolution: float) -> float:
    return resolution / 2


@problem.mistake(apparent_frequency, "The spectrum folds back at its end. It does not start again.")
def wrapped(signal_frequency: float, sample_rate: float) -> float | None:
    is_folded = signal_frequency % sample_rate > sample_rate / 2
    return signal_frequency % (sample_rate / 2) if is_folded else None


@problem.figure
def layout(signal_frequency: Quantity, sample_rate: Quantity, samples: int) -> Figure:
    figure = Figure("A sensor feeds a sampler with no filter between them, and then an FFT.")
    stages = (f"Sensor\n{signal_frequency}", f"Sampler\n{sample_rate}", f"FFT\n{samples} samples")
    for place, label in enumerate(stages):
        figure.mass((42 * place, 0), label, size=(28, 13))
        if place:
            figure.arrow((42 * place - 28, 0), (42 * place - 14, 0))
    return figure


@problem.figure
def waves(
    signal_frequency: Quantity, sample_rate: Quantity, apparent_frequency: Quantity
) -> Figure:
    figure = Figure("The true tone and its alias, which pass through the same samples.")
    axes = figure.axes((0, 8), (-1.15, 1.15), "Sample", "Signal", size=(125, 30), y_ticks=())
    fast, slow = (tau * each / sample_rate for each in (signal_frequency, apparent_frequency))
    axes.curve(lambda n: cos(fast * n), f"true, {signal_frequency}", style="thin")
    axes.curve(lambda n: cos(slow * n), f"apparent, {apparent_frequency}", style="accent")
    for sample in range(9):
        axes.mark(sample, cos(fast * sample))
    return figure
