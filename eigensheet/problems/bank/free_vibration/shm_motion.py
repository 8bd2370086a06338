"""Displacement, velocity and acceleration in simple harmonic motion."""

from math import pi, sin, tau

from eigensheet.figures import Figure, Point
from eigensheet.figures.shapes import Style
from eigensheet.problems import Candidate, Choice, Problem, Quantity, between, sketches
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
    """The period"""
    return oscillator.period(angular_frequency)


@problem.step("rad")
def advance(angular_frequency: float, time: float) -> float:
    """The angle turned through since t = 0, ωt"""
    return oscillator.phase_angle(angular_frequency, 0.0, time)


read_at_angle(problem)


@problem.part("mm", signed=True)
def displacement(amplitude: float, angular_frequency: float, angle: float) -> float:
    """The displacement"""
    return oscillator.harmonic_motion(amplitude, angular_frequency, angle, time=0.0).displacement


@problem.part("m/s", signed=True)
def velocity(amplitude: float, angular_frequency: float, angle: float) -> float:
    """The velocity"""
    return oscillator.harmonic_motion(amplitude, angular_frequency, angle, time=0.0).velocity


@problem.part("m/s^2", signed=True)
def acceleration(displacement: float, angular_frequency: float) -> float:
    """The acceleration"""
    return oscillator.harmonic_acceleration(displacement, angular_frequency)


@problem.require
def within_the_first_cycle(advance: float) -> bool:
    return 0.5 < advance < 6


@problem.require
def drive_is_not_violent(amplitude: float, angular_frequency: float, gravity: float) -> bool:
    return oscillator.peak_acceleration(amplitude, angular_frequency) < 6 * gravity


def _histories(phase: float, leads: tuple[float, float], words: str, *mistake: str) -> Candidate:
    """One cycle of x, and of two curves that lead it by these angles."""

    def draw(figure: Figure, at: Point) -> None:
        x, y = at
        figure.line((x, y), (x + 46, y), style="thin")
        figure.line((x, y - 10), (x, y + 10), style="thin")
        styles: tuple[Style, ...] = ("accent", "dashed", "dotted")
        for lead, height, style in zip((0, *leads), (9, 7, 5), styles, strict=True):
            angles = (tau * step / 40 for step in range(41))
            curve = [(x + 44 * a / tau, y + height * sin(a + phase + lead)) for a in angles]
            figure.line(*curve, style=style)

    return Candidate(draw, words, *mistake)


@problem.sketch
def sketch(phase: float, amplitude: float, time: float) -> Choice:
    quarter = (
        "The dashed curve peaks a quarter of a cycle {} the solid one, and the dotted is {} it."
    )
    return sketches(
        [
            _histories(phase, (pi / 2, pi), quarter.format("before", "opposite to")),
            _histories(
                phase,
                (-pi / 2, pi),
                quarter.format("after", "opposite to"),
                "velocity_lags",
                "Where the displacement is rising, what is the sign of the velocity?",
            ),
            _histories(
                phase,
                (pi / 2, 0),
                quarter.format("before", "in step with"),
                "lost_sign",
                "At the end of its travel, which way is the table accelerating?",
            ),
            _histories(
                phase,
                (pi, pi / 2),
                "The dashed curve is opposite to the solid one, and the dotted peaks before it.",
                "derivatives_swapped",
                "What is the velocity when the displacement is greatest?",
            ),
        ],
        phase,
        amplitude,
        time,
    )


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
