"""An assignment as a form has it: plain texts, which become the fewest changes to its file."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from itertools import count
from typing import Any, Literal

import tomlkit
from tomlkit import TOMLDocument

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.assignment_file import Assignment, beside, parse_assignment
from eigensheet.course.assignment.course_file import AssignmentPaths, CourseConfig
from eigensheet.course.assignment.editing import (
    EditConflict,
    document_of,
    editing,
    put,
    version_of,
)
from eigensheet.course.assignment.problem_entries import alternatives
from eigensheet.course.atomic import stamp, write_atomically
from eigensheet.course.authoring import own_problems
from eigensheet.course.issuing import issued_problems
from eigensheet.course.issuing.built_assignment import as_issued, problems_set
from eigensheet.course.issuing.class_draw import moved_labels
from eigensheet.course.issuing.record import read_record
from eigensheet.course.issuing.setting_checks import check_drop
from eigensheet.errors import InputError, SettingError
from eigensheet.problems import Problem
from eigensheet.problems.loading import get_problem, load_problem
from eigensheet.sheets.model import Sheet

# Each setting that a form can change, and the text that stands for its absence.
FIELDS = {
    "title": "",
    "instructions": "",
    "due": "",
    "opens": "",
    "timezone": "",
    "time_limit": "",
    "category": "",
    "resit_of": "",
    "cap": "",
    "points": "",
    "paper": "a4",
    "layout": "sheet",
    "spares": "",
    "formula_sheet": "",
    "units": "SI",
    "marking.tolerance": "",
    "marking.follow_through": "",
    "marking.mistake_credit": "",
    "marking.require_units": "false",
    "marking.repeats": "last",
    "marking.drop": "",
    "late.penalty": "",
    "late.grace": "",
    "late.cutoff": "",
    "server.attempts": "3",
    "server.show_marks": "at once",
    "server.show_solutions": "never",
    "server.hints": "false",
    "server.find_slips": "false",
    "server.help_cost": "",
}
_DRAWS_FOR_PARTS = 8
_asked: dict[object, list[str]] = {}
_SHARES = ("marking.follow_through", "marking.mistake_credit", "server.help_cost")
_PERCENTAGES = ("cap", "marking.tolerance", "late.penalty", *_SHARES)


@dataclass(frozen=True)
class Row:
    """One [[problem]]. `source` is `file:N` for the file's Nth, `bank:ID` or `own:NAME`."""

    source: str
    points: str = "10"
    parts: tuple[str, ...] | None = None  # None to leave them as they are


@dataclass(frozen=True)
class Draft:
    version: str
    fields: Mapping[str, str]
    rows: tuple[Row, ...]
    sections: Mapping[str, tuple[str, str]] | None = None  # each one's two dates; None to keep them
    students: tuple[str, ...] | Literal["all"] | None = None  # None to keep them


@dataclass(frozen=True)
class Entry:
    """A row, with what there is to choose from."""

    row: Row
    title: str
    parts: dict[str, bool]  # whether each is set


def draft_of(paths: AssignmentPaths) -> Draft:
    document = document_of(paths.file)
    tables = document.unwrap().get("problem", [])
    rows = (Row(f"file:{at}", str(each.get("points", 10))) for at, each in enumerate(tables))
    students = document.unwrap().get("students")
    named: Any = "all" if students is None else tuple(map(str, students))
    return Draft(version_of(document), _fields(document), tuple(rows), _sections(document), named)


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
                _entry(paths, row, _table(config, document, row.source).unwrap(), document)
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
        document.update(external=True, points=_number(out_of or "0"))
    elif not week:
        document["modelling"] = True
        document["problem"] = [_table(config, document, each).unwrap() for each in sources]
    return write_new(config, document)


def write_new(config: CourseConfig, document: TOMLDocument) -> AssignmentPaths:
    """Check an assignment, and give it a folder of its own."""
    text = tomlkit.dumps(document)
    title = parse_assignment(text, config.folder / "new" / "assignment.toml", {}).title
    paths = config.new_assignment(title)
    write_atomically(paths.file, text.encode())
    return paths


def _sections(document: TOMLDocument) -> dict[str, tuple[str, str]]:
    values = document.unwrap()

    def shown(table: dict[str, Any], key: str) -> str:
        return _shown(key, table[key], values.get("timezone")) if key in table else ""

    tables = values.get("sections", {}).items()
    return {name: (shown(table, "opens"), shown(table, "due")) for name, table in tables}


