"""Evaluate a whole class, on every core, keeping only what tables and reports need."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

from eigensheet.course.evaluation.assessment import penalises
from eigensheet.course.evaluation.evaluate import Evaluation, Rules, evaluate
from eigensheet.course.evaluation.feedback import feedback_on
from eigensheet.course.evaluation.marking_tasks import MarkingTask, marking_tasks
from eigensheet.course.evaluation.overrides import Override, Overrides
from eigensheet.course.evaluation.repeats import answers_of
from eigensheet.course.evaluation.shared import SharedEvents
from eigensheet.course.issuing.built_assignment import BuiltAssignment, KeyChange
from eigensheet.course.record.events import AnyEvent
from eigensheet.course.workers import Progress, parallel_map
from eigensheet.grader.marks import Status
from eigensheet.grader.statistics.item_analysis import Work, work_on
from eigensheet.submissions.intake import Review

_SECONDS_TO_MARK = 0.0009  # a problem
_SECONDS_TO_TYPESET = 0.04


@dataclass(frozen=True, slots=True)
class Marked:
    """One student's result. It crosses between processes, so it holds no sheet and little text."""

    student_id: str
    score: float | None
    max_score: float
    works: tuple[Work, ...]
    review: tuple[Review, ...]
    key_changes: Mapping[str, KeyChange]
    unreadable: bool  # they have no score, and something that may be theirs could not be read
    withheld: tuple[str, ...]  # labels that wait for a person, and so have no mark
    penalty: float  # the share of the score that lateness cost
    untimed: bool  # lateness is penalised, and an answer that counts has no time
    is_held: bool = False  # they have no score until some handwriting has been read
    is_pending: bool = False  # they have no score until a person has seen something
    is_excused: bool = False
    running_until: datetime | None = None  # their clock is going, so this will change by itself
    tasks: tuple[MarkingTask, ...] = ()  # for the marking screen


def feedback_name(built: BuiltAssignment, student_id: str) -> str:
    return f"feedback/{built.file_name(student_id)}.pdf"


def mark_students(
    built: BuiltAssignment,
    events: Mapping[str, Sequence[AnyEvent]],
    shared: SharedEvents,
    overrides: Overrides,
    now: datetime,
    *,
    feedback_in: Path | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Iterator[Marked]:
    """Yield the result of each student in `events`.

    A feedback PDF is written from the very marks that are returned, so the two cannot differ.
    """
    seconds = _SECONDS_TO_TYPESET if feedback_in else _SECONDS_TO_MARK
    return parallel_map(
        partial(_mark_student, built, now, feedback_in),
        [(id, [*own, *shared.derived(id)], overrides.get(id, {})) for id, own in events.items()],
        seconds_each=seconds * len(built.assignment.problems),
        jobs=jobs,
        progress=progress,
    )


def review_lines(shared: SharedEvents, marked: Iterable[Marked]) -> list[Review]:
    """Return what has not been settled: the readers' lines, and then the markers'.

    One about a column is not repeated for each row. Those that cost a student nothing come last.
    """
    lines = dict.fromkeys([*shared.review, *(line for each in marked for line in each.review)])
    return sorted(filter(shared.is_waiting, lines), key=lambda line: line.has_full_marks)


def _mark_student(
    built: BuiltAssignment,
    now: datetime,
    feedback_in: Path | None,
    student: tuple[str, Sequence[AnyEvent], Mapping[str, Override]],
) -> Marked:
    id, events, overrides = student
    found = evaluate(built.sheet(id), Rules(built.assignment, overrides), events, now)
    if found.score is not None and feedback_in and found.sheet.exercises:
        from eigensheet.sheets.typst_pdf import feedback_pdf

        feedback = feedback_on(found, in_course=built.course_keys is not None)
        (path := feedback_in / feedback_name(built, id)).parent.mkdir(exist_ok=True)
        path.write_bytes(feedback_pdf(found.sheet, feedback))
    return _summary(built, found)


def _summary(built: BuiltAssignment, evaluation: Evaluation) -> Marked:
    sheet, found, history = evaluation.sheet, evaluation.assessment, evaluation.history
    shown = found.marks if found.by_part else {}
    # Not `found.automatic`, whose feedback says what this student's hints cost.
    plain = evaluation.marker.mark_sheet(answers_of(found.chosen)) if shown else {}
    works = tuple(
        work_on(each.number, each.variant, {ask.label: ask.part for ask in each.asks}, shown, plain)
        for each in sheet.exercises
    )
    is_unread = history.has_unread or history.has_unplaced
    is_unread |= any(mark.status is Status.UNREADABLE for mark in found.marks.values())
    is_timed = all(each.submitted for each in found.chosen.values())
    return Marked(
        sheet.student_id,
        found.score,
        found.max_score,
        works,
        found.review,
        built.key_changes(sheet),
        unreadable=is_unread and found.score is None,
        withheld=found.withheld,
        penalty=found.penalty,
        untimed=penalises(built.assignment) and not is_timed,
        is_held=bool(found.held),
        is_pending=found.is_pending,
        is_excused=found.is_excused,
        running_until=timer.ends if (timer := evaluation.timer) and evaluation.is_running else None,
        tasks=tuple(marking_tasks(evaluation)),
    )
