"""The tables in the results folder, and the list of which files there are ours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import msgspec

from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.issuing.setting_checks import some
from eigensheet.course.marking.class_marking import Marked
from eigensheet.course.staging import Stage
from eigensheet.errors import InputError
from eigensheet.submissions.intake import Review
from eigensheet.tables.table import Cell, read_tables, write_csv

SCORES, REVIEW, CHANGES, REPORT = "scores.csv", "review.csv", "changes.csv", "report.html"
MANIFEST = "graded.json"
TOTAL = "score"
_DECIMALS = 4

Scores = dict[str, dict[str, float | None]]  # by student, then by column


class _Manifest(msgspec.Struct):
    files: list[str]
    # Either tells whose results these are: a title may be edited, and sheets may be reissued.
    title: str
    sheet_code: str


@dataclass(frozen=True)
class Change:
    """`column` is a label, "score" or "max_score". None is a blank."""

    student_id: str
    column: str
    before: float | None
    after: float | None


def score_table(built: BuiltAssignment, marked: Sequence[Marked]) -> Scores:
    table = {}
    for student in marked:
        parts = {
            outcome.label: outcome.score
            for work in student.works
            for outcome in work.outcomes
            if outcome.label not in student.withheld
        }
        row = {TOTAL: student.score, "max_score": student.max_score}
        row |= {label: parts.get(label) for label in built.labels}
        table[student.student_id] = {column: _tidy(value) for column, value in row.items()}
    return table


def _tidy(number: float | None) -> float | None:
    if number is None:
        return None
    number = round(float(number), _DECIMALS)
    return int(number) if number.is_integer() else number


def write_scores(built: BuiltAssignment, scores: Scores, folder: Path) -> None:
    header = ["student_id", "name", TOTAL, "max_score", *built.labels]
    rows: list[list[Cell]] = [[id, built.names[id], *row.values()] for id, row in scores.items()]
    write_csv(folder / SCORES, [header, *rows])


def write_review(built: BuiltAssignment, review: Sequence[Review], folder: Path) -> None:
    header = ("source", "place", "student_id", "name", "label", "text", "cause")
    name = built.names.get
    rows = (
        (r.source, r.place, r.student_id, name(r.student_id), r.label, r.text, r.cause)
        for r in review
    )
    write_csv(folder / REVIEW, [header, *rows])


def write_changes(built: BuiltAssignment, changes: Sequence[Change], folder: Path) -> None:
    header = ("student_id", "name", "label", "before", "after")
    rows = ((c.student_id, built.names[c.student_id], c.column, c.before, c.after) for c in changes)
    write_csv(folder / CHANGES, [header, *rows])


def earlier_scores(out: Path, notes: list[str]) -> Scores | None:
    """The scores that are there now, even if a spreadsheet has saved them since."""
    if not (out / SCORES).is_file():
        return None
    try:
        header, *rows = read_tables(out / SCORES)[0].rows
        first = header.cells.index(TOTAL)
        columns = list(enumerate(header.cells))[first:]
        return {row.cell(0): {name: _number(row.cell(n)) for n, name in columns} for row in rows}
    except ValueError:
        notes.append(f"{out / SCORES} was no longer as written, so no changes could be listed.")
        return None


def _number(cell: str) -> float | None:
    return _tidy(float(cell.replace(",", "."))) if cell else None


def changes_between(before: Scores, after: Scores) -> Iterator[Change]:
    for id, row in after.items():
        earlier = before.get(id, {})
        if row[TOTAL] is not None or earlier.get(TOTAL) is not None:
            for column, value in row.items():
                if value != earlier.get(column):
                    yield Change(id, column, earlier.get(column), value)


def own_files(out: Path, built: BuiltAssignment) -> set[str]:
    """What the last run wrote here. Only these may be replaced or removed."""
    path = out / MANIFEST
    if not path.exists():
        return set()
    try:
        last = msgspec.json.decode(path.read_bytes(), type=_Manifest)
    except (msgspec.DecodeError, UnicodeDecodeError):
        raise InputError(
            f"{path}: the file is damaged. Choose another folder with --out."
        ) from None
    if last.title != built.assignment.title and last.sheet_code not in built.sheet_codes.values():
        raise InputError(
            f"{out}: it holds the results of another assignment, '{last.title}'. "
            "Choose another folder with --out."
        )
    there = (*out.glob("*"), *out.glob("feedback/*"))
    return {MANIFEST, *last.files} & {each.relative_to(out).as_posix() for each in there}


def refuse_to_replace(out: Path, names: Sequence[str], ours: set[str]) -> None:
    if foreign := [name for name in names if name not in ours and (out / name).exists()]:
        raise InputError(
            f"{out}: it has {some(foreign)}, which `eigensheet grade` did not write and will not "
            "replace. Move them, or choose another folder with --out."
        )


def take_over(stage: Stage, ours: set[str], built: BuiltAssignment) -> list[str]:
    """Have the staged files replace all of the last run's, and return their names."""
    made = sorted(
        path.relative_to(stage.folder).as_posix()
        for path in stage.folder.rglob("*")
        if path.is_file()
    )
    refuse_to_replace(stage.out, made, ours)
    manifest = _Manifest(made, built.assignment.title, min(built.sheet_codes.values()))
    (stage.folder / MANIFEST).write_bytes(msgspec.json.encode(manifest))
    stage.obsolete.update(ours)
    return made
