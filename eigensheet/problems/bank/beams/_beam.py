"""What the problems on a single beam share. See also _beam.md.j2."""

from collections.abc import Callable

from eigensheet.figures import Figure, Mode, Stations, loaded_beam, mode_shapes
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._sections import draw_section
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import beams
from eigensheet.solver.beams import Support

WIDTH = 92  # of a beam on paper, which leaves room for its section
SECTION_AT = (WIDTH + 22, -2)

NAMES = {
    Support.CANTILEVER: "A cantilever",
    Support.SIMPLY_SUPPORTED: "A simply supported beam",
    Support.FIXED: "A beam built in at both ends",
}
# The case whose formula is most often taken for each.
CONFUSED_WITH = {
    Support.CANTILEVER: Support.SIMPLY_SUPPORTED,
    Support.SIMPLY_SUPPORTED: Support.FIXED,
    Support.FIXED: Support.SIMPLY_SUPPORTED,
}
CHECK_SUPPORT = "Check that your formula is the one for the way this beam is held."


def rigidity(modulus: float, second_moment: float) -> float:
    """The flexural rigidity, EI"""
    return beams.flexural_rigidity(modulus, second_moment)


def frequency_scale(length: float, rigidity: float, mass_per_length: float) -> float:
    """The factor √(EI/(μL⁴)), with μ the mass per unit length"""
    return beams.frequency_scale(length, rigidity, mass_per_length)


def point_load(problem: Problem) -> None:
    """Give a beam the `position` of a load: as often as not, the tip or the middle."""
    problem.given("load_point", one_of("usual", "elsewhere"), optional=True)
    problem.given(
        "position",
        between(0.2, 1.5, step=0.05),
        "m",
        us=(between(8, 60, step=1), "in"),
        when={"load_point": "elsewhere"},
    )

    @problem.derive(figures=6)
    def position(load_point: str, support: Support, length: float) -> float | None:
        return usual_position(support, length) if load_point == "usual" else None

    @problem.step()
    def is_usual(support: Support, length: float, position: float) -> bool:
        return abs(position - usual_position(support, length)) < 1e-9 * length

    @problem.step("m^3")
    def length_cubed(length: float) -> float:
        """The cube of the length"""
        return length**3

    @problem.assume("the position must lie within the length of the beam.")
    def load_is_on_the_beam(length: float, position: float) -> bool:
        return position <= length * (1 + 1e-9)

    @problem.require
    def load_is_well_placed(
        support: Support, length: float, position: float, is_usual: bool
    ) -> bool:
        share = position / length
        if support is Support.CANTILEVER:
            return is_usual or 0.55 < share < 0.9
        return is_usual or 0.12 < abs(share - 0.5) < 0.3


def usual_position(support: Support, length: float) -> float:
    return length if support is Support.CANTILEVER else length / 2


def stiffness(
    support: Support, length: float, length_cubed: float, rigidity: float, position: float
) -> float:
    """The stiffness"""
    # Scaled from a beam of unit length, so that the tolerance allows for a rounded L³.
    return beams.stiffness(support, 1.0, rigidity, min(position / length, 1)) / length_cubed


def other_stiffness(
    support: Support, length: float, rigidity: float, position: float, is_usual: bool
) -> float:
    other = CONFUSED_WITH[support]
    return beams.stiffness(other, length, rigidity, length / 2 if is_usual else position)


def position_ignored(
    support: Support, length: float, rigidity: float, is_usual: bool
) -> float | None:
    if is_usual:
        return None
    return beams.stiffness(support, length, rigidity, usual_position(support, length))


def static_curve(support: Support, length: float, position: float) -> Callable[[float], float]:
    """The sagging shape under the load, for `Mode`."""
    return lambda at: -beams.influence(support, 1.0, 1.0, min(position / length, 1), at)


def layout(
    support: Support,
    length: Quantity,
    position: Quantity,
    mass: Quantity,
    section: str | None,
    sizes: tuple[Quantity, ...],
) -> Figure:
    figure = Figure(f"{NAMES[support]} carries a load {position} from its left end.")
    at_tip = position > length * (1 - 1e-9)
    loaded_beam(
        figure,
        support,
        length,
        [length if at_tip else position],
        [mass_label(mass)],
        ["" if at_tip else f"$a$ = {position}"],
        f"$L$ = {length}",
        width=WIDTH,
    )
    draw_section(figure, section, sizes, SECTION_AT)
    return figure


def with_shapes(figure: Figure, beam: Stations, *modes: Mode) -> Figure:
    """Draw deflected shapes under a beam."""
    mode_shapes(figure, beam.xs, modes, top=beam.bottom + 6, height=5.5)
    return figure
