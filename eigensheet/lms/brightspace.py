"""Brightspace: its grades export and import, and the names in its assignment zip."""

import re
from collections.abc import Sequence

from eigensheet.lms.students import Format, GradeColumn, Student, Uploader, read_points
from eigensheet.tables.headings import IdentifierKind, plain
from eigensheet.tables.table import Cell, Row

_COLUMN = re.compile(r"(.*\S)[\s_]+Points[\s_]+Grade\s*(?:<(.*)>)?", re.IGNORECASE | re.DOTALL)
_UPLOAD = re.compile(r"(\d+)-\d+ - (.+?) ?- .*\d{4}.*", re.DOTALL)


def is_roster(keys: list[str]) -> bool:
    return "orgdefinedid" in keys or "endoflineindicator" in keys


def skip_reason(student: Student) -> str | None:
    demo = plain(student.name) in ("zzdemozzstudent", "zzstudentzzdemo")
    return "it is Brightspace's demo student" if demo else None


def grade_column(heading: str) -> GradeColumn | None:
    if not (found := _COLUMN.fullmatch(heading)):
        return None
    points = re.search(r"Max ?Points:?\s*([\d.,]+)", found[2] or "", re.IGNORECASE)
    return GradeColumn(heading, found[1], read_points(points[1]) if points else None)


def grade_columns(header: Row) -> list[GradeColumn]:
    return [column for column in map(grade_column, header.cells) if column]


def gradebook(marks: Sequence[tuple[Student, float]], column: GradeColumn) -> list[list[Cell]]:
    fields = {
        kind: heading
        for kind, heading in (
            (IdentifierKind.ID, "OrgDefinedId"),
            (IdentifierKind.LOGIN, "Username"),
        )
        if any(kind in student.identifiers for student, _ in marks)
    } or {IdentifierKind.LOGIN: "Username"}
    rows: list[list[Cell]] = [
        [*fields.values(), f"{column.title} Points Grade", "End-of-Line Indicator"]
    ]
    for student, score in marks:
        values = [student.identifiers.get(kind) for kind in fields]
        if not any(values):
            values[-1] = student.id
        rows.append([*(value and f"#{value}" for value in values), score, "#"])
    return rows


def uploader(name: str) -> Uploader | None:
    if not (found := _UPLOAD.fullmatch(name)):
        return None
    return Uploader(IdentifierKind.LMS, found[1], found[2], lms=Format.BRIGHTSPACE, download=name)


def feedback_name(upload: Uploader) -> str:
    """As it was downloaded: in a folder for each student, or else as a file under a long name."""
    file = re.fullmatch(r"(.*)\.[A-Za-z]\w{1,4}", upload.download, re.DOTALL)
    return f"{file[1]}.pdf" if file else f"{upload.download}/feedback.pdf"
