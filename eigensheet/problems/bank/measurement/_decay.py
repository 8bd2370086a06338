"""From a decay's period and decrement back to the system, however those two were measured."""

from math import log

from eigensheet.problems import Problem
from eigensheet.problems.number_kinds import PLAIN, Plain
from eigensheet.solver import measurement, oscillator


def identify(
    problem: Problem,
    ratio: Plain = PLAIN,
    rate: Plain = PLAIN,
    square: Plain = PLAIN,
    product: Plain = PLAIN,
) -> None:
    """Add the parts that follow from `mass`, `period` and `decrement`, each of its own kind."""

    @problem.part(kind=ratio)
    def damping_ratio(decrement: float) -> float:
        """The damping ratio, ζ"""
        return oscillator.damping_ratio_from_decrement(decrement)

    @problem.part("rad/s", kind=rate)
    def frequency(period: float, damping_ratio: float) -> float:
        """The undamped natural frequency, ωₙ"""
        damped = oscillator.frequency_from_period(period)
        return measurement.undamped_frequency(damped, damping_ratio)

    @problem.part("kN/m", kind=square)
    def stiffness(mass: float, frequency: float) -> float:
        """The stiffness, k"""
        return oscillator.stiffness_for_frequency(mass, frequency)

    @problem.part("N*s/m", kind=product)
    def damping(mass: float, stiffness: float, damping_ratio: float) -> float:
        """The damping coefficient, c"""
        return oscillator.damping_coefficient(mass, stiffness, damping_ratio)

    @problem.mistake(
        "decrement",
        "The decrement is a natural logarithm, not one to base 10.",
        shows_in=["decrement"],
    )
    def common_logarithm(decrement: float) -> float:
        return decrement / log(10)
