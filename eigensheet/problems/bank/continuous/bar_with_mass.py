"""The transcendental frequency equation of a bar that carries a mass."""

from math import pi, sqrt, tan

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._materials import SHAFT_METALS, made_of
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import continuous, sections

problem = Problem(
    "bar-with-mass",
    "A heavy bar with a mass at its end",
    topic="continuous",
    level="advanced",
    minutes=20,
    keywords=["axial vibration", "transcendental equation", "tip mass"],
)
made_of(problem, SHAFT_METALS, "modulus", "density")
problem.given("length", between(6, 40, step=0.5), "m")
problem.given("area", between(300, 1200, step=20), "mm^2")
problem.given("mass", between(30, 200, step=5), "kg")


@problem.step("kg")
def bar_mass(density: float, area: float, length: float) -> float:
    """The mass of the bar, ρAL"""
    return sections.mass_per_length(density, area) * length


@problem.part()
def mass_ratio(bar_mass: float, mass: float) -> float:
    """The bar's mass over that at its end, μ"""
    return bar_mass / mass


@problem.part()
def root(mass_ratio: float) -> float:
    """The lowest root of the frequency equation, β"""
    return continuous.tip_mass_constant(mass_ratio)


@problem.step("m/s")
def wave_speed(modulus: float, density: float) -> float:
    """The wave speed, c"""
    return continuous.wave_speed(modulus, density)


@problem.part("Hz")
def frequency(root: float, wave_speed: float, length: float) -> float:
    """The lowest natural frequency, f₁"""
    return continuous.wave_frequency(root, wave_speed, length)


@problem.require
def both_masses_matter(mass_ratio: float) -> bool:
    return 0.35 < mass_ratio < 3 and abs(mass_ratio - 1) > 0.06


@problem.mistake(root, "This takes tan β as β, which holds only for a light bar.")
def light_bar(mass_ratio: float) -> float:
    return sqrt(mass_ratio)


@problem.mistake(mass_ratio, "Check which mass is divided by which.")
def ratio_inverted(mass_ratio: float) -> float:
    return 1 / mass_ratio


@problem.figure
def layout(length: Quantity, area: Quantity, mass: Quantity) -> Figure:
    figure = Figure("A long bar hangs from a rigid support, with a block on its lower end.")
    drop = 26 + 0.25 * min(length, 40)
    figure.wall((-12, 0), (12, 0), "above")
    figure.shaft((0, 0), (0, -drop), f"$A$ = {area}", "right", thickness=2.4)
    block = figure.mass((0, -drop - 5), mass_label(mass), size=(24, 10))
    figure.dimension((-12, 0), (-12, -drop), f"$L$ = {length}", "left", offset=5)
    figure.coordinate((block.right + 3, -drop - 3), "$u$", "below", length=5)
    return figure


@problem.figure
def crossing(mass_ratio: Quantity, root: Quantity) -> Figure:
    plot = Plot(
        "The curve of β tan β against β crosses the level of the mass ratio at the root.",
        Axis("$β$", pi / 2),
        Axis("$β$ tan $β$", mass_ratio, 1.8),
    )
    plot.curve(lambda beta: beta * tan(beta), "exact", over=(0, 1.57))
    plot.curve(lambda beta: beta**2, "light bar, $β^2$")
    plot.curve(lambda _: mass_ratio, style="guide")
    plot.mark(root, mass_ratio, f"$β$ = {root}", "above-left")
    return plot
