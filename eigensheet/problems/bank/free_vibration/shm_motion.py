"""Displacement, velocity and acceleration in simple harmonic motion."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank.free_vibration._harmonic import read_at_angle, waveform
from eigensheet.solver import oscillator

problem = Problem(
    "shm-motion",
    "Simple harmonic motion",
    topic="free-vibration",
    level="introductory",
    minutes=6,
    keywords=["simple harmonic motion", "phase", "velocity", "acceleration"],
)
problem.given("amplitude", between(5, 40, step=0.5), "mm", us=(between(0.2, 1.6, step=0.05), "in"))
problem.given("angular_frequency", between(10, 60, step=1), "rad/s")
problem.given("phase", between(0.2, 1.4, step=0.05), "rad", signed=True)
problem.given("time", between(0.02, 0.25, step=0.01), "s", may_be_zero=True)


@problem.part("s")
def period(angular_frequency: float) -> float:
    return oscillator.period(angular_frequency)


@problem.step("rad")
def advance(angular_frequency: float, time: float) -> float:
    return oscillator.phase_angle(angular_frequency, 0.0, time)


read_at_angle(problem)


@problem.part("mm", signed=True)
def displacement(amplitude: float, angular_frequency: float, angle: float) -> float:
    return oscillator.harmonic_motion(amplitude, angular_frequency, angle, time=0.0).displacement


@problem.part("m/s", signed=True)
def velocity(amplitude: float, angular_frequency: float, angle: float) -> float:
    return oscillator.harmonic_motion(amplitude, angular_frequency, angle, time=0.0).velocity


@problem.part("m/s^2", signed=True)
def acceleration(displacement: float, angular_frequency: float) -> float:
    return oscillator.harmonic_acceleration(displacement, angular_frequency)


@problem.require
def within_the_first_cycle(advance: float) -> bool:
    return 0.5 < advance < 6


@problem.require
def drive_is_not_violent(amplitude: float, angular_frequency: float, gravity: float) -> bool:
    return oscillator.peak_acceleration(amplitude, angular_frequency) < 6 * gravity


@problem.figure
def layout(amplitude: Quantity) -> Figure:
    figure = Figure("A table on a level slide, shown in the middle and at both ends of its travel.")
    reach = 19 + 300 * min(amplitude, 0.05)
    figure.wall((-reach - 13, 0), (reach + 13, 0))
    for end in (-reach, reach):
        figure.rectangle((end - 8, 0), (end + 8, 8), fill="none", style="guide")
    figure.mass((0, 4), "table", size=(16, 8))
    figure.dimension((-reach, 8), (0, 8), f"$A$ = {amplitude}", "above", offset=4)
    figure.dimension((0, 8), (reach, 8), "$A$", "above", offset=4)
    figure.coordinate((0, -5.5), "$x$")
    return figure


@problem.figure
def history(
    amplitude: Quantity,
    angular_frequency: Quantity,
    phase: Quantity,
    time: Quantity,
    displacement: Quantity,
) -> Figure:
    return waveform(amplitude, angular_frequency, phase, time, displacement)
