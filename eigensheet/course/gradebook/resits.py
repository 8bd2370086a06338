"""What a resit means for the first sitting: its score takes the place of an excusal."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from eigensheet.course.gradebook.cells import Column, State, column_of
from eigensheet.course.gradebook.table import rounded_percent
from eigensheet.course.marking import explaining
from eigensheet.course.marking.course_assignment import CourseAssignment


def excused_before(resit_of: str, assignments: Iterable[CourseAssignment]) -> set[str]:
    """Return those who are excused from any earlier sitting of the work that is resat."""
    found = list(assignments) if resit_of else []
    if (first := next((each for each in found if each.name == resit_of), None)) is None:
        return set()
    excused = {id for id, each in first.results().marked.items() if each.is_excused}
    others = (each for each in found if each is not first)
    return excused | excused_before(first.settings.resit_of, others)


def is_open_to(name: str, student_id: str, assignments: Iterable[CourseAssignment]) -> bool:
    """Tell whether this student can see a resit of the assignment."""
    resits = (each for each in assignments if each.settings.resit_of == name)
    return any(each.settings.is_visible_to(student_id, each.clock()) for each in resits)


def which_counts(
    student_id: str, assignments: Iterable[CourseAssignment], now: datetime
) -> dict[str, str]:
    """Tell a student which of their sittings counts, by name. It gives away no hidden mark."""
    found, told = list(assignments), dict[str, str]()
    resat = {each.settings.resit_of for each in found}
    for first in (each for each in found if each.name in resat and not each.settings.resit_of):
        column = column_of(first, found, now)
        sittings = [*_released(column, student_id)]
        scored = [each for each in sittings if each.own_cell(student_id).state is State.SCORED]
        cell = column.cell(student_id, released_only=True)
        if cell.share is None or all(each is column for each in scored):
            continue
        counted = column
        while name := counted.cell(student_id, released_only=True).resit:
            counted = next(each for each in counted.resits if each.name == name)
        is_capped = cell.share < (counted.own_cell(student_id).share or 0.0)
        cap = f", capped at {rounded_percent(cell.share, 1):g}%" if is_capped else ""
        instead = f"Your score in {counted.title} counts instead."
        told |= dict.fromkeys((each.name for each in (column, *scored)), instead)
        told[counted.name] = f"This score counts{cap}."
    return told


def _released(column: Column, student_id: str) -> Iterator[Column]:
    if not column.is_hidden and column.is_released_to(student_id):
        yield column
        for resit in column.resits:
            yield from _released(resit, student_id)


def what_counts(
    assignment: CourseAssignment, student_id: str, assignments: Iterable[CourseAssignment]
) -> str:
    """Say what a student's score is, and whether a resit counts although they are excused."""
    if not (evaluation := assignment.evaluate(student_id)).is_excused:
        return explaining.what_counts(evaluation)
    column = column_of(assignment, list(assignments), evaluation.now)
    if (cell := column.cell(student_id)).state not in (State.SCORED, State.PENDING):
        return explaining.what_counts(evaluation)
    counts = "will count in its place once it has been reviewed"
    if cell.share is not None:
        counts = f"still counts in its place, as {rounded_percent(cell.share, 1):g}%"
    return (
        f"They are excused from this sitting, but their resit {counts}. "
        "To leave the work out of their total, excuse them from the resit too."
    )
