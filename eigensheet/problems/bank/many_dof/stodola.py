"""The first mode of a cantilever with two masses, by Stodola's method."""

from eigensheet.figures import Figure, Mode, loaded_beam, mode_shapes
from eigensheet.problems import Problem, Quantity, Write, between
from eigensheet.problems.bank.many_dof._pictures import numbered
from eigensheet.solver import beams, estimates, iteration
from eigensheet.solver.beams import Support
from eigensheet.solver.iteration import Iteration
from eigensheet.solver.systems import Matrix, Vector

problem = Problem(
    "stodola",
    "A cantilever by Stodola’s method",
    topic="many-dof",
    level="advanced",
    minutes=25,
    keywords=["iteration", "fundamental frequency"],
)
problem.given("masses", [between(30, 150, step=5), between(15, 80, step=1)], "kg")
# The coefficients are those of a real beam, though its rigidity is not printed.
problem.given("flexural_rigidity", between(30, 300, step=5), "kN*m^2", optional=True)
problem.given("length", between(600, 1500, step=50), "mm", optional=True)
problem.given("position", between(250, 1000, step=25), "mm", optional=True)


@problem.derive("um/N", figures=3)
def a_11(flexural_rigidity: float, length: float, position: float) -> float:
    return beams.influence(Support.CANTILEVER, length, flexural_rigidity, position, position)


@problem.derive("um/N", figures=3)
def a_12(flexural_rigidity: float, length: float, position: float) -> float:
    return beams.influence(Support.CANTILEVER, length, flexural_rigidity, length, position)


@problem.derive("um/N", figures=3)
def a_22(flexural_rigidity: float, length: float) -> float:
    return beams.influence(Support.CANTILEVER, length, flexural_rigidity, length, length)


@problem.assume("no elastic beam has these coefficients: a_12² must be less than a_11 × a_22.")
def is_elastic(a_11: float, a_12: float, a_22: float) -> bool:
    return a_12**2 < a_11 * a_22


@problem.assume("position must be less than length, as the second mass is at the tip.")
def first_mass_is_inboard(length: float | None, position: float | None) -> bool:
    return length is None or position is None or position < length


@problem.step("um/N")
def flexibility(a_11: float, a_12: float, a_22: float) -> Matrix:
    return (a_11, a_12), (a_12, a_22)


@problem.step()
def mode(masses: Vector, flexibility: Matrix) -> Iteration:
    return iteration.stodola(masses, flexibility)


@problem.step()
def settled(mode: Iteration) -> float:
    """The later entries of the shape that the iteration settles on"""
    # The ratio that goes into the last pass.
    return mode.shape[1]


@problem.step("s^2")
def dynamic(masses: Vector, flexibility: Matrix) -> Vector:
    """The entries of the dynamic matrix, row by row"""
    return sum(iteration.dynamic_matrix(masses, flexibility), ())


@problem.step("s^2")
def last_pass(dynamic: Vector, settled: float) -> Vector:
    """The column from the last pass, before it is scaled"""
    return iteration.multiply((dynamic[:2], dynamic[2:]), (1.0, settled))


@problem.step("s^2")
def factor(dynamic: Vector, amplitude_ratio: float) -> float:
    """The factor taken out at the last pass, 1/ω²"""
    return iteration.multiply([dynamic[:2]], (1.0, amplitude_ratio))[0]


@problem.table(first=("$y_1$", "s^2"), second=("$y_2$", "s^2"), ratio=("$y_2/y_1$", ""))
def table(write: Write, dynamic: Vector) -> None:
    ratio = 1.0
    for row in ("Pass 1", "Pass 2", "Pass 3"):
        first, second = iteration.multiply((dynamic[:2], dynamic[2:]), (1.0, ratio))
        first, second = write(row, "first", first), write(row, "second", second)
        ratio = write(row, "ratio", second / first)


@problem.part("rad/s")
def frequency(factor: float) -> float:
    """The natural frequency"""
    return iteration.frequency_from_factor(factor)


@problem.part()
def amplitude_ratio(last_pass: Vector) -> float:
    """The amplitude ratio"""
    return last_pass[1] / last_pass[0]


@problem.require
def masses_are_apart(length: float, position: float) -> bool:
    return 0.3 * length <= position <= 0.7 * length


@problem.require
def sag_is_slight(masses: Vector, flexibility: Matrix, length: float, gravity: float) -> bool:
    return estimates.static_deflections(masses, flexibility, gravity)[1] < length / 300


@problem.mistake(
    (frequency, amplitude_ratio),
    "This is what the first pass gives: repeat with the new shape until it stops changing.",
    shows_in=(frequency,),
)
def one_pass(mode: Iteration) -> tuple[float, float]:
    return mode.passes[0].frequency, mode.passes[0].shape[1]


@problem.mistake(amplitude_ratio, "Check which mass's amplitude goes on top.")
def ratio_inverted(amplitude_ratio: float) -> float:
    return 1 / amplitude_ratio


@problem.figure
def layout(
    masses: tuple[Quantity, ...], length: Quantity | None, position: Quantity | None
) -> Figure:
    figure = Figure("A cantilever with one mass part of the way along it and another at its tip.")
    labels = numbered("m", masses)
    if length is None or position is None:
        loaded_beam(figure, "cantilever", 2, [1, 2], labels, width=90)
    else:
        places = [position, length]
        loaded_beam(figure, "cantilever", length, places, labels, [*map(str, places)], width=90)
    return figure


@problem.figure
def convergence(mode: Iteration, length: float | None, position: float | None) -> Figure:
    figure = Figure("The assumed shape, the shape after one pass and the settled shape.")
    inboard = position / length if length and position else 0.5
    rows = [
        Mode("assumed", [0, *mode.passes[0].assumed]),
        Mode("after one pass", [0, *mode.passes[0].shape]),
        Mode("settled", [0, *mode.shape]),
    ]
    mode_shapes(figure, [0, 80 * inboard, 80], rows, ["wall", "$m_1$", "$m_2$"], height=6)
    return figure
