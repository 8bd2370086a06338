"""The second stage: each answer as it will be marked.

A bare number takes the unit of a heading such as "1b [Hz]", and an answer that is only spelt
differently from the one before it is taken as that one.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from eigensheet.course.evaluation.history import SET_ASIDE, Received
from eigensheet.course.evaluation.scoring import Marker
from eigensheet.course.hashing import digest
from eigensheet.errors import AnswerError
from eigensheet.grader.answers.types import type_of
from eigensheet.grader.reading.numbers import AmbiguousAnswer, read
from eigensheet.sheets.model import Exercise
from eigensheet.submissions.intake import Review
from eigensheet.units import Unit


def understand(
    marker: Marker, submissions: Sequence[Received], review: list[Review]
) -> list[Received]:
    standing: dict[str, str] = {}
    understood = []
    for each in submissions:
        answers = with_units(marker, each, standing, review) if each.units else each.answers
        if not standing.keys().isdisjoint(answers):
            answers = as_spelt_before(marker, answers, standing)
        understood.append(each if answers is each.answers else replace(each, answers=answers))
        standing |= {label: text for label, text in answers.items() if text}
    return understood


def as_spelt_before(
    marker: Marker, answers: Mapping[str, str], standing: Mapping[str, str]
) -> dict[str, str]:
    found = dict(answers)
    for exercise in marker.sheet.exercises:
        for ask in exercise.asks:
            now, before = answers.get(ask.label), standing.get(ask.label)
            is_pair = now and before and SET_ASIDE not in (now, before)
            if is_pair and now and before and marker.is_same(exercise, ask, now, before):
                found[ask.label] = before
    return found


def with_units(
    marker: Marker, submission: Received, standing: Mapping[str, str], review: list[Review]
) -> dict[str, str]:
    """Where the heading and the sheet ask for different units, take the one that earns more."""
    answers = dict(submission.answers)

    def score(exercise: Exercise, tried: Mapping[str, str]) -> float:
        return marker.score(exercise, {**standing, **{k: v for k, v in tried.items() if v}})

    for exercise in marker.sheet.exercises:
        doubtful = _doubtful(exercise, submission, review)
        answers |= {label: f"{answers[label]} {submission.units[label]}" for label in doubtful}
        for label, asked in doubtful.items():
            typed, headed = submission.answers[label], submission.units[label]
            as_on_sheet, taken = answers | {label: typed}, headed
            if score(exercise, as_on_sheet) > score(exercise, answers):
                answers, taken = as_on_sheet, asked
            cause = (
                f"The column's heading says {headed}, and the sheet asks for {asked}. "
                f"This was taken as {taken}, which scores no less."
            )
            review.append(submission.line([label], "two units", cause, typed))
    return answers


def _doubtful(exercise: Exercise, submission: Received, review: list[Review]) -> dict[str, str]:
    """Return the sheet's unit for each number that its heading gives another."""
    found = {}
    for ask in exercise.asks:
        part, headed = exercise.variant.parts[ask.part], submission.units.get(ask.label)
        if not headed or not type_of(exercise.variant, part).takes_a_unit:
            continue
        asked = part.unit.text or "a plain number"
        try:
            differs = not math.isclose(read(f"1 {headed}", part.unit).value, part.unit.factor)
        except AnswerError:
            cause = (
                f"The column's heading has '{headed}', which is not a unit for this part. Bare "
                f"numbers were taken as {asked}. Check that the column has the right label."
            )
            key = digest("not a unit", submission.source, ask.label, headed)
            review.append(Review(submission.source, "", "", ask.label, headed, cause, key=key))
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
