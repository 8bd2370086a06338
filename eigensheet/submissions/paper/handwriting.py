"""Read what is written in a box, and say whether the reading can be trusted.

A recogniser can be sure and wrong, above all by passing over a point or a minus sign. So its text
must also account for each mark of ink, in order, by that mark's size and place.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from eigensheet.submissions.paper.recogniser import Line, Recogniser
from eigensheet.submissions.paper.scans import PIXELS, Doubt
from eigensheet.submissions.paper.straightening import Array

_LEAD = 0.99  # one view that is all but certain, or several that are fairly sure
# The writing's share of the line's height, its stretch, and a broader pen in pixels.
_VIEWS = ((0.8, 0.8, 1), (0.7, 1.2, 1), (0.55, 0.9, 2), (0.9, 1.0, 3))
_NUMBER = r"-?(?:\d+(?:[.,]\d+)?|[.,]\d+)"
_WITH_UNIT = re.compile(rf"({_NUMBER}) ?((?:[A-Za-zµμ][A-Za-z/·²^\d]*)|°|%)")
_WITH_POWER = re.compile(rf"{_NUMBER} ?(?:[eE]-?\d|[xX×] ?10).*")
_DUST = 0.09 * PIXELS**2  # in pixels


@dataclass(frozen=True)
class _Glyph:
    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def extent(self) -> int:
        return max(self.width, self.height)


def read_writing(dark: Array, recogniser: Recogniser | None) -> tuple[str, Doubt | None]:
    strength = float(ndimage.gaussian_filter(dark, 0.7).max())
    least = max(0.3 * strength, 0.1)
    dark = _dusted(dark, least)
    ink = dark > least
    glyphs = _glyphs(ink)
    if not glyphs or max(each.height for each in glyphs) < 1.5 * PIXELS:
        return "", Doubt.FAINT
    if recogniser is None:
        return "", Doubt.NO_MODEL
    top, bottom = min(g.top for g in glyphs), max(g.bottom for g in glyphs)
    left, right = glyphs[0].left, max(g.right for g in glyphs)
    writing = np.clip(dark[top:bottom, left:right] / strength * 1.3 - 0.1, 0, 1)
    text, is_sure = _vote(recogniser, writing, glyphs)
    if any(each.width > 1.7 * (bottom - top) for each in glyphs):
        return text, Doubt.CROSSED
    # A point or a sign may be much fainter than the figures.
    faint = ndimage.gaussian_filter(dark, 1) > max(0.15 * strength, 0.08)
    unread = faint & ~ndimage.maximum_filter(ink, PIXELS | 1)
    on_line = unread[(3 * top + bottom) // 4 : bottom + PIXELS, max(0, left - bottom + top) : right]
    is_whole = on_line.sum() < _DUST and unread.sum() < PIXELS**2
    return text, None if is_sure and is_whole else Doubt.UNSURE


def _vote(recogniser: Recogniser, writing: Array, glyphs: list[_Glyph]) -> tuple[str, bool]:
    """Look again, in other ways, until one reading that fits the ink is well ahead of the rest."""
    votes: defaultdict[str, float] = defaultdict(float)
    guesses = []
    for share, stretch, pen in _VIEWS:
        line = recogniser.look(ndimage.maximum_filter(writing, pen), share, stretch)
        guesses.append(_best(line, glyphs))
        text, sure = guesses[-1]
        if _accounts_for(text, glyphs):
            votes[text] += sure
            if votes[text] - (sum(votes.values()) - votes[text]) > _LEAD:
                return text, True
    return max(votes.items() or guesses, key=lambda each: each[1])[0], False


def _best(line: Line, glyphs: list[_Glyph]) -> tuple[str, float]:
    """As a number and its unit, the letter of an option, or a bare number."""
    text, sure = line.as_text()
    if (unit := _WITH_UNIT.fullmatch(text)) and not _WITH_POWER.fullmatch(text):
        if _accounts_for(text := f"{unit[1]} {unit[2]}", glyphs):
            return text, sure
    elif re.fullmatch("[A-Ha-h]", text):
        return text.upper(), line.as_letter(text)
    number, sure_of_number = line.as_number()
    is_number = sure_of_number > 0.3 and len(number) >= len(text.replace(" ", ""))
    return (number, sure_of_number) if is_number else (text, sure)


def _dusted(dark: Array, least: float) -> Array:
    """Without those specks that lie where no point or sign could, or that the real point dwarfs."""
    strokes = _strokes(dark > least, 1)
    height = max((each.height for each in strokes), default=0)
    figures = [each for each in strokes if each.height > height / 2]
    if not figures:
        return dark
    left, right = min(f.left for f in figures) - height, max(f.right for f in figures)
    foot, dark = np.median([each.bottom for each in figures]), dark.copy()
    specks = [each for each in strokes if each.extent < min(0.25 * height, 1.5 * PIXELS)]
    on_line = [s for s in specks if left < s.left < right and -0.4 < (foot - s.top) / height < 0.7]
    point = max((each.extent for each in on_line), default=0)
    for each in specks:
        if each.extent < PIXELS and (each not in on_line or each.extent <= point / 2):
            rows = slice(max(0, each.top - 2), each.bottom + 2)
            dark[rows, max(0, each.left - 2) : each.right + 2] = 0
    return dark


def _strokes(ink: Array, smallest: float) -> list[_Glyph]:
    labels, _ = ndimage.label(ink, np.ones((3, 3)))
    areas = np.bincount(labels.ravel())[1:]
    return [
        _Glyph(columns.start, rows.start, columns.stop, rows.stop)
        for (rows, columns), area in zip(ndimage.find_objects(labels), areas, strict=True)
        if area >= smallest
    ]


def _glyphs(ink: Array) -> list[_Glyph]:
    """From left to right. Strokes that stand over one another are one glyph."""
    glyphs: list[_Glyph] = []
    for new in sorted(_strokes(ink, _DUST), key=lambda each: each.left):
        old = glyphs[-1] if glyphs else None
        if old and _belong_together(old, new, is_first=len(glyphs) == 1):
            top, right = min(old.top, new.top), max(old.right, new.right)
            glyphs[-1] = _Glyph(old.left, top, right, max(old.bottom, new.bottom))
        else:
            glyphs.append(new)
    return glyphs


def _belong_together(first: _Glyph, second: _Glyph, is_first: bool) -> bool:
    small, large = sorted((first, second), key=lambda each: each.height)
    overlap = min(first.right, second.right) - second.left
    # A point may shelter under a 7.
    is_low = small.top > large.bottom - 0.3 * large.height
    is_point = is_low and small.extent < 0.3 * large.height
    is_sign = is_first and small is first and small.width > 1.4 * small.height and not is_low
    share = 0 if small.height < 0.75 * large.height else 0.6  # a piece of a broken figure
    return overlap > share * min(first.width, second.width) and not (is_point or is_sign)


def _accounts_for(text: str, glyphs: list[_Glyph]) -> bool:
    if re.fullmatch("[A-H]", text):
        return len(glyphs) == 1
    number, _, unit = text.partition(" ")
    if not re.fullmatch(rf"{_NUMBER}(?:[eE]-?\d+)?", number) or len(glyphs) < len(number):
        return False
    own, rest = glyphs[: len(number)], glyphs[len(number) :]
    digits = [glyph for char, glyph in zip(number, own, strict=True) if char.isdigit()]
    height = float(np.median([each.height for each in digits]))
    foot = float(np.median([each.bottom for each in digits]))
    # Without a gap, a unit's s may be a 5.
    if unit and not (0 < len(rest) <= len(unit) and rest[0].left - own[-1].right > 0.35 * height):
        return False
    shaped = (_is_shaped_as(c, glyph, height, foot) for c, glyph in zip(number, own, strict=True))
    return bool(unit or not rest) and all(shaped)


def _is_shaped_as(char: str, glyph: _Glyph, height: float, foot: float) -> bool:
    tall, wide = glyph.height / height, glyph.width / height
    raised = (foot - (glyph.top + glyph.bottom) / 2) / height
    if char in ".,":
        return tall < 0.6 and wide < 0.4 and raised < 0.25
    if char == "-":
        return tall < 0.35 and wide > 1.4 * tall and 0.2 < raised < 0.85
    # A wider one may have a sign or a stroke joined to it, and a raised one is a power.
    return 0.55 < tall < 1.5 and wide < 1.4 and 0.15 < raised < 0.8
