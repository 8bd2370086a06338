"""A build's folder, opened for marking, serving or exporting."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from eigensheet.course.assignment.assignment_file import beside, load_assignment, parse_assignment
from eigensheet.course.assignment.course_file import CourseConfig, CourseKeys, config_for
from eigensheet.course.assignment.problem_entries import alternatives
from eigensheet.course.assignment.rules import SCORE, Assignment
from eigensheet.course.assignment.settings import parse_toml
from eigensheet.course.hashing import digest
from eigensheet.course.issuing.issued_problems import exercises, part_keys, relabelling, same_answer
from eigensheet.course.issuing.record import EarlierSheet, IssuedRecord, IssuedSheet, read_record
from eigensheet.course.issuing.setting_checks import (
    check_drop,
    doubtful_extensions,
    tight_tolerances,
    unknown_sections,
    unused_names,
)
from eigensheet.course.issuing.spares import with_ties
from eigensheet.course.staging import finish_interrupted
from eigensheet.errors import InputError
from eigensheet.grader.answers.types import type_of
from eigensheet.lms.students import Roster
from eigensheet.sheets.model import Sheet


@dataclass(frozen=True)
class KeyChange:
    """How one part's marking differs from what was issued."""

    key: bool
    tolerance: bool
    points: bool


class BuiltAssignment:
    """The sheets that were issued, with the settings that apply to them now.

    `open_course` makes one. It can be sent to a worker process, which reads issued.json again.
    """

    def __init__(
        self,
        folder: Path,
        record: IssuedRecord,
        assignment: Assignment,
        notes: tuple[str, ...] = (),
        course_keys: CourseKeys | None = None,
    ) -> None:
        self.folder, self.record, self.assignment = folder, record, assignment
        self.course_keys = course_keys  # None unless it belongs to a course
        self.roster: Roster = record.roster  # with those who have left, who stay gradable
        self.left = frozenset(record.left)
        self.labels: tuple[str, ...] = record.labels  # on any sheet; dropped ones too
        self.sheet_codes: Mapping[str, str] = {id: s.code for id, s in record.students.items()}
        self.names: Mapping[str, str] = {each.id: each.name for each in self.roster.students}
        self._notes = notes
        self.is_outdated = False  # the file sets other problems or totals than these sheets have
        self.is_contradicted = False  # the file would not give these sheets their questions

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopened, (self.folder.absolute(), self.assignment, self._notes, self.course_keys)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the instructor should know about the settings in use."""
        return (
            *self._notes,
            *doubtful_extensions(self.assignment, self.names),
            *unknown_sections(self.assignment),
            *unused_names(self.assignment, self.record.students.values()),
            *tight_tolerances(self.assignment, self.record.students.values()),
        )

    @cached_property
    def roster_digest(self) -> str:
        return digest(self.roster.students)

    @property
    def day_first(self) -> bool | None:
        """Tell how the course reads a date such as 02/03, if it has said."""
        return self.course_keys.day_first if self.course_keys else None

    def file_name(self, student_id: str) -> str:
        """The name of this student's files, less the suffix. It is safe in any folder."""
        return self._issued(student_id).file

    def _issued(self, id: str) -> IssuedSheet:
        return self.record.spares.get(id) or self.record.students[id]

    def part_keys(self, student_id: str) -> dict[str, str]:
        """Return what each label's answers are stored under, without making the sheet."""
        if self.assignment.is_external:
            return {SCORE: SCORE}
        return part_keys(self.assignment.units, self._issued(student_id).problems())

    @cached_property
    def earlier_sheets(self) -> dict[str, tuple[str, EarlierSheet]]:
        """Return each sheet that has been replaced, and whose it was, by its code."""
        sheets = self.record.students.items()
        return {each.code: (id, each) for id, sheet in sheets for each in sheet.earlier}

    @cached_property
    def former_ids(self) -> dict[str, tuple[str, ...]]:
        return {id: each.former_ids for id, each in self.record.students.items() if each.former_ids}

    @cached_property
    def long_answers(self) -> dict[str, bool]:
        """Return the labels whose answers run over several lines, and whether each takes words."""
        if not any(task.problem.named for tasks in self.assignment.problems for task in tasks):
            return {}
        students = self.record.students.items()
        shapes = {
            tuple((p.label, p.part) for e in s.problems() for p in e.parts): n for n, s in students
        }
        inputs = (
            (ask.label, type_of(each.variant, each.variant.parts[ask.part]).input)
            for id in shapes.values()
            for each in self.sheet(id).exercises
            for ask in each.asks
        )
        return {label: each.takes_words for label, each in inputs if each.is_multiline}

    def present_labels(self, code: str) -> dict[str, str]:
        """Return the label now of each part of an earlier sheet that is still asked."""
        id, sheet = self.earlier_sheets[code]
        return relabelling(sheet.keys, self.part_keys(id))

    @cached_property
    def points(self) -> float:
        """Return what a sheet is worth, without the parts that are dropped."""
        if not self.assignment.marking.drop:
            return self.assignment.points
        return round(self.sheet(next(iter(self.names))).points, 9)

    def sheet(self, student_id: str) -> Sheet:
        """The sheet from its issued givens, made afresh, and without the personal link."""
        issued = self._issued(student_id)
        problems = exercises(self.assignment, issued.problems())
        heading = self.assignment.heading_for(student_id)
        name, is_spare = self.names.get(student_id, ""), student_id in self.record.spares
        return Sheet(heading, student_id, name, problems, issued.code, is_spare=is_spare)

    def key_changes(self, sheet: Sheet | str) -> dict[str, KeyChange]:
        """The labels that are now marked otherwise than issued. Pass a sheet, or a student id."""
        if isinstance(sheet, str):
            sheet = self.sheet(sheet)
        changes = {}
        problems = self.record.students[sheet.student_id].problems()
        for exercise, problem in zip(sheet.exercises, problems, strict=True):
            for ask, part in zip(exercise.asks, problem.parts, strict=True):
                differences = (
                    not same_answer(exercise.variant.answers[ask.part], part.answer),
                    ask.tolerance != part.tolerance,
                    ask.points != part.points,
                )
                if any(differences):
                    changes[ask.label] = KeyChange(*differences)
        return changes


