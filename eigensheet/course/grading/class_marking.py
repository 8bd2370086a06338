"""From each student's submissions to their score, their lines of review and their feedback."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from eigensheet.course.assignment.assignment_file import Assignment, Repeats, date_text
from eigensheet.course.grading.decisions import in_force, review_key, settled, typed_in
from eigensheet.course.grading.heading_units import settle_units
from eigensheet.course.grading.holding import held_parts, typed_first
from eigensheet.course.grading.overrides import WHOLE, Override, Overrides, applying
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
from eigensheet.sheets.model import Feedback, Sheet, WrittenPage
from eigensheet.submissions.intake import Batch, Review, Submission

_SECONDS_TO_MARK = 0.0009  # a problem
_SECONDS_TO_TYPESET = 0.04
_WITHHELD = "This answer could not be read from the file that was handed in."
_HELD = "This waits for a person to read the handwriting."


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
    is_held: bool = False  # they have no score until some handwriting has been read


@dataclass(frozen=True)
class Assessment:
    """One student's result in full. The dicts are by label."""

    score: float | None  # None where nothing has been handed in, or nothing could be read
    max_score: float
    marks: dict[str, Mark]
    chosen: Chosen
    overrides: dict[str, Override]  # those that apply
    review: tuple[Review, ...]
    withheld: tuple[str, ...]
    penalty: float
    by_part: bool  # the score comes from its parts' marks
    submissions: int
    held: Mapping[str, str] = field(default_factory=dict)  # why handwriting waits for a person
    pages: tuple[WrittenPage, ...] = ()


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
    decisions = in_force(course)
    for submission in (*batch.submissions, *typed_in(decisions)):
        if submission.student_id not in handed:
            raise InputError(
                f"{submission.source}: no sheet in {course.folder} was issued to "
                f"'{submission.student_id}'. Check that these answers are to this assignment."
            )
        handed[submission.student_id].submissions.append(submission)
    seconds = _SECONDS_TO_TYPESET if feedback_in else _SECONDS_TO_MARK
    marked = parallel_map(
        partial(_mark_student, course, feedback_in),
        list(handed.values()),
        seconds_each=seconds * len(course.assignment.problems),
        jobs=jobs,
        progress=progress,
    )
    if not (done := settled(decisions)):
        return list(marked)
    return [
        replace(each, review=tuple(one for one in each.review if review_key(one) not in done))
        for each in marked
    ]


def review_lines(
    batch: Batch, marked: Iterable[Marked], course: Course | None = None
) -> list[Review]:
    """The readers' lines, then the markers'. One about a column is not repeated for each row.

    Those that cost a student nothing come last, so as not to bury the others. With `course`,
    those that have been settled at the review desk are left out.
    """
    lines = dict.fromkeys([*batch.review, *(line for each in marked for line in each.review)])
    done = settled(in_force(course)) if course else {}
    waiting = (line for line in lines if not done or review_key(line) not in done)
    return sorted(waiting, key=lambda line: line.has_full_marks)


