"""What a PDF holds beside its pages: form fields, annotations and the sheet's identity.

A sheet has a text field for each answer, named by its label, and a hidden field `eigensheet`
holding JSON: {"assignment": title, "student": id, "sheet": code}. The document information has
the same JSON under /Eigensheet.
"""

import io
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import msgspec
import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Stream, String

from eigensheet.submissions.html_text import html_text
from eigensheet.submissions.pdf.geometry import Rect
from eigensheet.tables import limits
from eigensheet.tables.decoding import tidy

_IDENTITY_FIELD = "eigensheet"
_NOT_WRITING = {"/Link", "/Popup", "/Widget"}
_COMMENTS = {"/Text", "/Highlight"}  # what they show is not what they say
_HIDDEN = 2  # an annotation's flag
_DEEPEST_FIELD = 20


class UnopenedError(Exception):
    """Why a PDF cannot be read at all."""


@dataclass(frozen=True)
class Identity:
    assignment: str
    student: str
    sheet: str


@dataclass(frozen=True)
class Placed:
    """A field, with its name, or an annotation. A page's number starts at 1."""

    page: int
    rect: Rect
    name: str = ""
    text: str = ""


@dataclass
class Form:
    """`values` has every distinct text of each field, which should be one.

    `notes` are the annotations that the page would not show as they are: with a text, or else a
    drawing. `shown` is the PDF with all the others made part of its pages, less the filled fields.
    """

    values: dict[str, list[str]] = field(default_factory=dict)
    fields: list[Placed] = field(default_factory=list)
    notes: list[Placed] = field(default_factory=list)
    identities: set[Identity] = field(default_factory=set)
    annotated: bool = False
    drawn_on: bool = False  # by an annotation that is not a text box
    repaired: bool = False
    shown: bytes = b""


def read_form(data: bytes) -> Form:
    # A reader appends its changes, so a file cut short could be repaired to older answers.
    after_end = data.rpartition(b"%%EOF")[2]
    if b"%%EOF" not in data or b" obj" in after_end:
        raise UnopenedError("The PDF is damaged: its end is missing.")
    try:
        with pikepdf.open(io.BytesIO(data)) as pdf:
            if len(pdf.pages) > limits.PDF_PAGES:
                raise UnopenedError(f"The PDF is past the limit of {limits.PDF_PAGES} pages.")
            form = _read(pdf)
            form.repaired = any("damaged" in str(warning) for warning in pdf.get_warnings())
            form.shown = _flattened(pdf) if form.annotated or form.repaired else data
            return form
    except pikepdf.PasswordError:
        raise UnopenedError("The PDF is encrypted with a password.") from None
    except (pikepdf.PdfError, ValueError, TypeError, AttributeError, RuntimeError):
        raise UnopenedError("The PDF is damaged and cannot be opened.") from None


def _read(pdf: pikepdf.Pdf) -> Form:
    form = Form()
    shown: dict[str, list[str]] = defaultdict(list)
    listed: dict[str, list[str]] = defaultdict(list)
    for number, page in enumerate(pdf.pages, 1):
        painted = []
        for annotation in _dictionaries(page.obj.get("/Annots")):
            subtype = str(annotation.get("/Subtype"))
            if subtype == "/Widget":
                name, values = _field(annotation)
                shown[name] += values
                form.fields += [
                    Placed(number, _rect(annotation), name, value) for value in values or [""]
                ]
                if not values and _shows_text(annotation):
                    painted.append(annotation)
            elif subtype not in _NOT_WRITING and not int(annotation.get("/F", 0)) & _HIDDEN:
                form.annotated = True
                form.drawn_on |= subtype != "/FreeText"
                if subtype not in _COMMENTS and _appearance(annotation) is not None:
                    painted.append(annotation)
                elif (text := _says(annotation)) or subtype not in {*_COMMENTS, "/FreeText"}:
                    form.notes.append(Placed(number, _rect(annotation), subtype, text))
        for annotation in painted:
            form.annotated, annotation.Subtype = True, Name.Stamp  # to be flattened as any other
        page.obj.Annots = Array(painted)
    acroform = pdf.Root.get("/AcroForm")
    if isinstance(acroform, Dictionary):
        for node in _leaves(acroform.get("/Fields")):
            name, values = _field(node)
            listed[name] += values
    # macOS Preview writes new fields on the page and leaves the old ones in the form's list.
    for name in shown.keys() | listed.keys():
        form.values[name] = list(dict.fromkeys(shown[name] or listed[name]))
    # A program that merges files renames the fields whose names clash.
    for name in [name for name in form.values if _IDENTITY_FIELD in name]:
        form.identities |= _identities(form.values.pop(name))
    form.fields = [each for each in form.fields if _IDENTITY_FIELD not in each.name]
    if not form.identities and isinstance(info := pdf.trailer.get("/Info"), Dictionary):
        form.identities = _identities([_text(info.get("/Eigensheet"))])
    return form


