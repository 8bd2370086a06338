"""A plot that students take readings from."""

import math
from collections.abc import Callable, Iterable

from eigensheet.figures import Figure, Point
from eigensheet.problems.bank._plot import Axis

SIZE = (135, 64)
EYE = 0.5  # mm: how well a point can be read off a printed grid, which sets the tolerances


class GraphPaper(Figure):
    """Ruled at round values of the sheet's units. Its methods take SI values."""

    def __init__(self, description: str, x: Axis, y: Axis) -> None:
        super().__init__(description)
        self._across, self._up = x.factor, y.factor
        x_step, across, x_ticks = _ruling(x, SIZE[0] / 2.0)
        y_step, up, y_ticks = _ruling(y, SIZE[1] / 1.3)
        self._plot = self.axes(
            across, up, x.label, y.label, size=SIZE, x_ticks=x_ticks, y_ticks=y_ticks
        )
        self._plot.grid(x_step, y_step)

    def curve(self, function: Callable[[float], float]) -> None:
        self._plot.curve(lambda at: function(at * self._across) / self._up, style="trace")

    def join(self, points: Iterable[Point]) -> None:
        self._plot.curve([(x / self._across, y / self._up) for x, y in points], style="trace")

    def point(self, x: float, y: float) -> Point:
        """Where a pair of values lies on the paper."""
        return self._plot.point(x / self._across, y / self._up)


def _ruling(axis: Axis, most: float) -> tuple[float, tuple[float, float], list[float]]:
    """The finest round step that gives no more squares than this, the limits, and the ticks."""
    low, high = axis.limits
    least = (high - low) / most
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    ticks = [index * step for index in range(first, last + 1) if index % 5 == 0]
    return step, (first * step, last * step), ticks
