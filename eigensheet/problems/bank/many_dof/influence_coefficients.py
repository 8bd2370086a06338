"""The flexibility influence coefficients of a chain of three springs."""

from eigensheet.figures import Figure, Mode, mode_shapes
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank.many_dof._pictures import chain_figure
from eigensheet.solver import equivalent, systems
from eigensheet.solver.systems import Vector

problem = Problem(
    "influence-coefficients",
    "Influence coefficients of a chain",
    topic="many-dof",
    level="introductory",
    minutes=12,
    keywords=["flexibility matrix", "reciprocity"],
)
problem.given("stiffnesses", between(4, 60, step=0.5), "kN/m", count=3)

MASSES = ("$m_1$", "$m_2$", "$m_3$")


@problem.step("mm/kN", us="in/kip")
def stretches(stiffnesses: Vector) -> Vector:
    """The flexibility 1/k of each spring"""
    # The stretch of each spring alone under a unit force.
    return tuple(systems.chain_flexibility([each])[0][0] for each in stiffnesses)


@problem.part("mm/kN", us="in/kip")
def a_11(stretches: Vector) -> float:
    """The influence coefficient a₁₁"""
    return stretches[0]


@problem.part("mm/kN", us="in/kip")
def a_22(a_11: float, stretches: Vector) -> float:
    """The influence coefficient a₂₂"""
    return a_11 + stretches[1]


@problem.part("mm/kN", us="in/kip")
def a_33(a_22: float, stretches: Vector) -> float:
    """The influence coefficient a₃₃"""
    return a_22 + stretches[2]


@problem.part("mm/kN", us="in/kip")
def a_23(a_22: float) -> float:
    """The influence coefficient a₂₃"""
    return a_22


@problem.mistake(
    (a_22, a_33), "The same force passes through each spring in turn: check how such springs add."
)
def springs_in_parallel(stiffnesses: Vector) -> tuple[float, float]:
    return (
        1 / equivalent.parallel_stiffness(stiffnesses[:2]),
        1 / equivalent.parallel_stiffness(stiffnesses),
    )


@problem.mistake(a_23, "Check which mass is pushed and which one's displacement is wanted.")
def measured_at_the_load(a_33: float) -> float:
    return a_33


@problem.figure
def layout(stiffnesses: tuple[Quantity, ...]) -> Figure:
    return chain_figure(MASSES, stiffnesses)


@problem.figure
def unit_loads(stiffnesses: Vector, a_11: Quantity) -> Figure:
    figure = Figure("Displacement along the chain under a unit force on each mass in turn.")
    columns = [
        Mode(f"force on {mass}", [0, *map(a_11.unit.from_si, column)])
        for mass, column in zip(MASSES, systems.chain_flexibility(stiffnesses), strict=True)
    ]
    mode_shapes(figure, [0, 28, 56, 84], columns, ["wall", *MASSES], height=6)
    return figure
