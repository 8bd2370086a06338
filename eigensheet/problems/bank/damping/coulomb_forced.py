"""Harmonic forcing against dry friction, by equivalent viscous damping."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _one_mass
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank.damping._sliding import sliding_block
from eigensheet.solver import dissipation, forced

problem = Problem(
    "coulomb-forced",
    "Forced vibration with dry friction",
    topic="damping",
    level="advanced",
    minutes=15,
    keywords=["Coulomb damping", "dry friction", "equivalent viscous damping"],
)
problem.given("mass", between(8, 40, step=1), "kg")
problem.given("stiffness", between(5, 40, step=0.5), "kN/m")
problem.given("friction_force", between(15, 80, step=1), "N")
problem.given("force", between(50, 250, step=5), "N")
problem.given("forcing_frequency", between(2, 10, step=0.1), "Hz")
problem.step("rad/s")(_one_mass.frequency)
problem.step()(_one_mass.frequency_ratio)
problem.step("mm")(_one_mass.deflection)


@problem.step()
def friction_share(friction_force: float, force: float) -> float:
    """The friction's share of the force, 4F/(πF₀)"""
    return dissipation.friction_share(friction_force, force)


@problem.part("mm")
def amplitude(deflection: float, frequency_ratio: float, friction_share: float) -> float:
    """The steady amplitude, X"""
    return deflection * dissipation.friction_magnification(frequency_ratio, friction_share)


@problem.part("N*s/m")
def equivalent_damping(friction_force: float, forcing_frequency: float, amplitude: float) -> float:
    """The equivalent viscous damping, c_eq"""
    return dissipation.friction_damping(friction_force, forcing_frequency, amplitude)


@problem.require
def slides_without_sticking(frequency_ratio: float, friction_share: float) -> bool:
    # At lower ratios the block pauses in each cycle, and its motion is far from harmonic.
    apart = 0.6 < frequency_ratio < 0.85 or 1.2 < frequency_ratio < 2
    return apart and 0.33 < friction_share < 0.55


@problem.require
def friction_is_plausible(friction_force: float, mass: float, gravity: float) -> bool:
    return 0.08 < friction_force / (mass * gravity) < 0.5


@problem.mistake(amplitude, "This is the amplitude with no friction at all.", shows_in=[amplitude])
def friction_ignored(deflection: float, frequency_ratio: float) -> float:
    return deflection * forced.magnification(frequency_ratio)


@problem.mistake(equivalent_damping, "Equate the energy lost in a cycle, not the peak forces.")
def peak_forces_matched(friction_force: float, forcing_frequency: float, amplitude: float) -> float:
    return friction_force / (forcing_frequency * amplitude)


@problem.formula(
    "N*s/m",
    written="4 F/(pi omega X)",
    symbols={"F": "friction_force", "omega": "forcing_frequency", "X": "amplitude"},
)
def damping_formula(equivalent_damping: float) -> float:
    """The equivalent damping as a formula"""
    return equivalent_damping


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, friction_force: Quantity) -> Figure:
    return sliding_block(mass, stiffness, f"friction $F$ = {friction_force}", "$F_0$ sin $ωt$")


@problem.figure
def response(
    deflection: Quantity, friction_share: Quantity, frequency_ratio: Quantity, amplitude: Quantity
) -> Figure:
    top = max(4 * deflection, 1.5 * amplitude)
    plot = Plot(
        "Amplitude against frequency ratio: even with friction it has no limit at resonance.",
        Axis("Frequency ratio $r$", max(2.2, 1.1 * frequency_ratio)),
        Axis("$X$", amplitude.like(top)),
    )
    plot.curve(
        lambda r: deflection * dissipation.friction_magnification(r, friction_share),
        "with friction",
    )
    plot.curve(lambda r: deflection * forced.magnification(r), "without")
    plot.mark(frequency_ratio, amplitude)
    return plot
