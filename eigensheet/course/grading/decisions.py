"""What people have decided about a build's marks. It is kept there, and applies to every regrade.

`record` and `undo` are the only ways in which a person changes a mark from the browser.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path

import msgspec

from eigensheet.course.issuing.built_assignment import Course
from eigensheet.course.issuing.issued_problems import digest
from eigensheet.course.keeping import keep_json, kept_json
from eigensheet.course.locking import locked
from eigensheet.errors import InputError
from eigensheet.submissions.intake import Review, Submission

FILE = "decisions.json"
_LOCK = ".decisions.lock"


class Kind(StrEnum):
    MARK = "mark"  # of a part, or with no label of the whole sheet
    KEEP = "keep"  # leave things as they are
    ANSWERS = "answers"  # typed in for a student, as from a photograph
    ATTEMPT = "attempt"  # one more at a part, or with no label at every part
    READING = "reading"  # what a handwritten answer says
    PAGE = "page"  # whose an unmatched page is; with no student, nobody's


class Decision(msgspec.Struct, frozen=True, omit_defaults=True):
    kind: Kind
    student_id: str = ""
    sheet_code: str = ""  # a decision does not follow its student to a sheet issued afresh
    label: str = ""
    typed: str = ""  # the answer that a part's mark is for, or the reading
    share: float = 0.0  # of the points, so that it holds when those change
    answers: dict[str, str] = {}
    note: str = ""  # the student sees it
    settles: str = ""  # the key of a line of review, or of a request
    submitted: datetime | None = None  # when typed-in answers were handed in, if that is known
    pictures: tuple[str, ...] = ()  # the scans that were looked at


class Ruling(msgspec.Struct, frozen=True, omit_defaults=True):
    """Decisions that were made together, and are undone together."""

    number: int
    by: str
    at: datetime
    decisions: tuple[Decision, ...]
    undone_by: str = ""
    undone_at: datetime | None = None


def read_rulings(folder: Path) -> list[Ruling]:
    return kept_json(folder / FILE, list[Ruling]) or []


def in_force(course: Course) -> list[Decision]:
    """Oldest first, so that a later decision takes the place of an earlier one."""
    return [
        decision
        for ruling in read_rulings(course.folder)
        if not ruling.undone_at
        for decision in ruling.decisions
        if decision.sheet_code == course.sheet_codes.get(decision.student_id, "")
        or decision.kind is Kind.KEEP
    ]


def record(folder: Path, by: str, decisions: Sequence[Decision]) -> Ruling:
    with locked(folder / _LOCK, seconds=30):
        rulings = read_rulings(folder)
        keys = {each.settles for each in decisions} - {""}
        codes = {"", *(each.sheet_code for each in decisions)}
        for earlier in (ruling for ruling in rulings if not ruling.undone_at):
            if any(each.settles in keys and each.sheet_code in codes for each in earlier.decisions):
                raise InputError(f"{earlier.by} has just settled this. Nothing was changed.")
        ruling = Ruling(len(rulings) + 1, by, datetime.now(UTC), tuple(decisions))
        keep_json(folder / FILE, [*rulings, ruling])
    return ruling


def undo(folder: Path, by: str, number: int) -> None:
    with locked(folder / _LOCK, seconds=30):
        rulings = read_rulings(folder)
        if not 0 < number <= len(rulings) or rulings[number - 1].undone_at:
            raise InputError("That decision has already been undone.")
        rulings[number - 1] = msgspec.structs.replace(
            rulings[number - 1], undone_by=by, undone_at=datetime.now(UTC)
        )
        keep_json(folder / FILE, rulings)


def review_key(line: Review) -> str:
    """The same in every regrade, wherever the folder has moved to."""
    if line.student_id and line.label:
        return digest(line.student_id, line.label, line.text, line.cause)
    source = line.source.replace("\\", "/").rpartition("submissions/")[2]
    return digest(line.student_id, line.text, line.cause, source, line.place)


def settled(decisions: Iterable[Decision]) -> dict[str, Decision]:
    """The decision on each line of review that has one, by its key."""
    return {each.settles: each for each in decisions if each.settles}


def typed_in(decisions: Iterable[Decision]) -> list[Submission]:
    return [
        Submission(each.student_id, each.answers, "Typed in at the desk", submitted=each.submitted)
        for each in decisions
        if each.kind is Kind.ANSWERS
    ]


def extra_attempts(decisions: Iterable[Decision]) -> Counter[str]:
    """By label, from one student's decisions."""
    return Counter(each.label for each in decisions if each.kind is Kind.ATTEMPT)
