"""What the optional parts of several problems share: symbols, energies and transfer functions."""

from collections.abc import Sequence

from eigensheet.problems import Problem
from eigensheet.problems.problem import Target
from eigensheet.solver import responses

STATIC = "delta delta_st Delta"  # the usual names of a spring's stretch at rest


def laplace_variable(problem: Problem) -> dict[str, Target]:
    """The symbols of the transfer function of one mass on a spring and a damper."""

    @problem.step("1/s")
    def variable() -> float:
        return 1.0

    return {"m": "mass", "c": "damping", "k": "stiffness", "s": variable}


def ask_roots(problem: Problem) -> None:
    """Add the roots of the characteristic equation, from `frequency` and `damping_ratio`."""

    @problem.complex("1/s")
    def roots(frequency: float, damping_ratio: float) -> tuple[complex, complex]:
        """The roots of the characteristic equation"""
        return responses.roots(frequency, damping_ratio)


def numbered_shares(what: str, formula: str, values: Sequence[float]) -> dict[str, str]:
    """One share of an energy for each part that is there. # stands for the part's number."""
    numbers = (str(place) for place, value in enumerate(values, 1) if value)
    return {what.replace("#", number): formula.replace("#", number) for number in numbers}
