"""The natural frequencies of three coupled wagons, a semi-definite system."""

from math import sqrt

from eigensheet.figures import Figure, spring_chain
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank.many_dof._pictures import COORDINATES, modes_figure, numbered
from eigensheet.solver import modal, systems, torsion, two_dof
from eigensheet.solver.systems import System, Vector

problem = Problem(
    "coupled-wagons",
    "Three coupled wagons",
    topic="many-dof",
    level="intermediate",
    minutes=18,
    keywords=["rigid-body mode", "semi-definite"],
)
problem.given(
    "masses", between(12, 80, step=1), "t", count=3, us=(between(26_000, 176_000, step=2000), "lb")
)
problem.given("stiffnesses", between(1.5, 9, step=0.1), "MN/m", count=2, us="kip/in")


@problem.step("1/s^2")
def root_sum(masses: Vector, stiffnesses: Vector) -> float:
    """The sum of the roots of the frequency equation"""
    return -torsion.three_rotor_equation(masses, stiffnesses).b


@problem.step("1/s^4")
def root_product(masses: Vector, stiffnesses: Vector) -> float:
    """The product of the roots of the frequency equation"""
    return torsion.three_rotor_equation(masses, stiffnesses).c


@problem.step("1/s^4")
def discriminant_terms(root_sum: float, root_product: float) -> Vector:
    """The two terms under the root of the quadratic formula"""
    return root_sum**2, 4 * root_product


@problem.step("1/s^2")
def root_gap(discriminant_terms: Vector) -> float:
    """The difference between the two roots that are not zero"""
    return sqrt(discriminant_terms[0] - discriminant_terms[1])


@problem.step("1/s^2")
def roots(root_sum: float, root_gap: float) -> Vector:
    """The roots of the frequency equation"""
    return 0.0, (root_sum - root_gap) / 2, (root_sum + root_gap) / 2


@problem.parts("rad/s")
def frequency(roots: Vector) -> Vector:
    """The natural frequencies"""
    return tuple(map(two_dof.frequency_from_root, roots))


@problem.mistake(
    frequency, "Nothing ties the train to the ground: check that you kept every root of the cubic."
)
def rigid_mode_missed(frequency: Vector) -> Vector:
    return frequency[1], frequency[2], frequency[2]


@problem.step()
def system(masses: tuple[float, ...], stiffnesses: tuple[float, ...]) -> System:
    return systems.free_chain(masses, stiffnesses)


problem.symbols({"m": "masses", "k": "stiffnesses"})
problem.model(system, "x")


@problem.figure
def layout(masses: tuple[Quantity, ...], stiffnesses: tuple[Quantity, ...]) -> Figure:
    figure = Figure("Three wagons on a level track, joined by two springs.")
    springs = [None, *numbered("k", stiffnesses)]
    spring_chain(figure, numbered("m", masses), springs, coordinates=COORDINATES)
    return figure


@problem.figure
def modes(masses: Vector, stiffnesses: Vector, frequency: tuple[Quantity, ...]) -> Figure:
    shapes = modal.modes(systems.free_chain(masses, stiffnesses)).shapes
    return modes_figure(frequency, shapes, held=False)


_motion.in_modes(problem)
