"""A PDF's pages as they look: each letter, rectangle and spot of ink, with the text upright."""

import ctypes
import math
import threading
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, reduce
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from eigensheet.submissions.pdf.form import UnopenedError
from eigensheet.submissions.pdf.geometry import Rect, turned
from eigensheet.tables import limits

UNKNOWN_LETTER = "\ufffd"
_LOCK = threading.Lock()  # PDFium serves one thread at a time, and a server has several
_PIXELS = 1800  # along a page's longer side
_DARK = 190  # of 255
_THIN = 1.5  # points: a filled rectangle no thicker than this is a line
_SHORTEST_SIDE = 3.0
_ROUNDED_CORNER = 4.0
_MOST_SIDES = 2000
_MOST_SEGMENTS = 20  # a longer path is a drawing
_DEEPEST_GROUP = 15
_MOST_OPEN = 4  # pages: most sheets have no more, and so are parsed once


class Glyph(NamedTuple):
    """A letter. `order` is its turn in the painting, and (x, y) its place on the baseline."""

    text: str
    order: int
    x: float
    y: float
    size: float
    end: float  # where the next letter would start
    outline: Rect
    after_space: bool


class Page:
    """A parsed page and its picture take megabytes, so only the last few in use are kept open.

    `opened` lists those, for the whole document. `text` is good for a search, though not for
    reading an answer.
    """

    def __init__(self, number: int, document: Any, opened: deque["Page"]) -> None:
        self.number, self._document, self._opened = number, document, opened
        self.letters: int = self._text.count_chars()
        self.text = str(self._text.get_text_range())

    @cached_property
    def _page(self) -> Any:
        if len(self._opened) == _MOST_OPEN:
            self._opened.popleft().close()
        page = self._document[self.number - 1]
        self._opened.append(self)
        return page

    @cached_property
    def _text(self) -> Any:
        return self._page.get_textpage()

    def close(self) -> None:
        """Whatever is asked for again is found again."""
        self._page.close()
        for name in ("_page", "_text", "_dark", "_sides", "rules", "rectangles", "glyphs"):
            vars(self).pop(name, None)

    def ends_in_text(self) -> bool:
        """Whether the last thing that is painted is text of the page's own, and no overlay."""
        raw = self._page.raw
        last = pdfium.FPDFPage_GetObject(raw, pdfium.FPDFPage_CountObjects(raw) - 1)
        return bool(pdfium.FPDFPageObj_GetType(last) == pdfium.FPDF_PAGEOBJ_TEXT)

    def has_text_in(self, rect: Rect) -> bool:
        """The rectangle is as the file gives it, not turned upright."""
        return bool(self._text.get_text_bounded(*rect).strip())

    @cached_property
    def quarters(self) -> int:
        """How many quarter turns make most of the text upright."""
        sample = range(0, self.letters, self.letters // 50 + 1)
        real = (n for n in sample if not pdfium.FPDFText_IsGenerated(self._text.raw, n))
        turns = Counter(self._pose(index)[0] for index in real)
        return max(turns, key=turns.__getitem__, default=0)

    def _pose(self, index: int) -> tuple[int, float]:
        """A letter's direction in quarter turns, and its size."""
        matrix = pdfium.FS_MATRIX()
        pdfium.FPDFText_GetMatrix(self._text.raw, index, matrix)
        size = pdfium.FPDFText_GetFontSize(self._text.raw, index) * math.hypot(matrix.c, matrix.d)
        return round(math.atan2(matrix.b, matrix.a) / (math.pi / 2)) % 4, abs(size)

    @cached_property
    def glyphs(self) -> list[Glyph]:
        """Those that are painted. A scanner's guess at handwriting is hidden, and so left out."""
        raw, quarters, glyphs = self._text.raw, self.quarters, []
        x, y, left, right, bottom, top = (ctypes.c_double() for _ in range(6))
        advance, after_space = pdfium.FS_RECTF(), False
        for index, letter in self._characters():
            if letter.isspace():
                after_space |= not pdfium.FPDFText_IsGenerated(raw, index)
                continue
            owner = pdfium.FPDFText_GetTextObject(raw, index)
            if pdfium.FPDFTextObj_GetTextRenderMode(owner) == pdfium.FPDF_TEXTRENDERMODE_INVISIBLE:
                continue
            pdfium.FPDFText_GetCharOrigin(raw, index, x, y)
            pdfium.FPDFText_GetCharBox(raw, index, left, right, bottom, top)
            pdfium.FPDFText_GetLooseCharBox(raw, index, advance)
            room = Rect.between(advance.left, advance.bottom, advance.right, advance.top)
            outline = Rect.between(left.value, bottom.value, right.value, top.value)
            origin, size = turned(x.value, y.value, quarters), self._pose(index)[1]
            end = room.turned(quarters).right
            glyphs.append(
                Glyph(letter, index, *origin, size, end, outline.turned(quarters), after_space)
            )
            after_space = False
        return glyphs

    def _characters(self) -> Iterator[tuple[int, str]]:
        raw, high = self._text.raw, 0
        for index in range(self.letters):
            code = pdfium.FPDFText_GetUnicode(raw, index)
            if 0xD800 <= code < 0xDC00:  # the first half of a letter such as 𝜔
                high = code
                continue
            if 0xDC00 <= code < 0xE000 and high:
                code, high = 0x10000 + ((high - 0xD800) << 10) + code - 0xDC00, 0
            if pdfium.FPDFText_IsHyphen(raw, index) == 1:
                yield index, "-"
            elif code in (9, 10, 13, 32):
                yield index, " "
            elif (
                not 32 < code < 0x110000
                or 0xD800 <= code < 0xF900
                or pdfium.FPDFText_HasUnicodeMapError(raw, index) == 1
            ):
                yield index, UNKNOWN_LETTER
            else:
                yield index, chr(code)

    @cached_property
    def rectangles(self) -> list[Rect]:
        """Every outline of a rectangle, in the order of painting, whether one path or four."""
        level = self.rules
        upright = [side for side in self._sides if side.width < side.height]
        found: dict[tuple[int, ...], Rect] = {}
        # The sides of one rectangle are painted together.
        for index, one in enumerate(level):
            for other in level[index + 1 : index + 3]:
                if abs(one.left - other.left) < 1 and abs(one.right - other.right) < 1:
                    low, high = sorted((one.centre[1], other.centre[1]))
                    left, right = (_post(upright, x, low, high) for x in (one.left, one.right))
                    if left is not None and right is not None and left < right:
                        rect = Rect(left, low, right, high)
                        found.setdefault(tuple(map(round, rect)), rect)
        return list(found.values())

    def is_crossed(self, rect: Rect) -> bool:
        """Whether a level line runs right through the rectangle."""
        return any(
            side.left <= rect.centre[0] <= side.right and rect.bottom < side.centre[1] < rect.top
            for side in self.rules
        )

    @cached_property
    def rules(self) -> list[Rect]:
        """The level lines."""
        return [side for side in self._sides if side.width > side.height]

    @cached_property
    def _sides(self) -> list[Rect]:
        """The straight lines that run along the page or across it."""
        return [side.turned(self.quarters) for side in islice(self._straight(), _MOST_SIDES)]

    def _straight(self) -> Iterator[Rect]:
        fill, stroked = ctypes.c_int(), ctypes.c_int()
        for path, matrix in _paths(self._page.raw, ()):
            pdfium.FPDFPath_GetDrawMode(path, fill, stroked)
            lines = list(_lines(path, matrix))
            if lines and not stroked.value:
                whole = Rect.enclosing(lines)
                lines = [whole] if min(whole.width, whole.height) <= _THIN else []
            for line in lines:
                thickness, length = sorted((line.width, line.height))
                if thickness <= _THIN and length >= _SHORTEST_SIDE:
                    yield line

    def ink(self, rect: Rect, besides: Iterable[Rect] = ()) -> float:
        """The area that is dark, in square points, outside the rectangles `besides`."""
        dark, scale = self._dark
        rows, columns = self._pixels(rect, scale)
        patch = dark[rows, columns].copy()
        for each in besides:
            down, across = self._pixels(each, scale)
            patch[_within(down, rows), _within(across, columns)] = False
        return float(patch.sum()) / scale**2

    def _pixels(self, rect: Rect, scale: float) -> tuple[slice, slice]:
        rect, page = rect.turned(-self.quarters), Rect.between(*self._page.get_bbox())

        def span(start: float, stop: float) -> slice:
            return slice(max(0, math.floor(start * scale)), max(0, math.ceil(stop * scale)))

        rows = span(page.top - rect.top, page.top - rect.bottom)
        return rows, span(rect.left - page.left, rect.right - page.left)

    @cached_property
    def _dark(self) -> tuple[NDArray[np.bool_], float]:
        scale = _PIXELS / max(self._page.get_size())
        bitmap = self._page.render(
            scale, -self._page.get_rotation() % 360, grayscale=True, draw_annots=False
        )
        pixels = bitmap.to_numpy()
        dark = pixels.reshape(pixels.shape[:2]) < _DARK
        bitmap.close()
        return dark, scale


def _within(part: slice, whole: slice) -> slice:
    return slice(max(0, part.start - whole.start), max(0, part.stop - whole.start))


def _post(upright: list[Rect], x: float, low: float, high: float) -> float | None:
    """Where a line runs from `low` to `high`, near `x`."""
    for side in upright:
        if (
            abs(side.left - x)
            <= _ROUNDED_CORNER
            >= max(abs(side.bottom - low), abs(side.top - high))
        ):
            return side.centre[0]
    return None


def _paths(holder: Any, outer: tuple[Any, ...]) -> Iterator[tuple[Any, Any]]:
    """Each path that could have a side, and the matrix that puts it on the page.

    `holder` is the page, or a group within groups whose matrices are `outer`, innermost first.
    A plot may have a path for each point, so those are passed over with the fewest calls.
    """
    count, get = pdfium.FPDFPage_CountObjects, pdfium.FPDFPage_GetObject
    if outer:
        count, get = pdfium.FPDFFormObj_CountObjects, pdfium.FPDFFormObj_GetObject
    # No more than this many points on the page are one unit of the holder's.
    stretch = math.prod(max(abs(m.a) + abs(m.c), abs(m.b) + abs(m.d)) for m in outer)
    left, bottom, right, top = (ctypes.c_float() for _ in range(4))
    own = pdfium.FS_MATRIX()
    for index in range(count(holder)):
        each = get(holder, index)
        if pdfium.FPDFPageObj_GetBounds(each, left, bottom, right, top):
            span = stretch * max(right.value - left.value, top.value - bottom.value)
            if span < 0.99 * _SHORTEST_SIDE:  # the bounds are rounded
                continue
        kind = pdfium.FPDFPageObj_GetType(each)
        if kind == pdfium.FPDF_PAGEOBJ_FORM and len(outer) + 1 < _DEEPEST_GROUP:
            pdfium.FPDFPageObj_GetMatrix(each, own)
            yield from _paths(each, (pypdfium2.PdfMatrix.from_raw(own), *outer))
        elif (
            kind == pdfium.FPDF_PAGEOBJ_PATH
            and pdfium.FPDFPath_CountSegments(each) <= _MOST_SEGMENTS
        ):
            pdfium.FPDFPageObj_GetMatrix(each, own)
            matrix = pypdfium2.PdfMatrix.from_raw(own)
            yield each, reduce(pypdfium2.PdfMatrix.multiply, outer, matrix)


def _lines(path: Any, matrix: Any) -> Iterator[Rect]:
    x, y = ctypes.c_float(), ctypes.c_float()
    points: list[tuple[tuple[float, float], bool]] = []  # each, and whether a line leads to it
    start = (0.0, 0.0)
    for index in range(pdfium.FPDFPath_CountSegments(path)):
        segment = pdfium.FPDFPath_GetPathSegment(path, index)
        pdfium.FPDFPathSegment_GetPoint(segment, x, y)
        kind, point = pdfium.FPDFPathSegment_GetType(segment), matrix.on_point(x.value, y.value)
        if kind == pdfium.FPDF_SEGMENT_MOVETO:
            start = point
        points.append((point, kind == pdfium.FPDF_SEGMENT_LINETO))
        if pdfium.FPDFPathSegment_GetClose(segment):
            points.append((start, True))
    for (before, _), (point, is_line) in pairwise(points):
        if is_line:
            yield Rect.between(*before, *point)


@contextmanager
def open_pages(data: bytes) -> Iterator[list[Page]]:
    opened: deque[Page] = deque()
    with _LOCK:
        try:
            with pypdfium2.PdfDocument(data) as document:
                pages, letters = [], 0
                for number in range(1, len(document) + 1):
                    pages.append(Page(number, document, opened))
                    if (letters := letters + pages[-1].letters) > limits.PDF_LETTERS:
                        raise UnopenedError(
                            f"The PDF is past the limit of {limits.PDF_LETTERS:,} characters."
                        )
                yield pages
        except pypdfium2.PdfiumError:
            raise UnopenedError("The PDF is damaged and cannot be opened.") from None
        finally:
            opened.clear()  # or the pages, which refer to it, would wait for the garbage collector
