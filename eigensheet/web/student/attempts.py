"""Take a student's attempt, or say why not."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from eigensheet.grader.marks import Status
from eigensheet.sheets.model import Ask, Exercise
from eigensheet.web.preview import preview
from eigensheet.web.store.history import Post
from eigensheet.web.store.posts import Store
from eigensheet.web.student_status import Standing


class Refused(Exception):
    """An attempt that was not counted, with the cause for each label at fault."""

    def __init__(self, causes: dict[str, str]) -> None:
        self.causes = causes


class Unreadable(Refused):
    pass


def attempt(
    store: Store,
    standing: Standing,
    exercise: Exercise,
    asks: Sequence[Ask],
    typed: Mapping[str, str],
    warned_of: float,
) -> None:
    """Record what was typed, by label, for parts that are answered together.

    `warned_of` is the late penalty that the student's page showed.
    """
    answers = {ask.label: typed.get(ask.label, "").strip() for ask in asks}

    def decide(history: Sequence[Post]) -> Post | None:
        latest = standing if history is standing.history else replace(standing, history=history)
        if answers.items() <= latest.answers.items():
            return None  # a double click, or a retry after a lost reply
        if not latest.is_open(asks):
            raise Refused({asks[-1].label: _why_shut(latest, asks)})
        _check_readable(latest, exercise, asks, answers)
        if history and latest.penalty > warned_of:
            raise Refused({asks[-1].label: _late_warning(latest.penalty)})
        # Never before the last post, whose server may have been quicker or had another clock.
        received = max([latest.now, *(post.received for post in history[-1:])])
        return Post(received, answers, _to_set_aside(latest, exercise, asks))

    store.append(standing.sheet.student_id, standing.sheet.code, decide, standing.history)


def _why_shut(standing: Standing, asks: Sequence[Ask]) -> str:
    if standing.is_exam:
        return "This exam is answered on paper."
    if standing.is_over:
        return "The assignment has closed."
    if all(standing.is_dropped(ask.label) for ask in asks):
        return "This part has been dropped."
    if standing.attempts_left(asks[0].label):
        return "Your answer is already correct."
    return "You have no attempts left at this part."


def _late_warning(penalty: float) -> str:
    return (
        f"It is now late enough to cost {100 * penalty:.3g}% of your score for the whole sheet. "
        "No attempt was used. Submit this again if you still want to."
    )


def _check_readable(
    standing: Standing, exercise: Exercise, asks: Sequence[Ask], answers: Mapping[str, str]
) -> None:
    policy = standing.assignment.policy(benefit_of_doubt=False)
    causes = {
        ask.label: f"{reading.text} No attempt was used."
        for ask in asks
        if not (reading := preview(exercise.variant, ask.part, answers[ask.label], policy)).readable
    }
    if causes:
        raise Unreadable(causes)


def _to_set_aside(standing: Standing, exercise: Exercise, asks: Sequence[Ask]) -> tuple[str, ...]:
    """The wrong answers that rest on an answer which is being changed.

    Left standing, each would be tried again for follow-through at every change, without using an
    attempt of its own. They earn nothing as they are, so nothing is lost.
    """
    if not (standing.used[asks[0].label] and standing.assignment.marking.follow_through):
        return ()
    wrong = standing.resting_on(exercise, asks, Status.WRONG)
    return tuple(label for label in wrong if not standing.marks[label].score)
