"""A geared drive whose gears are heavy enough to count as a third rotor."""

from math import isclose

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank.torsion._gears import geared_train, with_geared_shafts
from eigensheet.problems.bank.torsion._node_equation import (
    both_modes,
    higher_frequency,
    with_node_equation,
)
from eigensheet.problems.bank.torsion._rotors import (
    Numbers,
    Quantities,
    Rotors,
    Sizes,
    rotor_labels,
    rotor_sizes,
    with_rotors,
)
from eigensheet.solver import torsion, two_dof

ENGINE = Sizes(
    between(3, 20, step=0.5),
    between(80, 240, step=5),
    between(180, 300, step=10),
    between(500, 750, step=10),
)
GEAR = Sizes(
    between(4, 12, step=0.5),
    between(140, 260, step=5),
    between(170, 230, step=5),
    between(480, 640, step=20),
)
PINION = Sizes(
    between(0.3, 1.2, step=0.05),
    between(36, 70, step=2),
    between(85, 120, step=5),
    between(200, 320, step=20),
)
IMPELLER = Sizes(
    between(0.6, 4, step=0.1),
    between(40, 100, step=5),
    between(120, 220, step=10),
    between(340, 560, step=10),
)

problem = Problem(
    "geared-three-rotor",
    "A geared drive with heavy gears",
    topic="torsion",
    level="advanced",
    minutes=35,
    keywords=["gears", "referred inertia", "nodes"],
)
with_rotors(problem, ENGINE, GEAR, PINION, IMPELLER)
problem.given(
    "speed_ratio", between(1.6, 2.8, step=0.1), when={"rotors": (Rotors.INERTIA, Rotors.GYRATION)}
)


@problem.derive(figures=3)
def speed_ratio(disc_diameters: Numbers) -> float:
    return disc_diameters[1] / disc_diameters[2]


@problem.require
def gears_suit_their_ratio(
    inertias: Numbers, gyrations: Numbers | None, disc_diameters: Numbers | None, speed_ratio: float
) -> bool:
    if disc_diameters and not isclose(disc_diameters[1] / disc_diameters[2], speed_ratio):
        return False
    if gyrations and not isclose(gyrations[1] / gyrations[2], speed_ratio, rel_tol=0.2):
        return False
    # Solid gears of one width have inertias in the ratio n⁴. A webbed wheel has less.
    return speed_ratio**2.5 < inertias[1] / inertias[2] < 1.1 * speed_ratio**4


@problem.part("kg*m^2")
def gear_inertia(inertias: Numbers, speed_ratio: float) -> float:
    """The inertia of the gears, referred to the first shaft"""
    return torsion.gear_pair_inertia(inertias[1], inertias[2], speed_ratio)


with_geared_shafts(
    problem,
    (between(70, 110, step=5), between(45, 75, step=5)),
    (between(2.75, 4.5, step=0.25), between(1.75, 3, step=0.25)),
)


@problem.step()
def line(inertias: Numbers, gear_inertia: float, equivalent_inertia: float) -> list[float]:
    # A list, since nothing is worked out here and so nothing is rounded.
    return [inertias[0], gear_inertia, equivalent_inertia]


@problem.step("m", us="in")
def spans(lengths: Numbers, equivalent_length: float) -> Numbers:
    """The lengths of the two spans of the equivalent shaft"""
    # From the whole length, so that a slip in it is carried forward.
    return lengths[0], equivalent_length - lengths[0]


with_node_equation(problem)


@problem.part("Hz")
def frequency_1(lower_square: float) -> float:
    """The lowest natural frequency"""
    return two_dof.frequency_from_root(lower_square)


@problem.part("Hz")
def frequency_2(
    inertias: Numbers, roots: Numbers, rigidity: float, lower_square: float, frequency_1: float
) -> float:
    """The second natural frequency"""
    return higher_frequency(inertias[0], roots, rigidity, lower_square, frequency_1)


@problem.mistake(
    gear_inertia,
    "The pinion turns with the second shaft: check that it is referred too.",
    shows_in=(gear_inertia,),
)
def pinion_not_referred(inertias: Numbers) -> float:
    return gear_inertia(inertias, 1.0)


@problem.figure
def layout(
    inertias: Quantities,
    masses: Quantities | None,
    gyrations: Quantities | None,
    disc_diameters: Quantities | None,
    lengths: Quantities,
    diameters: Quantities,
    speed_ratio: float,
) -> Figure:
    labels = rotor_labels(("A", "gear", "pinion", "B"), inertias, masses, gyrations, disc_diameters)
    sizes = rotor_sizes(inertias, gyrations, disc_diameters)[::3]
    return geared_train(labels, sizes, lengths, diameters, speed_ratio)


@problem.figure
def modes(line: Numbers, spans: Quantities, rigidity: float, frequency_1: Quantity) -> Figure:
    return both_modes(("A", "gears", "B"), line, spans, rigidity, frequency_1)
