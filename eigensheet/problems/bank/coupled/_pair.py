"""Two trolleys between two walls, which are then released or driven."""

from collections.abc import Sequence

from eigensheet.figures import Figure, spring_chain
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import systems
from eigensheet.solver.systems import System, Vector

WALL_SPRING = between(400, 1600, step=50)


def two_trolleys(problem: Problem) -> None:
    """Give a problem its `masses`, its three `stiffnesses` and their `system`."""
    problem.given("masses", between(4, 12, step=0.5), "kg", count=2)
    springs = WALL_SPRING, between(2000, 4500, step=50), WALL_SPRING
    problem.given("stiffnesses", springs, "N/m", may_be_zero=True)

    @problem.assume("the spring between the masses, and one other, must have some stiffness.")
    def masses_are_held(stiffnesses: Vector) -> bool:
        return stiffnesses[1] > 0 and stiffnesses[0] + stiffnesses[2] > 0

    @problem.step()
    def system(masses: Vector, stiffnesses: Vector) -> System:
        """The mass and stiffness matrices"""
        return systems.chain(masses, stiffnesses)


def trolleys(
    masses: Sequence[Quantity], stiffnesses: Sequence[Quantity], force: str = ""
) -> Figure:
    driven = " A harmonic force drives the first." if force else ""
    figure = Figure(f"Two trolleys in a row between two walls, joined by springs.{driven}")
    spring_chain(
        figure,
        [mass_label(mass, f"_{number}") for number, mass in enumerate(masses, 1)],
        [f"$k_{number}$ = {k}" if k else None for number, k in enumerate(stiffnesses, 1)],
        forces=[force],
        coordinates=["$x_1$", "$x_2$"],
    )
    return figure
