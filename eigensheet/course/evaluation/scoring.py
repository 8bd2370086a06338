"""Mark the answers to one student's problems under the assignment's rules."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

from eigensheet.course.assignment.rules import Assignment
from eigensheet.grader.answers.types import read_entry, type_of
from eigensheet.grader.marking import grade
from eigensheet.grader.marks import Mark
from eigensheet.grader.mistakes import Examiner
from eigensheet.sheets.content import points_text
from eigensheet.sheets.model import Ask, Exercise, Sheet


class Marker:
    """Marks one sheet. An answer changes one problem, so it remembers the marks of the others.

    An answer with two honest readings, such as `1,200`, takes the one that earns more.
    """

    def __init__(self, assignment: Assignment, sheet: Sheet) -> None:
        self.sheet, self._drop = sheet, assignment.marking.drop
        self._policy = assignment.policy(benefit_of_doubt=True)
        self._examiners = {each.number: Examiner(each.variant) for each in sheet.exercises}
        self._marked = lru_cache(4 * len(sheet.exercises) + 8)(self._mark)

    def mark_sheet(self, answers: Mapping[str, str]) -> dict[str, Mark]:
        """Return a mark for each label, except those that are dropped."""
        marks: dict[str, Mark] = {}
        for exercise in self.sheet.exercises:
            marks |= self.mark_exercise(exercise, answers)
        return marks

    def mark_exercise(self, exercise: Exercise, answers: Mapping[str, str]) -> Mapping[str, Mark]:
        return self._marked(exercise.number, *[answers.get(ask.label) for ask in exercise.asks])

    def score(self, exercise: Exercise, answers: Mapping[str, str]) -> float:
        return total(self.mark_exercise(exercise, answers).values())

    def is_same(self, exercise: Exercise, ask: Ask, first: str, second: str) -> bool:
        """Tell whether two texts are one answer, as `0.5` and `0.50` are."""
        if first == second:
            return True
        answer_type = type_of(exercise.variant, exercise.variant.parts[ask.part])
        one, other = (read_entry(answer_type, text, self._policy) for text in (first, second))
        if one.refusal or other.refusal or len(one.readings) != len(other.readings):
            return False
        return one.remark == other.remark and all(
            math.isclose(a, b, rel_tol=1e-12) if isinstance(a, float) else a == b
            for a, b in zip(one.readings, other.readings, strict=True)
        )

    def _mark(self, number: int, *typed: str | None) -> Mapping[str, Mark]:
        """An answer to a dropped part earns nothing, but is still carried forward."""
        exercise = next(each for each in self.sheet.exercises if each.number == number)
        asks = exercise.asks
        counted = [ask for ask in asks if ask.label not in self._drop]
        result = grade(
            exercise.variant,
            {ask.part: text for ask, text in zip(asks, typed, strict=True)},
            points={ask.part: ask.points for ask in counted},
            tolerances={ask.part: ask.tolerance for ask in asks if ask.tolerance is not None},
            policy=self._policy,
            examiner=self._examiners[number],
        )
        return {ask.label: result.parts[ask.part] for ask in counted}


def less_help(marks: dict[str, Mark], costs: Mapping[str, float]) -> dict[str, Mark]:
    """Take the cost of hints off the marks. `costs` are shares of each part's points."""
    for label, share in costs.items():
        if share and (mark := marks.get(label)) and mark.score:
            cost = min(mark.score, share * mark.max_score)
            feedback = f"{mark.feedback} Help cost you {points_text(cost)}."
            marks = marks | {label: replace(mark, score=mark.score - cost, feedback=feedback)}
    return marks


def total(marks: Iterable[Mark]) -> float:
    """Add up marks, rounding so that equal totals compare equal."""
    return round(math.fsum([mark.score for mark in marks]), 9)
