"""What one student's work puts on the marking screen."""

from collections.abc import Iterator
from typing import NamedTuple

from eigensheet.course.evaluation.by_hand import Reason
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.history import WHOLE
from eigensheet.course.evaluation.papers import Paper
from eigensheet.course.evaluation.rubrics import question_of
from eigensheet.course.hashing import digest
from eigensheet.grader.answers.written import split_answer
from eigensheet.grader.marks import Mark, Status
from eigensheet.problems.optional.declarations import WORKING

BLANK, MISTAKE, READING, TEXT = "blank", "mistake", "reading", "text"


class MarkingTask(NamedTuple):
    label: str
    question: str
    reason: Reason
    likeness: tuple[str, str]  # the way in which others may be like it, and a value to compare
    is_done: bool
    by: str  # who gave its mark
    score: float
    most: float


def marking_tasks(evaluation: Evaluation) -> Iterator[MarkingTask]:
    found, history, sheet = evaluation.assessment, evaluation.history, evaluation.sheet
    asked = {each.what.part for each in history.requests}
    if not (found.paper or sheet.written or asked or history.rubrics):
        return
    waiting = {e.what.part for e in history.requests if e.what.key not in history.settled}
    for exercise in sheet.exercises:
        has_working = bool(found.paper) or any(
            ask.part == WORKING and ask.label in found.chosen for ask in exercise.asks
        )
        for ask in exercise.asks:
            label, override = ask.label, found.overrides.get(ask.label)
            if (mark := found.automatic.get(label)) is None:
                continue
            # A bare 0 from the handwriting desk says nothing of the working.
            is_done = bool(override and (override.ticks or override.score or override.note))
            reason = found.unmarked.get(label)
            if ask.key in waiting:
                reason, is_done = Reason.REQUEST, False
            elif label in found.held or WHOLE in found.overrides or not mark.max_score:
                continue
            elif label in sheet.written:
                is_done = override is not None
                reason = Reason.WRITTEN if reason or override or found.paper else None
            elif not reason and has_working and mark.score < mark.max_score:
                reason = Reason.METHOD if mark.status is not Status.CORRECT else None
            if not reason and (ask.key in asked or (override and override.ticks)):
                reason, is_done = Reason.REQUEST if ask.key in asked else Reason.METHOD, True
            if reason:
                is_alone = reason in (Reason.REQUEST, Reason.UNTYPED)
                is_unread = not mark.typed and _may_have_ink(found.paper, label)
                yield MarkingTask(
                    label,
                    question_of(exercise, ask),
                    reason,
                    ("", "") if is_alone or is_unread else _likeness(mark),
                    is_done,
                    override.by if override else "",
                    found.marks[label].score,
                    mark.max_score,
                )


def _may_have_ink(paper: Paper | None, label: str) -> bool:
    return paper is not None and (not paper.boxes[label].copies or paper.has_doubtful_ink(label))


def _likeness(mark: Mark) -> tuple[str, str]:
    if not mark.typed:
        return BLANK, ""
    if mark.mistake:
        return MISTAKE, mark.mistake
    if mark.status is not Status.PENDING:
        return READING, digest(mark.value if isinstance(mark.value, str) else mark.typed.split())
    words, files = split_answer(mark.typed)
    return TEXT, digest(words.casefold().rstrip(".").split(), [each.id for each in files])
