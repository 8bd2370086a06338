"""Write a class's results into a folder: scores, review, feedback and the files for an LMS."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from eigensheet.course.evaluation.history import by_student
from eigensheet.course.evaluation.overrides import read_overrides
from eigensheet.course.evaluation.shared import SharedEvents
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.issuing.setting_checks import some
from eigensheet.course.marking import results
from eigensheet.course.marking.class_marking import (
    Marked,
    feedback_name,
    mark_students,
    review_lines,
)
from eigensheet.course.marking.report import is_listed, report_html
from eigensheet.course.marking.results import Change
from eigensheet.course.record.events import AnyEvent, NamedByLms, of_kind
from eigensheet.course.staging import Stage, staged
from eigensheet.course.workers import Progress
from eigensheet.lms.feedback_zips import write_feedback_zip
from eigensheet.lms.gradebook import (
    Gradebook,
    write_gradebook,
    write_mail_merge,
    write_moodle_feedback_zip,
)
from eigensheet.lms.students import Format, Roster, Uploader
from eigensheet.submissions.intake import Review

MOODLE_FEEDBACK = "feedback-moodle.zip"
CANVAS_FEEDBACK = "feedback-canvas.zip"
BRIGHTSPACE_FEEDBACK = "feedback-brightspace.zip"
MAIL_MERGE = "mail-merge.csv"
_FEEDBACK_ZIPS = {Format.CANVAS: CANVAS_FEEDBACK, Format.BRIGHTSPACE: BRIGHTSPACE_FEEDBACK}


@dataclass(frozen=True)
class Options:
    feedback: bool = True
    gradebook: Format | None = None  # by default, the roster's
    gradebook_column: str | None = None
    id_column: str | None = None
    day_first: bool | None = None
    jobs: int | None = None


@dataclass(frozen=True)
class Graded:
    """`changes` is None where there were no earlier scores. `files` are within the results."""

    students: tuple[Marked, ...]
    review: tuple[Review, ...]
    changes: tuple[Change, ...] | None
    files: tuple[str, ...]
    notes: tuple[str, ...]


def write_results(
    built: BuiltAssignment,
    events: Sequence[AnyEvent],
    out: Path,
    options: Options,
    now: datetime,
    progress: Progress | None = None,
    notes: Sequence[str] = (),
) -> Graded:
    """Mark the class from these events. Earlier results in `out` are replaced all at once."""
    shared = SharedEvents(built, [each for each in events if each.is_shared])
    notes = [*built.notes, *notes, *shared.notes]
    overrides, own = read_overrides(built, notes), by_student(events)
    with staged(out) as stage:
        ours = results.own_files(out, built)
        results.refuse_to_replace(out, (results.SCORES, results.REVIEW, results.REPORT), ours)
        # A trial, so that a gradebook that cannot be made is refused before the long work.
        _gradebook(built, dict.fromkeys(built.names, 0.0), 0.0, options, stage.folder)
        marked = list(
            mark_students(
                built,
                {id: own[id] for id in built.names},
                shared,
                overrides,
                now,
                feedback_in=stage.folder if options.feedback else None,
                jobs=options.jobs,
                progress=progress,
            )
        )
        listed = [each for each in marked if is_listed(built, each)]
        review = review_lines(shared, marked)
        notes += _key_notes(marked)
        notes += _late_notes(marked)
        report = report_html(built, marked, len(review), notes)
        (stage.folder / results.REPORT).write_text(report, encoding="utf-8")
        results.write_review(built, review, stage.folder)
        changes = _write_scores(built, listed, stage, notes)
        notes += _write_gradebook(built, listed, options, stage.folder)
        if options.feedback and not built.assignment.is_external:
            notes += _write_delivery(built, listed, shared, stage)
        files = results.take_over(stage, ours, built)
    return Graded(tuple(listed), tuple(review), changes, tuple(files), tuple(notes))


def feedback_zips(built: BuiltAssignment, shared: SharedEvents) -> list[str]:
    """Return the names of the zips that can take this class's feedback back through an LMS."""
    if built.roster.format is Format.MOODLE_WORKSHEET:
        return [MOODLE_FEEDBACK]
    used = {each.lms for uploads in _uploads(shared).values() for each in uploads}
    return [name for lms, name in _FEEDBACK_ZIPS.items() if lms in used]


def _uploads(shared: SharedEvents) -> dict[str, list[Uploader]]:
    named = by_student(of_kind(shared.in_force, NamedByLms))
    return {
        id: [upload for each in own for upload in each.what.uploads] for id, own in named.items()
    }


