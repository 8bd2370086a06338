"""Standing waves of twist in a shaft that carries no rotor."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._materials import made_of
from eigensheet.problems.bank.continuous._waves import ROD_METALS, standing_waves, two_frequencies
from eigensheet.solver import continuous
from eigensheet.solver.continuous import Ends

problem = Problem(
    "torsion-rod",
    "Waves of twist in a rod",
    topic="continuous",
    level="intermediate",
    minutes=10,
    keywords=["wave equation", "torsional waves", "boundary conditions"],
)
problem.given("ends", one_of(*Ends))
made_of(problem, ROD_METALS, "shear_modulus", "density")
problem.given("length", between(1.2, 6, step=0.01), "m", us=(between(48, 240, step=0.5), "in"))


@problem.part("m/s", us="ft/s")
def wave_speed(shear_modulus: float, density: float) -> float:
    """The wave speed, c"""
    return continuous.wave_speed(shear_modulus, density)


@problem.parts("Hz")
def frequency(ends: Ends, wave_speed: float, length: float) -> tuple[float, ...]:
    """The first two natural frequencies, f₁ and f₂"""
    return two_frequencies(ends, wave_speed, length)


@problem.mistake("ends", "Check the far end: a fixed end is a node, and a free one an antinode.")
def other_ends(ends: Ends) -> Ends:
    return Ends.FIXED_FREE if ends == Ends.FIXED_FIXED else Ends.FIXED_FIXED


@problem.mistake(frequency, "With one end free, check which multiples of f₁ are modes.")
def even_harmonic(ends: Ends, frequency: tuple[float, ...]) -> tuple[float, ...] | None:
    return (frequency[0], 2 * frequency[0]) if ends == Ends.FIXED_FREE else None


@problem.figure
def layout(ends: Ends, length: Quantity, shear_modulus: Quantity, density: Quantity) -> Figure:
    both = ends == Ends.FIXED_FIXED
    figure = Figure(f"A round rod, built in at {'both ends' if both else 'one end'}, is twisted.")
    span = 70 + 5 * min(length, 8)
    figure.shaft((0, 0), (span, 0), thickness=4)
    figure.wall((0, -7), (0, 7), "left")
    if both:
        figure.wall((span, -7), (span, 7), "right")
    figure.turn((0.8 * span - 3, 0), 6, -60, 60, "$θ$", "above")
    figure.label((0.37 * span, 3), f"$G$ = {shear_modulus},  $ρ$ = {density}", "above")
    figure.dimension((0, -3), (span, -3), f"$L$ = {length}", offset=8)
    return figure


@problem.figure
def modes(ends: Ends, frequency: tuple[Quantity, ...]) -> Figure:
    return standing_waves(ends, frequency)
