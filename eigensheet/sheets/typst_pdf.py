"""Sheets, solutions and marked sheets as tagged PDF, through Typst."""

from dataclasses import replace
from functools import cache

import jinja2
import typst

from eigensheet.errors import ProblemError
from eigensheet.sheets.forms import with_fields
from eigensheet.sheets.layouts import layout, qr_code
from eigensheet.sheets.markup.typst import literal, to_typst
from eigensheet.sheets.model import Feedback, Sheet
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


def source_of(sheet: Sheet, kind: str, feedback: Feedback | None = None) -> str:
    name = sheet.name if has_font(sheet.name) else ""
    return _layout().render(sheet=sheet, name=name, kind=kind, feedback=feedback)


def _document(sheet: Sheet, kind: str, feedback: Feedback | None = None) -> bytes:
    source = source_of(sheet, kind, feedback)
    try:
        return typeset_any_script(source)
    except typst.TypstError as error:
        if len(sheet.exercises) > 1:
            for exercise in sheet.exercises:  # the one at fault raises its own error
                _document(replace(sheet, exercises=(exercise,)), kind, feedback)
        template = sheet.exercises[0].variant.problem.template
        raise ProblemError(f"{template}: Typst cannot set the {kind}: {error.message}") from None
