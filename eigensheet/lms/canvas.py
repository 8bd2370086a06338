"""Canvas: its gradebook export and import, and the file names in its submissions zip."""

import re
from collections.abc import Sequence

from eigensheet.lms.students import Format, GradeColumn, Student, Uploader, read_points
from eigensheet.tables.headings import IdentifierKind, plain
from eigensheet.tables.table import Cell, Row

_ASSIGNMENT = re.compile(r"(.*\S)\s*[(（]\d+[)）]", re.DOTALL)
_UPLOAD = re.compile(
    r"([^_\sA-Z]*?)(_LATE|_late)?_(\d+)_(?:\d+_.+|(?:\d+_)?(?:text|link)\.html)", re.DOTALL
)


def is_roster(keys: list[str]) -> bool:
    named = "student" in keys or "lastname" in keys
    sis = "sisloginid" in keys or "sisuserid" in keys
    return "id" in keys and named and (sis or keys[:3] == ["student", "id", "section"])


def skip_reason(row: Row, student: Student) -> str | None:
    if not student.identifiers:
        if _is_points_row(row):
            return "it is the Points Possible row"
        if not student.name:
            return "it has neither a name nor an id, like the posting policy row"
    # A real student could have this name, but would have an SIS id or a login of their own.
    login = student.identifiers.get(IdentifierKind.LOGIN, "")
    made_up = re.fullmatch(r"[0-9a-f]{32,}", login, re.IGNORECASE)
    if IdentifierKind.ID not in student.identifiers and (made_up or not login):
        test_name = plain(student.name) in ("teststudent", "studenttest")
        if test_name or (made_up and len(login) == 40):
            return "it is Canvas's test student"
    return None


def _is_points_row(row: Row) -> bool:
    return any(plain(cell) in ("pointspossible", "readonly") for cell in row.cells)


def grade_column(heading: str, points: str = "") -> GradeColumn | None:
    found = _ASSIGNMENT.fullmatch(heading)
    return GradeColumn(heading, found[1], read_points(points)) if found else None


def grade_columns(header: Row, rows: list[Row]) -> list[GradeColumn]:
    points = next((row for row in rows[:5] if _is_points_row(row)), Row(0, []))
    columns = (grade_column(cell, points.cell(n)) for n, cell in enumerate(header.cells))
    return [column for column in columns if column]


def gradebook(marks: Sequence[tuple[Student, float]], column: GradeColumn) -> list[list[Cell]]:
    rows: list[list[Cell]] = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", column.heading]
    ]
    # This row would change an existing assignment's points, so only a new one has it.
    if not _ASSIGNMENT.fullmatch(column.heading):
        rows.append(["    Points Possible", "", "", "", "", column.out_of])
    for student, score in marks:
        known = student.identifiers
        login = known.get(IdentifierKind.LOGIN, known.get(IdentifierKind.EMAIL))
        rows.append(
            [
                student.name,
                known.get(IdentifierKind.LMS),
                known.get(IdentifierKind.ID),
                login,
                "",
                score,
            ]
        )
    return rows


def uploader(name: str) -> Uploader | None:
    if not (found := _UPLOAD.fullmatch(name)):
        return None
    return Uploader(
        IdentifierKind.LMS, found[3], found[1], bool(found[2]), lms=Format.CANVAS, download=name
    )


def feedback_name(upload: Uploader) -> str:
    """Canvas goes by the user's and the attachment's numbers. Typed text has no attachment."""
    found = re.match(rf".*?_{upload.identifier}_\d+_", upload.download, re.DOTALL)
    if not found:
        return ""
    return upload.download if upload.is_pdf else f"{found[0]}feedback.pdf"
