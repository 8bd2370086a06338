"""Springs in series and parallel, in an arrangement that differs between students."""

from collections.abc import Iterator
from itertools import count

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import equivalent, networks, oscillator, systems
from eigensheet.solver.networks import Group
from eigensheet.solver.systems import System, Vector

SPRING, ROW, LEAD = 17.0, 9.5, 3.0  # mm: a spring's length and height, and the stem of a yoke


def _shapes(size: int, sign: str) -> Iterator[str]:
    """Every way to join this many springs, with `sign` between the outermost groups."""

    def members(size: int) -> list[str]:
        other = "|" if sign == "+" else "+"
        return ["k"] if size == 1 else [f"({inner})" for inner in _shapes(size, other)]

    for first in range(1, size):
        for head in members(first):
            for tail in (*members(size - first), *_shapes(size - first, sign)):
                yield head + sign + tail


def _layouts(size: int) -> list[str]:
    shapes = (shape.split("k") for sign in "+|" for shape in _shapes(size, sign))
    return [
        first + "".join(f"k{n}{piece}" for n, piece in zip(count(1), rest))
        for first, *rest in shapes
    ]


problem = Problem(
    "spring-network",
    "A network of springs",
    topic="elements",
    level="introductory",
    minutes=10,
    keywords=["series", "parallel", "equivalent stiffness", "drawn at random"],
)
# There are far more layouts of six springs than of three, so the small ones are repeated.
problem.given(
    "layout", one_of(*_layouts(3) * 20, *_layouts(4) * 16, *_layouts(5) * 5, *_layouts(6))
)
problem.given("sides", one_of("one", "both"), default="one")
problem.given("stiffnesses", between(4, 40, step=0.5), "kN/m", count=6, any_count=True)
problem.given("mass", between(4, 60, step=0.5), "kg")


@problem.arrange("stiffnesses")
def one_for_each_spring(drawn: Vector, layout: str) -> Vector:
    return drawn[: layout.count("k")]


@problem.assume("stiffnesses needs one value for each spring in the layout.")
def springs_agree(stiffnesses: Vector, layout: str) -> bool:
    return len(stiffnesses) == layout.count("k")


@problem.step()
def network(layout: str) -> Group:
    """The groups of springs"""
    return networks.parse(layout)


@problem.step()
def is_between(network: Group, sides: str) -> bool:
    """Whether the last branch is on the far side of the mass"""
    return sides == "both" and not network.in_series


@problem.step("kN/m")
def reduced(network: Group, stiffnesses: Vector) -> Vector:
    """The stiffness of each inner group"""
    return tuple(networks.stiffness(each, stiffnesses) for each in networks.groups(network))[:-1]


@problem.step("kN/m")
def branches(network: Group, stiffnesses: Vector, reduced: Vector) -> Vector:
    """The stiffnesses that are left for the last reduction"""
    inner = dict(zip(networks.groups(network), reduced, strict=False))
    return tuple(stiffnesses[m] if isinstance(m, int) else inner[m] for m in network.members)


@problem.part("kN/m")
def equivalent_stiffness(network: Group, branches: Vector) -> float:
    """The equivalent stiffness, k_eq"""
    if network.in_series:
        return equivalent.series_stiffness(branches)
    return equivalent.parallel_stiffness(branches)


@problem.part("rad/s")
def frequency(mass: float, equivalent_stiffness: float) -> float:
    """The natural frequency, ωₙ"""
    return oscillator.natural_frequency(mass, equivalent_stiffness)


@problem.step()
def reductions(network: Group) -> list[tuple[str, bool, list[str]]]:
    """Each group's subscript, whether it is in series, and its members' subscripts"""
    order = [*networks.groups(network)]
    names: dict[Group | int, str] = dict(zip(order, "abcde", strict=False))
    names[network] = "eq"
    return [
        (
            names[group],
            group.in_series,
            [str(m + 1) if isinstance(m, int) else names[m] for m in group.members],
        )
        for group in order
    ]


@problem.require
def both_rules_are_needed(layout: str) -> bool:
    return "+" in layout and "|" in layout


@problem.require
def answer_is_no_given(equivalent_stiffness: float, stiffnesses: Vector) -> bool:
    return clear_of(equivalent_stiffness, *stiffnesses)


