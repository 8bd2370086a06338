"""Two free rotors on a uniform shaft: the node, the frequency and the mode shape."""

from eigensheet.figures import Figure, Mode, mode_shapes, rigs, rotor_train
from eigensheet.problems import Choice, Derivation, Problem, Quantity, between, sketches
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._materials import SHAFT_METALS, made_of
from eigensheet.problems.bank._models import twist_sketch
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
from eigensheet.solver import systems, torsion
from eigensheet.solver.systems import System

problem = Problem(
    "two-rotor",
    "Two rotors on a shaft",
    topic="torsion",
    level="introductory",
    minutes=12,
    keywords=["node", "mode shape", "shaft"],
)
with_rotors(problem, FLYWHEEL, FLYWHEEL)
problem.given("length", between(0.8, 3, step=0.05), "m", us="in")
problem.given("diameter", DIAMETERS, "mm", us=US_DIAMETERS)
made_of(problem, SHAFT_METALS, "shear_modulus")
with_rigidity(problem)


@problem.part("m", us="in")
def node(inertias: Numbers, length: float) -> float:
    """The distance from A to the node"""
    return torsion.two_rotor_node(inertias, length)


@problem.part("Hz")
def frequency(inertias: Numbers, node: float, rigidity: float) -> float:
    """The natural frequency"""
    return torsion.frequency_from_node(inertias[0], node, rigidity)


@problem.part(signed=True)
def amplitude_ratio(node: float, length: float) -> float:
    """The amplitude ratio"""
    return torsion.twist_ratio(node, length)


@problem.require
def rotors_differ_but_neither_is_a_wall(inertias: Numbers) -> bool:
    return 1.2 < max(inertias) / min(inertias) < 5


@problem.mistake(
    (node, frequency, amplitude_ratio),
    "Check which rotor you measured from: the node lies nearer the greater inertia.",
)
def wrong_end(
    length: float, node: float, frequency: float, amplitude_ratio: float
) -> tuple[float, float, float]:
    return length - node, frequency, amplitude_ratio


@problem.mistake(
    amplitude_ratio, "Check which way up the ratio is: the smaller inertia swings further."
)
def ratio_inverted(amplitude_ratio: float) -> float:
    return 1 / amplitude_ratio


@problem.mistake(
    frequency, "Neither end is fixed: check what length of shaft each rotor really twists."
)
def whole_length(inertias: Numbers, length: float, rigidity: float) -> float:
    return frequency(inertias, length, rigidity)


@problem.step("N*m/rad")
def stiffness(length: float, rigidity: float) -> float:
    return torsion.stiffness(length, rigidity)


@problem.step()
def system(inertias: Numbers, stiffness: float) -> System:
    return systems.free_chain(inertias, [stiffness])


problem.symbols({"I": "inertias", "k": stiffness})
problem.model(system, "theta", counts_rigid=False)


@problem.sketch
def sketch(inertias: Numbers, length: float) -> Choice:
    a, b = (0.4, 1.0) if inertias[0] > inertias[1] else (1.0, 0.4)
    near, far = "AB" if a < b else "BA"
    return sketches(
        [
            twist_sketch([a, -b], f"A and B twist opposite ways, with a node nearer {near}."),
            twist_sketch(
                [b, -a],
                f"A and B twist opposite ways, with a node nearer {far}.",
                "wrong_end",
                "Which rotor swings further: the one with more inertia, or the one with less?",
            ),
            twist_sketch(
                [a, b],
                "A and B twist the same way, with no node.",
                "no_node",
                "No torque acts from outside, so check the total angular momentum.",
            ),
            twist_sketch(
                [0, 1] if a < b else [1, 0],
                f"{near} stays still and {far} twists.",
                "fixed_end",
                "Neither rotor is held, and the twisted shaft acts on both.",
            ),
        ],
        inertias,
        length,
    )


@problem.derivation({"L": "length", "G": "shear_modulus"})
def derivation() -> Derivation:
    first, second, result = "omega^2 = G J/(I1 l1)", "omega^2 = G J/(I2 l2)", "l1/l2 = I2/I1"
    return Derivation(
        {"the frequency of A": first, "the frequency of B": second, "the result": result},
        (
            "The node is still, so each rotor vibrates on its own length of shaft, built in there.",
            first,
            second,
            "Both rotors take part in one vibration, so these are equal.",
            "I1 l1 = I2 l2",
            result,
        ),
        unknowns={
            "l1 l_A": "L I2/(I1 + I2)",
            "omega omega_n omega1 omega2 omega_A omega_B": "sqrt(k/I1 + k/I2)",
        },
        quantities={"J": "k L/G", "l2 l_B": "L - l1", "I_A": "I1", "I_B": "I2"},
        is_printed=True,
    )


@problem.figure
def layout(
    inertias: Quantities,
    masses: Quantities | None,
    gyrations: Quantities | None,
    disc_diameters: Quantities | None,
    length: Quantity,
    diameter: Quantity,
) -> Figure:
    figure = Figure("Rotors A and B at the two ends of a uniform shaft.")
    rotor_train(
        figure,
        rotor_sizes(inertias, gyrations, disc_diameters),
        [length],
        rotor_labels("AB", inertias, masses, gyrations, disc_diameters),
        [f"$L$ = {length}"],
        shaft_labels=[f"$d$ = {diameter}"],
        width=90,
    )
    return figure


@problem.figure
def mode(node: Quantity, frequency: Quantity, amplitude_ratio: Quantity) -> Figure:
    figure = Figure("The twist falls in a straight line from A to B, through zero at the node.")
    shape = Mode(str(frequency), [1, amplitude_ratio], [f"node, {node} from A"])
    mode_shapes(figure, [0, 100], [shape], "AB", height=12)
    return figure


_motion.in_modes(problem, rigs.twisting)
