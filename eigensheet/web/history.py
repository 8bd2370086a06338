"""What a student has posted for one sheet, and the submissions that it amounts to."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from eigensheet.course.assignment import Assignment
from eigensheet.lms.batch import Submission


@dataclass(frozen=True)
class Post:
    """One attempt at a part, or at all the parts of a design."""

    received: datetime
    answers: dict[str, str]  # by label
    set_aside: tuple[str, ...] = ()  # labels whose earlier answers no longer stand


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
    history: Sequence[Post], student_id: str, assignment: Assignment, source: str
) -> list[Submission]:
    """The sheet as it stood when due, and again for each late penalty under which it changed.

    The assignment's rule for repeats then chooses between these, as it does between files.
    """
    submissions, count = [], 0
    for _, run in groupby(history, lambda post: assignment.late_penalty(student_id, post.received)):
        count += len(list(run))
        so_far = history[:count]
        places = {
            label: f"post {number}"
            for number, post in enumerate(so_far, 1)
            for label in post.answers
        }
        answers = standing_answers(so_far)
        submissions.append(Submission(student_id, answers, source, places, so_far[-1].received))
    return submissions
