"""The review desk: what waits for a person, and every decision that changes a mark."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from eigensheet.course.assignment.rules import SCORE, Repeats
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.history import WHOLE
from eigensheet.course.evaluation.outside_marks import NO_MARK
from eigensheet.course.evaluation.overrides import EXCUSED, is_excusal, read_score
from eigensheet.course.evaluation.timing import TOO_LATE
from eigensheet.course.hashing import digest
from eigensheet.course.marking import explaining
from eigensheet.course.marking.class_marking import Marked
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import Answer, Answered, AnyEvent, Channel, Event, Payload
from eigensheet.errors import Conflict, InputError
from eigensheet.submissions.answer_text import parse_typed
from eigensheet.submissions.intake import Review
from eigensheet.submissions.labels import Labels

LONGEST_NOTE = 1000


class NotAllowed(InputError):
    """An assistant has asked for something that only an instructor may do."""


class Decision(NamedTuple):
    student_id: str
    what: Payload
    claimed: datetime | None = None


@dataclass(frozen=True)
class Item:
    line: Review
    request: kinds.RegradeRequested | None = None
    work: Answered | None = None  # what a row holds, if only its student is unknown
    given_id: str = ""  # what such a row calls its student

    @property
    def key(self) -> str:
        return digest(self.line.student_id, self.line.key)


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
    def is_too_late(self) -> bool:
        return self.items[0].line.code == TOO_LATE

    @property
    def on_paper(self) -> bool:
        return self.items[0].line.on_paper


def waiting(assignment: CourseAssignment) -> list[Case]:
    """Return the cases, with students' requests first, as somebody is waiting for each."""
    built, results = assignment.built, assignment.results()
    shared, items = results.shared, []
    for event in shared.requests:
        it, id = event.what, event.student_id
        sent = event.arrived if it.file else None
        if id in built.names and (id, it.key) not in shared.settled:
            # A mark goes to the part that was asked about, whatever its label is now.
            labels = {part: label for label, part in built.part_keys(id).items()}
            label = labels.get(it.part, "") if it.part else it.label
            line = Review("", "", id, label, "", it.text, key=it.key, submitted=sent)
            items.append(Item(line, it))
    for line in {(line.student_id, line.key): line for line in results.review}.values():
        remark = shared.remarks.get((line.student_id, line.key))
        row = remark.what if remark else None
        items.append(Item(line, None, row.work, row.given_id) if row else Item(line))
    cases = defaultdict(list)
    for item in items:
        line = item.line
        is_part = line.student_id in built.names and line.label in built.labels
        alone = item.key if item.request or not line.student_id else ""
        if item.work and len(item.work.answers) == 1:  # a table with a row for each answer
            alone = line.source
        cases[line.label if is_part else "", line.cause, alone].append(item)
    return [Case(label, cause, tuple(found)) for (label, cause, _), found in cases.items()]


def decide(assignment: CourseAssignment, by: str, make: Callable[[], Iterable[Decision]]) -> None:
    """Record decisions as one action. `make` runs again if another decision gets in first."""

    def events() -> list[AnyEvent]:
        action, now = kinds.new_action(), assignment.clock()
        return [Event(what, id, Channel.DESK, now, action, by, at) for id, what, at in make()]

    assignment.log.append_decided(events)


def note_newcomers(assignment: CourseAssignment, student_ids: Iterable[str]) -> None:
    """Excuse those whose sheets have been issued only since the assignment closed."""
    now = assignment.clock()
    late = [id for id in sorted(student_ids) if assignment.settings.has_closed_for(id, now)]
    keys = {id: tuple(each.key for each in assignment.sheet(id).exercises) for id in late}
    decide(
        assignment, "The roster", lambda: [Decision(id, kinds.JoinedLate(keys[id])) for id in late]
    )


def settle(
    assignment: CourseAssignment,
    by: str,
    keys: Sequence[str],
    note: str,
    make: Callable[[Case, Item], Iterable[Decision]],
) -> None:
    """Take these items off the desk, with whatever `make` decides for each."""

    def decisions() -> Iterable[Decision]:
        cases = (case for case in waiting(assignment) if not case.on_paper)
        found = {item.key: (case, item) for case in cases for item in case.items}
        if gone := set(keys) - found.keys():
            raise InputError(_why_gone(assignment, gone))
        for case, item in (found[key] for key in keys):
            yield from make(case, item)
            line = item.line
            yield Decision(line.student_id, kinds.Settled(line.key, line.label, tidy_note(note)))

    decide(assignment, by, decisions)