def _fields(document: TOMLDocument) -> dict[str, str]:
    values, fields = document.unwrap(), {}
    for name, absent in FIELDS.items():
        table, _, key = name.rpartition(".")
        value = (values.get(table, {}) if table else values).get(key)
        fields[name] = absent if value is None else _shown(name, value, values.get("timezone"))
    return fields


def _shown(name: str, value: Any, zone_name: str | None) -> str:
    if name in ("due", "opens"):
        with suppress(InputError):
            zone = settings.time_zone(zone_name) if zone_name else None
            read = settings.moment if name == "due" else settings.start
            return f"{read(name, value, zone).astimezone(zone):%Y-%m-%dT%H:%M}"
    if name in _SHARES and isinstance(value, int | float):
        return f"{100 * value:g}%"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return ", ".join(map(str, value))
    choices = {"paper": str.lower, "layout": str.lower, "units": str.upper}
    if name.startswith("server.show") or name == "marking.repeats":
        return re.sub(r"[\s_-]+", " ", str(value).strip().lower())
    return choices.get(name, str.strip)(str(value))


def _value(name: str, text: str) -> Any:
    if text == FIELDS[name] or not text:
        return None
    if name in ("due", "opens"):
        return read_date(name, text)
    if FIELDS[name] == "false":
        return text == "true"
    if name == "marking.drop":
        return re.findall(r"[^\s,;]+", text)
    if name in ("server.attempts", "spares"):
        return int(text) if re.fullmatch(r"[0-9]{1,6}", text) else text
    if name == "points":
        return _number(text)
    if name == "time_limit" and text.isdecimal():
        return f"{text} minutes"
    if name in _PERCENTAGES and re.fullmatch(r"[\d.,]+", text):
        return f"{text}%"
    return text


def read_date(name: str, text: str) -> date:
    try:
        moment = datetime.fromisoformat(text if ":" in text else f"{text}T23:59")
    except ValueError:
        cause = f"'{text}' is not a date. Write 2027-03-05 17:00."
        raise SettingError(cause, name, cause) from None
    # A clock that shows no seconds means the whole of the day's last minute.
    return moment.date() if name == "due" and moment.time() == time(23, 59) else moment


def _apply(
    config: CourseConfig, paths: AssignmentPaths, draft: Draft, document: TOMLDocument
) -> None:
    before, earlier = _fields(document), tomlkit.dumps(document)
    for name in FIELDS:
        text = draft.fields.get(name, before[name]).replace("\r\n", "\n").strip()
        if text != before[name]:
            put(document, tuple(name.split(".")), _value(name, text))
    if "seed" not in document and before["title"] != document.get("title"):
        document["seed"] = " ".join(before["title"].split())  # it stood in for the seed
    _set_audience(document, draft)
    if document.get("external"):
        return
    if not draft.rows:
        raise InputError("There are no problems on this sheet. Add one.")
    tables = tomlkit.aot()
    for row in draft.rows:
        table = _table(config, document, row.source)
        _set_points(table, row.points)
        _set_parts(table, _entry(paths, Row(row.source), table.unwrap(), document), row)
        tables.append(table)
    if tables.unwrap() != (written := document.unwrap().get("problem")):
        _number_repeats(written or [], draft.rows, tables)
        document["problem"] = tables
        if before["marking.drop"] and before["marking.drop"] == _fields(document)["marking.drop"]:
            _renumber_drop(paths, earlier, document)


def _set_audience(document: TOMLDocument, draft: Draft) -> None:
    if draft.students is not None:
        named = None if draft.students == "all" else sorted(draft.students)
        present = document.unwrap().get("students")
        if named != (present and sorted(map(str, present))):
            put(document, ("students",), named)
    before = _sections(document)
    for name, dates in (draft.sections or {}).items():
        for key, text, was in zip(("opens", "due"), dates, before.get(name, ("", "")), strict=True):
            if text != was:
                put(document, ("sections", name, key), read_date(key, text) if text else None)
        if not any(dates):
            put(document, ("sections", name), None)


