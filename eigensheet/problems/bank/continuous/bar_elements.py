"""Two finite elements for a bar, with consistent or lumped mass."""

from math import sin

from eigensheet.figures import Figure, Mode, mode_shapes
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._materials import made_of
from eigensheet.problems.bank.continuous._waves import ROD_METALS, two_frequencies
from eigensheet.solver import continuous, two_dof
from eigensheet.solver.continuous import Ends, MassModel
from eigensheet.solver.systems import System, Vector

problem = Problem(
    "bar-elements",
    "A bar in two finite elements",
    topic="continuous",
    level="advanced",
    minutes=25,
    keywords=["finite element method", "consistent mass", "lumped mass"],
)
problem.given("mass_model", one_of(*MassModel))
made_of(problem, ROD_METALS, "modulus", "density")
problem.given("length", between(0.6, 4, step=0.01), "m", us=(between(24, 160, step=0.5), "in"))


@problem.step("m", us="in")
def element_length(length: float) -> float:
    """The length of one element, h"""
    return length / 2


@problem.step()
def system(mass_model: MassModel) -> System:
    """The mass matrix over ρAh, and the stiffness matrix over EA/h"""
    return continuous.bar_elements(mass_model, 2, 1.0, 1.0)


@problem.step()
def roots(system: System) -> Vector:
    """The roots of the frequency equation in λ = (ωh/c)²"""
    return two_dof.frequency_equation(system).roots


@problem.step("m/s")
def wave_speed(modulus: float, density: float) -> float:
    """The wave speed, c"""
    return continuous.wave_speed(modulus, density)


@problem.parts("Hz")
def frequency(roots: Vector, wave_speed: float, element_length: float) -> Vector:
    """The model's natural frequencies, f₁ and f₂"""
    constants = map(two_dof.frequency_from_root, roots)
    return tuple(continuous.wave_frequency(each, wave_speed, element_length) for each in constants)


@problem.step("Hz")
def exact(wave_speed: float, length: float) -> Vector:
    """The first two frequencies of the continuous bar"""
    return two_frequencies(Ends.FIXED_FREE, wave_speed, length)


@problem.mistake(element_length, "Each element's matrices take its own length.", once=True)
def whole_length(length: float) -> float:
    return length


@problem.mistake("mass_model", "Check which mass matrix is asked for: consistent or lumped.")
def other_mass_model(mass_model: MassModel) -> MassModel:
    return MassModel.LUMPED if mass_model == MassModel.CONSISTENT else MassModel.CONSISTENT


@problem.step("mm^2")
def area(units: str) -> float:
    """The sheet gives one only with the matrices, as it cancels from the frequencies."""
    return 0.0254**2 if units == "US" else 1e-4


@problem.step()
def assembled(
    mass_model: MassModel, density: float, modulus: float, area: float, length: float
) -> System:
    half = length / 2
    return continuous.bar_elements(mass_model, 2, density * area * half, modulus * area / half)


problem.symbols({"rho": "density", "E": "modulus", "A": area, "L": "length"}, {"h": element_length})
problem.model(assembled, "u", ask=["mass_matrix", "stiffness_matrix"], by_name=True)


@problem.figure
def layout(length: Quantity, modulus: Quantity, density: Quantity) -> Figure:
    figure = Figure("A bar, built in at its left end, is divided into two equal elements.")
    half = 35 + 3 * min(length, 5)
    figure.wall((0, -8), (0, 8), "left")
    for number in (1, 2):
        end = half * number
        figure.shaft((end - half, 0), (end, 0), thickness=6)
        figure.label((end - half / 2, 0), f"element {number}")
        figure.dot((end, 0))
        figure.line((end, 3), (end, 8), style="thin")
        figure.coordinate((end, 8), f"$u_{number}$")
    figure.dimension((0, -3), (2 * half, -3), f"$L$ = {length}", offset=8)
    figure.label((half, -4), f"$E$ = {modulus},  $ρ$ = {density}", "below")
    return figure


@problem.figure
def modes(frequency: tuple[Quantity, ...]) -> Figure:
    figure = Figure("The model's two modes, each made of two straight lines.")
    # On a uniform mesh the nodes lie on the exact modes, whichever the mass matrix.
    constants = (continuous.wave_constant(Ends.FIXED_FREE, mode) for mode in (1, 2))
    shapes = ((0, sin(each / 2) / sin(each), 1) for each in constants)
    rows = [Mode(str(each), shape) for each, shape in zip(frequency, shapes, strict=True)]
    mode_shapes(figure, [0, 35, 70], rows, ["wall", "$u_1$", "$u_2$"], height=6)
    return figure
