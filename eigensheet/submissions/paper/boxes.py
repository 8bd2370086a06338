"""Find each box on a straightened page, and see what ink is in it and round it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from eigensheet.sheets.model import Rect
from eigensheet.sheets.page_marks import STAPLE
from eigensheet.submissions.paper.handwriting import read_writing
from eigensheet.submissions.paper.recogniser import Recogniser
from eigensheet.submissions.paper.scans import PIXELS, Doubt, Reading
from eigensheet.submissions.paper.straightening import Array

# In millimetres.
_DRIFT = 2.5  # how far a curled page may move a box
_LINE = 0.7  # to each side of a box's outline
_BORDER = 4.0  # round a box, which must be clean
_FORMULA_WIDTH = 100
_SPECK, _STROKE = 0.8, 1.5  # the longest dust, and the shortest writing away from a box
_INK = 0.22


@dataclass(frozen=True)
class Page:
    dark: Array
    printed: Array  # true where the blank page has ink

    def is_as_printed(self) -> bool:
        ink, printed = _coarse(self.dark > 0.12), _coarse(self.printed)
        return bool(ndimage.maximum_filter(ink, 5)[printed].mean() > 0.75)

    def is_written(self) -> bool:
        margins = Rect(6, 6, self.dark.shape[1] / PIXELS - 6, self.dark.shape[0] / PIXELS - 6)
        clean = ~ndimage.maximum_filter(_coarse(self.printed[_within(margins)]), 5)
        down, across = np.indices(clean.shape)
        # A staple, or the edge where one was cut off, is not writing.
        clean &= margins.top + down + margins.left + np.minimum(across, across[:, ::-1]) > STAPLE
        return bool((_coarse(self.dark[_within(margins)] > 0.15) & clean).sum() > 60)

    def read(self, printed_at: Rect, recogniser: Recogniser | None) -> Reading:
        box, shift = self._found(printed_at)
        inside = self.dark[_within(box.grown(-_LINE, -_LINE))]
        is_empty = _longest(ndimage.gaussian_filter(inside, 1) > self._faintest) <= _SPECK
        is_clear = self._is_outlined(box)
        # The answer, or its correction, may stand anywhere beside its box.
        row = Rect(6, box.top, self.dark.shape[1] / PIXELS - 6, box.bottom).grown(0, _BORDER)
        is_beside = self._has_ink(row, box, shift)
        if is_empty and is_clear:
            return Reading(box, "", Doubt.OUTSIDE if is_beside else None, is_beside)
        if box.right - box.left > _FORMULA_WIDTH:
            return Reading(box, "", Doubt.FORMULA, is_beside)
        text, doubt = ("", None) if is_empty else read_writing(inside, recogniser)
        rim = np.concatenate([inside[0], inside[-1], inside[:, 0], inside[:, -1]])
        if not is_clear:
            doubt = Doubt.UNCLEAR
        elif (rim > 2 * _INK).sum() > 2 or self._has_ink(
            box.grown(2 * _BORDER, _BORDER), box, shift
        ):
            doubt = Doubt.OUTSIDE
        return Reading(box, text, doubt, is_beside)

    @cached_property
    def _faintest(self) -> float:
        """What stands out from this picture's grain: light pencil should."""
        middle = ndimage.gaussian_filter(self.dark[:, 16 * PIXELS : 19 * PIXELS], 1)
        return float(np.clip(4 * np.percentile(middle, 84), 0.05, 0.12))

    def _found(self, box: Rect) -> tuple[Rect, tuple[int, int]]:
        reach = round(_DRIFT * PIXELS)
        patch = self.dark[_within(box.grown(_DRIFT, _DRIFT))]
        shift = []
        for profile in (patch[reach:-reach].mean(0), patch[:, reach:-reach].mean(1)):
            profile = ndimage.gaussian_filter1d(profile, 1.5)
            shift.append(int((profile[: 2 * reach] * profile[-2 * reach :]).argmax()) - reach)
        x, y = (each / PIXELS for each in shift)
        return Rect(box.left + x, box.top + y, box.right + x, box.bottom + y), (shift[0], shift[1])

    def _is_outlined(self, box: Rect) -> bool:
        """Where the printed line is lost, so could a decimal point be."""
        patch, band = self.dark[_within(box.grown(_LINE, _LINE))], round(2 * _LINE * PIXELS)
        sides = patch[:band], patch[-band:], patch.T[:band], patch.T[-band:]
        # The patch runs past each end of a side.
        return all(np.percentile(side.max(0)[band:-band], 3) > _INK for side in sides)

    def _has_ink(self, area: Rect, box: Rect, shift: tuple[int, int]) -> bool:
        """Whether anything is written in an area, other than in the box."""
        rows, columns = _within(area)
        printed = self.printed[
            rows.start - shift[1] : rows.stop - shift[1],
            columns.start - shift[0] : columns.stop - shift[0],
        ]
        ink = self.dark[rows, columns] > max(0.6 * _INK, 1.5 * self._faintest)
        ink &= ~ndimage.maximum_filter(printed, round(2 * _LINE * PIXELS) | 1)
        left, top = box.left - area.left, box.top - area.top
        ink[_within(Rect(left, top, box.right - area.left, box.bottom - area.top))] = False
        return _longest(ink) > _STROKE


def _within(area: Rect) -> tuple[slice, slice]:
    left, top, right, bottom = (max(0, round(each * PIXELS)) for each in area)
    return slice(top, bottom), slice(left, right)


def _coarse(ink: Array) -> Array:
    """A cell for each square millimetre."""
    rows, columns = (each // PIXELS for each in ink.shape)
    cells = ink[: rows * PIXELS, : columns * PIXELS].reshape(rows, PIXELS, -1).any(1)
    return np.asarray(cells.reshape(rows, columns, PIXELS).any(2))


def _longest(ink: Array) -> float:
    """The extent of the largest mark, in millimetres."""
    marks = ndimage.find_objects(ndimage.label(ink, np.ones((3, 3)))[0])
    return float(max((s.stop - s.start for mark in marks for s in mark), default=0) / PIXELS)
