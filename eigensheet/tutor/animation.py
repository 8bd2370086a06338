"""A problem's motion, ready to play: the shapes, how their points shift, and the frames.

A point is at its rest position plus each coordinate times its shift for that coordinate. That sum
is all that a page has to work out.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from eigensheet.figures import Figure, Point
from eigensheet.figures.geometry import Box, between
from eigensheet.figures.render import on_page
from eigensheet.figures.rigs import Moving, Rigging, rigged
from eigensheet.problems import Variant
from eigensheet.problems.motion import Plot, Scene, Take

REACH = 6.0  # mm: the furthest that anything moves
_MARGIN = REACH + 2


def animation(variant: Variant) -> dict[str, Any] | None:
    """As JSON takes it, in millimetres with y downwards. None for a problem that does not move."""
    if variant.problem.motion is None:
        return None
    motion = variant.problem.motion(variant.values)
    figure = variant.shown(motion.figure)
    moving, rigging = rigged(figure, motion.rig)
    box = Box.around([at for each in moving for path in each.paths for at, _ in path]).grown(
        _MARGIN
    )
    return {
        "description": figure.description,
        "size": [round(box.right - box.left, 1), round(box.top - box.bottom, 1)],
        "shapes": [_shape(each, box) for each in moving],
        "scenes": [
            _scene(scene, moving) | {"nodes": _nodes(scene, rigging, box)}
            for scene in motion.scenes
        ],
    }


def _shape(moving: Moving, box: Box) -> dict[str, Any]:
    pen = moving.shape.pen
    return {
        "style": {
            "fill": moving.shape.fill,
            "stroke": pen.colour,
            "stroke-width": pen.width,
            "stroke-dasharray": " ".join(map(str, pen.dashes)) or "none",
        },
        # Each point is x and y, and then those of each shift.
        "paths": [
            [
                [round(x - box.left, 2), round(box.top - y, 2), *_flipped(shifts)]
                for (x, y), shifts in path
            ]
            for path in moving.paths
        ],
    }


def _flipped(shifts: Sequence[Point]) -> list[float]:
    return [round(each, 4) + 0.0 for x, y in shifts for each in (x, -y)]


def _scene(scene: Scene, moving: Sequence[Moving]) -> dict[str, Any]:
    distinct = {tuple(shifts) for each in moving for path in each.paths for _, shifts in path}
    sizes = [_travel(take, distinct) for take in scene.takes]
    room = scene.largest or max(sizes)
    figure, place = _plot(scene.plot)
    takes = []
    for take, size in zip(scene.takes, sizes, strict=True):
        gain = REACH / max(room, size)  # near a resonance, the motion is held to the room
        takes.append(
            {
                "caption": take.caption,
                "frames": [[round(gain * x, 3) for x in frame] for frame in take.frames],
                "mark": take.mark and place(take.mark),
                "curve": [*map(place, take.curve)],
            }
        )
    hidden = [
        index
        for index, each in enumerate(moving)
        if scene.without is not None
        if any(any(s[scene.without]) for path in each.paths for _, s in path if s[scene.without :])
    ]
    return {
        "title": scene.title,
        "seconds": scene.seconds,
        "slider": scene.slider,
        "start": scene.start,
        "plot": figure,
        "hidden": hidden,
        "takes": takes,
    }


def _nodes(scene: Scene, rigging: Rigging, box: Box) -> list[Point]:
    """The points that stand still in a mode."""
    if len(scene.takes) > 1:
        return []
    shape, found = scene.takes[0].frames[0], []
    for spine in rigging.spines:
        moves = [
            (at, sum(q * sum(s) for q, s in zip(shape, shifts, strict=False)))
            for at, shifts in spine
        ]
        for (a, one), (b, other) in pairwise(moves):
            if one * other < 0:
                x, y = between(a, b, one / (one - other))
                found.append((round(x - box.left, 2), round(box.top - y, 2)))
    return found


def _travel(take: Take, distinct: set[tuple[Point, ...]]) -> float:
    """The furthest that any point goes."""
    peak = max(take.frames, key=lambda frame: max(map(abs, frame)))
    return max(
        math.hypot(
            *(sum(q * s[axis] for q, s in zip(peak, shifts, strict=False)) for axis in (0, 1))
        )
        for shifts in distinct
    )


def _plot(plot: Plot | None) -> tuple[str, Any]:
    """Its SVG, and the function from a value to its place in that."""
    if plot is None:
        return "", None
    figure = Figure(f"{plot.y_label} against {plot.x_label.lower()}.".replace("$", ""))
    axes = figure.axes(plot.x, plot.y, plot.x_label, plot.y_label, size=(80, 42))
    if plot.curve:
        axes.curve(plot.curve)
    return figure.svg(), lambda point: on_page(axes.point(*point), figure.layout.box)


def design_figures(variant: Variant, design: dict[str, float]) -> list[Figure]:
    """The solution's plots of an open design, drawn for a student's own."""
    graph, steps = variant.values.graph, {variant.parts[name].step for name in design}
    try:
        own = Variant(variant.problem, variant.values.swapping(variant.swaps_for(design)))
        figures = variant.problem.figures
        return [
            own.shown(name)
            for name in figures
            if not graph.sources(figures[name]).isdisjoint(steps)
        ]
    except (ValueError, ArithmeticError):  # no real system
        return []
