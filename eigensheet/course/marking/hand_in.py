"""A student's own upload. Its answers become attempts, so it gains no tries over typing them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import IO

from msgspec.structs import replace

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.issuing.issued_problems import relabelling
from eigensheet.course.marking import requests
from eigensheet.course.marking.attempts import Attempts, Refused, groups_with, late_warning
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.marking.labelling import EARLIER_LABELS, keys_meant
from eigensheet.course.marking.limited_reading import read_upload
from eigensheet.course.record import uploads
from eigensheet.course.record.events import (
    Answer,
    Answered,
    AnyEvent,
    Channel,
    Event,
    FileAdded,
    RegradeRequested,
    in_force,
    of_kind,
)
from eigensheet.errors import AnswerError, InputError
from eigensheet.submissions.intake import Batch, Review

_UNCHANGED = "This is as it was in your last upload, so it was not sent again."
_MOST_REMARKS = 20


@dataclass(frozen=True)
class Line:
    label: str
    typed: str
    outcome: str
    is_taken: bool


@dataclass
class Receipt:
    lines: list[Line] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    is_passed_on: bool = False  # to the review desk, as no answer could be read


def hand_in(
    assignment: CourseAssignment, student_id: str, name: str, stream: IO[bytes], warned_of: float
) -> Receipt:
    """Keep and read the file. Its time is that of the upload, however long it takes to read."""
    before = assignment.evaluate(student_id)
    if cause := before.why_shut:
        raise InputError(cause)
    if before.penalty_now > warned_of:
        raise InputError(late_warning(before.penalty_now))
    file = assignment.uploads.add(uploads.safe_name(name), stream)
    _check_count(before, file)
    try:
        batch = read_upload(assignment.built, assignment.uploads.path(file), file.name, student_id)
    except AnswerError as error:
        batch = Batch((), (Review(file.name, "", student_id, "", "", str(error)),), frozenset())
    receipt = Receipt()

    def decide(evaluation: Evaluation) -> list[AnyEvent]:
        nonlocal receipt
        receipt, events = _take(assignment, evaluation, file, batch, warned_of)
        return events

    assignment.append_own(student_id, decide, before.now)
    return receipt


def _check_count(evaluation: Evaluation, file: FileAdded) -> None:
    if len({file.sha256, *(e.what.sha256 for e in evaluation.history.files)}) > uploads.MOST_OWN:
        raise InputError(
            f"You have sent {uploads.MOST_OWN} files, which is the limit. Type your answers."
        )


def _take(
    assignment: CourseAssignment,
    before: Evaluation,
    file: FileAdded,
    batch: Batch,
    warned_of: float,
) -> tuple[Receipt, list[AnyEvent]]:
    history, id = before.history, before.sheet.student_id
    typed, units, retired = {}, {}, {}
    remarks = [f"{each.label}: {each.cause}" if each.label else each.cause for each in batch.review]
    for each in batch.submissions:
        keys, is_inferred = keys_meant(assignment.built, each)
        labels = relabelling(keys, history.keys)
        remarks += [EARLIER_LABELS] * (is_inferred and before.shows_marks)
        for label in (label for label, text in each.answers.items() if text.strip()):
            if now := labels.get(label):
                typed[now], units[now] = each.answers[label].strip(), each.units.get(label, "")
            elif label in keys:
                remarks.append(f"The part that was {label} has since been taken off your sheet.")
                text, unit = each.answers[label].strip(), each.units.get(label, "")
                retired[keys[label]] = Answer(keys[label], label, text, unit)
            else:
                remarks.append(f"Your sheet has no part {label}.")
    receipt = Receipt(remarks=[*dict.fromkeys(remarks)][:_MOST_REMARKS])

    earlier = {part: text for each in history.files for part, text in each.what.boxes.items()}
    attempts, boxes = Attempts(assignment, before, Channel.UPLOAD, warned_of), dict[str, str]()
    outcomes: dict[str, tuple[str, bool]] = {}
    for group in groups_with(before.sheet, typed):
        written = {a.key: f"{typed.get(a.label, '')} {units.get(a.label, '')}" for a in group[1]}
        asked = [ask.label for ask in group[1]]
        try:
            if written.items() <= earlier.items():
                outcomes |= dict.fromkeys(asked, (_UNCHANGED, True))
                continue
            is_new = attempts.add(group, typed, units)
            outcomes |= dict.fromkeys(asked, ("" if is_new else "It used no attempt.", True))
            boxes |= written
        except Refused as refusal:
            outcomes |= {label: (refusal.causes.get(label, ""), False) for label in asked}

    name = f"upload-{len(history.files) + 1:04}/{file.name}"
    kept = _for_retired_parts(before, retired.values(), earlier, name)
    boxes |= {each.part: f"{each.text} {each.unit}" for each in kept.answers}
    added = replace(file, name=name, boxes=boxes)
    events = [Event(added, id, Channel.UPLOAD, before.now, attempts.action), *attempts.events(name)]
    events += [replace(events[0], what=kept)] if kept.answers else []
    after = assignment.evaluate_with(id, [*history.events, *events], before.now)
    for label, (outcome, is_taken) in outcomes.items():
        mark = after.marker.mark_sheet(after.answers).get(label)
        # Which of two readings was taken would give the mark away.
        is_plain = mark and (after.shows_marks or not (mark.doubt or units.get(label)))
        reading = f"Read as {mark.read_as}." if mark and is_plain else "Saved."
        receipt.lines.append(
            Line(label, typed.get(label, ""), outcome or reading * is_taken, is_taken)
        )
    if not outcomes:
        receipt.is_passed_on = True
        cause = " ".join(["No answer could be read from this student's upload.", *receipt.remarks])
        request = RegradeRequested(attempts.action, "", "", cause[: requests.LONGEST], name)
        is_repeat = any(each.what.sha256 == file.sha256 for each in history.files)
        events += [] if is_repeat else [replace(events[0], what=request)]
    return receipt, events


def _for_retired_parts(
    before: Evaluation, answers: Iterable[Answer], boxes: Mapping[str, str], source: str
) -> Answered:
    """Keep the answers to parts that are off the sheet, in case those are put back."""
    own = Channel.PAGE, Channel.UPLOAD
    sent = (e for e in of_kind(in_force(before.history.events), Answered) if e.channel in own)
    used = Counter(answer.part for event in sent for answer in event.what.answers)
    new = tuple(
        each
        for each in answers
        if boxes.get(each.part) != f"{each.text} {each.unit}"
        and used[each.part] < before.assignment.server.attempts
    )
    # As on the page, an answer that was shown to be right is not replaced.
    retried = tuple(each.part for each in new if used[each.part] and before.shows_marks)
    return Answered(new, source=source, retried=retried)
