"""What lets a picture of an exam's page be matched and straightened: corner marks and a code.

They are added to the finished PDF, so both engines have the same. Lengths are in millimetres from
the top left of the page. Papers that have been sat are read by these rules: never change them.
"""

import re
from collections.abc import Iterator, Sequence
from hashlib import blake2b
from typing import NamedTuple

import msgspec
import pikepdf

from eigensheet.sheets.model import Rect, Sheet

PLAN = "/EigensheetPaper"
POINTS = 72 / 25.4  # in a millimetre
MARK, MARK_INSET = 5.0, 11.0  # a corner mark's side, and how far its centre is from the edges
CODE = 13.0
_CODE = re.compile(r"ES([0-9A-F]{14})(\d{3})([01])")


class PageCode(NamedTuple):
    printing: str  # one student's paper, as it was laid out
    page: int  # from 1
    copy: int  # there are two on a page, as a staple or a thumb may hide one

    def __str__(self) -> str:
        return f"ES{self.printing}{self.page:03}{self.copy}"


class Plan(msgspec.Struct, frozen=True):
    """Where a paper's boxes are. It is kept in the PDF."""

    sheet_code: str
    size: tuple[float, float]
    pages: tuple[dict[str, Rect], ...]  # by label

    @property
    def printing(self) -> str:
        return blake2b(msgspec.json.encode(self), digest_size=7).hexdigest().upper()


def blank_name(printing: str) -> str:
    """Where a build keeps each paper as it was printed, even once it has been reprinted."""
    return f"blanks/{printing}.pdf"


def read_code(text: str) -> PageCode | None:
    found = _CODE.fullmatch(text)
    return PageCode(found[1], int(found[2]), int(found[3])) if found else None


def mark_centres(size: tuple[float, float]) -> list[tuple[float, float]]:
    near, right, foot = MARK_INSET, size[0] - MARK_INSET, size[1] - MARK_INSET
    return [(near, near), (right, near), (right, foot), (near, foot)]


def code_place(size: tuple[float, float], copy: int) -> Rect:
    left, top = (20.0, size[1] - 7.5 - CODE) if copy else (size[0] - 20 - CODE, 7.5)
    return Rect(left, top, left + CODE, top + CODE)


def plan_of(document: pikepdf.Pdf) -> Plan:
    return msgspec.json.decode(str(document.docinfo[PLAN]), type=Plan)


def stamp(document: pikepdf.Pdf, sheet: Sheet) -> None:
    """Mark every page of a sheet whose boxes are already fields."""
    width, height = (round(float(each) / POINTS, 1) for each in document.pages[0].mediabox[2:])
    plan = Plan(
        sheet.code, (width, height), tuple(dict(_boxes(page, height)) for page in document.pages)
    )
    for number, page in enumerate(document.pages, 1):
        half = MARK / 2
        shapes = [Rect(x - half, y - half, x + half, y + half) for x, y in mark_centres(plan.size)]
        for copy in (0, 1):
            shapes += _modules(PageCode(plan.printing, number, copy), code_place(plan.size, copy))
        page.contents_add(b"q\n", prepend=True)
        page.contents_add(_drawn(shapes, height))
    document.docinfo[PLAN] = msgspec.json.encode(plan).decode()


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
