"""Correcting a seismic accelerometer that is used not far below its resonance."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank.instruments._seismic import response_curve, seismic
from eigensheet.solver import instruments

problem = Problem(
    "accelerometer",
    "Correcting an accelerometer reading",
    topic="instruments",
    level="intermediate",
    minutes=10,
    keywords=["seismic instrument", "error", "range"],
)
problem.given("natural_frequency", between(100, 600, step=10), "Hz")
problem.given("damping_ratio", between(0.1, 0.5, step=0.02), may_be_zero=True)
problem.given("forcing_frequency", between(30, 350, step=5), "Hz")
problem.given(
    "reading", between(4, 60, step=0.5), "m/s^2", us=(between(160, 2400, step=20), "in/s^2")
)
seismic(problem)


@problem.part()
def response_ratio(root: float) -> float:
    """The ratio of the reading to the true value"""
    return 1 / root


@problem.part("m/s^2")
def acceleration(reading: float, response_ratio: float) -> float:
    """The acceleration"""
    return instruments.true_value(reading, response_ratio)


@problem.require
def error_is_worth_correcting(ratio: float, response_ratio: float) -> bool:
    return 0.2 < ratio < 0.65 and response_ratio > 1.05


@problem.mistake(
    response_ratio, "This instrument reads acceleration: check the top of your response formula."
)
def vibrometer_formula(ratio: float, damping_ratio: float) -> float:
    return instruments.vibrometer_response(ratio, damping_ratio)


@problem.mistake(acceleration, "Check which way the correction goes: does it read high or low?")
def multiplied_for_divided(reading: float, response_ratio: float) -> float:
    return reading * response_ratio


@problem.figure
def response(ratio: Quantity, damping_ratio: Quantity, response_ratio: Quantity) -> Figure:
    return response_curve(
        instruments.accelerometer_response, ratio, damping_ratio, response_ratio, 1.6
    )


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (
            1,
            "The mass follows the case, so the spring deflects in proportion to acceleration",
        ),
        (1, "Nearer the natural frequency, the instrument's own resonance distorts the reading"),
        (1, "A stiffer spring widens the useful range, but lowers the sensitivity"),
    ]
