"""What lets a picture of an exam's page be matched and straightened: corner marks and a code.

They are added to the finished PDF, so both engines have the same. Lengths are in millimetres from
the top left of the page. Papers that have been sat are read by these rules: never change them,
but add a `Placing`.
"""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from hashlib import blake2b
from typing import NamedTuple

import msgspec
import pikepdf

from eigensheet.sheets.model import Rect, Sheet

PLAN = "/EigensheetPaper"
POINTS = 72 / 25.4  # in a millimetre
MARK, MARK_INSET = 5.0, 11.0  # a corner mark's side, and how far its centre is from the edges
CODE = 13.0
STAPLE = 40.0  # along each edge from a top corner: the triangle that may be stapled or cut off
_PAST_STAPLE = 29.0  # how far the top marks and code stand in from the corners' places
_CODE = re.compile(r"ES([0-9A-F]{14})(\d{3})([01])")


class PageCode(NamedTuple):
    printing: str  # one student's paper, as it was laid out
    page: int  # from 1
    copy: int  # there are two on a page, as a staple or a thumb may hide one

    def __str__(self) -> str:
        return f"ES{self.printing}{self.page:03}{self.copy}"


class Placing(IntEnum):
    """Where the marks and codes are. The values are stored, so they never change."""

    CORNERS = 1
    CLEAR_OF_STAPLE = 2  # at both top corners, as a leaf's back has its staple on the right


class Plan(msgspec.Struct, frozen=True, omit_defaults=True):
    """Where a paper's boxes are. It is kept in the PDF."""

    sheet_code: str
    size: tuple[float, float]
    pages: tuple[dict[str, Rect], ...]  # by label
    placing: Placing = Placing.CORNERS
    contents: str = ""  # a hash, so that a reprint with other words has a blank of its own

    @property
    def printing(self) -> str:
        return blake2b(msgspec.json.encode(self), digest_size=7).hexdigest().upper()


def blank_name(printing: str) -> str:
    """Where a build keeps each paper as it was printed, even once it has been reprinted."""
    return f"blanks/{printing}.pdf"


def read_code(text: str) -> PageCode | None:
    found = _CODE.fullmatch(text)
    return PageCode(found[1], int(found[2]), int(found[3])) if found else None


def mark_centres(
    size: tuple[float, float], placing: Placing = Placing.CORNERS
) -> list[tuple[float, float]]:
    near, right, foot = MARK_INSET, size[0] - MARK_INSET, size[1] - MARK_INSET
    inward = _inward(placing)
    return [(near + inward, near), (right - inward, near), (right, foot), (near, foot)]


def code_place(size: tuple[float, float], copy: int, placing: Placing = Placing.CORNERS) -> Rect:
    upper = size[0] - 20 - CODE - _inward(placing), 7.5
    left, top = (20.0, size[1] - 7.5 - CODE) if copy else upper
    return Rect(left, top, left + CODE, top + CODE)


def _inward(placing: Placing) -> float:
    return _PAST_STAPLE if placing is Placing.CLEAR_OF_STAPLE else 0.0


def plan_of(document: pikepdf.Pdf) -> Plan:
    return msgspec.json.decode(str(document.docinfo[PLAN]), type=Plan)


def stamp(document: pikepdf.Pdf, sheet: Sheet) -> None:
    """Mark every page of a sheet whose boxes are already fields."""
    width, height = (round(float(each) / POINTS, 1) for each in document.pages[0].mediabox[2:])
    boxes = tuple(dict(_boxes(page, height)) for page in document.pages)
    plan = Plan(sheet.code, (width, height), boxes, Placing.CLEAR_OF_STAPLE, _contents(document))
    centres = mark_centres(plan.size, plan.placing)
    for number, page in enumerate(document.pages, 1):
        half = MARK / 2
        shapes = [Rect(x - half, y - half, x + half, y + half) for x, y in centres]
        for copy in (0, 1):
            place = code_place(plan.size, copy, plan.placing)
            shapes += _modules(PageCode(plan.printing, number, copy), place)
        page.contents_add(b"q\n", prepend=True)
        page.contents_add(_drawn(shapes, height))
    document.docinfo[PLAN] = msgspec.json.encode(plan).decode()


def _contents(document: pikepdf.Pdf) -> str:
    found = blake2b(digest_size=7)
    for page in document.pages:
        page.contents_coalesce()
        found.update(page.obj.Contents.read_bytes())
    return found.hexdigest()


def _boxes(page: pikepdf.Page, height: float) -> Iterator[tuple[str, Rect]]:
    for field in page.obj.get("/Annots", pikepdf.Array()):
        left, low, right, high = (float(each) / POINTS for each in field.Rect)
        if "/T" in field and right > left:
            low, high = sorted((low, high))
            edges = left, height - high, right, height - low
            yield str(field.T), Rect(*(round(each, 1) for each in edges))


def _modules(code: PageCode, place: Rect) -> Iterator[Rect]:
    import segno

    rows = segno.make_qr(str(code), error="m").matrix
    side = CODE / len(rows)
    for index, row in enumerate(rows):
        top = place.top + index * side
        for run in re.finditer(b"\x01+", bytes(row)):
            left, right = (place.left + each * side for each in run.span())
            yield Rect(left, top, right, top + side)


def _drawn(shapes: Sequence[Rect], height: float) -> bytes:
    path = "\n".join(
        f"{s.left:.3f} {s.top:.3f} {s.right - s.left:.3f} {s.bottom - s.top:.3f} re" for s in shapes
    )
    to_millimetres = f"{POINTS:.5f} 0 0 {-POINTS:.5f} 0 {height * POINTS:.3f} cm"
    return f"\nQ /Artifact BMC q 0 g {to_millimetres}\n{path}\nf Q EMC\n".encode()
