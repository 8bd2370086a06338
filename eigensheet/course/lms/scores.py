"""Which marks an LMS should have now, and why it should not yet have the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from eigensheet.course.assignment.course_file import CourseConfig
from eigensheet.course.assignment.rules import Reveal
from eigensheet.course.course import Course
from eigensheet.course.gradebook.cells import State
from eigensheet.course.gradebook.cells import columns_of as gradebook_columns
from eigensheet.course.lms.ties import Site, Ties
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record.outbox import Outbox
from eigensheet.lms.lti.linking import Activity

HIDDEN = "Waiting until the student may see their mark."
NEVER = 'This assignment has show_marks = "never".'
HELD = "Their work is waiting at the review desk."
NO_ACCOUNT = "The LMS has not named this student, in its list or in a launch."
NO_COLUMN = "The LMS has no column for this assignment. Add a link to it there."
QUEUED = "About to be sent."


@dataclass(frozen=True)
class Due:
    score: float | None  # None where the LMS should have no mark
    maximum: float
    hindrance: str = ""

    @property
    def is_hidden(self) -> bool:
        return self.hindrance in (HIDDEN, NEVER)


def activity_of(assignment: CourseAssignment) -> Activity:
    it = assignment.settings
    points = 0.0 if it.resit_of or it.check_of else assignment.built.points  # and so no column
    return Activity(assignment.name, it.title, points, it.opens, it.due)


def sites_of(config: CourseConfig, ties: Ties) -> list[Site]:
    """Those that are allowed in."""
    allowed = {(*each.key, id) for each in config.platforms for id in each.context_ids}
    return [site for site in ties.sites if site.key in allowed]


def marks_due(
    assignment: CourseAssignment, everything: Sequence[CourseAssignment], now: datetime
) -> dict[str, Due]:
    """A resit's marks go to the column of its first sitting, and a check's go nowhere."""
    related = [
        each for each in everything if each.settings.resit_of and each.name != assignment.name
    ]
    found = {}
    for column in gradebook_columns([assignment, *related], now):
        for id, each in column.marked.items():
            cell = column.cell(id, released_only=True)
            is_scored = cell.state is State.SCORED
            score = round((cell.share or 0.0) * each.max_score, 6) if is_scored else None
            hindrance = HELD if cell.state is State.PENDING else ""
            if column.settings.server.show_marks is Reveal.NEVER:
                hindrance = NEVER
            elif not column.is_released_to(id):
                hindrance = HIDDEN
            found[id] = Due(score, each.max_score, hindrance)
    return found


def students_of(ties: Ties, site: Site) -> Iterator[tuple[str, str]]:
    """Each one's `sub` and id."""
    ids = ties.students.get(site.issuer, {})
    return ((sub, ids[sub]) for sub in sorted(site.students) if sub in ids)


def columns_of(site: Site, assignment: CourseAssignment) -> list[str]:
    return [url for url, name in site.columns.items() if name == assignment.name]


def progress_of(
    course: Course, ties: Ties, assignment: CourseAssignment
) -> tuple[int, dict[str, list[str]]]:
    """How many marks have arrived, and whose have not, by the reason."""
    config, updates = course.config, Outbox(assignment.log).updates()
    places: dict[str, list[tuple[Site, str]]] = {}
    for site in sites_of(config, ties):
        for sub, id in students_of(ties, site):
            places.setdefault(id, []).append((site, sub))
    arrived, missing = 0, dict[str, list[str]]()
    for id, due in marks_due(assignment, list(course.assignments()), course.clock()).items():
        if id not in config.names:
            continue
        theirs = places.get(id, [])
        sent = [
            updates.get((url, sub)) for site, sub in theirs for url in columns_of(site, assignment)
        ]
        if due.score is None and due.hindrance != HELD:
            sent = [each for each in sent if each and not (each.score is None and each.has_arrived)]
            if not sent:
                continue
        wanted = due.score, due.maximum, True
        behind = [p for p in sent if not p or (p.score, p.maximum, p.has_arrived) != wanted]
        if sent and not behind and due.score is not None:
            arrived += 1
            continue
        faults = [*(p.fault for p in behind if p), *(site.fault for site, _ in theirs)]
        fault = next(filter(None, faults), QUEUED if sent else NO_COLUMN)
        missing.setdefault(due.hindrance or (fault if theirs else NO_ACCOUNT), []).append(id)
    return arrived, missing
