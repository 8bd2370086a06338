"""An assignment as a form has it: plain texts, which become the fewest changes to its file."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import tomlkit
from tomlkit import TOMLDocument

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.assignment_file import parse_assignment
from eigensheet.course.assignment.course_file import AssignmentPaths, CourseConfig
from eigensheet.course.assignment.editing import (
    EditConflict,
    document_of,
    editing,
    put,
    version_of,
)
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.atomic import write_atomically
from eigensheet.course.authoring.form_fields import (
    FIELDS,
    fields_of,
    read_date,
    read_points,
    sections_of,
    value_of,
)
from eigensheet.course.authoring.problem_rows import (
    Entry,
    Row,
    entry_of,
    number_repeats,
    set_parts,
    set_points,
    table_of,
)
from eigensheet.course.issuing import issued_problems
from eigensheet.course.issuing.built_assignment import as_issued, problems_set
from eigensheet.course.issuing.class_draw import moved_labels
from eigensheet.course.issuing.record import read_record
from eigensheet.course.issuing.setting_checks import check_drop
from eigensheet.errors import InputError
from eigensheet.sheets.model import Sheet


@dataclass(frozen=True)
class Draft:
    version: str
    fields: Mapping[str, str]
    rows: tuple[Row, ...]
    sections: Mapping[str, tuple[str, str]] | None = None  # each one's two dates; None to keep them
    students: tuple[str, ...] | Literal["all"] | None = None  # None to keep them


def draft_of(paths: AssignmentPaths) -> Draft:
    document = document_of(paths.file)
    tables = document.unwrap().get("problem", [])
    rows = (Row(f"file:{at}", str(each.get("points", 10))) for at, each in enumerate(tables))
    students = document.unwrap().get("students")
    named: Any = "all" if students is None else tuple(map(str, students))
    return Draft(
        version_of(document), fields_of(document), tuple(rows), sections_of(document), named
    )


def completed(paths: AssignmentPaths, draft: Draft) -> Draft:
    """Fill in from the file whatever a form left out, so that showing it again clears nothing."""
    saved = draft_of(paths)
    return replace(
        draft,
        fields={**saved.fields, **draft.fields},
        sections={**(saved.sections or {}), **(draft.sections or {})},
        students=saved.students if draft.students is None else draft.students,
    )


def entries(config: CourseConfig, paths: AssignmentPaths, draft: Draft) -> list[Entry]:
    document = document_of(paths.file)
    found = []
    for row in draft.rows:
        try:
            found.append(
                entry_of(paths, row, table_of(config, document, row.source).unwrap(), document)
            )
        except InputError:  # the preview says why
            found.append(Entry(row, "A problem that cannot be opened", {}))
    return found


def assignment_from(config: CourseConfig, paths: AssignmentPaths, draft: Draft) -> Assignment:
    """What the assignment would be. Nothing is written."""
    document = document_of(paths.file)
    if version_of(document) != draft.version:
        raise EditConflict(paths.file)
    _apply(config, paths, draft, document)
    return parse_assignment(tomlkit.dumps(document), paths.file, {})


def sample_sheet(assignment: Assignment, seed: int = 0) -> Sheet:
    """A sheet that no student has."""
    problems = []
    for number, tasks in enumerate(assignment.problems, 1):
        choice = seed % len(tasks)
        variant = tasks[choice].problem.draw(f"sample/{seed}", units=assignment.units)
        problems.append(issued_problems.issue(tasks[choice], choice, number, variant))
    exercises = issued_problems.exercises(assignment, problems)
    return Sheet(assignment.heading, "sample", "A. Student", exercises)


def changes_questions(paths: AssignmentPaths, assignment: Assignment) -> bool:
    """Tell whether the sheets that were issued would have to be replaced."""
    if not paths.is_issued:
        return False
    issued = as_issued(paths.out, read_record(paths.out))
    return (problems_set(issued), issued.seed) != (problems_set(assignment), assignment.seed)


def save(config: CourseConfig, paths: AssignmentPaths, draft: Draft) -> None:
    def check(text: str) -> None:
        assignment = parse_assignment(text, paths.file, {})
        sheet = sample_sheet(assignment)
        if paths.is_issued and not changes_questions(paths, assignment):
            check_drop(assignment, read_record(paths.out).labels)
        elif all(len(tasks) == 1 for tasks in assignment.problems):
            check_drop(assignment, [ask.label for each in sheet.exercises for ask in each.asks])

    with editing(paths.file, check, draft.version) as document:
        _apply(config, paths, draft, document)


def create(
    config: CourseConfig,
    title: str,
    sources: Sequence[str],
    week: str = "",
    zone: str = "",
    out_of: str | None = None,
) -> AssignmentPaths:
    """Make a draft, from problems as `Row` names them, or from the TOML of a ready week.

    With `out_of` it has no problems, and is a column for marks that are given elsewhere.
    """
    document = tomlkit.parse(week)
    title = " ".join(title.split()) or document.get("title", "")
    if not title:
        raise InputError("Give the assignment a title.")
    if not (week or sources) and out_of is None:
        raise InputError("Tick at least one problem, or choose a ready week.")
    document.update(title=title, course=config.title, seed=settings.new_seed(), draft=True)
    with suppress(InputError):  # a browser may know a zone that this computer does not
        if zone and not config.keys.timezone:
            document["timezone"] = str(settings.time_zone(zone))
    if out_of is not None:
        document.update(external=True, points=read_points(out_of or "0"))
    elif not week:
        document["modelling"] = True
        document["problem"] = [table_of(config, document, each).unwrap() for each in sources]
    return write_new(config, document)


def write_new(config: CourseConfig, document: TOMLDocument) -> AssignmentPaths:
    """Check an assignment, and give it a folder of its own."""
    text = tomlkit.dumps(document)
    title = parse_assignment(text, config.folder / "new" / "assignment.toml", {}).title
    paths = config.new_assignment(title)
    write_atomically(paths.file, text.encode())
    return paths


def _apply(
    config: CourseConfig, paths: AssignmentPaths, draft: Draft, document: TOMLDocument
) -> None:
    before, earlier = fields_of(document), tomlkit.dumps(document)
    for name in FIELDS:
        text = draft.fields.get(name, before[name]).replace("\r\n", "\n").strip()
        if text != before[name]:
            put(document, tuple(name.split(".")), value_of(name, text))
    if "seed" not in document and before["title"] != document.get("title"):
        document["seed"] = " ".join(before["title"].split())  # it stood in for the seed
    _set_audience(document, draft)
    if document.get("external"):
        return
    if not draft.rows:
        raise InputError("There are no problems on this sheet. Add one.")
    tables = tomlkit.aot()
    for row in draft.rows:
        table = table_of(config, document, row.source)
        set_points(table, row.points)
        set_parts(table, entry_of(paths, Row(row.source), table.unwrap(), document), row)
        tables.append(table)
    if tables.unwrap() != (written := document.unwrap().get("problem")):
        number_repeats(written or [], draft.rows, tables)
        document["problem"] = tables
        if before["marking.drop"] and before["marking.drop"] == fields_of(document)["marking.drop"]:
            _renumber_drop(paths, earlier, document)


def _set_audience(document: TOMLDocument, draft: Draft) -> None:
    if draft.students is not None:
        named = None if draft.students == "all" else sorted(draft.students)
        present = document.unwrap().get("students")
        if named != (present and sorted(map(str, present))):
            put(document, ("students",), named)
    before = sections_of(document)
    for name, dates in (draft.sections or {}).items():
        for key, text, was in zip(("opens", "due"), dates, before.get(name, ("", "")), strict=True):
            if text != was:
                put(document, ("sections", name, key), read_date(key, text) if text else None)
        if not any(dates):
            put(document, ("sections", name), None)


def _renumber_drop(paths: AssignmentPaths, earlier: str, document: TOMLDocument) -> None:
    """Keep `drop` to the same parts, which may now have other labels."""
    with suppress(InputError):  # the whole draft is checked next
        before = parse_assignment(earlier, paths.file, {})
        put(bare := tomlkit.parse(tomlkit.dumps(document)), ("marking", "drop"), None)
        labels = moved_labels(before, parse_assignment(tomlkit.dumps(bare), paths.file, {}))
        drop = sorted(labels[label] for label in before.marking.drop if label in labels)
        if drop != sorted(before.marking.drop):
            put(document, ("marking", "drop"), drop or None)
