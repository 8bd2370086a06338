"""A layout as compact SVG, with presentation attributes only."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from html import escape
from itertools import pairwise
from typing import NamedTuple

from eigensheet.figures.geometry import DIRECTIONS, Box, Point
from eigensheet.figures.layout import Layout, Placed
from eigensheet.figures.lettering import ASCENT, LEADING, RISE, SCRIPT, SIZE, Run, printable
from eigensheet.figures.shapes import Pen, Shape

_FONTS = "New Computer Modern, Latin Modern Roman, Georgia, Times New Roman, serif"
# A raised full stop for N·m. The font's own dot is far too wide, and another font's upsets Typst.
_TIMES = '<tspan baseline-shift="0.2em">.</tspan>'
_WIDEST_FONT = 1.7  # times the width of ours
_PER_MM = 20  # whole numbers at this scale are finer than print


class Line(NamedTuple):
    """One line of a label, in millimetres from the top left corner of the figure."""

    runs: tuple[Run, ...]
    x: float
    y: float  # of the baseline
    anchor: str  # start, middle or end
    label: Placed


def render(layout: Layout, description: str, with_labels: bool = True) -> str:
    page = layout.box
    width, height = _units(page.right - page.left), _units(page.top - page.bottom)
    paths = "".join(_path(batch, page) for batch in _batches(layout.shapes))
    texts = "".join(_text(line, page) for line in lines(layout)) if with_labels else ""
    words = escape(" ".join(printable(description).split()))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width / _PER_MM}mm" height="{height / _PER_MM}mm" role="img" '
        f'aria-label="{words}" font-family="{_FONTS}" font-size="{_units(SIZE)}" '
        f'stroke-linejoin="round">{paths}{texts}</svg>'
    )


def _units(length: float) -> int:
    return round(length * _PER_MM)


def on_page(point: Point, page: Box) -> tuple[int, int]:
    return round((point[0] - page.left) * _PER_MM), round((page.top - point[1]) * _PER_MM)


def _batches(shapes: Sequence[Shape]) -> list[list[Shape]]:
    """Gather shapes of one style, wherever that does not change what covers what."""
    batches: list[list[Shape]] = []
    for shape in shapes:
        home = None
        for batch in reversed(batches):
            first = batch[0]
            both_lines = not (shape.filled or first.filled)
            commutes = both_lines and shape.pen.colour == first.pen.colour
            if not commutes and any(shape.box.meets(other.box) for other in batch):
                break
            if (first.pen, first.fill) == (shape.pen, shape.fill):
                home = batch
                break
        if home is None:
            batches.append([shape])
        else:
            home.append(shape)
    return batches


def _path(batch: Sequence[Shape], page: Box) -> str:
    outlines = "".join(_outline(shape, page) for shape in batch).replace(" -", "-")
    return f'<path{_stroke(batch[0].pen)} fill="{batch[0].fill}" d="{outlines}"/>'


@cache
def _stroke(pen: Pen) -> str:
    if not pen.width:
        return ""
    dashes = " ".join(str(_units(dash)) for dash in pen.dashes)
    dashed = f' stroke-dasharray="{dashes}"' if dashes else ""
    return f' stroke="{pen.colour}" stroke-width="{_units(pen.width)}"{dashed}'


def _outline(shape: Shape, page: Box) -> str:
    if shape.radius:
        (x, y), r = on_page(shape.box.edge("centre"), page), _units(shape.radius)
        return f"M{x - r} {y}a{r} {r} 0 0 0 {2 * r} 0 {r} {r} 0 0 0 {-2 * r} 0z"
    data, left, top = [], page.left, page.top
    for path in shape.paths:
        points = [(round((x - left) * _PER_MM), round((top - y) * _PER_MM)) for x, y in path]
        steps = [f"{x - from_x} {y - from_y}" for (from_x, from_y), (x, y) in pairwise(points)]
        closed = len(path) > 3 and path[0] == path[-1]
        data.append(f"M{points[0][0]} {points[0][1]}l")
        data.append(" ".join(steps[:-1]) + "z" if closed else " ".join(steps))
    return "".join(data)


def lines(layout: Layout) -> Iterator[Line]:
    page = layout.box
    for label in layout.labels:
        # Anchor the edge nearest to the subject, so that a wider fallback font grows away from it.
        towards, box = DIRECTIONS[label.side][0], label.box
        for index, runs in enumerate(label.text.lines):
            drop = ASCENT + index * LEADING
            if label.turned:
                x, y = box.left + drop, box.edge("centre")[1]
            else:
                x, y = (box.edge("centre")[0], box.left, box.right)[towards], box.top - drop
            anchor = "middle" if label.turned else ("middle", "start", "end")[towards]
            yield Line(runs, x - page.left, page.top - y, anchor, label)


def _text(line: Line, page: Box) -> str:
    x, y = _units(line.x), _units(line.y)
    text, width = _spans(line.runs), sum(run.width for run in line.runs)
    attributes = f' text-anchor="{line.anchor}"' if line.anchor != "start" else ""
    attributes += f' transform="rotate(-90 {x} {y})"' if line.label.turned else ""
    if _may_be_cut_off(line.label, width, page):
        # A browser fits any font to this length. Typst has the right font, and would stretch
        # each piece of bare text to it, so there is none.
        attributes += f' textLength="{_units(width)}" lengthAdjust="spacingAndGlyphs"'
        text = f"<tspan>{text}</tspan>"
    return f'<text x="{x}" y="{y}"{attributes}>{text}</text>'


def _may_be_cut_off(label: Placed, width: float, page: Box) -> bool:
    """Whether a line would pass the figure's edge in a font much wider than ours."""
    box, growth = label.box, width * (_WIDEST_FONT - 1)
    towards = DIRECTIONS[label.side][0]
    if label.turned:
        return growth / 2 > min(box.bottom - page.bottom, page.top - box.top)
    left, right = box.left - page.left, page.right - box.right
    return growth > (2 * min(left, right), right, left)[towards]


@lru_cache(maxsize=2048)
def _spans(line: tuple[Run, ...]) -> str:
    level, spans = 0, []
    for run in line:
        shift, level = _units(RISE[level]) - _units(RISE[run.level]), run.level
        text = escape(run.text, quote=False).replace("·", _TIMES)
        attributes = f' dy="{shift}"' if shift else ""
        attributes += ' font-style="italic"' if run.italic else ""
        attributes += f' font-size="{_units(SIZE * SCRIPT)}"' if run.level else ""
        spans.append(f"<tspan{attributes}>{text}</tspan>" if attributes else text)
    return "".join(spans)
