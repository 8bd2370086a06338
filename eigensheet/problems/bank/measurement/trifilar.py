"""A moment of inertia from the period of a three-wire pendulum."""

from math import cos, radians, sin

from eigensheet.figures import Figure, Point
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import measurement, oscillator, sections, systems
from eigensheet.solver.systems import System

problem = Problem(
    "trifilar",
    "Inertia from a trifilar pendulum",
    topic="measurement",
    level="introductory",
    minutes=10,
    keywords=["moment of inertia", "radius of gyration", "experiment"],
)
problem.given("body", one_of("flywheel", "gear wheel", "brake disc", "pulley"), default="rotor")
problem.given("mass", between(6, 60, step=0.5), "kg")
problem.given("radius", between(120, 300, step=5), "mm")
problem.given("length", between(1, 2.5, step=0.05), "m", us=(between(40, 100, step=2), "in"))
problem.given("period", between(1.3, 2.7, step=0.01), "s")


@problem.step("N*m/rad")
def torsional_stiffness(mass: float, radius: float, length: float, gravity: float) -> float:
    """The restoring moment per radian, k_t"""
    return measurement.trifilar_stiffness(mass, radius, length, gravity)


@problem.step("rad/s")
def frequency(period: float) -> float:
    """The natural frequency, ωₙ"""
    return oscillator.frequency_from_period(period)


@problem.part("kg*m^2")
def inertia(torsional_stiffness: float, frequency: float) -> float:
    """The moment of inertia, I"""
    return oscillator.mass_for_frequency(torsional_stiffness, frequency)


@problem.part("mm")
def gyration(mass: float, inertia: float) -> float:
    """The radius of gyration, k_G"""
    return sections.gyration_from_inertia(mass, inertia)


@problem.require
def is_a_wheel(gyration: float, radius: float) -> bool:
    return 0.6 < gyration / radius < 0.9 and clear_of(gyration, radius)


@problem.mistake(torsional_stiffness, "Check the tension in each wire: they share the weight.")
def whole_weight_on_each_wire(torsional_stiffness: float) -> float:
    return 3 * torsional_stiffness


@problem.mistake(torsional_stiffness, "All three wires help to turn the body back.")
def one_wire(torsional_stiffness: float) -> float:
    return torsional_stiffness / 3


@problem.mistake(frequency, "Check the unit of frequency: the formula takes rad/s, not Hz.")
def frequency_unit(period: float) -> float:
    return 1 / period


@problem.step()
def system(inertia: float, torsional_stiffness: float) -> System:
    """The inertia and stiffness"""
    return systems.one_coordinate(inertia, torsional_stiffness)


problem.symbols(
    {"I": "inertia", "m": "mass", "R": "radius", "L": "length", "g": "gravity"},
    of_parts={"k_G": gyration},
)
problem.model("system", "theta", ask=["equation", "frequency_formula"])


@problem.figure
def layout(body: str, mass: Quantity, radius: Quantity, length: Quantity) -> Figure:
    figure = Figure(f"A {body} hangs level on three upright wires, and twists about its axis.")
    reach, top = 11 + 30 * min(radius, 0.4), 38

    def rim(angle: float, level: float = 0, size: float = 1) -> Point:
        turn = radians(angle)
        return size * reach * cos(turn), level + 0.25 * size * reach * sin(turn)

    for level, fill in ((-3, True), (0, False)):
        outline = (rim(angle, level, 1.1) for angle in range(0, 360, 6))
        figure.polygon(*outline, fill="mid" if fill else "light")
    figure.wall((-reach - 5, top), (reach + 5, top), "above")
    for x, y in map(rim, (0, 120, 240 + 8)):
        figure.line((x, y), (x, top))
        figure.dot((x, y))
    figure.line((0, 0), (0, top), style="centre")
    figure.dimension((0, 0), (reach, 0), f"$R$ = {radius}", "below", offset=12)
    figure.dimension((reach, 0), (reach, top), f"$L$ = {length}", "right", offset=7)
    figure.label((-1.1 * reach - 1, -1.5), mass_label(mass), "left")
    return figure
