"""Choosing where each label goes, and finding the labels that still collide."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from eigensheet.figures.geometry import DIRECTIONS, Box, Point, Side, encloses, polar, side_at
from eigensheet.figures.lettering import Lettering
from eigensheet.figures.shapes import Layer, Shape

GAP = 1.0  # between a label and what it names
WIDEST = 170.0
_MARGIN = 0.6
_CLEARANCE = 0.35  # kept round a label that may choose its place
_GRAZE = -0.2  # letters do not fill their box, so a line may cut this far into it
_LEADERS = [
    (reach, angle)
    for reach in (5, 8, 12, 16, 21, 27)
    for angle in (60, 120, -60, -120, 90, -90, 25, 155, -25, -155)
]


class Spot(NamedTuple):
    """A place for a label: on `side` of a point."""

    at: Point
    side: Side

    def box(self, width: float, height: float) -> Box:
        dx, dy = DIRECTIONS[self.side]
        gap = GAP * 0.7 if dx and dy else GAP
        centre = self.at[0] + dx * (gap + width / 2), self.at[1] + dy * (gap + height / 2)
        return Box.centred(centre, width, height)


class Label(NamedTuple):
    """Text that takes the first free spot or, failing that, a leader to `target`."""

    text: Lettering
    spots: Sequence[Spot]
    target: Point | None = None
    turned: bool = False

    @property
    def movable(self) -> bool:
        return len(self.spots) > 1 or self.target is not None

    def placed(self, spot: Spot) -> "Placed":
        width, height = self.text.width, self.text.height
        box = spot.box(height, width) if self.turned else spot.box(width, height)
        return Placed(self.text, box, spot.side, self.turned)


class Placed(NamedTuple):
    text: Lettering
    box: Box
    side: Side
    turned: bool


class Layout:
    """A finished drawing: shapes from back to front, and labels in their places."""

    def __init__(self, shapes: Sequence[Shape], labels: Sequence[Label]) -> None:
        self.shapes = sorted(shapes, key=lambda shape: shape.layer)
        self.labels: list[Placed] = []
        # Labels with the fewest choices go first; a note on a leader can go anywhere.
        for label in sorted(
            labels, key=lambda label: (label.movable, len(label.spots) or math.inf)
        ):
            self.labels.append(self._place(label))
        boxes = [shape.box for shape in self.shapes] + [label.box for label in self.labels]
        self.box = Box.enclosing(boxes or [Box(0, 0, 0, 0)]).grown(_MARGIN)

    def faults(self) -> Iterator[str]:
        for index, label in enumerate(self.labels):
            box, name = label.box.grown(_GRAZE), label.text.source
            for other in self.labels[:index]:
                if box.meets(other.box):
                    yield f"the labels {other.text.source!r} and {name!r} overlap"
            if self._obstructed(box, may_be_inside=True):
                x, y = box.edge("centre")
                yield f"a line crosses the label {name!r} at ({x:.0f}, {y:.0f})"
        width = self.box.right - self.box.left
        if width > WIDEST:
            yield f"the figure is {width:.0f} mm wide, and the page has room for {WIDEST:.0f} mm"

    def _place(self, label: Label) -> Placed:
        if label.movable:
            for spot in label.spots:
                if self._free(placed := label.placed(spot)):
                    return placed
        if label.target is not None:
            for reach, angle in _LEADERS:
                end = polar(label.target, reach, angle)
                placed = label.placed(Spot(end, side_at(angle)))
                if self._free(placed) and not any(
                    other.box.clip(label.target, end) for other in self.labels
                ):
                    self.shapes.append(Shape.of([[label.target, end]], "thin"))
                    return placed
            return label.placed(label.spots[0] if label.spots else Spot(label.target, "above"))
        return label.placed(label.spots[0])

    def _free(self, label: Placed) -> bool:
        box = label.box.grown(_CLEARANCE)
        # Neighbours on one line need more than a word space, or they read as one label.
        wide = Box(box.left - 2 * GAP, box.bottom, box.right + 2 * GAP, box.top)
        if any(wide.meets(other.box) for other in self.labels):
            return False
        return not self._obstructed(box, may_be_inside=label.side == "centre")

    def _obstructed(self, box: Box, may_be_inside: bool) -> bool:
        for shape in reversed(self.shapes):
            if not box.meets(shape.box) or (shape.layer is Layer.WASH and not shape.pen.width):
                continue
            if shape.crosses(box):
                return True
            if shape.filled and encloses(shape.paths[0], box.edge("centre")):
                return not may_be_inside  # and whatever lies further back is hidden
        return False
