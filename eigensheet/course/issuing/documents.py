"""Each student's sheet and solution, as files."""

from dataclasses import dataclass, replace
from enum import StrEnum
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from eigensheet.course.issuing.built_assignment import Course
from eigensheet.sheets.model import Sheet


class Engine(StrEnum):
    TYPST = "typst"
    LATEX = "latex"


class Kind(StrEnum):
    SHEET = "sheet"
    SOLUTION = "solution"

    def pdf(self, file_name: str) -> str:
        """Where this document is, within the build's folder."""
        return f"{self}s/{file_name}.pdf"

    def source(self, file_name: str) -> str:
        return f"latex/{file_name}/{self}.tex"


class Order(NamedTuple):
    student_id: str
    kinds: tuple[Kind, ...]
    link: str


@dataclass(frozen=True)
class Press:
    """Sets documents into a folder. It is sent once to each worker."""

    course: Course
    engine: Engine
    folder: Path
    within: str = ""  # a folder in that one, for all but the blanks

    def __call__(self, order: Order) -> bool:
        """Make a student's documents, and tell whether their name could be printed."""
        from eigensheet.sheets.typesetter import has_font

        sheet = self.course.sheet(order.student_id)
        sheet = replace(sheet, link="" if sheet.heading.is_exam else order.link)
        name = self.course.file_name(order.student_id)
        for kind in order.kinds:
            if pdf := self._pdf(sheet, kind, name):
                _write(self.folder / self.within / kind.pdf(name), pdf)
                if kind is Kind.SHEET and sheet.heading.is_exam:
                    _write(self.folder / _blank_name(pdf), pdf)
        return has_font(sheet.name)

    def _pdf(self, sheet: Sheet, kind: Kind, name: str) -> bytes | None:
        if self.engine is Engine.TYPST:
            from eigensheet.sheets import typst_pdf

            return (typst_pdf.sheet_pdf if kind is Kind.SHEET else typst_pdf.solution_pdf)(sheet)
        from eigensheet.sheets import latex_pdf

        make = latex_pdf.sheet_pdf if kind is Kind.SHEET else latex_pdf.solution_pdf
        return make(sheet, (self.folder / self.within / kind.source(name)).parent)

    def makes_pdfs(self) -> bool:
        if self.engine is Engine.TYPST:
            return True
        from eigensheet.sheets.latex_pdf import has_tex

        return has_tex()

    def seconds_each(self) -> float:
        """Roughly what one document takes."""
        slow = self.engine is Engine.LATEX and self.makes_pdfs()
        return (1.0 if slow else 0.01) + 0.012 * len(self.course.assignment.problems)


def _write(path: Path, pdf: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(pdf)


def _blank_name(pdf: bytes) -> str:
    import pikepdf

    from eigensheet.sheets import page_marks

    with pikepdf.open(BytesIO(pdf)) as document:
        return page_marks.blank_name(page_marks.plan_of(document).printing)
