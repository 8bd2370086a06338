"""A light shaft in short bearings that carries several discs. See also _shaft.md.j2."""

from collections.abc import Callable
from itertools import pairwise

from eigensheet.figures import Figure, Mode, loaded_beam, mode_shapes
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._materials import MATERIALS, SHAFT_METALS, made_of
from eigensheet.problems.bank._sections import Numbers, far_from_yield
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import beams, oscillator, sections
from eigensheet.solver.beams import Support

SUPPORT = Support.SIMPLY_SUPPORTED


def loaded_shaft(problem: Problem) -> None:
    """Declare the givens, and the working as far as `rigidity` and `weights`."""
    problem.given("length", between(0.9, 1.8, step=0.05), "m", us=(between(36, 72, step=2), "in"))
    problem.given(
        "diameter", between(30, 65, step=5), "mm", us=(between(1.25, 2.5, step=0.125), "in")
    )
    made_of(problem, SHAFT_METALS, "modulus")
    problem.given(
        "masses",
        between(15, 90, step=1),
        "kg",
        count=3,
        any_count=True,
        us=(between(30, 200, step=5), "lb"),
    )
    problem.given(
        "positions",
        [between(*ends, step=0.05) for ends in ((0.2, 0.5), (0.4, 1.1), (0.65, 1.5))],
        "m",
        any_count=True,
        us=([between(*ends, step=1) for ends in ((8, 20), (16, 44), (26, 60))], "in"),
    )

    @problem.step("mm^4")
    def second_moment(diameter: float) -> float:
        """The second moment of area, I"""
        return sections.round_second_moment(diameter)

    # Asked for, so that a slip in it costs one part and not every deflection.
    @problem.part("N*m^2")
    def rigidity(modulus: float, second_moment: float) -> float:
        """The flexural rigidity, EI"""
        return beams.flexural_rigidity(modulus, second_moment)

    @problem.step("N")
    def weights(masses: Numbers, gravity: float) -> Numbers:
        """The weights of the loads"""
        return tuple(oscillator.weight(mass, gravity) for mass in masses)

    @problem.assume("give one position for each mass, all of them between the bearings.")
    def discs_are_on_the_shaft(masses: Numbers, positions: Numbers, length: float) -> bool:
        return len(masses) == len(positions) and max(positions) < length

    @problem.require
    def discs_are_spread_out(positions: Numbers, length: float) -> bool:
        return all(b - a > 0.16 * length for a, b in pairwise((0, *positions, length)))

    @problem.require
    def shaft_is_light(material: str, diameter: float, length: float, masses: Numbers) -> bool:
        own = sections.cylinder_mass(MATERIALS[material].density, diameter, length)
        return own < 0.13 * sum(masses)

    @problem.require
    def shaft_is_stiff_and_sound(
        material: str,
        diameter: float,
        length: float,
        second_moment: float,
        rigidity: float,
        weights: Numbers,
        positions: Numbers,
    ) -> bool:
        sag = beams.deflection(SUPPORT, length, rigidity, weights, positions, length / 2)
        moment = beams.peak_moment(SUPPORT, length, weights, positions)
        sound = far_from_yield(material, moment, second_moment, diameter)
        return sound and 0.2e-3 < sag < length / 600

    @problem.mistake(
        second_moment, "The shaft bends: check which second moment of area bending takes."
    )
    def polar_moment(diameter: float) -> float:
        return sections.polar_moment(diameter)

    problem.figure(layout)


def layout(
    length: Quantity,
    diameter: Quantity,
    masses: tuple[Quantity, ...],
    positions: tuple[Quantity, ...],
) -> Figure:
    figure = Figure(f"A shaft between two short bearings, with {len(masses)} discs along it.")
    shaft = loaded_beam(
        figure,
        "short",
        length,
        positions,
        [mass_label(mass, f"_{{{n}}}") for n, mass in enumerate(masses, 1)],
        [f"$a_{{{n}}}$ = {position}" for n, position in enumerate(positions, 1)],
        f"$L$ = {length}",
        discs=True,
        width=120,
    )
    figure.label((shaft.xs[-1] + 5, shaft.y), f"$d$ = {diameter}", "right")
    return figure


def sagging(length: float, weights: Numbers, positions: Numbers) -> Callable[[float], float]:
    """The static curve under these weights, for `Mode`."""
    return lambda at: -beams.deflection(SUPPORT, length, 1.0, weights, positions, at * length)


def curves(description: str, length: float, positions: Numbers, *modes: Mode) -> Figure:
    figure = Figure(description)
    shaft = loaded_beam(figure, "short", length, positions, discs=True, width=100)
    mode_shapes(figure, shaft.xs, modes, top=shaft.bottom + 6, height=5)
    return figure
