"""The work that people mark, question by question, and who is handed which script."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import msgspec

from eigensheet.course.evaluation.by_hand import Reason
from eigensheet.course.evaluation.marking_tasks import MarkingTask
from eigensheet.course.hashing import digest
from eigensheet.course.marking.course_assignment import CourseAssignment

HELD_FOR = 600  # seconds, after which a script that a marker has left may go to another
MOST_TOGETHER = 24


class _Claim(msgspec.Struct):
    scripts: list[tuple[str, str]]  # a question's id and a student's
    until: float


class MarkerMean(NamedTuple):
    by: str
    scripts: int
    share: float  # of the points


@dataclass(frozen=True)
class Queue:
    """One question's scripts. Where students have different problems, a label has several."""

    label: str
    question: str
    tasks: dict[str, MarkingTask]  # by student, in the order in which they are handed out

    @property
    def id(self) -> str:
        return queue_id(self.label, self.question)

    @property
    def waiting(self) -> list[str]:
        return [id for id, task in self.tasks.items() if not task.is_done]

    @property
    def done(self) -> int:
        return len(self.tasks) - len(self.waiting)

    def count(self, reason: Reason) -> int:
        return sum(self.tasks[id].reason is reason for id in self.waiting)

    def like(self, student_id: str) -> list[str]:
        """Return the others who wait with the same reading, mistake or text, or with a blank."""
        likeness = own.likeness if (own := self.tasks.get(student_id)) else ("", "")
        others = (id for id in self.waiting if id != student_id and likeness[0])
        return [id for id in others if self.tasks[id].likeness == likeness]

    def means(self) -> list[MarkerMean]:
        shares = defaultdict(list)
        for task in self.tasks.values():
            if task.is_done and task.by and task.most:
                shares[task.by].append(task.score / task.most)
        return [MarkerMean(by, len(own), fmean(own)) for by, own in sorted(shares.items())]


def queue_id(label: str, question: str) -> str:
    return f"{label}.{question.replace('/', '.')}"


def script_id(assignment: CourseAssignment, student_id: str) -> str:
    """Return a name for a student's script that says nothing of whose it is."""
    return digest(assignment.log.key, student_id)[:10]


def owner_of(assignment: CourseAssignment, script: str) -> str | None:
    return next((id for id in assignment.built.names if script_id(assignment, id) == script), None)


def queues(assignment: CourseAssignment) -> list[Queue]:
    """Return each question that has work for a marker, in the order of the sheet."""
    results, built = assignment.results(), assignment.built
    ids = [id for id, each in results.marked.items() if each.tasks and id not in built.left]
    if results.shared.is_anonymous:
        ids.sort(key=lambda id: script_id(assignment, id))
    found: dict[tuple[str, str], dict[str, MarkingTask]] = defaultdict(dict)
    for id in ids:
        for task in results.marked[id].tasks:
            found[task.label, task.question][id] = task
    order = {label: place for place, label in enumerate(built.labels)}
    return [Queue(*key, found[key]) for key in sorted(found, key=lambda k: (order[k[0]], k[1]))]


def for_method_marks(assignment: CourseAssignment) -> int:
    """Count the answers whose working nobody has looked at. No score waits for these."""
    return sum(each.count(Reason.METHOD) for each in queues(assignment))


def hand_out(
    assignment: CourseAssignment, by: str, start: str, after: str | None
) -> tuple[Queue, str] | None:
    """Return the next script that waits and that no other marker has, and keep it for this one.

    It looks in the question `start` from the student `after`, and then in the other questions.
    """
    every, record = queues(assignment), assignment.log.record
    with record.writing():
        taken = with_others(assignment, by)
        for queue, id in _in_turn(every, start, after):
            if (queue.id, id) not in taken:
                claim(assignment, by, [(queue.id, id), *([(start, after)] if after else [])])
                return queue, id
    return None


def _in_turn(every: list[Queue], start: str, after: str | None) -> Iterator[tuple[Queue, str]]:
    # With no question chosen, it starts where a score or a student is waiting.
    pressing = (at for at, e in enumerate(every) if len(e.waiting) > e.count(Reason.METHOD))
    first = next((at for at, each in enumerate(every) if each.id == start), next(pressing, 0))
    for queue in (*every[first:], *every[:first]):
        ids, is_start = [*queue.tasks], queue.id == start
        if is_start and after in queue.tasks:
            ids = [*ids[ids.index(after) + 1 :], *ids[: ids.index(after)]]
        yield from ((queue, id) for id in ids if not queue.tasks[id].is_done)


def claim(assignment: CourseAssignment, by: str, scripts: Collection[tuple[str, str]]) -> None:
    """Keep these from other markers for a while, in place of any that this marker had."""
    held = _Claim([*scripts], assignment.clock().timestamp() + HELD_FOR)
    assignment.log.record.put(f"marking/{assignment.log.key}/{by}", held if scripts else None)


def with_others(assignment: CourseAssignment, by: str) -> dict[tuple[str, str], str]:
    """Return who has each script that another marker has open."""
    claims = assignment.log.record.get_all(f"marking/{assignment.log.key}/", _Claim)
    now = assignment.clock().timestamp()
    return {
        script: marker
        for marker, each in claims.items()
        if marker != by and each.until > now
        for script in each.scripts
    }
