"""From letters on a page to runs of text, and from runs to lines."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from statistics import median_low

from eigensheet.submissions.pdf.geometry import Rect
from eigensheet.submissions.pdf.pages import Glyph, Page
from eigensheet.submissions.scripts import Level, linear
from eigensheet.submissions.unread import EQUATION, STRUCK_OUT
from eigensheet.tables.decoding import tidy

# Each is a share of the size of the type.
_SPACE = 0.15
_CELL_GAP = 0.75
_OVERLAP = 0.35
_RAISED, _LOWERED, _NEXT_LINE = 0.16, 0.07, 0.65


@dataclass(frozen=True)
class Run:
    """Letters that were painted one after another, along one line and with no wide gap."""

    glyphs: tuple[Glyph, ...]

    @cached_property
    def rect(self) -> Rect:
        return Rect.enclosing(glyph.outline for glyph in self.glyphs)

    @cached_property
    def size(self) -> float:
        return max(glyph.size for glyph in self.glyphs)

    @cached_property
    def baseline(self) -> float:
        """That of the first digit or letter of full size: a root sign or a bracket may not be."""
        full = [glyph for glyph in self.glyphs if glyph.size > 0.85 * self.size]
        return next((each.y for each in full if each.text.isalnum()), median_low(g.y for g in full))

    @cached_property
    def text(self) -> str:
        return tidy(linear(self._pieces())).strip()

    def _pieces(self) -> Iterator[tuple[str, Level]]:
        before, level = None, Level.ON_THE_LINE
        for glyph in self.glyphs:
            if before and (glyph.after_space or glyph.x - before.end > _SPACE * self.size):
                yield " ", min(level, self._level(glyph), key=abs)
            before, level = glyph, self._level(glyph)
            # An equation editor has its own italic alphabet, and TeX its ligatures.
            is_styled = glyph.text >= "\U0001d400" or glyph.text in "ℎﬀﬁﬂﬃﬄ"
            yield unicodedata.normalize("NFKC", glyph.text) if is_styled else glyph.text, level

    def _level(self, glyph: Glyph) -> Level:
        rise = (glyph.y - self.baseline) / self.size
        is_small = glyph.size < 0.85 * self.size
        if not (is_small or glyph.text.isalnum() or glyph.text in "-−"):
            return Level.ON_THE_LINE
        if rise > _RAISED:
            return Level.RAISED
        return Level.LOWERED if -rise > (_LOWERED if is_small else _RAISED) else Level.ON_THE_LINE


def runs_of(glyphs: Iterable[Glyph]) -> list[Run]:
    runs: list[list[Glyph]] = []
    base = None  # the largest letter of the run so far
    for glyph in glyphs:
        if not glyph.size:
            continue
        if base and _continues(base, runs[-1][-1], glyph):
            runs[-1].append(glyph)
            base = glyph if glyph.size > 1.1 * base.size else base
        else:
            runs.append([base := glyph])
    return [Run(tuple(run)) for run in runs]


def _continues(base: Glyph, last: Glyph, glyph: Glyph) -> bool:
    size = max(base.size, glyph.size)
    if abs(glyph.y - base.y) > _NEXT_LINE * size or glyph.x - last.end > _CELL_GAP * size:
        return False
    # The letters of a ligature share a place, and so do an index and an exponent.
    is_ligature = glyph.outline == last.outline and glyph.text.isalpha()
    is_stacked = abs(glyph.y - last.y) > _RAISED * size and glyph.x >= last.x - size
    is_accent = any(unicodedata.category(each.text) in ("Mn", "Sk") for each in (last, glyph))
    return is_ligature or is_stacked or is_accent or glyph.x > last.end - _OVERLAP * size


def lines_of(runs: Iterable[Run]) -> list[list[Run]]:
    """From the top down, each from left to right."""
    lines: list[list[Run]] = []
    for run in sorted(runs, key=lambda run: -run.baseline):
        first = lines[-1][0] if lines else None
        if first and first.baseline - run.baseline < _NEXT_LINE * max(first.size, run.size):
            lines[-1].append(run)
        else:
            lines.append([run])
    return [_joined(sorted(line, key=lambda run: run.rect.left)) for line in lines]


def _joined(line: list[Run]) -> list[Run]:
    """Some programs paint all of one font first, so a line's runs may belong together."""
    joined = line[:1]
    for run in line[1:]:
        last = joined[-1].glyphs[-1]
        if abs(run.glyphs[0].x - last.end) < _OVERLAP * max(run.size, joined[-1].size):
            joined[-1] = Run(joined[-1].glyphs + run.glyphs)
        else:
            joined.append(run)
    return joined


def page_text(page: Page) -> str:
    """The page's lines, with a tab at each wide gap, and without the page's own number."""
    runs = runs_of(page.glyphs)
    bars = [rule for rule in page.rules if _is_bar(rule, page.glyphs)]
    lines = ["\t".join(_shown(page, run, bars) for run in line) for line in lines_of(runs)]
    # Under a label with no answer yet, a page's number would be taken for one.
    if lines and lines[-1].strip("-– ") == str(page.number) and _stands_apart(runs):
        lines.pop()
    return "\n".join(lines)


def _stands_apart(runs: list[Run]) -> bool:
    *above, last = lines_of(runs)
    return not above or last[0].rect.left > min(run.rect.left for run in runs) + 8 * last[0].size


def _shown(page: Page, run: Run, bars: list[Rect]) -> str:
    """Half of a fraction, or a number that is struck out, must not pass for what was meant."""
    reach = run.rect.grown(0.5 * run.size)
    if any(reach.meets(bar.grown(0.1)) for bar in bars):
        return f"{run.text} {EQUATION}"
    return run.text if is_plain(page, run) else f"{run.text} {STRUCK_OUT}"


def _is_bar(side: Rect, glyphs: list[Glyph]) -> bool:
    """Whether a line is a fraction's or a root's. It then just spans what is over or under it."""
    y = side.centre[1]
    near = [g for g in glyphs if abs(g.y - y) < 1.5 * g.size and g.x < side.right + g.size]
    if any(g.text == "√" and abs(g.end - side.left) < 0.5 * g.size for g in near):
        return True
    spanned = [g for g in near if g.end > side.left and g.x < side.right]
    halves = [[g for g in spanned if (g.y > y) == is_above] for is_above in (True, False)]
    if not all(halves):
        return False
    rects, size = [Rect.enclosing(g.outline for g in half) for half in halves], spanned[0].size
    is_centred = all(abs(rect.centre[0] - side.centre[0]) < 0.3 * size for rect in rects)
    return is_centred and abs(max(rect.width for rect in rects) - side.width) < 0.8 * size


def is_plain(page: Page, run: Run) -> bool:
    """Whether each digit can be seen, and has no line through it."""
    for glyph in run.glyphs:
        if glyph.text.isdigit():
            if not page.ink(glyph.outline):
                return False
            height = (glyph.y + 0.15 * glyph.size, glyph.y + 0.5 * glyph.size)
            if page.is_crossed(Rect(glyph.x, height[0], glyph.end, height[1])):
                return False
    return True
