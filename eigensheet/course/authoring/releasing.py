"""Change an assignment that is under way: extensions, and what students may see."""

from datetime import datetime

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.assignment_file import parse_assignment
from eigensheet.course.assignment.course_file import text_of
from eigensheet.course.assignment.editing import change_assignment, editing, put
from eigensheet.course.assignment.rules import Assignment, Reveal
from eigensheet.course.assignment.time_text import moment_text
from eigensheet.course.authoring.form_fields import read_date
from eigensheet.course.marking import desk, explaining
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record.events import Extended, Released, of_kind
from eigensheet.errors import Conflict, InputError


def extension_of(assignment: Assignment, student_id: str) -> str:
    """Return a student's own due date as a form shows it, or nothing if they have none."""
    due = assignment.extensions.get(student_id)
    return f"{due.astimezone(assignment.timezone):%Y-%m-%dT%H:%M}" if due else ""


def extend(
    assignment: CourseAssignment, student_id: str, until: str, by: str, seen: str | None = None
) -> None:
    """Give a student their own due date, or with no date take it away.

    It is refused if their date is no longer `seen`, as `extension_of` gave it.
    """
    _check_in_use(assignment)
    rules, file = assignment.settings, assignment.paths.file
    written = read_date("due", until) if until else None
    due = settings.moment("due", written, rules.timezone) if written else None
    if due and not (usual := rules.dates_for(student_id).due):
        raise InputError("This student has no due date to extend.")
    if due and usual and due < usual:
        raise InputError("That is before the class's due date, and an extension never shortens.")

    def parsed(text: str) -> Assignment:
        return parse_assignment(text, file, rules.copies, rules.default_zone)

    with editing(file, parsed) as document:
        current = parsed(document.as_string())
        if current.extensions.get(student_id) == due:
            return
        if seen not in (None, extension_of(current, student_id)):
            raise _conflict(assignment, student_id, current.extensions.get(student_id), due)
        put(document, ("extensions", student_id), written)
    desk.decide(assignment, by, lambda: [desk.Decision(student_id, Extended(due))])


def release(assignment: CourseAssignment, setting: str, reveal: str, by: str) -> None:
    """Overrule `show_marks` or `show_solutions`. It is an event, so no copy of the file has it."""
    decided = Released(setting, reveal, getattr(assignment.settings.server, setting))
    desk.decide(assignment, by, lambda: [desk.Decision("", decided)])


def release_to_class(assignment: CourseAssignment, setting: str, reveal: str, by: str) -> None:
    """Do as `release` does. An exam is never published, so releasing its marks ends its draft."""
    release(assignment, setting, reveal, by)
    rules = assignment.settings
    if (
        rules.heading.is_exam
        and rules.draft
        and (setting, reveal) == ("show_marks", Reveal.AT_ONCE)
    ):
        change_assignment(assignment.paths, {("draft",): None})


def follow_file(assignment: CourseAssignment, before: Assignment, by: str) -> None:
    """End the releases that an edit has overruled, so that undoing it does not revive them."""
    for setting in {each.what.setting for each in assignment.shared().releases}:
        if (reveal := getattr(assignment.settings.server, setting)) != getattr(
            before.server, setting
        ):
            release(assignment, setting, reveal, by)


def _conflict(
    assignment: CourseAssignment, student_id: str, theirs: datetime | None, yours: datetime | None
) -> Conflict:
    zone = assignment.settings.timezone
    changes = list(of_kind(assignment.log.of_student(student_id), Extended))
    now, asked = (
        moment_text(each, zone) if each else "the class's date" for each in (theirs, yours)
    )
    return Conflict(
        f"Somebody has changed this student's date since you opened the page, and it is now {now}. "
        f"{explaining.said(changes[-1:], zone)} Yours, {asked}, was not saved. Reload the page to "
        "change theirs."
    )


def _check_in_use(assignment: CourseAssignment) -> None:
    if assignment.settings.text != text_of(assignment.paths.file):
        raise InputError(
            assignment.fault
            or "The assignment no longer sets the problems that were issued, so this would not "
            "apply. Put them back, or issue new sheets."
        )
