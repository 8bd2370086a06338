"""The editor's rows of problems, and the `[[problem]]` tables that they stand for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import count
from typing import Any

import tomlkit
from tomlkit import TOMLDocument

from eigensheet.course.assignment.assignment_file import beside
from eigensheet.course.assignment.course_file import AssignmentPaths, CourseConfig
from eigensheet.course.assignment.editing import put
from eigensheet.course.assignment.problem_entries import alternatives
from eigensheet.course.atomic import stamp
from eigensheet.course.authoring import own_problems
from eigensheet.course.authoring.form_fields import (
    read_points,
)
from eigensheet.errors import InputError
from eigensheet.problems import Problem
from eigensheet.problems.loading import get_problem, load_problem
from eigensheet.problems.optional.declarations import WORKING

_DRAWS_FOR_PARTS = 8
_asked: dict[object, list[str]] = {}


@dataclass(frozen=True)
class Row:
    """One [[problem]]. `source` is `file:N` for the file's Nth, `bank:ID` or `own:NAME`."""

    source: str
    points: str = "10"
    parts: tuple[str, ...] | None = None  # None to leave them as they are


@dataclass(frozen=True)
class Entry:
    """A row, with what there is to choose from."""

    row: Row
    title: str
    parts: dict[str, bool]  # whether each is set


def number_repeats(written: Sequence[Any], rows: Sequence[Row], tables: Any) -> None:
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


def table_of(config: CourseConfig, document: TOMLDocument, source: str) -> Any:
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


def set_points(table: Any, text: str) -> None:
    if (points := read_points(text)) != table.get("points", 10):
        table["points"] = points


def set_parts(table: Any, before: Entry, row: Row) -> None:
    if row.parts is None or not before.parts:
        return
    chosen = [part for part in before.parts if part in row.parts]
    if (WORKING in chosen) != before.parts[WORKING]:
        put(table, ("attach_working",), WORKING in chosen or None)
    chosen = [part for part in chosen if part != WORKING]
    if chosen == [part for part, is_set in before.parts.items() if is_set and part != WORKING]:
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
    key = problem.source, stamp(problem.source), problem.modelling, problem.named
    if key not in _asked:
        variants = (problem.draw(f"sample/{seed}") for seed in range(_DRAWS_FOR_PARTS))
        _asked[key] = [*dict.fromkeys(p.group for each in variants for p in each.parts.values())]
    return _asked[key]


def entry_of(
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
    every = _parts_asked(problem.with_modelling().with_parts(*problem.optional_parts))
    parts = list(dict.fromkeys([*every, *plain, WORKING]))
    usual = modelled if table.get("modelling", document.get("modelling")) else plain
    named = table.get("parts")
    # The file may ask for some entries of a list, which are then offered one by one.
    parts += [name for name in named or () if name not in parts]
    chosen = [*(usual if named is None else named), *[WORKING] * bool(table.get("attach_working"))]
    chosen = chosen if row.parts is None else [*row.parts]
    return Entry(row, problem.title, {part: part in chosen for part in parts})
