"""Turn what was read from files into events."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta

from msgspec.structs import replace

from eigensheet.course.evaluation.history import EARLIEST, by_student
from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.marking.attached_files import attach_unread
from eigensheet.course.marking.labelling import EARLIER_LABELS, keys_meant
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import Answer, Answered, AnyEvent, Channel, Event, Payload
from eigensheet.grader.answers.written import split_answer
from eigensheet.submissions.intake import Batch, Review, Submission

TICK = timedelta(microseconds=1)


def answered(submission: Submission, keys: Mapping[str, str]) -> Answered:
    """`keys` has the part that each label stands for."""
    places, units = submission.places, submission.units
    given = (
        Answer(
            keys.get(label, ""), label, text.strip(), units.get(label, ""), places.get(label, ""),
            is_added=text.startswith("[Attached: ") and not split_answer(text)[0],
        )
        for label, text in submission.answers.items()
    )  # fmt: skip
    withheld = (
        Answer(keys.get(label, ""), label, place=places.get(label, ""), is_withheld=True)
        for label in submission.withheld
    )
    fault = submission.time_fault or ""
    return Answered((*given, *withheld), (), submission.source, submission.late, fault)


def events_of_reading(
    built: BuiltAssignment,
    batch: Batch,
    file: AnyEvent,
    depends_on: Mapping[str, str] | None = None,
    earlier: Sequence[AnyEvent] = (),
) -> list[AnyEvent]:
    """Return the events of one reading of a file. They all arrive when the file did.

    `earlier` has those of the file's last reading. Its answers stay with the questions that they
    were first read for, even if the sheets have been issued afresh since.
    """
    action, before = kinds.new_action(), by_student(kinds.of_kind(earlier, Answered))

    def first_keys(id: str) -> dict[str, str]:
        return {a.label: a.part for event in before[id] for a in event.what.answers if a.part}

    def found() -> Iterator[tuple[Payload, str, datetime | None]]:
        yield (
            kinds.FileRead(file.action, dict(depends_on or {}), batch.scans, batch.notes),
            "",
            None,
        )
        sorted_out = attach_unread(built, batch, file.what)
        counts, review = Counter[str](), sorted_out.review
        for id, attached in sorted_out.attached:
            yield attached, id, None
        for each in sorted_out.submissions:
            id, (keys, is_inferred) = each.student_id, keys_meant(built, each)
            keys = keys if each.sheet_code else {**keys, **first_keys(id)}
            yield answered(each, keys), id, each.submitted
            if is_inferred and not first_keys(id):
                review.append(Review(each.source, "", id, "", "", EARLIER_LABELS))
        for line in review:
            about = digest(file.action, line.source, line.place, line.label, line.text)
            counts[about] += 1
            key = digest(about, counts[about])
            work = answered(line.work, {}) if line.work else None
            given_id = line.work.student_id if line.work else ""
            remark = kinds.Remarked(
                key, line.source, line.place, line.label, line.text, line.cause, work, given_id
            )
            yield remark, line.student_id, line.submitted
        for id in sorted(batch.unreadable - {id for id, _ in sorted_out.attached}):
            yield kinds.NotRead(), id, None
        for id, uploads in batch.uploads.items():
            yield kinds.NamedByLms(tuple(uploads)), id, None

    return [
        Event(what, id, Channel.FILE, file.arrived, action, file.actor, claimed)
        for what, id, claimed in found()
    ]


def in_given_order(
    answers: Sequence[Event[Answered]], after: datetime = EARLIEST
) -> list[AnyEvent]:
    """Date the arrival of answers that have only an order, as those given to `grade` have.

    A student's dated answers are sorted by time, and each undated one keeps its place among them.
    """

    def time_of(event: AnyEvent) -> datetime | None:
        is_own = event.channel in (Channel.PAGE, Channel.UPLOAD)
        return event.arrived if is_own else event.claimed and event.claimed.astimezone(UTC)

    ordered = []
    for own in by_student(answers).values():
        dated = iter(sorted(filter(time_of, own), key=lambda each: time_of(each) or EARLIEST))
        latest = after
        for event in own:
            if time_of(event):
                ordered.append(next(dated))
                latest = max(latest, time_of(ordered[-1]) or EARLIEST)
            else:
                latest += TICK
                ordered.append(replace(event, arrived=latest))
    return ordered
