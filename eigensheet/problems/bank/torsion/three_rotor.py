"""Three free rotors on a uniform shaft: the one-node and two-node modes."""

from math import sqrt

from eigensheet.figures import Figure, rigs, rotor_train
from eigensheet.problems import Choice, Problem, Quantity, between, sketches
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._materials import SHAFT_METALS, made_of
from eigensheet.problems.bank._models import twist_sketch
from eigensheet.problems.bank.torsion._node_equation import (
    both_modes,
    higher_frequency,
    with_node_equation,
)
from eigensheet.problems.bank.torsion._rotors import (
    DIAMETERS,
    FLYWHEEL,
    US_DIAMETERS,
    Numbers,
    Quantities,
    rotor_labels,
    rotor_sizes,
    with_rigidity,
    with_rotors,
)
from eigensheet.solver import systems, torsion, two_dof
from eigensheet.solver.systems import System

problem = Problem(
    "three-rotor",
    "Three rotors on a shaft",
    topic="torsion",
    level="advanced",
    minutes=30,
    keywords=["nodes", "mode shapes", "shaft"],
)
with_rotors(problem, FLYWHEEL, FLYWHEEL, FLYWHEEL)
problem.given("lengths", between(0.5, 2.4, step=0.05), "m", count=2, us="in")
problem.given("diameter", DIAMETERS, "mm", us=US_DIAMETERS)
made_of(problem, SHAFT_METALS, "shear_modulus")
with_rigidity(problem)


@problem.step()
def line(inertias: Numbers) -> list[float]:
    # Lists, since nothing is worked out here and so nothing is rounded.
    return list(inertias)


@problem.step()
def spans(lengths: Numbers) -> list[float]:
    return list(lengths)


with_node_equation(problem)


@problem.part("Hz")
def frequency_1(lower_square: float) -> float:
    """The lowest natural frequency"""
    return two_dof.frequency_from_root(lower_square)


@problem.step("m", us="in")
def reaches_1(inertias: Numbers, frequency_1: float, rigidity: float) -> Numbers:
    """The distances from A and from C to their nodes, in the lower mode"""
    # From A and from C to their nodes. Students who solve for ω² first come this way.
    first = torsion.node_distance(inertias[0], frequency_1, rigidity)
    return first, torsion.far_node_distance(inertias, first)


@problem.part("m", us="in")
def node_1(reaches_1: Numbers, lengths: Numbers) -> float:
    """The distance from A to the node of the lower mode"""
    return torsion.single_node(reaches_1[0], reaches_1[1], lengths)


@problem.part("Hz")
def frequency_2(
    inertias: Numbers, roots: Numbers, rigidity: float, lower_square: float, frequency_1: float
) -> float:
    """The second natural frequency"""
    return higher_frequency(inertias[0], roots, rigidity, lower_square, frequency_1)


@problem.part("m", us="in")
def node_2a(
    inertias: Numbers, rigidity: float, lower_square: float, frequency_1: float, frequency_2: float
) -> float:
    """The distance from A to the nearer node of the higher mode"""
    # The smaller root again, but by way of the frequencies, for those who find them first.
    higher = sqrt(lower_square) * frequency_2 / frequency_1
    return torsion.node_distance(inertias[0], higher, rigidity)


@problem.step("m", us="in")
def far_reach_2(inertias: Numbers, node_2a: float) -> float:
    """The distance from C to its node, in the higher mode"""
    return torsion.far_node_distance(inertias, node_2a)


@problem.part("m", us="in")
def node_2b(far_reach_2: float, lengths: Numbers) -> float:
    """The distance from A to the further node of the higher mode"""
    return sum(lengths) - far_reach_2


@problem.require
def rotors_are_comparable(inertias: Numbers) -> bool:
    return max(inertias) < 6 * min(inertias)


@problem.require
def nodes_are_clear_of_the_rotors(
    lengths: Numbers, node_1: float, node_2a: float, node_2b: float
) -> bool:
    whole = sum(lengths)
    gaps = (abs(n - at) for n in (node_1, node_2a, node_2b) for at in (0, lengths[0], whole))
    return min(gaps) > 0.06 * whole


@problem.mistake(
    node_1, "That node is virtual: an end rotor's node is real only if it lies in its own span."
)
def virtual_node(reaches_1: Numbers, lengths: Numbers) -> float | None:
    from_first, from_last = reaches_1
    virtual = from_first if from_first > lengths[0] else sum(lengths) - from_last
    return virtual if virtual > 0 else None


@problem.mistake(
    frequency_1,
    "The middle rotor moves too: check that its inertia is included.",
    shows_in=(frequency_1,),
)
def middle_rotor_ignored(inertias: Numbers, lengths: Numbers, rigidity: float) -> float:
    return torsion.two_rotor_mode(inertias[::2], sum(lengths), rigidity).frequency


@problem.mistake(node_2b, "Check which rotor you measured from: the distance is asked from A.")
def wrong_end(far_reach_2: float) -> float:
    return far_reach_2


@problem.step()
def system(inertias: Numbers, stiffnesses: Numbers) -> System:
    return systems.free_chain(inertias, stiffnesses)


problem.symbols({"I": "inertias", "k": "stiffnesses"})
problem.model(system, "theta", counts_rigid=False)


@problem.sketch
def sketch(inertias: Numbers, lengths: Numbers, rigidity: float) -> Choice:
    lower, _ = torsion.three_rotor_modes(inertias, lengths, rigidity)
    middle = 0.45 if lower.nodes[0] > lengths[0] else -0.45
    spans = ("B and C", "A and B") if middle > 0 else ("A and B", "B and C")
    return sketches(
        [
            twist_sketch([1, middle, -1], f"One node, between {spans[0]}."),
            twist_sketch(
                [1, -middle, -1],
                f"One node, between {spans[1]}.",
                "virtual_node",
                "Check which span the node lies in.",
            ),
            twist_sketch(
                [1, -0.8, 1], "Two nodes.", "other_mode", "Count the nodes of the lower mode."
            ),
            twist_sketch(
                [1, 0.7, 0.35],
                "No node.",
                "no_node",
                "No torque acts from outside, so check the total angular momentum.",
            ),
        ],
        inertias,
        lengths,
    )


@problem.figure
def layout(
    inertias: Quantities,
    masses: Quantities | None,
    gyrations: Quantities | None,
    disc_diameters: Quantities | None,
    lengths: Quantities,
    diameter: Quantity,
) -> Figure:
    figure = Figure("Rotors A, B and C in that order along a uniform shaft.")
    shaft = f"$d$ = {diameter}"
    rotor_train(
        figure,
        rotor_sizes(inertias, gyrations, disc_diameters),
        lengths,
        rotor_labels("ABC", inertias, masses, gyrations, disc_diameters),
        [f"$L_{i}$ = {length}" for i, length in enumerate(lengths, 1)],
        shaft_labels=[shaft, ""] if lengths[0] > lengths[1] else ["", shaft],
        width=120,
    )
    return figure


@problem.figure
def modes(inertias: Numbers, lengths: Quantities, rigidity: float, frequency_1: Quantity) -> Figure:
    return both_modes("ABC", inertias, lengths, rigidity, frequency_1)


_motion.in_modes(problem, rigs.twisting)
