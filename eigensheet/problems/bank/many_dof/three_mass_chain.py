"""The natural frequencies of three masses in a chain, by the matrix method."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank.many_dof._cubic import ask_frequencies
from eigensheet.problems.bank.many_dof._pictures import chain_figure, modes_figure, numbered
from eigensheet.solver import modal, systems
from eigensheet.solver.systems import System, Vector

problem = Problem(
    "three-mass-chain",
    "Three masses in a chain",
    topic="many-dof",
    level="intermediate",
    minutes=25,
    keywords=["matrix method", "eigenvalues", "cubic"],
)
problem.given(
    "masses", [between(8, 60, step=1), between(5, 40, step=1), between(2, 30, step=1)], "kg"
)
problem.given(
    "stiffnesses", [between(10, 90, step=1), between(4, 60, step=1), between(2, 40, step=1)], "kN/m"
)


@problem.step()
def system(masses: Vector, stiffnesses: Vector) -> System:
    return systems.chain(masses, stiffnesses)


ask_frequencies(problem)


problem.symbols({"m": "masses", "k": "stiffnesses"})
problem.model(system, "x")


@problem.step()
def multiples(masses: tuple[float, ...], stiffnesses: tuple[float, ...]) -> list[list[int]]:
    """Small whole numbers for the masses and the springs of a second rig."""
    ranked = ([sorted(each).index(x) + 1 for x in each] for each in (masses, stiffnesses))
    return [
        [max(1, rank - (round(sum(masses)) + i) % 2) for rank in each]
        for i, each in enumerate(ranked)
    ]


@problem.step("kg")
def unit_mass() -> float:
    return 1.0


@problem.step("N/m")
def unit_stiffness() -> float:
    return 1.0


@problem.formula("rad/s", symbols={"k": unit_stiffness, "m": unit_mass})
def lowest_formula(multiples: list[list[int]], unit_mass: float, unit_stiffness: float) -> float:
    masses, springs = multiples
    alike = systems.chain([n * unit_mass for n in masses], [n * unit_stiffness for n in springs])
    return modal.modes(alike).frequencies[0]


@problem.figure
def layout(masses: tuple[Quantity, ...], stiffnesses: tuple[Quantity, ...]) -> Figure:
    return chain_figure(numbered("m", masses), stiffnesses)


@problem.figure
def modes(system: System, frequency: tuple[Quantity, ...]) -> Figure:
    return modes_figure(frequency, modal.modes(system).shapes, held=True)


_motion.in_modes(problem)
