"""A mass at the tip of a beam that overhangs two simple supports."""

from math import sqrt

from eigensheet.figures import Figure, Mode, loaded_beam, mode_shapes
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _sections, _steps
from eigensheet.problems.bank._materials import made_of
from eigensheet.problems.bank._sections import Numbers
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.beams import _beam
from eigensheet.solver import beams, oscillator
from eigensheet.solver.beams import Support

problem = Problem(
    "overhung-beam",
    "A mass on an overhung beam",
    topic="beams",
    level="advanced",
    minutes=20,
    keywords=["deflection", "overhang", "stiffness"],
)
problem.given("span", between(0.4, 1.4, step=0.05), "m", us=(between(16, 56, step=2), "in"))
problem.given("overhang", between(0.2, 0.7, step=0.05), "m", us=(between(8, 28, step=1), "in"))
problem.given("mass", between(8, 80, step=1), "kg", us=(between(20, 180, step=2), "lb"))
made_of(problem, _sections.BEAM_METALS, "modulus", optional=("modulus",))
_sections.cross_section(problem, optional=True)


@problem.derive("N*m^2")
def flexural_rigidity(second_moment: float, modulus: float) -> float:
    """The flexural rigidity, EI"""
    return beams.flexural_rigidity(modulus, second_moment)


problem.step("N")(_steps.weight)


@problem.step("m^2")
def overhang_squared(overhang: float) -> float:
    """The square of the overhang"""
    return overhang**2


@problem.step("kN/m")
def stiffness(span: float, overhang_squared: float, flexural_rigidity: float) -> float:
    """The stiffness"""
    return beams.overhang_stiffness(span, sqrt(overhang_squared), flexural_rigidity)


@problem.step("mm")
def sags(weight: float, stiffness: float, overhang: float, flexural_rigidity: float) -> Numbers:
    """The tip's deflections from bending of the overhang and from turning at the support"""
    # The tip's drop as the overhang bends, and as the span lets it tilt.
    bending = weight / beams.stiffness(Support.CANTILEVER, overhang, flexural_rigidity, overhang)
    return bending, weight / stiffness - bending


@problem.part("mm")
def deflection(sags: Numbers) -> float:
    """The static deflection"""
    return sum(sags)


@problem.part("Hz")
def frequency(deflection: float, gravity: float) -> float:
    """The natural frequency"""
    return oscillator.frequency_from_sag(deflection, gravity)


@problem.require
def well_proportioned(span: float, overhang: float, deflection: float) -> bool:
    return 0.24 < overhang / span < 0.76 and 0.3e-3 < deflection < overhang / 80


@problem.require
def beam_is_light_slender_and_sound(
    span: float,
    overhang: float,
    mass: float,
    weight: float,
    material: str,
    section: str,
    sizes: Numbers,
    second_moment: float,
) -> bool:
    depth = _sections.depth_of(section, sizes)
    own = _sections.bar_mass_per_length(material, section, sizes) * (span + overhang)
    sound = _sections.far_from_yield(material, weight * overhang, second_moment, depth)
    return sound and own < 0.2 * mass and overhang > 8 * depth


@problem.mistake(deflection, "The beam is not built in at the support: check its slope there.")
def taken_as_cantilever(sags: Numbers) -> float:
    return sags[0]


@problem.figure
def layout(
    span: Quantity,
    overhang: Quantity,
    mass: Quantity,
    section: str | None,
    sizes: tuple[Quantity, ...],
) -> Figure:
    figure = Figure("A beam on a pin and a roller, with a load at the tip beyond the roller.")
    tip, label = span + overhang, mass_label(mass)
    beam = loaded_beam(figure, "simply-supported", span, [tip], [label], width=_beam.WIDTH)
    pin, roller, end = ((x, -7) for x in beam.xs)
    figure.dimension(pin, roller, f"$L$ = {span}")
    figure.dimension(roller, (end[0], -3), f"$a$ = {overhang}", along="x")
    _sections.draw_section(figure, section, sizes, _beam.SECTION_AT)
    return figure


@problem.figure
def sag(span: Quantity, overhang: Quantity, deflection: Quantity) -> Figure:
    figure = Figure("The span arches upwards as the tip of the overhang drops.")
    tip = span + overhang
    beam = loaded_beam(figure, "simply-supported", span, [tip], width=_beam.WIDTH)
    curve = Mode(
        f"$δ$ = {deflection}\nat the tip",
        lambda at: -beams.overhang_influence(span, overhang, 1.0, at * tip),
    )
    mode_shapes(figure, beam.xs, [curve], top=beam.bottom + 6, height=10)
    return figure
