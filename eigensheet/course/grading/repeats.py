"""Which answers count, where a student has handed in more than once.

The rule applies part by part, and a blank never replaces an answer. So a correction to one part,
or a problem that came in another file, loses nothing.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime

from eigensheet.course.assignment.assignment_file import Assignment, Repeats
from eigensheet.course.grading.scoring import mark_exercise, total
from eigensheet.sheets.model import Exercise, Sheet
from eigensheet.submissions.intake import Review, Submission, listing

Chosen = dict[str, Submission]  # by label, the submission whose answer counts


def in_order(submissions: Sequence[Submission]) -> list[Submission]:
    """By time. One with no time keeps its place in the order that the sources were given."""
    timed = iter(sorted((each for each in submissions if each.submitted), key=_moment))
    return [next(timed) if each.submitted else each for each in submissions]


def _moment(submission: Submission) -> datetime:
    assert submission.submitted
    return submission.submitted.astimezone(UTC)  # local times repeat when the clocks go back


def answers_of(chosen: Chosen) -> dict[str, str]:
    return {label: submission.answers[label] for label, submission in chosen.items()}


def late_penalty(assignment: Assignment, chosen: Chosen) -> float:
    """The share that is lost: that of the latest submission from which an answer counts."""
    times = {
        (each.student_id, _moment(each))
        for label, each in chosen.items()
        if each.submitted and label not in assignment.marking.drop
    }
    return max((assignment.late_penalty(*time) for time in times), default=0.0)


def choose(assignment: Assignment, sheet: Sheet, submissions: Sequence[Submission]) -> Chosen:
    """`submissions` are in order, and have no labels but the sheet's."""
    rule = assignment.marking.repeats
    states = list(_states(submissions, replacing=rule is not Repeats.FIRST))
    if rule is Repeats.BEST and len(states) > 1:
        return _best(assignment, sheet, states)
    return states[-1] if states else {}


def _states(submissions: Sequence[Submission], replacing: bool) -> Iterator[Chosen]:
    """How the sheet stood after each submission. An answer sent again keeps its first time."""
    chosen: Chosen = {}
    for submission in submissions:
        chosen = chosen | {
            label: submission
            for label, answer in submission.answers.items()
            if answer
            and (label not in chosen or (replacing and chosen[label].answers[label] != answer))
        }
        yield chosen


def _best(assignment: Assignment, sheet: Sheet, states: list[Chosen]) -> Chosen:
    """Each problem at its best, from only so many submissions as pay for their lateness.

    A problem is taken whole, since its parts follow from one another.
    """
    scores: dict[object, float] = {}

    def standing(exercise: Exercise, state: Chosen) -> tuple[float, Chosen]:
        chosen = {ask.label: state[ask.label] for ask in exercise.asks if ask.label in state}
        answers = answers_of(chosen)
        if (key := tuple(answers.items())) not in scores:
            marks = mark_exercise(assignment, exercise, answers, benefit_of_doubt=True)
            scores[key] = total(marks.values())
        return scores[key], chosen

    best: list[tuple[float, Chosen]] = [(0.0, {}) for _ in sheet.exercises]
    outcomes = []
    for state in states:
        best = [
            max(earlier, standing(exercise, state), key=lambda each: (each[0], len(each[1])))
            for earlier, exercise in zip(best, sheet.exercises, strict=True)
        ]
        chosen = {label: source for _, each in best for label, source in each.items()}
        kept = 1 - late_penalty(assignment, chosen)
        outcomes.append((round(kept * sum(score for score, _ in best), 9), chosen))
    return max(outcomes, key=lambda each: (each[0], len(each[1])))[1]


def passed_over(
    rule: Repeats, submissions: Sequence[Submission], chosen: Chosen
) -> Iterator[Review]:
    """A line for each submission that has an answer, or a blank, that was not the one marked."""
    if len(submissions) < 2:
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
            if answer and answer != marked.get(label)
        }
        if unused:
            yield line(each, list(unused), cause, listing(unused.items()))
        left = [label for label, answer in each.answers.items() if not answer]
        if kept := [label for label in (*left, *each.withheld) if label in answered & set(marked)]:
            text = listing((label, marked[label]) for label in kept)
            yield line(each, kept, "This has no answer here, so an earlier one was marked.", text)
        answered.update(label for label, answer in each.answers.items() if answer)


def line(submission: Submission, labels: Sequence[str], cause: str, text: str = "") -> Review:
    """A line of review about some of a submission's answers, or about all of it."""
    places: Mapping[str, str] = submission.places
    place = next((places[label] for label in (*labels, *places) if label in places), "")
    return Review(submission.source, place, submission.student_id, ", ".join(labels), text, cause)
