"""A timed assignment's clock, and the drafts that are handed in when it stops."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import Answer, Answered, AnyEvent, Channel, in_force, of_kind

GRACE = timedelta(seconds=2)  # for the last keystrokes to arrive
HANDED_IN = "The boxes when time ended"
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
