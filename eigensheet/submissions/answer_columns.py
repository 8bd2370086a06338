"""What each column of a table of answers holds."""

import re
from dataclasses import dataclass

from eigensheet.lms import moodle
from eigensheet.submissions.labels import Heading, Labels, unit_in
from eigensheet.tables import headings
from eigensheet.tables.headings import IdentifierKind

_QUIZ_EXTRA = re.compile(r"^(?:points|feedback)\s*[-–]\s|\[(?:score|feedback)\]$", re.I)
_TYPED = re.compile(r"onlinetext|answers|response\d+")
# What LMSs, forms and our own key put beside the answers.
_BESIDE = re.compile(
    r"\d+|(?:total)?(?:score|points)|grade\d*|quizfeedback|starttime|started(?:on)?|duration|"
    r"timetaken|state|status|section\w*|groups?|attempt|n(?:in)?correct|problem|part|maximumgrade|"
    r"gradecanbechanged|lastmodified|feedbackcomments|endoflineindicator|id|name|unnamed\d+|index"
)


@dataclass(frozen=True)
class Layout:
    """Columns by role. A long table has `label` and `answer`; a wide one, `parts` or `typed`."""

    identifiers: list[tuple[IdentifierKind, int]]
    names: list[int]
    time: int | None
    label: int | None
    answer: int | None
    unit: int | None
    parts: dict[str, list[int]]
    part_units: dict[str, int]
    typed: list[int]
    heading_units: dict[int, str]
    unknown: list[int]

    @property
    def is_long(self) -> bool:
        return self.label is not None and self.answer is not None

    @property
    def has_answers(self) -> bool:
        return self.is_long or bool(self.parts or self.typed)


def read_layout(header: list[str], labels: Labels, id_column: str | None) -> Layout:
    keys = [headings.key(cell) for cell in header]
    identifiers = _identifiers(header, keys, id_column)
    label, answer, unit, time = (
        headings.find(keys, words)
        for words in (headings.LABEL, headings.ANSWER, headings.UNIT, headings.TIME)
    )
    names = headings.name_columns(keys)
    used = {time, *names, *(column for _, column in identifiers)}
    parts: dict[str, list[int]] = {}
    part_units: dict[str, int] = {}
    units: dict[int, str] = {}
    typed = []
    if label is not None and answer is not None:
        used |= {label, answer, unit}
        units[answer] = unit_in(header[answer])
    else:
        found: dict[int, Heading] = {}
        for column, cell in enumerate(header):
            if column in used or _QUIZ_EXTRA.search(cell):
                used.add(column)
            elif heading := labels.heading(cell):
                found[column] = heading
            elif _TYPED.fullmatch(keys[column]):
                typed.append(column)
        nearest: dict[str, int] = {}
        for column, heading in sorted(found.items(), key=lambda item: item[1].distance):
            if headings.plain(heading.rest) in headings.UNIT:
                part_units[heading.label] = column
            elif nearest.setdefault(heading.label, heading.distance) == heading.distance:
                parts.setdefault(heading.label, []).append(column)
                units[column] = unit_in(heading.rest)
        parts = dict(sorted(parts.items(), key=lambda item: item[1]))
        used |= {*units, *typed, *part_units.values()}
    unknown = [
        column
        for column, key in enumerate(keys)
        if column not in used and not _BESIDE.fullmatch(key) and key not in headings.TIME
    ]
    return Layout(
        identifiers, names, time, label, answer, unit, parts, part_units, typed, units, unknown
    )


def _identifiers(
    header: list[str], keys: list[str], id_column: str | None
) -> list[tuple[IdentifierKind, int]]:
    if id_column:
        wanted = headings.plain(id_column)
        named = [n for n, cell in enumerate(header) if cell and headings.plain(cell) == wanted]
        if named:
            return [(IdentifierKind.ID, named[-1])]
    columns = [
        (kind, n) for n, cell in enumerate(header) if (kind := headings.identifier_kind(cell))
    ]
    if "starttime" in keys and "completiontime" in keys and keys[0] == "id":
        return columns[1:]  # Microsoft Forms numbers the responses under 'ID'.
    if moodle.is_worksheet(keys):
        return [
            (IdentifierKind.PARTICIPANT if keys[n] == "identifier" else kind, n)
            for kind, n in columns
        ]
    if {"sisid", "sectionid", "sisuserid", "sisloginid"} & set(keys):
        return [(IdentifierKind.LMS if keys[n] == "id" else kind, n) for kind, n in columns]
    if any(kind is IdentifierKind.ID and keys[n] != "id" for kind, n in columns):
        return [(kind, n) for kind, n in columns if keys[n] != "id"]
    return columns
