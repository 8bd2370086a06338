"""A whole harmonic motion from its state at one instant."""

from math import pi, tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.number_kinds import Direction
from eigensheet.problems.ranges import Range
from eigensheet.solver import measurement, oscillator

problem = Problem(
    "shm-from-a-point",
    "Harmonic motion from one instant",
    topic="measurement",
    level="introductory",
    minutes=8,
    keywords=["simple harmonic motion", "phase", "amplitude", "identification"],
)


def _either_way(low: float, high: float, step: float) -> Range:
    return one_of(between(-high, -low, step=step), between(low, high, step=step))


problem.given("displacement", _either_way(1, 6, 0.1), "mm")
problem.given("velocity", _either_way(80, 600, 5), "mm/s")
problem.given("acceleration", _either_way(5, 45, 0.5), "m/s^2")


@problem.part("rad/s")
def frequency(displacement: float, acceleration: float) -> float:
    """The circular frequency, ω"""
    return measurement.frequency_from_instant(displacement, acceleration)


@problem.part("mm")
def amplitude(frequency: float, displacement: float, velocity: float) -> float:
    """The amplitude, X"""
    return oscillator.free_amplitude(frequency, displacement, velocity)


@problem.part("deg", kind=Direction())
def phase(frequency: float, displacement: float, velocity: float) -> float:
    """The phase angle, φ"""
    return oscillator.free_phase(frequency, displacement, velocity) % tau


@problem.assume("in harmonic motion the acceleration and the displacement have opposite signs.")
def is_harmonic(displacement: float, acceleration: float) -> bool:
    return displacement * acceleration < 0


@problem.require
def is_like_a_screen(frequency: float, amplitude: float, displacement: float) -> bool:
    return 50 < frequency < 130 and 0.3 < abs(displacement) / amplitude < 0.9


@problem.mistake(phase, "Check the quadrant: x gives the sign of sin φ, and v that of cos φ.")
def quadrant(phase: float, velocity: float) -> float | None:
    return (phase + pi) % tau if velocity < 0 else None


@problem.mistake(phase, "This is the phase of a cosine, and the motion is written as a sine.")
def cosine_phase(phase: float) -> float:
    return (phase - pi / 2) % tau


@problem.formula(
    "m",
    written="sqrt(x^2 + (v/omega)^2)",
    symbols={"x": "displacement", "v": "velocity", "omega": "frequency"},
)
def amplitude_formula(amplitude: float) -> float:
    """The amplitude as a formula"""
    return amplitude


@problem.figure
def layout(displacement: Quantity, velocity: Quantity, acceleration: Quantity) -> Figure:
    figure = Figure("A deck away from its middle position, with its velocity and acceleration.")
    x = 14 if displacement > 0 else -14
    figure.line((0, -7), (0, 9), style="centre")
    figure.coordinate((0, 12), "positive")
    figure.wall((-34, -7.3), (34, -7.3))
    figure.mass((x, 0), size=(18, 9), wheels=True)
    figure.dimension((0, -9), (x, -9), f"$x$ = {displacement}".replace("-", "−"), offset=8)
    for name, value, y in (("v", velocity, 5), ("a", acceleration, -3)):
        ends = [(42.0, y), (54.0, y)][:: -1 if value < 0 else 1]
        if value:
            figure.arrow(ends[0], ends[1])
        figure.label((56, y), f"${name}$ = {value}".replace("-", "−"), "right")
    return figure


@problem.figure
def motion(frequency: float, amplitude: Quantity, phase: float, displacement: Quantity) -> Figure:
    plot = Plot(
        "The whole motion, through the one instant that was measured.",
        Axis("Time $t$ (s)", oscillator.period(frequency), 1.3, -0.4),
        Axis("$x$", amplitude, 1.2, -1.2),
    )
    plot.curve(lambda t: oscillator.harmonic_motion(amplitude, frequency, phase, t).displacement)
    plot.mark(0, displacement, "measured")
    return plot