def undo(assignment: CourseAssignment, by: str, number: int, is_instructor: bool = True) -> None:
    def events() -> list[AnyEvent]:
        made = explaining.decisions_in(assignment.shared())
        if not 0 < number <= len(made) or made[number - 1].undone:
            raise InputError("That decision has already been undone.")
        decided = made[number - 1].events
        granted = kinds.AttemptGranted, kinds.TimeGranted
        if not is_instructor and any(isinstance(each.what, granted) for each in decided):
            raise NotAllowed("Only an instructor can take an attempt or some time back.")
        return kinds.undoing(decided, by, assignment.clock())

    assignment.log.append_decided(events)


def mark(
    evaluation: Evaluation,
    label: str,
    score: str,
    note: str = "",
    *,
    seen_answer: str | None = None,
    seen: int | None = None,
) -> Decision:
    """Give points or a percentage, to a part or the whole sheet.

    It is refused if the answer is no longer `seen_answer`, or if anybody has set the same mark
    since the event numbered `seen`.
    """
    sheet, chosen = evaluation.sheet, evaluation.assessment.chosen
    if evaluation.assignment.is_external and label in (WHOLE, SCORE):
        return outside_mark(evaluation, score)
    if is_excusal(score):
        if label:
            raise InputError("Only a whole sheet can be excused. For a part, give its points.")
        check_unchanged(evaluation, seen, [excused := kinds.Excused(tidy_note(note))])
        return Decision(sheet.student_id, excused)
    if label != WHOLE and label not in evaluation.parts:
        raise InputError(f"{sheet.name or sheet.student_id} has no part {label} to mark.")
    typed = chosen[label].answers[label] if label in chosen else ""
    if label and seen_answer is not None and seen_answer.split() != typed.split():
        raise InputError("The student has changed this answer since you saw it. Look again.")
    most = evaluation.parts[label].max_score if label else evaluation.max_score
    try:
        share = read_score(score.strip(), most) / most if most else 0.0
    except InputError as error:
        raise InputError(f"Nothing was changed: {error}") from None
    part = evaluation.history.keys.get(label, "")
    problems = () if label else tuple(each.key for each in sheet.exercises)
    decided = kinds.MarkSet(part, label, share, tidy_note(note), typed, problems)
    check_unchanged(evaluation, seen, [decided])
    return Decision(sheet.student_id, decided)


def outside_mark(evaluation: Evaluation, score: str, seen: str | None = None) -> Decision:
    """Give a mark from elsewhere, or clear it. It is refused if the mark is no longer `seen`."""
    sheet, text = evaluation.sheet, score.strip()
    who = sheet.name or sheet.student_id
    if seen is not None and (now := outside_text(evaluation)) not in (seen, text):
        raise Conflict(
            f"Nothing was changed: since you opened the page, somebody has given {who} "
            f"{now or 'no mark'}, where you give {text or 'none'}. Reload it to change theirs."
        )
    if text and not is_excusal(text):
        try:
            read_score(text, evaluation.max_score)
        except InputError as error:
            raise InputError(f"Nothing was changed. For {who}, {error}") from None
    return Decision(sheet.student_id, Answered((Answer(SCORE, SCORE, text or NO_MARK),)))


def outside_text(result: Evaluation | Marked) -> str:
    """Return a mark from elsewhere as its box shows it."""
    return EXCUSED if result.is_excused else "" if result.score is None else f"{result.score:g}"


def more_time(evaluation: Evaluation, minutes: float) -> Decision:
    """Add to a student's clock. If it has stopped, the minutes run from now."""
    if evaluation.timer is None:
        raise InputError("Their clock has not been started. Give them a later date instead.")
    if not 0 < minutes <= 24 * 60:
        raise InputError("Give from 1 to 1,440 minutes.")
    until = max(evaluation.now, evaluation.timer.ends) + timedelta(minutes=minutes)
    return Decision(evaluation.sheet.student_id, kinds.TimeGranted(until))


