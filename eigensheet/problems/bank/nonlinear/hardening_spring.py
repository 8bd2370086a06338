"""The frequency of Duffing's oscillator, by harmonic balance."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import nonlinear, oscillator

problem = Problem(
    "hardening-spring",
    "A spring that hardens",
    topic="nonlinear",
    level="advanced",
    minutes=10,
    keywords=["Duffing", "harmonic balance", "backbone curve"],
)
problem.given("mass", between(2, 30, step=0.5), "kg")
problem.given("stiffness", between(4, 40, step=0.5), "kN/m")
problem.given("cubic_stiffness", between(10, 120, step=2), "MN/m^3")
problem.given("amplitude", between(8, 30, step=1), "mm", us=(between(0.3, 1.2, step=0.05), "in"))


@problem.step("kN/m")
def stiffening(cubic_stiffness: float, amplitude: float) -> float:
    """What the cubic term adds to the stiffness, ¾k₃A²"""
    return nonlinear.cubic_stiffening(cubic_stiffness, amplitude)


@problem.part("kN/m")
def equivalent_stiffness(stiffness: float, stiffening: float) -> float:
    """The equivalent stiffness, k_eq"""
    return stiffness + stiffening


@problem.part("Hz")
def frequency(mass: float, equivalent_stiffness: float) -> float:
    """The frequency at this amplitude, f"""
    return oscillator.natural_frequency(mass, equivalent_stiffness)


@problem.require
def one_harmonic_is_enough(stiffening: float, stiffness: float) -> bool:
    return 0.25 < stiffening / stiffness < 0.75


@problem.mistake(stiffening, "Check how much of cos³ ωt is at the frequency ω.")
def no_three_quarters(cubic_stiffness: float, amplitude: float) -> float:
    return cubic_stiffness * amplitude**2


@problem.mistake(stiffening, "This is the slope at the end of the stroke, not that of a cycle.")
def tangent_stiffness(cubic_stiffness: float, amplitude: float) -> float:
    return 3 * cubic_stiffness * amplitude**2


@problem.mistake(stiffening, "At this amplitude the cubic term is too large to leave out.")
def linear_spring() -> float:
    return 0.0


@problem.formula(
    "rad/s",
    written="sqrt((k + 3 k3 A^2/4)/m)",
    symbols={"m": "mass", "k": "stiffness", "k3": "cubic_stiffness", "A": "amplitude"},
)
def frequency_formula(frequency: float) -> float:
    """The frequency as a formula"""
    return frequency


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, cubic_stiffness: Quantity) -> Figure:
    figure = Figure("A carriage on a level track, tied to a wall by a nonlinear spring.")
    block = figure.mass((52, 0), mass_label(mass), size=(24, 12), wheels=True)
    figure.wall((0, block.bottom), (0, 12), "left")
    figure.wall((0, block.bottom), (70, block.bottom))
    figure.spring((0, 0), (block.left, 0))
    figure.arrow((15, -4.5), (25, 4.5), style="thin")
    figure.label((20, 5), f"$k$ = {stiffness}\n$k_3$ = {cubic_stiffness}", "above")
    figure.line((52, block.top), (52, 11), style="thin")
    figure.coordinate((52, 11), "$x$")
    return figure


@problem.figure
def backbone(
    mass: Quantity,
    stiffness: Quantity,
    cubic_stiffness: Quantity,
    amplitude: Quantity,
    frequency: Quantity,
) -> Figure:
    plot = Plot(
        "Frequency against amplitude: it starts from the linear value, and rises.",
        Axis("Amplitude $A$", amplitude, 1.6),
        Axis("$f$", frequency, 1.4),
    )

    def at(size: float) -> float:
        added = nonlinear.cubic_stiffening(cubic_stiffness, size)
        return oscillator.natural_frequency(mass, stiffness + added)

    plot.curve(at, "this spring")
    plot.curve(lambda _: at(0), "a linear spring")
    plot.mark(amplitude, frequency, str(frequency), "above-left")
    return plot
