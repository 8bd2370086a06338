"""The steady response of two masses, and the frequency at which the driven one stands still."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank.coupled._pair import trolleys, two_trolleys
from eigensheet.problems.bank.two_dof._modes import Pair
from eigensheet.solver import coupled, oscillator, two_dof
from eigensheet.solver.systems import System, Vector

problem = Problem(
    "two-mass-forced",
    "Two masses, one of them driven",
    topic="coupled",
    level="intermediate",
    minutes=20,
    keywords=["harmonic response", "antiresonance", "dynamic stiffness"],
)
two_trolleys(problem)
problem.given("force", between(10, 80, step=1), "N")
problem.given("forcing_frequency", between(6, 50, step=0.5), "rad/s")


@problem.step("N/m")
def inertia_terms(system: System, forcing_frequency: float) -> Vector:
    """The terms m₁ω² and m₂ω²"""
    return tuple(
        oscillator.stiffness_for_frequency(system.mass[i][i], forcing_frequency) for i in (0, 1)
    )


@problem.step("N/m")
def dynamic_stiffnesses(system: System, inertia_terms: Pair) -> Vector:
    """The diagonal of K − ω²M, Z₁₁ and Z₂₂"""
    return tuple(system.stiffness[i][i] - inertia_terms[i] for i in (0, 1))


@problem.step("N^2/m^2")
def products(system: System, dynamic_stiffnesses: Pair) -> Pair:
    """The two products in the determinant, Z₁₁Z₂₂ and k₂²"""
    (_, above), (below, _) = system.stiffness
    return dynamic_stiffnesses[0] * dynamic_stiffnesses[1], above * below


@problem.step("N^2/m^2")
def determinant(products: Pair) -> float:
    """The determinant of K − ω²M"""
    return products[0] - products[1]


@problem.parts("mm", signed=True)
def amplitude(system: System, force: float, dynamic_stiffnesses: Pair, determinant: float) -> Pair:
    """The amplitudes, X₁ and X₂"""
    scale = force / determinant
    return scale * dynamic_stiffnesses[1], -scale * system.stiffness[1][0]


@problem.part("rad/s")
def antiresonance(system: System) -> float:
    """The frequency at which the first trolley stands still, ω_a"""
    return two_dof.uncoupled_frequencies(system)[1]


@problem.require
def motion_is_moderate(amplitude: Pair, antiresonance: float, forcing_frequency: float) -> bool:
    sizes = all(0.001 < abs(each) < 0.06 for each in amplitude)
    return sizes and clear_of(antiresonance, forcing_frequency)


@problem.mistake(determinant, "Check the sign of the coupling terms' product in the determinant.")
def products_added(products: Pair) -> float:
    return sum(products)


@problem.mistake(antiresonance, "Check which springs hold the second trolley.")
def one_spring_only(masses: Pair, stiffnesses: Vector) -> float | None:
    return oscillator.natural_frequency(masses[1], stiffnesses[1]) if stiffnesses[2] else None


problem.symbols({"m": "masses", "k": "stiffnesses", "F0": "force", "omega": "forcing_frequency"})
problem.model(
    "system",
    "x",
    forces=["F0 sin(omega t)", "0"],
    ask=["equation", "mass_matrix", "stiffness_matrix"],
)


@problem.figure
def layout(masses: tuple[Quantity, ...], stiffnesses: tuple[Quantity, ...]) -> Figure:
    return trolleys(masses, stiffnesses, "$F_0$ sin $ωt$")


@problem.figure
def response(
    system: System,
    force: Quantity,
    forcing_frequency: Quantity,
    amplitude: tuple[Quantity, ...],
    antiresonance: Quantity,
) -> Figure:
    static = coupled.harmonic_amplitudes(system, force, 0)[0]
    end = 1.25 * max(two_dof.frequencies(system)[1], forcing_frequency)
    plot = Plot(
        "Both amplitudes against frequency. There are two resonances, and between them the "
        "first amplitude passes through zero.",
        Axis("Frequency $ω$", forcing_frequency.like(end)),
        Axis("Amplitude", amplitude[0].like(max(1.6 * static, *map(abs, amplitude))), 1.3, -1.3),
    )
    plot.curve(lambda each: coupled.harmonic_amplitudes(system, force, each)[0], "$X_1$")
    plot.curve(lambda each: coupled.harmonic_amplitudes(system, force, each)[1], "$X_2$")
    plot.upright(antiresonance, "$ω_a$")
    for each in amplitude:
        plot.mark(forcing_frequency, each)
    return plot


_motion.in_modes(problem, driven_at="forcing_frequency")
