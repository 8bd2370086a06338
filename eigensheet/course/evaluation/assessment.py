"""The last stages: from the answers that count to their marks, what waits, and the score."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.evaluation import by_hand
from eigensheet.course.evaluation.history import WHOLE, History, Received
from eigensheet.course.evaluation.holding import CAUSES, held_parts
from eigensheet.course.evaluation.overrides import Override
from eigensheet.course.evaluation.papers import Paper, paper_of, with_paper
from eigensheet.course.evaluation.repeats import (
    Chosen,
    answers_of,
    choose,
    late_penalty,
    passed_over,
    without_needless_retries,
    without_retries,
)
from eigensheet.course.evaluation.scoring import Marker, less_help, total
from eigensheet.course.evaluation.understanding import understand
from eigensheet.grader.answers.written import WAITS
from eigensheet.grader.marks import Mark, Status
from eigensheet.submissions.intake import Review
from eigensheet.submissions.paper.scans import Doubt

_WITHHELD = "This answer could not be read from the file that was handed in."
_HELD = "This waits for a person to read the handwriting."
_UNANSWERED = Status.BLANK, Status.UNREADABLE


@dataclass(frozen=True)
class Assessment:
    """One student's result in full. The mappings are by label."""

    score: float | None  # None if there is nothing to score, or it waits for a person
    max_score: float
    is_pending: bool  # it waits for a person
    marks: dict[str, Mark]
    chosen: Chosen  # the answers that count
    latest: Chosen  # those in the student's boxes, which differ only if the best counts
    overrides: dict[str, Override]  # the marks that a person has set, and that apply
    review: tuple[Review, ...]  # not yet settled
    withheld: tuple[str, ...]  # labels that have no mark until a person has seen them
    held: Mapping[str, str]  # the code of the cause, for those of them that are handwritten
    penalty: float  # the share of the score that lateness cost
    by_part: bool  # the score comes from its parts' marks
    submissions: int
    paper: Paper | None
    is_excused: bool = False  # it then has no score, and counts for nothing
    unmarked: Mapping[str, by_hand.Reason] = field(default_factory=dict)  # until a marker sees them
    automatic: Mapping[str, Mark] = field(default_factory=dict)  # before any person's say


class Selection(NamedTuple):
    """The submissions as they were understood, and which of their answers count."""

    received: list[Received]
    chosen: Chosen
    latest: Chosen
    paper: Paper | None
    unconfirmed: Mapping[str, Doubt | None]  # handwriting that no person has read
    review: list[Review]


def select(assignment: Assignment, marker: Marker, history: History) -> Selection:
    review = list(history.review)
    paper, received, unconfirmed = _with_handwriting(marker.sheet.student_id, history)
    received = without_needless_retries(marker, understand(marker, received, review))
    return Selection(received, *choose(assignment, marker, received), paper, unconfirmed, review)


def assess(
    assignment: Assignment,
    marker: Marker,
    history: History,
    selection: Selection,
    listed: Mapping[str, Override],
    joined_late: bool,
    is_sat: bool,
) -> Assessment:
    """Work out the mark. `listed` has this student's rows of the overrides file.

    A timed sheet `is_sat` once its clock has run out, and then has a score even if it is blank.
    """
    received, chosen, latest, paper, unconfirmed, _ = selection
    sheet, answers, review = marker.sheet, answers_of(chosen), list(selection.review)
    marks = less_help(marker.mark_sheet(answers), history.help_costs)
    overrides = by_hand.set_by_hand(history, listed, answers, marks, unconfirmed)
    whole = overrides.get(WHOLE)

    withheld = {
        label: each
        for each in received
        for label in each.withheld
        if label in marks and label not in chosen and label not in overrides
    }
    for label in withheld:
        marks[label] = replace(marks[label], status=Status.UNREADABLE, feedback=_WITHHELD)
    by_part = any(mark.status not in _UNANSWERED for mark in marks.values())
    by_part |= any(label != WHOLE for label in overrides)
    to_read = {label: doubt for label, doubt in unconfirmed.items() if label not in sheet.written}
    held = {} if whole else held_parts(sheet, to_read, marks, overrides)
    to_mark = {} if whole else by_hand.awaiting_marker(sheet, marks, overrides, paper, unconfirmed)
    unmarked = {label: reason for label, reason in to_mark.items() if label not in held}

    submissions = without_retries(received, chosen)
    review += passed_over(assignment.marking.repeats, submissions, chosen)
    for label, code in held.items():
        line = received[0].line([label], code, CAUSES[code], answers.get(label, ""))
        review.append(replace(line, on_paper=True))
    for label, reason in unmarked.items():
        source = chosen.get(label) or received[0]
        line = source.line([label], reason, by_hand.CAUSES[reason], answers.get(label, ""))
        review.append(replace(line, on_paper=True))
    if not whole:
        review += _doubts(marks, chosen, withheld, {*overrides, *held, *unmarked})
        review += _unclear_lateness(assignment, chosen)
    if submissions and not (chosen or withheld or overrides or held or unmarked):
        cause = "This has no answers, so the score is left blank."
        review.append(submissions[-1].line([], "no answers", cause))
    review = [line for line in review if line.key not in history.settled]

    waiting = dict.fromkeys(held, _HELD) | dict.fromkeys(unmarked, WAITS)
    automatic, marks = marks, _final_marks(marks, waiting, overrides)
    penalty = 0.0 if whole else late_penalty(assignment, chosen)
    has_score = by_part or whole is not None
    is_pending = bool(waiting) or waits(history, review, has_score)
    has_score |= is_sat
    is_excused = whole.is_excused if whole else joined_late and not (has_score or is_pending)
    score = whole.score if whole else total(marks.values()) * (1 - penalty)
    return Assessment(
        score if has_score and not (is_pending or is_excused) else None,
        round(math.fsum([mark.max_score for mark in marks.values()]), 9),
        is_pending,
        marks,
        chosen,
        latest,
        overrides,
        tuple(review),
        (*withheld, *(label for label in waiting if label not in overrides)),
        held,
        penalty,
        by_part,
        len(submissions),
        paper,
        is_excused,
        unmarked,
        automatic,
    )


