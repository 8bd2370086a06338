"""One assignment's column of the gradebook, with its resits taken in."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from eigensheet.course.evaluation.evaluate import is_due
from eigensheet.course.marking.course_assignment import CourseAssignment


class State(StrEnum):
    SCORED = "scored"
    MISSED = "missed"  # it closed with nothing handed in, and counts as 0
    EXCUSED = "excused"
    PENDING = "pending"  # it waits for a person
    BLANK = "blank"  # there is nothing yet
    NOT_SET = "not set"  # it is for other students


class Cell(NamedTuple):
    state: State
    share: float | None = None
    resit: str = ""  # the name of the resit, if that is what counts


_CELLS = {state: Cell(state, 0.0 if state is State.MISSED else None) for state in State}


class Column:
    def __init__(
        self, assignment: CourseAssignment, now: datetime, resits: Sequence["Column"] = ()
    ) -> None:
        self.assignment, self.name, self.now = assignment, assignment.name, now
        self.settings = settings = assignment.released
        self.title, self.results, self.resits = settings.title, assignment.results(), resits
        self.marked = marked = self.results.marked
        self.most = max((each.max_score for each in marked.values()), default=0.0)
        self.is_hidden = not settings.is_published(now)  # and so counts for nobody
        # Until somebody has a score, the work may all be on paper and not yet uploaded.
        self.has_scores = any(each.score is not None and each.max_score for each in marked.values())

    def cell(self, student_id: str, *, released_only: bool = False) -> Cell:
        """Return the better of the first score and each capped resit."""
        best = self.own_cell(student_id)
        for resit in self.resits:
            if resit.is_hidden or (released_only and not resit.is_released_to(student_id)):
                continue
            other, cap = resit.cell(student_id, released_only=released_only), resit.settings.cap
            if other.state is State.PENDING and (best.share or 0.0) < cap:
                best = other
            elif other.state is State.SCORED and best.state is not State.PENDING:
                share = min(other.share or 0.0, cap)
                if best.state is not State.SCORED or share > (best.share or 0.0):
                    best = Cell(State.SCORED, share, resit.name)
        return best

    def own_cell(self, student_id: str) -> Cell:
        marked, settings = self.marked.get(student_id), self.settings
        if not settings.is_set_for(student_id):
            return _CELLS[State.NOT_SET]
        if marked is None:
            return _CELLS[State.BLANK]
        if marked.score is not None and marked.max_score:
            return Cell(State.SCORED, marked.score / marked.max_score)
        if marked.is_excused or marked.is_pending:
            return _CELLS[State.EXCUSED if marked.is_excused else State.PENDING]
        is_over = settings.has_closed_for(student_id, self.now) and not marked.running_until
        is_missed = is_over and self.has_scores and not self.is_hidden
        return _CELLS[State.MISSED if is_missed else State.BLANK]

    def is_missed(self, student_id: str) -> bool:
        return self.own_cell(student_id).state is State.MISSED

    def score(self, student_id: str) -> float | None:
        """Return the score out of `most`, as a dropped part can leave sheets with other totals."""
        cell = self.cell(student_id)
        return (cell.share or 0.0) * self.most if cell.state is State.SCORED else None

    def is_released_to(self, student_id: str) -> bool:
        settings, marked = self.settings, self.marked.get(student_id)
        is_running = bool(marked and marked.running_until)
        has_closed = settings.has_closed_for(student_id, self.now) and not is_running
        is_visible = not settings.draft and (
            settings.is_visible_to(student_id, self.now) or not settings.is_set_for(student_id)
        )
        return is_visible and is_due(settings.server.show_marks, has_closed)


def column_of(
    assignment: CourseAssignment, assignments: Sequence[CourseAssignment], now: datetime
) -> Column:
    others = [each for each in assignments if each.name != assignment.name]  # so that a ring ends
    resits = (each for each in others if each.settings.resit_of == assignment.name)
    return Column(assignment, now, [column_of(each, others, now) for each in resits])


def columns_of(assignments: Sequence[CourseAssignment], now: datetime) -> list[Column]:
    """Return a column for each assignment, except resits and checks on homework."""
    firsts = (e for e in assignments if not (e.settings.resit_of or e.settings.check_of))
    return [column_of(each, assignments, now) for each in firsts]
