"""The third stage: which answers count, where a student has handed in more than once.

The rule applies part by part, and a blank never replaces an answer. So a correction to one part,
or a problem that came in another file, loses nothing.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC

from eigensheet.course.assignment.rules import Assignment, Repeats
from eigensheet.course.evaluation.history import SET_ASIDE, Received
from eigensheet.course.evaluation.scoring import Marker
from eigensheet.grader.answers.written import is_within
from eigensheet.grader.marks import Status
from eigensheet.sheets.model import Exercise
from eigensheet.submissions.intake import Review, listing

Chosen = dict[str, Received]  # by label, the submission whose answer is meant


def answers_of(chosen: Chosen) -> dict[str, str]:
    return {label: submission.answers[label] for label, submission in chosen.items()}


def late_penalty(assignment: Assignment, chosen: Chosen) -> float:
    """Return the share that is lost by the latest submission from which an answer counts."""
    times = [
        (each.submitted.astimezone(UTC), each.student_id)  # local times repeat in the autumn
        for label, each in chosen.items()
        if each.submitted and label not in assignment.marking.drop
    ]
    return assignment.late_penalty(max(times)[1], max(times)[0]) if times else 0.0


def without_needless_retries(marker: Marker, submissions: list[Received]) -> list[Received]:
    """Keep an answer that was refused at the time, and that the key as it is now finds right.

    Had it been marked rightly, the student would not have tried again.
    """
    if not any(each.retried for each in submissions):
        return submissions
    standing, kept = dict[str, str](), []
    for each in submissions:
        needless = set[str]()
        for exercise in marker.sheet.exercises if each.retried else ():
            if labels := [a.label for a in exercise.asks if a.label in each.retried]:
                marks = marker.mark_exercise(exercise, standing)
                needless.update(
                    n for n in labels if n in marks and marks[n].status is Status.CORRECT
                )
        answers = {label: text for label, text in each.answers.items() if label not in needless}
        kept.append(
            replace(each, answers=answers, needless=frozenset(needless)) if needless else each
        )
        standing |= {label: text for label, text in answers.items() if text}
        standing = {label: text for label, text in standing.items() if text != SET_ASIDE}
    return kept


def choose(
    assignment: Assignment, marker: Marker, submissions: Sequence[Received]
) -> tuple[Chosen, Chosen]:
    """Return the answers that count, and those that the student would see in their boxes."""
    rule = assignment.marking.repeats
    states = list(_states(submissions, replacing=rule is not Repeats.FIRST))
    latest = _standing(states[-1]) if states else {}
    if rule is Repeats.BEST and len(states) > 1:
        # No program can tell which written answer is the best, so the last is the one marked.
        written = {label: latest[label] for label in marker.sheet.written if label in latest}
        best = _standing(_best(assignment, marker, states))
        return {n: best[n] for n in best if n not in marker.sheet.written} | written, latest
    return latest, latest


def _standing(chosen: Chosen) -> Chosen:
    return {label: each for label, each in chosen.items() if each.answers[label] != SET_ASIDE}


def _states(submissions: Sequence[Received], replacing: bool) -> Iterator[Chosen]:
    """Yield the sheet as it stood after each submission. A repeat keeps its first time."""
    chosen: Chosen = {}
    for submission in submissions:
        chosen = chosen | {
            label: submission
            for label, answer in submission.answers.items()
            if answer
            and (label not in chosen or (replacing and chosen[label].answers[label] != answer))
        }
        yield chosen


def _best(assignment: Assignment, marker: Marker, states: list[Chosen]) -> Chosen:
    """Take each problem at its best, from only so many submissions as pay for their lateness.

    A problem is taken whole, since its parts follow from one another.
    """

    def as_it_stood(exercise: Exercise, state: Chosen) -> tuple[float, Chosen]:
        chosen = {ask.label: state[ask.label] for ask in exercise.asks if ask.label in state}
        return marker.score(exercise, answers_of(chosen)), chosen

    exercises = marker.sheet.exercises
    best: list[tuple[float, Chosen]] = [(0.0, {}) for _ in exercises]
    outcomes = []
    for state in states:
        best = [
            max(earlier, as_it_stood(exercise, state), key=lambda each: (each[0], len(each[1])))
            for earlier, exercise in zip(best, exercises, strict=True)
        ]
        chosen = {label: source for _, each in best for label, source in each.items()}
        kept = 1 - late_penalty(assignment, chosen)
        outcomes.append((round(kept * sum(score for score, _ in best), 9), chosen))
    return max(outcomes, key=lambda each: (each[0], len(each[1])))[1]


def without_retries(submissions: Sequence[Received], chosen: Chosen) -> list[Received]:
    """Leave out the student's own earlier attempts, which were allowed and need no review."""
    last = {label: each for each in submissions if each.is_own for label in each.answers}
    last |= {label: each for label, each in chosen.items() if each.is_own}
    kept = []
    for each in submissions:
        if not each.is_own:
            kept.append(each)
        elif own := {k: v for k, v in each.answers.items() if last[k] is each and v != SET_ASIDE}:
            kept.append(each if own == each.answers else replace(each, answers=own))
    return kept


def passed_over(rule: Repeats, submissions: Sequence[Received], chosen: Chosen) -> Iterator[Review]:
    """Yield a line for each submission that has an answer, or a blank, that was not marked."""
    if len(submissions) < 2 or all(each.is_own for each in submissions):
        return
    marked = answers_of(chosen)
    cause = f'Of {len(submissions)} submissions, repeats = "{rule}" passes over these answers.'
    if faults := [each.time_fault for each in submissions if each.time_fault]:
        cause += f" {faults[0]} Until then they are taken in the order given."
    elif not all(each.submitted for each in submissions):
        cause += " Where there is no time, they are taken in the order given."
    answered: set[str] = set()
    for each in submissions:
        unused = {
            label: answer
            for label, answer in each.answers.items()
            if answer and not is_within(answer, marked.get(label, ""))
        }
        if unused:
            yield each.line(list(unused), "passed over", cause, listing(unused.items()))
        left = [label for label, answer in each.answers.items() if not answer]
        if kept := [label for label in (*left, *each.withheld) if label in answered & set(marked)]:
            text = listing((label, marked[label]) for label in kept)
            told = "This has no answer here, so an earlier one was marked."
            yield each.line(kept, "left blank", told, text)
        answered.update(label for label, answer in each.answers.items() if answer)
