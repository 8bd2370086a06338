"""The file of marks that the instructor sets by hand: `student_id,label,score,note`."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from eigensheet.course.evaluation.history import WHOLE
from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.record.events import Ticks
from eigensheet.errors import InputError
from eigensheet.lms.student_lookup import Directory
from eigensheet.submissions.labels import Labels
from eigensheet.tables import headings
from eigensheet.tables.table import Row, Table, read_tables

MOST_FAULTS = 20
EXCUSED = "EX"  # in place of a whole sheet's mark
_WHOLE_WORDS = ("", "total", "score", "all", "whole")
_SCORE = re.compile(r"(\d{1,9}(?:[.,]\d*)?|[.,]\d+)\s*(%?)", re.ASCII)
_ROUNDING = 0.005  # a part of 1.6667 points is shown as 1.67
_HEADINGS = {
    "id": (*(word for words in headings.IDENTIFIERS.values() for word in words), "student"),
    "label": headings.LABEL,
    "score": ("score", "mark", "points"),
    "note": ("note", "notes", "comment", "reason"),
}


@dataclass(frozen=True)
class Override:
    score: float
    note: str  # the student sees it
    by: str = ""  # who set it at the desk; empty if it is from the file
    is_excused: bool = False  # from the whole sheet, which then has no score
    ticks: Ticks | None = None  # if it was given by a rubric
    reasons: tuple[str, ...] = ()  # the items that were ticked, each with its points

    @property
    def comments(self) -> list[str]:
        """Return all that the marker said, a line at a time. It may hold maths."""
        pins = enumerate(self.ticks.pins if self.ticks else (), 1)
        pinned = [f"Pin {number}: {pin.text}" for number, pin in pins]
        return [*self.reasons, *filter(None, [self.note]), *pinned]


Overrides = dict[str, dict[str, Override]]  # by student, then by label


def read_overrides(built: BuiltAssignment, notes: list[str]) -> Overrides:
    """Read the file that the assignment names, if any. Every bad row is named in one error."""
    path = built.assignment.marking.overrides
    if path is None:
        return {}
    table, start = _table(path, built.assignment.path)
    reader = _Reader(built, table, table.rows[start], notes)
    faults = []
    for row in table.rows[start + 1 :]:
        try:
            reader.read(row)
        except InputError as error:
            faults.append(f"{path}, {table.place(row)}: {error}")
    if len(faults) > MOST_FAULTS:
        faults[MOST_FAULTS:] = [f"And {len(faults) - MOST_FAULTS:,} more rows."]
    if faults:
        raise InputError("\n".join(faults))
    return dict(reader.overrides)


def parts_overridden(built: BuiltAssignment) -> dict[str, dict[str, str]]:
    """Return the part that each row means, by student and then by the row's text."""
    path = built.assignment.marking.overrides
    assert path
    with suppress(InputError):  # it is reported when the marks are wanted
        table, start = _table(path, built.assignment.path)
        reader = _Reader(built, table, table.rows[start], [])
        for row in table.rows[start + 1 :]:
            with suppress(InputError):  # it may have been written for the sheets to come
                reader.read(row)
        return reader.parts
    return {}


def directory_of(built: BuiltAssignment) -> Directory:
    return Directory(built.roster.students, built.former_ids)


def is_excusal(text: str) -> bool:
    return text.strip().casefold() in ("ex", "excused")


def _table(path: Path, assignment: Path) -> tuple[Table, int]:
    if not path.is_file():
        raise InputError(
            f"{assignment}: [marking]: overrides: there is no file {path}. Make it, with the "
            "headings student_id,label,score,note, or remove the key."
        )
    for table in read_tables(path):
        start = table.header_index(
            lambda cells: None not in map(_columns(cells).get, ("id", "score"))
        )
        if start is not None:
            return table, start
    raise InputError(f"{path}: no header was found. Head the columns student_id,label,score,note.")


def _columns(cells: list[str]) -> dict[str, int | None]:
    keys = [headings.key(cell) for cell in cells]
    return {role: headings.find(keys, words) for role, words in _HEADINGS.items()}


class _Reader:
    def __init__(self, built: BuiltAssignment, table: Table, header: Row, notes: list[str]) -> None:
        self.built, self.table, self.header, self.notes = built, table, header, notes
        self.columns = _columns(header.cells)
        self.directory, self.labels = directory_of(built), Labels(built.labels)
        self.overrides: Overrides = defaultdict(dict)
        self.parts: dict[str, dict[str, str]] = defaultdict(dict)
        self.rows: dict[tuple[str, str], int] = {}
        known = {*self.columns.values(), *headings.name_columns([*map(headings.key, header.cells)])}
        others = [cell for at, cell in enumerate(header.cells) if cell and at not in known]
        # A misspelt label column would turn one part's mark into the student's whole score.
        if self.columns["label"] is None and others:
            raise InputError(
                f"{table.source}, {table.place(header)}: the heading '{others[0]}' is not known. "
                "Head the columns student_id,label,score,note."
            )

    def read(self, row: Row) -> None:
        if fault := self.table.fault(row, self.header):
            raise InputError(fault)
        id, written, score, note = (row.cell(self.columns[role]) for role in _HEADINGS)
        where = f"{self.table.source}, {self.table.place(row)}"
        who = self.directory.find(id)
        if who.student_id is None:
            raise InputError(who.remark)
        if who.remark:
            self.notes.append(f"{where}: {who.remark}")
        if note.isdigit() and score.isdigit() and self.table.delimiter == ",":
            raise InputError(
                f"this may mean {score}.{note}. Use a decimal point, or a worded note."
            )
        drop = self.built.assignment.marking.drop
        asks = (ask for each in self.built.sheet(who.student_id).exercises for ask in each.asks)
        points = {ask.label: ask.points for ask in asks}
        keys, text = self.built.part_keys(who.student_id), digest(written.casefold(), score, note)
        if key := self.built.record.students[who.student_id].overridden.get(text):
            self.parts[who.student_id][text] = key
            if not (label := next((label for label in keys if keys[label] == key), "")):
                self.notes.append(f"{where}: the part that was {written} is no longer asked.")
                return
        elif label := self._label(written, points):
            self.parts[who.student_id][text] = keys[label]
        if label in drop:
            self.notes.append(f"{where}: {label} is dropped, so this override does not count.")
            return
        if (earlier := self.rows.setdefault((who.student_id, label), row.number)) != row.number:
            raise InputError(f"row {earlier} sets the same mark. Keep one of them.")
        most = points[label] if label else sum(points[each] for each in points.keys() - drop)
        most = self.built.assignment.external_points or most
        is_excused = label == WHOLE and is_excusal(score)
        given = 0.0 if is_excused else read_score(score, most)
        self.overrides[who.student_id][label] = Override(given, note, is_excused=is_excused)

    def _label(self, written: str, on_sheet: dict[str, float]) -> str:
        if written.casefold() in _WHOLE_WORDS:
            return WHOLE
        label, rest = self.labels.leading(written) or ("", "")
        if rest or label not in on_sheet:
            raise InputError(
                f"this student's sheet has no part '{written}'. Give one of "
                f"{', '.join(on_sheet)}, or leave the label empty to set the whole score."
            )
        return label


def read_score(text: str, most: float) -> float:
    found = _SCORE.fullmatch(text)
    if not found:
        raise InputError(f"the score '{text}' is not points from 0 up, or a share such as 50%.")
    score = float(found[1].replace(",", ".")) * (most / 100 if found[2] else 1)
    if score > most + _ROUNDING:
        raise InputError(f"the score {text} is above the {most:.4g} points that can be earned.")
    return min(score, most)
