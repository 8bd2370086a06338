"""The greatest response to a rectangular pulse, during it or after."""

from math import cos, pi, sin, tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _one_mass, _steps
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import responses, transients
from eigensheet.solver.responses import Response

problem = Problem(
    "pulse-response",
    "A rectangular pulse",
    topic="transients",
    level="intermediate",
    minutes=12,
    keywords=["shock spectrum", "pulse", "transient"],
)
problem.given("mass", between(40, 400, step=5), "kg")
problem.given("stiffness", between(100, 1200, step=10), "kN/m")
problem.given("force", between(1, 12, step=0.1), "kN")
problem.given("duration", between(10, 80, step=1), "ms")
problem.step("rad/s")(_one_mass.frequency)


problem.step("ms")(_steps.period)


@problem.part()
def duration_ratio(duration: float, period: float) -> float:
    """The pulse's duration over the natural period, t_d/T"""
    return duration / period


problem.step("mm")(_one_mass.deflection)


@problem.step()
def magnification(duration_ratio: float) -> float:
    """The greatest displacement over the static one"""
    return transients.pulse_magnification(duration_ratio)


@problem.part("mm")
def peak_displacement(deflection: float, magnification: float) -> float:
    """The greatest displacement, x_max"""
    return deflection * magnification


@problem.require
def is_clearly_short_or_long(duration_ratio: float, peak_displacement: float) -> bool:
    clear = 0.08 < duration_ratio < 0.38 or 0.62 < duration_ratio < 0.9
    return clear and peak_displacement < 0.04


@problem.mistake(magnification, "Check whether the pulse lasts until the first peak.")
def always_twice(duration_ratio: float) -> float | None:
    return 2.0 if duration_ratio < 0.5 else None


@problem.mistake(magnification, "The mass is still moving outwards when the pulse ends.")
def end_of_the_pulse(duration_ratio: float) -> float | None:
    return 1 - cos(tau * duration_ratio) if duration_ratio < 0.5 else None


@problem.mistake(magnification, "This is what remains afterwards: check during the pulse too.")
def afterwards_only(duration_ratio: float) -> float | None:
    return 2 * abs(sin(pi * duration_ratio)) if duration_ratio > 0.5 else None


problem.symbols(
    {"m": "mass", "k": "stiffness", "F0": "force", "t_d": "duration"}, {"omega_n": "frequency"}
)


@problem.function("mm")
def response_during(frequency: float, deflection: float, duration: float) -> Response:
    return responses.from_start(frequency, 0.0, 0, 0, responses.static(deflection)).until(duration)


@problem.function("mm")
def response_after(response_during: Response, frequency: float, duration: float) -> Response:
    state = response_during.displacement(duration), response_during.velocity(duration)
    return responses.from_start(frequency, 0.0, *state, start=duration)


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, force: Quantity, duration: Quantity) -> Figure:
    figure = _one_mass.mounted(
        "A block on a spring, and a force on it that is steady for a short time and then stops.",
        mass,
        f"$k$ = {stiffness}",
        force="$F$",
    )
    end = 0.3 + 5 * min(duration, 0.1)
    pulse = [(0, 0), (0.1, 0), (0.1, 1), (end, 1), (end, 0), (1, 0)]
    _one_mass.force_history(figure, pulse, {0.1: "0", end: str(duration)}, str(force))
    return figure


@problem.figure
def motion(
    deflection: Quantity,
    frequency: Quantity,
    duration: Quantity,
    period: Quantity,
    peak_displacement: Quantity,
) -> Figure:
    plot = Plot(
        "Displacement against time, during the pulse and in the free vibration after it.",
        Axis("Time $t$", period, 1.5 + duration / period),
        Axis("$x$", peak_displacement, 1.35, -1.1),
    )
    plot.band(0, duration, "pulse")
    plot.curve(lambda t: transients.pulse_motion(deflection, frequency, duration, t))
    peak_time = min(period / 4 + duration / 2, period / 2)
    plot.mark(peak_time, peak_displacement, str(peak_displacement), "above")
    return plot
