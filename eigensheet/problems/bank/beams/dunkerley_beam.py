"""A heavy beam that carries a point mass, by Dunkerley's method."""

from eigensheet.figures import Figure, Mode, loaded_beam
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank import _sections
from eigensheet.problems.bank._materials import made_of
from eigensheet.problems.bank._sections import Numbers
from eigensheet.problems.bank.beams import _beam
from eigensheet.solver import beams, estimates, oscillator
from eigensheet.solver.beams import Support

problem = Problem(
    "dunkerley-beam",
    "A loaded beam by Dunkerley’s method",
    topic="beams",
    level="intermediate",
    minutes=15,
    keywords=["Dunkerley", "lower bound", "estimate"],
)
problem.given("support", one_of(*Support))
problem.given("length", between(0.7, 2.6, step=0.05), "m", us=(between(28, 104, step=2), "in"))
_beam.point_load(problem)
problem.given("mass", between(1, 20, step=0.5), "kg", us=(between(2, 45, step=1), "lb"))
made_of(problem, _sections.BEAM_METALS, "modulus", "density", optional=("density",))
_sections.cross_section(problem)
_sections.own_mass(problem)

# Asked for, so that a slip in it costs one part and not both frequencies.
problem.part("N*m^2")(_beam.rigidity)
problem.step("rad/s")(_beam.frequency_scale)
problem.step("kN/m")(_beam.stiffness)


@problem.step()
def root(support: Support) -> float:
    """The constant of the beam's first mode"""
    return beams.mode_constant(support)


@problem.part("Hz")
def beam_frequency(root: float, frequency_scale: float) -> float:
    """The frequency of the beam alone"""
    return beams.frequency_from_constant(root, frequency_scale)


@problem.part("Hz")
def load_frequency(mass: float, stiffness: float) -> float:
    """The frequency of the load on a light beam"""
    return oscillator.natural_frequency(mass, stiffness)


@problem.part("Hz")
def frequency(beam_frequency: float, load_frequency: float) -> float:
    """The natural frequency"""
    return estimates.dunkerley_frequency((beam_frequency, load_frequency))


@problem.require
def both_masses_matter(beam_frequency: float, load_frequency: float) -> bool:
    return 0.35 < load_frequency / beam_frequency < 1.6


@problem.require
def slender_with_a_slight_sag(
    section: str, sizes: Numbers, length: float, frequency: float
) -> bool:
    """A sag of a three-hundredth of the length also keeps these metals far from yield."""
    slowest = oscillator.frequency_from_sag(length / 300)
    return length > 25 * _sections.depth_of(section, sizes) and frequency > slowest


@problem.mistake(frequency, "Check the power of each frequency in Dunkerley's sum.")
def reciprocals_not_squared(beam_frequency: float, load_frequency: float) -> float:
    return 1 / (1 / beam_frequency + 1 / load_frequency)


@problem.mistake("stiffness", _beam.CHECK_SUPPORT)
def other_support(
    support: Support, length: float, rigidity: float, position: float, is_usual: bool
) -> float:
    return _beam.other_stiffness(support, length, rigidity, position, is_usual)


problem.mistake("stiffness", "Check where along the beam the load acts.")(_beam.position_ignored)
problem.figure(_beam.layout)


@problem.figure
def shapes(
    support: Support,
    length: Quantity,
    position: Quantity,
    beam_frequency: Quantity,
    load_frequency: Quantity,
) -> Figure:
    figure = Figure("The shapes in which the beam alone, and the load alone, would vibrate.")
    return _beam.with_shapes(
        figure,
        loaded_beam(figure, support, length, [min(position, length)], width=_beam.WIDTH),
        Mode(f"beam alone\n{beam_frequency}", lambda at: -beams.mode_shape(support, 1.0, 1, at)),
        Mode(f"load alone\n{load_frequency}", _beam.static_curve(support, length, position)),
    )
