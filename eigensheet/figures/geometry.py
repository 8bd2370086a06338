"""Plane geometry on paper: millimetres, y upwards, angles in degrees from the x axis."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, TypeVar

from eigensheet.errors import InputError

_Name = TypeVar("_Name", bound=str)
_Value = TypeVar("_Value")


class Choices(dict[_Name, _Value]):
    """A table that answers a misspelt name with the names it has."""

    def __missing__(self, name: _Name) -> _Value:
        raise InputError(f"A figure cannot use {name!r} here. Choose from: {', '.join(self)}.")


Point = tuple[float, float]
Side = Literal[
    "above",
    "below",
    "left",
    "right",
    "above-left",
    "above-right",
    "below-left",
    "below-right",
    "centre",
]
DIRECTIONS: dict[Side, tuple[int, int]] = Choices(
    {
        "above": (0, 1),
        "right": (1, 0),
        "left": (-1, 0),
        "below": (0, -1),
        "above-right": (1, 1),
        "above-left": (-1, 1),
        "below-right": (1, -1),
        "below-left": (-1, -1),
        "centre": (0, 0),
    }
)
_SIDES = {direction: side for side, direction in DIRECTIONS.items()}


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Iterable[Point]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def centred(cls, at: Point, width: float, height: float) -> "Box":
        return cls(at[0] - width / 2, at[1] - height / 2, at[0] + width / 2, at[1] + height / 2)

    @classmethod
    def enclosing(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, bottoms, rights, tops = zip(*boxes, strict=True)
        return cls(min(lefts), min(bottoms), max(rights), max(tops))

    @property
    def corners(self) -> list[Point]:
        left, bottom, right, top = self
        return [(left, bottom), (right, bottom), (right, top), (left, top)]

    def edge(self, side: Side) -> Point:
        """The middle of an edge, a corner, or the centre."""
        dx, dy = DIRECTIONS[side]
        left, bottom, right, top = self
        return (left + right + dx * (right - left)) / 2, (bottom + top + dy * (top - bottom)) / 2

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.bottom - by, self.right + by, self.top + by)

    def meets(self, other: "Box") -> bool:
        return (
            self.left <= other.right
            and other.left <= self.right
            and self.bottom <= other.top
            and other.bottom <= self.top
        )

    def clip(self, a: Point, b: Point) -> tuple[Point, Point] | None:
        """The part of a segment that lies inside, by the Liang–Barsky method."""
        (ax, ay), (bx, by) = a, b
        left, bottom, right, top = self
        if (ax < left > bx) or (ax > right < bx) or (ay < bottom > by) or (ay > top < by):
            return None
        enter, leave = 0.0, 1.0
        for start, run, low, high in ((ax, bx - ax, left, right), (ay, by - ay, bottom, top)):
            if run:
                first, last = sorted(((low - start) / run, (high - start) / run))
                enter, leave = max(enter, first), min(leave, last)
        if enter > leave:
            return None
        return (between(a, b, enter) if enter else a), (between(a, b, leave) if leave < 1 else b)


class Frame:
    """Coordinates along the line from `a` to `b`, and across it to the left."""

    def __init__(self, a: Point, b: Point) -> None:
        self.origin = a
        self.length = math.dist(a, b)
        self.angle = math.degrees(math.atan2(b[1] - a[1], b[0] - a[0]))
        self._cos, self._sin = polar((0, 0), 1, self.angle)

    @classmethod
    def facing(cls, at: Point, side: Side) -> "Frame":
        dx, dy = DIRECTIONS[side]
        return cls(at, (at[0] + dx, at[1] + dy))

    def __call__(self, along: float, across: float = 0) -> Point:
        x, y = self.origin
        return (
            x + along * self._cos - across * self._sin,
            y + along * self._sin + across * self._cos,
        )

    def path(self, *points: Point) -> list[Point]:
        return [self(along, across) for along, across in points]

    def sign(self, side: Side) -> int:
        """1 where `side` is to the left of the line (or along it), otherwise -1."""
        dx, dy = DIRECTIONS[side]
        return 1 if dy * self._cos - dx * self._sin > -1e-9 else -1

    def flank(self, sign: int) -> Side:
        """The side that lies to the left (1) or right (-1) of the line."""
        return side_at(self.angle + 90 * sign)


def polar(centre: Point, radius: float, angle: float) -> Point:
    """The point `radius` from `centre`, at `angle` degrees anticlockwise from the x axis."""
    turn = math.radians(angle)
    return centre[0] + radius * math.cos(turn), centre[1] + radius * math.sin(turn)


def between(a: Point, b: Point, fraction: float = 0.5) -> Point:
    return a[0] + (b[0] - a[0]) * fraction, a[1] + (b[1] - a[1]) * fraction


def side_at(angle: float) -> Side:
    """The side on which text stays clear of a line at right angles to `angle`."""
    x, y = polar((0, 0), 1, angle)
    return _SIDES[(x > 0.1) - (x < -0.1), (y > 0.1) - (y < -0.1)]


def arc_points(centre: Point, radius: float, start: float, end: float) -> list[Point]:
    steps = max(2, math.ceil(abs(end - start) * math.sqrt(abs(radius)) / 22))
    return [polar(centre, radius, start + (end - start) * i / steps) for i in range(steps + 1)]


def encloses(outline: Sequence[Point], point: Point) -> bool:
    """Whether a closed outline surrounds a point, by counting crossings."""
    x, y = point
    crossings = sum(
        (ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay)
        for (ax, ay), (bx, by) in pairwise(outline)
    )
    return crossings % 2 == 1
