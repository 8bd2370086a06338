"""Which marks differ from those that release 0.2.0 gave for the same stored work."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime

import msgspec
from msgspec.structs import replace

from eigensheet.course.assignment.assignment_file import parse_assignment
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.evaluation.evaluate import Rules, evaluate
from eigensheet.course.evaluation.history import by_student
from eigensheet.course.evaluation.overrides import Overrides, read_overrides
from eigensheet.course.evaluation.scoring import Marker
from eigensheet.course.evaluation.shared import SharedEvents
from eigensheet.course.marking.file_events import in_given_order
from eigensheet.course.migration.conversion import Conversion
from eigensheet.course.record.events import Answered, AnyEvent, Channel, in_force, of_kind
from eigensheet.errors import InputError


class Move(msgspec.Struct, frozen=True):
    student_id: str
    before: float | None
    after: float | None
    reason: str


def moved_marks(conversion: Conversion, now: datetime) -> Iterator[Move]:
    built, assignment = conversion.built, conversion.built.assignment
    overrides: Overrides = {}
    with suppress(InputError):  # the assignment's page says what is wrong with the file
        overrides = read_overrides(built, [])
    # That release took the computer's time zone wherever the assignment named none.
    unzoned = parse_assignment(assignment.text, assignment.path, assignment.copies)
    shared = SharedEvents(built, [each for each in conversion.events if each.is_shared])
    last_read = by_student(conversion.as_last_read)
    for id, own in by_student(conversion.events).items():
        if id not in built.names:
            continue
        sheet, derived = built.sheet(id), shared.derived(id)
        marker, listed = Marker(assignment, sheet), overrides.get(id, {})
        logged = [replace(event, seq=seq) for seq, event in enumerate(own, 1)]
        after = evaluate(sheet, Rules(assignment, listed, marker), [*logged, *derived], now)
        as_before = _as_before(unzoned, marker, in_force(own), last_read[id], now)
        before = evaluate(sheet, Rules(unzoned, listed, marker), [*as_before, *derived], now)
        if before.score == after.score:
            continue
        if after.is_pending:
            reason = "An answer that a file spoilt now holds the score until you settle it."
        elif before.assessment.penalty != after.assessment.penalty:
            reason = (
                "The late penalty differs, by the course's time zone or the answer that counts."
            )
        else:
            reason = "Answers now count in the order in which they arrived, by whatever route."
        yield Move(id, before.score, after.score, reason)


def _as_before(
    assignment: Assignment,
    marker: Marker,
    own: Sequence[AnyEvent],
    in_files: Sequence[AnyEvent],
    now: datetime,
) -> list[AnyEvent]:
    """That release took the posts that counted, then the files, then what was typed at the desk."""
    answers = list(of_kind(own, Answered))
    posts = [each for each in answers if each.channel is Channel.PAGE]
    alone = evaluate(marker.sheet, Rules(assignment, {}, marker), posts, now)
    chosen, counting = alone.assessment.chosen, []
    for post in posts:
        kept = (a for a in post.what.answers if a.label in chosen and chosen[a.label].event is post)
        if (what := Answered(tuple(kept))).answers:
            counting.append(replace(post, what=what))
    in_files = in_files or [each for each in answers if each.channel is Channel.FILE]
    typed = (each for each in answers if each.channel is Channel.DESK)
    others = (each for each in own if not isinstance(each.what, Answered))
    return [*others, *in_given_order([*counting, *in_files, *typed])]
