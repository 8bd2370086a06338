"""Plain drawing: lines, outlines and labels."""

from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from eigensheet.figures.geometry import (
    DIRECTIONS,
    Box,
    Frame,
    Point,
    Side,
    arc_points,
    polar,
)
from eigensheet.figures.layout import Label, Layout, Spot
from eigensheet.figures.lettering import letter
from eigensheet.figures.shapes import Fill, Layer, Shape, Style

AROUND: tuple[Side, ...] = tuple(side for side in DIRECTIONS if side != "centre")


Method = TypeVar("Method", bound=Callable[..., Any])


class Piece(NamedTuple):
    """One element, and which of the shapes are its. A figure is made to move by these."""

    kind: str  # the method that drew it
    arguments: tuple[Any, ...]
    shapes: range


def piece(method: Method) -> Method:
    @wraps(method)
    def recorded(canvas: "Canvas", *arguments: Any, **options: Any) -> Any:
        first, known = len(canvas.shapes), len(canvas.pieces)
        result = method(canvas, *arguments, **options)
        # It takes the place of any smaller elements that it is made of.
        canvas.pieces[known:] = [
            Piece(method.__name__, arguments, range(first, len(canvas.shapes)))
        ]
        return result

    return cast(Method, recorded)


class Canvas:
    """Collects shapes and labels. `add`, `place` and the `name_` methods serve the kit itself."""

    def __init__(self) -> None:
        self.shapes: list[Shape] = []
        self.pieces: list[Piece] = []
        self._labels: list[Label] = []
        self._layout: Layout | None = None

    @property
    def layout(self) -> Layout:
        if self._layout is None:
            self._layout = Layout(self.shapes, self._labels)
        return self._layout

    def line(
        self, *points: Point, style: Style = "solid", label: str = "", side: Side | None = None
    ) -> None:
        """A line, rope or curve through the points; a label goes by its middle."""
        if len(points) > 1:
            self.add([points], style)
            middle = len(points) // 2
            self.name_span(Frame(points[middle - 1], points[middle]), 0, label, side)

    def polygon(self, *points: Point, fill: Fill = "light", style: Style = "solid") -> None:
        self.add([[*points, points[0]]], style, fill)

    def rectangle(
        self, a: Point, b: Point, *, fill: Fill = "light", style: Style = "solid"
    ) -> None:
        """An upright rectangle with opposite corners `a` and `b`."""
        self.polygon(*Box.around([a, b]).corners, fill=fill, style=style)

    def circle(
        self, at: Point, radius: float, *, fill: Fill = "none", style: Style = "solid"
    ) -> None:
        self.add_circle(at, radius, style, fill)

    def arc(
        self, at: Point, radius: float, start: float, end: float, *, style: Style = "solid"
    ) -> None:
        self.add([arc_points(at, radius, start, end)], style)

    def label(self, at: Point, text: str, side: Side | None = "centre") -> None:
        """Text on one side of a point; with `side=None`, on whichever side is free."""
        self.name_point(at, 0, text, side)

    def add(
        self,
        paths: Sequence[Sequence[Point]],
        style: Style,
        fill: Fill = "none",
        layer: Layer = Layer.BODY,
        radius: float = 0,
    ) -> None:
        if paths:
            self.shapes.append(Shape.of(paths, style, fill, layer, radius))
            self._layout = None

    def add_circle(
        self, at: Point, radius: float, style: Style, fill: Fill, layer: Layer = Layer.BODY
    ) -> None:
        steps = 8 if radius < 2 else 24
        outline = [polar(at, radius, 360 * (i % steps) / steps) for i in range(steps + 1)]
        self.add([outline], style, fill, layer, radius)

    def place(
        self, text: str, spots: Iterable[Spot], target: Point | None = None, turned: bool = False
    ) -> None:
        if text:
            self._labels.append(Label(letter(text), list(spots), target, turned))
            self._layout = None

    def name_box(self, box: Box, text: str, side: Side | None, order: Sequence[Side]) -> None:
        spots = (Spot(box.edge(each), each) for each in ([side] if side else order))
        self.place(text, spots, None if side else box.edge("above"))

    def name_point(
        self, at: Point, radius: float, text: str, side: Side | None, order: Sequence[Side] = AROUND
    ) -> None:
        spots = (
            Spot(at if each == "centre" else Frame.facing(at, each)(radius), each)
            for each in ([side] if side else order)
        )
        self.place(text, spots, None if side else at)

    def name_span(self, frame: Frame, reach: float, text: str, side: Side | None) -> None:
        """Label something long that extends `reach` to either side of its axis."""
        if not text:
            return
        first = frame.sign(side or ("right" if 45 < abs(frame.angle) < 135 else "above"))
        spots = [
            Spot(frame(frame.length * fraction, sign * reach), frame.flank(sign))
            for fraction in (0.5, 0.35, 0.65, 0.2, 0.8)
            for sign in ((first,) if side else (first, -first))
        ]
        self.place(text, spots, spots[0].at)
