"""Mode-shape diagrams: one row a mode, under a common line of stations."""

from collections.abc import Callable, Sequence
from itertools import chain, pairwise, repeat
from typing import NamedTuple

from eigensheet.figures.figure import Figure
from eigensheet.figures.geometry import Point, Side, between
from eigensheet.figures.layout import Spot
from eigensheet.figures.lettering import letter, number
from eigensheet.figures.shapes import Layer

_STILL = 1e-9  # of the greatest amplitude
_STEPS = 60
_ROW_GAP = 6  # so that a label is plainly nearer its own row than the next row's labels
_LIFTS = (0.6, 1.6, 2.6, 3.6)  # from a point to its label, which may have to clear the curve
_UP: tuple[Side, ...] = ("above", "above-right", "above-left")
_DOWN: tuple[Side, ...] = ("below", "below-right", "below-left")


class Mode(NamedTuple):
    """One row of a mode-shape diagram.

    `shape` is an amplitude for each station, or a function of the fraction of the length.
    `nodes` labels the zero crossings in order. `values` replaces the amplitudes' own labels.
    """

    caption: str
    shape: Sequence[float] | Callable[[float], float]
    nodes: Sequence[str] = ()
    values: Sequence[str] | None = None


def mode_shapes(
    figure: Figure,
    xs: Sequence[float],
    modes: Sequence[Mode],
    names: Sequence[str] = (),
    *,
    top: float = 0,
    height: float = 7,
) -> list[list[Point]]:
    """Draw modes downwards from `top` over stations at `xs`. Returns each mode's nodes."""
    for x, name in zip(xs, names, strict=False):
        figure.label((x, top), name, "above")
    nodes = []
    for mode in modes:
        shape = _scaled(mode, xs, height)
        caption = letter(mode.caption).height / 2
        level = top - max(*(y for _, y in shape), caption - 4, 1) - 5.5
        top = level + min(*(y for _, y in shape), 4 - caption, -1) - 4.5
        if not callable(mode.shape):
            top -= _ROW_GAP
        _row(figure, mode, shape, level)
        # Rounding may leave a held end just across the axis, and that is no node.
        inner = shape[1:-1] if callable(mode.shape) else shape
        nodes.append([(x, level) for x in _crossings(inner)])
        for at, label in zip(nodes[-1], chain(mode.nodes, repeat("")), strict=False):
            figure.add_circle(at, 0.9, "solid", "white", Layer.MARK)
            figure.name_point(at, 0.9, label, None, _corners(mode, at[0], shape))
    return nodes


def _scaled(mode: Mode, xs: Sequence[float], height: float) -> list[Point]:
    if callable(mode.shape):
        fractions = [i / _STEPS for i in range(_STEPS + 1)]
        points = [(xs[0] + (xs[-1] - xs[0]) * s, mode.shape(s)) for s in fractions]
    else:
        points = list(zip(xs, mode.shape, strict=True))
    greatest = max(abs(y) for _, y in points) or 1
    return [(x, height * y / greatest if abs(y) > _STILL * greatest else 0) for x, y in points]


def _row(figure: Figure, mode: Mode, shape: Sequence[Point], level: float) -> None:
    curve = [(x, level + y) for x, y in shape]
    start, end = (shape[0][0], level), (shape[-1][0], level)
    figure.add([[start, *curve, end, start]], "none", "tint", Layer.WASH)
    figure.line(start, end, style="thin")
    figure.label((start[0] - 9, level), mode.caption, "left")
    if not callable(mode.shape):
        figure.add([[(x, level), (x, y)] for x, y in curve], "thin")
        values = mode.values
        if values is None:
            values = [number(a if y else 0) for a, (_, y) in zip(mode.shape, shape, strict=True)]
        for at, value in zip(curve, values, strict=False):
            if value:
                figure.add_circle(at, 0.6, "none", "accent", Layer.MARK)
                figure.place(value, _spots(at, level), at)
    figure.line(*curve, style="accent")


def _spots(at: Point, level: float) -> list[Spot]:
    """Places for an amplitude's label, all on the side of the axis that its sign says."""
    sign, sides = (1, _UP) if at[1] >= level else (-1, _DOWN)
    spots = [Spot((at[0], at[1] + sign * lift), side) for lift in _LIFTS for side in sides]
    if at[1] == level:
        spots[len(sides) : len(sides)] = [Spot((at[0], level - _LIFTS[0]), side) for side in _DOWN]
    return spots


def _corners(mode: Mode, x: float, shape: Sequence[Point]) -> tuple[Side, ...]:
    """Places for a node's label, which leaves the nearest amplitude its own side of the axis."""
    _, nearest = min(shape, key=lambda point: abs(point[0] - x))
    above, below = _UP[1:], _DOWN[1:]
    return below + above if nearest > 0 and not callable(mode.shape) else above + below


def _crossings(shape: Sequence[Point]) -> list[float]:
    """Where the shape changes sign, or rests at a station between its ends."""
    found = [x for x, y in shape[1:-1] if y == 0]
    found += [between(a, b, a[1] / (a[1] - b[1]))[0] for a, b in pairwise(shape) if a[1] * b[1] < 0]
    return sorted(found)
