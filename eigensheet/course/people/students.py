"""Add, edit and withdraw one student, in the roster's file."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from eigensheet.course.assignment.course_file import CourseConfig
from eigensheet.course.hashing import digest
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.people import rosters
from eigensheet.course.record.store import CourseRecord
from eigensheet.errors import Conflict, InputError
from eigensheet.lms.students import Student, read_extra_time
from eigensheet.tables.headings import IdentifierKind

_WITHDRAWN = "withdrawn/"  # and their key: the row that they had


class Details(NamedTuple):
    """A student as a form has them."""

    name: str
    section: str = ""
    extra_time: str = ""


def version_of(student: Student) -> str:
    return digest(student)


def add(config: CourseConfig, student_id: str, details: Details, email: str = "") -> None:
    id = rosters.check_id(student_id)
    if same := next((each for each in config.names if each.casefold() == id.casefold()), None):
        raise InputError(f"{config.names[same] or 'A student'} already has the id {same}.")
    known = {IdentifierKind.EMAIL.value: email.strip()} if email.strip() else {}
    rosters.amend(config, [with_details(Student(id, "", known), details)], ())


def edit(config: CourseConfig, student_id: str, details: Details, version: str) -> None:
    student = config.students[student_id]
    if (edited := with_details(student, details)) == student:
        return
    if version != version_of(student):
        raise Conflict(
            "Somebody has changed this student since you opened the page, so nothing was saved. "
            "Reload it to see their change."
        )
    rosters.amend(config, [], (), {student_id: edited})


def withdraw(config: CourseConfig, record: CourseRecord, student_id: str) -> None:
    """Take a student off the roster. Their link stops, and their work is kept."""
    if student := config.students.get(student_id):
        remember(record, [student])
        rosters.amend(config, [], [student_id])


def remember(record: CourseRecord, leavers: Iterable[Student]) -> None:
    """Keep the rows of those who are leaving, so that they have their extra time if they return."""
    people = record.people().students
    with record.writing():
        for student in (each for each in leavers if each.id in people):
            record.put(_WITHDRAWN + people[student.id].key, student)


def withdrawn(
    config: CourseConfig, record: CourseRecord, assignments: Iterable[CourseAssignment]
) -> dict[str, Student]:
    """Return those who have been on the roster and are not now, with the rows that they had."""
    people = record.people()
    rows = {each.id: each for found in assignments for each in found.built.roster.students}
    for key, row in record.get_all(_WITHDRAWN, Student).items():
        rows[people.ids[key]] = replace(row, id=people.ids[key])
    return {id: rows[id] for id in sorted(rows) if id not in config.names and id in people.students}


def with_details(student: Student, details: Details) -> Student:
    name, section, extra = (" ".join(text.replace("\0", "").split()) for text in details)
    if not name or max(len(name), len(section)) > 200:
        raise InputError("Give the student's name, in up to 200 characters.")
    try:
        is_bare = extra.isdecimal()  # the form's field says that it is a percentage
        share = read_extra_time(f"{extra}%" if is_bare else extra)
    except InputError as error:
        raise InputError(f"Nothing was changed: {error}") from None
    return replace(student, name=name, section=section, extra_time=share)
