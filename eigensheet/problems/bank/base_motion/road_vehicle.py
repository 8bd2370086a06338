"""A vehicle on a wavy road, as base excitation."""

from math import sin, tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _one_mass
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.base_motion import _base
from eigensheet.solver import forced

problem = Problem(
    "road-vehicle",
    "A trailer on a wavy road",
    topic="base-motion",
    level="intermediate",
    minutes=15,
    keywords=["base excitation", "suspension", "transmissibility"],
)
problem.given("mass", between(400, 1600, step=20), "kg")
problem.given("stiffness", between(30, 160, step=2), "kN/m")
problem.given("damping_ratio", between(0.2, 0.45, step=0.01))
problem.given("wavelength", between(4, 14, step=0.5), "m")
problem.given("road_amplitude", between(8, 35, step=1), "mm")
problem.given("velocity", between(30, 110, step=5), "km/h", us=(between(20, 70, step=1), "mph"))


@problem.part("rad/s")
def forcing_frequency(velocity: float, wavelength: float) -> float:
    """The frequency at which the waves are met, ω"""
    return forced.road_frequency(velocity, wavelength)


problem.step("rad/s")(_one_mass.frequency)
problem.step()(_one_mass.frequency_ratio)
problem.step()(_base.transmissibility)


@problem.part("mm")
def amplitude(road_amplitude: float, transmissibility: float) -> float:
    """The amplitude of the trailer, X"""
    return road_amplitude * transmissibility


@problem.part("km/h")
def resonant_velocity(frequency: float, wavelength: float) -> float:
    """The speed that brings resonance, v_r"""
    return forced.road_velocity(frequency, wavelength)


@problem.require
def rides_like_a_trailer(
    frequency: float, forcing_frequency: float, amplitude: float, gravity: float
) -> bool:
    return 7 < frequency < 14 and forcing_frequency**2 * amplitude < 0.6 * gravity


@problem.require
def is_off_resonance(frequency_ratio: float, transmissibility: float) -> bool:
    return 0.55 < frequency_ratio < 3 and _one_mass.clear_of(1, frequency_ratio, transmissibility)


@problem.mistake(
    "velocity",
    "Check the unit of speed: it must match the wavelength's, and be per second.",
    shows_in=[forcing_frequency],
)
def speed_not_converted(velocity: float, units: str) -> float:
    return velocity * (15 / 22 if units == "US" else 3.6)


@problem.mistake(amplitude, "This is the travel of the suspension, not the motion of the body.")
def relative_for_absolute(
    road_amplitude: float, frequency_ratio: float, damping_ratio: float
) -> float:
    return road_amplitude * forced.unbalance_magnification(frequency_ratio, damping_ratio)


_one_mass.damped_system(problem)
problem.symbols(
    {"m": "mass", "c": "damping", "k": "stiffness"},
    related=standard_form(problem),
)
problem.model("system", "x", forces=["c y' + k y"], inputs=["y"])


@problem.figure
def layout(
    mass: Quantity,
    stiffness: Quantity,
    damping_ratio: Quantity,
    wavelength: Quantity,
    road_amplitude: Quantity,
    velocity: Quantity,
) -> Figure:
    figure = Figure("A body rides on a spring and a dashpot, over a wheel on a sinusoidal road.")
    wave, height = 36 + 1.5 * min(wavelength, 16), 1.5 + 50 * min(road_amplitude, 0.04)
    xs = [wave * (i / 40 - 0.75) for i in range(91)]
    figure.line(*((x, height * sin(tau * (x / wave + 0.25))) for x in xs), style="thick")
    figure.line((xs[0], 0), (xs[-1], 0), style="guide")
    axle = height + 3.2
    figure.wheel((0, axle), 3)
    figure.line((0, axle), (0, axle + 5))
    figure.line((-7, axle + 5), (7, axle + 5))
    figure.spring((-7, axle + 5), (-7, axle + 19), f"$k$ = {stiffness}", "left")
    figure.dashpot((7, axle + 5), (7, axle + 19), f"$ζ$ = {damping_ratio}", "right")
    body = figure.mass((0, axle + 24), mass_label(mass), size=(30, 10))
    figure.force((body.right + 3, axle + 24), (body.right + 16, axle + 24), f"$v$ = {velocity}")
    troughs = (-wave / 2, -height), (wave / 2, -height)
    figure.dimension(*troughs, f"$λ$ = {wavelength}", "below", offset=6)
    figure.line((wave, 0), (wave, height), style="thin")
    figure.label((wave, height + 0.5), f"$Y$ = {road_amplitude}", "above")
    return figure


@problem.figure
def ride(
    velocity: Quantity,
    resonant_velocity: Quantity,
    damping_ratio: Quantity,
    road_amplitude: Quantity,
    amplitude: Quantity,
) -> Figure:
    plot = Plot(
        "The body's amplitude against road speed: it peaks near resonance, and then falls.",
        Axis("Speed", velocity.like(max(1.2 * velocity, 2.5 * resonant_velocity))),
        Axis("$X$", road_amplitude, 1.2 * forced.transmissibility(1, damping_ratio)),
    )
    plot.curve(
        lambda v: road_amplitude * forced.transmissibility(v / resonant_velocity, damping_ratio)
    )
    plot.upright(resonant_velocity, "$r$ = 1")
    plot.mark(velocity, amplitude, str(amplitude))
    return plot


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "Very slowly, the forcing is far below resonance and the body follows the road"),
        (1, "Very fast, inertia keeps the body almost level"),
        (1, "Damping reduces the motion near resonance, but increases it at high speed"),
    ]