Course = BuiltAssignment  # its name in release 0.2.0


def open_course(folder: Path | str, assignment_path: Path | str | None = None) -> BuiltAssignment:
    """Open a build, with the assignment file as it is now if that still sets the same problems."""
    return open_build(Path(folder), config_for(Path(folder)), assignment_path)


def open_build(
    folder: Path, config: CourseConfig | None, assignment_path: Path | str | None = None
) -> BuiltAssignment:
    """Do as `open_course` does, for a caller that has read the course's settings already."""
    finish_interrupted(folder)
    record = with_ties(folder, read_record(folder))
    course_keys = config.keys if config else None
    zone = (course_keys and course_keys.timezone) or record.timezone
    assignment = as_issued(folder, record, zone)
    path = Path(assignment_path or assignment.path)
    is_outdated = is_contradicted = False
    fallback = "so the settings are those that the sheets were built with."
    if not assignment_path and not path.is_file():
        notes = [f"{path} is no longer there, {fallback}"]
    else:
        gone = {
            file: copy
            for file, copy in assignment.copies.items()
            if not beside(path.parent, file).is_file()
        }
        live = load_assignment(path, gone, zone)
        is_outdated = (problems_set(live), live.marking.drop) != (
            problems_set(assignment),
            assignment.marking.drop,
        )
        is_contradicted = not asks_the_same(live, assignment)
        if problems_set(live) == problems_set(assignment):
            notes = [
                f"{file} is no longer there, so its copy {gone[file]} is used." for file in gone
            ]
            if live.title != assignment.title:
                notes.append(
                    f"The sheets were issued as '{assignment.title}', and the settings in use are "
                    f"those of '{live.title}', in {path}."
                )
            assignment = live
        else:
            cause = f"{path} no longer sets the problems, parts and units that were issued"
            if assignment_path:
                raise InputError(f"{cause} in {folder}. Name the file that they were built from.")
            notes = [f"{cause}. None of its changes apply, {fallback}"]
            assignment = replace(assignment, draft=live.draft, opens=live.opens)
    check_drop(assignment, record.labels)
    students = {each.id: each for each in record.roster.students} | dict(
        config.students if config else {}
    )
    assignment = assignment.for_class(students.values())
    built = BuiltAssignment(folder, record, assignment, tuple(notes), course_keys)
    built.is_outdated, built.is_contradicted = is_outdated, is_contradicted
    return built


def as_issued(folder: Path, record: IssuedRecord, zone: str = "") -> Assignment:
    """The assignment as it was at the last build, from the folder alone."""
    path = Path(os.path.normpath(folder.resolve() / record.assignment_path))
    copies = {file: folder / copy for file, copy in record.problem_files.items()}
    return parse_assignment(record.assignment, path, copies, zone or record.timezone).for_class(
        record.roster.students
    )


def problems_set(assignment: Assignment) -> object:
    tasks = [
        [
            (
                task.problem.id,
                task.occurrence,
                task.parts,
                task.parts is None and task.problem.modelling,
            )
            for task in each
        ]
        for each in assignment.problems
    ]
    return assignment.units, tasks


def asks_the_same(first: Assignment, second: Assignment) -> bool:
    """Tell whether sheets that were issued from one would keep their questions under the other."""

    def as_read(assignment: Assignment) -> object:
        return [[(t.problem.givens, t.problem.fixed) for t in ts] for ts in assignment.problems]

    def as_written(assignment: Assignment) -> object:
        tables = parse_toml(assignment.text).get("problem", [])
        return [[keys.get("givens") for keys in alternatives(table)] for table in tables]

    if (problems_set(first), first.seed) != (problems_set(second), second.seed):
        return False
    return as_read(first) == as_read(second) or as_written(first) == as_written(second)


def _reopened(
    folder: Path, assignment: Assignment, notes: tuple[str, ...], keys: CourseKeys | None
) -> BuiltAssignment:
    return BuiltAssignment(folder, with_ties(folder, read_record(folder)), assignment, notes, keys)
