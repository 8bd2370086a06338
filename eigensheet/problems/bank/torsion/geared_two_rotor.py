"""Two free rotors joined through light gears, referred to the first shaft."""

from eigensheet.figures import Figure, Mode, mode_shapes
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank.torsion._gears import geared_train, with_geared_shafts
from eigensheet.problems.bank.torsion._rotors import (
    FLYWHEEL,
    Numbers,
    Quantities,
    rotor_labels,
    rotor_sizes,
    with_rotors,
)
from eigensheet.solver import equivalent, sections, systems, torsion
from eigensheet.solver.systems import System

problem = Problem(
    "geared-two-rotor",
    "Two rotors joined by gears",
    topic="torsion",
    level="intermediate",
    minutes=20,
    keywords=["gears", "referred inertia", "equivalent length"],
)
with_rotors(problem, FLYWHEEL, FLYWHEEL)
problem.given("speed_ratio", one_of(between(0.25, 0.7, step=0.05), between(1.5, 4, step=0.25)))
with_geared_shafts(problem, [between(40, 110, step=5)] * 2, [between(1.5, 4.5, step=0.25)] * 2)


@problem.step("m", us="in")
def node(inertias: Numbers, equivalent_inertia: float, equivalent_length: float) -> float:
    """The distance from A to the node, on the equivalent shaft"""
    return torsion.two_rotor_node((inertias[0], equivalent_inertia), equivalent_length)


@problem.part("Hz")
def frequency(inertias: Numbers, node: float, rigidity: float) -> float:
    """The natural frequency"""
    return torsion.frequency_from_node(inertias[0], node, rigidity)


@problem.require
def node_is_clear_of_the_gears(node: float, lengths: Numbers, equivalent_length: float) -> bool:
    return abs(node - lengths[0]) > 0.05 * equivalent_length


@problem.step("N*m/rad")
def shaft_stiffnesses(lengths: Numbers, diameters: Numbers, shear_modulus: float) -> Numbers:
    moments = map(sections.polar_moment, diameters)
    rigidities = (torsion.rigidity_of_section(shear_modulus, each) for each in moments)
    return tuple(map(torsion.stiffness, lengths, rigidities))


@problem.step("N*m/rad")
def referred_stiffness(shaft_stiffnesses: Numbers, speed_ratio: float) -> float:
    first, second = shaft_stiffnesses
    return equivalent.series_stiffness([first, equivalent.lever_stiffness(second, speed_ratio)])


@problem.step()
def system(inertias: Numbers, equivalent_inertia: float, referred_stiffness: float) -> System:
    return systems.free_chain([inertias[0], equivalent_inertia], [referred_stiffness])


problem.symbols({"I": "inertias", "N": "speed_ratio", "k": referred_stiffness})
problem.model(system, "theta", ask=["equation", "mass_matrix"])


@problem.formula("N*m/rad", symbols={"k": shaft_stiffnesses, "N": "speed_ratio"})
def stiffness_formula(referred_stiffness: float) -> float:
    return referred_stiffness


@problem.figure
def layout(
    inertias: Quantities,
    masses: Quantities | None,
    gyrations: Quantities | None,
    disc_diameters: Quantities | None,
    lengths: Quantities,
    diameters: Quantities,
    speed_ratio: Quantity,
) -> Figure:
    a, b = rotor_labels("AB", inertias, masses, gyrations, disc_diameters)
    labels = a, "speed $N$", f"speed {speed_ratio.like(speed_ratio)}$N$", b
    sizes = rotor_sizes(inertias, gyrations, disc_diameters)
    return geared_train(labels, sizes, lengths, diameters, speed_ratio)


@problem.figure
def mode(lengths: Numbers, equivalent_length: float, node: Quantity, frequency: Quantity) -> Figure:
    figure = Figure("The twist along the equivalent shaft: a straight line through one node.")
    stations = (0, lengths[0], equivalent_length)
    twists = [torsion.twist_ratio(node, at) for at in stations]
    xs = [110 * at / equivalent_length for at in stations]
    shape = Mode(str(frequency), twists, [f"node, {node} from A"])
    mode_shapes(figure, xs, [shape], ["A", "gears", "B"], height=13)
    return figure
