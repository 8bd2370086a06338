"""Check a course's files, its database and its uploads against each other."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.assignment.course_file import COURSE_FILE, ISSUED, AssignmentPaths
from eigensheet.course.atomic import saving
from eigensheet.course.course import Course
from eigensheet.course.evaluation.history import by_student
from eigensheet.course.issuing.setting_checks import some
from eigensheet.course.marking import dropped_files
from eigensheet.course.marking.class_marking import mark_students
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.migration import importing
from eigensheet.course.record import database, opening
from eigensheet.course.record.events import Attached, FileAdded, of_kind
from eigensheet.course.record.uploads import sha256_of
from eigensheet.errors import InputError, StorageError
from eigensheet.sheets.content import points_text
from eigensheet.tables.limits import MEGABYTE

LEAST_FREE = 100 * MEGABYTE


class Finding(NamedTuple):
    text: str
    is_fault: bool = True


def check_health(course: Course) -> None:
    """Raise a StorageError unless answers can be taken and kept. It is quick, for a monitor."""
    course.refresh()
    if not (course.is_lone or (course.folder / COURSE_FILE).is_file()):
        raise StorageError(f"The course's {COURSE_FILE} is missing.")
    for paths in course.config.assignments():
        try:
            course.find(paths.name)
        except StorageError:
            raise
        except InputError:
            continue  # a fault in one assignment's settings leaves the others working
    with saving(course.folder), TemporaryFile(dir=course.folder, prefix=".health-") as file:
        file.write(bytes(65536))
        file.flush()
    course.record.probe()


def examine(folder: Path, source: str | None = None) -> Iterator[Finding]:
    if not any((folder / name).exists() for name in (COURSE_FILE, ISSUED, opening.POINTER)):
        raise InputError(f"{folder}: there is no {COURSE_FILE} here. Name a course's folder.")
    try:
        with Course.open(folder, source) as course:
            yield from _whole_course(course)
            for paths in course.config.assignments():
                try:
                    yield from _one_assignment(course, paths)
                except InputError as error:
                    yield Finding(str(error))
    except InputError as error:
        yield Finding(str(error))


def upgrade_notes(assignment: CourseAssignment) -> Iterator[str]:
    """Yield a line for each mark that changed when the course came from an earlier release."""
    for move in importing.marks_moved(assignment.log):
        before, after = (
            "no score" if s is None else points_text(s) for s in (move.before, move.after)
        )
        yield (
            f"{assignment.name}: the upgrade moved the mark of {move.student_id} from {before} to "
            f"{after}. {move.reason}"
        )


def _whole_course(course: Course) -> Iterator[Finding]:
    record = course.record
    if record.engine.name == "sqlite":
        with record.reading() as connection:
            verdict = connection.exec_driver_sql("PRAGMA integrity_check").scalar()
        if verdict != "ok":
            raise database.lost(record.engine.url, f"is damaged ({verdict})")
    if (free := shutil.disk_usage(course.folder).free) < LEAST_FREE:
        told = f"{course.folder}: only {free / MEGABYTE:.0f} MB of its disk are free."
        yield Finding(told, is_fault=free < MEGABYTE)
    for name in course.vanished():
        yield Finding(
            f"{course.folder / name}: the sheets of this assignment were issued, and its folder "
            "has gone. Its marks are in no total until the folder is put back."
        )
    names = {paths.name for paths in course.config.assignments(with_removed=True)}
    for name in sorted(course.config.gradebook.weights.keys() - names):
        yield Finding(
            f"{COURSE_FILE} has a weight for {name}, which is no assignment's folder.", False
        )


def _one_assignment(course: Course, paths: AssignmentPaths) -> Iterator[Finding]:
    if (assignment := course.find(paths.name)) is None:
        load_assignment(paths.file)
        return
    built, name, events = assignment.built, paths.name, assignment.log.everything()
    if not (paths.file.is_file() or course.is_lone):
        yield Finding(f"{paths.file}: the file is missing. {database.RESTORE}")
    yield from (Finding(f"{name}: {note}", False) for note in built.notes)
    yield from (Finding(note, False) for note in upgrade_notes(assignment))
    if built.is_contradicted:
        yield Finding(f"{paths.file} no longer sets the questions that were issued.", False)
    if sheetless := [id for id in course.config.names if id not in built.names]:
        yield Finding(f"{name}: no sheet has been issued yet to {some(sheetless)}.", False)
    own = by_student(events)
    if strangers := [id for id in own if id and id not in built.names]:
        yield Finding(f"{name}: there is work by {some(strangers)}, whom {ISSUED} does not list.")
    files = [each.what for each in of_kind(events, FileAdded)]
    files += [each.what.file for each in of_kind(events, Attached)]
    for file in {each.sha256: each for each in files}.values():
        path = assignment.uploads.path(file)
        if not path.is_file() or sha256_of(path) != file.sha256:
            state = "has been changed" if path.is_file() else "is missing"
            yield Finding(
                f"{path}: this is {name}'s {file.name}, and it {state}. {database.RESTORE}"
            )
    if dropped_files.is_behind(assignment):
        yield Finding(f"{name}: some submissions have not been read yet.", False)
    seq, marked = course.record.check(), assignment.results(None).marked
    own = by_student(assignment.log.everything())
    afresh = mark_students(
        built,
        {id: own[id] for id in built.names},
        assignment.shared(),
        assignment.overrides,
        course.clock(),
    )
    differing = [each.student_id for each in afresh if each.score != marked[each.student_id].score]
    if differing and seq == course.record.check():
        yield Finding(
            f"{assignment.cache.folder}: it has wrong marks for {some(differing)}. Delete it."
        )
