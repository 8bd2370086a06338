"""The files that go back to the LMS, or out by email."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from eigensheet.errors import InputError, suggest
from eigensheet.lms import blackboard, brightspace, canvas, moodle
from eigensheet.lms.moodle import write_moodle_feedback_zip
from eigensheet.lms.students import Format, GradeColumn, Roster, Student
from eigensheet.tables.headings import IdentifierKind
from eigensheet.tables.table import write_csv

__all__ = ["Gradebook", "write_gradebook", "write_mail_merge", "write_moodle_feedback_zip"]

_WRITERS = {
    Format.CANVAS: canvas.gradebook,
    Format.MOODLE: moodle.gradebook,
    Format.BLACKBOARD: blackboard.gradebook,
    Format.BRIGHTSPACE: brightspace.gradebook,
}
_HEADING_READERS = {
    Format.CANVAS: canvas.grade_column,
    Format.BLACKBOARD: blackboard.grade_column,
    Format.BRIGHTSPACE: brightspace.grade_column,
}
_NEW_COLUMN = {
    Format.CANVAS: "Canvas will match it by title, or ask which assignment it is",
    Format.MOODLE: "map it to its grade item when you import. A new item would be out of 100",
    Format.BLACKBOARD: "Blackboard will add it as a text column that is worth no points",
    Format.BRIGHTSPACE: "Brightspace will match it by name, or offer to create the item",
}


@dataclass(frozen=True)
class Gradebook:
    """The files written (none for a plain roster), and what to know before uploading them."""

    paths: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()


def write_gradebook(
    roster: Roster,
    scores: Mapping[str, float | None],
    *,
    title: str,
    max_score: float,
    folder: Path,
    format: Format | str | None = None,
    column: str | None = None,
) -> Gradebook:
    """Write `folder/gradebook-<format>.csv`, by default for the LMS that the roster came from.

    It holds one column of marks. A student with no score has no row, because an empty cell would
    erase a mark or an excusal that the LMS already has.
    """
    if format and format not in list(Format):
        known = (*_WRITERS, Format.MOODLE_WORKSHEET)
        raise InputError(f"'{format}' is not a gradebook format. {suggest(format, known)}")
    format = Format(format or roster.format)
    if format is Format.PLAIN:
        return Gradebook()
    notes: list[str] = []
    target = _choose_column(roster, format, column or title, notes)
    scale = 1.0
    if not target.out_of:
        target = replace(target, out_of=max_score)
    elif max_score and abs(target.out_of - max_score) > 0.005:
        scale = target.out_of / max_score
        notes.append(
            f"In the roster '{target.title}' is out of {target.out_of:g}, and the sheet is out of "
            f"{max_score:g}, so the gradebook's scores are scaled to {target.out_of:g}."
        )
    marks = [
        (student, _rounded(score * scale))
        for student in roster.students
        if (score := scores.get(student.id)) is not None
    ]
    if missing := len(roster.students) - len(marks):
        notes.append(
            f"Students with no score ({missing}) have no row, so their marks stay as they are."
        )
    if roster.format is not format and roster.format is not Format.MOODLE_WORKSHEET:
        notes.append(f"The roster is not a {format} export: check that the LMS knows its ids.")
    path = folder / f"gradebook-{format}.csv"
    if format is Format.MOODLE_WORKSHEET:
        rows = moodle.worksheet(marks, target, roster.wording)
    else:
        rows = _WRITERS[format](marks, target)
    # Blackboard asks for every field of a CSV file to be quoted.
    write_csv(path, rows, quote_all=format is Format.BLACKBOARD)
    return Gradebook((path,), tuple(notes))


def _rounded(score: float) -> float:
    score = round(score, 2)
    return int(score) if score.is_integer() else score


def _choose_column(roster: Roster, format: Format, wanted: str, notes: list[str]) -> GradeColumn:
    """The roster's column of that very name, or a new one. A near miss is never taken."""
    known = roster.grade_columns if roster.format is format else ()
    if format is Format.MOODLE_WORKSHEET:
        return known[0] if known else GradeColumn("Grade", "Grade")
    fits = (
        [column for column in known if wanted == column.heading]
        or [column for column in known if wanted == column.title]
        or [column for column in known if _words(wanted) in map(_words, _names(column))]
    )
    if len(fits) > 1:
        listed = ", ".join(f"'{column.heading}'" for column in fits)
        raise InputError(
            f"More than one gradebook column is called '{wanted}': {listed}. "
            "Give the whole heading with --gradebook-column."
        )
    if fits:
        return fits[0]
    if format in _HEADING_READERS and (given := _HEADING_READERS[format](wanted)):
        notes.append(f"The roster has no column '{wanted}', so that heading is used as given.")
        return given
    note = f"The marks are under the new heading '{wanted}': {_NEW_COLUMN[format]}."
    if known:
        titles = ", ".join(column.title for column in known[:20])
        note += f" To fill a column of the roster ({titles}), name it with --gradebook-column."
    notes.append(note)
    return GradeColumn(wanted, wanted)


def _names(column: GradeColumn) -> tuple[str, str]:
    return column.title, column.heading


def _words(title: str) -> list[str]:
    """So that 'HW 1' is 'hw1', but 'HW 1.1' is not 'HW 11'."""
    return re.findall(r"\d+|[^\W\d_]+", title.casefold())


def write_mail_merge(roster: Roster, files: Mapping[str, Path], target: Path) -> tuple[str, ...]:
    """Write a row for each student who has a file, with its full path. Returns notes."""
    rows = [
        (student.id, student.name, _email(student), str(files[student.id].absolute()))
        for student in roster.students
        if student.id in files
    ]
    write_csv(target, [("student_id", "name", "email", "attachment"), *rows])
    missing = sum(not email for _, _, email, _ in rows)
    return (f"{target.name}: the roster has no email for {missing} of them.",) if missing else ()


def _email(student: Student) -> str:
    values = (
        student.identifiers.get(IdentifierKind.EMAIL, ""),
        *student.identifiers.values(),
        student.id,
    )
    return next((value for value in values if "@" in value), "")
