"""The first three frequencies of a uniform beam that carries only its own mass."""

from functools import partial

from eigensheet.figures import Figure, Mode, loaded_beam
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank import _motion, _sections
from eigensheet.problems.bank._materials import made_of
from eigensheet.problems.bank._sections import Numbers
from eigensheet.problems.bank.beams import _beam
from eigensheet.solver import beams
from eigensheet.solver.beams import Support

problem = Problem(
    "uniform-beam",
    "Natural frequencies of a uniform beam",
    topic="beams",
    level="intermediate",
    minutes=12,
    keywords=["continuous", "distributed mass", "transverse"],
)
problem.given("support", one_of(*Support))
problem.given("length", between(0.6, 3.6, step=0.01), "m", us=(between(24, 144, step=0.5), "in"))
made_of(problem, (*_sections.BEAM_METALS, "brass"), "modulus", "density", optional=("density",))
_sections.cross_section(problem)
_sections.own_mass(problem)

problem.step("N*m^2")(_beam.rigidity)
problem.step("rad/s")(_beam.frequency_scale)


@problem.step()
def roots(support: Support) -> Numbers:
    """The constants of the first three modes"""
    return tuple(beams.mode_constant(support, mode) for mode in (1, 2, 3))


@problem.part("Hz")
def frequency_1(roots: Numbers, frequency_scale: float) -> float:
    """The lowest natural frequency"""
    return beams.frequency_from_constant(roots[0], frequency_scale)


# Scaled from the first, so that a slip in the section is carried forward.
@problem.part("Hz")
def frequency_2(roots: Numbers, frequency_1: float) -> float:
    """The second natural frequency"""
    return beams.frequency_from_constant(roots[1] / roots[0], frequency_1)


@problem.part("Hz")
def frequency_3(roots: Numbers, frequency_1: float) -> float:
    """The third natural frequency"""
    return beams.frequency_from_constant(roots[2] / roots[0], frequency_1)


@problem.require
def slender_even_in_the_third_mode(section: str, sizes: Numbers, length: float) -> bool:
    return length > 40 * _sections.depth_of(section, sizes)


@problem.require
def sag_is_slight(support: Support, length: float, rigidity: float, mass_per_length: float) -> bool:
    return beams.self_weight_deflection(support, length, rigidity, mass_per_length) < length / 300


@problem.mistake(
    (frequency_2, frequency_3),
    "A beam is not a string: check how its frequency grows with the order of the mode.",
)
def mode_not_squared(roots: Numbers, frequency_1: float) -> Numbers:
    return tuple(frequency_1 * root / roots[0] for root in roots[1:])


@problem.mistake(roots, _beam.CHECK_SUPPORT, once=True)
def other_support(support: Support) -> Numbers:
    return roots(_beam.CONFUSED_WITH[support])


@problem.figure
def layout(
    support: Support, length: Quantity, section: str | None, sizes: tuple[Quantity, ...]
) -> Figure:
    figure = Figure(f"{_beam.NAMES[support]}, {length} long, with no load on it.")
    loaded_beam(figure, support, length, length_label=f"$L$ = {length}", width=_beam.WIDTH)
    _sections.draw_section(figure, section, sizes, _beam.SECTION_AT)
    return figure


@problem.figure
def modes(
    support: Support, frequency_1: Quantity, frequency_2: Quantity, frequency_3: Quantity
) -> Figure:
    figure = Figure("The beam's first three modes, with no node, one node and two nodes.")
    rows = (
        Mode(f"$f_{mode}$ = {frequency}", partial(beams.mode_shape, support, 1.0, mode))
        for mode, frequency in enumerate((frequency_1, frequency_2, frequency_3), 1)
    )
    return _beam.with_shapes(figure, loaded_beam(figure, support, 1.0, width=_beam.WIDTH), *rows)


_motion.as_a_beam(problem)
