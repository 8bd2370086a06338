"""Where one student stands at one moment: what they may do, and what they may see."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from eigensheet.course.assignment.assignment_file import Assignment, Repeats, Reveal
from eigensheet.course.grading.class_marking import Assessment, assess, less_help
from eigensheet.course.grading.overrides import WHOLE, Override
from eigensheet.course.grading.repeats import answers_of
from eigensheet.course.grading.scoring import mark_exercise
from eigensheet.grader.marks import Mark, Status
from eigensheet.sheets.model import Ask, Exercise, Sheet
from eigensheet.submissions.intake import Submission
from eigensheet.web.store.history import (
    Post,
    as_submissions,
    attempts_used,
    help_costs,
    standing_answers,
)


@dataclass(frozen=True)
class Total:
    score: float
    max_score: float
    penalty: float  # the share that lateness cost
    earlier: dict[str, Mark]  # the marks that count, where they are not the latest answers'


@dataclass(frozen=True)
class Standing:
    assignment: Assignment
    sheet: Sheet
    history: Sequence[Post]
    set_marks: Mapping[str, Override]  # by label; some may be for answers since changed
    now: datetime
    handed: Sequence[Submission] = ()  # in files that the instructor brought in
    extra: Mapping[str, int] = field(default_factory=dict)  # attempts granted, by label
    memo: dict[object, dict[str, Mark]] = field(default_factory=dict)  # of this sheet's marks

    @cached_property
    def answers(self) -> dict[str, str]:
        posted = standing_answers(self.history)
        if not self.handed:
            return posted
        counting = self.assessment.chosen
        in_files = {k: v for k, v in answers_of(counting).items() if k not in self.used}
        in_files = {k: v for k, v in in_files.items() if k not in self.assessment.held}
        return in_files | posted

    @property
    def is_exam(self) -> bool:
        """It is answered on paper, and never here."""
        return self.assignment.heading.is_exam

    @cached_property
    def used(self) -> Counter[str]:
        return attempts_used(self.history)

    @cached_property
    def closes(self) -> datetime | None:
        return self.assignment.closes_for(self.sheet.student_id)

    @cached_property
    def is_over(self) -> bool:
        return self.closes is not None and self.now > self.closes

    @cached_property
    def penalty(self) -> float:
        """The share of the score that an attempt made now would lose."""
        return self.assignment.late_penalty(self.sheet.student_id, self.now)

    @cached_property
    def shows_marks(self) -> bool:
        reveal = self.assignment.server.show_marks
        if self.is_exam and self.assessment.held:
            return False
        return reveal is Reveal.AT_ONCE or (reveal is Reveal.AFTER_DUE and self.is_over)

    @cached_property
    def marks(self) -> dict[str, Mark]:
        """The marks of the answers that stand, by label. Empty until they may be seen."""
        marks = self._marked(self.answers) if self.shows_marks else {}
        costs = help_costs(self.history).items()
        return marks | {label: less_help(marks[label], c) for label, c in costs if label in marks}

    @cached_property
    def assessment(self) -> Assessment:
        """The current mark, as `eigensheet grade` gives it. Not for the student before its time."""
        posted = as_submissions(self.history, self.sheet, self.assignment, "")
        submissions = [*posted, *self.handed]
        return assess(self.assignment, self.sheet, submissions, self.set_marks, self._marked)

    @cached_property
    def overrides(self) -> Mapping[str, Override]:
        return self.assessment.overrides if self.set_marks else {}

    @cached_property
    def total(self) -> Total:
        found = self.assessment
        answers = answers_of(found.chosen)
        earlier = {
            label: mark
            for label, mark in found.marks.items()
            if answers.get(label) != self.answers.get(label) and label not in self.overrides
        }
        return Total(found.score or 0.0, found.max_score, found.penalty, earlier)

    @cached_property
    def labels(self) -> list[str]:
        """Those that count."""
        asks = (ask for exercise in self.sheet.exercises for ask in exercise.asks)
        return [ask.label for ask in asks if not self.is_dropped(ask.label)]

    @property
    def answered(self) -> int:
        return sum(label in self.answers for label in self.labels)

    @property
    def is_complete(self) -> bool:
        return self.answered == len(self.labels)

    def points_of(self, exercise: Exercise) -> float:
        return math.fsum(ask.points for ask in exercise.asks if not self.is_dropped(ask.label))

    def latest_typed(self, label: str) -> str:
        """The last answer given to a part, even if it has been set aside."""
        posts = (post for post in reversed(self.history) if label in post.answers)
        return next((post.answers[label] for post in posts), self.answers.get(label, ""))

    def attempts_left(self, label: str) -> int:
        only_first_counts = self.assignment.marking.repeats is Repeats.FIRST
        allowed = 1 if only_first_counts else self.assignment.server.attempts
        granted = 0 if only_first_counts else self.extra.get(label, 0) + self.extra.get(WHOLE, 0)
        return max(0, allowed + granted - self.used[label])

    def is_dropped(self, label: str) -> bool:
        return label in self.assignment.marking.drop

    def is_open(self, asks: Sequence[Ask]) -> bool:
        """Whether these parts, which are answered together, can still be."""
        return not (self.is_over or self.is_exam) and any(
            self.attempts_left(ask.label) and not self._has(ask.label, Status.CORRECT)
            for ask in asks
            if not self.is_dropped(ask.label)
        )

    @property
    def has_feedback(self) -> bool:
        """A marked sheet may hold the solution, so it waits until nothing can be changed."""
        if not self.shows_marks or self.assessment.score is None:
            return False
        exercises = self.sheet.exercises
        hides_nothing = not self.assignment.marking.solutions_in_feedback
        return hides_nothing or not any(self.is_open(each.asks) for each in exercises)

    def shows_solution(self, exercise: Exercise) -> bool:
        """Never while the student can still change an answer to the problem."""
        reveal = self.assignment.server.show_solutions
        if reveal is Reveal.AT_ONCE:
            return not self.is_open(exercise.asks)
        return reveal is Reveal.AFTER_DUE and self.is_over

    def marks_by_part(self, exercise: Exercise) -> dict[str, Mark]:
        return {ask.part: self.marks[ask.label] for ask in exercise.asks if ask.label in self.marks}

    @property
    def offers_help(self) -> bool:
        return self.assignment.server.hints or self.assignment.server.find_slips

    def shows_motion(self, exercise: Exercise) -> bool:
        """It holds answers, so it waits for the solution, or for every part to be right."""
        counted = (ask.label for ask in exercise.asks if not self.is_dropped(ask.label))
        return self.shows_solution(exercise) or all(
            self._has(each, Status.CORRECT) for each in counted
        )

    def resting_on(self, exercise: Exercise, asks: Sequence[Ask], status: Status) -> list[str]:
        """The labels with this mark whose working takes in any of these parts."""
        if status not in self._statuses:
            return []
        variant, parts = exercise.variant, exercise.variant.parts
        return [
            ask.label
            for ask in exercise.asks
            if ask not in asks
            and self._has(ask.label, status)
            and any(variant.rests_on(parts[ask.part], parts[each.part]) for each in asks)
        ]

    @cached_property
    def _statuses(self) -> set[Status]:
        return {mark.status for mark in self.marks.values()}

    def _marked(self, answers: Mapping[str, str]) -> dict[str, Mark]:
        """An answer changes one problem, so the marks of the others are remembered."""
        if len(self.memo) > 4 * len(self.sheet.exercises) + 8:
            self.memo.clear()
        marks: dict[str, Mark] = {}
        for exercise in self.sheet.exercises:
            key = exercise.number, *(answers.get(ask.label) for ask in exercise.asks)
            if (found := self.memo.get(key)) is None:
                found = mark_exercise(self.assignment, exercise, answers, benefit_of_doubt=True)
                self.memo[key] = found
            marks |= found
        return marks

    def _has(self, label: str, status: Status) -> bool:
        if label not in self.answers:  # which spares marking the sheet
            return False
        return label in self.marks and self.marks[label].status is status
