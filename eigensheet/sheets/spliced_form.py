"""Make a Typst sheet's boxes into fields by splicing: the same form as `forms`, far sooner."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from eigensheet.sheets.splicing import Splice, Unexpected, pdf_text

SCHEME = "eigensheet:"
IDENTITY_FIELD = "eigensheet"
APPEARANCE = "/Helv 10 Tf 0 0 0.45 rg"
PRINTED, HIDDEN = 4, 2  # annotation flags
READ_ONLY, MULTILINE, NO_SPELL_CHECK = 1, 1 << 12, 1 << 22  # field flags

_BOX = re.compile(
    rb"<</Type/Annot/Subtype/Link(/Rect\[[-\d. ]+\])/Border\[0 0 0\]"
    rb"/A<</Type/Action/S/URI/URI\(%s(\w+)\)>>/F 4(/StructParent \d+)/Contents\([\w:]+\)>>"
    % SCHEME.encode()
)
_ANNOTATIONS = re.compile(rb"/Annots\[([\d R]*)\]")
_REFERENCE = re.compile(rb"(\d+) 0 R")
_TAGGED = re.compile(rb"/Obj (\d+) 0 R")
_LINK_TAG = b"<</Type/StructElem/S/Link"
_HELVETICA = b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>"


@dataclass(frozen=True)
class Field:
    tooltip: str
    flags: int = NO_SPELL_CHECK


IDENTITY = Field("Whose sheet this is", READ_ONLY)


def spliced_form(pdf: bytes, fields: Mapping[str, Field], identity: str) -> bytes:
    """Raises `Unexpected` unless every field finds exactly one box, and one tag."""
    document = Splice(pdf)
    trees = document.starting(b"<</Type/Pages")
    if len(trees) != 1:
        raise Unexpected
    pages = [int(number) for number in _REFERENCE.findall(document[trees[0]])]
    widgets, labels = [], []
    for page in pages:
        listed = _ANNOTATIONS.search(document[page])
        for number in map(int, _REFERENCE.findall(listed[1] if listed else b"")):
            if (box := _BOX.fullmatch(document[number])) and (label := box[2].decode()) in fields:
                document[number] = _widget(page, label, fields[label], PRINTED, box[1] + box[3])
                widgets.append(number)
                labels.append(label)
    if sorted(labels) != sorted(fields) or _retag(document, widgets) != len(widgets):
        raise Unexpected
    widgets.append(_add_identity(document, pages[0], identity))
    document.extend(
        document.root,
        b"/AcroForm<</Fields[%s]/DA%s/DR<</Font<</Helv %d 0 R>>>>>>"
        % (
            b" ".join(b"%d 0 R" % number for number in widgets),
            pdf_text(APPEARANCE),
            document.add(_HELVETICA),
        ),
    )
    document.extend(document.info, b"/Eigensheet" + pdf_text(identity))
    return document.written()


def _widget(page: int, name: str, field: Field, shown: int, entries: bytes) -> bytes:
    texts = map(pdf_text, (name, field.tooltip, APPEARANCE))
    start = b"<</Type/Annot/Subtype/Widget/FT/Tx/T%s/TU%s/DA%s" % tuple(texts)
    return start + b"/P %d 0 R/F %d/Ff %d%s>>" % (page, shown, field.flags, entries)


def _retag(document: Splice, widgets: list[int]) -> int:
    count = 0
    for number in document.starting(_LINK_TAG):
        if (tagged := _TAGGED.search(document[number])) and int(tagged[1]) in widgets:
            document[number] = document[number].replace(b"/S/Link", b"/S/Form", 1)
            count += 1
    return count


def _add_identity(document: Splice, page: int, identity: str) -> int:
    entries = b"/Rect[0 0 0 0]/V%s/DV%s" % (pdf_text(identity), pdf_text(identity))
    number = document.add(_widget(page, IDENTITY_FIELD, IDENTITY, HIDDEN, entries))
    document[page], count = _ANNOTATIONS.subn(rb"/Annots[\1 %d 0 R]" % number, document[page])
    if not count:
        document.extend(page, b"/Annots[%d 0 R]" % number)
    if b"/Tabs/S" not in document[page]:
        document.extend(page, b"/Tabs/S")
    return number
