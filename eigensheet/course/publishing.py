"""Issue an assignment's sheets. They are replaced unasked only if old copies can be marked."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.assignment.course_file import AssignmentPaths, CourseConfig
from eigensheet.course.assignment.editing import change_assignment
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.atomic import saving
from eigensheet.course.build import Summary, write_build
from eigensheet.course.issuing.built_assignment import (
    BuiltAssignment,
    as_issued,
    problems_set,
)
from eigensheet.course.issuing.class_draw import moved_labels
from eigensheet.course.issuing.documents import Document, Engine
from eigensheet.course.issuing.rebuild_check import WouldChange
from eigensheet.course.issuing.record import read_record
from eigensheet.course.loading import cache_of
from eigensheet.course.locking import locked
from eigensheet.course.staging import finish_interrupted
from eigensheet.course.workers import Progress
from eigensheet.errors import InputError


def issue(
    config: CourseConfig,
    paths: AssignmentPaths,
    wanted: Sequence[Document],
    *,
    may_void: bool = False,
    former_ids: Mapping[str, Sequence[str]] | None = None,
    progress: Progress | None = None,
) -> list[str]:
    """Bring the build up to date, with the documents that are `wanted`, and return its notes."""
    if not config.roster.students:
        raise InputError("The course has no students yet. Add a roster first.")
    folder = cache_of(config, paths).folder
    with saving(paths.out), locked(folder / "issuing.lock", seconds=120):
        finish_interrupted(paths.out)
        before = read_record(paths.out) if paths.is_issued else None
        roster, engine = config.roster, Engine(before.engine) if before else Engine.TYPST
        if config.only and before:
            staying = (each for each in roster.students if each.id not in before.left)
            roster = replace(roster, students=tuple(staying))
        is_gone = before is not None and not paths.file.is_file()
        assignment = (
            as_issued(paths.out, before) if before and is_gone else load_assignment(paths.file)
        )

        if before and not is_gone and not config.only:
            assignment = _with_drop_renumbered(paths, as_issued(paths.out, before), assignment)

        def attempt(reissue: bool) -> Summary:
            return write_build(
                assignment,
                roster,
                paths.out,
                engine,
                wanted,
                reissue,
                None,
                progress,
                keeps_numbers=True,
                former_ids=former_ids,
            )

        try:
            summary = attempt(may_void)
        except WouldChange as error:
            if error.voids:
                raise WouldChange(_refusal(error.changes), error.changes) from None
            summary = attempt(True)
    return [*summary.risks, *(note for note in summary.notes if note not in roster.notes)]


def lacks_students(config: CourseConfig, built: BuiltAssignment) -> bool:
    """Tell whether anybody has joined, left or been renamed since the sheets were issued."""
    enrolled = {id: name for id, name in built.names.items() if id not in built.left}
    wanted = {id: name for id, name in config.names.items() if built.assignment.is_set_for(id)}
    return config.only is None and bool(wanted) and enrolled != wanted


def is_behind(config: CourseConfig, built: BuiltAssignment) -> bool:
    """Tell whether the sheets must be brought up to date with the roster or the assignment."""
    return lacks_students(config, built) or (config.only is None and built.is_outdated)


def _with_drop_renumbered(
    paths: AssignmentPaths, issued: Assignment, live: Assignment
) -> Assignment:
    """Where problems have been moved and `drop` left as it was, keep it to the same parts."""
    drop = live.marking.drop
    if not drop or drop != issued.marking.drop or problems_set(issued) == problems_set(live):
        return live
    labels = moved_labels(issued, live)
    if (renumbered := sorted(labels[n] for n in drop if n in labels)) != sorted(drop):
        change_assignment(paths, {("marking", "drop"): renumbered or None})
    return load_assignment(paths.file)


def _refusal(changes: Sequence[str]) -> str:
    return (
        "The assignment would now give students other numbers, so copies that have been "
        f"handed out could not be marked. These would change: {'; '.join(changes)}."
    )
