"""Stock bars and tubes for beams. See also _sections.md.j2.

A section's properties are derived givens, so they can be stated in place of its sizes.
"""

from math import sqrt

from eigensheet.figures import Figure, Point
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._materials import MATERIALS
from eigensheet.solver import sections

Numbers = tuple[float, ...]

BEAM_METALS = ("steel", "steel", "steel", "stainless steel", "aluminium alloy", "aluminium alloy")

_DIAMETERS = one_of(12, 16, 20, 22, 25, 28, 30, 32, 35, 40, 45, 50, 60)
_WALLS = one_of(2, 2.5, 3, 4, 5, 6)
_SIDES = one_of(10, 12, 15, 20, 25, 30, 35, 40, 50, 60)
_INCHES = between(0.5, 2.25, step=0.125), "in"
_SIDE_INCHES = one_of(0.375, 0.5, 0.625, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5), "in"
_WALL_INCHES = one_of(0.095, 0.12, 0.125, 0.188, 0.25), "in"


def cross_section(problem: Problem, *, optional: bool = False) -> None:
    """Give a problem a `section`, its sizes and its `second_moment`."""
    problem.given("section", one_of("round", "tube", "rectangle"), optional=True)
    problem.given("diameter", _DIAMETERS, "mm", us=_INCHES, when={"section": ("round", "tube")})
    problem.given("wall", _WALLS, "mm", us=_WALL_INCHES, when={"section": "tube"})
    problem.given("width", _SIDES, "mm", us=_SIDE_INCHES, when={"section": "rectangle"})
    problem.given("depth", _SIDES, "mm", us=_SIDE_INCHES, when={"section": "rectangle"})
    problem.step("mm")(sizes)
    problem.step("mm")(bore)
    problem.step("mm^4")(fourth_powers)
    problem.derive("mm^4", optional=optional)(second_moment)
    problem.require(section_is_stocked)
    problem.mistake(
        second_moment, "The beam bends: check which second moment of area bending takes.", once=True
    )(polar_moment)
    problem.mistake(
        second_moment, "Check which side of the rectangle lies in the plane of bending.", once=True
    )(section_on_its_side)


def own_mass(problem: Problem) -> None:
    """Add `mass_per_length` to a problem that has a section and a density."""
    problem.step("mm^2")(squares)
    problem.step("mm^2")(area)
    problem.derive("kg/m")(mass_per_length)
    problem.mistake(
        mass_per_length,
        "Check whether the formula takes the beam's mass or its weight per unit length.",
        once=True,
    )(weight_per_length)


def sizes(section: str | None, diameter: float, wall: float, width: float, depth: float) -> Numbers:
    """The sizes that this section has, for the template and the figure."""
    return tuple(size for size in (diameter, wall, width, depth) if section and size)


def bore(section: str | None, diameter: float, wall: float) -> float | None:
    """The inside diameter"""
    return diameter - 2 * wall if section == "tube" else None


# A tube's properties are small differences, so the terms that cancel are steps.
def fourth_powers(bore: float | None, diameter: float) -> Numbers | None:
    """The fourth powers of the outside and inside diameters"""
    return None if bore is None else (diameter**4, bore**4)


def squares(bore: float | None, diameter: float) -> Numbers | None:
    """The squares of the outside and inside diameters"""
    return None if bore is None else (diameter**2, bore**2)


def second_moment(
    section: str, diameter: float, fourth_powers: Numbers, width: float, depth: float
) -> float:
    """The second moment of area, I"""
    if section == "rectangle":
        return sections.rectangle_second_moment(width, depth)
    if section == "tube":
        return sections.round_second_moment(*(sqrt(sqrt(power)) for power in fourth_powers))
    return sections.round_second_moment(diameter)


def area(
    section: str | None, diameter: float, squares: Numbers, width: float, depth: float
) -> float | None:
    """The area of the cross-section"""
    if section == "rectangle":
        return sections.rectangle_area(width, depth)
    if section == "tube":
        return sections.round_area(*map(sqrt, squares))
    return sections.round_area(diameter) if section else None


def mass_per_length(area: float, density: float) -> float:
    """The mass per unit length"""
    return sections.mass_per_length(density, area)


def section_is_stocked(section: str, sizes: Numbers) -> bool:
    if section == "tube":
        return 0.07 < sizes[1] / sizes[0] < 0.21
    # Turned on its side, a bar of two to one is as far out as a beam with the wrong ends.
    aspect = max(sizes) / min(sizes)
    return section == "round" or (1.15 < aspect < 3.05 and abs(aspect - 2) > 0.05)


def polar_moment(section: str | None, second_moment: float) -> float | None:
    return 2 * second_moment if section in ("round", "tube") else None


def section_on_its_side(section: str | None, width: float, depth: float) -> float | None:
    return sections.rectangle_second_moment(depth, width) if section == "rectangle" else None


def weight_per_length(mass_per_length: float, gravity: float, units: str) -> float:
    return mass_per_length * gravity / (0.0254 if units == "US" else 1)


def depth_of(section: str, sizes: Numbers) -> float:
    return sizes[1] if section == "rectangle" else sizes[0]


def bar_mass_per_length(material: str, section: str, sizes: Numbers) -> float:
    """For judging a draw, where the student is told to neglect the bar's mass."""
    if section == "rectangle":
        solid = sections.rectangle_area(*sizes)
    else:
        solid = sections.round_area(sizes[0], sizes[0] - 2 * sizes[1] if sizes[1:] else 0)
    return sections.mass_per_length(MATERIALS[material].density, solid)


def far_from_yield(material: str, moment: float, second_moment: float, depth: float) -> bool:
    stress = sections.bending_stress(moment, second_moment, depth)
    return stress < 0.4 * MATERIALS[material].yield_stress


def draw_section(
    figure: Figure, section: str | None, sizes: tuple[Quantity, ...], at: Point
) -> None:
    """The section, enlarged and dimensioned, with its centre at `at`."""
    if section is None:
        return
    x, y = at
    across, up = (7 * size / max(sizes) for size in sizes) if section == "rectangle" else (7, 7)
    if section == "rectangle":
        figure.rectangle((x - across, y - up), (x + across, y + up), fill="mid")
        figure.dimension((x - across, y - up), (x + across, y - up), "", offset=4)
        figure.label((x, y - up - 5), f"$b$ = {sizes[0]}", "below")
        figure.dimension((x + across, y - up), (x + across, y + up), f"$h$ = {sizes[1]}", offset=4)
        return
    figure.circle(at, up, fill="mid")
    figure.dimension((x - across, y), (x + across, y), "", offset=up + 3)
    figure.label((x, y - up - 4), f"${'D' if section == 'tube' else 'd'}$ = {sizes[0]}", "below")
    if section == "tube":
        figure.circle(at, up * (1 - 2 * sizes[1] / sizes[0]), fill="white")
        figure.note((x + 0.7 * up, y + 0.7 * up), f"$t$ = {sizes[1]}", (x + up + 1, y + up + 1))
