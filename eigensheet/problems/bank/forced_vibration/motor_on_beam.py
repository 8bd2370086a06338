"""An unbalanced motor at the middle of a simply supported beam."""

from eigensheet.figures import Figure, loaded_beam
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._materials import made_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.forced_vibration import _unbalance
from eigensheet.solver import beams, oscillator
from eigensheet.solver.beams import Support

problem = Problem(
    "motor-on-beam",
    "An unbalanced motor on a beam",
    topic="forced-vibration",
    level="intermediate",
    minutes=20,
    keywords=["unbalance", "beam stiffness"],
)
problem.given("mass", between(600, 2500, step=50), "kg", us=(between(1500, 6000, step=100), "lb"))
problem.given("length", between(2, 4, step=0.1), "m", us=(between(7, 13, step=0.5), "ft"))
made_of(problem, ("steel",), "modulus")
# Rolled I-beams: IPE 120 to 220, and American standard beams from S5 to S8.
problem.given(
    "second_moment",
    one_of(318, 541, 869, 1320, 1940, 2770),
    "cm^4",
    us=(one_of(12.3, 22, 26.2, 57.5, 64.7), "in^4"),
)
problem.given("damping_ratio", between(0.02, 0.1, step=0.01), may_be_zero=True)
problem.given("speed", between(300, 1500, step=20), "rpm")
problem.given("unbalance_mass", between(1, 8, step=0.5), "kg", us=(between(2, 18, step=1), "lb"))
problem.given("eccentricity", between(40, 200, step=10), "mm", us=(between(2, 8, step=0.5), "in"))


@problem.step("N*m^2")
def rigidity(modulus: float, second_moment: float) -> float:
    """The flexural rigidity, EI"""
    return beams.flexural_rigidity(modulus, second_moment)


@problem.step("m^3")
def length_cubed(length: float) -> float:
    """The cube of the length"""
    return length**3


@problem.part("kN/m")
def stiffness(rigidity: float, length_cubed: float) -> float:
    """The stiffness"""
    return beams.midspan_stiffness(Support.SIMPLY_SUPPORTED, 1.0, rigidity) / length_cubed


_unbalance.unbalance_response(problem)


@problem.require
def beam_is_sound_and_stays_seated(
    mass: float, stiffness: float, length: float, amplitude: float
) -> bool:
    """A deflection of L/800 stresses the deepest of these beams to half its yield."""
    sag = oscillator.static_deflection(mass, stiffness)
    return 0.05e-3 < amplitude < 0.6 * sag and sag + amplitude < length / 800


@problem.mistake("length", "Check that every length is in the same unit.", shows_in=(stiffness,))
def feet_and_inches(length: float, units: str) -> float | None:
    return length / 12 if units == "US" else None


@problem.mistake(stiffness, "Check that your formula is the one for the way this beam is held.")
def other_support(length: float, rigidity: float) -> float:
    return beams.midspan_stiffness(Support.FIXED, length, rigidity)


@problem.figure
def layout(
    mass: Quantity,
    length: Quantity,
    speed: Quantity,
    unbalance_mass: Quantity,
    eccentricity: Quantity,
) -> Figure:
    figure = Figure("A motor with an unbalanced rotor, at the middle of a simply supported beam.")
    beam = loaded_beam(figure, Support.SIMPLY_SUPPORTED, length, width=110)
    middle = beam.at(length / 2)[0]
    figure.polygon((middle - 8, 1), (middle + 8, 1), (middle, 10))
    _unbalance.draw_rotor(figure, (middle, 10), unbalance_mass, eccentricity, speed)
    figure.label((middle + 9, 5), mass_label(mass), "right")
    figure.dimension((0, -7), (middle, -1), "$L$/2", offset=5, along="x")
    figure.dimension((0, -7), (beam.xs[-1], -7), f"$L$ = {length}", offset=11.5)
    return figure


_motion.on_a_beam(problem, lambda v: (Support.SIMPLY_SUPPORTED, 0.5), "frequency")
