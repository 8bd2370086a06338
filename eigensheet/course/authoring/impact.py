"""What an edit would do to an assignment that students have begun. Nothing is changed."""

import shutil
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from eigensheet.course.assignment.course_file import ISSUED, CourseConfig
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.build import write_build
from eigensheet.course.evaluation.history import SUPERSEDED, by_student
from eigensheet.course.evaluation.overrides import read_overrides
from eigensheet.course.evaluation.shared import SharedEvents
from eigensheet.course.issuing import spares
from eigensheet.course.issuing.built_assignment import BuiltAssignment, asks_the_same
from eigensheet.course.issuing.documents import Engine
from eigensheet.course.issuing.rebuild_check import is_redrawn
from eigensheet.course.issuing.record import read_record
from eigensheet.course.marking.class_marking import Marked, mark_students
from eigensheet.course.marking.course_assignment import CourseAssignment


@dataclass(frozen=True)
class Move:
    name: str
    before: Marked
    after: Marked | None  # None if the assignment would no longer be set for them
    was_missed: bool = False
    is_missed: bool = False

    @property
    def why(self) -> str:
        """Say why the score would wait for a person, if it would."""
        if not (self.after and self.after.is_pending):
            return ""
        if any(line.code == SUPERSEDED for line in self.after.review):
            return "All that they answered would be off the sheet, so it goes to the review desk."
        return "Something of theirs would wait at the review desk."


@dataclass(frozen=True)
class Impact:
    title: str
    moves: list[Move] = field(default_factory=list)
    new_sheets: list[str] = field(default_factory=list)  # the names of those who would get one
    is_redrawn: bool = False  # a problem that stays would have other numbers

    def __bool__(self) -> bool:
        return bool(self.moves or self.new_sheets)


def impact_of(config: CourseConfig, assignment: CourseAssignment, edited: Assignment) -> Impact:
    """Mark the class as it would be under the edited settings, and compare."""
    old, edited = assignment.built, edited.for_class(config.roster.students)
    if asks_the_same(edited, old.assignment) and not old.is_contradicted:
        return _compare(assignment, BuiltAssignment(old.folder, old.record, edited))
    with TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        out.mkdir()
        for name in (ISSUED, spares.FILE, "problems"):
            if (path := old.folder / name).exists():
                (shutil.copytree if path.is_dir() else shutil.copyfile)(path, out / name)
        write_build(
            edited,
            config.roster,
            out,
            Engine(old.record.engine),
            (),
            reissue=True,
            keeps_numbers=True,
        )
        record = spares.with_ties(out, read_record(out))
        return _compare(assignment, BuiltAssignment(out, record, edited))


def _compare(assignment: CourseAssignment, new: BuiltAssignment) -> Impact:
    old, before = assignment.built, assignment.results().marked
    present = [id for id in old.names if id not in old.left and id in new.names]
    begun = [id for id in present if _has_begun(before[id])]
    logged, shared = by_student(assignment.log.everything()), assignment.shared()
    after = mark_students(
        new,
        {id: logged[id] for id in begun if new.assignment.is_set_for(id)},
        SharedEvents(new, shared.events),
        read_overrides(new, []),
        assignment.clock(),
    )
    marked = {each.student_id: each for each in after}
    changed = [id for id in present if old.sheet_codes[id] != new.sheet_codes[id]]
    now, moves = assignment.clock(), []
    has_scores = any(each.score is not None for each in before.values())

    def is_missed(built: BuiltAssignment, result: Marked | None) -> bool:
        if not (result and has_scores and built.assignment.is_set_for(result.student_id)):
            return False
        has_closed = built.assignment.has_closed_for(result.student_id, now)
        return has_closed and built.assignment.is_published(now) and not _has_begun(result)

    for id in present:
        was = before[id]
        will = marked.get(id, was) if new.assignment.is_set_for(id) else None
        missed = is_missed(old, was), is_missed(new, will)
        if missed[0] != missed[1] or (_has_begun(was) and (not will or _mark(was) != _mark(will))):
            moves.append(Move(old.names[id] or id, was, will, *missed))
    return Impact(
        old.assignment.title,
        moves,
        [old.names[id] or id for id in changed],
        any(is_redrawn(old, new, id) for id in changed),
    )


def _has_begun(marked: Marked) -> bool:
    has_outcome = marked.score is not None or marked.is_pending or marked.is_excused
    return has_outcome or bool(marked.running_until)


def _mark(marked: Marked) -> object:
    if marked.score is None:
        return marked.is_pending, marked.is_excused
    return f"{marked.score:.6f} of {marked.max_score:.6f}"
