"""Correcting a seismic displacement pickup that is used not far above its resonance."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._models import any_mass, standard_form
from eigensheet.problems.bank.instruments._seismic import response_curve, seismic
from eigensheet.solver import instruments, oscillator, systems
from eigensheet.solver.systems import System

problem = Problem(
    "vibrometer",
    "Correcting a vibrometer reading",
    topic="instruments",
    level="introductory",
    minutes=10,
    keywords=["seismic instrument", "relative motion"],
)
problem.given("natural_frequency", between(2, 8, step=0.5), "Hz")
problem.given("damping_ratio", between(0.1, 0.5, step=0.02), may_be_zero=True)
problem.given("forcing_frequency", between(5, 30, step=0.5), "Hz")
problem.given("reading", between(0.2, 2.5, step=0.02), "mm", us=(between(8, 100, step=1), "mil"))
seismic(problem)


@problem.step()
def ratio_squared(ratio: float) -> float:
    """The square of the frequency ratio"""
    return ratio**2


@problem.part()
def response_ratio(ratio_squared: float, root: float) -> float:
    """The ratio of the reading to the true value"""
    return ratio_squared / root


@problem.part("mm", us="mil")
def amplitude(reading: float, response_ratio: float) -> float:
    """The amplitude"""
    return instruments.true_value(reading, response_ratio)


@problem.require
def error_is_worth_correcting(ratio: float, response_ratio: float) -> bool:
    return 1.7 < ratio < 5 and response_ratio > 1.05


@problem.require
def engine_is_not_violent(amplitude: float, forcing_frequency: float, gravity: float) -> bool:
    return oscillator.peak_acceleration(amplitude, forcing_frequency) < 2 * gravity


@problem.mistake(
    response_ratio, "This instrument reads displacement: check the top of your response formula."
)
def accelerometer_formula(ratio: float, damping_ratio: float) -> float:
    return instruments.accelerometer_response(ratio, damping_ratio)


@problem.mistake(amplitude, "Check which way the correction goes: does it read high or low?")
def multiplied_for_divided(reading: float, response_ratio: float) -> float:
    return reading * response_ratio


@problem.step("N/m")
def stiffness(cancelling_mass: float, natural_frequency: float) -> float:
    return oscillator.stiffness_for_frequency(cancelling_mass, natural_frequency)


@problem.step("N*s/m")
def damping(cancelling_mass: float, stiffness: float, damping_ratio: float) -> float:
    return oscillator.damping_coefficient(cancelling_mass, stiffness, damping_ratio)


@problem.step()
def system(cancelling_mass: float, stiffness: float, damping: float) -> System:
    return systems.one_coordinate(cancelling_mass, stiffness, damping)


problem.symbols({"m": any_mass(problem), "c": damping, "k": stiffness}, standard_form(problem))
problem.model(system, "z", forces=["-m y''"], inputs=["y"])


@problem.formula(
    symbols={"r": "ratio", "zeta": "damping_ratio"}, written="r^2/sqrt((1 - r^2)^2 + (2 zeta r)^2)"
)
def response_formula(response_ratio: float) -> float:
    return response_ratio


@problem.figure
def response(ratio: Quantity, damping_ratio: Quantity, response_ratio: Quantity) -> Figure:
    return response_curve(instruments.vibrometer_response, ratio, damping_ratio, response_ratio, 6)


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "The mass stays almost still, so the relative motion is that of the bedplate"),
        (1, "Lower the natural frequency, by a softer spring or a greater mass"),
        (1, "A practical cost, such as more sag, size or weight"),
    ]
