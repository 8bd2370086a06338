"""The review desk: what waits for a person, with equal cases together, and how it is settled."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from eigensheet.course.assignment.assignment_file import Repeats
from eigensheet.course.grading.class_marking import Assessment
from eigensheet.course.grading.decisions import Decision, Kind, review_key, settled
from eigensheet.course.grading.overrides import WHOLE, read_score
from eigensheet.course.issuing.built_assignment import Course
from eigensheet.course.term.requests import Request
from eigensheet.errors import InputError
from eigensheet.submissions.answer_text import parse_typed
from eigensheet.submissions.intake import Review
from eigensheet.submissions.labels import Labels

LONGEST_NOTE = 1000


@dataclass(frozen=True)
class Item:
    key: str
    line: Review
    request: Request | None = None


@dataclass(frozen=True)
class Case:
    """Items with one cause on one part. `label` is empty unless that part can be given a mark."""

    label: str
    cause: str
    items: tuple[Item, ...]

    @property
    def is_request(self) -> bool:
        return self.items[0].request is not None

    @property
    def on_paper(self) -> bool:
        return self.items[0].line.on_paper


def waiting(
    course: Course,
    review: Iterable[Review],
    requests: Iterable[Request],
    decisions: Iterable[Decision],
) -> list[Case]:
    """Students' requests first, as somebody is waiting for each."""
    done = settled(decisions)
    items = [
        Item(each.key, Review("", "", each.student_id, each.label, "", each.text), each)
        for each in requests
        if each.student_id in course.names
    ]
    items += {(key := review_key(line)): Item(key, line) for line in review}.values()
    cases = defaultdict(list)
    for item in items:
        if item.key not in done:
            line = item.line
            label = line.label if line.student_id in course.names else ""
            label = label if label in course.labels else ""
            alone = item.key if item.request or not line.student_id else ""
            cases[label, line.cause, alone].append(item)
    return [Case(label, cause, tuple(found)) for (label, cause, _), found in cases.items()]


def mark(
    course: Course,
    student_id: str,
    found: Assessment,
    label: str,
    score: str,
    *,
    seen: str | None = None,
    note: str = "",
    settles: str = "",
) -> Decision:
    """Give points or a percentage, to a part or the whole. `seen` is the answer as it was shown."""
    if label != WHOLE and label not in found.marks:
        raise InputError(f"{course.names[student_id] or student_id} has no part {label} to mark.")
    typed = found.chosen[label].answers[label] if label in found.chosen else ""
    if label and seen is not None and seen.split() != typed.split():
        raise InputError("The student has changed this answer since you saw it. Look again.")
    most = found.marks[label].max_score if label else found.max_score
    try:
        share = read_score(score.strip(), most) / most if most else 0.0
    except InputError as error:
        raise InputError(f"Nothing was changed: {error}") from None
    code = course.sheet_codes[student_id]
    return Decision(Kind.MARK, student_id, code, label, typed, share, {}, tidy_note(note), settles)


def keep_as_it_is(item: Item, note: str = "") -> Decision:
    line = item.line
    return Decision(
        Kind.KEEP, line.student_id, "", line.label, note=tidy_note(note), settles=item.key
    )


def type_in(course: Course, student_id: str, text: str, item: Item | None = None) -> Decision:
    """Answers that no program could read, as `1a: 14.2 Hz`, on lines or between semicolons."""
    if student_id not in course.names:
        raise InputError("Choose whose answers these are.")
    labels = [ask.label for each in course.sheet(student_id).exercises for ask in each.asks]
    typed = parse_typed(text.replace("\r\n", "\n"), Labels(course.labels))
    if typed.strays:
        raise InputError(f"'{typed.strays[0][1][:60]}' has no label. Write it as in 1a: 14.2 Hz.")
    answers = {label: answer for _, label, answer in typed.answers if answer}
    if len(answers) < sum(bool(answer) for *_, answer in typed.answers):
        raise InputError("A part is answered twice. Keep one of its answers.")
    if not answers:
        raise InputError("No answers were found. Write each on a line, as in 1a: 14.2 Hz.")
    if others := [label for label in answers if label not in labels]:
        raise InputError(f"This student's sheet has no part {others[0]}.")
    code = course.sheet_codes[student_id]
    at = item.request.at if item and item.request and item.request.file else None
    key = item.key if item else ""
    return Decision(Kind.ANSWERS, student_id, code, answers=answers, settles=key, submitted=at)


def another_attempt(course: Course, student_id: str, label: str) -> Decision:
    if course.assignment.marking.repeats is Repeats.FIRST:
        raise InputError("Only a first answer counts here, so another attempt would not.")
    if label and label not in course.labels:
        raise InputError(f"No sheet has a part {label}.")
    return Decision(Kind.ATTEMPT, student_id, course.sheet_codes[student_id], label)


def tidy_note(note: str) -> str:
    if len(note) > LONGEST_NOTE:
        raise InputError(f"Keep the note to {LONGEST_NOTE:,} characters.")
    return " ".join(note.split())
