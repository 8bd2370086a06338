"""The first mode of a three-storey frame, and how strongly the ground drives it."""

from itertools import pairwise

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import beams, coupled, systems, three_dof, two_dof
from eigensheet.solver.systems import System, Vector

FLOOR, ROOF = between(24, 130, step=2), between(14, 80, step=2)
FLOOR_LB, ROOF_LB = between(55000, 280000, step=5000), between(30000, 175000, step=5000)
STOREYS = between(30, 160, step=2), between(20, 130, step=2), between(10, 90, step=2)
STOREYS_KIP = between(170, 900, step=10), between(110, 740, step=10), between(60, 510, step=10)

problem = Problem(
    "shear-building",
    "A three-storey building",
    topic="coupled",
    level="advanced",
    minutes=30,
    keywords=["modal mass", "participation factor", "earthquake"],
)
problem.given("masses", [FLOOR, FLOOR, ROOF], "t", us=([FLOOR_LB, FLOOR_LB, ROOF_LB], "lb"))
problem.given("stiffnesses", STOREYS, "MN/m", us=(STOREYS_KIP, "kip/in"))


@problem.step()
def system(masses: Vector, stiffnesses: Vector) -> System:
    """The mass and stiffness matrices"""
    return systems.chain(masses, stiffnesses)


@problem.step("1/s^2")
def entries(system: System) -> Vector:
    """The entries of M⁻¹K, row by row"""
    return sum(three_dof.stiffness_over_mass(system), ())


@problem.step()
def coefficients(entries: Vector) -> Vector:
    """The coefficients a, b and c of λ³ − aλ² + bλ − c = 0"""
    matrix = entries[:3], entries[3:6], entries[6:]
    terms = three_dof.trace_terms, three_dof.minor_terms, three_dof.determinant_terms
    return tuple(sum(each(matrix)) for each in terms)


@problem.step("1/s^2")
def root(coefficients: Vector) -> float:
    """The lowest root of the frequency equation, ω₁²"""
    return three_dof.cubic_roots(*coefficients)[0]


@problem.part("Hz")
def frequency(root: float) -> float:
    """The lowest natural frequency, f₁"""
    return two_dof.frequency_from_root(root)


@problem.step()
def shape(masses: Vector, stiffnesses: Vector, frequency: float) -> Vector:
    """The sway of the first and second floors, with the roof at 1"""
    return coupled.storey_shape(masses, stiffnesses, frequency**2)[:2]


@problem.part("t", us="lb")
def modal_mass(masses: Vector, shape: Vector) -> float:
    """The modal mass, Σmφ²"""
    return coupled.modal_mass(masses, (*shape, 1.0))


@problem.step("t", us="lb")
def excitation(masses: Vector, shape: Vector) -> float:
    """The sum Σmφ"""
    return coupled.modal_excitation(masses, (*shape, 1.0))


@problem.part()
def participation(excitation: float, modal_mass: float) -> float:
    """The participation factor, Γ₁"""
    return excitation / modal_mass


@problem.require
def lightens_upwards(masses: Vector, stiffnesses: Vector, modal_mass: float) -> bool:
    tapers = all(0.45 < above / below < 1 for below, above in pairwise(stiffnesses))
    return (
        tapers
        and masses[2] < masses[1] < 1.2 * masses[0] < 2 * masses[1]
        and clear_of(modal_mass, *masses)
    )


@problem.mistake(modal_mass, "Kinetic energy goes with the square of each floor's sway.")
def shape_not_squared(excitation: float) -> float:
    return excitation


@problem.mistake(participation, "Check which sum is divided by which.")
def ratio_inverted(participation: float) -> float:
    return 1 / participation


problem.symbols({"m": "masses", "k": "stiffnesses"})
problem.model("system", "x", ask=["equation", "mass_matrix", "stiffness_matrix"])


def _frame(figure: Figure, sways: Vector, storey: float) -> None:
    figure.wall((-22, 0), (22, 0))
    for index, (foot, head) in enumerate(zip((0.0, *sways), sways, strict=False)):
        for x in (-14, 14):
            heights = (storey * i / 16 for i in range(17))
            bent = (
                (x + foot + (head - foot) * beams.column_shape(storey, y), storey * index + y)
                for y in heights
            )
            figure.line(*bent, style="thick")
    for number, sway in enumerate(sways, 1):
        level = storey * number
        figure.shaft((sway - 16, level), (sway + 16, level), thickness=2.6, fill="mid")


@problem.figure
def layout(masses: tuple[Quantity, ...], stiffnesses: tuple[Quantity, ...]) -> Figure:
    figure = Figure("A frame of three rigid floors on columns, built into the ground.")
    _frame(figure, (0, 0, 0), 14)
    for number, (mass, stiffness) in enumerate(zip(masses, stiffnesses, strict=True), 1):
        figure.label((-17, 14 * number), mass_label(mass, f"_{number}"), "left")
        figure.label((0, 14 * number - 7), f"$k_{number}$ = {stiffness}")
        figure.coordinate((19, 14 * number), f"$x_{number}$")
    return figure


@problem.figure
def mode(shape: tuple[Quantity, ...]) -> Figure:
    figure = Figure("The first mode: every floor sways the same way, and the roof most.")
    sways = (*shape, shape[0].like(1.0))
    _frame(figure, tuple(12 * each for each in sways), 11)
    for number, each in enumerate(sways, 1):
        figure.label((12 * each + 17, 11 * number), f"$φ_{number}$ = {each.like(each, 3)}", "right")
    return figure
