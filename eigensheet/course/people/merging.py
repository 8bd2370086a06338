"""Decide whose work counts in one assignment, when two records of a student become one."""

from collections.abc import Mapping

from eigensheet.course.marking import desk
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record import events as kinds

BY = "The merge"


def keeps_own_sheet(assignment: CourseAssignment, student_id: str, other: str) -> bool:
    """Tell which sheet a merged student keeps: the one that scores more, or else has more on it."""
    names = assignment.built.names
    if student_id not in names or other not in names:
        return student_id in names

    def merit(id: str) -> tuple[float, bool, bool, bool]:
        found = assignment.evaluate(id)
        share = -1.0 if found.score is None else found.score / (found.max_score or 1)
        has_work = found.is_pending or bool(found.history.received or found.timer)
        return share, has_work, not found.history.joined, bool(found.history.events)

    return merit(student_id) > merit(other)


def prepare(assignment: CourseAssignment, ids: Mapping[str, str]) -> list[str]:
    """Return the new ids that keep a sheet of their own. `ids` has the new ones, by the old."""
    keeping = [new for old, new in ids.items() if keeps_own_sheet(assignment, new, old)]
    for old, new in ids.items():
        if {old, new} <= assignment.built.names.keys():
            _overrule(assignment, *((new, old) if new in keeping else (old, new)))
    return keeping


def _overrule(assignment: CourseAssignment, kept: str, other: str) -> None:
    """Answers go with their sheet. An outside mark or an excusal would apply to either."""
    own, theirs = assignment.evaluate(kept), assignment.evaluate(other)
    earlier = assignment.built.record.students[other].earlier
    parts = {*theirs.history.keys.values(), *(key for e in earlier for key in e.keys.values())}
    merged = kinds.Merged(kept, other, tuple(sorted(parts - {*own.history.keys.values()})))
    desk.decide(assignment, BY, lambda: [desk.Decision(kept, merged)])
    if assignment.settings.is_external:
        if theirs.history.received and (text := desk.outside_text(own)):
            desk.decide(assignment, BY, lambda: [desk.outside_mark(own, text)])
    elif not own.is_excused:
        excusals = kinds.of_kind(kinds.in_force(theirs.history.events), kinds.Excused)
        assignment.log.append(kinds.undoing(excusals, BY, assignment.clock()))
