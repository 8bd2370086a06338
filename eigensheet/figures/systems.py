"""Whole systems that many problems share: spring chains, rotor trains and loaded beams."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Literal

from eigensheet.figures.elements import WHEEL
from eigensheet.figures.figure import Figure
from eigensheet.figures.geometry import Box, Frame, Point
from eigensheet.figures.lettering import letter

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


def spring_chain(
    figure: Figure,
    masses: Sequence[str],
    springs: Sequence[str | None],
    *,
    dashpots: Sequence[str | None] = (),
    forces: Sequence[str] = (),
    coordinates: Sequence[str] = (),
    wheels: bool = True,
    at: Point = (0, 0),
) -> list[Box]:
    """Masses in a row, given by their labels. Returns each block's extent.

    Spring or dashpot i lies to the left of mass i; None leaves it out. Those at the ends reach walls.
    """
    count = len(masses)
    if max(len(springs), len(dashpots)) > count + 1:
        raise ValueError(f"{count} masses have room for {count + 1} springs or dashpots.")
    links = [(_item(springs, i), _item(dashpots, i)) for i in range(count + 1)]
    masses = [_folded(mass, 14 if count > 1 else 24) for mass in masses]
    links = [(k and _folded(k, 28 - 4 * count), c and _folded(c, 28 - 4 * count)) for k, c in links]
    paired = any(k is not None and c is not None for k, c in links)
    # A dashpot's label goes between it and the spring above.
    half = 7.5 + max(letter(c or "").height for _, c in links) / 2 if paired else 6
    x, y = at
    floor = y - half - 2 * WHEEL
    blocks = []
    for i, (spring, dashpot) in enumerate(links):
        if spring is not None or dashpot is not None:
            span = max(26 - 3 * count, 15, *(letter(text or "").width + 3 for text in links[i]))
            split = half - 3.5 if spring is not None and dashpot is not None else 0
            if spring is not None:
                figure.spring((x, y + split), (x + span, y + split), spring, "above")
            if dashpot is not None:
                figure.dashpot((x, y - split), (x + span, y - split), dashpot, "above")
            foot = floor if wheels else y - half - 2
            if i == 0:
                figure.wall((x, foot), (x, y + half + 2), "left")
            x += span
            if i == count:
                figure.wall((x, foot), (x, y + half + 2), "right")
        elif 0 < i < count:
            x += 12
        if i < count:
            width = max(14, letter(masses[i]).width + 3)
            size = width, 2 * half
            blocks.append(figure.mass((x + width / 2, y), masses[i], size=size, wheels=wheels))
            x += width
    free_left, free_right = (link == (None, None) for link in (links[0], links[-1]))
    if wheels:
        figure.wall((at[0] - 5 * free_left, floor), (x + 5 * free_right, floor))
    for i, block in enumerate(blocks):
        middle, level = block.edge("above")[0], block.top + 4.5
        coordinate, force = _item(coordinates, i), _item(forces, i)
        if coordinate:
            figure.line((middle, block.top), (middle, level), style="thin")
            figure.coordinate((middle, level), coordinate)
        if force and i == count - 1 and free_right:
            figure.force((block.right, y), (block.right + 11, y), force)
        elif force:
            level += 5 * bool(coordinate)
            figure.line((middle, block.top), (middle, level), style="thin")
            figure.force((middle, level), (middle + 11, level), force)
    return blocks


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
        raise ValueError(f"{len(inertias)} rotors do not fit on {len(lengths)} lengths of shaft.")
    y = at[1]
    xs = list(accumulate(_spans(lengths, width, 26), initial=at[0]))
    bores = [5 * d / max(diameters) for d in diameters] if len(set(diameters)) > 1 else []
    bores = [max(bore, 1.2) for bore in bores] or [2.4] * len(lengths)
    for i, (left, right) in enumerate(pairwise(xs)):
        label = _folded(_item(shaft_labels, i) or "", right - left - 7)
        figure.shaft((left, y), (right, y), label, "above", thickness=bores[i])
    # A disc's inertia goes as the fourth power of its diameter.
    radii = {
        joint: max(5, 12 * (inertia / max(inertias)) ** 0.25)
        for joint, inertia in zip(joints, inertias, strict=True)
    }
    room = min((xs[b] - xs[a] for a, b in pairwise(joints)), default=width)
    for i, (joint, radius) in enumerate(radii.items()):
        label = _folded(_item(labels, i) or "", min(room - 2, 40))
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
        raise ValueError(f"The support must be one of {', '.join(_SUPPORTS)}, not {support!r}.")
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
        x, name = x_of[position], _item(labels, i) or ""
        room = min((abs(x - x_of[p]) for p in positions if p != position), default=width)
        name = _folded(name, min(room - 2, 40))
        if discs:
            figure.rotor((x, y), name, diameter=17, thickness=3.5)
            depths[x] = 8.5
        else:
            block = figure.mass((x, y + 4), size=(8, 6))
            figure.name_box(block, name, None, ("above", "above-right", "above-left"))
    start, end = max(pairwise(xs), key=lambda span: span[1] - span[0])
    figure.name_span(Frame((start, y), (end, y)), 1, _folded(label, end - start - 10), None)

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
        raise ValueError(f"Lengths must be positive, not {min(lengths)}.")
    least = min(least, width / len(lengths))
    ordered = sorted(lengths)
    scale = min((width - i * least) / sum(ordered[i:]) for i in range(len(ordered)))
    return [max(least, length * scale) for length in lengths]


def _folded(label: str, room: float) -> str:
    """Break "symbol = value" after the sign when it is wider than `room`."""
    if "\n" in label or letter(label).width <= room:
        return label
    head, sign, tail = label.partition(" = ")
    return f"{head} =\n{tail}" if sign and head.count("$") % 2 == 0 else label


def _item(labels: Sequence[str | None], index: int) -> str | None:
    return labels[index] if index < len(labels) else None
