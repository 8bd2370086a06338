"""What a draughtsman adds to a drawing: arrows, dimensions, notes and marks."""

import math
from typing import Literal

from eigensheet.figures.canvas import AROUND, Canvas, piece
from eigensheet.figures.geometry import DIRECTIONS, Frame, Point, Side, arc_points, polar, side_at
from eigensheet.figures.layout import Spot
from eigensheet.figures.shapes import Fill, Layer, Style

_SMALL_HEAD = 2.0
_LARGE_HEAD = 2.8


class Annotations(Canvas):
    def arrow(
        self,
        tail: Point,
        tip: Point,
        label: str = "",
        side: Side | None = None,
        *,
        style: Style = "solid",
    ) -> None:
        """A vector, labelled beside its middle."""
        self._arrow(tail, tip, style)
        self.name_span(Frame(tail, tip), 0.4, label, side)

    @piece
    def force(self, tail: Point, tip: Point, label: str = "", side: Side | None = None) -> None:
        """A bold arrow, labelled at whichever end is free."""
        self._arrow(tail, tip, "accent")
        frame = Frame(tail, tip)
        if side:
            dx, dy = DIRECTIONS[side]
            ahead = (dx * (tip[0] - tail[0]) + dy * (tip[1] - tail[1])) / (frame.length or 1)
            if abs(ahead) > 0.7:
                self.label(tip if ahead > 0 else tail, label, side)
            else:
                self.name_span(frame, 0.6, label, side)
            return
        spots = [Spot(tip, side_at(frame.angle)), Spot(tail, side_at(frame.angle + 180))]
        spots += [Spot(frame(frame.length / 2, 0.6 * sign), frame.flank(sign)) for sign in (1, -1)]
        self.place(label, spots, frame(frame.length / 2))

    @piece
    def coordinate(
        self, at: Point, label: str = "", towards: Side = "right", *, length: float = 7
    ) -> None:
        """The positive sense of a displacement: a tick at `at`, and an arrow from it."""
        frame = Frame.facing(at, towards)
        self.add([frame.path((0, -1.5), (0, 1.5))], "thin")
        self._arrow(at, frame(length), "thin")
        self.name_point(frame(length), 0, label, None, (towards, *AROUND))

    @piece
    def turn(
        self,
        at: Point,
        radius: float,
        start: float,
        end: float,
        label: str = "",
        side: Side | None = None,
        *,
        style: Style = "thin",
    ) -> None:
        """A curved arrow about `at` from one angle to another, for a rotation or an angle."""
        sweep = math.copysign(
            min(math.degrees(_SMALL_HEAD / radius), abs(end - start)), end - start
        )
        self.arc(at, radius, start, end - 0.8 * sweep, style=style)
        self._head(polar(at, radius, end - sweep), polar(at, radius, end), _SMALL_HEAD, style)
        middle = (start + end) / 2
        spots = [Spot(polar(at, radius + out, middle), side or side_at(middle)) for out in (0, 1.5)]
        if not side:
            spots += [Spot(polar(at, radius + 3, middle), "centre")]
            spots += [Spot(polar(at, radius, end), side_at(end + math.copysign(90, sweep)))]
        self.place(label, spots, spots[0].at)

    @piece
    def dimension(
        self,
        a: Point,
        b: Point,
        label: str,
        side: Side | None = None,
        *,
        offset: float = 7,
        along: Literal["x", "y"] | None = None,
    ) -> None:
        """The distance from `a` to `b`, or its part `along` an axis, drawn `offset` to one side."""
        start, end = a, b
        if along == "x":
            y = max(a[1], b[1]) if side == "above" else min(a[1], b[1])
            start, end = (a[0], y), (b[0], y)
        elif along == "y":
            x = min(a[0], b[0]) if side == "left" else max(a[0], b[0])
            start, end = (x, a[1]), (x, b[1])
        span = Frame(start, end)
        steep = 45 < abs(span.angle) < 135
        out = span.sign(side or ("right" if steep else "below"))
        length = span.length
        line = Frame(span(0, out * offset), span(length, out * offset))
        for point, foot in ((a, line(0)), (b, line(length))):
            extension = Frame(point, foot)
            if extension.length > 1:
                self.add([[extension(0.8), extension(extension.length + 1)]], "thin")
        # Where two heads do not fit between the extension lines, they point in from outside.
        overrun = 0 if length > 2.5 * _SMALL_HEAD else 2 * _SMALL_HEAD
        self.add([[line(-overrun), line(length + overrun)]], "thin")
        inward = -_SMALL_HEAD if overrun else _SMALL_HEAD
        self._head(line(inward), line(0), _SMALL_HEAD, "thin")
        self._head(line(length - inward), line(length), _SMALL_HEAD, "thin")

        first = out if steep else line.sign("above")
        spots = [Spot(line(length / 2), line.flank(sign)) for sign in (first, -first)]
        spots += [
            Spot(line(length / 2, out * 0.6), line.flank(out)),
            Spot(line(-overrun), side_at(line.angle + 180)),
            Spot(line(length + overrun), side_at(line.angle)),
        ]
        self.place(label, spots, line(length / 2))

    @piece
    def note(self, at: Point, text: str, to: Point | None = None) -> None:
        """Text on a leader from `at`, which ends at `to` or finds free space."""
        if to is None:
            self.place(text, [], at)
            return
        self._arrow(to, at, "thin")
        side: Side = "right" if to[0] >= at[0] else "left"
        shoulder = Frame.facing(to, side)(2)
        self.add([[to, shoulder]], "thin")
        self.label(shoulder, text, side)

    def node(self, at: Point, label: str = "", side: Side | None = None) -> None:
        """A point that stays still."""
        self.add_circle(at, 0.9, "solid", "white", Layer.MARK)
        self.name_point(at, 0.9, label, side)

    def dot(self, at: Point, label: str = "", side: Side | None = None) -> None:
        self.add_circle(at, 0.7, "none", "black", Layer.MARK)
        self.name_point(at, 0.7, label, side)

    def centre_of_mass(self, at: Point, label: str = "", side: Side | None = None) -> None:
        self.add_circle(at, 1.5, "solid", "white", Layer.MARK)
        quarters = [[at, *arc_points(at, 1.5, start, start + 90), at] for start in (90, 270)]
        self.add(quarters, "none", "black", Layer.MARK)
        self.name_point(at, 1.5, label, side)

    def _arrow(self, tail: Point, tip: Point, style: Style) -> None:
        frame = Frame(tail, tip)
        head = min(_SMALL_HEAD if style == "thin" else _LARGE_HEAD, frame.length)
        self.add([[tail, frame(frame.length - 0.8 * head)]], style)
        self._head(tail, tip, head, style)

    def _head(self, tail: Point, tip: Point, size: float, style: Style) -> None:
        half = size * (0.2 if style == "thin" else 0.27)
        fill: Fill = "accent" if style.startswith("accent") else "black"
        outline = Frame(tip, tail).path((0, 0), (size, half), (size, -half), (0, 0))
        self.add([outline], "none", fill)
