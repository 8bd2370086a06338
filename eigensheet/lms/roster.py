"""Reading the class from an LMS's export or from a table typed by hand."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eigensheet.errors import InputError, suggest
from eigensheet.lms import blackboard, brightspace, canvas, moodle
from eigensheet.lms.moodle_languages import Translation, translation
from eigensheet.lms.students import (
    Format,
    GradeColumn,
    Roster,
    Student,
    extra_time_text,
    read_extra_time,
)
from eigensheet.tables import headings, limits
from eigensheet.tables.headings import IdentifierKind
from eigensheet.tables.table import Row, Table, read_tables

__all__ = ["Format", "Roster", "Student", "read_roster"]

_ROUNDED_ID = re.compile(r"\d[.,]\d+[eE]\+\d+")
_DETAILS = {"section": headings.SECTION, "extra_time": headings.EXTRA_TIME}
_FOOTER = re.compile(r"(?:total|count|exported|generated|printed)(?:$|[ :])", re.IGNORECASE)


@dataclass(frozen=True)
class _Layout:
    table: Table
    header: Row
    columns: dict[str, int]  # by kind of identifier
    id_column: int
    names: list[int]
    students: dict[int, Student]  # by the number of the row
    details: dict[str, int]  # the columns of the section and the extra time, where there are any


def read_roster(
    path: Path | str, *, id_column: str | None = None, name_column: str | None = None
) -> Roster:
    """Read a roster, recognising its format from its headings.

    A student's id is from `id_column`, or else from the first of these that every student has:
    institutional id, login, email, the LMS's own number.
    """
    return _read(Path(path), id_column, name_column)[0]


def headings_in(path: Path, id_column: str | None = None) -> dict[str, str]:
    """Return the heading of each kind of identifier, and of `section` and `extra_time`."""
    layout = _read(path, id_column, None)[1]
    return {key: layout.header.cell(n) for key, n in (layout.columns | layout.details).items()}


def amended_rows(
    path: Path,
    joined: Sequence[Student],
    left: Collection[str],
    changed: Mapping[str, Student] | None = None,
    *,
    id_column: str | None = None,
    name_column: str | None = None,
) -> list[list[str]]:
    """Return the roster's own table with rows added, taken out, and changed by their old ids."""
    layout, changed = _read(path, id_column, name_column)[1], changed or {}
    header, details = list(layout.header.cells), dict(layout.details)
    for key in _DETAILS:
        if key not in details and any(getattr(e, key) for e in (*joined, *changed.values())):
            details[key] = len(header)
            header.append(key)

    def cells_of(student: Student) -> dict[int, str]:
        cells = {n: student.identifiers.get(kind, "") for kind, n in layout.columns.items()}
        parts = student.name.rsplit(" ", len(layout.names) - 1)
        cells |= dict.fromkeys(layout.names, "") | dict(zip(layout.names, parts, strict=False))
        texts = {"section": student.section, "extra_time": extra_time_text(student.extra_time)}
        return cells | {n: texts[key] for key, n in details.items()}

    rows = []
    for row in layout.table.rows:
        cells, was = dict(enumerate(row.cells)), layout.students.get(row.number)
        if row.number == layout.header.number:
            cells = dict(enumerate(header))
        elif was and was.id in left:
            continue
        elif was and (now := changed.get(was.id)):
            before, after = cells_of(was), cells_of(now)
            if was.name != now.name:
                before |= dict.fromkeys(layout.names, "\0")
            cells |= {n: text for n, text in after.items() if text != before[n]}
            cells |= {layout.id_column: now.id} if now.id != was.id else {}
        rows.append(cells)
    rows += (cells_of(each) | {layout.id_column: each.id} for each in joined)
    return [[cells.get(n, "") for n in range(max(len(header), len(cells)))] for cells in rows]


