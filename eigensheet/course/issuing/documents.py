"""Each student's sheet and solution, as files."""

from dataclasses import dataclass, replace
from enum import StrEnum
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.sheets.model import Sheet


class Engine(StrEnum):
    TYPST = "typst"
    LATEX = "latex"


class Document(StrEnum):
    SHEET = "sheet"
    SOLUTION = "solution"

    def pdf(self, file_name: str) -> str:
        """Where this document is, within the build's folder."""
        return f"{self}s/{file_name}.pdf"

    def source(self, file_name: str) -> str:
        return f"latex/{file_name}/{self}.tex"


class Order(NamedTuple):
    student_id: str
    kinds: tuple[Document, ...]
    link: str


@dataclass(frozen=True)
class DocumentWriter:
    """Sets documents into a folder. It is sent once to each worker."""

    built: BuiltAssignment
    engine: Engine
    folder: Path
    within: str = ""  # a folder in that one, for all but the blanks

    def __call__(self, order: Order) -> bool:
        """Make a student's documents, and tell whether their name could be printed."""
        from eigensheet.sheets.typesetter import has_font

        sheet, name = self._sheet(order), self.built.file_name(order.student_id)
        for kind in order.kinds:
            if pdf := self._pdf(sheet, kind, name):
                _write(self.folder / self.within / kind.pdf(name), pdf)
        return has_font(sheet.name)

    def sheet_only(self, order: Order) -> bytes:
        """Return a student's sheet, and save nothing but an exam's blank."""
        return self._pdf(self._sheet(order), Document.SHEET, "") or b""

    def _sheet(self, order: Order) -> Sheet:
        sheet = self.built.sheet(order.student_id)
        return replace(sheet, link="" if sheet.heading.is_exam else order.link)

    def _pdf(self, sheet: Sheet, kind: Document, name: str) -> bytes | None:
        pdf = self._typeset(sheet, kind, name)
        if pdf and kind is Document.SHEET and sheet.heading.is_exam:
            _write(self.folder / _blank_name(pdf), pdf)
        return pdf

    def _typeset(self, sheet: Sheet, kind: Document, name: str) -> bytes | None:
        if self.engine is Engine.TYPST:
            from eigensheet.sheets import typst_pdf

            return (typst_pdf.sheet_pdf if kind is Document.SHEET else typst_pdf.solution_pdf)(
                sheet
            )
        from eigensheet.sheets import latex_pdf

        make = latex_pdf.sheet_pdf if kind is Document.SHEET else latex_pdf.solution_pdf
        return make(sheet, (self.folder / self.within / kind.source(name)).parent)

    def makes_pdfs(self) -> bool:
        if self.engine is Engine.TYPST:
            return True
        from eigensheet.sheets.latex_pdf import has_tex

        return has_tex()

    def seconds_each(self) -> float:
        """Roughly what one document takes."""
        slow = self.engine is Engine.LATEX and self.makes_pdfs()
        return (1.0 if slow else 0.01) + 0.012 * len(self.built.assignment.problems)


def _write(path: Path, pdf: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(pdf)


def _blank_name(pdf: bytes) -> str:
    import pikepdf

    from eigensheet.sheets import page_marks

    with pikepdf.open(BytesIO(pdf)) as document:
        return page_marks.blank_name(page_marks.plan_of(document).printing)