def penalises(assignment: Assignment) -> bool:
    return assignment.late.penalty > 0 or assignment.late.cutoff is not None


def _with_handwriting(
    student_id: str, history: History
) -> tuple[Paper | None, list[Received], dict[str, Doubt | None]]:
    if history.scanned is None:
        return None, history.received, {}
    paper = paper_of(student_id, history.keys, history.scanned.scans, history.readings)
    return paper, *with_paper(paper, history.keys, history.received)


def waits(history: History, review: list[Review], has_score: bool) -> bool:
    """Tell whether the score waits for the review desk. This is the one rule for that.

    It waits for an answer that a file has spoilt. A student with no score is not taken to be
    absent while anything that may be their work is at the desk, unless it came too late.
    """
    if has_score:
        return any(line.code == "spoilt" for line in review)
    keys = (*history.remarks, *(each.what.key for each in history.requests))
    is_open = any(key not in history.settled for key in keys)
    is_theirs = any(line.student_id and line.code != "too late" for line in review)
    return is_open or history.has_unplaced or is_theirs


def _doubts(
    marks: Mapping[str, Mark], chosen: Chosen, withheld: Chosen, dealt_with: set[str]
) -> Iterator[Review]:
    for label, mark in marks.items():
        if label in dealt_with:
            continue
        if each := withheld.get(label):
            # A file that is given only to `grade` never reaches a desk, so it cannot wait there.
            code = "spoilt" if each.event and each.event.seq else "withheld"
            cause = "This part earns nothing until its answer is put right, or its mark overridden."
            yield replace(each.line([label], "withheld", cause), code=code)
        elif mark.status is Status.UNREADABLE:
            cause = f"This could not be read, and earns nothing. {mark.feedback}"
            yield chosen[label].line([label], "unreadable", cause, mark.typed)
        elif mark.doubt:
            doubt = chosen[label].line([label], "doubtful", f"This {mark.doubt}.", mark.typed)
            yield replace(doubt, has_full_marks=mark.score >= mark.max_score)


def _unclear_lateness(assignment: Assignment, chosen: Chosen) -> Iterator[Review]:
    if not penalises(assignment):
        return
    for each in {id(each): each for each in chosen.values() if not each.submitted}.values():
        if each.time_fault:
            yield each.line([], "unclear time", f"No late penalty was taken. {each.time_fault}")
        elif each.late:
            cause = (
                "The LMS says that this is late, but not by how much, so no penalty was taken. "
                "Take it in the LMS, or override the score."
            )
            yield each.line([], "late by the LMS", cause)


def _final_marks(
    automatic: Mapping[str, Mark], waiting: Mapping[str, str], overrides: Mapping[str, Override]
) -> dict[str, Mark]:
    """`waiting` has what to say of each part that waits for a person."""
    marks = dict(automatic)
    for label in waiting.keys() & marks.keys() - overrides.keys():
        unmarked = Mark(Status.PENDING, 0.0, marks[label].max_score, waiting[label])
        marks[label] = replace(unmarked, typed=marks[label].typed)
    for label, mark in automatic.items():
        if label in overrides:
            marks[label] = by_hand.overridden(mark, overrides[label])
        elif mark.status is Status.PENDING and not mark.max_score:
            marks[label] = replace(mark, status=Status.CORRECT, feedback="This was received.")
    return marks
