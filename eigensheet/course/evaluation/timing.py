"""A timed assignment's clock, and the drafts that are handed in when it stops."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.assignment.time_text import duration_text
from eigensheet.course.evaluation.history import History
from eigensheet.course.evaluation.repeats import Chosen
from eigensheet.course.hashing import digest
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import Answer, Answered, AnyEvent, Channel, in_force, of_kind
from eigensheet.submissions.intake import Review

GRACE = timedelta(seconds=2)  # for the last keystrokes to arrive
HANDED_IN = "The boxes when time ended"
TOO_LATE = "too late"  # the code of a line of review
_TOO_LATE = (
    "This reached the server after the student's time had ended, so it was not marked. "
    "A lost connection can cause that."
)
_OWN = Channel.PAGE, Channel.UPLOAD


class Timer(NamedTuple):
    started: datetime
    ends: datetime


def timer_of(assignment: Assignment, student_id: str, events: Sequence[AnyEvent]) -> Timer | None:
    """Return a student's clock if it has been started. It stops when the assignment closes."""
    if (limit := assignment.time_for(student_id)) is None:
        return None
    events = in_force(events)
    if (start := next(of_kind(events, kinds.Started), None)) is None:
        return None
    ends = min(filter(None, (start.arrived + limit, assignment.closes_for(student_id))))
    granted = (each.what.until for each in of_kind(events, kinds.TimeGranted))
    return Timer(start.arrived, max([ends, *granted]))


def unsent(events: Sequence[AnyEvent]) -> dict[str, tuple[AnyEvent, Answer]]:
    """Return the last draft of each part that has not been submitted or cleared since."""
    found: dict[str, tuple[AnyEvent, Answer]] = {}
    for event in events:
        if isinstance(event.what, kinds.Drafted):
            found |= {each.part: (event, each) for each in event.what.answers}
        elif found and isinstance(event.what, Answered) and event.channel in _OWN:
            for each in event.what.answers:
                found.pop(each.part, None)
    return {part: each for part, each in found.items() if each[1].text}


def with_drafts_handed_in(events: Sequence[AnyEvent], ends: datetime | None) -> list[AnyEvent]:
    """Turn the drafts that were left into answers, each at the time that it was typed."""
    left: dict[int, list[Answer]] = {}
    for event, answer in unsent(events).values():
        if not answer.is_withheld:
            left.setdefault(id(event), []).append(answer)
    return [
        replace(
            event,
            what=Answered(tuple(left[id(event)]), source=HANDED_IN),
            arrived=min(event.arrived, ends or event.arrived),
        )
        if id(event) in left
        else event
        for event in events
    ]


def late_lines(history: History, latest: Chosen) -> Iterator[Review]:
    """Yield each text that came too late, unless it was accepted or they have answered since."""
    for label, (event, text) in history.late.items():
        if (given := latest.get(label)) and given.event:
            is_newer = given.is_own and given.event.seq > event.seq
            if is_newer or given.answers[label] == text:
                continue
        when = f"{duration_text(event.arrived - event.what.ended)} after their time ended"
        key = digest(TOO_LATE, history.keys[label], text)
        yield Review("", when, event.student_id, label, text, _TOO_LATE, code=TOO_LATE, key=key)
