"""What a student has posted for one sheet, and the submissions that it amounts to."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from eigensheet.course.assignment.assignment_file import Assignment
from eigensheet.course.grading.repeats import choose
from eigensheet.sheets.model import Sheet
from eigensheet.submissions.intake import Submission

_SET_ASIDE = "(set aside)"  # earns nothing and, unlike a blank, takes an earlier answer's place


@dataclass(frozen=True)
class Post:
    """One attempt at a part, or at all the parts of a design."""

    received: datetime
    answers: dict[str, str]  # by label
    set_aside: tuple[str, ...] = ()  # labels whose earlier answers no longer stand
    # In place of an attempt: "hint 1a 0" or "slip 1a" with its cost, or "step 1 NAME" with a reply.
    help: dict[str, str] = field(default_factory=dict)


def help_taken(history: Iterable[Post]) -> dict[str, str]:
    return {key: text for post in history for key, text in post.help.items()}


def help_costs(history: Iterable[Post]) -> dict[str, float]:
    """The share of each part's points that help has taken."""
    costs: dict[str, float] = {}
    for key, cost in help_taken(history).items():
        kind, label, *_ = key.split()
        if kind != "step" and float(cost):
            costs[label] = costs.get(label, 0.0) + float(cost)
    return costs


def standing_answers(history: Iterable[Post]) -> dict[str, str]:
    """The latest answer to each part, unless it has been set aside."""
    answers: dict[str, str] = {}
    for post in history:
        for label in post.set_aside:
            answers.pop(label, None)
        answers |= post.answers
    return answers


def attempts_used(history: Iterable[Post]) -> Counter[str]:
    return Counter(label for post in history for label in post.answers)


def as_submissions(
    history: Sequence[Post], sheet: Sheet, assignment: Assignment, source: str
) -> list[Submission]:
    """The answers that count under the assignment's rule for repeats, each with its own time.

    The other attempts are left out: they were allowed, so nobody need review them.
    """
    costs = help_costs(history)
    charged = [Submission(sheet.student_id, {}, source, help_cost=costs)] if costs else []
    history = [post for post in history if not post.help]
    every = [
        Submission(
            sheet.student_id,
            dict.fromkeys(post.set_aside, _SET_ASIDE) | post.answers,
            source,
            dict.fromkeys(post.answers, f"post {number}"),
            post.received,
        )
        for number, post in enumerate(history, 1)
    ]
    chosen = choose(assignment, sheet, every)
    counting = (
        (each, {label: post.answers[label] for label in post.answers if chosen.get(label) is each})
        for each, post in zip(every, history, strict=True)
    )
    return [replace(each, answers=answers) for each, answers in counting if answers] + charged