def _key_notes(marked: Sequence[Marked]) -> Iterator[str]:
    kinds = {"the answer to": "key", "the tolerance of": "tolerance", "the points for": "points"}
    changed = [each.key_changes for each in marked if each.key_changes]
    told = []
    for words, kind in kinds.items():
        labels = {label for each in changed for label in each if getattr(each[label], kind)}
        if labels:
            told.append(f"{words} {some(sorted(labels))}")
    if told:
        yield (
            f"The key has changed since the sheets were issued, on {len(changed):,} of them: "
            f"{'; '.join(told)}. The issued givens are marked with the key as it is now."
        )


def _late_notes(marked: Sequence[Marked]) -> Iterator[str]:
    if excused := [each.student_id for each in marked if each.is_excused]:
        yield f"Excused, and so left with no score: {some(excused)}."
    if late := [each.student_id for each in marked if each.penalty and each.score is not None]:
        yield f"A late penalty was taken from {len(late):,}: {some(late)}."
    if untimed := [each.student_id for each in marked if each.untimed]:
        yield (
            f"Answers with no time of submission get no late penalty. {len(untimed):,} of the "
            f"students have some: {some(untimed)}."
        )


def _write_scores(
    built: BuiltAssignment, marked: Sequence[Marked], stage: Stage, notes: list[str]
) -> tuple[Change, ...] | None:
    scores = results.score_table(built, marked)
    results.write_scores(built, scores, stage.folder)
    earlier = results.earlier_scores(stage.out, notes)
    if earlier is None:
        return None
    changes = tuple(results.changes_between(earlier, scores))
    results.write_changes(built, changes, stage.folder)
    scored = {id for id, row in scores.items() if row[results.TOTAL] is not None}
    had = (id for id, row in earlier.items() if row[results.TOTAL] is not None)
    if lost := [id for id in had if id in built.names and id not in scored]:
        notes.append(
            f"{len(lost):,} who had a score now have none: {some(lost)}. Each run starts afresh, "
            "so give it every source of submissions."
        )
    return changes


def enrolled(built: BuiltAssignment) -> Roster:
    """An LMS may refuse a whole file for one student whom it no longer has."""
    students = tuple(each for each in built.roster.students if each.id not in built.left)
    return replace(built.roster, students=students)


def _gradebook(
    built: BuiltAssignment, scores: dict[str, float], most: float, options: Options, folder: Path
) -> Gradebook:
    return write_gradebook(
        enrolled(built),
        scores,
        title=built.assignment.title,
        max_score=most,
        folder=folder,
        format=options.gradebook,
        column=options.gradebook_column,
    )


def _write_gradebook(
    built: BuiltAssignment, marked: Sequence[Marked], options: Options, folder: Path
) -> list[str]:
    # A dropped part can leave sheets with different totals, and a gradebook column has only one.
    most = max((each.max_score for each in marked), default=0.0)
    scores = {
        each.student_id: each.score * (most / each.max_score if each.max_score else 0)
        for each in marked
        if each.score is not None
    }
    gradebook = _gradebook(built, scores, most, options, folder)
    notes = list(gradebook.notes)
    if gradebook.paths and any(each.max_score != most for each in marked):
        notes.append(f"The sheets' totals differ, so the gradebook has each scaled to {most:g}.")
    if gradebook.paths and (left := sorted(built.left.intersection(scores))):
        notes.append(f"No longer on the roster, and so not in the gradebook: {some(left)}.")
    return notes


def _write_delivery(
    built: BuiltAssignment, marked: Sequence[Marked], shared: SharedEvents, stage: Stage
) -> list[str]:
    """Write the zips and the mail merge that take each student's feedback to them."""
    scored = (each.student_id for each in marked if each.score is not None)
    names = {id: feedback_name(built, id) for id in scored}
    files = {id: stage.folder / name for id, name in names.items()}
    if built.roster.format is Format.MOODLE_WORKSHEET:
        write_moodle_feedback_zip(enrolled(built), files, stage.folder / MOODLE_FEEDBACK)
        return []
    notes = []
    for lms, name in _FEEDBACK_ZIPS.items():
        answered = write_feedback_zip(lms, _uploads(shared), files, stage.folder / name)
        if answered and (rest := [id for id in files if id not in answered]):
            notes.append(
                f"{name} has nothing for those who uploaded no file: {some(rest)}. "
                f"{MAIL_MERGE} lists everybody."
            )
        if lms is Format.CANVAS and (odd := [id for id in answered if not answered[id].is_pdf]):
            notes.append(
                f"Canvas may show feedback under the name of the student's own file, which for "
                f"{some(odd)} does not end in .pdf. They may have to rename it to open it."
            )
    files = {id: stage.out / name for id, name in names.items()}
    return [*notes, *write_mail_merge(built.roster, files, stage.folder / MAIL_MERGE)]