def _read(path: Path, id_column: str | None, name_column: str | None) -> tuple[Roster, _Layout]:
    tables = read_tables(path)
    foreign = translation(tables[0])
    table, start = (tables[0], foreign.start) if foreign else _find_header(tables, id_column)
    header, body = table.rows[start], table.rows[start + 1 :]
    notes = [f"Skipped {table.place(row)}: it is above the header." for row in table.rows[:start]]
    notes += [f"Skipped the sheet '{other.sheet}'." for other in tables if other is not table]
    if table.guessed_encoding:
        notes.append(
            f"The file is not Unicode, and was read as {table.guessed_encoding}. "
            + f"{table.doubt} ".lstrip()
            + "If a name looks wrong, save it as CSV UTF-8."
        )
    if len(body) > limits.STUDENTS + 10:  # An export has a few rows that are not students.
        raise _too_many(table)

    keys = [headings.key(cell) for cell in (foreign.english if foreign else header.cells)]
    format = _recognise(header.cells, keys)
    columns = _identifier_columns(keys, format)
    if foreign:
        # A heading that is known is surer than a column's looks.
        known = {kind: n for kind, n in columns.items() if _is_known(header.cell(n), kind)}
        columns = known | columns
        notes.append(_translated(header, foreign))
    if id_column:
        chosen = _column(table, header, id_column)
        if chosen not in columns.values():
            columns[
                "other" if format is not Format.PLAIN or IdentifierKind.ID in columns else "id"
            ] = chosen
        columns = dict(sorted(columns.items(), key=lambda item: item[1] != chosen))
    names = [_column(table, header, name_column)] if name_column else headings.name_columns(keys)
    if not names:
        notes.append("No column of names was found. Name one with --name-column.")

    entries = list(_entries(table, header, body, format, columns, names, notes))
    if not entries:
        raise InputError(f"{table.source}: there are no students under the header. Add them.")
    if len(entries) > limits.STUDENTS:
        raise _too_many(table)
    kind = next(iter(columns))
    if not id_column and format is not Format.PLAIN:
        complete = (k for k in columns if all(k in s.identifiers for _, s in entries))
        if (usable := next(complete, kind)) != kind:
            notes.append(
                f"Some students have no '{header.cell(columns[kind])}', "
                f"so '{header.cell(columns[usable])}' is the student id."
            )
            kind = usable
    # An LMS may not have given a newcomer every identifier yet.
    others = [each for each in columns if each != kind and format is not Format.PLAIN]
    students = _with_ids(table, entries, [kind, *others], header.cell(columns[kind]), notes)
    places = ((key, headings.find(keys, words)) for key, words in _DETAILS.items())
    details = {key: n for key, n in places if n is not None}
    rows = [row for row, _ in entries]
    students = tuple(_detailed(table, *each, details) for each in zip(rows, students, strict=True))
    grade_columns = tuple(_grade_columns(format, header, keys, body))
    wording = foreign.wording if foreign else None
    by_row = {row.number: each for row, each in zip(rows, students, strict=True)}
    layout = _Layout(table, header, columns, columns[kind], names, by_row, details)
    return Roster(students, format, tuple(notes), grade_columns, wording), layout


def _detailed(table: Table, row: Row, student: Student, details: Mapping[str, int]) -> Student:
    try:
        extra_time = read_extra_time(row.cell(details.get("extra_time")))
    except InputError as error:
        raise InputError(f"{table.source}, {table.place(row)}: {error}") from None
    section = " ".join(row.cell(details.get("section")).split())
    return replace(student, section=section, extra_time=extra_time) if details else student


def _is_known(heading: str, kind: str) -> bool:
    return headings.identifier_kind(heading) == kind


def _translated(header: Row, foreign: Translation) -> str:
    pairs = zip(header.cells, foreign.english, strict=True)
    taken = (
        f"'{own}' as {english}" for own, english in pairs if english not in ("Status", "Group")
    )
    return f"Read as Moodle's, in another language: {', '.join(taken)}."


def _too_many(table: Table) -> InputError:
    return InputError(
        f"{table.source}: there are more than {limits.STUDENTS:,} students, which is the limit. "
        "Split the class."
    )


def _find_header(tables: list[Table], id_column: str | None) -> tuple[Table, int]:
    def merit(cells: list[str]) -> int:
        if id_column:
            found = headings.plain(id_column) in map(headings.plain, filter(None, cells))
        else:
            found = any(map(headings.identifier_kind, cells))
        return found + (found and bool(headings.name_columns(list(map(headings.key, cells)))))

    for table in tables:
        if (start := table.header_index(merit)) is not None:
            return table, start
    table = tables[0]
    likely = max(table.rows[:10], key=lambda row: sum(map(bool, row.cells)))
    seen = ", ".join(cell[:40] for cell in likely.cells[:12])
    wanted = f"is headed '{id_column}'" if id_column else "of student ids was found"
    raise InputError(
        f"{table.source}: no column {wanted}; {table.place(likely)} has: {seen}. "
        "Head the columns 'student_id' and 'name', or name them with --id-column and --name-column."
    )


def _column(table: Table, header: Row, wanted: str) -> int:
    if wanted in header.cells:
        return header.cells.index(wanted)
    for column, heading in enumerate(header.cells):
        if heading and headings.plain(heading) == headings.plain(wanted):
            return column
    raise InputError(
        f"{table.source}, {table.place(header)}: no column is headed '{wanted}'. "
        + suggest(wanted, filter(None, header.cells))
    )


def _recognise(header: list[str], keys: list[str]) -> Format:
    recognised = {
        Format.CANVAS: canvas.is_roster(keys),
        Format.MOODLE_WORKSHEET: moodle.is_worksheet(keys),
        Format.BRIGHTSPACE: brightspace.is_roster(keys),
        Format.BLACKBOARD: blackboard.is_roster(header, keys),
        Format.MOODLE: moodle.is_roster(keys),
    }
    return next((format for format, fits in recognised.items() if fits), Format.PLAIN)


