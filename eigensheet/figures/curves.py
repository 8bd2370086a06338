"""Turning a function or a list of points into polylines that stay inside a plot."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from eigensheet.figures.geometry import Box, Point

_SAMPLES = 149  # a prime, so that samples do not keep step with a periodic curve
_SKEW = math.pi / 100  # keeps samples off round numbers, where poles tend to be
_HALVINGS = 12
_FLAT = 0.04  # mm by which a chord may miss the curve
_JUMP = 5.0  # mm; a step this high that survives every halving is a discontinuity


def sample(height: Callable[[float], float], left: float, right: float, area: Box) -> list[Point]:
    """Points on paper, closer where the curve bends, with a NaN at each pole or gap."""

    def point(x: float) -> Point:
        try:
            y = float(height(x))
        except (ZeroDivisionError, OverflowError):
            y = math.nan
        return x, y if math.isfinite(y) else math.nan

    def refine(a: Point, b: Point, halvings: int) -> Iterator[Point]:
        middle = point((a[0] + b[0]) / 2)
        heights = a[1], middle[1], b[1]
        if abs(middle[1] - (a[1] + b[1]) / 2) < _FLAT or not (
            any(y <= area.top for y in heights) and any(y >= area.bottom for y in heights)
        ):
            yield b
        elif halvings:
            yield from refine(a, middle, halvings - 1)
            yield from refine(middle, b, halvings - 1)
        else:
            if (
                abs(b[1] - a[1]) > _JUMP
                and not min(a[1], b[1]) + 1 < middle[1] < max(a[1], b[1]) - 1
            ):
                yield middle[0], math.nan
            yield b

    steps = [0, *(i + _SKEW for i in range(1, _SAMPLES)), _SAMPLES]
    coarse = [point(left + (right - left) * step / _SAMPLES) for step in steps]
    return coarse[:1] + [p for a, b in pairwise(coarse) for p in refine(a, b, _HALVINGS)]


def clipped(points: Iterable[Point], area: Box) -> list[list[Point]]:
    """The stretches of a curve that lie inside `area`, broken at gaps and poles."""
    paths: list[list[Point]] = []
    area = area.grown(1e-6)  # a curve may run along an edge
    rise = 0.0
    for a, b in pairwise(points):
        before, rise = rise, b[1] - a[1]
        if not math.isfinite(sum(a) + sum(b)):
            continue
        # At a pole the curve leaves by one edge and leaps back past the other.
        leaps = min(a[1], b[1]) < area.bottom and max(a[1], b[1]) > area.top
        if leaps and before * rise < 0 and abs(b[0] - a[0]) < _JUMP:
            continue
        if inside := area.clip(a, b):
            if paths and paths[-1][-1] == inside[0]:
                paths[-1].append(inside[1])
            else:
                paths.append(list(inside))
    return [_thinned(path) for path in paths]


def _thinned(path: Sequence[Point]) -> list[Point]:
    """Drop the points that the eye would not miss, by the Douglas–Peucker method."""
    kept, pending = [0], [len(path) - 1]
    while pending:
        first, last = kept[-1], pending[-1]
        (ax, ay), (bx, by) = path[first], path[last]
        chord = math.hypot(bx - ax, by - ay)
        misses = [
            # The second term catches a narrow peak that doubles back along the chord.
            max(
                abs((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / (chord or 1),
                math.hypot(x - ax, y - ay) - chord,
            )
            for x, y in path[first + 1 : last]
        ]
        if misses and max(misses) > _FLAT / 2:
            pending.append(first + 1 + misses.index(max(misses)))
        else:
            kept.append(pending.pop())
    return [path[index] for index in kept]
