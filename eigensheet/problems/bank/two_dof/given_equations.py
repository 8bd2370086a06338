"""Frequencies and modes from a pair of equations of motion, with no picture of the system."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank.two_dof._modes import (
    Pair,
    ask_frequencies,
    coupled_by_springs,
    formula_keeps_its_figures,
    modes_figure,
)
from eigensheet.solver import systems, two_dof
from eigensheet.solver.systems import System

problem = Problem(
    "given-equations",
    "Modes from the equations of motion",
    topic="two-dof",
    level="introductory",
    minutes=15,
    keywords=["frequency equation", "amplitude ratio", "determinant", "coupling"],
)
problem.given("masses", between(1, 12, step=0.5), "kg", count=2)
problem.given("k_11", between(400, 6000, step=50), "N/m")
COUPLING = between(-3000, -200, step=50), between(200, 3000, step=50)
problem.given("k_12", one_of(*COUPLING), "N/m", signed=True)
problem.given("k_22", between(400, 6000, step=50), "N/m")


@problem.assume("k_12 must not be zero, and its square must be less than k_11 k_22.")
def is_coupled_and_stable(k_11: float, k_12: float, k_22: float) -> bool:
    return 0 < k_12**2 < k_11 * k_22


@problem.step()
def system(masses: Pair, k_11: float, k_12: float, k_22: float) -> System:
    return System(systems.diagonal(masses), ((k_11, k_12), (k_12, k_22)))


problem.symbols({"m": "masses", "k11": "k_11", "k12": "k_12", "k22": "k_22"})
problem.model(system, "x", ask=["mass_matrix", "stiffness_matrix", "frequency_equation", "mode"])
coupled_by_springs(problem)
ask_frequencies(problem)
problem.require(formula_keeps_its_figures)


@problem.parts(signed=True)
def amplitude_ratio(system: System, frequency: Pair) -> tuple[float, ...]:
    """The amplitude ratio, X₂/X₁"""
    return tuple(two_dof.amplitude_ratio(system, each) for each in frequency)


@problem.require
def ratios_survive_rounding(own_roots: Pair, roots: Pair) -> bool:
    return 0.7 < own_roots[0] / own_roots[1] < 1.2 and roots[1] > 4.5 * roots[0]


@problem.mistake(
    amplitude_ratio, "Check the sign of the coupling term as you move it across.", once=True
)
def lost_sign(amplitude_ratio: Pair) -> tuple[float, ...]:
    return tuple(-ratio for ratio in amplitude_ratio)


@problem.mistake(amplitude_ratio, "Check which amplitude is divided by which.", once=True)
def ratio_inverted(amplitude_ratio: Pair) -> tuple[float, ...]:
    return tuple(1 / ratio for ratio in amplitude_ratio)


@problem.figure
def modes(frequency: tuple[Quantity, ...], amplitude_ratio: Pair) -> Figure:
    return modes_figure(["$x_1$", "$x_2$"], frequency, [(1, ratio) for ratio in amplitude_ratio])
