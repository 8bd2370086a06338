"""Sheets, solutions and marked sheets as tagged PDF, through Typst."""

from base64 import b64encode
from contextlib import suppress
from dataclasses import replace
from functools import cache

import jinja2
import typst

from eigensheet.errors import ProblemError
from eigensheet.grader.answers.written import without_ids
from eigensheet.sheets.comments import pieces_of
from eigensheet.sheets.forms import with_fields
from eigensheet.sheets.layouts import layout, qr_code
from eigensheet.sheets.markup.typst import literal, to_typst
from eigensheet.sheets.model import Feedback, Sheet, WrittenPage
from eigensheet.sheets.prose import Prose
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
        comment=_comment,
        without_ids=without_ids,
        qr_code=qr_code,
    )


def _comment(text: str, with_maths: bool) -> str:
    """Return a marker's words as content, with their lines kept and their maths typeset."""

    def piece(text: str, is_maths: bool) -> str:
        with suppress(ProblemError):
            if is_maths and with_maths:
                return to_typst(Prose(f"${text}$"), True)
        return f"#{literal(printable(f'${text}$' if is_maths else text))};"

    lines = ("".join(piece(*each) for each in pieces_of(line)) for line in text.splitlines())
    return "#linebreak();".join(lines)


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
        if feedback and feedback.sets_maths:  # a marker's formula must not cost the whole sheet
            return _document(sheet, kind, replace(feedback, sets_maths=False))
        if sheet.heading.formulas and kind == "sheet":  # a problem at fault raises its own error
            _document(replace(sheet, heading=replace(sheet.heading, formulas="")), kind)
            raise ProblemError(f"formula_sheet: Typst cannot set it: {error.message}") from None
        if len(sheet.exercises) > 1:
            for exercise in sheet.exercises:  # the one at fault raises its own error
                _document(replace(sheet, exercises=(exercise,)), kind, feedback)
        template = sheet.exercises[0].variant.problem.template
        raise ProblemError(f"{template}: Typst cannot set the {kind}: {error.message}") from None
