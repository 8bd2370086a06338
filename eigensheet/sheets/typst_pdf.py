"""Sheets, solutions and marked sheets as tagged PDF, through Typst."""

from base64 import b64encode
from dataclasses import replace
from functools import cache

import jinja2
import typst

from eigensheet.errors import ProblemError
from eigensheet.sheets.forms import with_fields
from eigensheet.sheets.layouts import layout, qr_code
from eigensheet.sheets.markup.typst import literal, to_typst
from eigensheet.sheets.model import Feedback, Sheet, WrittenPage
from eigensheet.sheets.typesetter import has_font, printable, typeset_any_script


def sheet_pdf(sheet: Sheet) -> bytes:
    """The questions, with a form field for each answer."""
    return with_fields(_document(sheet, "sheet"), sheet)


def solution_pdf(sheet: Sheet) -> bytes:
    return _document(sheet, "solution")


def feedback_pdf(sheet: Sheet, feedback: Feedback) -> bytes:
    return _document(sheet, "feedback", feedback)


@cache
def _layout() -> jinja2.Template:
    return layout(
        "sheet.typ.j2",
        markup=to_typst,
        text=lambda text: literal(printable(text)),
        literal=literal,
        qr_code=qr_code,
    )


def _as_svg(page: WrittenPage) -> bytes:
    """The compiler takes only text from memory. The JPEG reaches the PDF as it is."""
    size = 'width="{}" height="{}"'.format(*page.size)
    picture = f"data:image/jpeg;base64,{b64encode(page.picture.read_bytes()).decode()}"
    image = f'<image {size} preserveAspectRatio="none" href="{picture}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>'.encode()


def source_of(sheet: Sheet, kind: str, feedback: Feedback | None = None) -> str:
    name = sheet.name if has_font(sheet.name) else ""
    return _layout().render(sheet=sheet, name=name, kind=kind, feedback=feedback)


def _document(sheet: Sheet, kind: str, feedback: Feedback | None = None) -> bytes:
    source = source_of(sheet, kind, feedback)
    pages = enumerate(feedback.pages if feedback else (), 1)
    try:
        return typeset_any_script(source, {f"{n}.svg": _as_svg(page) for n, page in pages})
    except typst.TypstError as error:
        if sheet.heading.formulas and kind == "sheet":  # a problem at fault raises its own error
            _document(replace(sheet, heading=replace(sheet.heading, formulas="")), kind)
            raise ProblemError(f"formula_sheet: Typst cannot set it: {error.message}") from None
        if len(sheet.exercises) > 1:
            for exercise in sheet.exercises:  # the one at fault raises its own error
                _document(replace(sheet, exercises=(exercise,)), kind, feedback)
        template = sheet.exercises[0].variant.problem.template
        raise ProblemError(f"{template}: Typst cannot set the {kind}: {error.message}") from None
