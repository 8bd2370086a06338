"""The first stage: one student's events, sorted out by the labels of their present sheet."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from eigensheet.course.assignment.rules import SCORE
from eigensheet.course.evaluation.rubrics import Rubric, Rubrics
from eigensheet.course.hashing import digest
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import Answered, AnyEvent, Channel, Event, Payload, Undone
from eigensheet.grader.answers.written import joined_answer, split_answer
from eigensheet.sheets.model import Sheet
from eigensheet.submissions.intake import Review, Submission, listing
from eigensheet.submissions.paper.scans import Scan

WHOLE = ""  # in place of a label
SET_ASIDE = "(set aside)"  # earns nothing and, unlike a blank, takes an earlier answer's place
SUPERSEDED = "superseded"  # the code of a line of review
EARLIEST = datetime.min.replace(tzinfo=UTC)
SOURCES = {Channel.PAGE: "The student's page", Channel.DESK: "Typed in at the desk"}
_OWN = Channel.PAGE, Channel.UPLOAD


class Scanned(Payload, frozen=True):
    """This student's pages among an exam's scans. It is worked out, and never stored."""

    scans: tuple[Scan, ...]
    build: str  # the folder that has their pictures


class Unplaced(Payload, frozen=True):
    """Something that is nobody's yet may be this student's. It too is never stored."""


@dataclass(frozen=True)
class Received(Submission):
    """A submission, with the event that brought it."""

    event: AnyEvent | None = field(default=None, compare=False)
    keys: Mapping[str, str] = field(default_factory=dict, compare=False)  # of the parts, by label
    retried: frozenset[str] = frozenset()  # labels whose earlier answers were shown as not right
    needless: frozenset[str] = frozenset()  # those of them that were right after all

    @property
    def is_own(self) -> bool:
        """Tell whether the student sent it themself, and so used attempts on it."""
        return self.event is not None and self.event.channel in _OWN

    def line(self, labels: Sequence[str], code: str, cause: str, text: str = "") -> Review:
        """Return a line of review about some of these answers, or about all of them."""
        places = self.places
        place = next((places[label] for label in (*labels, *places) if label in places), "")
        about = [self.keys.get(label, label) for label in labels] or [self.source, place]
        key, named = digest(code, about, text), ", ".join(labels)
        return Review(self.source, place, self.student_id, named, text, cause, code=code, key=key)


@dataclass
class History:
    """What has happened and has not been undone. The mappings are by label."""

    keys: dict[str, str]
    events: Sequence[AnyEvent]  # all of them, undone or not
    seen: int = 0  # the number of the latest
    received: list[Received] = field(default_factory=list)  # in the order that counts
    used: Counter[str] = field(default_factory=Counter)  # attempts
    granted: Counter[str] = field(default_factory=Counter)
    hints: Counter[str] = field(default_factory=Counter)
    searches: set[str] = field(default_factory=set)
    help_costs: dict[str, float] = field(default_factory=dict)  # shares of the points
    replies: dict[str, dict[str, str]] = field(default_factory=dict)  # by problem, then step
    marks: dict[str, list[Event[kinds.MarkSet | kinds.Excused]]] = field(default_factory=dict)
    readings: dict[str, list[kinds.ReadingConfirmed]] = field(default_factory=dict)
    files: list[Event[kinds.FileAdded]] = field(default_factory=list)
    requests: list[Event[kinds.RegradeRequested]] = field(default_factory=list)
    settled: dict[str, Event[kinds.Settled]] = field(default_factory=dict)  # by key
    remarks: list[str] = field(default_factory=list)  # the keys of those about their files
    late: dict[str, tuple[Event[kinds.ArrivedLate], str]] = field(default_factory=dict)
    attached: dict[str, kinds.Attached] = field(default_factory=dict)  # by id
    rubrics: Mapping[str, Rubric] = field(default_factory=dict)  # by question
    scanned: Scanned | None = None
    joined: datetime | None = None  # if that was after the assignment had closed
    releases: list[kinds.Released] = field(default_factory=list)
    has_unread: bool = False
    has_unplaced: bool = False
    review: list[Review] = field(default_factory=list)


def read_history(sheet: Sheet, events: Sequence[AnyEvent]) -> History:
    keys = {ask.label: ask.key for exercise in sheet.exercises for ask in exercise.asks}
    keys = keys or {SCORE: SCORE}
    labels = {key: label for label, key in keys.items()}
    history = History(keys, events, max((event.seq for event in events), default=0))
    undone = {event.what.action for event in events if isinstance(event.what, Undone)}
    for event in events:
        if event.action not in undone and not isinstance(event.what, Answered):
            _note(history, sheet, labels, event)
    superseded: dict[str, tuple[Received, str]] = {}
    for event in in_order(events):
        if event.action in undone:
            continue
        received = _received(history, labels, event)
        _keep_attachments(history, sheet, received, event)
        gone = [each for each in event.what.answers if each.part and each.part not in labels]
        superseded |= {each.label: (received, each.text) for each in gone if each.text}
        if len(gone) < len(event.what.answers) or not gone:
            history.received.append(received)
        if received.is_own:
            history.used.update(labels[e.part] for e in event.what.answers if e.part in labels)
    # Whoever takes a problem off is shown what that moves, so only a whole sheet's loss is listed.
    if superseded and not any(any(each.answers.values()) for each in history.received):
        cause = "These answer questions that are no longer on the sheet, so they earn nothing."
        text = listing((label, typed) for label, (_, typed) in superseded.items())
        history.review.append([*superseded.values()][-1][0].line([], SUPERSEDED, cause, text))
    return history


def in_order(events: Iterable[AnyEvent]) -> list[Event[Answered]]:
    """Sort the answers by the time that their source claims, and otherwise by their arrival.

    What somebody types is never put before an earlier arrival, whatever a server's clock says. A
    file's answers can be logged late, so they keep the time at which the file was added.
    """
    placed, latest = [], EARLIEST
    for event in kinds.of_kind(events, Answered):
        if event.claimed:
            placed.append((event.claimed.astimezone(UTC), False, event))
        else:
            latest, is_typed = max(latest, event.arrived), event.channel is not Channel.FILE
            placed.append((latest if is_typed else event.arrived, is_typed, event))
    return [event for *_, event in sorted(placed, key=lambda each: each[:2])]


def _received(history: History, labels: Mapping[str, str], event: Event[Answered]) -> Received:
    what = event.what
    answers = {labels[part]: SET_ASIDE for part in what.set_aside if part in labels}
    places, units, withheld, strays = {}, {}, [], []
    for answer in what.answers:
        label = labels.get(answer.part)
        if answer.place:
            places[label or answer.label] = answer.place
        if label is None:
            strays += [answer] if answer.text and not answer.part else []
        elif answer.is_withheld:
            withheld.append(label)
        else:
            answers[label] = answer.text
            if answer.unit:
                units[label] = answer.unit
    # The time at which an instructor gave a file says nothing of when the work was done.
    submitted = event.arrived if event.channel in _OWN else event.claimed
    received = Received(
        event.student_id, answers, what.source or SOURCES.get(event.channel, ""), places, submitted,
        what.is_late, what.time_fault or None, units, tuple(withheld), event=event,
        keys=history.keys,
        retried=frozenset(labels[part] for part in what.retried if part in labels),
    )  # fmt: skip
    for answer in strays:
        cause = (
            f"This student's sheet has no part {answer.label}, so this was not marked. "
            "Check that they worked from their own sheet."
        )
        history.review.append(received.line([answer.label], "no such part", cause, answer.text))
    return received


def _keep_attachments(
    history: History, sheet: Sheet, received: Received, event: Event[Answered]
) -> None:
    """Only the student's page can take an attachment away, as no file or desk can name one."""
    if event.channel is Channel.PAGE:
        return
    added = {each.part for each in event.what.answers if each.is_added}
    for label in (label for label in sheet.written if received.answers.get(label)):
        earlier = (each.answers.get(label) for each in reversed(history.received))
        last = next(filter(None, earlier), "")
        old_words, old_files = split_answer("" if last == SET_ASIDE else last)
        words, files = split_answer(received.answers[label])
        words = old_words if history.keys[label] in added else words
        received.answers[label] = joined_answer(words, [*old_files, *files])


