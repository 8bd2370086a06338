"""Which of one student's parts a person marks, and what a person has given them."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from enum import StrEnum

from eigensheet.course.evaluation.history import WHOLE, History
from eigensheet.course.evaluation.overrides import Override
from eigensheet.course.evaluation.papers import Paper
from eigensheet.course.evaluation.rubrics import Rubric
from eigensheet.course.record.events import Excused, Ticks
from eigensheet.grader.marks import Mark, Status
from eigensheet.sheets.content import points_text
from eigensheet.sheets.model import Sheet


class Reason(StrEnum):
    """Why a part is put before a marker. The first two keep the score waiting."""

    WRITTEN = "written"
    UNTYPED = "rests on an untyped answer"
    METHOD = "method"
    REQUEST = "request"


CAUSES: Mapping[str, str] = {
    Reason.WRITTEN: "This is marked by a person.",
    Reason.UNTYPED: (
        "This may follow from an earlier answer that was marked without being typed in, "
        "so a person must say."
    ),
    Reason.METHOD: "The answer lost marks, and its working may earn some.",
    Reason.REQUEST: "The student has asked for a second look.",
}


def set_by_hand(
    history: History,
    listed: Mapping[str, Override],
    answers: Mapping[str, str],
    marks: Mapping[str, Mark],
    unseen: Collection[str],
) -> dict[str, Override]:
    """A mark from the desk takes the place of one in the file, while its answer still counts.

    `unseen` has the labels with pictures that nobody has looked at.
    """
    if not (listed or history.marks):
        return {}
    most = {label: mark.max_score for label, mark in marks.items()}
    most[WHOLE] = math.fsum(most.values())
    found = {label: each for label, each in listed.items() if label in most}
    for label in (label for label in history.marks if label in most):
        for event in history.marks[label]:
            what = event.what
            if isinstance(what, Excused):
                found[label] = Override(0.0, what.note, event.actor, is_excused=True)
            elif label != WHOLE and what.typed != answers.get(label, ""):
                continue
            elif what.ticks is None:
                found[label] = Override(what.share * most[label], what.note, event.actor)
            elif label not in unseen:
                rubric = history.rubrics.get(what.ticks.question, Rubric())
                found[label] = _by_rubric(what.ticks, what.note, event.actor, rubric, marks[label])
    return found


def _by_rubric(ticks: Ticks, note: str, by: str, rubric: Rubric, mark: Mark) -> Override:
    most = mark.max_score
    reasons = [(each.share, each.text) for each in rubric.ticked(ticks)]
    reasons += [(ticks.adjustment, "The marker's adjustment")] if ticks.adjustment else []
    told = tuple(f"{text} ({signed(share * most)})" if share else text for share, text in reasons)
    start = (f"Marking starts from {points_text(most)}.",) if rubric.from_full and told else ()
    score = rubric.score(ticks, mark.score, most)
    return Override(score, note, by, ticks=ticks, reasons=(*start, *told))


def signed(points: float) -> str:
    return f"{'−' if points < 0 else '+'}{points_text(abs(points))}"


def overridden(mark: Mark, override: Override) -> Mark:
    """Return a mark as a person has set it, without whatever would contradict them."""
    is_full = override.score >= mark.max_score
    feedback = f"This mark was set by the instructor. {override.note}".strip()
    if override.ticks:
        is_explained = mark.status in (Status.WRONG, Status.PARTIAL) and not is_full
        feedback = "\n".join([*[mark.feedback] * is_explained, *override.comments])
    return replace(
        mark,
        status=Status.CORRECT if is_full else Status.PARTIAL if override.score else Status.WRONG,
        score=override.score,
        feedback=feedback or "A person has marked this.",
        mistake=None if is_full else mark.mistake,
    )


def awaiting_marker(
    sheet: Sheet,
    marks: Mapping[str, Mark],
    overrides: Mapping[str, Override],
    paper: Paper | None,
    unseen: Collection[str],
) -> dict[str, Reason]:
    """Return the parts that have no mark until a person gives one."""
    found = {
        label: Reason.WRITTEN
        for label in sheet.written
        if label in marks
        and marks[label].max_score
        and (marks[label].status is Status.PENDING or label in unseen)
    }
    if paper and overrides:
        found |= dict.fromkeys(_after_untyped(sheet, marks, overrides, paper), Reason.UNTYPED)
    return {label: reason for label, reason in found.items() if label not in overrides}


def _after_untyped(
    sheet: Sheet, marks: Mapping[str, Mark], overrides: Mapping[str, Override], paper: Paper
) -> Iterator[str]:
    """Follow-through cannot be checked from handwriting that was marked down and never typed."""

    def is_untyped(label: str) -> bool:
        is_marked_down = label in overrides and overrides[label].score < marks[label].max_score
        return paper.has_doubtful_ink(label) and is_marked_down and not marks[label].typed

    for exercise in sheet.exercises:
        variant = exercise.variant
        parts = {a.label: variant.parts[a.part] for a in exercise.asks if a.label in marks}
        untyped = [part for label, part in parts.items() if is_untyped(label)]
        for label, part in parts.items():
            is_wrong = marks[label].status in (Status.WRONG, Status.PARTIAL)
            if is_wrong and any(variant.rests_on(part, each) for each in untyped):
                yield label
