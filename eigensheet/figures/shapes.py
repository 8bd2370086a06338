"""What a figure is made of: outlines with a pen and a fill."""

import math
from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise
from typing import Literal, NamedTuple

from eigensheet.errors import InputError
from eigensheet.figures.geometry import Box, Choices, Point

Style = Literal[
    "solid",
    "thin",
    "thick",
    "dashed",
    "dotted",
    "guide",
    "grid",
    "fine-grid",
    "trace",
    "centre",
    "accent",
    "accent-dashed",
    "none",
]
Fill = Literal["none", "white", "light", "mid", "dark", "black", "tint", "accent"]

_ACCENT = "#17508f"  # dark enough to print as a firm grey


class Pen(NamedTuple):
    colour: str
    width: float
    dashes: tuple[float, ...] = ()


PENS: dict[Style, Pen] = Choices(
    {
        "solid": Pen("#000", 0.3),
        "thin": Pen("#000", 0.15),
        "thick": Pen("#000", 0.55),
        "dashed": Pen("#000", 0.2, (1.5, 1)),
        "dotted": Pen("#000", 0.35, (0.35, 0.7)),
        "guide": Pen("#666", 0.15, (0.9, 0.6)),
        "grid": Pen("#808080", 0.15),
        "fine-grid": Pen("#bbb", 0.08),
        "trace": Pen(_ACCENT, 0.28),
        "centre": Pen("#000", 0.15, (4, 0.8, 0.6, 0.8)),
        "accent": Pen(_ACCENT, 0.5),
        "accent-dashed": Pen(_ACCENT, 0.4, (2.6, 1)),
        "none": Pen("none", 0),
    }
)
FILLS: dict[Fill, str] = Choices(
    {
        "none": "none",
        "white": "#fff",
        "light": "#e8e8e8",
        "mid": "#c4c4c4",
        "dark": "#777",
        "black": "#000",
        "tint": "#d9e5f3",
        "accent": _ACCENT,
    }
)


class Layer(IntEnum):
    """Within a layer, later shapes cover earlier ones."""

    WASH = 0
    BODY = 1
    MARK = 2


class Shape(NamedTuple):
    """Polylines drawn alike. A circle keeps its radius, and a polygon for collision tests."""

    paths: Sequence[Sequence[Point]]
    pen: Pen
    fill: str
    layer: Layer
    box: Box
    radius: float

    @classmethod
    def of(
        cls,
        paths: Sequence[Sequence[Point]],
        style: Style,
        fill: Fill = "none",
        layer: Layer = Layer.BODY,
        radius: float = 0,
    ) -> "Shape":
        points = [point for path in paths for point in path]
        if not math.isfinite(sum(map(sum, points))):
            raise InputError("A point of the figure is infinite or not a number.")
        return cls(paths, PENS[style], FILLS[fill], layer, Box.around(points), radius)

    @property
    def filled(self) -> bool:
        return self.fill != "none"

    def crosses(self, box: Box) -> bool:
        return any(box.clip(a, b) for path in self.paths for a, b in pairwise(path))
