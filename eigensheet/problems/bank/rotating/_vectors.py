"""Vector diagrams, for balancing."""

from collections.abc import Sequence
from math import hypot

from eigensheet.figures import Figure, Point
from eigensheet.figures.shapes import Style

Arrow = tuple[Point, Point, str, Style]


def draw_vectors(figure: Figure, arrows: Sequence[Arrow], left: float = 0) -> float:
    """Draw arrows to one scale, in about 50 by 42 mm. Returns where the drawing ends."""
    xs, ys = zip(*(point for arrow in arrows for point in arrow[:2]), strict=True)
    scale = 1 / (max((max(xs) - min(xs)) / 50, (max(ys) - min(ys)) / 42) or 1)

    def placed(point: Point) -> Point:
        return left + (point[0] - min(xs)) * scale, (point[1] - (min(ys) + max(ys)) / 2) * scale

    for tail, tip, label, style in arrows:
        if hypot(tip[0] - tail[0], tip[1] - tail[1]) * scale > 0.1:
            figure.arrow(placed(tail), placed(tip), label, style=style)
    return placed((max(xs), 0))[0]


def end_view(figure: Figure, at: Point, radius: float) -> None:
    """A rotor seen along its axis, with the mark and the sense from which angles are taken."""
    figure.wheel(at, radius)
    figure.line((at[0] + radius, at[1]), (at[0] + radius + 6, at[1]), style="thin")
    figure.label((at[0] + radius + 6, at[1]), "0°", "right")
    figure.turn(at, radius + 4, 0, 24)
