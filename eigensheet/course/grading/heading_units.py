"""Bare numbers under a heading such as "1b [Hz]", where the sheet asks for another unit."""

import math
from dataclasses import replace

from eigensheet.course.assignment.assignment_file import Assignment
from eigensheet.course.grading.repeats import line
from eigensheet.course.grading.scoring import mark_exercise, total
from eigensheet.errors import AnswerError
from eigensheet.grader.reading.numbers import AmbiguousAnswer, read
from eigensheet.problems.graph import Role
from eigensheet.sheets.model import Exercise, Sheet
from eigensheet.submissions.intake import Review, Submission
from eigensheet.units import Unit


def settle_units(
    assignment: Assignment, sheet: Sheet, submission: Submission, review: list[Review]
) -> Submission:
    """The student was told two things, so each such number is taken in the unit that earns more."""
    answers = dict(submission.answers)
    for exercise in sheet.exercises:
        doubtful = _doubtful(exercise, submission, review)
        answers |= {label: f"{answers[label]} {submission.units[label]}" for label in doubtful}
        for label, asked in doubtful.items():
            typed, headed = submission.answers[label], submission.units[label]
            as_on_sheet = answers | {label: typed}
            taken = headed
            if _score(assignment, exercise, as_on_sheet) > _score(assignment, exercise, answers):
                answers, taken = as_on_sheet, asked
            cause = (
                f"The column's heading says {headed}, and the sheet asks for {asked}. "
                f"This was taken as {taken}, which scores no less."
            )
            review.append(line(submission, [label], cause, typed))
    return replace(submission, answers=answers)


def _doubtful(exercise: Exercise, submission: Submission, review: list[Review]) -> dict[str, str]:
    """The labels whose number means one thing by its heading and another by the sheet's unit."""
    found = {}
    for ask in exercise.asks:
        part, headed = exercise.variant.parts[ask.part], submission.units.get(ask.label)
        if not headed or part.role in (Role.CHOICE, Role.MODEL):
            continue
        asked = part.unit.text or "a plain number"
        try:
            differs = not math.isclose(read(f"1 {headed}", part.unit).value, part.unit.factor)
        except AnswerError:
            cause = (
                f"The column's heading has '{headed}', which is not a unit for this part. Bare "
                f"numbers were taken as {asked}. Check that the column has the right label."
            )
            review.append(Review(submission.source, "", "", ask.label, headed, cause))
            continue
        if differs and _is_bare(submission.answers.get(ask.label, ""), part.unit):
            found[ask.label] = asked
    return found


def _is_bare(answer: str, unit: Unit) -> bool:
    try:
        return not read(answer, unit).unit_text
    except AmbiguousAnswer as error:
        return not any(reading.unit_text for reading in error.readings)
    except AnswerError:
        return False


def _score(assignment: Assignment, exercise: Exercise, answers: dict[str, str]) -> float:
    return total(mark_exercise(assignment, exercise, answers, benefit_of_doubt=True).values())
