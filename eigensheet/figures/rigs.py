"""How each point of a figure moves with each coordinate, worked out from the figure's elements.

Supports stay, dimensions are left out, and a spring stretches between whatever its ends touch.
A rig says how the rest moves.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from eigensheet.figures.canvas import Piece
from eigensheet.figures.figure import Figure
from eigensheet.figures.geometry import Box, Point, between, polar
from eigensheet.figures.shapes import PENS, Layer, Shape

Shifts = Sequence[Point]  # of one point, for a unit of each coordinate
Mover = Callable[[Point, Point], Shifts]  # takes a point, and where its owner is to be looked for

_HELD = ("wall", "bearing", "pin", "roller", "liquid")
_LINKS = ("spring", "dashpot")
_BODIES = ("mass", "ball", "rotor")
_NOTES = ("coordinate", "turn", "dimension", "note", "force", "axes")
_FAINT = (PENS["thin"], PENS["centre"], PENS["guide"])
_TOUCHING, _STEP = 0.8, 3.0  # mm


@dataclass
class Rigging:
    """A rig's answer for one figure."""

    shifts: Mover
    at_rest: Callable[[Point], Point] = lambda point: point  # a pendulum is drawn displaced
    bends: bool = False
    edge: float = math.inf  # what lies to the right of it is another view, such as a section
    spines: Sequence[Sequence[tuple[Point, Shifts]]] = ()  # the lines on which nodes are marked
    extra: list["Moving"] = field(default_factory=list)


@dataclass(frozen=True)
class Moving:
    shape: Shape
    paths: Sequence[Sequence[tuple[Point, Shifts]]]


class Skeleton:
    def __init__(self, figure: Figure) -> None:
        pieces = figure.pieces
        plot = next(
            (each.shapes.start for each in pieces if each.kind == "axes"), len(figure.shapes)
        )
        self.shapes = figure.shapes[:plot]  # a plot beside the system is drawn last
        self.pieces = [each for each in pieces if each.shapes and each.shapes.start < plot]

    def of(self, *kinds: str) -> list[Piece]:
        return [each for each in self.pieces if each.kind in kinds]

    def boxes(self, *kinds: str) -> list[Box]:
        return [self.box(each) for each in self.of(*kinds)]

    def box(self, piece: Piece) -> Box:
        return Box.around([c for index in piece.shapes for c in self.shapes[index].box.corners])


Rig = Callable[[Skeleton], Rigging]


def rigged(figure: Figure, rig: Rig) -> tuple[list[Moving], Rigging]:
    """The figure's shapes in the order of painting, each point with its shifts."""
    skeleton = Skeleton(figure)
    rigging, held = rig(skeleton), skeleton.boxes(*_HELD)
    owners = {index: each for each in skeleton.pieces for index in each.shapes}
    moving = []
    for index, shape in enumerate(skeleton.shapes):
        owner = owners.get(index)
        # Thin lines of their own are guides and stalks for arrows.
        is_note = owner.kind in _NOTES if owner else shape.pen in _FAINT and not shape.filled
        if not is_note and shape.box.left < rigging.edge:
            place = _placing(shape, owner, skeleton, rigging, held)
            paths = [_finer(path) if rigging.bends else path for path in shape.paths]
            moving.append(Moving(shape, [[place(point) for point in path] for path in paths]))
    return sorted([*moving, *rigging.extra], key=lambda each: each.shape.layer), rigging


def _placing(
    shape: Shape, owner: Piece | None, skeleton: Skeleton, rigging: Rigging, held: list[Box]
) -> Callable[[Point], tuple[Point, Shifts]]:
    if owner and owner.kind in _HELD:
        return lambda point: (point, ())

    def of_end(end: Point) -> Shifts:
        is_held = any(_gap(end, box) < _TOUCHING for box in held)
        return () if is_held else rigging.shifts(end, end)

    if owner and owner.kind in _LINKS:
        a, b = owner.arguments[:2]
        first, second = of_end(a), of_end(b)

        def stretched(point: Point) -> tuple[Point, Shifts]:
            share = sum((point[i] - a[i]) * (b[i] - a[i]) for i in (0, 1)) / math.dist(a, b) ** 2
            count = max(len(first), len(second))
            ends = zip(_padded(first, count), _padded(second, count), strict=True)
            return point, [between(one, other, share) for one, other in ends]

        return stretched
    if not (owner or shape.filled or shape.radius):  # a rope or a rod follows both its ends
        return lambda point: (rigging.at_rest(point), of_end(point))
    centre = (skeleton.box(owner) if owner else shape.box).edge("centre")
    is_rigid = bool(owner and owner.kind in _BODIES and rigging.bends)
    return lambda p: (rigging.at_rest(p), rigging.shifts(centre if is_rigid else p, centre))


def sliding(skeleton: Skeleton, has_base: bool = False) -> Rigging:
    """Each block, in the order drawn, slides along the springs. What is nearest goes with it."""
    bodies = skeleton.boxes("mass") or skeleton.boxes("ball")
    if has_base:
        bodies += skeleton.boxes("shaft")[:1]
    links = [each.arguments[:2] for each in skeleton.of(*_LINKS)]
    is_level = sum(abs(a[0] - b[0]) - abs(a[1] - b[1]) for a, b in links) >= 0
    way = (1.0, 0.0) if is_level else (0.0, 1.0)

    def shifts(point: Point, owner: Point) -> Shifts:
        nearest = min(range(len(bodies)), key=lambda index: _gap(owner, bodies[index]))
        return [way if index == nearest else (0.0, 0.0) for index in range(len(bodies))]

    held = skeleton.boxes(*_HELD)
    free = (
        ends for ends in links if all(_gap(end, box) > _TOUCHING for end in ends for box in held)
    )
    return Rigging(shifts, spines=[[(end, shifts(end, end)) for end in ends] for ends in free])


