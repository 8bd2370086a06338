"""A build's folder, opened for marking, serving or exporting."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from eigensheet.course.assignment.assignment_file import (
    Assignment,
    beside,
    load_assignment,
    parse_assignment,
)
from eigensheet.course.issuing.issued_problems import exercises, same_answer
from eigensheet.course.issuing.record import IssuedSheet, Record, read_record
from eigensheet.course.issuing.setting_checks import (
    check_drop,
    doubtful_extensions,
    tight_tolerances,
    unused_names,
)
from eigensheet.course.issuing.spares import with_ties
from eigensheet.course.staging import finish_interrupted
from eigensheet.errors import InputError
from eigensheet.lms.students import Roster
from eigensheet.sheets.model import Sheet


@dataclass(frozen=True)
class KeyChange:
    """How one part's marking differs from what was issued."""

    key: bool
    tolerance: bool
    points: bool


class Course:
    """Made by `open_course`. It can be sent to a worker process, which reads the record again."""

    def __init__(
        self, folder: Path, record: Record, assignment: Assignment, notes: tuple[str, ...] = ()
    ) -> None:
        self.folder, self.record, self.assignment = folder, record, assignment
        self.roster: Roster = record.roster  # with those who have left, who stay gradable
        self.left = frozenset(record.left)
        self.labels: tuple[str, ...] = record.labels  # on any sheet; dropped ones too
        self.sheet_codes: Mapping[str, str] = {id: s.code for id, s in record.students.items()}
        self.names: Mapping[str, str] = {each.id: each.name for each in self.roster.students}
        self._notes = notes

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopened, (self.folder, self.assignment, self._notes)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the instructor should know about the settings in use."""
        return (
            *self._notes,
            *doubtful_extensions(self.assignment, self.names),
            *unused_names(self.assignment, self.record.students.values()),
            *tight_tolerances(self.assignment, self.record.students.values()),
        )

    def file_name(self, student_id: str) -> str:
        """The name of this student's files, less the suffix. It is safe in any folder."""
        return self._issued(student_id).file

    def _issued(self, id: str) -> IssuedSheet:
        return self.record.spares.get(id) or self.record.students[id]

    def sheet(self, student_id: str) -> Sheet:
        """The sheet from its issued givens, made afresh, and without the personal link."""
        issued = self._issued(student_id)
        problems = exercises(self.assignment, issued.problems())
        heading = self.assignment.heading
        return Sheet(heading, student_id, self.names.get(student_id, ""), problems, issued.code)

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


def open_course(folder: Path | str, assignment_path: Path | str | None = None) -> Course:
    """Open a build, with the assignment file as it is now if that still sets the same problems."""
    folder = Path(folder)
    finish_interrupted(folder)
    record = with_ties(folder, read_record(folder))
    assignment = as_issued(folder, record)
    path = Path(assignment_path or assignment.path)
    fallback = "so the settings are those that the sheets were built with."
    if not assignment_path and not path.is_file():
        notes = [f"{path} is no longer there, {fallback}"]
    else:
        gone = {
            file: copy
            for file, copy in assignment.copies.items()
            if not beside(path.parent, file).is_file()
        }
        live = load_assignment(path, gone)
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
    return Course(folder, record, assignment, tuple(notes))


def as_issued(folder: Path, record: Record) -> Assignment:
    """The assignment as it was at the last build, from the folder alone."""
    path = Path(os.path.normpath(folder.resolve() / record.assignment_path))
    copies = {file: folder / copy for file, copy in record.problem_files.items()}
    return parse_assignment(record.assignment, path, copies)


def problems_set(assignment: Assignment) -> object:
    tasks = [
        [
            (task.problem.id, task.parts, task.parts is None and task.problem.modelling)
            for task in each
        ]
        for each in assignment.problems
    ]
    return assignment.units, tasks


def _reopened(folder: Path, assignment: Assignment, notes: tuple[str, ...]) -> Course:
    return Course(folder, with_ties(folder, read_record(folder)), assignment, notes)