def _identifier_columns(keys: list[str], format: Format) -> dict[str, int]:
    """The column of each kind of identifier, the best for a student id first."""
    own_number: dict[str, int] = {}
    if format is Format.CANVAS:
        own_number[IdentifierKind.LMS.value] = keys.index("id")
    elif format is Format.MOODLE_WORKSHEET:
        own_number[IdentifierKind.PARTICIPANT.value] = keys.index("identifier")
    keys = ["" if column in own_number.values() else key for column, key in enumerate(keys)]
    columns: dict[str, int] = {}
    further: dict[str, int] = {}
    for kind, words in headings.IDENTIFIERS.items():
        for word in filter(keys.__contains__, words):
            if kind not in columns:
                columns[kind.value] = keys.index(word)
            elif word != "id":  # Beside a student id, a bare 'ID' only counts the rows.
                further[word] = keys.index(word)
    return columns | own_number | further


def _entries(
    table: Table,
    header: Row,
    body: list[Row],
    format: Format,
    columns: dict[str, int],
    names: list[int],
    notes: list[str],
) -> Iterator[tuple[Row, Student]]:
    """The rows that are students, who have no id yet. The other rows go into `notes`."""
    for row in body:
        identifiers = {kind: _whole(row.cell(n)) for kind, n in columns.items() if row.cell(n)}
        if format is Format.BRIGHTSPACE:
            identifiers = {k: v.removeprefix("#") for k, v in identifiers.items() if v != "#"}
        if IdentifierKind.PARTICIPANT in identifiers:
            identifiers[IdentifierKind.PARTICIPANT] = moodle.participant_number(
                identifiers[IdentifierKind.PARTICIPANT]
            )
        name = " ".join(" ".join(map(row.cell, names)).split())
        if format is Format.CANVAS and name.count(", ") == 1:
            name = " ".join(reversed(name.split(", ")))
        student = Student("", name, identifiers)
        if reason := _skip_reason(format, header, row, student):
            notes.append(f"Skipped {table.place(row)}: {reason}.")
        elif fault := table.fault(row, header):
            raise InputError(f"{table.source}, {table.place(row)}: {fault}")
        else:
            yield row, student


def _whole(identifier: str) -> str:
    """501, where a program that took the column for numbers has written 501.0."""
    return identifier[:-2] if re.fullmatch(r"\d+\.0", identifier) else identifier


def _skip_reason(format: Format, header: Row, row: Row, student: Student) -> str | None:
    if row.cells == header.cells:
        return "it repeats the header"
    first = row.cells[0]
    if first.startswith(("# ", "```")):
        return "it is a remark"
    if _FOOTER.match(first):
        others = [cell for cell in row.cells[1:] if cell]
        if all(re.fullmatch(r"[\d.,]+", cell) for cell in others) and (others or " " in first):
            return f"'{first}' is a total or a footer"
    match format:
        case Format.CANVAS:
            return canvas.skip_reason(row, student)
        case Format.BLACKBOARD:
            return blackboard.skip_reason(student)
        case Format.BRIGHTSPACE:
            return brightspace.skip_reason(student)
    return None


def _with_ids(
    table: Table,
    entries: list[tuple[Row, Student]],
    kinds: Sequence[str],
    heading: str,
    notes: list[str],
) -> tuple[Student, ...]:
    """Give each student the first of these kinds of identifier that they have."""
    seen: dict[str, Row] = {}
    students = []
    for row, student in entries:
        id = next(filter(None, map(student.identifiers.get, kinds)), "")
        if id and kinds[0] not in student.identifiers:
            notes.append(
                f"{student.name or table.place(row)} has no '{heading}', so has the id {id}."
            )
        if not id:
            fault = f"'{heading}' is empty. Fill it in, or choose another with --id-column."
        elif _ROUNDED_ID.fullmatch(id):
            fault = (
                f"a spreadsheet has rounded the id to {id}. "
                "Download the roster again, or format the column as text."
            )
        elif id in seen:
            fault = f"the id '{id}' is also in row {seen[id].number}. Give each student their own."
        else:
            seen[id] = row
            students.append(Student(id, student.name, student.identifiers))
            continue
        raise InputError(f"{table.source}, {table.place(row)}: {fault}")
    return tuple(students)


def _grade_columns(
    format: Format, header: Row, keys: list[str], body: list[Row]
) -> list[GradeColumn]:
    match format:
        case Format.CANVAS:
            return canvas.grade_columns(header, body)
        case Format.MOODLE_WORKSHEET:
            return moodle.worksheet_columns(keys, body)
        case Format.BLACKBOARD:
            return blackboard.grade_columns(header)
        case Format.BRIGHTSPACE:
            return brightspace.grade_columns(header)
    return []
