"""A packaged item lands on its cushion."""

from math import asin, pi

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _one_mass, _steps
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import forced, oscillator, responses, transients
from eigensheet.solver.responses import Response

problem = Problem(
    "drop-test",
    "A drop on to a cushion",
    topic="transients",
    level="intermediate",
    minutes=12,
    keywords=["shock", "packaging", "impact"],
)
problem.given("mass", between(3, 30, step=0.5), "kg")
problem.given("stiffness", between(10, 120, step=1), "kN/m")
problem.given("height", between(200, 900, step=10), "mm")


@problem.part("m/s")
def impact_velocity(height: float, gravity: float) -> float:
    """The speed at first touch, v₀"""
    return transients.impact_velocity(height, gravity)


problem.step("rad/s")(_one_mass.frequency)


problem.step("N")(_steps.weight)


@problem.step("mm")
def sag(weight: float, stiffness: float) -> float:
    """The static deflection, δ"""
    return forced.static_displacement(weight, stiffness)


@problem.part("mm")
def peak_deflection(sag: float, impact_velocity: float, frequency: float) -> float:
    """The greatest compression, x_max"""
    return transients.drop_deflection(sag, impact_velocity, frequency)


@problem.part("m/s^2", us="ft/s^2")
def peak_acceleration(
    mass: float, stiffness: float, peak_deflection: float, weight: float
) -> float:
    """The greatest upward acceleration, a_max"""
    return transients.drop_acceleration(mass, stiffness, peak_deflection, weight / mass)


@problem.require
def cushion_is_thin(peak_deflection: float, height: float) -> bool:
    return peak_deflection < min(0.1, height / 3)


@problem.mistake(
    peak_deflection,
    "The weight goes on doing work as the cushion gives.",
    shows_in=[peak_deflection],
)
def mass_for_weight(impact_velocity: float, frequency: float) -> float:
    """The weight ignored. It gives nearly the number of the general mistake, so takes its name."""
    return oscillator.free_amplitude(frequency, 0.0, impact_velocity)


@problem.mistake(peak_acceleration, "The cushion is not the only force: check the weight.")
def cushion_force_only(peak_acceleration: float, gravity: float) -> float:
    return peak_acceleration + gravity


problem.step()(_steps.system)


problem.symbols({"m": "mass", "k": "stiffness", "g": "gravity"}, related=standard_form(problem))
problem.model("system", "x", forces=["m g"])


@problem.function("mm", symbols={"h": "height", "v0": impact_velocity, "delta": sag})
def response(frequency: float, sag: float, impact_velocity: float) -> Response:
    motion = responses.from_start(frequency, 0.0, 0.0, impact_velocity, responses.static(sag))
    return motion.until(oscillator.period(frequency) / 2)  # it leaves the cushion a little later


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, height: Quantity) -> Figure:
    figure = Figure("A block, with a spring beneath it, is held above the floor.")
    foot = 9 + 10 * min(height, 1.2)
    figure.wall((-20, 0), (24, 0))
    figure.shaft((-10, foot + 0.5), (10, foot + 0.5), thickness=1)
    figure.spring((0, foot + 1), (0, foot + 15), f"$k$ = {stiffness}", "left")
    figure.mass((0, foot + 20), mass_label(mass), size=(26, 10))
    figure.dimension((10, 0), (10, foot), f"$h$ = {height}", "right", offset=8)
    return figure


@problem.figure
def motion(
    frequency: Quantity, sag: Quantity, impact_velocity: Quantity, peak_deflection: Quantity
) -> Figure:
    contact = (pi + 2 * asin(sag / (peak_deflection - sag))) / frequency
    plot = Plot(
        "The cushion's compression against time: a little more than half a sine wave.",
        Axis("Time from first touch (s)", contact),
        Axis("$x$", peak_deflection, 1.25),
    )
    plot.curve(
        lambda t: sag + oscillator.free_motion(frequency, -sag, impact_velocity, t).displacement
    )
    plot.curve(lambda _: sag, "static deflection", "dashed")
    plot.mark(contact / 2, peak_deflection, str(peak_deflection), "above")
    return plot
