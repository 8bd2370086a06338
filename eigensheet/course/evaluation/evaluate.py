"""`evaluate`: one student's mark, what they may still do, and what they may see."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from eigensheet.course.assignment.assignment_file import Assignment, Repeats, Reveal
from eigensheet.course.evaluation.assessment import Assessment, Selection, assess, select
from eigensheet.course.evaluation.history import SET_ASIDE, History, read_history
from eigensheet.course.evaluation.overrides import Override
from eigensheet.course.evaluation.repeats import answers_of
from eigensheet.course.evaluation.scoring import Marker, less_help
from eigensheet.course.record.events import AnyEvent
from eigensheet.grader.marks import Mark, Status
from eigensheet.sheets.model import Ask, Exercise, Sheet


@dataclass(frozen=True)
class Rules:
    """What the instructor's files say about one student's mark."""

    assignment: Assignment
    overrides: Mapping[str, Override] = field(default_factory=dict)  # by label
    marker: Marker | None = None  # one that has marked this sheet before is quicker


def evaluate(sheet: Sheet, rules: Rules, events: Sequence[AnyEvent], now: datetime) -> "Evaluation":
    """Decide a student's mark from their events, which are in the order of the log.

    Every page, table and score comes from here. It reads no file, database or clock.
    """
    marker = rules.marker or Marker(rules.assignment, sheet)
    history = read_history(sheet, events)
    selection = select(rules.assignment, marker, history)
    return Evaluation(rules, marker, history, selection, now)


class Evaluation:
    """`score`, `max_score` and `parts` are the mark, whether or not the student may see it.

    Answers are marked when a mark is first asked for, as taking a first attempt needs none.
    """

    def __init__(
        self, rules: Rules, marker: Marker, history: History, selection: Selection, now: datetime
    ) -> None:
        assignment = rules.assignment
        self.assignment, self.marker, self.sheet = assignment, marker, marker.sheet
        self.history, self.now = history, now
        self._assess = partial(assess, assignment, marker, history, selection, rules.overrides)
        self._assessment: Assessment | None = None
        self._shown_marks: dict[str, Mark] | None = None
        self.labels = [label for label in history.keys if not self.is_dropped(label)]
        self.is_exam = assignment.heading.is_exam  # and so is answered on paper

        id = self.sheet.student_id
        self.due, self.closes = assignment.due_for(id), assignment.closes_for(id)
        self.is_over = self.closes is not None and now > self.closes
        self.penalty_now = assignment.late_penalty(id, now)  # for an answer sent at this moment
        is_revealed = is_due(assignment.server.show_marks, self.is_over)
        held = self.assessment.held if selection.paper else {}
        self.shows_marks = is_revealed and not held
        latest = answers_of(selection.latest)  # what is in the student's boxes
        self.answers = {label: latest[label] for label in latest if label not in held}

    @property
    def assessment(self) -> Assessment:
        if self._assessment is None:
            self._assessment = self._assess()
        return self._assessment

    @property
    def score(self) -> float | None:
        return self.assessment.score

    @property
    def max_score(self) -> float:
        return self.assessment.max_score

    @property
    def parts(self) -> dict[str, Mark]:
        return self.assessment.marks

    @property
    def is_pending(self) -> bool:
        return self.assessment.is_pending

    @property
    def shown_marks(self) -> dict[str, Mark]:
        """Return the marks of what is in the student's boxes, if they may be seen."""
        if self._shown_marks is None:
            marks = self.marker.mark_sheet(self.answers) if self.shows_marks else {}
            self._shown_marks = less_help(marks, self.history.help_costs)
        return self._shown_marks

    @property
    def answered(self) -> int:
        return len(self.answers.keys() & self.labels)

    @property
    def counted_instead(self) -> dict[str, Mark]:
        """Return the marks that count, where they are not those of the answers in the boxes."""
        found = self.assessment
        if found.chosen is found.latest:
            return {}
        counting = answers_of(found.chosen)
        return {
            label: mark
            for label, mark in self.parts.items()
            if counting.get(label) != self.answers.get(label) and label not in found.overrides
        }

    def exercise_of(self, label: str) -> Exercise:
        return next(e for e in self.sheet.exercises if any(ask.label == label for ask in e.asks))

    def points_of(self, exercise: Exercise) -> float:
        return math.fsum(ask.points for ask in exercise.asks if not self.is_dropped(ask.label))

    def latest_typed(self, label: str) -> str:
        """Return the last answer given to a part, even if it has been set aside."""
        if label in self.answers or not self.history.used[label]:
            return self.answers.get(label, "")
        texts = (each.answers.get(label) for each in reversed(self.history.received))
        return next((text for text in texts if text and text != SET_ASIDE), "")

    def attempts_left(self, label: str) -> int:
        used = self.history.used[label]
        if self.assignment.marking.repeats is Repeats.FIRST:
            return int(not used and label not in self.answers)
        return max(0, self.assignment.server.attempts + self.history.granted[label] - used)

    def is_dropped(self, label: str) -> bool:
        return label in self.assignment.marking.drop

    def is_open(self, asks: Sequence[Ask]) -> bool:
        """Tell whether these parts, which are answered together, can still be answered."""
        return not (self.is_over or self.is_exam) and any(
            self.attempts_left(ask.label) and not self._has(ask.label, Status.CORRECT)
            for ask in asks
            if not self.is_dropped(ask.label)
        )

    @property
    def has_feedback(self) -> bool:
        return self.shows_marks and self.score is not None

    def shows_solution(self, exercise: Exercise) -> bool:
        """A solution is never shown while the student can still change an answer to it."""
        reveal = self.assignment.server.show_solutions
        return is_due(reveal, self.is_over) and not self.is_open(exercise.asks)

    @property
    def shows_solutions(self) -> bool:
        return all(map(self.shows_solution, self.sheet.exercises))

    def shows_motion(self, exercise: Exercise) -> bool:
        """The motion shows answers, so it waits for the solution or for every part to be right."""
        counted = (ask.label for ask in exercise.asks if not self.is_dropped(ask.label))
        return self.shows_solution(exercise) or all(self._has(n, Status.CORRECT) for n in counted)

    def marks_by_part(self, exercise: Exercise) -> dict[str, Mark]:
        shown = self.shown_marks
        return {ask.part: shown[ask.label] for ask in exercise.asks if ask.label in shown}

    @property
    def offers_help(self) -> bool:
        return self.assignment.server.hints or self.assignment.server.find_slips

    def resting_on(self, exercise: Exercise, asks: Sequence[Ask], status: Status) -> list[str]:
        """Return the labels with this status whose working takes in any of these parts."""
        variant, parts = exercise.variant, exercise.variant.parts
        return [
            ask.label
            for ask in exercise.asks
            if self._has(ask.label, status)
            and ask not in asks
            and any(variant.rests_on(parts[ask.part], parts[each.part]) for each in asks)
        ]

    def _has(self, label: str, status: Status) -> bool:
        mark = self.shown_marks.get(label) if label in self.answers else None
        return mark is not None and mark.status is status


def is_due(reveal: Reveal, is_over: bool) -> bool:
    """Tell whether marks or solutions with this setting have been released to a student."""
    return reveal is Reveal.AT_ONCE or (reveal is Reveal.AFTER_DUE and is_over)
