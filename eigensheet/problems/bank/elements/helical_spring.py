"""A spring's stiffness from its wire and coils."""

from math import cos, pi, sin, tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _one_mass
from eigensheet.problems.bank._materials import MATERIALS, SHAFT_METALS, made_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import equivalent, oscillator, sections

problem = Problem(
    "helical-spring",
    "A helical spring from its sizes",
    topic="elements",
    level="introductory",
    minutes=8,
    keywords=["spring stiffness", "coil spring", "shear modulus"],
)
made_of(problem, SHAFT_METALS, "shear_modulus")
problem.given(
    "wire_diameter", between(3, 7, step=0.2), "mm", us=(between(0.12, 0.28, step=0.005), "in")
)
problem.given("coil_diameter", between(24, 70, step=1), "mm")
problem.given("turns", between(8, 20, step=1), whole=True)
problem.given("mass", between(5, 40, step=0.5), "kg")


@problem.assume("the wire must be thinner than the coil's diameter.")
def coil_has_a_bore(wire_diameter: float, coil_diameter: float) -> bool:
    return wire_diameter < coil_diameter


@problem.part("kN/m")
def stiffness(
    wire_diameter: float, coil_diameter: float, turns: int, shear_modulus: float
) -> float:
    """The spring's stiffness, k"""
    return equivalent.coil_stiffness(wire_diameter, coil_diameter, turns, shear_modulus)


problem.part("Hz")(_one_mass.frequency)


@problem.require
def spring_is_sound_and_light(
    wire_diameter: float, coil_diameter: float, turns: int, mass: float
) -> bool:
    stress = sections.shear_stress(oscillator.weight(mass) * coil_diameter / 2, wire_diameter)
    wire = sections.cylinder_mass(
        MATERIALS["steel"].density, wire_diameter, pi * coil_diameter * turns
    )
    return 6 <= coil_diameter / wire_diameter <= 12 and stress < 400e6 and wire < 0.03 * mass


@problem.mistake("coil_diameter", "Check whether your formula takes the coil's radius or diameter.")
def radius_for_diameter(coil_diameter: float) -> float:
    return coil_diameter / 2


@problem.mistake("shear_modulus", "Check whether the wire of a coil spring is bent or twisted.")
def youngs_modulus(material: str | None) -> float | None:
    return MATERIALS[material].modulus if material else None


@problem.formula(
    "N/m",
    written="G d^4/(8 D^3 n)",
    symbols={"G": "shear_modulus", "d": "wire_diameter", "D": "coil_diameter", "n": "turns"},
)
def stiffness_formula(stiffness: float) -> float:
    """The stiffness as a formula"""
    return stiffness


@problem.figure
def layout(wire_diameter: Quantity, coil_diameter: Quantity, turns: int, mass: Quantity) -> Figure:
    figure = Figure(f"A block hangs from the ceiling on a helical spring of {turns} turns.")
    radius, drawn = min(0.55 * coil_diameter / wire_diameter + 2, 10), min(turns, 24)
    figure.wall((-16, 0), (16, 0), "above")
    coils = [
        (radius * sin(tau * drawn * s), -3 - 30 * s + 0.7 * (cos(tau * drawn * s) - 1))
        for s in (i / (24 * drawn) for i in range(24 * drawn + 1))
    ]
    figure.line((0, 0), *coils, (0, -37))
    figure.mass((0, -42), mass_label(mass), size=(26, 10))
    figure.dimension((-radius, -3), (radius, -3), f"$D$ = {coil_diameter}", "above", offset=8)
    figure.note(coils[24 * (drawn // 2) + 6], f"wire, $d$ = {wire_diameter}", (radius + 6, -14))
    figure.label((-radius - 2, -18), f"$n$ = {turns} turns", "left")
    return figure
