"""The overshoot under a force that comes on suddenly and stays."""

from math import pi

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import oscillator, responses, transients
from eigensheet.solver.responses import Response

problem = Problem(
    "step-response",
    "A force that comes on suddenly",
    topic="transients",
    level="intermediate",
    minutes=12,
    keywords=["step force", "overshoot", "transient"],
)
problem.given("mass", between(5, 60, step=1), "kg")
problem.given("stiffness", between(20, 200, step=2), "kN/m")
problem.given("damping_ratio", between(0.21, 0.55, step=0.01))
problem.given("force", between(200, 2000, step=20), "N")
problem.assume("the damping is critical or more, so there is no peak. Give less damping.")(
    _one_mass.is_underdamped
)
problem.part("mm")(_one_mass.deflection)
problem.step("rad/s")(_one_mass.frequency)
problem.step("rad/s")(_one_mass.damped_frequency)


@problem.part("ms")
def peak_time(damped_frequency: float) -> float:
    """The time of the first peak, t_p"""
    return transients.step_peak_time(damped_frequency)


@problem.step()
def overshoot(frequency: float, damping_ratio: float, peak_time: float) -> float:
    """The overshoot as a fraction, exp(−ζωₙt_p)"""
    return oscillator.envelope(frequency, damping_ratio, peak_time)


@problem.part("mm")
def peak_displacement(deflection: float, overshoot: float) -> float:
    """The greatest displacement, x_max"""
    return deflection * (1 + overshoot)


@problem.require
def deflection_is_moderate(deflection: float) -> bool:
    return deflection < 0.025


@problem.mistake(peak_time, "Check which frequency the damped motion has.", shows_in=[peak_time])
def undamped_frequency(frequency: float) -> float:
    return pi / frequency


@problem.mistake(peak_displacement, "Only an undamped system goes twice as far as F/k.")
def undamped_peak(deflection: float) -> float:
    return 2 * deflection


@problem.mistake(peak_displacement, "This is the overshoot alone: check where x is measured from.")
def overshoot_only(deflection: float, overshoot: float) -> float:
    return deflection * overshoot


_one_mass.damped_system(problem)
problem.symbols(
    {"m": "mass", "c": "damping", "k": "stiffness", "F0": "force"},
    related=standard_form(problem),
)
problem.model("system", "x", forces=["F0"])


@problem.function("mm", symbols={"omega_d": "damped_frequency"}, of_parts={"delta": "deflection"})
def response(frequency: float, damping_ratio: float, deflection: float) -> Response:
    return responses.from_start(frequency, damping_ratio, 0.0, 0.0, responses.static(deflection))


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, damping_ratio: Quantity, force: Quantity) -> Figure:
    figure = _one_mass.mounted(
        "A block on a spring and a dashpot, and a force on it that jumps from zero and stays.",
        mass,
        f"$k$ = {stiffness}",
        f"$ζ$ = {damping_ratio}",
        force="$F$",
    )
    _one_mass.force_history(figure, [(0, 0), (0.15, 0), (0.15, 1), (1, 1)], {0.15: "0"}, str(force))
    return figure


@problem.figure
def motion(
    deflection: Quantity,
    frequency: Quantity,
    damping_ratio: Quantity,
    peak_time: Quantity,
    peak_displacement: Quantity,
) -> Figure:
    plot = Plot(
        "Displacement against time: it overshoots, and then settles at the static deflection.",
        Axis("Time $t$", peak_time, 5),
        Axis("$x$", peak_displacement, 1.25),
    )
    plot.curve(lambda t: transients.step_motion(deflection, frequency, t, damping_ratio))
    plot.level(deflection, "$F_0$/$k$")
    plot.mark(peak_time, peak_displacement, str(peak_displacement), "above")
    return plot


_motion.free(problem)
