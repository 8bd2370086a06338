"""The first mode of a chain by matrix iteration, and the higher ones by sweeping."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, Write, between
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank.many_dof._cubic import rows_of
from eigensheet.problems.bank.many_dof._pictures import chain_figure, modes_figure, numbered
from eigensheet.solver import holzer, iteration, systems
from eigensheet.solver.iteration import Iteration, SweptIteration
from eigensheet.solver.systems import Vector

problem = Problem(
    "matrix-iteration",
    "The first mode by matrix iteration",
    topic="many-dof",
    level="advanced",
    minutes=30,
    keywords=["power method", "sweeping", "orthogonality"],
)
problem.given("masses", between(4, 40, step=1), "kg", count=3)
problem.given(
    "stiffnesses", [between(10, 80, step=2), between(4, 50, step=1), between(4, 40, step=1)], "kN/m"
)


@problem.step("mm/kN", us="in/kip")
def flexibility(stiffnesses: Vector) -> Vector:
    """The influence coefficients, row by row"""
    return sum(systems.chain_flexibility(stiffnesses), ())


@problem.step("s^2")
def dynamic(masses: Vector, flexibility: Vector) -> Vector:
    """The entries of the dynamic matrix, row by row"""
    return sum(iteration.dynamic_matrix(masses, rows_of(flexibility)), ())


@problem.step()
def first_mode(masses: Vector, stiffnesses: Vector) -> Iteration:
    return iteration.matrix_iteration(masses, systems.chain_flexibility(stiffnesses))[0]


@problem.step()
def settled(first_mode: Iteration) -> Vector:
    """The later entries of the shape that the iteration settles on"""
    # The second and third entries of the shape that goes into the last pass.
    return first_mode.shape[1:]


@problem.step("s^2")
def last_pass(dynamic: Vector, settled: Vector) -> Vector:
    """The column from the last pass, before it is scaled"""
    return iteration.multiply(rows_of(dynamic), (1.0, *settled))


@problem.step("s^2")
def factor(dynamic: Vector, shape_2: float, shape_3: float) -> float:
    """The factor taken out at the last pass, 1/ω²"""
    return iteration.multiply(rows_of(dynamic), (1.0, shape_2, shape_3))[0]


@problem.table(
    first=("$y_1$", "s^2"),
    second=("$y_2$", "s^2"),
    third=("$y_3$", "s^2"),
    shape_2=("$y_2/y_1$", ""),
    shape_3=("$y_3/y_1$", ""),
)
def table(write: Write, dynamic: Vector) -> None:
    shape = 1.0, 1.0, 1.0
    for row in ("Pass 1", "Pass 2", "Pass 3"):
        column = zip(
            ("first", "second", "third"), iteration.multiply(rows_of(dynamic), shape), strict=True
        )
        first, second, third = (write(row, name, value) for name, value in column)
        shape = 1.0, write(row, "shape_2", second / first), write(row, "shape_3", third / first)


@problem.part("rad/s")
def frequency(factor: float) -> float:
    """The natural frequency"""
    return iteration.frequency_from_factor(factor)


@problem.part()
def shape_2(last_pass: Vector) -> float:
    """The second entry of the mode shape"""
    return last_pass[1] / last_pass[0]


@problem.part()
def shape_3(last_pass: Vector) -> float:
    """The third entry of the mode shape"""
    return last_pass[2] / last_pass[0]


@problem.step()
def swept(masses: Vector, stiffnesses: Vector) -> tuple[SweptIteration, ...]:
    """All three modes, or none where stated givens keep the higher ones from settling."""
    try:
        return iteration.matrix_iteration(masses, systems.chain_flexibility(stiffnesses), modes=3)
    except ValueError:
        return ()


@problem.require
def settles_quickly(masses: Vector, stiffnesses: Vector) -> bool:
    first, second, third = holzer.frequencies(masses, stiffnesses)
    return second > 2.3 * first and third > 1.5 * second


@problem.require
def tables_are_short(swept: tuple[SweptIteration, ...]) -> bool:
    return bool(swept) and all(len(mode.passes_until()) <= 9 for mode in swept)


@problem.mistake(
    (frequency, shape_2, shape_3),
    "This is what the first pass gives: repeat with the new shape until it stops changing.",
)
def one_pass(first_mode: Iteration) -> Vector:
    first = first_mode.passes[0]
    return first.frequency, *first.shape[1:]


@problem.figure
def layout(masses: tuple[Quantity, ...], stiffnesses: tuple[Quantity, ...]) -> Figure:
    return chain_figure(numbered("m", masses), stiffnesses)


@problem.figure
def modes(swept: tuple[SweptIteration, ...], frequency: Quantity) -> Figure:
    frequencies = [frequency.like(mode.frequency) for mode in swept]
    return modes_figure(frequencies, [mode.shape for mode in swept], held=True)


_motion.in_modes(problem, system=lambda v: systems.chain(v["masses"], v["stiffnesses"]))


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, r"A trial is a sum of modes, and scaling each by $1/\omega^2$ favours the lowest"),
        (1, "It settles faster when the first two frequencies are further apart"),
        (1, "A slip is only a new trial shape, so later passes correct it"),
        (1, "The first mode must be swept out, by orthogonality, to find the second"),
    ]
