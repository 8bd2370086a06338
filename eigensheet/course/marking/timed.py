"""Start a student's clock, and keep what they type while it is going."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.timing import GRACE
from eigensheet.course.marking.attempts import groups_with
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import Answer, AnyEvent, Channel, Event, new_action
from eigensheet.errors import InputError
from eigensheet.grader.answers.types import type_of
from eigensheet.grader.answers.written import joined_answer, split_answer
from eigensheet.sheets.preview import preview

MOST_EVENTS = 3000  # of one student, past which drafts and written answers are refused
MOST_LATE = 50  # arrivals that are kept after one student's time has ended


def start(assignment: CourseAssignment, student_id: str, now: datetime) -> None:
    """Start the clock. Starting it again changes nothing."""
    if assignment.settings.time_limit is None:
        raise InputError(f"{assignment.name} has no time limit, so there is no clock to start.")

    def decide(evaluation: Evaluation) -> list[AnyEvent]:
        if evaluation.timer:
            return []
        if evaluation.is_over:
            raise InputError(evaluation.why_shut)
        return [Event(kinds.Started(), student_id, Channel.PAGE, now, new_action())]

    assignment.append_own(student_id, decide, now)


def save_drafts(
    assignment: CourseAssignment, student_id: str, typed: Mapping[str, str], now: datetime
) -> None:
    """Keep what is in some boxes, by label. It uses no attempt until the time ends."""

    def decide(evaluation: Evaluation) -> list[AnyEvent]:
        if not evaluation.is_running:
            raise InputError(evaluation.why_shut or "This assignment is not timed.")
        if len(evaluation.history.events) > MOST_EVENTS:
            raise InputError("No more drafts can be kept. Submit each part yourself.")
        if not (answers := tuple(_changed(evaluation, typed))):
            return []
        return [Event(kinds.Drafted(answers), student_id, Channel.PAGE, now, new_action())]

    try:
        assignment.append_own(student_id, decide, now - GRACE)
    except InputError:
        keep_late(assignment, student_id, typed, now)
        raise


def keep_late(
    assignment: CourseAssignment, student_id: str, typed: Mapping[str, str], now: datetime
) -> None:
    """Keep for the desk what comes after the time has ended, as it may have been typed in time."""

    def decide(evaluation: Evaluation) -> list[AnyEvent]:
        timer, events = evaluation.timer, evaluation.history.events
        if timer is None or evaluation.is_running:
            return []
        at_end, known = (
            assignment.evaluate_with(student_id, events, timer.ends),
            evaluation.too_late,
        )
        answers = tuple(
            Answer(each.part, each.label, each.text)
            for each in _changed(at_end, typed)
            if each.text and each.text != known.get(each.label)
        )
        if not answers or len([*kinds.of_kind(events, kinds.ArrivedLate)]) >= MOST_LATE:
            return []
        late = kinds.ArrivedLate(answers, timer.ends)
        return [Event(late, student_id, Channel.PAGE, now, new_action())]

    if assignment.settings.time_limit:
        assignment.append_own(student_id, decide, now)


def _changed(evaluation: Evaluation, typed: Mapping[str, str]) -> Iterator[Answer]:
    policy = evaluation.assignment.policy(benefit_of_doubt=True)
    for exercise, asks in groups_with(evaluation.sheet, typed):
        for ask in (ask for ask in asks if ask.label in typed and evaluation.is_open(asks)):
            # One character more than a box takes, so that too long an answer is refused as such.
            longest = type_of(exercise.variant, exercise.variant.parts[ask.part]).input.longest + 1
            text, sent = typed[ask.label].strip()[:longest], evaluation.answers.get(ask.label)
            if ask.label in evaluation.sheet.written:  # its box holds only the words
                text = joined_answer(text, split_answer(sent or "")[1])
            text = "" if text == sent else text
            if text != evaluation.drafts.get(ask.label, ""):
                # Half of a correction does not take the place of an answer that was submitted.
                is_half = (
                    bool(sent) and not preview(exercise.variant, ask.part, text, policy).readable
                )
                yield Answer(ask.key, ask.label, text, is_withheld=is_half)
