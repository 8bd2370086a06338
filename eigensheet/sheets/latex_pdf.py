"""Sheets and solutions as LaTeX that an instructor can edit, compiled where TeX is installed."""

import os
import shutil
import subprocess
from functools import cache
from pathlib import Path

import jinja2
from pylatex import Command, Document, NoEscape, Package

from eigensheet.errors import InputError
from eigensheet.sheets.forms import with_fields
from eigensheet.sheets.layouts import TEMPLATES, layout, qr_code
from eigensheet.sheets.markup.latex import LatexWriter, escaped, is_native
from eigensheet.sheets.markup.typst import literal
from eigensheet.sheets.model import Sheet
from eigensheet.sheets.typesetter import figure_markup, has_font, printable, typeset_fragment

TEX_SECONDS = 120
_MARGINS = {"hmargin": "20mm", "top": "18mm", "bottom": "22mm"}
_EXAM_MARGINS = {"hmargin": "20mm", "top": "25mm", "bottom": "30mm", "footskip": "6mm"}


def has_tex() -> bool:
    return shutil.which("pdflatex") is not None


def sheet_pdf(sheet: Sheet, folder: Path) -> bytes | None:
    """Write sheet.tex and its pictures into the folder. The PDF, or None if there is no TeX."""
    pdf = _compiled(_written(sheet, "sheet", folder), sheet)
    return pdf and with_fields(pdf, sheet)


def solution_pdf(sheet: Sheet, folder: Path) -> bytes | None:
    """The same for solution.tex."""
    return _compiled(_written(sheet, "solution", folder), sheet)


class _Pictures:
    """What pdflatex cannot draw itself (SVG, most scripts), set by Typst as small PDF files."""

    def __init__(self, folder: Path, kind: str) -> None:
        self.folder, self.kind = folder, kind
        self._texts: dict[str, str] = {}

    def svg(self, name: str, svg: str, width: float) -> str:
        (self.folder / name).write_bytes(typeset_fragment(figure_markup(svg, width)))
        return name

    def text(self, text: str) -> str:
        """A user's text. Words in other scripts are pictures, sized by the surrounding type."""
        text = printable(text)
        if is_native(text):
            return escaped(text)
        if len(text) > 60 and " " in text.strip():  # a picture cannot break across lines
            return " ".join(map(self.text, text.split()))
        if text not in self._texts:
            self._texts[text] = f"text-{len(self._texts) + 1}-{self.kind}.pdf"
            markup = f"#text(top-edge: 1em, bottom-edge: -0.4em, {literal(text)})"
            (self.folder / self._texts[text]).write_bytes(typeset_fragment(markup))
        return rf"\foreign{{{self._texts[text]}}}"


@cache
def _writer() -> LatexWriter:
    return LatexWriter()


@cache
def _layout() -> jinja2.Template:
    return layout("sheet.tex.j2", markup=_writer(), escaped=escaped, qr_code=qr_code)


def _written(sheet: Sheet, kind: str, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    pictures, figures = _Pictures(folder, kind), _writer().figures
    name = sheet.name if has_font(sheet.name) else ""
    body = _layout().render(sheet=sheet, name=name, kind=kind, pictures=pictures)
    while figures:
        file, figure = figures.popitem()
        pictures.svg(file, figure.svg(), figure.width)
    is_exam = sheet.heading.is_exam and kind == "sheet"
    document = Document(
        document_options=["10pt", f"{sheet.heading.paper}paper"],
        page_numbers=False,  # or PyLaTeX loads lastpage, which small installations of TeX lack
        geometry_options=_EXAM_MARGINS if is_exam else _MARGINS,
    )
    for package in ("amsmath", "amssymb", "booktabs", "graphicx", "xcolor", "fancyhdr"):
        document.packages.append(Package(package))
    document.preamble.append(Command("usepackage", "hyperref", "hidelinks"))
    for file in ("preamble.tex", "exam.tex") if is_exam else ("preamble.tex",):
        document.preamble.append(NoEscape((TEMPLATES / file).read_text(encoding="utf-8")))
    document.append(NoEscape(body))
    source = folder / f"{kind}.tex"
    source.write_text(document.dumps(), encoding="utf-8")
    return source


def _compiled(source: Path, sheet: Sheet) -> bytes | None:
    if not has_tex():
        return None
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape"]
    same_bytes = {"SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1"}
    for options in (["-draftmode"], []):  # the first pass counts the pages
        finished = subprocess.run(
            [*command, *options, source.name],
            cwd=source.parent,
            env=os.environ | same_bytes,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TEX_SECONDS,
        )
        if finished.returncode:
            # Not the path: a build that fails removes its unfinished folder.
            whose = f"{source.name} of {sheet.student_id}"
            raise InputError(f"{whose}: pdflatex stopped: {_first_error(source)}")
    pdf = source.with_suffix(".pdf").read_bytes()
    for suffix in (".aux", ".log", ".out", ".pdf"):
        source.with_suffix(suffix).unlink(missing_ok=True)
    return pdf


def _first_error(source: Path) -> str:
    log = source.with_suffix(".log")
    lines = log.read_text(encoding="utf-8", errors="replace").splitlines() if log.exists() else []
    errors = [line.removeprefix("! ") for line in lines if line.startswith(("! ", "l."))]
    return " ".join(errors[:2]) + " Mend that, or build with --engine typst."
