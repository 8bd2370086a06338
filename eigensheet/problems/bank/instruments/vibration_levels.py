"""One vibration as a displacement, a velocity, an acceleration and a level."""

from math import sin, sqrt

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import oscillator, signals

problem = Problem(
    "vibration-levels",
    "Rms values and decibels",
    topic="instruments",
    level="introductory",
    minutes=8,
    keywords=["decibel", "root mean square", "velocity level", "vibration severity"],
)
problem.given("amplitude", between(5, 120, step=0.5), "um")
problem.given("frequency", between(10, 100, step=0.5), "Hz")


@problem.part("mm/s")
def velocity_rms(amplitude: float, frequency: float) -> float:
    """The rms velocity, v"""
    return signals.sine_rms(oscillator.peak_velocity(amplitude, frequency))


@problem.part("m/s^2")
def acceleration_rms(velocity_rms: float, frequency: float) -> float:
    """The rms acceleration, a"""
    return oscillator.peak_velocity(velocity_rms, frequency)


@problem.part("dB")
def velocity_level(velocity_rms: float) -> float:
    """The velocity level, L_v"""
    return signals.level(velocity_rms)


@problem.require
def machine_could_run(velocity_rms: float) -> bool:
    return 0.0007 < velocity_rms < 0.025


@problem.mistake(velocity_rms, "This is the peak value, and the rms value is asked for.")
def peak_for_rms(velocity_rms: float) -> float:
    return sqrt(2) * velocity_rms


@problem.mistake(velocity_level, "Power goes as velocity squared: check the factor before the log.")
def ten_log(velocity_level: float) -> float:
    return velocity_level / 2


@problem.figure
def trace(amplitude: Quantity, frequency: Quantity) -> Figure:
    plot = Plot(
        "The housing's displacement against time: a sine.",
        Axis("Time $t$ (s)", oscillator.period(frequency), 2.5),
        Axis("$x$", amplitude, 1.4, -1.2),
    )
    plot.curve(lambda time: amplitude * sin(frequency * time))
    plot.mark(oscillator.period(frequency) / 4, amplitude, str(amplitude), "above")
    return plot
