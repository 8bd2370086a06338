"""A circuit board under random vibration, by Miles's equation."""

from math import sqrt, tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import forced, spectra

problem = Problem(
    "random-base",
    "Random vibration by Miles's equation",
    topic="base-motion",
    level="advanced",
    minutes=12,
    keywords=["power spectral density", "PSD", "rms", "white noise", "qualification test"],
)
problem.given("natural_frequency", between(80, 400, step=2), "Hz")
problem.given("damping_ratio", between(0.012, 0.045, step=0.001))
problem.given("spectral_density", between(0.01, 0.12, step=0.002), "gn^2/Hz")


@problem.part()
def quality(damping_ratio: float) -> float:
    """The quality factor, Q"""
    return spectra.quality(damping_ratio)


@problem.part("gn^2/Hz")
def peak_density(spectral_density: float, quality: float) -> float:
    """The spectral density of the response at resonance, Q²W"""
    return spectra.response_density(spectral_density, quality)


@problem.part("gn")
def acceleration_rms(natural_frequency: float, quality: float, spectral_density: float) -> float:
    """The rms acceleration of the board, a"""
    return spectra.miles_acceleration(natural_frequency, quality, spectral_density)


@problem.part("um")
def relative_rms(acceleration_rms: float, natural_frequency: float) -> float:
    """The rms displacement relative to the case, z"""
    return spectra.relative_displacement(acceleration_rms, natural_frequency)


@problem.mistake(acceleration_rms, "The density is per hertz, so Miles's equation takes f, not ω.")
def frequency_unit(acceleration_rms: float) -> float:
    return sqrt(tau) * acceleration_rms


@problem.mistake(peak_density, "A spectral density is a mean square: check the power of the gain.")
def gain_not_squared(spectral_density: float, quality: float) -> float:
    return quality * spectral_density


@problem.figure
def layout(
    natural_frequency: Quantity, damping_ratio: Quantity, spectral_density: Quantity
) -> Figure:
    figure = Figure("A board on a spring and a dashpot, on a base whose spectrum is flat.")
    figure.shaft((-20, -1.5), (20, -1.5), thickness=3, fill="mid")
    figure.spring((-8, 0), (-8, 18), f"$f_n$ = {natural_frequency}", "left")
    figure.dashpot((8, 0), (8, 18), f"$ζ$ = {damping_ratio}", "right")
    figure.mass((0, 22), "board", size=(30, 8))
    axes = figure.axes(
        (0, 1),
        (0, 1.6),
        "Frequency",
        "$W$",
        size=(46, 22),
        at=(48, 4),
        x_ticks={0.4: "$f_n$"},
        y_ticks=(),
    )
    axes.curve([(0.04, 0), (0.04, 1), (0.95, 1), (0.95, 0)])
    figure.label(axes.point(0.5, 1), str(spectral_density), "above")
    return figure


@problem.figure
def response(
    natural_frequency: Quantity,
    damping_ratio: float,
    spectral_density: float,
    peak_density: Quantity,
) -> Figure:
    plot = Plot(
        "The response's spectral density: a narrow peak, and a band that has the same area.",
        Axis("Frequency", natural_frequency, 1.4, 0.6),
        Axis("Density", peak_density, 1.1),
    )
    half = tau / 4 * damping_ratio * natural_frequency
    plot.band(natural_frequency - half, natural_frequency + half, "width $πf_n$/2$Q$")
    plot.curve(
        lambda at: spectra.response_density(
            spectral_density, forced.transmissibility(at / natural_frequency, damping_ratio)
        )
    )
    return plot
