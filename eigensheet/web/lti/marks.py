"""Which marks an LMS should have now, and why it should not yet have the others."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from eigensheet.course.assignment.assignment_file import Reveal
from eigensheet.course.term.folder import Slot, Term
from eigensheet.course.term.lms_records import Records, Site
from eigensheet.lms.lti.linking import Activity
from eigensheet.web.classroom import Classroom
from eigensheet.web.store.outbox import Outbox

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


def activity_of(slot: Slot, room: Classroom) -> Activity:
    assignment = room.edition().course.assignment
    return Activity(
        slot.name, assignment.title, assignment.points, assignment.opens, assignment.due
    )


def sites_of(term: Term, records: Records) -> list[Site]:
    """Those that are allowed in."""
    allowed = {(*each.key, id) for each in term.platforms for id in each.context_ids}
    return [site for site in records.sites if site.key in allowed]


def marks_due(room: Classroom, now: datetime) -> dict[str, Due]:
    assignment, marked = room.edition().course.assignment, room.results().marked
    unread = {id for id, each in marked.items() if each.withheld or each.unreadable}
    cases = [case for case in room.cases() if not case.is_request] if unread else []
    held = unread & {item.line.student_id for case in cases for item in case.items}
    reveal, found = assignment.server.show_marks, {}
    for id, each in marked.items():
        closes = assignment.closes_for(id)
        is_over = closes is not None and now > closes
        score = None if each.score is None or id in held else round(each.score, 6)
        hindrance = HELD if id in held else ""
        if reveal is not Reveal.AT_ONCE and reveal is not Reveal.AFTER_DUE:
            hindrance = NEVER
        elif not assignment.is_published(now) or (reveal is Reveal.AFTER_DUE and not is_over):
            hindrance = HIDDEN
        found[id] = Due(score, each.max_score, hindrance)
    return found


def students_of(records: Records, site: Site) -> Iterator[tuple[str, str]]:
    """Each one's `sub` and id."""
    ties = records.students.get(site.issuer, {})
    return ((sub, ties[sub]) for sub in sorted(site.students) if sub in ties)


def columns_of(site: Site, slot: Slot) -> list[str]:
    return [url for url, name in site.columns.items() if name == slot.name]


def progress_of(
    term: Term, records: Records, slot: Slot, room: Classroom, now: datetime
) -> tuple[int, dict[str, list[str]]]:
    """How many marks have arrived, and whose have not, by the reason."""
    parcels = Outbox(room.store).parcels()
    places: dict[str, list[tuple[Site, str]]] = {}
    for site in sites_of(term, records):
        for sub, id in students_of(records, site):
            places.setdefault(id, []).append((site, sub))
    arrived, missing = 0, dict[str, list[str]]()
    for id, due in marks_due(room, now).items():
        if id not in term.names:
            continue
        theirs = places.get(id, [])
        sent = [parcels.get((url, sub)) for site, sub in theirs for url in columns_of(site, slot)]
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
