"""Shafts and beams with what they carry, drawn to scale and dimensioned."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Literal

from eigensheet.errors import InputError
from eigensheet.figures.figure import Figure
from eigensheet.figures.geometry import Frame, Point
from eigensheet.figures.lettering import folded, nth

_ROW = 6.5  # between stacked dimensions
_SUPPORTS = ("cantilever", "simply-supported", "fixed", "short", "long")


@dataclass(frozen=True)
class Stations:
    """Where a shaft or beam was drawn: real `distances` along it, and their `xs` on paper.

    Its axis is at `y`, and the paper under `bottom` is free.
    """

    distances: Sequence[float]
    xs: Sequence[float]
    y: float
    bottom: float

    def at(self, distance: float) -> Point:
        """The point on the axis at a real distance from the left end."""
        i = bisect_left(self.distances, distance, 1, len(self.xs) - 1)
        fraction = (distance - self.distances[i - 1]) / (self.distances[i] - self.distances[i - 1])
        return self.xs[i - 1] + fraction * (self.xs[i] - self.xs[i - 1]), self.y


def rotor_train(
    figure: Figure,
    inertias: Sequence[float],
    lengths: Sequence[float],
    labels: Sequence[str] = (),
    length_labels: Sequence[str] = (),
    *,
    diameters: Sequence[float] = (),
    shaft_labels: Sequence[str] = (),
    fixed: Literal["left", "right"] | None = None,
    width: float = 110,
    at: Point = (0, 0),
) -> Stations:
    """Rotors on a shaft made of `lengths`: one at every free joint and end, or at the ends only."""
    joints = list(range(fixed == "left", len(lengths) + (fixed != "right")))
    if len(inertias) != len(joints):
        joints = [joint for joint in joints if joint in (0, len(lengths))]
    if len(inertias) != len(joints):
        raise InputError(f"{len(inertias)} rotors do not fit on {len(lengths)} lengths of shaft.")
    y = at[1]
    xs = list(accumulate(_spans(lengths, width, 26), initial=at[0]))
    bores = [5 * d / max(diameters) for d in diameters] if len(set(diameters)) > 1 else []
    bores = [max(bore, 1.2) for bore in bores] or [2.4] * len(lengths)
    for i, (left, right) in enumerate(pairwise(xs)):
        label = folded(nth(shaft_labels, i) or "", right - left - 7)
        figure.shaft((left, y), (right, y), label, "above", thickness=bores[i])
    # A disc's inertia goes as the fourth power of its diameter.
    radii = {
        joint: max(5, 12 * (inertia / max(inertias)) ** 0.25)
        for joint, inertia in zip(joints, inertias, strict=True)
    }
    room = min((xs[b] - xs[a] for a, b in pairwise(joints)), default=width)
    for i, (joint, radius) in enumerate(radii.items()):
        label = folded(nth(labels, i) or "", min(room - 5, 40))
        figure.rotor((xs[joint], y), label, diameter=2 * radius)
    if fixed:
        joint = 0 if fixed == "left" else len(lengths)
        figure.wall((xs[joint], y - 8), (xs[joint], y + 8), fixed)
        radii[joint] = 8
    bottom = y - max(radii.values())
    if any(length_labels):
        feet = [
            (x, y - radii.get(i, max(bores[max(i - 1, 0) : i + 1]) / 2)) for i, x in enumerate(xs)
        ]
        bottom -= 6
        for (a, b), label in zip(pairwise(feet), length_labels, strict=False):
            if label:
                figure.dimension(a, b, label, offset=min(a[1], b[1]) - bottom, along="x")
    return Stations(list(accumulate(lengths, initial=0.0)), xs, y, bottom - 5)


def loaded_beam(
    figure: Figure,
    support: str,
    length: float,
    positions: Sequence[float] = (),
    labels: Sequence[str] = (),
    position_labels: Sequence[str] = (),
    length_label: str = "",
    *,
    label: str = "",
    discs: bool = False,
    width: float = 110,
    at: Point = (0, 0),
) -> Stations:
    """A beam with masses at `positions`, each dimensioned from the left end.

    `support` is "cantilever", "simply-supported" or "fixed", or "short" or "long" for bearings.
    A position beyond `length` makes an overhang.
    """
    if support not in _SUPPORTS:
        raise InputError(f"The support must be one of {', '.join(_SUPPORTS)}, not {support!r}.")
    distances = sorted({0.0, length, *positions})
    spans = _spans([b - a for a, b in pairwise(distances)], width, 12)
    left, y = at
    xs = list(accumulate(spans, initial=left))
    x_of = dict(zip(distances, xs, strict=True))
    right = x_of[length]
    stub = {"short": 4, "long": 12, "simply-supported": 1.5}.get(support, 0)
    figure.shaft((left - stub, y), (max(right + stub, xs[-1]), y))
    depths = dict.fromkeys(xs, 1.0)
    depths[left], depths[right] = _hold(figure, support, left, right, y)
    for i, position in enumerate(positions):
        x, name = x_of[position], nth(labels, i) or ""
        room = min((abs(x - x_of[p]) for p in positions if p != position), default=width)
        name = folded(name, min(room - 5, 40))
        if discs:
            figure.rotor((x, y), name, diameter=17, thickness=3.5)
            depths[x] = 8.5
        else:
            at_tip = x == xs[-1] and (support == "cantilever" or position > length)
            block = figure.mass((x, y if at_tip else y + 4), size=(8, 6))
            depths[x] = max(depths[x], y - block.bottom)
            figure.name_box(block, name, None, ("above", "above-right", "above-left"))
    start, end = max(pairwise(xs), key=lambda span: span[1] - span[0])
    figure.name_span(Frame((start, y), (end, y)), 1, folded(label, end - start - 10), None)

    level = y - max(depths.values())
    rows = [*zip(positions, position_labels, strict=False), (length, length_label)]
    for distance, text in sorted(row for row in rows if row[1]):
        x, level = x_of[distance], level - _ROW
        a, b = (left, y - depths[left]), (x, y - depths[x])
        figure.dimension(a, b, text, offset=min(a[1], b[1]) - level, along="x")
    return Stations(distances, xs, y, level - 5)


def _hold(figure: Figure, support: str, left: float, right: float, y: float) -> tuple[float, float]:
    """Draw a beam's supports, and return how far each end reaches below its axis."""
    if support == "simply-supported":
        figure.pin((left, y - 1))
        figure.roller((right, y - 1))
        return 6.8, 6.8
    if support in ("short", "long"):
        # The span is clear between long bearings, and runs between the edges of short ones.
        setback = 5.5 if support == "long" else 0
        for x in (left - setback, right + setback):
            figure.bearing((x, y), long=support == "long")
        return 5.2, 5.2
    figure.wall((left, y - 7), (left, y + 7), "left")
    if support == "cantilever":
        return 7, 1
    figure.wall((right, y - 7), (right, y + 7), "right")
    return 7, 7


def _spans(lengths: Sequence[float], width: float, least: float) -> list[float]:
    """Share `width` in proportion to the lengths, but give none less than `least`."""
    if min(lengths) <= 0:
        raise InputError(f"Lengths must be positive, not {min(lengths)}.")
    least = min(least, width / len(lengths))
    ordered = sorted(lengths)
    scale = min((width - i * least) / sum(ordered[i:]) for i in range(len(ordered)))
    return [max(least, length * scale) for length in lengths]
