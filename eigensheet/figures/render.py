"""A layout as compact SVG, with presentation attributes only."""

from collections.abc import Iterator, Sequence
from html import escape

import svg

from eigensheet.figures.geometry import DIRECTIONS, Box, Point
from eigensheet.figures.layout import Layout, Placed
from eigensheet.figures.lettering import ASCENT, LEADING, RISE, SCRIPT, SIZE, Run, printable
from eigensheet.figures.shapes import Shape

_FONTS = "New Computer Modern, Latin Modern Roman, Georgia, Times New Roman, serif"
# A raised full stop for N·m. The font's own dot is far too wide, and another font's upsets Typst.
_TIMES = svg.TSpan(text=".", extra={"baseline-shift": "0.2em"}).as_str()
_WIDEST_FONT = 1.7  # times the width of ours
_PER_MM = 20  # whole numbers at this scale are finer than print


def render(layout: Layout, description: str) -> str:
    page = layout.box
    width, height = _units(page.right - page.left), _units(page.top - page.bottom)
    paths: list[svg.Element] = [_path(batch, page) for batch in _batches(layout.shapes)]
    texts = [text for label in layout.labels for text in _texts(label, page)]
    return svg.SVG(
        viewBox=svg.ViewBoxSpec(0, 0, width, height),
        width=svg.Length(width / _PER_MM, "mm"),
        height=svg.Length(height / _PER_MM, "mm"),
        extra={
            "role": "img",
            "aria-label": escape(" ".join(printable(description).split())),
            "font-family": _FONTS,
            "font-size": str(_units(SIZE)),
            "stroke-linejoin": "round",
        },
        elements=[*paths, *texts],
    ).as_str()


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


def _path(batch: Sequence[Shape], page: Box) -> svg.Path:
    pen = batch[0].pen
    return svg.Path(
        fill=batch[0].fill,
        stroke=pen.colour if pen.width else None,
        stroke_width=_units(pen.width) or None,
        stroke_dasharray=[_units(dash) for dash in pen.dashes] or None,
        # svg.py's own path commands cost a dataclass copy for each point.
        extra={"d": "".join(_outline(shape, page) for shape in batch).replace(" -", "-")},
    )


def _outline(shape: Shape, page: Box) -> str:
    if shape.radius:
        (x, y), r = on_page(shape.box.edge("centre"), page), _units(shape.radius)
        return f"M{x - r} {y}a{r} {r} 0 0 0 {2 * r} 0 {r} {r} 0 0 0 {-2 * r} 0z"
    data = []
    for path in shape.paths:
        x, y = on_page(path[0], page)
        start, steps = f"M{x} {y}l", []
        for point in path[1:]:
            next_x, next_y = on_page(point, page)
            steps.append(f"{next_x - x} {next_y - y}")
            x, y = next_x, next_y
        closed = len(path) > 3 and path[0] == path[-1]
        data.append(start + (" ".join(steps[:-1]) + "z" if closed else " ".join(steps)))
    return "".join(data)


def _texts(label: Placed, page: Box) -> Iterator[svg.Text]:
    # Anchor the edge nearest to the subject, so that a wider fallback font grows away from it.
    towards = DIRECTIONS[label.side][0]
    box = label.box
    for index, line in enumerate(label.text.lines):
        drop = ASCENT + index * LEADING
        if label.turned:
            x, y = on_page((box.left + drop, box.edge("centre")[1]), page)
        else:
            anchor = (box.edge("centre")[0], box.left, box.right)[towards]
            x, y = on_page((anchor, box.top - drop), page)
        text, width = "".join(_spans(line)), sum(run.width for run in line)
        held = {}
        if _may_be_cut_off(label, width, page):
            # A browser fits any font to this length. Typst has the right font, and would stretch
            # each piece of bare text to it, so there is none.
            held = {"textLength": str(_units(width)), "lengthAdjust": "spacingAndGlyphs"}
            text = svg.TSpan(text=text).as_str()
        yield svg.Text(
            x=x,
            y=y,
            text_anchor="middle" if label.turned or not towards else "end" if towards < 0 else None,
            transform=[svg.Rotate(-90, x, y)] if label.turned else None,
            text=text,
            extra=held,
        )


def _may_be_cut_off(label: Placed, width: float, page: Box) -> bool:
    """Whether a line would pass the figure's edge in a font much wider than ours."""
    box, growth = label.box, width * (_WIDEST_FONT - 1)
    towards = DIRECTIONS[label.side][0]
    if label.turned:
        return growth / 2 > min(box.bottom - page.bottom, page.top - box.top)
    left, right = box.left - page.left, page.right - box.right
    return growth > (2 * min(left, right), right, left)[towards]


def _spans(line: Sequence[Run]) -> Iterator[str]:
    level = 0
    for run in line:
        shift, level = _units(RISE[level]) - _units(RISE[run.level]), run.level
        text = escape(run.text, quote=False).replace("·", _TIMES)
        if shift or run.italic or run.level:
            text = svg.TSpan(
                text=text,
                dy=shift or None,
                font_style="italic" if run.italic else None,
                font_size=_units(SIZE * SCRIPT) if run.level else None,
            ).as_str()
        yield text