def _flattened(pdf: pikepdf.Pdf) -> bytes:
    for key in ("/AcroForm", "/StructTreeRoot"):
        if key in pdf.Root:
            del pdf.Root[key]
    for page in pdf.pages:
        # The text is turned upright later, and an annotation must stay where its rectangle is.
        page.obj.Rotate = 0
    pdf.flatten_annotations("screen")
    pdf.save(written := io.BytesIO(), compress_streams=False, fix_metadata_version=False)
    return written.getvalue()


def _rect(annotation: Dictionary) -> Rect:
    corners = annotation.get("/Rect")
    if not isinstance(corners, Array) or len(corners) != 4:
        return Rect(0, 0, 0, 0)
    return Rect.between(*map(float, corners.as_list()))


def _says(annotation: Dictionary) -> str:
    rich = html_text(_text(annotation.get("/RC")))
    return rich or _text(annotation.get("/Contents"))


def _dictionaries(array: Object | None) -> list[Dictionary]:
    items = array.as_list() if isinstance(array, Array) else ()
    return [item for item in items if isinstance(item, Dictionary)]


def _leaves(fields: Object | None) -> Iterator[Dictionary]:
    waiting, seen = _dictionaries(fields), set()
    while waiting:
        node = waiting.pop()
        if node.is_indirect and node.objgen in seen:
            continue
        seen.add(node.objgen)
        if kids := _dictionaries(node.get("/Kids")):
            waiting += kids
        else:
            yield node


def _field(widget: Dictionary) -> tuple[str, list[str]]:
    """A box's name, and the texts held by it and by its parents up to the one that names it."""
    node, values = widget, []
    for _ in range(_DEEPEST_FIELD):
        value = _text(node.get("/V"))
        if not value or value.startswith(("<?xml", "<body")):
            value = html_text(value or _text(node.get("/RV")))
        if value:
            values.append(value)
        name, parent = _text(node.get("/T")), node.get("/Parent")
        if not isinstance(parent, Dictionary) or (name and name != _text(parent.get("/T"))):
            return name, values
        node = parent
    return "", []


def _text(value: Object | None) -> str:
    if isinstance(value, Stream):
        value = String(value.read_bytes())
    if not isinstance(value, String):
        return ""
    return "\n".join(tidy(str(value)).splitlines()).strip()  # a field ends its lines with \r


def _appearance(annotation: Dictionary) -> Stream | None:
    appearances = annotation.get("/AP")
    normal = appearances.get("/N") if isinstance(appearances, Dictionary) else None
    return normal if isinstance(normal, Stream) else None


def _shows_text(widget: Dictionary) -> bool:
    if (normal := _appearance(widget)) is None:
        return False
    return any(
        isinstance(piece, String) and bytes(piece).strip(b" \x00")
        for instruction in pikepdf.parse_content_stream(normal, "Tj TJ")
        for operand in instruction.operands
        for piece in (operand.as_list() if isinstance(operand, Array) else [operand])
    )


def _identities(texts: list[str]) -> set[Identity]:
    identities = set()
    for text in texts:
        try:
            identities.add(msgspec.json.decode(text, type=Identity))
        except msgspec.DecodeError:
            continue
    return identities
