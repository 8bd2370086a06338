"""The natural frequencies of a sprung mass from which two others hang."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank.many_dof._cubic import ask_frequencies
from eigensheet.problems.bank.many_dof._pictures import COORDINATES, numbered
from eigensheet.solver import modal, oscillator, systems
from eigensheet.solver.systems import Matrix, System, Vector

problem = Problem(
    "branched-system",
    "A branched system",
    topic="many-dof",
    level="intermediate",
    minutes=25,
    keywords=["matrix method", "eigenvalues"],
)
problem.given(
    "masses", [between(10, 60, step=1), between(4, 40, step=1), between(4, 40, step=1)], "kg"
)
problem.given(
    "stiffnesses",
    [between(30, 200, step=5), between(5, 80, step=1), between(5, 80, step=1)],
    "kN/m",
)


@problem.step()
def system(masses: Vector, stiffnesses: Vector) -> System:
    return systems.branched(masses, stiffnesses)


@problem.require
def sag_is_slight(masses: Vector, stiffnesses: Vector, gravity: float) -> bool:
    loads = zip((sum(masses), *masses[1:]), stiffnesses, strict=True)
    return all(oscillator.static_deflection(m, k, gravity) < 0.03 for m, k in loads)


ask_frequencies(problem)


@problem.step()
def shapes(system: System) -> Matrix:
    return modal.modes(system).shapes


@problem.mistake(system, "Check which two masses each spring joins: this system is not a chain.")
def taken_as_chain(masses: Vector, stiffnesses: Vector) -> System:
    return systems.chain(masses, stiffnesses)


problem.symbols({"m": "masses", "k": "stiffnesses"})
problem.model(system, "x")


@problem.figure
def layout(masses: tuple[Quantity, ...], stiffnesses: tuple[Quantity, ...]) -> Figure:
    figure = Figure("A frame hangs from a spring, and two masses hang from it side by side.")
    mass, spring = numbered("m", masses), numbered("k", stiffnesses)
    figure.wall((-12, 48), (12, 48), "above")
    figure.spring((0, 48), (0, 32), spring[0], "right")
    frame = figure.mass((0, 28), mass[0], size=(44, 8))
    figure.coordinate((frame.right + 4, 31), COORDINATES[0], "below", length=5)
    for i, x in ((1, -16), (2, 16)):
        figure.spring((x, frame.bottom), (x, 8), spring[i], "left" if x < 0 else None)
        figure.mass((x, 4), mass[i], size=(24, 8))
        figure.coordinate((2 * x, 7), COORDINATES[i], "below", length=5)
    return figure


_motion.in_modes(problem)
