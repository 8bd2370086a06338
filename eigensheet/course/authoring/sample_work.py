"""Answers as students hand them in, for the demonstration: as sheets, documents and text."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from html import escape
from itertools import groupby

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, String

from eigensheet.sheets.markup.typst import literal
from eigensheet.sheets.typesetter import typeset_fragment

Answers = Mapping[str, str]

_OPENDOCUMENT = "application/vnd.oasis.opendocument.text"
_NAMESPACE = "urn:oasis:names:tc:opendocument:xmlns"


def filled(sheet: bytes, answers: Answers) -> bytes:
    """Typed into the form, and saved."""
    with pikepdf.open(io.BytesIO(sheet)) as pdf:
        for _, box, text in _answered(pdf, answers):
            box.V, box.AP = String(text), _appearance(pdf, box, text)
        return _saved(pdf)


def overlaid(sheet: bytes, answers: Answers) -> bytes:
    """In text boxes that lie over the form, as a tablet puts them."""
    with pikepdf.open(io.BytesIO(sheet)) as pdf:
        for page, box, text in list(_answered(pdf, answers)):
            note = Dictionary(Type=Name.Annot, Subtype=Name.FreeText, Rect=box.Rect, F=4)
            note.Contents, note.DA, note.AP = String(text), box.DA, _appearance(pdf, box, text)
            page.Annots.append(pdf.make_indirect(note))
        return _saved(pdf)


def printed(sheet: bytes, answers: Answers) -> bytes:
    """Filled in and then printed to PDF, which leaves neither fields nor metadata."""
    with pikepdf.open(io.BytesIO(filled(sheet, answers))) as pdf, pikepdf.new() as copy:
        pdf.flatten_annotations("print")
        for page in pdf.pages:
            page.obj.Annots = Array()
        copy.pages.extend(pdf.pages)
        return _saved(copy)


def merged(sheet: bytes, answers: Answers) -> bytes:
    """Printed, with a cover before it and a page of working after it."""
    files = (_page(["My homework"]), printed(sheet, answers), _page(["Working, on paper."]))
    parts = [pikepdf.open(io.BytesIO(each)) for each in files]
    with pikepdf.new() as whole:
        for part in parts:
            whole.pages.extend(part.pages)
        return _saved(whole)


def own_pdf(answers: Answers) -> bytes:
    return _page([f"{label}: {text}" for label, text in answers.items()])


def numbered(answers: Answers) -> list[str]:
    """Lines with each part's letter, under the heading of its problem."""
    lines = []
    for number, labels in groupby(answers, lambda label: label[:-1]):
        lines += [f"Problem {number}", *(f"{label[-1]}) {answers[label]}" for label in labels)]
    return lines


def word_table(answers: Answers) -> bytes:
    import docx

    document = docx.Document()
    document.add_heading("My answers")
    table = document.add_table(rows=0, cols=2)
    for row in (("Part", "Answer"), *answers.items()):
        for cell, text in zip(table.add_row().cells, row, strict=True):
            cell.text = text
    document.save(written := io.BytesIO())
    return written.getvalue()


def opendocument(answers: Answers) -> bytes:
    paragraphs = "".join(f"<text:p>{escape(line)}</text:p>" for line in numbered(answers))
    content = (
        f'<office:document-content xmlns:office="{_NAMESPACE}:office:1.0" '
        f'xmlns:text="{_NAMESPACE}:text:1.0" office:version="1.2"><office:body><office:text>'
        f"{paragraphs}</office:text></office:body></office:document-content>"
    )
    manifest = (
        f'<m:manifest xmlns:m="{_NAMESPACE}:manifest:1.0" m:version="1.2">'
        f'<m:file-entry m:full-path="/" m:media-type="{_OPENDOCUMENT}"/>'
        '<m:file-entry m:full-path="content.xml" m:media-type="text/xml"/></m:manifest>'
    )
    with zipfile.ZipFile(written := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", _OPENDOCUMENT)
        archive.writestr("content.xml", content)
        archive.writestr("META-INF/manifest.xml", manifest)
    return written.getvalue()


def _answered(pdf: pikepdf.Pdf, answers: Answers) -> Iterator[tuple[Object, Object, str]]:
    for page in pdf.pages:
        for box in page.obj.get("/Annots", Array()):
            if text := answers.get(str(box.get("/T", ""))):
                yield page.obj, box, text


def _appearance(pdf: pikepdf.Pdf, box: Object, text: str) -> Dictionary:
    rect = pikepdf.Rectangle(Array(box.Rect.as_list()))
    lines = (String(line.encode("cp1252", "replace")).unparse() for line in text.split("\n"))
    start = b"BT /Helv 10 Tf 0 0 0.45 rg 12 TL 3 %.1f Td " % (rect.height - 2)
    drawing = pdf.make_stream(start + b"".join(line + b" ' " for line in lines) + b"ET")
    drawing.Subtype, drawing.BBox = Name.Form, Array([0, 0, rect.width, rect.height])
    drawing.Resources = pdf.Root.AcroForm.DR
    return Dictionary(N=drawing)


def _page(lines: list[str]) -> bytes:
    body = "\n\n".join(f"#{literal(line)}" for line in lines)
    return typeset_fragment(f'#page(paper: "a4", margin: 25mm)[{body}]')


def _saved(pdf: pikepdf.Pdf) -> bytes:
    pdf.save(written := io.BytesIO(), deterministic_id=True)
    return written.getvalue()
