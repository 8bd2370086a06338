"""Answers typed into the form fields of a sheet.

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
from pikepdf import Array, Dictionary, Object, Stream, String

from eigensheet.lms.student_lookup import Match
from eigensheet.submissions.answer_text import html_text
from eigensheet.submissions.intake import Intake, Origin, Submission, listing, reconcile
from eigensheet.tables.decoding import tidy

_IDENTITY_FIELD = "eigensheet"
_WRITING = {"/FreeText", "/Ink", "/Stamp", "/Text"}
_DEEPEST_FIELD = 20
_AGAIN = "Ask for the sheet again, typed into and saved (not printed), or type the answers in."


@dataclass(frozen=True)
class _Identity:
    assignment: str
    student: str
    sheet: str


@dataclass
class _Form:
    """What a PDF holds. `values` has every distinct text of each field, which should be one."""

    values: dict[str, list[str]] = field(default_factory=dict)
    pages: dict[str, int] = field(default_factory=dict)
    painted: set[str] = field(default_factory=set)
    identities: set[_Identity] = field(default_factory=set)
    annotated: bool = False
    repaired: bool = False


def read_pdf(intake: Intake, origin: Origin, data: bytes) -> None:
    form = _open(data)
    if isinstance(form, str):
        intake.reject(origin.source, "", origin.sender, f"{form} {_AGAIN}")
        return
    found = {label: form.values[label] for label in intake.labels.ordered if label in form.values}
    who, fault = _owner(intake, origin, form)
    if fault := fault or _nothing_typed(form, found):
        text = listing((label, " | ".join(values)) for label, values in found.items())
        intake.reject(origin.source, "", who, fault, text=text)
        return
    assert who and who.student_id
    answers, places, withheld = {}, {}, []
    for label in intake.labels.ordered:
        values = found.get(label, [])
        place = f"page {form.pages[label]}" if label in form.pages else ""
        if cause := _field_fault(form, label):
            intake.remark(origin.source, place, who.student_id, cause, label, " | ".join(values))
            withheld.append(label)
        else:
            answers[label], places[label] = values[0] if values else "", place
    remarks = [who.remark]
    if form.repaired:
        remarks.append("The PDF is damaged. It was repaired and marked: check the answers read.")
    if form.annotated and not all(answers.values()):
        remarks.append("Some boxes are empty, and there is writing on the page, which is not read.")
    for remark in filter(None, remarks):
        intake.remark(origin.source, "", who.student_id, remark)
    intake.accept(
        Submission(
            who.student_id, answers, origin.source, places, origin.submitted, origin.late,
            withheld=tuple(withheld),
        )
    )  # fmt: skip


def _owner(intake: Intake, origin: Origin, form: _Form) -> tuple[Match | None, str | None]:
    """Whose submission this is, and why it cannot be marked, if it cannot."""
    if not form.identities:
        if form.values:
            return origin.sender, f"This form does not say whose sheet it is. {_AGAIN}"
        cause = "The PDF has no answer boxes: it is a scan, a printed copy or not a sheet."
        return origin.sender, f"{cause} {_AGAIN}"
    if len(form.identities) > 1:
        owners = frozenset(i.student for i in form.identities) & intake.directory.students.keys()
        cause = "The PDF joins several sheets. Give each as a file of its own."
        return origin.sender or Match(None, candidates=frozenset(owners)), cause
    (identity,) = form.identities
    if identity.student not in intake.directory.students:
        cause = f"This sheet of '{identity.assignment}' is {identity.student}'s, who is not on the"
        return origin.sender, f"{cause} roster. Check the assignment and the class."
    who = reconcile(origin, Match(identity.student))
    if who.student_id is None:
        sender = origin.sender
        return (sender if sender and sender.student_id else who), who.remark
    if identity.sheet != intake.sheet_codes.get(identity.student):
        return who, (
            f"This sheet of '{identity.assignment}' is not the one issued here: it is another "
            "assignment's, or an outdated issue. Grade it with the folder that it was built in."
        )
    return who, None


def _nothing_typed(form: _Form, found: dict[str, list[str]]) -> str | None:
    if not found:
        return f"The sheet is flattened: its answer boxes are now part of the page. {_AGAIN}"
    if any(found.values()):
        return None
    if form.annotated or form.painted:
        return "Every box is empty, but there is writing drawn on the page. Mark it by eye."
    return f"Every box is empty: the sheet may have been saved without its answers. {_AGAIN}"


def _field_fault(form: _Form, label: str) -> str | None:
    if label not in form.values:
        return "This answer box is missing: its page was removed or flattened. Mark it by eye."
    if len(form.values[label]) > 1:
        return "The PDF holds different answers for this box. Open it to see which is shown."
    if not form.values[label] and label in form.painted:
        return "This box shows an answer but does not hold it. Mark it by eye."
    return None


def _open(data: bytes) -> _Form | str:
    """The form, or why there is none."""
    # A reader appends its changes, so a file cut short could be repaired to older answers.
    after_end = data.rpartition(b"%%EOF")[2]
    if b"%%EOF" not in data or b" obj" in after_end:
        return "The PDF is damaged: its end is missing."
    try:
        with pikepdf.open(io.BytesIO(data)) as pdf:
            form = _read_form(pdf)
            form.repaired = any("damaged" in str(warning) for warning in pdf.get_warnings())
            return form
    except pikepdf.PasswordError:
        return "The PDF is encrypted with a password."
    except (pikepdf.PdfError, ValueError, TypeError, AttributeError, RuntimeError):
        return "The PDF is damaged and cannot be opened."


def _read_form(pdf: pikepdf.Pdf) -> _Form:
    form = _Form()
    shown: dict[str, list[str]] = defaultdict(list)
    listed: dict[str, list[str]] = defaultdict(list)
    for number, page in enumerate(pdf.pages, 1):
        for annotation in _dictionaries(page.obj.get("/Annots")):
            subtype = str(annotation.get("/Subtype"))
            form.annotated |= subtype in _WRITING
            if subtype == "/Widget":
                name, values = _field(annotation)
                shown[name] += values
                form.pages.setdefault(name, number)
                if not values and _shows_text(annotation):
                    form.painted.add(name)
    acroform = pdf.Root.get("/AcroForm")
    if isinstance(acroform, Dictionary):
        for node in _leaves(acroform.get("/Fields")):
            name, values = _field(node)
            listed[name] += values
    # macOS Preview writes new fields on the page and leaves the old ones in the form's list.
    for name in shown.keys() | listed.keys():
        form.values[name] = list(dict.fromkeys(shown[name] or listed[name]))
    form.identities = _identities(form.values.pop(_IDENTITY_FIELD, []))
    if not form.identities and isinstance(info := pdf.trailer.get("/Info"), Dictionary):
        form.identities = _identities([_text(info.get("/Eigensheet"))])
    return form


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
    return tidy(str(value)).strip() if isinstance(value, String) else ""


def _shows_text(widget: Dictionary) -> bool:
    appearance = widget.get("/AP")
    normal = appearance.get("/N") if isinstance(appearance, Dictionary) else None
    if not isinstance(normal, Stream):
        return False
    return any(
        isinstance(piece, String) and bytes(piece).strip(b" \x00")
        for instruction in pikepdf.parse_content_stream(normal, "Tj TJ")
        for operand in instruction.operands
        for piece in (operand.as_list() if isinstance(operand, Array) else [operand])
    )


def _identities(texts: list[str]) -> set[_Identity]:
    identities = set()
    for text in texts:
        try:
            identities.add(msgspec.json.decode(text, type=_Identity))
        except msgspec.DecodeError:
            continue
    return identities