def assess(
    assignment: Assignment,
    sheet: Sheet,
    submissions: Sequence[Submission],
    overrides: Mapping[str, Override],
    marker: Callable[[Mapping[str, str]], Mapping[str, Mark]] | None = None,
) -> Assessment:
    """One student's mark. The pages, the gradebook and `grade` all take it from here.

    `marker` stands in for `mark_sheet`, for a caller that remembers marks.
    """
    review: list[Review] = []
    costs = {label: cost for each in submissions for label, cost in each.help_cost.items()}
    submissions = [each for each in submissions if not each.help_cost]
    if paper := next((each for each in submissions if each.pages), None):
        submissions = typed_first(submissions)
    submissions = in_order([_on_sheet(assignment, sheet, each, review) for each in submissions])
    chosen = choose(assignment, sheet, submissions)
    review += passed_over(assignment.marking.repeats, submissions, chosen)
    answers = answers_of(chosen)
    marker = marker or partial(mark_sheet, assignment, sheet, benefit_of_doubt=True)
    marks = {
        label: less_help(mark, costs.get(label, 0.0)) for label, mark in marker(answers).items()
    }
    overrides = applying(overrides, answers, {label: marks[label].max_score for label in marks})
    withheld = {
        label: each
        for each in submissions
        for label in each.withheld
        if label in marks and label not in chosen and label not in overrides
    }
    for label in withheld:
        marks[label] = replace(marks[label], status=Status.UNREADABLE, feedback=_WITHHELD)
    read = any(mark.status not in (Status.BLANK, Status.UNREADABLE) for mark in marks.values())
    whole = overrides.get(WHOLE)
    doubts = {label: doubt for each in submissions for label, doubt in each.unconfirmed.items()}
    held = {} if whole else held_parts(sheet, doubts, marks, overrides)
    for label, cause in held.items():
        assert paper
        review.append(replace(line(paper, [label], cause, answers.get(label, "")), on_paper=True))
        if label in marks and label not in overrides:
            unmarked = Mark(Status.UNREADABLE, 0.0, marks[label].max_score, _HELD)
            marks[label] = replace(unmarked, typed=marks[label].typed)
    if not whole:
        marked = {label: mark for label, mark in marks.items() if label not in held}
        review += _doubts(marked, chosen, withheld, overrides)
        review += _unclear_lateness(assignment, chosen)
    if submissions and not (chosen or withheld or overrides or held):
        review.append(line(submissions[-1], [], "This has no answers, so the score is left blank."))
    for label, override in overrides.items():
        if label != WHOLE:
            marks[label] = _overridden(marks[label], override)
    penalty = 0.0 if whole else late_penalty(assignment, chosen)
    score = whole.score if whole else total(marks.values()) * (1 - penalty)
    by_part = read or any(label != WHOLE for label in overrides)
    return Assessment(
        score if (by_part or whole) and not held else None,
        round(math.fsum(mark.max_score for mark in marks.values()), 9),
        marks,
        chosen,
        overrides,
        tuple(review),
        (*withheld, *(label for label in held if label not in overrides)),
        penalty,
        by_part,
        len(submissions),
        held,
        paper.pages if paper else (),
    )


def less_help(mark: Mark, share: float) -> Mark:
    if not (share and mark.score):
        return mark
    cost = min(mark.score, share * mark.max_score)
    feedback = f"{mark.feedback} Help cost you {points_text(cost)}."
    return replace(mark, score=mark.score - cost, feedback=feedback)


def feedback_on(assignment: Assignment, sheet: Sheet, found: Assessment) -> Feedback:
    whole = found.overrides.get(WHOLE)
    notes = _notes(assignment, sheet, found.marks, found.penalty, whole, found.submissions)
    solution = assignment.marking.solutions_in_feedback
    return Feedback(
        found.marks, found.score or 0.0, found.max_score, tuple(notes), solution, found.pages
    )


def result_of(course: Course, sheet: Sheet, found: Assessment, rejected: bool) -> Marked:
    """`rejected` is whether something that may be this student's could not be read."""
    shown = found.marks if found.by_part else {}
    works = tuple(
        work_on(each.number, each.variant, {ask.label: ask.part for ask in each.asks}, shown)
        for each in sheet.exercises
    )
    unread = rejected or any(mark.status is Status.UNREADABLE for mark in found.marks.values())
    timed = all(each.submitted for each in found.chosen.values())
    return Marked(
        sheet.student_id,
        found.score,
        found.max_score,
        works,
        found.review,
        course.key_changes(sheet),
        unreadable=unread and found.score is None,
        withheld=found.withheld,
        penalty=found.penalty,
        untimed=_penalises(course.assignment) and not timed,
        is_held=bool(found.held),
    )


def _mark_student(course: Course, feedback_in: Path | None, handed: _Handed) -> Marked:
    assignment, sheet = course.assignment, course.sheet(handed.student_id)
    found = assess(assignment, sheet, handed.submissions, handed.overrides)
    if found.score is not None and feedback_in:
        path = feedback_in / feedback_name(course, sheet.student_id)
        _write_feedback(path, sheet, feedback_on(assignment, sheet, found))
    return result_of(course, sheet, found, handed.rejected)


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
    if submissions > 1 and not assignment.heading.is_exam:
        rule = assignment.marking.repeats
        unit = "attempt at each problem" if rule is Repeats.BEST else "answer to each part"
        yield f"You handed in {submissions} times. Your {rule} {unit} is the one marked."


def _write_feedback(path: Path, sheet: Sheet, feedback: Feedback) -> None:
    from eigensheet.sheets.typst_pdf import feedback_pdf

    path.parent.mkdir(exist_ok=True)
    path.write_bytes(feedback_pdf(sheet, feedback))
