"""A critically damped buffer takes a blow."""

from math import pi

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _one_mass
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import dissipation, oscillator, responses
from eigensheet.solver.responses import Response

problem = Problem(
    "buffer-stop",
    "A wagon meets a buffer stop",
    topic="damping",
    level="intermediate",
    minutes=12,
    keywords=["critical damping", "impact", "railway"],
)
problem.given("mass", between(8, 60, step=1), "t", us=(between(18000, 130000, step=2000), "lb"))
problem.given("stiffness", between(150, 1500, step=10), "kN/m")
problem.given("velocity", between(0.8, 3, step=0.1), "m/s", us=(between(2.6, 10, step=0.2), "ft/s"))


@problem.part("kN*s/m")
def damping(mass: float, stiffness: float) -> float:
    """The critical damping, c_c"""
    return oscillator.critical_damping(mass, stiffness)


problem.step("rad/s")(_one_mass.frequency)


@problem.part("s")
def peak_time(frequency: float) -> float:
    """The time at which the wagon stops, t_p"""
    return dissipation.critical_peak_time(frequency)


@problem.part("mm")
def peak_displacement(frequency: float, velocity: float, peak_time: float) -> float:
    """The greatest compression, x_max"""
    return oscillator.free_motion(frequency, 0.0, velocity, peak_time, 1.0).displacement


@problem.require
def stroke_is_usual(peak_displacement: float) -> bool:
    return 0.06 < peak_displacement < 0.45


@problem.mistake(damping, "Check the numerical factor in the critical damping.")
def critical_damping_halved(damping: float) -> float:
    return damping / 2


@problem.mistake(peak_time, "This is when an undamped spring would stop the wagon.")
def quarter_period(frequency: float) -> float:
    return pi / (2 * frequency)


@problem.mistake(peak_displacement, "The spring does not take all the energy: check the damper.")
def undamped_peak(frequency: float, velocity: float) -> float:
    return oscillator.free_amplitude(frequency, 0.0, velocity)


_one_mass.damped_system(problem)
problem.symbols({"m": "mass", "c": "damping", "k": "stiffness"}, related=standard_form(problem))
problem.model("system", "x")


@problem.function("mm", symbols={"v0": "velocity"})
def response(frequency: float, velocity: float) -> Response:
    return responses.from_start(frequency, 1.0, 0.0, velocity)


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, velocity: Quantity) -> Figure:
    figure = Figure("A wagon rolls towards a plate, which a spring and a dashpot hold off a wall.")
    wagon = figure.mass((0, 10), mass_label(mass), size=(34, 14), wheels=True)
    figure.wall((-22, wagon.bottom), (62, wagon.bottom))
    figure.wall((62, wagon.bottom), (62, 22), "right")
    figure.arrow((-8, 21), (8, 21), f"$v_0$ = {velocity}", "above")
    figure.spring((26, 15), (62, 15), f"$k$ = {stiffness}", "above")
    figure.dashpot((62, 5), (26, 5), "$c$", "above")
    figure.shaft((25, 2.5), (25, 17.5), fill="mid")
    return figure


@problem.figure
def motion(
    frequency: Quantity, velocity: Quantity, peak_time: Quantity, peak_displacement: Quantity
) -> Figure:
    plot = Plot(
        "The buffer's compression against time: it rises to one peak, and then falls back.",
        Axis("Time $t$", peak_time, 2),
        Axis("$x$", peak_displacement, 3),
    )
    plot.curve(
        lambda t: oscillator.free_motion(frequency, 0, velocity, t, 1).displacement, "buffer"
    )
    plot.curve(
        lambda t: oscillator.free_motion(frequency, 0, velocity, t).displacement, "no damper"
    )
    plot.mark(peak_time, peak_displacement, str(peak_displacement), "above")
    return plot