def _number_repeats(written: Sequence[Any], rows: Sequence[Row], tables: Any) -> None:
    """A problem that is set twice is told apart by its order, so write that down if it changes."""

    def problem(table: Any) -> str:
        return str([table.get(key) for key in ("id", "file", "one_of")])

    counts, numbers = Counter[str](), {}
    for at, table in enumerate(written):
        counts[problem(table)] += 1
        numbers[f"file:{at}"] = table.get("occurrence") or counts[problem(table)]
    free, counts = count(max(numbers.values(), default=0) + 1), Counter()
    kept = {
        problem(table) for row, table in zip(rows, tables, strict=True) if row.source in numbers
    }
    for row, table in zip(rows, tables, strict=True):
        counts[name := problem(table)] += 1
        number = numbers.get(row.source) or (next(free) if name in kept else counts[name])
        if number != table.get("occurrence", counts[name]):
            table["occurrence"] = number


def _renumber_drop(paths: AssignmentPaths, earlier: str, document: TOMLDocument) -> None:
    """Keep `drop` to the same parts, which may now have other labels."""
    with suppress(InputError):  # the whole draft is checked next
        before = parse_assignment(earlier, paths.file, {})
        put(bare := tomlkit.parse(tomlkit.dumps(document)), ("marking", "drop"), None)
        labels = moved_labels(before, parse_assignment(tomlkit.dumps(bare), paths.file, {}))
        drop = sorted(labels[label] for label in before.marking.drop if label in labels)
        if drop != sorted(before.marking.drop):
            put(document, ("marking", "drop"), drop or None)


def _table(config: CourseConfig, document: TOMLDocument, source: str) -> Any:
    """A browser names a problem, and never a path."""
    kind, _, name = source.partition(":")
    tables: Any = document.get("problem", [])
    table = tomlkit.table()
    if kind == "file" and name in map(str, range(len(tables))):
        found = tables[int(name)]
        if isinstance(found, type(table)):
            return deepcopy(found)
        table.update(found.unwrap())
    elif kind == "bank":
        table["id"] = get_problem(name).id
    elif kind == "own":
        path = own_problems.path_of(config, name)
        table["file"] = f"../{path.relative_to(config.folder).as_posix()}"
    else:
        raise InputError("That problem is no longer in the assignment. Reload the page.")
    return table


def _number(text: str) -> float:
    try:
        points = float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"'{text}' is not a number of points.") from None
    return int(points) if points.is_integer() else points


def _set_points(table: Any, text: str) -> None:
    if (points := _number(text)) != table.get("points", 10):
        table["points"] = points


def _set_parts(table: Any, before: Entry, row: Row) -> None:
    if row.parts is None or not before.parts:
        return
    chosen = [part for part in before.parts if part in row.parts]
    if chosen == [part for part, is_set in before.parts.items() if is_set]:
        return
    if not chosen:
        raise InputError(f"{before.title}: tick at least one part, or remove the problem.")
    if isinstance(table.get("weights"), list):
        weights = tomlkit.inline_table()
        weights.update(zip(table.get("parts", ()), table["weights"], strict=False))
        table["weights"] = weights
    table["parts"] = chosen


def _parts_asked(problem: Problem) -> list[str]:
    """Return the parts in the order of a sheet. Some are asked only with some givens."""
    key = problem.source, stamp(problem.source), problem.modelling
    if key not in _asked:
        variants = (problem.draw(f"sample/{seed}") for seed in range(_DRAWS_FOR_PARTS))
        _asked[key] = [*dict.fromkeys(p.group for each in variants for p in each.parts.values())]
    return _asked[key]


def _entry(
    paths: AssignmentPaths, row: Row, table: dict[str, Any], document: TOMLDocument
) -> Entry:

    def problem_of(keys: Mapping[str, Any]) -> Problem:
        if "file" in keys:
            return load_problem(beside(paths.folder, str(keys["file"])))
        return get_problem(str(keys.get("id")))

    if table.get("one_of"):
        titles = (problem_of(each).title for each in alternatives(table))
        return Entry(row, f"One of: {'; '.join(titles)}", {})
    problem = problem_of(table)
    plain, modelled = _parts_asked(problem), _parts_asked(problem.with_modelling())
    parts = list(dict.fromkeys([*modelled, *plain]))
    usual = modelled if table.get("modelling", document.get("modelling")) else plain
    named = table.get("parts")
    # The file may ask for some entries of a list, which are then offered one by one.
    parts += [name for name in named or () if name not in parts]
    chosen = row.parts if row.parts is not None else usual if named is None else named
    return Entry(row, problem.title, {part: part in chosen for part in parts})
