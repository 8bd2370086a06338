"""Whether a beam and a spring act in series or in parallel."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import beams, equivalent, oscillator

COMBINED = {"series": equivalent.series_stiffness, "parallel": equivalent.parallel_stiffness}

problem = Problem(
    "beam-and-spring",
    "A cantilever and a spring",
    topic="elements",
    level="introductory",
    minutes=10,
    keywords=["series", "parallel", "equivalent stiffness", "cantilever"],
)
problem.given("arrangement", one_of(*COMBINED))
problem.given("length", between(0.5, 1.2, step=0.05), "m", us=(between(20, 48, step=1), "in"))
problem.given(
    "flexural_rigidity",
    between(800, 9000, step=100),
    "N*m^2",
    us=(between(280, 3100, step=20), "kip*in^2"),
)
problem.given("stiffness", between(5, 60, step=0.5), "kN/m")
problem.given("mass", between(10, 60, step=1), "kg")


@problem.part("kN/m")
def beam_stiffness(length: float, flexural_rigidity: float) -> float:
    """The stiffness of the beam at its tip, k_b"""
    return beams.stiffness(beams.Support.CANTILEVER, length, flexural_rigidity, length)


@problem.part("kN/m")
def equivalent_stiffness(arrangement: str, beam_stiffness: float, stiffness: float) -> float:
    """The equivalent stiffness, k_eq"""
    return COMBINED[arrangement]((beam_stiffness, stiffness))


@problem.part("Hz")
def frequency(mass: float, equivalent_stiffness: float) -> float:
    """The natural frequency, fₙ"""
    return oscillator.natural_frequency(mass, equivalent_stiffness)


@problem.require
def both_springs_matter(beam_stiffness: float, stiffness: float) -> bool:
    return 0.3 < beam_stiffness / stiffness < 3 and clear_of(beam_stiffness, stiffness)


@problem.require
def beam_sags_little(mass: float, beam_stiffness: float, length: float) -> bool:
    return oscillator.static_deflection(mass, beam_stiffness) < length / 50


@problem.mistake(
    equivalent_stiffness, "Check whether the beam and the spring share a force or a deflection."
)
def other_arrangement(arrangement: str, beam_stiffness: float, stiffness: float) -> float:
    other = "parallel" if arrangement == "series" else "series"
    return COMBINED[other]((beam_stiffness, stiffness))


@problem.mistake(beam_stiffness, "Check how the beam is held: it is built in at one end only.")
def simply_supported(length: float, flexural_rigidity: float) -> float:
    return beams.midspan_stiffness(beams.Support.SIMPLY_SUPPORTED, length, flexural_rigidity)


@problem.figure
def layout(
    arrangement: str,
    length: Quantity,
    flexural_rigidity: Quantity,
    stiffness: Quantity,
    mass: Quantity,
) -> Figure:
    hangs = arrangement == "series"
    figure = Figure(
        "A block hangs by a spring from the tip of a cantilever."
        if hangs
        else "A block sits on the tip of a cantilever, and a spring props that tip from the floor."
    )
    tip = 40 + 30 * min(length, 1.5)
    figure.wall((0, -8), (0, 8), "left")
    figure.shaft((0, 0), (tip + 1, 0), f"$EI$ = {flexural_rigidity}", "below")
    figure.spring((tip, -1), (tip, -19), f"$k$ = {stiffness}", "right")
    figure.mass((tip, -24 if hangs else 6), mass_label(mass), size=(22, 10))
    if not hangs:
        figure.wall((tip - 9, -19), (tip + 9, -19))
    level = 1 if hangs else 11
    figure.dimension(
        (0, level), (tip, level), f"$L$ = {length}", "above", offset=10 if hangs else 4
    )
    return figure
