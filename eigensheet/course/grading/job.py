"""The grade job: submissions in, a folder of results out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eigensheet.course.grading import results
from eigensheet.course.grading.class_marking import Marked, feedback_name, mark_class, review_lines
from eigensheet.course.grading.decisions import in_force
from eigensheet.course.grading.handed_in import read_handed_in
from eigensheet.course.grading.overrides import read_overrides
from eigensheet.course.grading.papers import sort_scans, with_papers
from eigensheet.course.grading.report import is_listed, report_html
from eigensheet.course.grading.results import Change
from eigensheet.course.issuing.built_assignment import Course
from eigensheet.course.issuing.setting_checks import some
from eigensheet.course.staging import Stage, staged
from eigensheet.course.workers import Progress
from eigensheet.errors import InputError
from eigensheet.lms.feedback_zips import write_feedback_zip
from eigensheet.lms.gradebook import (
    Gradebook,
    write_gradebook,
    write_mail_merge,
    write_moodle_feedback_zip,
)
from eigensheet.lms.students import Format, Roster
from eigensheet.submissions.intake import Batch, Review

MOODLE_FEEDBACK = "feedback-moodle.zip"
CANVAS_FEEDBACK = "feedback-canvas.zip"
BRIGHTSPACE_FEEDBACK = "feedback-brightspace.zip"
MAIL_MERGE = "mail-merge.csv"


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


def grade_class(
    course: Course,
    sources: Sequence[Path],
    out: Path,
    options: Options = Options(),
    *,
    posted: Sequence[Batch] = (),
    progress: Progress | None = None,
) -> Graded:
    """Mark the files in `sources`, and what was `posted` to servers, into the folder `out`.

    Earlier results there are replaced all at once, and only when the new ones are whole.
    `progress` starts again from nothing between reading an exam's pages and marking.
    """
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: this is a file. Give --out a folder for the results.")
    notes = list(course.notes)
    overrides = read_overrides(course, notes)
    batch = _read(course, sources, posted, options, progress)
    notes += batch.notes
    with staged(out) as stage:
        ours = results.own_files(out, course)
        results.refuse_to_replace(out, (results.SCORES, results.REVIEW, results.REPORT), ours)
        # A trial, so that a gradebook that cannot be made is refused before the long work.
        _gradebook(course, dict.fromkeys(course.names, 0.0), 0.0, options, stage.folder)
        marked = mark_class(
            course,
            batch,
            overrides,
            feedback_in=stage.folder if options.feedback else None,
            jobs=options.jobs,
            progress=progress,
        )
        listed = [each for each in marked if is_listed(course, each)]
        review = review_lines(batch, marked, course)
        notes += _key_notes(marked)
        notes += _late_notes(marked)
        report = report_html(course, marked, len(review), notes)
        (stage.folder / results.REPORT).write_text(report, encoding="utf-8")
        results.write_review(course, review, stage.folder)
        changes = _write_scores(course, listed, stage, notes)
        notes += _write_gradebook(course, listed, options, stage.folder)
        if options.feedback:
            notes += _write_delivery(course, listed, batch, stage)
        files = results.take_over(stage, ours, course)
    return Graded(tuple(listed), tuple(review), changes, tuple(files), tuple(notes))


def _read(
    course: Course,
    sources: Sequence[Path],
    posted: Sequence[Batch],
    options: Options,
    progress: Progress | None,
) -> Batch:
    batch = read_handed_in(
        course,
        sources,
        day_first=options.day_first,
        id_column=options.id_column,
        jobs=options.jobs,
        progress=progress,
    )
    if batch.scans:
        batch = with_papers(course, batch, sort_scans(course, batch.scans, in_force(course)))
    batches = (*posted, batch)
    return replace(
        batch,
        submissions=tuple(each for source in batches for each in source.submissions),
        review=tuple(line for source in batches for line in source.review),
    )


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
    if late := [each.student_id for each in marked if each.penalty and each.score is not None]:
        yield f"A late penalty was taken from {len(late):,}: {some(late)}."
    if untimed := [each.student_id for each in marked if each.untimed]:
        yield (
            f"Answers with no time of submission get no late penalty. {len(untimed):,} of the "
            f"students have some: {some(untimed)}."
        )


def _write_scores(
    course: Course, marked: Sequence[Marked], stage: Stage, notes: list[str]
) -> tuple[Change, ...] | None:
    scores = results.score_table(course, marked)
    results.write_scores(course, scores, stage.folder)
    earlier = results.earlier_scores(stage.out, notes)
    if earlier is None:
        return None
    changes = tuple(results.changes_between(earlier, scores))
    results.write_changes(course, changes, stage.folder)
    scored = {id for id, row in scores.items() if row[results.TOTAL] is not None}
    had = (id for id, row in earlier.items() if row[results.TOTAL] is not None)
    if lost := [id for id in had if id in course.names and id not in scored]:
        notes.append(
            f"{len(lost):,} who had a score now have none: {some(lost)}. Each run starts afresh, "
            "so give it every source of submissions."
        )
    return changes


def _enrolled(course: Course) -> Roster:
    """An LMS may refuse a whole file for one student whom it no longer has."""
    students = tuple(each for each in course.roster.students if each.id not in course.left)
    return replace(course.roster, students=students)


def _gradebook(
    course: Course, scores: dict[str, float], most: float, options: Options, folder: Path
) -> Gradebook:
    return write_gradebook(
        _enrolled(course),
        scores,
        title=course.assignment.title,
        max_score=most,
        folder=folder,
        format=options.gradebook,
        column=options.gradebook_column,
    )


def _write_gradebook(
    course: Course, marked: Sequence[Marked], options: Options, folder: Path
) -> list[str]:
    # A dropped part can leave sheets with different totals, and a gradebook column has only one.
    most = max((each.max_score for each in marked), default=0.0)
    scores = {
        each.student_id: each.score * (most / each.max_score if each.max_score else 0)
        for each in marked
        if each.score is not None
    }
    gradebook = _gradebook(course, scores, most, options, folder)
    notes = list(gradebook.notes)
    if gradebook.paths and any(each.max_score != most for each in marked):
        notes.append(f"The sheets' totals differ, so the gradebook has each scaled to {most:g}.")
    if gradebook.paths and (left := sorted(course.left.intersection(scores))):
        notes.append(f"No longer on the roster, and so not in the gradebook: {some(left)}.")
    return notes


def _write_delivery(
    course: Course, marked: Sequence[Marked], batch: Batch, stage: Stage
) -> list[str]:
    """The means to get each student their feedback."""
    scored = (each.student_id for each in marked if each.score is not None)
    names = {id: feedback_name(course, id) for id in scored}
    files = {id: stage.folder / name for id, name in names.items()}
    if course.roster.format is Format.MOODLE_WORKSHEET:
        write_moodle_feedback_zip(_enrolled(course), files, stage.folder / MOODLE_FEEDBACK)
        return []
    notes = []
    for lms, name in ((Format.CANVAS, CANVAS_FEEDBACK), (Format.BRIGHTSPACE, BRIGHTSPACE_FEEDBACK)):
        answered = write_feedback_zip(lms, batch.uploads, files, stage.folder / name)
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
    return [*notes, *write_mail_merge(course.roster, files, stage.folder / MAIL_MERGE)]
