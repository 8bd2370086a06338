"""What each student has practised through their course link, and what they might try next."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import msgspec

from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.record.store import PRACTICE, CourseRecord
from eigensheet.grader.marks import Mark, Status
from eigensheet.problems import Problem
from eigensheet.problems.loading import list_problems


class Practised(msgspec.Struct, frozen=True):
    is_mastered: bool = False  # every part has been right at once
    mistakes: dict[str, str] = {}  # the feedback of each that was named


Practice = dict[str, Practised]  # by problem, the latest last


@dataclass(frozen=True)
class Suggestion:
    problem: Problem
    reason: str


@dataclass(frozen=True)
class Total:
    problem: Problem
    tried: int
    mastered: int
    commonest: str  # mistake


def assigned_problems(
    assignments: Iterable[Assignment], now: datetime, *, whether_open_or_not: bool = False
) -> set[str]:
    """Return the problems that somebody may still answer, which practice would give away."""
    found = set[str]()
    for each in assignments:
        if whether_open_or_not or each.draft or not each.has_closed(now):
            found.update(task.problem.id for tasks in each.problems for task in tasks)
    return found


def record_of(store: CourseRecord, student_id: str) -> Practice:
    return store.get(_name(store, student_id), Practice) or {}


def note(store: CourseRecord, student_id: str, id: str, marks: Mapping[str, Mark]) -> None:
    if all(mark.status in (Status.BLANK, Status.UNREADABLE) for mark in marks.values()):
        return
    with store.writing():
        record = record_of(store, student_id)
        before = record.pop(id, Practised())
        is_right = all(mark.status is Status.CORRECT for mark in marks.values())
        named = {mark.mistake: mark.feedback for mark in marks.values() if mark.mistake}
        record[id] = Practised(before.is_mastered or is_right, before.mistakes | named)
        store.put(_name(store, student_id), record)


def merge(store: CourseRecord, first: str, into: str) -> None:
    """Add the practice of one person to another's. They are named by their keys."""
    earlier, record = (store.get(PRACTICE + key, Practice) or {} for key in (first, into))
    mastered = {id: each for id, each in earlier.items() if each.is_mastered}
    store.put(PRACTICE + into, (earlier | record | mastered) or None)


def suggestions(record: Practice, offered: Sequence[Problem], count: int = 3) -> list[Suggestion]:
    found: dict[str, Suggestion] = {}
    for each in _worth_trying(record, [p for p in offered if not _is_mastered(record, p)], offered):
        found.setdefault(each.problem.id, each)
    return list(found.values())[:count]


def _worth_trying(
    record: Practice, open: Sequence[Problem], offered: Sequence[Problem]
) -> Iterator[Suggestion]:
    """What is unfinished, then where a mistake of theirs can arise again, then what comes next."""
    by_id = {problem.id: problem for problem in offered}
    recent = [by_id[id] for id in reversed(record) if id in by_id]
    for problem in [each for each in recent if each in open][:1]:
        yield Suggestion(problem, "You have not yet had every part right.")
    for earlier in recent[:3]:
        for name, feedback in record[earlier.id].mistakes.items():
            alike = (p for p in open if any(each.rule.name == name for each in p.mistakes))
            near = (p for p in open if p.topic == earlier.topic)
            if same := next((p for p in (*alike, *near) if p.id not in record), None):
                yield Suggestion(same, f"For more practice at this: “{feedback}”")
                break
    start = offered.index(recent[0]) if recent else 0
    for problem in (*offered[start:], *offered[:start]):
        if problem in open:
            yield Suggestion(problem, "It comes next in the course." if recent else "A good start.")


def totals(store: CourseRecord, student_ids: Iterable[str]) -> list[Total]:
    """Count each problem that somebody has tried. No student is named."""
    everybody = store.get_all(PRACTICE, Practice)
    records = [everybody.get(_name(store, id).removeprefix(PRACTICE), {}) for id in student_ids]
    found = []
    for problem in list_problems():
        if tries := [record[problem.id] for record in records if problem.id in record]:
            made = Counter(text for each in tries for text in each.mistakes.values())
            commonest = max(made, key=made.__getitem__, default="")
            found.append(Total(problem, len(tries), sum(t.is_mastered for t in tries), commonest))
    return found


def _is_mastered(record: Practice, problem: Problem) -> bool:
    return record.get(problem.id, Practised()).is_mastered


def _name(store: CourseRecord, student_id: str) -> str:
    person = store.people().students.get(student_id)
    return PRACTICE + (person.key if person else "")
