"""Rayleigh's allowance for the mass of a spring."""

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import equivalent, oscillator, systems
from eigensheet.solver.systems import System

problem = Problem(
    "heavy-spring",
    "A spring that has mass",
    topic="elements",
    level="introductory",
    minutes=8,
    keywords=["Rayleigh's method", "effective mass", "energy"],
)
problem.given("mass", between(1, 6, step=0.1), "kg")
problem.given("spring_mass", between(0.4, 2.4, step=0.05), "kg")
problem.given("stiffness", between(2, 20, step=0.2), "kN/m")


@problem.part("kg")
def effective_mass(mass: float, spring_mass: float) -> float:
    """The effective mass, m_eff"""
    return equivalent.heavy_spring_mass(mass, spring_mass)


@problem.part("Hz")
def frequency(effective_mass: float, stiffness: float) -> float:
    """The natural frequency, fₙ"""
    return oscillator.natural_frequency(effective_mass, stiffness)


@problem.require
def spring_matters_and_stretches_evenly(mass: float, spring_mass: float) -> bool:
    return 0.25 < spring_mass / mass < 0.65


@problem.mistake(effective_mass, "Check how fast each coil moves: only the last keeps up.")
def whole_spring(mass: float, spring_mass: float) -> float:
    return mass + spring_mass


@problem.mistake(effective_mass, "The coils move too: check the kinetic energy of the spring.")
def light_spring(mass: float) -> float:
    return mass


@problem.mistake(effective_mass, "Kinetic energy goes with speed squared: check your average.")
def half_the_spring(mass: float, spring_mass: float) -> float:
    return mass + spring_mass / 2


@problem.step()
def system(effective_mass: float, stiffness: float) -> System:
    """The inertia and stiffness"""
    return systems.one_coordinate(effective_mass, stiffness)


problem.symbols({"m": "mass", "k": "stiffness", "m_s": "spring_mass"})
problem.model("system", "x", ask=["equation", "frequency_formula"])


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {"the motion of the block": "1/2 m x'^2", "the motion of the spring": "1/2 (m_s/3) x'^2"},
        {"the spring": "1/2 k x^2"},
    )


@problem.figure
def layout(mass: Quantity, spring_mass: Quantity, stiffness: Quantity) -> Figure:
    figure = Figure("A block hangs from a support on a heavy coil spring.")
    figure.wall((-14, 0), (14, 0), "above")
    label = f"$k$ = {stiffness}\n{mass_label(spring_mass, '_s')}"
    figure.spring((0, 0), (0, -23), label, "right", width=5 + 8 * min(spring_mass / mass, 1))
    block = figure.mass((0, -28), mass_label(mass), size=(24, 10))
    figure.coordinate((block.right + 3, -28), "$x$", "below")
    return figure


_motion.free(problem)
