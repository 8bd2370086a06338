"""Make a sheet's answer boxes into form fields, and give the sheet its identity.

Both engines lay a box out as a link to `eigensheet:LABEL`, which fixes its place on the page.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, String

from eigensheet.grader.answers.types import type_of
from eigensheet.problems import Variant
from eigensheet.sheets import content, page_marks
from eigensheet.sheets.attachments import attach_data_files
from eigensheet.sheets.model import Ask, Sheet
from eigensheet.sheets.spliced_form import (
    APPEARANCE,
    HIDDEN,
    IDENTITY,
    IDENTITY_FIELD,
    MULTILINE,
    NO_SPELL_CHECK,
    PRINTED,
    SCHEME,
    Field,
    spliced_form,
)
from eigensheet.sheets.splicing import Unexpected


def with_fields(pdf: bytes, sheet: Sheet) -> bytes:
    wanted = {
        ask.label: _field(ask, exercise.variant)
        for exercise in sheet.exercises
        for ask in exercise.asks
    }
    identity = json.dumps(
        {"assignment": sheet.heading.title, "student": sheet.student_id, "sheet": sheet.code}
    )
    has_files = any(exercise.variant.problem.data_files for exercise in sheet.exercises)
    if not has_files and not sheet.heading.is_exam:
        with suppress(Unexpected):
            return spliced_form(pdf, wanted, identity)
    return _rewritten(pdf, sheet, wanted, identity)


def _field(ask: Ask, variant: Variant) -> Field:
    part = variant.parts[ask.part]
    is_tall = type_of(variant, part).input.lines > 1
    return Field(content.tooltip(ask, part), NO_SPELL_CHECK | (MULTILINE if is_tall else 0))


def _rewritten(pdf: bytes, sheet: Sheet, wanted: dict[str, Field], identity: str) -> bytes:
    with pikepdf.open(BytesIO(pdf)) as document:
        tree = document.Root.get("/StructTreeRoot")  # LaTeX makes none
        tags = {} if tree is None else _tags_by_key(tree.ParentTree)
        fields = []
        for page, link, label in _boxes(document):
            _make_field(link, page, label, wanted[label])
            if "/StructParent" in link:
                tags[int(link.StructParent)].S = Name.Form
            fields.append(link)
        fields.append(_identity_field(document, identity))
        helvetica = Dictionary(
            Type=Name.Font,
            Subtype=Name.Type1,
            BaseFont=Name.Helvetica,
            Encoding=Name.WinAnsiEncoding,
        )
        document.Root.AcroForm = Dictionary(
            Fields=Array(fields),
            DA=String(APPEARANCE),
            DR=Dictionary(Font=Dictionary(Helv=document.make_indirect(helvetica))),
        )
        document.docinfo["/Eigensheet"] = identity
        attach_data_files(document, sheet)
        if sheet.heading.is_exam:
            page_marks.stamp(document, sheet)
        written = BytesIO()
        document.save(
            written,
            deterministic_id=True,
            fix_metadata_version=False,
            stream_decode_level=pikepdf.StreamDecodeLevel.none,
        )
    return written.getvalue()


def _boxes(document: pikepdf.Pdf) -> Iterator[tuple[Object, Object, str]]:
    for page in document.pages:
        for link in page.obj.get("/Annots", Array()):
            address = str(link.A.get("/URI", "")) if "/A" in link else ""
            if address.startswith(SCHEME):
                yield page.obj, link, address.removeprefix(SCHEME)


def _tags_by_key(node: Object) -> dict[int, Object]:
    """The tag of each annotation. pikepdf's NumberTree is several times slower."""
    entries = list(node.get("/Nums", Array()))
    tags = {int(key): tag for key, tag in zip(entries[::2], entries[1::2], strict=True)}
    for kid in node.get("/Kids", Array()):
        tags |= _tags_by_key(kid)
    return tags


def _make_field(widget: Object, page: Object, name: str, field: Field) -> None:
    for key in ("/A", "/Border", "/Contents", "/QuadPoints", "/H", "/C"):
        if key in widget:
            del widget[key]
    widget.Subtype, widget.FT, widget.P = Name.Widget, Name.Tx, page
    widget.T, widget.TU, widget.DA = String(name), String(field.tooltip), String(APPEARANCE)
    widget.F, widget.Ff = PRINTED, field.flags
    page.Tabs = Name.S


def _identity_field(document: pikepdf.Pdf, identity: str) -> Object:
    page = document.pages[0].obj
    widget = document.make_indirect(Dictionary(Type=Name.Annot, Rect=Array([0, 0, 0, 0])))
    _make_field(widget, page, IDENTITY_FIELD, IDENTITY)
    widget.V = widget.DV = String(identity)  # DV, so that resetting the form keeps it
    widget.F = HIDDEN
    page.Annots = Array([*page.get("/Annots", Array()), widget])
    return widget
