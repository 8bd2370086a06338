"""Equivalent mass and stiffness by energy, where a cord doubles the travel."""

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy
from eigensheet.problems.bank import _working
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import equivalent, oscillator, systems
from eigensheet.solver.systems import System

problem = Problem(
    "movable-pulley",
    "A load on a movable pulley",
    topic="elements",
    level="intermediate",
    minutes=12,
    keywords=["energy method", "effective mass", "equivalent stiffness"],
)
problem.given("mass", between(8, 50, step=1), "kg")
problem.given("pulley_mass", between(3, 16, step=0.5), "kg")
problem.given("stiffness", between(0.8, 8, step=0.1), "kN/m")


@problem.part("kg")
def effective_mass(mass: float, pulley_mass: float) -> float:
    """The effective mass at the load, m_eff"""
    return equivalent.movable_pulley_mass(mass, pulley_mass)


@problem.part("kN/m")
def equivalent_stiffness(stiffness: float) -> float:
    """The equivalent stiffness at the load, k_eq"""
    return equivalent.movable_pulley_stiffness(stiffness)


@problem.part("Hz")
def frequency(effective_mass: float, equivalent_stiffness: float) -> float:
    """The natural frequency, fₙ"""
    return oscillator.natural_frequency(effective_mass, equivalent_stiffness)


@problem.require
def pulley_matters(mass: float, pulley_mass: float) -> bool:
    return 0.2 < pulley_mass / mass < 0.7


@problem.mistake(
    equivalent_stiffness, "Check both how far the spring stretches and how many cords pull."
)
def doubled_once(stiffness: float) -> float:
    return 2 * stiffness


@problem.mistake(equivalent_stiffness, "Check which moves further, the load or the spring's end.")
def ratio_inverted(stiffness: float) -> float:
    return stiffness / 4


@problem.mistake(effective_mass, "The pulley turns as it falls: check its kinetic energy.")
def rotation_ignored(mass: float, pulley_mass: float) -> float:
    return mass + pulley_mass


@problem.mistake(effective_mass, "The pulley falls as it turns: check its kinetic energy.")
def fall_ignored(mass: float, pulley_mass: float) -> float:
    return mass + pulley_mass / 2


@problem.step()
def system(effective_mass: float, equivalent_stiffness: float) -> System:
    """The inertia and stiffness"""
    return systems.one_coordinate(effective_mass, equivalent_stiffness)


problem.symbols(
    {"m": "mass", "k": "stiffness", "m_p": "pulley_mass"}, of_parts={"k_eq": equivalent_stiffness}
)
problem.model("system", "x", ask=["equation", "frequency_formula"])


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {
            "the motion of the load": "1/2 m x'^2",
            "the rise and fall of the pulley": "1/2 m_p x'^2",
            "the rotation of the pulley": "1/2 (1/2 m_p R^2) (x'/R)^2",
        },
        {"the spring": "1/2 k (2 x)^2"},
        usual={"theta": "x/R", _working.STATIC: "(m + m_p) g/(2 k)"},
        constants={"R": "m"},
    )


@problem.figure
def layout(mass: Quantity, pulley_mass: Quantity, stiffness: Quantity) -> Figure:
    figure = Figure(
        "A pulley rests in a loop of cord, with a load on its axle. One end of the cord is fixed "
        "to the ceiling, and the other hangs from a spring."
    )
    radius = 5.5 + 4 * min(pulley_mass / mass, 1)
    figure.wall((-18, 0), (18, 0), "above")
    figure.line((-radius, 0), (-radius, -25))
    figure.spring((radius, 0), (radius, -17), f"$k$ = {stiffness}", "right")
    figure.line((radius, -17), (radius, -25))
    figure.wheel((0, -25), radius, mass_label(pulley_mass, "_p"), "right")
    figure.line((0, -25), (0, -39), style="thick")
    block = figure.mass((0, -43.5), mass_label(mass), size=(24, 9))
    figure.coordinate((block.right + 3, -41), "$x$", "below", length=6)
    return figure
