"""Sheets that are mostly empty, as when one stray cell is far from the rest.

Calamine fills the whole rectangle that a sheet spans. So such a sheet's filled cells are packed
side by side for it to read, and its values are then put back in their places.
"""

import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, groupby
from typing import NamedTuple

Line = tuple[int, list[str]]  # a row's number, from 1, and its cells

_FREE_CELLS = 10_000
_CELLS_FOR_EACH_FILLED = 10
_PACKED_WIDTH = 64

_ATTRIBUTES = rb"""(?=[\s/>])((?:[^<>"']++|"[^"<]*+"|'[^'<]*+')*+)>"""
_XLSX_TAG = re.compile(rb"<(/?)(\w+:|)(sheetData|row|c)" + _ATTRIBUTES)
_XLSX_PLACE = re.compile(rb"""\sr\s*=\s*["']\$?([A-Za-z]{0,7})\$?(\d+)["']""")
# The place is empty for a filled cell that does not give it first, as most programs do.
_XLSX_FILLED = re.compile(rb'<(?:\w+:)?c(?: r="([A-Z]{1,3})(\d+)"|(?=[\s>]))[^<>]*+(?<!/)>')
_ODS_TAG = re.compile(rb"<(/?)table:(table|table-row|(?:covered-)?table-cell)" + _ATTRIBUTES)
_ODS_REPEAT = re.compile(rb"""\stable:number-(?:rows|columns)-repeated\s*=\s*["'](\d+)["']""")
_ODS_FILLED = re.compile(rb"\s(?:office:(?:\w+-)?value|table:formula)")


class Place(NamedTuple):
    """Where a cell is, from 0. In an ods, one cell may stand for a block of the same."""

    row: int
    column: int
    height: int = 1
    width: int = 1


def is_sparse(spanned: int, filled: int) -> bool:
    return spanned > _FREE_CELLS + _CELLS_FOR_EACH_FILLED * filled


class Packer:
    """Packs one workbook's sparse sheets. Each starts with a key to its cells' places."""

    def __init__(self) -> None:
        self._places: dict[object, list[Place]] = {}

    def xlsx(self, xml: bytes) -> bytes:
        """Any part of an xlsx, packed if it is a sparse sheet."""
        if b"sheetData" not in xml or _is_plainly_dense(xml):
            return xml
        places: list[Place] = []
        cells: list[bytes] = []
        start = row = column = 0
        opened = None
        for tag in _XLSX_TAG.finditer(xml):
            closes, prefix, name, attributes = tag.groups()
            if name == b"sheetData":
                if not closes:
                    start = tag.end()
                elif are_scattered(places):
                    key = b'<%bc t="str"><%bv>%b</%bv></%bc>' % (
                        prefix, prefix, self._key(places), prefix, prefix,
                    )  # fmt: skip
                    return xml[:start] + _rows([key, *cells], prefix + b"row") + xml[tag.start() :]
                continue
            if not closes and (place := _XLSX_PLACE.search(attributes)):
                row = int(place[2]) - 1
                column = _column(place[1]) if name == b"c" else 0
            if not closes and not attributes.endswith(b"/"):
                opened = tag if name == b"c" else None
            elif name == b"row":
                row, column = row + 1, 0
            else:
                if closes and opened:
                    places.append(Place(row, column))
                    head = _XLSX_PLACE.sub(b"", opened[0])
                    cells.append(head + xml[opened.end() : tag.end()])
                column, opened = column + 1, None
        if are_scattered(places):
            raise ValueError("a sheet has no end")
        return xml

    def ods(self, xml: bytes) -> bytes:
        """An ods's content, with its sparse sheets packed."""
        pieces: list[bytes] = []
        places: list[Place] = []
        cells: list[tuple[int, int, int]] = []  # where each starts, its first tag ends, and it ends
        done = start = row = column = 0
        height, opened = 1, None
        for tag in _ODS_TAG.finditer(xml):
            closes, name, attributes = tag.groups()
            ends = closes or attributes.endswith(b"/")
            if name == b"table":
                if closes and are_scattered(places):
                    key = b'<table:table-cell office:value-type="string" office:string-value="%b"/>'
                    packed = [key % self._key(places)]
                    packed += (_ODS_REPEAT.sub(b"", xml[a:b]) + xml[b:c] for a, b, c in cells)
                    pieces += xml[done:start], _rows(packed, b"table:table-row")
                    done = tag.start()
                start, row, places, cells = tag.end(), 0, [], []
            elif name == b"table-row":
                if not closes:
                    height, column = _repeat(attributes), 0
                if ends:
                    row += height
            else:
                opened = opened if closes else tag
                if ends and opened:
                    width = _repeat(opened[3])
                    if _ODS_FILLED.search(opened[3]):
                        places.append(Place(row, column, height, width))
                        cells.append((*opened.span(), tag.end()))
                    column, opened = column + width, None
        if are_scattered(places):
            raise ValueError("a sheet has no end")
        return b"".join([*pieces, xml[done:]]) if pieces else xml

    def _key(self, places: list[Place]) -> bytes:
        key = f"packed-{uuid.uuid4()}"
        self._places[key] = places
        return key.encode()

    def blocks(self, grid: Sequence[Sequence[object]]) -> list[tuple[Place, object]] | None:
        """Each value that was read from a packed sheet, and its place. None for any other sheet."""
        values = chain.from_iterable(_filled_out(row) for row in grid)
        places = self._places.get(next(values, None))
        return None if places is None else list(zip(places, values, strict=False))


