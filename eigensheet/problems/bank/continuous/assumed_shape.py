"""A cantilever reduced to one degree of freedom by an assumed shape."""

from math import pi

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import beams, continuous, oscillator
from eigensheet.solver.continuous import Shape

problem = Problem(
    "assumed-shape",
    "A mast by an assumed shape",
    topic="continuous",
    level="advanced",
    minutes=20,
    keywords=["Rayleigh's method", "generalised mass", "cantilever"],
)
problem.given("shape", one_of(*Shape))
problem.given("length", between(3, 8, step=0.1), "m", us=(between(10, 26, step=0.5), "ft"))
problem.given(
    "flexural_rigidity",
    between(200, 2400, step=20),
    "kN*m^2",
    us=(between(70000, 840000, step=5000), "kip*in^2"),
)
problem.given("mass_per_length", between(10, 32, step=0.5), "kg/m")
problem.given("mass", between(10, 80, step=1), "kg")


@problem.part("kN/m")
def modal_stiffness(shape: Shape, length: float, flexural_rigidity: float) -> float:
    """The modal stiffness, k*"""
    return continuous.curvature_integral(shape) * flexural_rigidity / length**3


@problem.step("kg")
def beam_share(shape: Shape, length: float, mass_per_length: float) -> float:
    """The mast's own part of the modal mass, ∫μψ² dx"""
    return continuous.shape_integral(shape) * mass_per_length * length


@problem.part("kg")
def modal_mass(beam_share: float, mass: float) -> float:
    """The modal mass, m*"""
    return beam_share + mass


@problem.part("Hz")
def frequency(modal_mass: float, modal_stiffness: float) -> float:
    """The estimate of the lowest natural frequency, f₁"""
    return oscillator.natural_frequency(modal_mass, modal_stiffness)


@problem.step("Hz")
def static_estimate(
    length: float, flexural_rigidity: float, mass_per_length: float, mass: float
) -> float:
    """The estimate from the curve of a load at the tip"""
    support = beams.Support.CANTILEVER
    return oscillator.natural_frequency(
        beams.effective_mass(support, mass, mass_per_length * length),
        beams.stiffness(support, length, flexural_rigidity, length),
    )


@problem.require
def is_a_steel_tube(flexural_rigidity: float, mass_per_length: float) -> bool:
    # EI/μ² is set by a tube's diameter over its wall, here from about 18 to 45.
    return 1200 < flexural_rigidity / mass_per_length**2 < 3000


@problem.require
def both_masses_matter(beam_share: float, mass: float) -> bool:
    return 0.25 < beam_share / mass < 2


@problem.mistake(modal_stiffness, "A beam stores energy by its curvature, not by its slope.")
def slope_for_curvature(shape: Shape, length: float, flexural_rigidity: float, units: str) -> float:
    integral = 4 / 3 if shape == Shape.PARABOLA else pi**2 / 8
    # The result is no stiffness, so its number depends on the unit of length.
    return integral * flexural_rigidity / length / (0.0254**2 if units == "US" else 1)


@problem.mistake(beam_share, "Kinetic energy goes with the square of the shape.")
def shape_not_squared(shape: Shape, length: float, mass_per_length: float) -> float:
    return (1 / 3 if shape == Shape.PARABOLA else 1 - 2 / pi) * mass_per_length * length


@problem.mistake(beam_share, "The lower part of the mast hardly moves: weight it by the shape.")
def whole_beam(length: float, mass_per_length: float) -> float:
    return mass_per_length * length


@problem.figure
def layout(
    shape: Shape,
    length: Quantity,
    flexural_rigidity: Quantity,
    mass_per_length: Quantity,
    mass: Quantity,
) -> Figure:
    figure = Figure("An upright mast with a mass on top, and beside it the assumed bent shape.")
    top, symbol = 40, "w" if length.units == "US" else "μ"
    figure.wall((-10, 0), (12, 0))
    figure.shaft((0, 0), (0, top))
    bent = [(14 * continuous.assumed_deflection(shape, i / 30), top * i / 30) for i in range(31)]
    figure.line(*bent, style="accent-dashed")
    figure.ball((0, top), mass_label(mass), "above", radius=3)
    figure.label((15, top - 2), "$ψ$($x$)", "right")
    figure.label((9, 13), f"$EI$ = {flexural_rigidity}\n${symbol}$ = {mass_per_length}", "right")
    figure.dimension((-4, 0), (-4, top), f"$L$ = {length}", "left", offset=9)
    return figure
