"""The figure that authors draw on."""

from collections.abc import Sequence

from eigensheet.figures.axes import Axes, Ticks
from eigensheet.figures.canvas import piece
from eigensheet.figures.elements import Elements
from eigensheet.figures.geometry import Box, Point
from eigensheet.figures.render import Line, lines, render


class Figure(Elements):
    """A drawing in millimetres, y upwards, cropped to what is drawn.

    The description is its alternative text.
    """

    def __init__(self, description: str) -> None:
        super().__init__()
        self.description = description

    @property
    def width(self) -> float:
        return self.layout.box.right - self.layout.box.left

    @property
    def height(self) -> float:
        return self.layout.box.top - self.layout.box.bottom

    @piece
    def axes(
        self,
        x: Sequence[float],
        y: Sequence[float],
        x_label: str = "",
        y_label: str = "",
        *,
        size: tuple[float, float] = (110, 45),
        at: Point = (0, 0),
        x_ticks: Ticks = None,
        y_ticks: Ticks = None,
    ) -> Axes:
        """A plot over the ranges `x` and `y`, with its lower left corner at `at`."""
        area = Box(*at, at[0] + size[0], at[1] + size[1])
        return Axes(self, area, x, y, x_label, y_label, x_ticks, y_ticks)

    def faults(self) -> list[str]:
        """Labels that collide with each other or with a line, and a width too great to print."""
        return list(self.layout.faults())

    def html(self) -> str:
        """Markup that is safe inside a page."""
        return self.svg()

    def svg(self) -> str:
        return render(self.layout, self.description)

    def apart(self) -> tuple[str, list[Line]]:
        """The SVG without its labels, and those, for a typesetter that sets them faster itself."""
        return render(self.layout, self.description, with_labels=False), list(lines(self.layout))
