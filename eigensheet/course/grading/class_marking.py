"""From each student's submissions to their score, their lines of review and their feedback."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from eigensheet.course.assignment.assignment_file import Assignment, Repeats, date_text
from eigensheet.course.grading.heading_units import settle_units
from eigensheet.course.grading.overrides import WHOLE, Override, Overrides
from eigensheet.course.grading.repeats import (
    Chosen,
    answers_of,
    choose,
    in_order,
    late_penalty,
    line,
    passed_over,
)
from eigensheet.course.grading.scoring import mark_sheet, total
from eigensheet.course.issuing.built_assignment import Course, KeyChange
from eigensheet.course.workers import Progress, parallel_map
from eigensheet.errors import InputError
from eigensheet.grader.marks import Mark, Status
from eigensheet.grader.statistics.item_analysis import Work, work_on
from eigensheet.sheets.content import points_text
from eigensheet.sheets.model import Feedback, Sheet
from eigensheet.submissions.intake import Batch, Review, Submission

_SECONDS_TO_MARK = 0.0009  # a problem
_SECONDS_TO_TYPESET = 0.04
_WITHHELD = "This answer could not be read from the file that was handed in."


@dataclass(frozen=True, slots=True)
class Marked:
    """One student's result. It crosses between processes, so it holds no sheet and little text."""

    student_id: str
    score: float | None
    max_score: float
    works: tuple[Work, ...]
    review: tuple[Review, ...]
    key_changes: Mapping[str, KeyChange]
    unreadable: bool  # they handed something in, and none of it could be read
    withheld: tuple[str, ...]  # labels that wait for a person, and so have no mark
    penalty: float  # the share of the score that lateness cost
    untimed: bool  # lateness is penalised, and an answer that counts has no time


@dataclass(frozen=True)
class _Handed:
    student_id: str
    submissions: list[Submission]
    overrides: Mapping[str, Override]
    rejected: bool


def feedback_name(course: Course, student_id: str) -> str:
    return f"feedback/{course.file_name(student_id)}.pdf"


