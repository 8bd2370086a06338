"""The critical speed of a shaft whose own mass is too great to neglect."""

from eigensheet.figures import Figure, loaded_beam
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._materials import SHAFT_METALS, made_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.whirling._horizontal import with_critical_speed, with_section
from eigensheet.solver import beams, oscillator, sections
from eigensheet.solver.beams import Support

SUPPORT = Support.SIMPLY_SUPPORTED

problem = Problem(
    "whirl-heavy-shaft",
    "Critical speed of a heavy shaft",
    topic="whirling",
    level="intermediate",
    minutes=18,
    keywords=["critical speed", "Dunkerley", "rotor"],
)
problem.given("mass", between(6, 60, step=0.5), "kg")
problem.given("diameter", between(25, 70, step=5), "mm", us=(between(1, 2.75, step=0.125), "in"))
problem.given("length", between(700, 1800, step=25), "mm")
made_of(problem, SHAFT_METALS, "modulus", "density")
with_section(problem)


@problem.step("kg")
def shaft_mass(density: float, diameter: float, length: float) -> float:
    """The mass of the shaft"""
    return sections.cylinder_mass(density, diameter, length)


@problem.part("kg")
def effective_mass(mass: float, shaft_mass: float) -> float:
    """The effective mass"""
    return beams.effective_mass(SUPPORT, mass, shaft_mass)


@problem.step("kN/m")
def stiffness(length: float, modulus: float, second_moment: float) -> float:
    """The stiffness"""
    return beams.midspan_stiffness(SUPPORT, length, beams.flexural_rigidity(modulus, second_moment))


@problem.part("mm")
def deflection(effective_mass: float, stiffness: float, gravity: float) -> float:
    """The static deflection"""
    return oscillator.static_deflection(effective_mass, stiffness, gravity)


@problem.require
def both_masses_matter(mass: float, shaft_mass: float) -> bool:
    return 0.25 < shaft_mass / mass < 1.5


with_critical_speed(problem)


@problem.mistake(
    effective_mass, "Most of the shaft moves less than the disc: check how much of it counts."
)
def whole_shaft_mass(mass: float, shaft_mass: float) -> float:
    return mass + shaft_mass


@problem.mistake(effective_mass, "The shaft moves too: check that its share is included.")
def shaft_mass_ignored(mass: float) -> float:
    return mass


@problem.figure
def layout(mass: Quantity, diameter: Quantity, length: Quantity) -> Figure:
    figure = Figure("A horizontal shaft in short bearings, with a pulley at midspan.")
    loaded_beam(
        figure,
        "short",
        length,
        [length / 2],
        [mass_label(mass)],
        ["$L$/2"],
        f"$L$ = {length}",
        label=f"$d$ = {diameter}",
        discs=True,
    )
    return figure


@problem.figure
def shape(length: Quantity) -> Figure:
    figure = Figure("The bent shape of the shaft and its square, whose mean height is 17/35.")
    axes = figure.axes(
        x=(0, 1),
        y=(0, 1.1),
        x_label="Position along the shaft",
        y_label="Relative to midspan",
        x_ticks={0: "0", 0.5: "$L$/2", 1: "$L$"},
        size=(100, 36),
    )

    def movement(fraction: float) -> float:
        middle = length / 2
        sag = beams.influence(SUPPORT, length, 1.0, middle, fraction * length)
        return sag / beams.influence(SUPPORT, length, 1.0, middle, middle)

    share = beams.effective_mass(SUPPORT, 1.0, 1.0) - 1
    axes.curve(movement, "movement")
    axes.curve(lambda fraction: movement(fraction) ** 2, "its square")
    axes.hline(share, "17/35")
    return figure


_motion.on_a_beam(problem, lambda v: (SUPPORT, 0.5), "critical_speed")
