"""Mark the answers on one sheet under the assignment's rules."""

import math
from collections.abc import Iterable, Mapping

from eigensheet.course.assignment.assignment_file import Assignment
from eigensheet.grader.marking import grade
from eigensheet.grader.marks import Mark
from eigensheet.sheets.model import Exercise, Sheet


def mark_sheet(
    assignment: Assignment, sheet: Sheet, answers: Mapping[str, str], *, benefit_of_doubt: bool
) -> dict[str, Mark]:
    """A mark for each label of the sheet, except those that are dropped.

    Overrides and late penalties are not applied. `benefit_of_doubt` is for answers whose author
    cannot be asked what `1,200` meant.
    """
    marks: dict[str, Mark] = {}
    for exercise in sheet.exercises:
        marks |= mark_exercise(assignment, exercise, answers, benefit_of_doubt=benefit_of_doubt)
    return marks


def mark_exercise(
    assignment: Assignment,
    exercise: Exercise,
    answers: Mapping[str, str],
    *,
    benefit_of_doubt: bool,
) -> dict[str, Mark]:
    """As `mark_sheet`, for one problem. An answer to a dropped part is still carried forward."""
    counted = [ask for ask in exercise.asks if ask.label not in assignment.marking.drop]
    result = grade(
        exercise.variant,
        {ask.part: answers.get(ask.label) for ask in exercise.asks},
        points={ask.part: ask.points for ask in counted},
        tolerances={ask.part: ask.tolerance for ask in exercise.asks if ask.tolerance is not None},
        policy=assignment.policy(benefit_of_doubt),
    )
    return {ask.label: result.parts[ask.part] for ask in counted}


def total(marks: Iterable[Mark]) -> float:
    """Rounded, so that equal totals compare equal whatever they were added up from."""
    return round(math.fsum(mark.score for mark in marks), 9)