def mark_class(
    course: Course,
    batch: Batch,
    overrides: Overrides,
    *,
    feedback_in: Path | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> list[Marked]:
    """Everybody who was issued a sheet, in the roster's order.

    A feedback PDF is written from the very marks that are returned, so the two cannot differ.
    """
    handed = {
        id: _Handed(id, [], overrides.get(id, {}), id in batch.unreadable) for id in course.names
    }
    for submission in batch.submissions:
        if submission.student_id not in handed:
            raise InputError(
                f"{submission.source}: no sheet in {course.folder} was issued to "
                f"'{submission.student_id}'. Check that these answers are to this assignment."
            )
        handed[submission.student_id].submissions.append(submission)
    seconds = _SECONDS_TO_TYPESET if feedback_in else _SECONDS_TO_MARK
    return list(
        parallel_map(
            partial(_mark_student, course, feedback_in),
            list(handed.values()),
            seconds_each=seconds * len(course.assignment.problems),
            jobs=jobs,
            progress=progress,
        )
    )


def review_lines(batch: Batch, marked: Iterable[Marked]) -> list[Review]:
    """The readers' lines, then the markers'. One about a column is not repeated for each row.

    Those that cost a student nothing come last, so as not to bury the others.
    """
    lines = dict.fromkeys([*batch.review, *(line for each in marked for line in each.review)])
    return sorted(lines, key=lambda line: line.has_full_marks)


def _mark_student(course: Course, feedback_in: Path | None, handed: _Handed) -> Marked:
    assignment, sheet = course.assignment, course.sheet(handed.student_id)
    review: list[Review] = []
    submissions = [_on_sheet(assignment, sheet, each, review) for each in handed.submissions]
    submissions = in_order(submissions)
    chosen = choose(assignment, sheet, submissions)
    review += passed_over(assignment.marking.repeats, submissions, chosen)
    marks = mark_sheet(assignment, sheet, answers_of(chosen), benefit_of_doubt=True)
    withheld = {
        label: each
        for each in submissions
        for label in each.withheld
        if label in marks and label not in chosen and label not in handed.overrides
    }
    for label in withheld:
        marks[label] = replace(marks[label], status=Status.UNREADABLE, feedback=_WITHHELD)
    read = any(mark.status not in (Status.BLANK, Status.UNREADABLE) for mark in marks.values())
    whole = handed.overrides.get(WHOLE)
    if not whole:
        review += _doubts(marks, chosen, withheld, handed.overrides)
        review += _unclear_lateness(assignment, chosen)
    if submissions and not (chosen or withheld or handed.overrides):
        review.append(line(submissions[-1], [], "This has no answers, so the score is left blank."))
    for label, override in handed.overrides.items():
        if label != WHOLE:
            marks[label] = _overridden(marks[label], override)

    penalty = 0.0 if whole else late_penalty(assignment, chosen)
    score = whole.score if whole else total(marks.values()) * (1 - penalty)
    max_score = round(math.fsum(mark.max_score for mark in marks.values()), 9)
    by_part = read or any(label != WHOLE for label in handed.overrides)
    scored = by_part or whole is not None
    if scored and feedback_in:
        notes = tuple(_notes(assignment, sheet, marks, penalty, whole, len(submissions)))
        solution = assignment.marking.solutions_in_feedback
        _write_feedback(
            feedback_in / feedback_name(course, sheet.student_id),
            sheet,
            Feedback(marks, score, max_score, notes, solution),
        )
    shown = marks if by_part else {}
    works = tuple(
        work_on(each.number, each.variant, {ask.label: ask.part for ask in each.asks}, shown)
        for each in sheet.exercises
    )
    unread = handed.rejected or any(mark.status is Status.UNREADABLE for mark in marks.values())
    return Marked(
        sheet.student_id,
        score if scored else None,
        max_score,
        works,
        tuple(review),
        course.key_changes(sheet),
        unreadable=unread and not scored,
        withheld=tuple(withheld),
        penalty=penalty,
        untimed=_penalises(assignment) and not all(each.submitted for each in chosen.values()),
    )


def _on_sheet(
    assignment: Assignment, sheet: Sheet, submission: Submission, review: list[Review]
) -> Submission:
    """The submission with only this sheet's labels, and with its headings' units settled."""
    labels = {ask.label for exercise in sheet.exercises for ask in exercise.asks}
    answers = {}
    for label, answer in submission.answers.items():
        if label in labels:
            answers[label] = answer.strip()
        elif answer.strip():
            cause = (
                f"This student's sheet has no part {label}, so this was not marked. "
                "Check that they worked from their own sheet."
            )
            review.append(line(submission, [label], cause, answer))
    submission = replace(submission, answers=answers)
    return settle_units(assignment, sheet, submission, review) if submission.units else submission


def _doubts(
    marks: Mapping[str, Mark], chosen: Chosen, withheld: Chosen, overrides: Mapping[str, Override]
) -> Iterator[Review]:
    """An override is the answer to a doubt, so it takes the line away."""
    for label, mark in marks.items():
        if label in withheld:
            cause = "This part earns nothing until its answer is put right, or its mark overridden."
            yield line(withheld[label], [label], cause)
        elif mark.status is Status.UNREADABLE and label not in overrides:
            cause = f"This could not be read, and earns nothing. {mark.feedback}"
            yield line(chosen[label], [label], cause, mark.typed)
        elif mark.doubt and label not in overrides:
            doubt = line(chosen[label], [label], f"This {mark.doubt}.", mark.typed)
            yield replace(doubt, has_full_marks=mark.score >= mark.max_score)


def _penalises(assignment: Assignment) -> bool:
    return assignment.late.penalty > 0 or assignment.late.cutoff is not None


def _unclear_lateness(assignment: Assignment, chosen: Chosen) -> Iterator[Review]:
    if not _penalises(assignment):
        return
    for each in {id(each): each for each in chosen.values() if not each.submitted}.values():
        if each.time_fault:
            yield line(each, [], f"No late penalty was taken. {each.time_fault}")
        elif each.late:
            cause = (
                "The LMS says that this is late, but not by how much, so no penalty was taken. "
                "Take it in the LMS, or override the score."
            )
            yield line(each, [], cause)


def _overridden(mark: Mark, override: Override) -> Mark:
    """What was said of the answer goes, as it may contradict the instructor."""
    full = override.score >= mark.max_score
    return replace(
        mark,
        status=Status.CORRECT if full else Status.WRONG,
        score=override.score,
        feedback=f"This mark was set by the instructor. {override.note}".strip(),
        mistake=None if full else mark.mistake,
    )


def _notes(
    assignment: Assignment,
    sheet: Sheet,
    marks: Mapping[str, Mark],
    penalty: float,
    whole: Override | None,
    submissions: int,
) -> Iterator[str]:
    if (due := assignment.due_for(sheet.student_id)) and due != assignment.due:
        yield f"Your own due date was {date_text(due)}."
    if whole:
        yield f"The total was set by the instructor. {whole.note}".strip()
    if penalty:
        yield (
            f"This was handed in late, which costs {100 * penalty:.3g}% of the "
            f"{points_text(total(marks.values()))} points earned below."
        )
    if submissions > 1:
        rule = assignment.marking.repeats
        unit = "attempt at each problem" if rule is Repeats.BEST else "answer to each part"
        yield f"You handed in {submissions} times. Your {rule} {unit} is the one marked."


def _write_feedback(path: Path, sheet: Sheet, feedback: Feedback) -> None:
    from eigensheet.sheets.typst_pdf import feedback_pdf

    path.parent.mkdir(exist_ok=True)
    path.write_bytes(feedback_pdf(sheet, feedback))