@problem.mistake(equivalent_stiffness, "Check which rule is for series and which for parallel.")
def rules_swapped(network: Group, stiffnesses: Vector) -> float:
    return networks.stiffness(network, stiffnesses, swapped=True)


@problem.mistake(
    equivalent_stiffness,
    "Springs on opposite sides of the mass deflect equally: is that series or parallel?",
)
def opposite_sides_in_series(is_between: bool, branches: Vector) -> float | None:
    return equivalent.series_stiffness([sum(branches[:-1]), branches[-1]]) if is_between else None


def _written(part: Group | int) -> str:
    if isinstance(part, int):
        return f"k{part + 1}"
    if not part.in_series:
        return " + ".join(map(_written, part.members))
    each = (_written(m) if isinstance(m, int) else f"({_written(m)})" for m in part.members)
    return f"1/({' + '.join(f'1/{member}' for member in each)})"


@problem.formula("N/m", written=lambda network: _written(network), symbols={"k": "stiffnesses"})
def stiffness_formula(equivalent_stiffness: float) -> float:
    """The equivalent stiffness as a formula"""
    return equivalent_stiffness


@problem.step()
def system(mass: float, equivalent_stiffness: float) -> System:
    """The mass and the equivalent stiffness"""
    return systems.one_coordinate(mass, equivalent_stiffness)


problem.symbols({"m": "mass", "k_eq": "equivalent_stiffness"})
problem.model(system, "x")


def _size(part: Group | int) -> tuple[float, float]:
    if isinstance(part, int):
        return SPRING, ROW
    widths, heights = zip(*map(_size, part.members), strict=True)
    return (sum(widths), max(heights)) if part.in_series else (max(widths) + 2 * LEAD, sum(heights))


def _draw(figure: Figure, part: Group | int, left: float, right: float, y: float) -> None:
    if isinstance(part, int):
        figure.spring((left, y), (right, y), f"$k_{part + 1}$", "above", width=3)
    elif part.in_series:
        stretch = (right - left) / _size(part)[0]
        for place, member in enumerate(part.members):
            end = left + stretch * _size(member)[0]
            _draw(figure, member, left, end, y)
            if place and isinstance(member, int) and isinstance(part.members[place - 1], int):
                figure.dot((left, y))
            left = end
    else:
        rows = _stack(figure, part.members, left + LEAD, right - LEAD, y)
        for end, yoke in ((left, left + LEAD), (right, right - LEAD)):
            figure.line((yoke, rows[0] + 1), (yoke, rows[-1] - 1), style="thick")
            figure.line((end, y), (yoke, y))


def _stack(
    figure: Figure, members: tuple[Group | int, ...], left: float, right: float, y: float
) -> list[float]:
    """Draw members one above another, and return the level of each."""
    top, rows = y + sum(_size(member)[1] for member in members) / 2, []
    for member in members:
        rows.append(top - _size(member)[1] / 2)
        _draw(figure, member, left, right, rows[-1])
        top -= _size(member)[1]
    return rows


@problem.figure
def drawing(network: Group, layout: str, is_between: bool, mass: Quantity) -> Figure:
    words = layout.replace("+", " in series with ").replace("|", " in parallel with ")
    far_side = " The last branch is on the far side of the block." if is_between else ""
    figure = Figure(f"A block on wheels is tied to a wall by {words}.{far_side}")
    members = (network,) if network.in_series else network.members
    near, far = (members[:-1], members[-1:]) if is_between else (members, ())
    half = max(sum(_size(member)[1] for member in side) for side in (near, far)) / 2 + 1
    end = max(24, *(_size(member)[0] for member in near))
    floor = -half - 2.8
    _stack(figure, near, 0, end, 0)
    figure.wall((0, floor), (0, half + 2), "left")
    block = figure.mass((end + 12, 0), mass_label(mass), size=(24, 2 * half), wheels=True)
    figure.coordinate((end + 12, half + 3), "$x$")
    end = block.right + (max(24, _size(far[0])[0]) if far else 5)
    if far:
        _stack(figure, far, block.right, end, 0)
        figure.wall((end, floor), (end, half + 2), "right")
    figure.wall((0, floor), (end, floor))
    return figure
