"""Three free rotors on a uniform shaft: the one-node and two-node modes."""

from math import sqrt

from eigensheet.figures import Figure, Mode, mode_shapes, rotor_train
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._materials import SHAFT_METALS, made_of
from eigensheet.problems.bank.torsion._rotors import (
    DIAMETERS,
    US_DIAMETERS,
    Numbers,
    Quantities,
    rotor_labels,
    rotor_sizes,
    with_rigidity,
    with_rotors,
)
from eigensheet.solver import torsion
from eigensheet.solver.two_dof import Quadratic

problem = Problem("three-rotor", "Three rotors on a shaft", topic="torsion")
with_rotors(problem, 3)
problem.given("lengths", between(0.5, 2.4, step=0.05), "m", count=2, us="in")
problem.given("diameter", DIAMETERS, "mm", us=US_DIAMETERS)
made_of(problem, SHAFT_METALS, "shear_modulus")
with_rigidity(problem)


@problem.step()
def ratios(inertias: Numbers) -> Numbers:
    """A's inertia over B's, and over C's."""
    return inertias[0] / inertias[1], inertias[0] / inertias[2]


@problem.step()
def equation(ratios: Numbers, lengths: Numbers) -> Quadratic:
    """The quadratic in the distance from A to its node, divided through by B's inertia."""
    return torsion.three_rotor_node_equation((ratios[0], 1.0, ratios[0] / ratios[1]), lengths)


@problem.step()
def square_term(equation: Quadratic) -> float:
    return equation.a


@problem.step("m", us="in")
def linear_term(equation: Quadratic) -> float:
    return -equation.b


@problem.step("m^2")
def constant_term(equation: Quadratic) -> float:
    return equation.c


@problem.step("m^2")
def under_the_root(square_term: float, linear_term: float, constant_term: float) -> Numbers:
    return linear_term**2, 4 * square_term * constant_term


@problem.step("m", us="in")
def radical(under_the_root: Numbers) -> float:
    return sqrt(under_the_root[0] - under_the_root[1])


@problem.step("m", us="in")
def roots(square_term: float, linear_term: float, radical: float) -> Numbers:
    """The greater first, as it belongs to the lower mode."""
    return tuple((linear_term + sign * radical) / (2 * square_term) for sign in (1, -1))


@problem.part("Hz")
def frequency_1(inertias: Numbers, roots: Numbers, rigidity: float) -> float:
    return torsion.frequency_from_node(inertias[0], roots[0], rigidity)


@problem.step("m", us="in")
def reaches_1(inertias: Numbers, frequency_1: float, rigidity: float) -> Numbers:
    """From A and from C to their nodes. Students who solve for ω² first come this way."""
    first = torsion.node_distance(inertias[0], frequency_1, rigidity)
    return first, torsion.far_node_distance(inertias, first)


@problem.part("m", us="in")
def node_1(reaches_1: Numbers, lengths: Numbers) -> float:
    return torsion.single_node(reaches_1[0], reaches_1[1], lengths)


@problem.part("Hz")
def frequency_2(frequency_1: float, roots: Numbers, node_2a: float) -> float:
    # Scaled from the lower frequency, so that a slip in GJ is carried forward.
    return frequency_1 * sqrt(roots[0] / node_2a)


@problem.part("m", us="in")
def node_2a(roots: Numbers) -> float:
    return roots[1]


@problem.step("m", us="in")
def far_reach_2(inertias: Numbers, node_2a: float) -> float:
    return torsion.far_node_distance(inertias, node_2a)


@problem.part("m", us="in")
def node_2b(far_reach_2: float, lengths: Numbers) -> float:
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
    roots,
    "Check which root of the quadratic belongs to which mode: the lower mode has one node.",
    once=True,
)
def roots_swapped(roots: Numbers) -> Numbers:
    return roots[::-1]


@problem.mistake(
    node_1, "That node is virtual: an end rotor's node is real only if it lies in its own span."
)
def virtual_node(reaches_1: Numbers, lengths: Numbers) -> float | None:
    from_first, from_last = reaches_1
    virtual = from_first if from_first > lengths[0] else sum(lengths) - from_last
    return virtual if virtual > 0 else None


@problem.mistake(frequency_1, "The middle rotor moves too: check that its inertia is included.")
def middle_rotor_ignored(inertias: Numbers, lengths: Numbers, rigidity: float) -> float:
    return torsion.two_rotor_mode(inertias[::2], sum(lengths), rigidity).frequency


@problem.mistake(node_2b, "Check which rotor you measured from: the distance is asked from A.")
def wrong_end(far_reach_2: float) -> float:
    return far_reach_2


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
def modes(
    inertias: Numbers,
    lengths: Quantities,
    rigidity: float,
    frequency_1: Quantity,
    node_1: Quantity,
) -> Figure:
    figure = Figure("The twist along the shaft: one node in the lower mode, two in the higher.")
    shapes = [
        Mode(
            str(frequency_1.like(mode.frequency)),
            mode.amplitudes,
            [str(node_1.like(node)) for node in mode.nodes],
        )
        for mode in torsion.three_rotor_modes(inertias, lengths, rigidity)
    ]
    mode_shapes(figure, [0, 115 * lengths[0] / sum(lengths), 115], shapes, "ABC", height=9)
    return figure
