"""Make one assignment from another: a duplicate, a resit, or a check on homework."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Any

import tomlkit
from tomlkit import TOMLDocument

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.course_file import AssignmentPaths, CourseConfig
from eigensheet.course.assignment.editing import document_of, put
from eigensheet.course.assignment.problem_entries import alternatives
from eigensheet.course.authoring.drafting import write_new
from eigensheet.course.marking.class_marking import Marked
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.errors import InputError
from eigensheet.grader.marks import Status
from eigensheet.problems.loading import is_file
from eigensheet.problems.seeded_random import pick

PASS_MARK = 0.4  # a resit starts out set for those below this, and capped at it
_DATES = "opens", "due", "sections", "late"


@dataclass(frozen=True)
class Comparison:
    """One student's homework beside the check on it."""

    student_id: str
    problem: str  # its title
    homework: Marked | None
    check: Marked


def duplicate(config: CourseConfig, paths: AssignmentPaths) -> AssignmentPaths:
    return write_new(config, _copy(config, paths, "(copy{})"))


def resit(config: CourseConfig, first: CourseAssignment) -> AssignmentPaths:
    """Make a draft with new numbers, for those who have no score or are below the pass mark.

    Excused students are left out, as a resit could only take the place of their excusal.
    """
    document = _undated(_copy(config, first.paths, "resit{}"))
    marked = (each for id, each in first.results().marked.items() if id in config.names)
    sat = [each for each in marked if not each.is_excused]
    below = [e.student_id for e in sat if (e.score or 0.0) < PASS_MARK * e.max_score]
    document.update(resit_of=first.name, cap=f"{PASS_MARK:.0%}")
    put(document, ("students",), below or [each.student_id for each in sat] or None)
    put(document, ("category",), None)
    return write_new(config, document)


def check_on(
    config: CourseConfig, homework: CourseAssignment, minutes: int | None
) -> AssignmentPaths:
    """Make a draft quiz in which each student has a problem that they got right, with new numbers.

    With no time limit it is on paper.
    """
    if not homework.settings.has_closed(homework.clock()):
        raise InputError(
            "The homework is still open to somebody. Make the check once it has closed."
        )
    source = _copy(config, homework.paths, "check{}" if minutes else "paper check{}").unwrap()
    seed, chosen = source["seed"], {}
    for id in (id for id in homework.results().marked if id in config.names):
        if right := list(_got_right(homework, id)):
            chosen[id] = right[pick(len(right), seed, id)]
    if not chosen:
        raise InputError("No student has a whole problem right, so there is nothing to check.")
    used, document = sorted(set(chosen.values())), tomlkit.document()
    kept = "title", "course", "seed", "draft", "timezone", "paper", "units", "modelling"
    document.update({key: source[key] for key in kept if key in source})
    document.update(check_of=homework.name, students=sorted(chosen))
    document.update({"layout": "exam"} if minutes is None else {"time_limit": f"{minutes} minutes"})
    rules = source.get("marking", {})
    document["marking"] = {key: rules[key] for key in rules.keys() - {"drop", "repeats"}}
    document["server"] = {"attempts": 10, "show_marks": "never"}
    document["choices"] = {id: used.index(each) + 1 for id, each in chosen.items()}
    one_of = [alternatives(source["problem"][place])[choice] for place, choice in used]
    document["problem"] = [{"one_of": one_of}]
    return write_new(config, document)


def comparisons(check: CourseAssignment, homework: CourseAssignment | None) -> list[Comparison]:
    """Return the two scores of each student, with the lowest in the check first."""
    earlier = homework.results().marked if homework else {}
    found = [
        Comparison(id, _title(check, id), earlier.get(id), each)
        for id, each in check.results().marked.items()
        if check.settings.is_set_for(id)
    ]
    return sorted(found, key=lambda each: (each.check.score is None, each.check.score or 0.0))


def _title(check: CourseAssignment, student_id: str) -> str:
    choice = check.built.record.students[student_id].problems()[0].choice
    return check.settings.problems[0][choice].problem.title


def _got_right(homework: CourseAssignment, student_id: str) -> Iterator[tuple[int, int]]:
    """Yield the place and the choice of each problem in which every part is correct."""
    problems = homework.built.record.students[student_id].problems()
    for place, work in enumerate(homework.results().marked[student_id].works):
        if work.outcomes and all(each.status is Status.CORRECT for each in work.outcomes):
            yield place, problems[place].choice


def _copy(config: CourseConfig, paths: AssignmentPaths, suffix: str) -> TOMLDocument:
    """Return a draft with other numbers, and without what was granted to any one student.

    `suffix` has a place for the number that tells its title from those of earlier copies.
    """
    document = document_of(paths.file)
    taken = set()
    for each in config.assignments(with_removed=True):
        with suppress(InputError):
            taken.add(document_of(each.file).get("title"))
    endings = (suffix.format(f" {number}" if number > 1 else "") for number in count(1))
    titles = (f"{document.get('title', paths.name)} {ending}" for ending in endings)
    title = next(each for each in titles if each not in taken)
    document.update(title=title, course=config.title, seed=settings.new_seed(), draft=True)
    for path in (("extensions",), ("marking", "overrides")):
        put(document, path, None)
    tables: Any = document.get("problem", [])
    for table in tables:
        _find_files_from_beside(table, paths.name)
    return document


def _find_files_from_beside(table: Any, name: str) -> None:
    def moved(file: str) -> str:
        return file if file.startswith(("../", "/")) or ":" in file else f"../{name}/{file}"

    if "file" in table:
        table["file"] = moved(str(table["file"]))
    for at, each in enumerate(table.get("one_of", ())):
        if not isinstance(each, str):
            _find_files_from_beside(each, name)
        elif is_file(each):
            table["one_of"][at] = moved(each)


def _undated(document: TOMLDocument) -> TOMLDocument:
    for key in _DATES:
        put(document, (key,), None)
    server = document.unwrap().get("server", {})
    for key in ("show_marks", "show_solutions"):
        if "due" in str(server.get(key)).lower():
            put(document, ("server", key), "never")
    return document
