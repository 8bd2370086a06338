"""Plots: scales, ticks, curves, bands, bars and a legend."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from eigensheet.errors import InputError
from eigensheet.figures.annotations import Annotations
from eigensheet.figures.curves import clipped, sample
from eigensheet.figures.geometry import Box, Point, Side
from eigensheet.figures.layout import Spot
from eigensheet.figures.lettering import LEADING, letter, number
from eigensheet.figures.shapes import Fill, Layer, Style

# None for round numbers; otherwise the values to mark, or each value with its text.
Ticks = Sequence[float] | Mapping[float, str] | None

_CURVE_STYLES: tuple[Style, ...] = (
    "accent",
    "dashed",
    "dotted",
    "solid",
    "accent-dashed",
    "centre",
)
_TICK = 1.0
_SWATCH = 8.0


class Axes:
    """A plot on a figure. Its methods take data values, and `point` turns them into paper."""

    def __init__(
        self,
        figure: Annotations,
        area: Box,
        x: Sequence[float],
        y: Sequence[float],
        x_label: str,
        y_label: str,
        x_ticks: Ticks,
        y_ticks: Ticks,
    ) -> None:
        for low, high in (x, y):
            if not 0 < high - low < math.inf:
                raise InputError(f"An axis must run from low to high, not from {low} to {high}.")
        self._figure, self._area, self._x, self._y = figure, area, x, y
        self._curves = 0
        left, bottom, right, top = area
        strokes = [[(left, top), (left, bottom), (right, bottom)]]
        if y[0] < 0 < y[1]:
            level = self.point(x[0], 0)[1]
            strokes.append([(left, level), (right, level)])

        depth = reach = 0.0
        for value, text in _ticks(x_ticks, x, (right - left) / 15).items():
            at = self.point(value, y[0])[0], bottom - _TICK
            strokes.append([at, (at[0], bottom)])
            figure.label(at, text, "below")
            depth = max(depth, letter(text).height + 2 * _TICK)
        for value, text in _ticks(y_ticks, y, (top - bottom) / 7).items():
            at = left - _TICK, self.point(x[0], value)[1]
            strokes.append([at, (left, at[1])])
            figure.label(at, text, "left")
            reach = max(reach, letter(text).width + 2 * _TICK)
        figure.add(strokes, "thin")
        figure.label(((left + right) / 2, bottom - depth - 0.3), x_label, "below")
        beside = Spot((left - reach - 0.8, (bottom + top) / 2), "left")
        figure.place(y_label, [beside], turned=letter(y_label).width > 7)
        self._legend_at = (
            left,
            bottom - depth - (letter(x_label).height + 1.3 if x_label else 0) - 4,
        )

    def point(self, x: float, y: float) -> Point:
        left, bottom, right, top = self._area
        return (
            left + (right - left) * (x - self._x[0]) / (self._x[1] - self._x[0]),
            bottom + (top - bottom) * (y - self._y[0]) / (self._y[1] - self._y[0]),
        )

    def curve(
        self,
        data: Callable[[float], float] | Iterable[Point],
        label: str = "",
        *,
        style: Style | None = None,
        over: Sequence[float] | None = None,
    ) -> None:
        """A function (across `over`, or the whole plot) or a series of points."""
        style = style or _CURVE_STYLES[self._curves % len(_CURVE_STYLES)]
        self._curves += 1
        if callable(data):
            low, high = over or self._x
            left, right = self.point(low, 0)[0], self.point(high, 0)[0]

            def height(across: float) -> float:
                return self.point(0, data(low + (high - low) * (across - left) / (right - left)))[1]

            points = sample(height, left, right, self._area)
        else:
            points = [self.point(x, y) for x, y in data]
        self._figure.add(clipped(points, self._area), style)
        if label:
            x, y = self._legend(label)
            self._figure.line((x, y), (x + _SWATCH, y), style=style)

    def grid(self, x_step: float, y_step: float, every: int = 5) -> None:
        """Graph paper behind the plot, with every fifth line heavier."""
        lines: dict[bool, list[list[Point]]] = {False: [], True: []}
        for index in _multiples(self._x, x_step):
            lines[index % every == 0].append([self.point(index * x_step, y) for y in self._y])
        for index in _multiples(self._y, y_step):
            lines[index % every == 0].append([self.point(x, index * y_step) for x in self._x])
        self._figure.add(lines[False], "fine-grid", layer=Layer.WASH)
        self._figure.add(lines[True], "grid", layer=Layer.WASH)

    def band(self, x0: float, x1: float, label: str = "", *, fill: Fill = "tint") -> None:
        """Shade the plot between two values of x."""
        low, high = max(min(x0, x1), self._x[0]), min(max(x0, x1), self._x[1])
        if low <= high:
            box = Box(*self.point(low, self._y[0]), *self.point(high, self._y[1]))
            self._figure.add([[*box.corners, box.corners[0]]], "none", fill, Layer.WASH)
            self._name_top(box.edge("above"), label)

    def vline(self, x: float, label: str = "", *, style: Style = "guide") -> None:
        if _within(x, self._x):
            top = self.point(x, self._y[1])
            self._figure.line(self.point(x, self._y[0]), top, style=style)
            self._name_top(top, label)

    def hline(self, y: float, label: str = "", *, style: Style = "guide") -> None:
        if _within(y, self._y):
            start, end = self.point(self._x[0], y), self.point(self._x[1], y)
            self._figure.line(start, end, style=style)
            near = start[0] + 1, start[1]
            spots = [Spot(end, "above-left"), Spot(near, "above-right")]
            spots += [Spot(end, "below-left"), Spot(near, "below-right"), Spot(end, "right")]
            self._figure.place(label, spots, end)

    def mark(self, x: float, y: float, label: str = "", side: Side | None = None) -> None:
        """A dot whose label finds a free side. One outside the plot is left out."""
        if _within(x, self._x) and _within(y, self._y):
            self._figure.dot(self.point(x, y), label, side)

    def bars(
        self, bars: Iterable[Point], width: float = 0.8, label: str = "", *, fill: Fill = "tint"
    ) -> None:
        """A bar for each (centre, height), `width` wide in the units of x."""
        for x, y in bars:
            corners = [self._clamped(x - width / 2, 0), self._clamped(x + width / 2, y)]
            if corners[0][0] != corners[1][0] and corners[0][1] != corners[1][1]:
                self._figure.rectangle(*corners, fill=fill, style="thin")
        if label:
            x, y = self._legend(label)
            self._figure.rectangle(
                (x + 3, y - 1.2), (x + _SWATCH, y + 1.2), fill=fill, style="thin"
            )

    def _clamped(self, x: float, y: float) -> Point:
        return self.point(min(max(x, self._x[0]), self._x[1]), min(max(y, self._y[0]), self._y[1]))

    def _name_top(self, at: Point, label: str) -> None:
        sides: tuple[Side, ...] = (
            "above",
            "above-right",
            "above-left",
            "below-right",
            "below-left",
        )
        self._figure.place(label, [Spot(at, side) for side in sides], at)

    def _legend(self, label: str) -> Point:
        """Write the next entry under the plot, and return where its swatch starts."""
        label = label.replace("\n", " ")
        x, y = self._legend_at
        width = _SWATCH + 1.5 + letter(label).width
        if x > self._area.left and x + width > self._area.right:
            x, y = self._area.left, y - LEADING - 0.6
        self._figure.label((x + _SWATCH + 0.5, y), label, "right")
        self._legend_at = x + width + 6, y
        return x, y


def _multiples(limits: Sequence[float], step: float) -> range:
    return range(math.ceil(limits[0] / step - 1e-9), math.floor(limits[1] / step + 1e-9) + 1)


def _within(value: float, limits: Sequence[float]) -> bool:
    slack = 1e-9 * (limits[1] - limits[0])
    return limits[0] - slack <= value <= limits[1] + slack


def _ticks(ticks: Ticks, limits: Sequence[float], room: float) -> dict[float, str]:
    if ticks is None:
        ticks = _round_values(limits[0], limits[1], max(room, 2.5))
    if not isinstance(ticks, Mapping):
        ticks = {value: number(value, 7) for value in ticks}
    return {value: text for value, text in ticks.items() if _within(value, limits)}


def _round_values(low: float, high: float, most: float) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, with at most `most` steps across the range."""
    least = (high - low) / most
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return [i * step for i in range(math.floor(low / step), math.ceil(high / step) + 1)]
