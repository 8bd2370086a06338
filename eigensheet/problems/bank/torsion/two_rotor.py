"""Two free rotors on a uniform shaft: the node, the frequency and the mode shape."""

from eigensheet.figures import Figure, Mode, mode_shapes, rotor_train
from eigensheet.problems import Problem, Quantity, between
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
    return torsion.two_rotor_node(inertias, length)


@problem.part("Hz")
def frequency(inertias: Numbers, node: float, rigidity: float) -> float:
    return torsion.frequency_from_node(inertias[0], node, rigidity)


@problem.part(signed=True)
def amplitude_ratio(node: float, length: float) -> float:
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
