"""What each student has practised through their course link, and what they might try next."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import msgspec

from eigensheet.course.issuing.issued_problems import digest
from eigensheet.course.keeping import keep_json, kept_json
from eigensheet.course.locking import locked
from eigensheet.course.term.folder import Term
from eigensheet.grader.marks import Mark, Status
from eigensheet.problems import Problem
from eigensheet.problems.loading import list_problems

FOLDER = ".practice"


class Practised(msgspec.Struct, frozen=True):
    is_mastered: bool = False  # every part has been right at once
    mistakes: dict[str, str] = {}  # the feedback of each that was named


Record = dict[str, Practised]  # by problem, the latest last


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


def record_of(term: Term, student_id: str) -> Record:
    return kept_json(_path(term, student_id), Record) or {}


def note(term: Term, student_id: str, id: str, marks: Mapping[str, Mark]) -> None:
    if all(mark.status in (Status.BLANK, Status.UNREADABLE) for mark in marks.values()):
        return
    path = _path(term, student_id)
    path.parent.mkdir(exist_ok=True)
    with locked(path.with_suffix(".lock"), seconds=10):
        record = record_of(term, student_id)
        before = record.pop(id, Practised())
        is_right = all(mark.status is Status.CORRECT for mark in marks.values())
        named = {mark.mistake: mark.feedback for mark in marks.values() if mark.mistake}
        record[id] = Practised(before.is_mastered or is_right, before.mistakes | named)
        keep_json(path, record)


def suggestions(record: Record, offered: Sequence[Problem], count: int = 3) -> list[Suggestion]:
    found: dict[str, Suggestion] = {}
    for each in _worth_trying(record, [p for p in offered if not _is_mastered(record, p)], offered):
        found.setdefault(each.problem.id, each)
    return list(found.values())[:count]


def _worth_trying(
    record: Record, open: Sequence[Problem], offered: Sequence[Problem]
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


def totals(term: Term) -> list[Total]:
    """For each problem that somebody has tried. No student is named."""
    records = [record_of(term, id) for id in term.names]
    found = []
    for problem in list_problems():
        if tries := [record[problem.id] for record in records if problem.id in record]:
            made = Counter(text for each in tries for text in each.mistakes.values())
            commonest = max(made, key=made.__getitem__, default="")
            found.append(Total(problem, len(tries), sum(t.is_mastered for t in tries), commonest))
    return found


def _is_mastered(record: Record, problem: Problem) -> bool:
    return record.get(problem.id, Practised()).is_mastered


def _path(term: Term, student_id: str) -> Path:
    return term.folder / FOLDER / f"{digest(student_id)}.json"