def _has_any(sheet: Sheet, problems: Sequence[str]) -> bool:
    return any(each.key in problems for each in sheet.exercises)


def _note(history: History, sheet: Sheet, labels: Mapping[str, str], event: AnyEvent) -> None:
    match what := event.what:
        case kinds.HintShown() | kinds.SearchStarted() if label := labels.get(what.part):
            history.help_costs[label] = history.help_costs.get(label, 0.0) + what.cost
            if isinstance(what, kinds.HintShown):
                history.hints[label] += 1
            else:
                history.searches.add(label)
        case kinds.ArrivedLate():
            history.late |= {
                labels[each.part]: (event, each.text)
                for each in what.answers
                if each.part in labels
            }
        case kinds.StepAnswered():
            history.replies.setdefault(what.problem, {})[what.step] = what.reply
        case kinds.AttemptGranted():
            history.granted.update(labels[part] for part in what.parts if part in labels)
        case kinds.MarkSet() if what.part in labels:
            history.marks.setdefault(labels[what.part], []).append(event)
        case kinds.MarkSet() if _has_any(sheet, what.problems):
            history.marks.setdefault(WHOLE, []).append(event)
        case kinds.MarkCleared() if what.part in labels:
            history.marks.pop(labels[what.part], None)
        case kinds.Attached():
            history.attached[what.id] = what
        case Rubrics():
            history.rubrics = what.by_question
        case kinds.Excused():
            history.marks.setdefault(WHOLE, []).append(event)
        case kinds.JoinedLate() if not what.problems or _has_any(sheet, what.problems):
            history.joined = event.arrived
        case kinds.Released():
            history.releases.append(what)
        case kinds.ReadingConfirmed() if what.part in labels:
            history.readings.setdefault(labels[what.part], []).append(what)
        case kinds.FileAdded():
            history.files.append(event)
        case kinds.RegradeRequested():
            history.requests.append(event)
        case kinds.Settled():
            history.settled[what.key] = event
        case kinds.Remarked():
            history.remarks.append(what.key)
        case kinds.NotRead():
            history.has_unread = True
        case Scanned():
            history.scanned = what
        case Unplaced():
            history.has_unplaced = True


def by_student(events: Iterable[AnyEvent]) -> defaultdict[str, list[AnyEvent]]:
    found = defaultdict(list)
    for event in events:
        found[event.student_id].append(event)
    return found
