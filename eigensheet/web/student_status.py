"""Where one student stands at one moment: what they may do, and what they may see."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from eigensheet.course.assignment.assignment_file import Assignment, Repeats, Reveal
from eigensheet.course.grading.overrides import WHOLE, Override
from eigensheet.course.grading.repeats import answers_of, choose, late_penalty
from eigensheet.course.grading.scoring import mark_sheet
from eigensheet.grader.marks import Mark, Status
from eigensheet.sheets.model import Ask, Exercise, Sheet
from eigensheet.web.store.history import Post, as_submissions, attempts_used, standing_answers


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
    overrides: Mapping[str, Override]  # by label
    now: datetime

    @cached_property
    def answers(self) -> dict[str, str]:
        return standing_answers(self.history)

    @cached_property
    def used(self) -> Counter[str]:
        return attempts_used(self.history)

    @cached_property
    def closes(self) -> datetime | None:
        return self.assignment.closes_for(self.sheet.student_id)

    @property
    def is_over(self) -> bool:
        return self.closes is not None and self.now > self.closes

    @cached_property
    def penalty(self) -> float:
        """The share of the score that an attempt made now would lose."""
        return self.assignment.late_penalty(self.sheet.student_id, self.now)

    @property
    def shows_marks(self) -> bool:
        reveal = self.assignment.server.show_marks
        return reveal is Reveal.AT_ONCE or (reveal is Reveal.AFTER_DUE and self.is_over)

    @cached_property
    def marks(self) -> dict[str, Mark]:
        """The marks of the answers that stand, by label. Empty until they may be seen."""
        return self._marked(self.answers) if self.shows_marks else {}

    @cached_property
    def total(self) -> Total:
        """What `eigensheet grade` gives from this history. Not for the student before its time."""
        submissions = as_submissions(self.history, self.sheet, self.assignment, "")
        chosen = choose(self.assignment, self.sheet, submissions)
        answers = answers_of(chosen)
        marks = self.marks if self.marks and answers == self.answers else self._marked(answers)
        scores = {label: self.overrides.get(label, mark).score for label, mark in marks.items()}
        whole = self.overrides.get(WHOLE)
        penalty = 0.0 if whole else late_penalty(self.assignment, chosen)
        return Total(
            whole.score if whole else math.fsum(scores.values()) * (1 - penalty),
            math.fsum(mark.max_score for mark in marks.values()),
            penalty,
            {
                label: marks[label]
                for label in marks
                if answers.get(label) != self.answers.get(label) and label not in self.overrides
            },
        )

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
        return next((post.answers[label] for post in posts), "")

    def attempts_left(self, label: str) -> int:
        only_first_counts = self.assignment.marking.repeats is Repeats.FIRST
        allowed = 1 if only_first_counts else self.assignment.server.attempts
        return max(0, allowed - self.used[label])

    def is_dropped(self, label: str) -> bool:
        return label in self.assignment.marking.drop

    def is_open(self, asks: Sequence[Ask]) -> bool:
        """Whether these parts, which are answered together, can still be."""
        return not self.is_over and any(
            self.attempts_left(ask.label) and not self._has(ask.label, Status.CORRECT)
            for ask in asks
            if not self.is_dropped(ask.label)
        )

    def shows_solution(self, exercise: Exercise) -> bool:
        """Never while the student can still change an answer to the problem."""
        reveal = self.assignment.server.show_solutions
        if reveal is Reveal.AT_ONCE:
            return not self.is_open(exercise.asks)
        return reveal is Reveal.AFTER_DUE and self.is_over

    def resting_on(self, exercise: Exercise, asks: Sequence[Ask], status: Status) -> list[str]:
        """The labels with this mark whose working takes in any of these parts."""
        variant, parts = exercise.variant, exercise.variant.parts
        return [
            ask.label
            for ask in exercise.asks
            if ask not in asks
            and self._has(ask.label, status)
            and any(variant.rests_on(parts[ask.part], parts[each.part]) for each in asks)
        ]

    def _marked(self, answers: Mapping[str, str]) -> dict[str, Mark]:
        return mark_sheet(self.assignment, self.sheet, answers, benefit_of_doubt=True)

    def _has(self, label: str, status: Status) -> bool:
        return label in self.marks and self.marks[label].status is status