def _filled_out(row: Sequence[object]) -> Iterable[object]:
    """The reader leaves out last columns in which it found no value."""
    return chain(row, [""] * (_PACKED_WIDTH - len(row)))


def _is_plainly_dense(xml: bytes) -> bool:
    """A quick look, which spares most sheets a reading of every tag."""
    columns, rows, filled = set(), set(), 0
    for cell in _XLSX_FILLED.finditer(xml):
        columns.add(cell[1])
        rows.add(cell[2])
        filled += 1
    if None in rows:
        return False
    width = max(map(_column, columns), default=0) + 1
    return not is_sparse(width * max(map(int, rows), default=0), filled)


def are_scattered(places: list[Place]) -> bool:
    height = max((place.row + place.height for place in places), default=0)
    width = max((place.column + place.width for place in places), default=0)
    return is_sparse(height * width, len(places))


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    number = sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))
    return max(number - 1, 0)


def _repeat(attributes: bytes) -> int:
    found = b"-repeated" in attributes and _ODS_REPEAT.search(attributes)
    return max(int(found[1]), 1) if found else 1


def _rows(cells: list[bytes], name: bytes) -> bytes:
    return b"".join(
        b"<%b>%b</%b>" % (name, b"".join(cells[start : start + _PACKED_WIDTH]), name)
        for start in range(0, len(cells), _PACKED_WIDTH)
    )


def _by_row(
    texts: list[tuple[Place, str]],
) -> Iterator[tuple[int, int, int, list[tuple[Place, str]]]]:
    """Each run of like rows: the first, how many there are, their width, and their texts."""
    ordered = sorted(texts, key=lambda each: each[0].row)
    for (row, height), group in groupby(ordered, lambda each: (each[0].row, each[0].height)):
        found = list(group)
        yield row, height, max(place.column + place.width for place, _ in found), found


def span(texts: list[tuple[Place, str]]) -> int:
    """How many cells `lines` would give."""
    return sum(height * width for _, height, width, _ in _by_row(texts))


def lines(texts: list[tuple[Place, str]]) -> Iterator[Line]:
    """The rows that have a text, each as far as its last."""
    for row, height, width, found in _by_row(texts):
        cells = [""] * width
        for place, text in found:
            cells[place.column : place.column + place.width] = [text] * place.width
        for number in range(row + 1, row + height + 1):
            yield number, cells
