"""A sheet's pages, known by their footers, and the answer boxes drawn on them.

One page of a PDF may hold several of the sheet's, as when it is printed two to a side.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from eigensheet.submissions.pdf.geometry import Rect
from eigensheet.submissions.pdf.lines import Run, lines_of, runs_of
from eigensheet.submissions.pdf.pages import Page

_PAGE_NUMBER = re.compile(r"Page\s?(\d+)\s?of\s?\d+$")
_CODE = re.compile(r"\s*Sheet\s?([0-9a-f]{16})\s*")
# Each is in sizes of the footer's type.
_TEXT_WIDTH = (50, 66)
_FOOTER_DEPTH = 4.5
_TALLEST = 95


@dataclass(frozen=True)
class Leaf:
    """`footer` is the title, the student's name and their id. `added` was painted after it."""

    page: Page
    footer: str
    code: str
    area: Rect
    size: float
    printed: list[Run]
    added: list[Run]


def is_untouched(page: Page) -> bool:
    """Whether nothing has been painted after the footer."""
    return page.ends_in_text() and bool(_PAGE_NUMBER.search(page.text.rstrip()[-30:]))


def leaves_of(page: Page) -> list[Leaf]:
    if not re.search(r"Page\s*\d+\s*of", page.text):
        return []
    runs = runs_of(page.glyphs)
    numbers = [run for run in runs if _PAGE_NUMBER.search(run.text)]
    footers = [footer for number in numbers if (footer := _footer(number, runs))]
    return [_leaf(page, footer, footers) for footer in footers]


def _footer(number: Run, runs: list[Run]) -> list[Run]:
    """The runs of the footer that ends in this page number, if it is as wide as a sheet's."""
    size, right = number.size, number.rect.right
    near = [
        run
        for run in runs
        if -0.7 * size < number.baseline - run.baseline < _FOOTER_DEPTH * size
        and right - _TEXT_WIDTH[1] * size < run.rect.left < right
        and abs(run.glyphs[0].order - number.glyphs[0].order) < 600
        and run.size < 1.3 * size
    ]
    is_wide = Rect.enclosing(run.rect for run in near).width > _TEXT_WIDTH[0] * size
    return near if is_wide else []


def _leaf(page: Page, footer: list[Run], footers: list[list[Run]]) -> Leaf:
    base, size = Rect.enclosing(run.rect for run in footer), footer[0].size
    others = (Rect.enclosing(run.rect for run in each) for each in footers)
    above = [o.bottom for o in others if o.bottom > base.top and o.left < base.centre[0] < o.right]
    area = Rect(base.left, base.top, base.right, min(above, default=base.top + _TALLEST * size))
    last = max(run.glyphs[-1].order for run in footer)
    wide = Rect(area.left - 6 * size, area.bottom, area.right + 6 * size, area.top)
    glyphs = [glyph for glyph in page.glyphs if wide.holds(glyph.x, glyph.y)]
    lines = (" ".join(run.text for run in line) for line in lines_of(footer))
    text = " ".join(_PAGE_NUMBER.sub("", line) for line in lines)
    code = _CODE.search(text)
    return Leaf(
        page,
        " ".join(_CODE.sub(" ", text).split()),
        code[1] if code else "",
        area,
        size,
        runs_of(glyph for glyph in glyphs if glyph.order <= last),
        runs_of(glyph for glyph in glyphs if glyph.order > last),
    )


def rows_of(leaf: Leaf, labels: Iterable[str]) -> dict[str, tuple[Run, Rect]]:
    """Each label that stands in the margin, and the strip from it down to the next."""
    known, found = set(labels), {}
    for run in leaf.printed:
        # The sheet sets a label in bold, and apart from its question.
        head = next((n for n, g in enumerate(run.glyphs[1:], 1) if _is_gap(run, n)), None)
        label = Run(run.glyphs[:head])
        if label.text in known and abs(label.rect.left - leaf.area.left) < 0.5 * leaf.size:
            found[label.text] = label
    ordered = sorted(found.values(), key=lambda run: -run.baseline)
    tops = [run.baseline + 1.9 * run.size for run in ordered]
    return {
        run.text: (run, Rect(-math.inf, bottom, math.inf, top))
        for run, top, bottom in zip(ordered, tops, [*tops[1:], leaf.area.bottom], strict=False)
    }


def _is_gap(run: Run, index: int) -> bool:
    return run.glyphs[index].x - run.glyphs[index - 1].end > 0.45 * run.size


def box_of(leaf: Leaf, label: Run, row: Rect) -> Rect | None:
    """The rectangle level with the label, or else the widest one under it."""
    fitting = [
        rect
        for rect in leaf.page.rectangles
        if rect.height > 1.4 * label.size
        and rect.width > 3 * label.size
        and label.rect.right < rect.centre[0] < leaf.area.right
        and leaf.area.left - leaf.size < rect.left
        and row.bottom < rect.top - 0.7 * label.size < row.top
    ]
    # The sheet is painted first, and so before the border of any text box that lies on it.
    level = (rect for rect in fitting if rect.bottom < label.baseline < rect.top)
    wide = [rect for rect in fitting if rect.width > leaf.area.width / 3]
    return next(level, None) or max(wide, key=lambda rect: round(rect.width), default=None)
