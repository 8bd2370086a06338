"""Two to four masses, joined by springs in an arrangement that differs between students."""

from collections.abc import Callable
from itertools import pairwise
from math import isclose

from eigensheet.figures import Figure
from eigensheet.problems import Problem, between
from eigensheet.problems.bank.many_dof._network import Link, draw_network, drawn_links, is_held
from eigensheet.solver import general, modal, systems
from eigensheet.solver.systems import Matrix, System, Vector

Nodes = tuple[int, ...]

problem = Problem(
    "mass-network",
    "A network of masses and springs",
    topic="many-dof",
    level="intermediate",
    minutes=25,
    keywords=["stiffness matrix", "assembly", "eigenvalues", "drawn at random"],
)
problem.given("from_nodes", between(0, 4, step=1), count=6, any_count=True, whole=True)
problem.given("to_nodes", between(0, 4, step=1), count=6, any_count=True, whole=True)
problem.given("masses", between(2, 16, step=0.5), "kg", count=4, any_count=True)
problem.given("stiffnesses", between(2, 24, step=0.5), "kN/m", count=6, any_count=True)


@problem.arrange("from_nodes")
def starts(dice: Callable[..., int]) -> Nodes:
    return tuple(start for start, _ in drawn_links(dice))


@problem.arrange("to_nodes")
def ends(dice: Callable[..., int]) -> Nodes:
    return tuple(end for _, end in drawn_links(dice))


@problem.arrange("masses")
def one_for_each_node(drawn: Vector, from_nodes: Nodes, to_nodes: Nodes) -> Vector:
    return drawn[: max(*from_nodes, *to_nodes)]


@problem.arrange("stiffnesses")
def one_for_each_spring(drawn: Vector, to_nodes: Nodes) -> Vector:
    return drawn[: len(to_nodes)]


@problem.assume("from_nodes, to_nodes and stiffnesses need one entry for each spring.")
def lists_agree(from_nodes: Nodes, to_nodes: Nodes, stiffnesses: Vector) -> bool:
    return len(from_nodes) == len(to_nodes) == len(stiffnesses)


@problem.step()
def links(from_nodes: Nodes, to_nodes: Nodes) -> tuple[Link, ...]:
    """The two ends of each spring"""
    return tuple((min(pair), max(pair)) for pair in zip(from_nodes, to_nodes, strict=True))


@problem.assume(
    "the springs must join two to four masses to one another and to the ground, which is node 0."
)
def is_one_system(masses: Vector, links: tuple[Link, ...]) -> bool:
    size = len(masses)
    return 2 <= size <= 4 and all(a < b <= size for a, b in links) and is_held(size, links)


@problem.step()
def system(masses: Vector, stiffnesses: Vector, links: tuple[Link, ...]) -> System:
    """The mass and stiffness matrices"""
    springs = zip(links, stiffnesses, strict=True)
    return systems.network(masses, [(a - 1 if a else None, b - 1, k) for (a, b), k in springs])


@problem.step("kN/m")
def stiffness_rows(system: System) -> Matrix:
    """The stiffness matrix, K"""
    return system.stiffness


@problem.step()
def coefficients(system: System) -> Vector:
    """The coefficients of the frequency equation in ω², from the lowest power"""
    found = general.characteristic(system)
    return tuple(each / found[-1] for each in found[:-1])


@problem.parts("rad/s")
def frequency(coefficients: Vector) -> Vector:
    """The natural frequencies, from the lowest"""
    return general.frequencies_from((*coefficients, 1.0))


@problem.step()
def shapes(system: System) -> Matrix:
    """The mode shapes"""
    return modal.modes(system).shapes


@problem.require
def modes_are_distinct(frequency: Vector, shapes: Matrix) -> bool:
    apart = all(higher > 1.25 * lower for lower, higher in pairwise(frequency))
    return apart and all(0.03 < abs(entry) < 30 for shape in shapes for entry in shape)


def _with_coupling(system: System, factor: float) -> Vector:
    rows = tuple(
        tuple(k if i == j else factor * k for j, k in enumerate(row))
        for i, row in enumerate(system.stiffness)
    )
    return general.frequencies(System(system.mass, rows))


@problem.mistake(frequency, "Check the sign of the terms off the diagonal of K.")
def coupling_sign(system: System, frequency: Vector) -> Vector | None:
    # The signs reach the frequencies only where an odd number of masses form a ring.
    mistaken = _with_coupling(system, -1)
    return None if isclose(mistaken[0], frequency[0], rel_tol=1e-6) else mistaken


@problem.mistake(frequency, "The other masses move too: keep the terms off the diagonal of K.")
def coupling_dropped(system: System, frequency: Vector) -> Vector:
    # Only the lowest: the others may lie too near the true ones to be told from them.
    return (_with_coupling(system, 0)[0], *frequency[1:])


problem.symbols({"m": "masses", "k": "stiffnesses"})
problem.model(system, "x")


@problem.figure
def layout(masses: Vector, links: tuple[Link, ...]) -> Figure:
    figure = Figure(f"{len(masses)} masses in a row, seen from above, with the table's springs.")
    draw_network(figure, len(masses), links)
    return figure
