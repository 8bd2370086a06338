"""A damped system after one sharp blow."""

from math import pi

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import oscillator, responses, transients
from eigensheet.solver.responses import Response

problem = Problem(
    "impulse-response",
    "An anvil after a blow",
    topic="transients",
    level="intermediate",
    minutes=12,
    keywords=["impulse", "impact", "transient"],
)
problem.given("mass", between(200, 1500, step=20), "kg")
problem.given("stiffness", between(400, 4000, step=50), "kN/m")
problem.given("damping_ratio", between(0.12, 0.45, step=0.01))
problem.given("impulse", between(60, 600, step=10), "N*s")
problem.assume("the damping is critical or more. Give a damping ratio below 1.")(
    _one_mass.is_underdamped
)


@problem.part("m/s")
def velocity(impulse: float, mass: float) -> float:
    """The velocity just after the blow, v₀"""
    return transients.impulse_velocity(impulse, mass)


problem.step("rad/s")(_one_mass.frequency)
problem.step("rad/s")(_one_mass.damped_frequency)


@problem.part("ms")
def peak_time(damped_frequency: float, damping_ratio: float) -> float:
    """The time of the first peak, t_p"""
    return transients.impulse_peak_time(damped_frequency, damping_ratio)


@problem.step()
def decay(frequency: float, damping_ratio: float, peak_time: float) -> float:
    """The decay up to the peak, exp(−ζωₙt_p)"""
    return oscillator.envelope(frequency, damping_ratio, peak_time)


@problem.part("mm")
def peak_displacement(velocity: float, frequency: float, decay: float) -> float:
    """The greatest displacement, x_max"""
    return oscillator.free_amplitude(frequency, 0.0, velocity) * decay


@problem.require
def blow_is_moderate(velocity: float) -> bool:
    return 0.12 < velocity < 1


@problem.mistake(
    peak_time, "Damping brings the peak before a quarter of a cycle.", shows_in=[peak_time]
)
def quarter_period(damped_frequency: float) -> float:
    return pi / (2 * damped_frequency)


@problem.mistake(decay, "The damper takes energy before the peak is reached.")
def undamped_peak() -> float:
    return 1.0


_one_mass.damped_system(problem)
problem.symbols(
    {"m": "mass", "c": "damping", "k": "stiffness"},
    related=standard_form(problem),
)
problem.model("system", "x")


@problem.function("mm", symbols={"I": "impulse", "v0": velocity, "omega_d": "damped_frequency"})
def response(frequency: float, damping_ratio: float, velocity: float) -> Response:
    return responses.from_start(frequency, damping_ratio, 0.0, velocity)


@problem.figure
def layout(
    mass: Quantity, stiffness: Quantity, damping_ratio: Quantity, impulse: Quantity
) -> Figure:
    return _one_mass.mounted(
        "An anvil on a spring and a dashpot is struck from above.",
        mass,
        f"$k$ = {stiffness}",
        f"$ζ$ = {damping_ratio}",
        force=f"impulse $I$ = {impulse}",
    )


@problem.figure
def motion(
    frequency: Quantity,
    damping_ratio: Quantity,
    velocity: Quantity,
    peak_time: Quantity,
    peak_displacement: Quantity,
) -> Figure:
    plot = Plot(
        "Displacement against time after the blow: a sine wave that dies away.",
        Axis("Time $t$", peak_time, 11),
        Axis("$x$", peak_displacement, 1.35, -1),
    )
    plot.curve(
        lambda t: oscillator.free_motion(frequency, 0, velocity, t, damping_ratio).displacement
    )
    plot.mark(peak_time, peak_displacement, f"{peak_displacement} at {peak_time}", "above-right")
    return plot


_motion.free(problem)
