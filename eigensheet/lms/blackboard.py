"""Blackboard: its Grade Centre download and upload, and the names in its assignment zip."""

import re
from collections.abc import Sequence
from datetime import datetime

from eigensheet.lms.students import GradeColumn, Student, Uploader, read_points
from eigensheet.tables.headings import IdentifierKind
from eigensheet.tables.table import Cell, Row

_COLUMN = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\])?\s*\|\s*\d+", re.DOTALL)
_UPLOAD = re.compile(r".*_([^_]+)_attempt_(\d{4}(?:-\d\d){5})[_.].*", re.DOTALL)


def is_roster(header: list[str], keys: list[str]) -> bool:
    own_columns = "lastaccess" in keys or "availability" in keys or any(map(grade_column, header))
    return "username" in keys and own_columns


def skip_reason(student: Student) -> str | None:
    preview = student.identifiers.get(IdentifierKind.LOGIN, "").casefold().endswith("_previewuser")
    return "it is Blackboard's preview user" if preview else None


def grade_column(heading: str) -> GradeColumn | None:
    if not (found := _COLUMN.fullmatch(heading)):
        return None
    points = re.search(r"\d[\d.,]*", found[2] or "")
    digits = re.sub(r",(?=\d{3}\b)", "", points[0]) if points else ""
    return GradeColumn(heading, found[1], read_points(digits))


def grade_columns(header: Row) -> list[GradeColumn]:
    return [column for column in map(grade_column, header.cells) if column]


def gradebook(marks: Sequence[tuple[Student, float]], column: GradeColumn) -> list[list[Cell]]:
    rows: list[list[Cell]] = [["Username", column.heading]]
    for student, score in marks:
        rows.append([student.identifiers.get(IdentifierKind.LOGIN, student.id), score])
    return rows


def is_receipt(name: str, text: str) -> bool:
    """Whether this is the note that Blackboard puts beside the files of an attempt."""
    return bool(re.search(r"_attempt_[\d-]+\.txt$", name)) and "Original filename:" in text


def uploader(name: str) -> Uploader | None:
    if not (found := _UPLOAD.fullmatch(name)):
        return None
    try:
        submitted = datetime.strptime(found[2], "%Y-%m-%d-%H-%M-%S")
    except ValueError:
        return None
    return Uploader(IdentifierKind.LOGIN, found[1], submitted=submitted)