def sliding_base(skeleton: Skeleton) -> Rigging:
    """The same on a floor that moves, which is the last coordinate."""
    return sliding(skeleton, has_base=True)


def swinging(skeleton: Skeleton) -> Rigging:
    """All turns about the first pivot, or ceiling. The coordinate is the travel of the far end."""
    hinges = [each.arguments[0] for each in skeleton.of("pivot", "pin")]
    pivot = hinges[0] if hinges else Box.around(skeleton.of("wall")[0].arguments[:2]).edge("centre")
    bobs = [each.arguments[0] for each in skeleton.of("ball")]
    lean = math.atan2(bobs[0][0] - pivot[0], pivot[1] - bobs[0][1]) if bobs else 0.0
    reach = max(pivot[1] - shape.box.bottom for shape in skeleton.shapes)
    reach = math.dist(pivot, bobs[0]) if bobs else reach

    def at_rest(point: Point) -> Point:
        angle = math.atan2(point[1] - pivot[1], point[0] - pivot[0]) - lean
        return polar(pivot, math.dist(pivot, point), math.degrees(angle))

    def shifts(point: Point, owner: Point) -> Shifts:
        x, y = at_rest(point)
        return [((pivot[1] - y) / reach, (x - pivot[0]) / reach)]

    return Rigging(shifts, at_rest)


def cart_and_pendulum(skeleton: Skeleton) -> Rigging:
    """The cart slides, and what hangs below its pivot swings as well."""
    swing, pivot = swinging(skeleton), skeleton.of("pivot")[0].arguments[0]
    cart = skeleton.boxes("mass")[0]

    def hangs(point: Point) -> bool:
        return point[1] < min(pivot[1], cart.bottom) - 3

    def shifts(point: Point, owner: Point) -> Shifts:
        return [(1.0, 0.0), *(swing.shifts(point, owner) if hangs(owner) else [(0.0, 0.0)])]

    return Rigging(shifts, lambda point: swing.at_rest(point) if hangs(point) else point)


def twisting(skeleton: Skeleton) -> Rigging:
    """A mark on each rotor's rim turns with it, and a line between the marks shows the twist."""
    rotors = sorted(skeleton.boxes("rotor"))
    stations = [box.edge("centre") for box in rotors]
    units = [[(0.0, float(i == j)) for j in range(len(rotors))] for i in range(len(rotors))]
    line: list[tuple[Point, Shifts]] = list(zip(stations, units, strict=True))
    for wall in skeleton.of("wall"):
        line.append(((wall.arguments[0][0], stations[0][1]), ()))
    marks = [
        [((box.left, at[1]), unit), ((box.right, at[1]), unit)]
        for box, at, unit in zip(rotors, stations, units, strict=True)
    ]
    extra = [
        Moving(Shape.of([stations * 2], "accent", layer=Layer.MARK), [sorted(line)]),
        Moving(Shape.of([stations * 2], "thick", layer=Layer.MARK), marks),
    ]
    return Rigging(lambda point, owner: (), extra=extra, spines=[sorted(line)])


def bending(shapes: Callable[[float], Sequence[float]]) -> Rig:
    """The longest shaft bends. `shapes` gives each coordinate's at a fraction of the span."""

    def rig(skeleton: Skeleton) -> Rigging:
        a, b = max((s.arguments[:2] for s in skeleton.of("shaft")), key=lambda s: math.dist(*s))
        axis = 0 if abs(a[0] - b[0]) > abs(a[1] - b[1]) else 1
        middle = (a[axis] + b[axis]) / 2
        places = [x for held in skeleton.of(*_HELD) for x in _held_at(held, skeleton, axis, middle)]
        start = max((x for x in places if x < middle), default=min(a[axis], b[axis]))
        end = min((x for x in places if x > middle), default=max(a[axis], b[axis]))

        def shifts(point: Point, owner: Point) -> Shifts:
            heights = shapes(min(1.0, max(0.0, (point[axis] - start) / (end - start))))
            return [(0.0, each) if axis == 0 else (each, 0.0) for each in heights]

        inner = (between(a, b, step / 80) for step in range(81))
        spine = [(point, shifts(point, point)) for point in inner if start < point[axis] < end]
        return Rigging(shifts, bends=True, edge=max(a[0], b[0]) + 8, spines=[spine])

    return rig


def _held_at(piece: Piece, skeleton: Skeleton, axis: int, middle: float) -> Iterator[float]:
    """A long bearing holds the shaft up to its inner end."""
    at, box = piece.arguments[0][axis], skeleton.box(piece)
    half = (box[axis + 2] - box[axis]) / 2
    yield at + math.copysign(half, middle - at) if piece.kind == "bearing" and half > 5 else at


def _finer(path: Sequence[Point]) -> list[Point]:
    pieces = ((a, b, math.ceil(math.dist(a, b) / _STEP) or 1) for a, b in pairwise(path))
    return [*(between(a, b, i / n) for a, b, n in pieces for i in range(n)), path[-1]]


def _gap(point: Point, box: Box) -> float:
    x, y = point
    return math.hypot(max(box.left - x, 0, x - box.right), max(box.bottom - y, 0, y - box.top))


def _padded(shifts: Shifts, count: int) -> Shifts:
    return [*shifts, *[(0.0, 0.0)] * (count - len(shifts))]