def check_unchanged(
    evaluation: Evaluation,
    seen: int | None,
    own: Sequence[Payload],
) -> None:
    """Refuse a decision on a part if another has been made, or undone, since the writer looked."""
    if seen is None:
        return
    events, zone = evaluation.history.events, evaluation.assignment.timezone
    decisions = kinds.MarkSet, kinds.MarkCleared, kinds.ReadingConfirmed, kinds.Excused
    part = getattr(own[0], "part", "")
    same = [
        e for e in events if isinstance(e.what, decisions) and getattr(e.what, "part", "") == part
    ]
    actions = {each.action for each in same}
    undoings = [e for e in kinds.of_kind(events, kinds.Undone) if e.what.action in actions]
    if since := [each for each in (*same, *undoings) if each.seq > seen and each.what not in own]:
        yours = " ".join(
            explaining.describe(replace(since[0], what=what), zone) for what in own
        ).strip()
        raise Conflict(
            f"Somebody has decided this since you opened the page. {explaining.said(since, zone)} "
            f"Yours was not saved: {yours} Reload the page to change theirs."
        )


def type_in(
    assignment: CourseAssignment, student_id: str, text: str, item: Item | None = None
) -> Decision:
    """Take answers that no program could read, as `1a: 14.2 Hz`, on lines or between semicolons.

    They keep the time at which the item was handed in, if that is known.
    """
    keys = _keys(assignment, student_id)
    typed = parse_typed(text.replace("\r\n", "\n"), Labels(assignment.built.labels))
    if typed.strays:
        raise InputError(f"'{typed.strays[0][1][:60]}' has no label. Write it as in 1a: 14.2 Hz.")
    answers = {label: answer for _, label, answer in typed.answers if answer}
    if len(answers) < sum(bool(answer) for *_, answer in typed.answers):
        raise InputError("A part is answered twice. Keep one of its answers.")
    if not answers:
        raise InputError("No answers were found. Write each on a line, as in 1a: 14.2 Hz.")
    if others := [label for label in answers if label not in keys]:
        raise InputError(f"This student's sheet has no part {others[0]}.")
    given = Answered(
        tuple(Answer(keys[label], label, text.strip()) for label, text in answers.items())
    )
    return Decision(student_id, given, item.line.submitted if item else None)


def assign(assignment: CourseAssignment, student_id: str, item: Item) -> Decision:
    """Say whose a row is. It keeps its answers and its time."""
    keys = _keys(assignment, student_id)
    if item.work is None:
        raise InputError("No answers could be read here. Type them in.")
    if assignment.settings.is_external and (had := outside_text(assignment.evaluate(student_id))):
        raise InputError(
            f"Nothing was changed: {assignment.built.names[student_id] or student_id} already has "
            f"the mark {had}. Choose a student who has none. If this row should replace that "
            "mark, first clear it on the assignment's page."
        )
    answers = tuple(replace(each, part=keys.get(each.label, "")) for each in item.work.answers)
    return Decision(student_id, replace(item.work, answers=answers), item.line.submitted)


def accept(assignment: CourseAssignment, item: Item) -> Decision:
    """Mark an answer that arrived after the student's time as if it had come within it."""
    line = item.line
    if line.code != TOO_LATE:
        raise InputError("Only an answer that arrived too late can be accepted.")
    part = _keys(assignment, line.student_id)[line.label]
    return Decision(line.student_id, Answered((Answer(part, line.label, line.text),)))


def another_attempt(assignment: CourseAssignment, student_id: str, label: str) -> Decision:
    keys = _keys(assignment, student_id)
    if assignment.settings.marking.repeats is Repeats.FIRST:
        raise InputError("Only a first answer counts here, so another attempt would not.")
    if label and label not in keys:
        raise InputError(f"This student's sheet has no part {label}.")
    parts = (keys[label],) if label else tuple(keys.values())
    return Decision(student_id, kinds.AttemptGranted(parts, label))


def tidy_note(note: str) -> str:
    if len(note) > LONGEST_NOTE:
        raise InputError(f"Keep the note to {LONGEST_NOTE:,} characters.")
    return " ".join(note.split())


def _keys(assignment: CourseAssignment, student_id: str) -> Mapping[str, str]:
    if student_id not in assignment.built.names:
        raise InputError("Choose whose answers these are.")
    return assignment.built.part_keys(student_id)


def _why_gone(assignment: CourseAssignment, keys: set[str]) -> str:
    zone = assignment.settings.timezone
    for action in explaining.decisions_in(assignment.shared()):
        settled = kinds.of_kind(action.events, kinds.Settled)
        if not action.undone and any(digest(e.student_id, e.what.key) in keys for e in settled):
            theirs = f"{action.by} has settled this since you saw it. {action.words(zone)}"
            return f"{theirs} Yours was not saved. Reload the page, and undo theirs to change it."
    return "This has been settled, or has changed, since you saw it. Reload the page."
