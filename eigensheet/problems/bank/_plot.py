"""Plots that take SI values and are scaled in the sheet's units."""

from collections.abc import Callable
from typing import NamedTuple

from eigensheet.figures import Figure, Side
from eigensheet.figures.shapes import Style
from eigensheet.problems import Quantity


class Axis(NamedTuple):
    """From `low` to `high` times a value. A `Quantity` lends the axis its unit."""

    name: str
    value: float
    high: float = 1.0
    low: float = 0.0

    @property
    def factor(self) -> float:
        return self.value.unit.factor if isinstance(self.value, Quantity) else 1.0

    @property
    def limits(self) -> tuple[float, float]:
        size = abs(self.value) / self.factor
        return self.low * size, self.high * size

    @property
    def label(self) -> str:
        unit = self.value.unit.text if isinstance(self.value, Quantity) else ""
        return f"{self.name} ({unit})" if unit else self.name


class Plot(Figure):
    """A figure that is one pair of axes."""

    def __init__(self, description: str, x: Axis, y: Axis) -> None:
        super().__init__(description)
        self._across, self._up = x.factor, y.factor
        self._plot = self.axes(
            x=x.limits, y=y.limits, x_label=x.label, y_label=y.label, size=(110, 38)
        )

    def curve(
        self,
        function: Callable[[float], float],
        label: str = "",
        style: Style | None = None,
        over: tuple[float, float] | None = None,
    ) -> None:
        self._plot.curve(
            lambda at: function(at * self._across) / self._up,
            label,
            style=style,
            over=over and (over[0] / self._across, over[1] / self._across),
        )

    def mark(self, x: float, y: float, label: str = "", side: Side | None = None) -> None:
        self._plot.mark(x / self._across, y / self._up, label, side)

    def level(self, y: float, label: str = "") -> None:
        self._plot.hline(y / self._up, label)

    def upright(self, x: float, label: str = "") -> None:
        self._plot.vline(x / self._across, label)

    def band(self, start: float, end: float, label: str = "") -> None:
        self._plot.band(start / self._across, end / self._across, label)
