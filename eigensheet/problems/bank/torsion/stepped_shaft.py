"""Two free rotors on a stepped shaft, solved on its equivalent uniform shaft."""

from itertools import accumulate, combinations

from eigensheet.figures import Figure, Mode, mode_shapes, rotor_train
from eigensheet.problems import Derivation, Problem, Quantity, between
from eigensheet.problems.bank._materials import SHAFT_METALS, made_of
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
from eigensheet.solver import torsion
from eigensheet.solver.systems import Vector

problem = Problem(
    "stepped-shaft",
    "Two rotors on a stepped shaft",
    topic="torsion",
    level="intermediate",
    minutes=18,
    keywords=["equivalent length", "node"],
)
with_rotors(problem, FLYWHEEL, FLYWHEEL)
problem.given("lengths", between(0.25, 0.9, step=0.05), "m", count=3, any_count=True, us="in")
problem.given("diameters", DIAMETERS, "mm", count=3, any_count=True, us=US_DIAMETERS)
made_of(problem, SHAFT_METALS, "shear_modulus")
with_rigidity(problem)


@problem.step("m", us="in")
def pieces(lengths: Numbers, diameters: Numbers) -> Numbers:
    """The equivalent length of each step of the shaft"""
    return torsion.equivalent_lengths(lengths, diameters)


@problem.part("m", us="in")
def equivalent_length(pieces: Numbers) -> float:
    """The length of the equivalent shaft"""
    return sum(pieces)


@problem.step("m", us="in")
def equivalent_node(inertias: Numbers, equivalent_length: float) -> float:
    """The distance from A to the node, on the equivalent shaft"""
    return torsion.two_rotor_node(inertias, equivalent_length)


@problem.part("m", us="in")
def node(equivalent_node: float, pieces: Numbers, lengths: Numbers) -> float:
    """The distance from A to the node"""
    return torsion.matching_position(equivalent_node, pieces, lengths)


@problem.part("Hz")
def frequency(
    inertias: Numbers, node: float, pieces: Numbers, lengths: Numbers, rigidity: float
) -> float:
    """The natural frequency"""
    # By way of the real node, so that a slip in placing it is carried forward.
    reach = torsion.matching_position(node, lengths, pieces)
    return torsion.frequency_from_node(inertias[0], reach, rigidity)


@problem.assume("lengths and diameters must have one entry each for every piece of the shaft.")
def pieces_are_whole(lengths: Numbers, diameters: Numbers) -> bool:
    return len(lengths) == len(diameters)


@problem.require
def steps_are_plain_but_modest(diameters: Numbers) -> bool:
    return all(1.08 < max(pair) / min(pair) < 1.6 for pair in combinations(diameters, 2))


@problem.require
def rotors_are_comparable(inertias: Numbers) -> bool:
    return max(inertias) < 5 * min(inertias)


@problem.require
def node_is_clear_of_the_steps(node: float, lengths: Numbers) -> bool:
    return all(abs(node - at) > 0.04 * sum(lengths) for at in accumulate(lengths, initial=0.0))


@problem.mistake(
    pieces,
    "Check which way up the ratio of diameters is: a thicker piece counts as a shorter one.",
    once=True,
    shows_in=(equivalent_length,),
)
def ratio_inverted(lengths: Numbers, pieces: Numbers) -> Numbers:
    return tuple(length**2 / piece for length, piece in zip(lengths, pieces, strict=True))


@problem.mistake(
    pieces,
    "Check the power of the ratio of diameters: a shaft's stiffness follows its polar moment.",
    once=True,
    shows_in=(equivalent_length,),
)
def ratio_squared(lengths: Numbers, diameters: Numbers) -> Numbers:
    return pieces(lengths, tuple(diameter**0.5 for diameter in diameters))


@problem.mistake(
    (node, frequency), "That is the node of the equivalent shaft: carry it back to the real one."
)
def node_on_equivalent_shaft(
    equivalent_node: float, lengths: Numbers, frequency: float
) -> tuple[float, float] | None:
    return (equivalent_node, frequency) if equivalent_node > lengths[0] else None


@problem.mistake((node, frequency), "Check which rotor you measured from: it is asked from A.")
def wrong_end(lengths: Numbers, node: float, frequency: float) -> tuple[float, float]:
    return sum(lengths) - node, frequency


@problem.derivation({"L": "lengths", "d": "diameters", "G": "shear_modulus"})
def derivation(lengths: Vector) -> Derivation:
    pieces = range(1, len(lengths) + 1)
    twist = " + ".join(f"T L{n}/(G J{n})" for n in pieces)
    length = " + ".join(["L1", *(f"L{n} (d1/d{n})^4" for n in pieces[1:])])
    stepped, uniform, result = f"theta = {twist}", "theta = T L_e/(G J1)", f"L_e = {length}"
    return Derivation(
        {
            "the twist of the stepped shaft": stepped,
            "that of the uniform one": uniform,
            "the result": result,
        },
        (
            "Every piece carries the same torque, and their twists add.",
            stepped,
            "The uniform shaft must twist as far under that torque.",
            uniform,
            "Equate the two. Each polar moment varies as the fourth power of the diameter.",
            "J1 = pi d1^4/32",
            result,
        ),
        unknowns={"theta phi theta_e theta_eq": twist, "L_e L_eq": length},
        quantities={f"J{n}": f"pi d{n}^4/32" for n in pieces} | {"k_e k_eq k": "T/theta"},
        usual={"J_e J_eq J": "J1", "d_e d_eq": "d1"},
        constants={"T": "N*m"},
        is_printed=True,
    )


@problem.figure
def layout(
    inertias: Quantities,
    masses: Quantities | None,
    gyrations: Quantities | None,
    disc_diameters: Quantities | None,
    lengths: Quantities,
    diameters: Quantities,
) -> Figure:
    figure = Figure(f"Rotors A and B at the ends of a shaft of {len(lengths)} diameters.")
    rotor_train(
        figure,
        rotor_sizes(inertias, gyrations, disc_diameters),
        lengths,
        rotor_labels("AB", inertias, masses, gyrations, disc_diameters),
        [f"$L_{{{i}}}$ = {length}" for i, length in enumerate(lengths, 1)],
        diameters=diameters,
        shaft_labels=[f"$d_{{{i}}}$ = {diameter}" for i, diameter in enumerate(diameters, 1)],
        width=125,
    )
    return figure


@problem.figure
def mode(
    lengths: Numbers, pieces: Numbers, equivalent_node: float, node: Quantity, frequency: Quantity
) -> Figure:
    figure = Figure("The twist along the real shaft, which changes fastest where it is thinnest.")
    xs = [110 * at / sum(lengths) for at in accumulate(lengths, initial=0.0)]
    twists = [torsion.twist_ratio(equivalent_node, at) for at in accumulate(pieces, initial=0.0)]
    shape = Mode(str(frequency), twists, [f"node, {node} from A"])
    mode_shapes(figure, xs, [shape], ["A", *["step"] * (len(lengths) - 1), "B"], height=13)
    return figure
