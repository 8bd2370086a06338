"""Frequencies and mode shapes of two masses in a chain, tied to one wall or to two."""

from eigensheet.figures import Figure, spring_chain
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy, one_of
from eigensheet.problems.bank import _motion, _working
from eigensheet.problems.bank.two_dof._modes import (
    Pair,
    ask_frequencies,
    coupled_by_springs,
    formula_keeps_its_figures,
    modes_figure,
)
from eigensheet.solver import systems, two_dof
from eigensheet.solver.systems import System, Vector

SPRING = between(400, 4000, step=50)

problem = Problem(
    "two-mass-chain",
    "Two masses in a chain",
    topic="two-dof",
    level="introductory",
    minutes=20,
    keywords=["mode shapes", "frequency equation", "matrices"],
)
problem.given("masses", between(2, 20, step=0.5), "kg", count=2)
# Most draws with a third spring are refused, so it is offered more often than none.
problem.given("stiffnesses", [SPRING, SPRING, one_of(0, *[SPRING] * 4)], "N/m")


@problem.assume("the spring between the masses must have some stiffness.")
def masses_are_joined(stiffnesses: tuple[float, ...]) -> bool:
    return stiffnesses[1] > 0


@problem.step()
def system(masses: Pair, stiffnesses: tuple[float, ...]) -> System:
    return systems.chain(masses, stiffnesses)


problem.symbols({"m": "masses", "k": "stiffnesses"})
problem.model(system, "x")
coupled_by_springs(problem)
ask_frequencies(problem)
problem.require(formula_keeps_its_figures)


@problem.parts(signed=True)
def amplitude_ratio(system: System, frequency: Pair) -> tuple[float, ...]:
    """The amplitude ratios"""
    return tuple(two_dof.amplitude_ratio(system, each) for each in frequency)


@problem.require
def ratios_survive_rounding(own_roots: Pair, roots: Pair) -> bool:
    # Otherwise one equation of motion or the other magnifies a rounded frequency too much.
    return 0.7 < own_roots[0] / own_roots[1] < 1.2 and roots[1] > 4.5 * roots[0]


@problem.mistake(amplitude_ratio, "Check which amplitude is divided by which.", once=True)
def ratio_inverted(amplitude_ratio: Pair) -> tuple[float, ...]:
    return tuple(1 / ratio for ratio in amplitude_ratio)


@problem.derivation()
def derivation(masses: Vector, stiffnesses: Vector) -> Derivation:
    stretches = zip(stiffnesses, ("x1", "(x2 - x1)", "x2"), strict=False)
    return by_energy(
        _working.numbered_shares("trolley #", "1/2 m# x#'^2", masses),
        {f"spring {n}": f"1/2 k{n} {by}^2" for n, (k, by) in enumerate(stretches, 1) if k},
    )


@problem.figure
def layout(masses: tuple[Quantity, ...], stiffnesses: tuple[Quantity, ...]) -> Figure:
    held = "between two walls" if stiffnesses[2] else "from a wall on the left"
    figure = Figure(f"Two trolleys in a row, joined by springs {held}.")
    spring_chain(
        figure,
        [f"$m_{number}$ = {mass}" for number, mass in enumerate(masses, 1)],
        [f"$k_{number}$ = {k}" if k else None for number, k in enumerate(stiffnesses, 1)],
        coordinates=["$x_1$", "$x_2$"],
    )
    return figure


@problem.figure
def modes(frequency: tuple[Quantity, ...], amplitude_ratio: Pair) -> Figure:
    return modes_figure(["$m_1$", "$m_2$"], frequency, [(1, ratio) for ratio in amplitude_ratio])


_motion.in_modes(problem)
