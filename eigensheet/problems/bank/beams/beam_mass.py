"""A point mass on a light beam."""

from eigensheet.figures import Figure, Mode, loaded_beam
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank import _motion, _sections, _steps
from eigensheet.problems.bank._materials import made_of
from eigensheet.problems.bank._sections import Numbers
from eigensheet.problems.bank.beams import _beam
from eigensheet.solver import beams, oscillator
from eigensheet.solver.beams import Support

problem = Problem(
    "beam-mass",
    "A mass on a light beam",
    topic="beams",
    level="introductory",
    minutes=10,
    keywords=["cantilever", "second moment", "stiffness"],
)
problem.given("support", one_of(*Support))
problem.given("length", between(0.5, 1.8, step=0.05), "m", us=(between(20, 72, step=2), "in"))
_beam.point_load(problem)
problem.given("mass", between(5, 80, step=1), "kg", us=(between(10, 180, step=2), "lb"))
made_of(problem, _sections.BEAM_METALS, "modulus")
_sections.cross_section(problem)

problem.step("N*m^2")(_beam.rigidity)
problem.part("kN/m")(_beam.stiffness)


problem.part("mm")(_steps.deflection)


@problem.part("Hz")
def frequency(deflection: float, gravity: float) -> float:
    """The natural frequency"""
    return oscillator.frequency_from_sag(deflection, gravity)


@problem.require
def sag_is_slight(deflection: float, length: float) -> bool:
    return 0.2e-3 < deflection < length / 150


@problem.require
def beam_is_light(
    support: Support,
    length: float,
    rigidity: float,
    material: str,
    section: str,
    sizes: Numbers,
    frequency: float,
) -> bool:
    """By Dunkerley's rule, its own mass would then lower the frequency by 3% at most."""
    own = _sections.bar_mass_per_length(material, section, sizes)
    return frequency < 0.25 * beams.uniform_frequency(support, length, rigidity, own)


@problem.require
def beam_is_slender_and_sound(
    support: Support,
    length: float,
    position: float,
    mass: float,
    material: str,
    section: str,
    sizes: Numbers,
    second_moment: float,
) -> bool:
    depth = _sections.depth_of(section, sizes)
    moment = beams.peak_moment(support, length, [oscillator.weight(mass)], [min(position, length)])
    return length > 18 * depth and _sections.far_from_yield(material, moment, second_moment, depth)


@problem.mistake("stiffness", _beam.CHECK_SUPPORT)
def other_support(
    support: Support, length: float, rigidity: float, position: float, is_usual: bool
) -> float:
    return _beam.other_stiffness(support, length, rigidity, position, is_usual)


problem.mistake("stiffness", "Check where along the beam the load acts.")(_beam.position_ignored)
problem.figure(_beam.layout)


@problem.figure
def sag(support: Support, length: Quantity, position: Quantity, deflection: Quantity) -> Figure:
    figure = Figure("The beam, and under it the curve in which it sags and vibrates.")
    beam = loaded_beam(figure, support, length, [min(position, length)], width=_beam.WIDTH)
    curve = _beam.static_curve(support, length, position)
    return _beam.with_shapes(figure, beam, Mode(f"$δ$ = {deflection}\nat the load", curve))


_motion.on_a_beam(problem, lambda v: (v["support"], v["position"] / v["length"]))


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "The beam's mass adds inertia, which lowers the frequency"),
        (1, "Yielding supports reduce the stiffness, which lowers the frequency"),
        (1, "The beam's mass, or its moving share, must be small beside that of the gearbox"),
    ]
