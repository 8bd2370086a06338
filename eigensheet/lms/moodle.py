"""Moodle: participants, the grading worksheet, the gradebook import and assignment zips."""

import re
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from eigensheet.errors import InputError
from eigensheet.lms.students import GradeColumn, Roster, Student, Uploader, Wording, read_points
from eigensheet.tables.headings import IdentifierKind
from eigensheet.tables.table import Cell, Row, replacing

_UPLOAD = re.compile(r"(.*?)_(\d+)_assignsubmission_.*", re.DOTALL)
_USER_FIELDS = {
    IdentifierKind.ID: "ID number",
    IdentifierKind.LOGIN: "Username",
    IdentifierKind.EMAIL: "Email address",
}


def is_roster(keys: list[str]) -> bool:
    named = "firstname" in keys and ("lastname" in keys or "surname" in keys)
    return named and ("idnumber" in keys or "emailaddress" in keys) and "studentid" not in keys


def is_worksheet(keys: list[str]) -> bool:
    return "identifier" in keys and ("gradecanbechanged" in keys or "maximumgrade" in keys)


def participant_number(identifier: str) -> str:
    """3101, from 'Participant 3101'."""
    return re.sub(r"^\D+", "", identifier)


def worksheet_columns(keys: list[str], rows: list[Row]) -> list[GradeColumn]:
    maximum = keys.index("maximumgrade") if "maximumgrade" in keys else None
    return [GradeColumn("Grade", "Grade", read_points(rows[0].cell(maximum)) if rows else None)]


def gradebook(marks: Sequence[tuple[Student, float]], column: GradeColumn) -> list[list[Cell]]:
    # One unknown user aborts the import, so offer only the fields that everybody has.
    kinds = [kind for kind in _USER_FIELDS if all(kind in s.identifiers for s, _ in marks)]
    if not kinds:
        raise InputError(
            "Moodle needs an ID number, a username or an email address for every student, and "
            "the roster has none for all of them. Build from Moodle's list of participants."
        )
    rows: list[list[Cell]] = [[*(_USER_FIELDS[kind] for kind in kinds), column.heading]]
    for student, score in marks:
        rows.append([*(student.identifiers[kind] for kind in kinds), score])
    return rows


def worksheet(
    marks: Sequence[tuple[Student, float]], column: GradeColumn, wording: Wording | None = None
) -> list[list[Cell]]:
    words = wording or Wording()
    return [
        [words.identifier, words.name, words.grade, words.maximum, words.modified],
        *(
            [words.participant + _participant(student), student.name, score, column.out_of, ""]
            for student, score in marks
        ),
    ]


def write_moodle_feedback_zip(roster: Roster, files: Mapping[str, Path], target: Path) -> None:
    """Write the zip that gives each student their own file, as feedback on an assignment."""
    with (
        replacing(target) as draft,
        zipfile.ZipFile(draft, "w", strict_timestamps=False) as archive,
    ):
        for student in roster.students:
            if file := files.get(student.id):
                # Moodle splits the path at underscores, and ignores what starts with . or ~.
                name = re.sub(r'[_/\\:*?"<>|\x00-\x1f]', " ", student.name).strip(" .~")
                folder = f"{name or 'Participant'}_{_participant(student)}_assignsubmission_file"
                archive.write(file, f"{folder}/{file.name.lstrip('.~')}")


def _participant(student: Student) -> str:
    if IdentifierKind.PARTICIPANT not in student.identifiers:
        raise InputError(
            f"The roster has no Moodle participant number for {student.id}. "
            "Build with this assignment's grading worksheet as the roster."
        )
    return student.identifiers[IdentifierKind.PARTICIPANT]


def uploader(name: str) -> Uploader | None:
    found = _UPLOAD.fullmatch(name)
    return Uploader(IdentifierKind.PARTICIPANT, found[2], found[1]) if found else None
