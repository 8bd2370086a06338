"""Say in words what has happened to a student's work, and why each answer counts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo

from eigensheet.course.assignment.rules import SCORE, Repeats
from eigensheet.course.assignment.time_text import duration_text, moment_text
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.history import SET_ASIDE, WHOLE, Received, Scanned
from eigensheet.course.evaluation.outside_marks import NO_MARK
from eigensheet.course.evaluation.shared import SharedEvents
from eigensheet.course.evaluation.timing import HANDED_IN
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import AnyEvent, Channel, of_kind
from eigensheet.grader.answers.base import listed
from eigensheet.sheets.content import points_text

_NO_DECISION = kinds.Extended, kinds.Released, kinds.JoinedLate, kinds.Merged, kinds.Anonymised


@dataclass(frozen=True)
class Action:
    """Events that were made together, and the one that undid them if any has."""

    events: Sequence[AnyEvent]
    undone: AnyEvent | None
    number: int = 0  # among the assignment's decisions, if it is one that can be undone

    @property
    def by(self) -> str:
        return self.events[0].actor

    @property
    def at(self) -> datetime:
        return self.events[0].arrived

    @property
    def students(self) -> list[str]:
        return [*dict.fromkeys(each.student_id for each in self.events if each.student_id)]

    @property
    def answers(self) -> list[AnyEvent]:
        return [e for e in self.events if isinstance(e.what, kinds.Answered | kinds.ArrivedLate)]

    @property
    def file(self) -> str:
        return next((each.what.name for each in of_kind(self.events, kinds.FileAdded)), "")

    def words(self, zone: tzinfo | None, built: BuiltAssignment | None = None) -> str:
        """With `built`, parts go by the labels that they have now."""
        main = [each for each in self.events if not isinstance(each.what, kinds.Settled)]
        told = (describe(each, zone, _labels(built, each)) for each in main or self.events)
        return " ".join([*dict.fromkeys(filter(None, told))][:3])


def actions_in(events: Sequence[AnyEvent]) -> list[Action]:
    undone = {each.what.action: each for each in of_kind(events, kinds.Undone)}
    grouped = defaultdict(list)
    for event in events:
        if event.seq and not isinstance(event.what, kinds.Undone):
            grouped[event.action].append(event)
    return [Action(found, undone.get(action)) for action, found in grouped.items()]


def decisions_in(shared: SharedEvents) -> list[Action]:
    """Return what the staff have decided, oldest first. A form names one by its number."""
    made = (
        each
        for each in actions_in([each for each in shared.events if each.channel is Channel.DESK])
        if not isinstance(each.events[0].what, _NO_DECISION)
    )
    return [Action(each.events, each.undone, number) for number, each in enumerate(made, 1)]


def timeline(evaluation: Evaluation, shared: SharedEvents) -> list[Action]:
    """Return everything that has happened to this student's work, in the order of its arrival."""
    numbers = {each.events[0].action: each.number for each in decisions_in(shared)}
    found = [
        Action(each.events, each.undone, numbers.get(each.events[0].action, 0))
        for each in actions_in(evaluation.history.events)
        # A reading that gave way to another reading of the same file is no news.
        if each.words(None) and not (each.undone and not each.undone.actor)
    ]
    if scanned := evaluation.history.scanned:
        ids = {scan.id for scan in scanned.scans}
        for event in shared.readings.values():
            if own := tuple(scan for scan in event.what.scans if scan.id in ids):
                pages = kinds.Event(
                    Scanned(own, ""), "", event.channel, event.arrived, "", event.actor
                )
                found.append(Action([pages], None))
    return sorted(found, key=lambda each: each.at)


def merged_parts(evaluation: Evaluation) -> set[str]:
    """Return the parts of any sheet that gave way when two of the student's records were merged."""
    merges = of_kind(evaluation.history.events, kinds.Merged)
    return {part for each in merges for part in each.what.parts}


def _labels(built: BuiltAssignment | None, event: AnyEvent) -> Mapping[str, str] | None:
    has_labels = hasattr(event.what, "label") or isinstance(event.what, kinds.Answered)
    if built is None or not has_labels or event.student_id not in built.names:
        return None
    return {part: label for label, part in built.part_keys(event.student_id).items()}


def describe(event: AnyEvent, zone: tzinfo | None, labels: Mapping[str, str] | None = None) -> str:
    """`labels` has the present label of each part."""

    def named(part: str, then: str) -> str:
        if not (labels and part and then) or labels.get(part) == then:
            return then
        return f"{labels[part]} (then {then})" if part in labels else f"{then} of an earlier sheet"

    match what := event.what:
        case kinds.Answered() if what.source == HANDED_IN:
            return "These were in the boxes when time ended."
        case kinds.ArrivedLate():
            return f"These arrived {duration_text(event.arrived - what.ended)} too late to count."
        case kinds.Started():
            return "Started the clock."
        case kinds.TimeGranted():
            return f"Let the clock run until {moment_text(what.until, zone)}."
        case kinds.Excused():
            return f"Excused this student.{_quoted(what.note)}"
        case kinds.Merged():
            return f"Merged the records {what.kept} and {what.other}, keeping {what.kept}'s work."
        case kinds.JoinedLate():
            return "Joined after this had closed."
        case kinds.Answered():
            dated = f", dated {moment_text(event.claimed, zone)}" if event.claimed else ""
            is_mark = [each.part for each in what.answers] == [SCORE]
            if is_mark and event.channel is Channel.DESK and not what.source:
                return "Cleared the mark." if what.answers[0].text == NO_MARK else "Gave a mark."
            if event.channel is Channel.DESK and what.answers and not is_mark:
                parts = listed([named(each.part, each.label) for each in what.answers])
                answers = "Answers" if what.answers[1:] else "An answer"
                return f"{answers} to {parts} came {_route(event)}{dated}."
            return f"{'A mark' if is_mark else 'Answers'} came {_route(event)}{dated}."
        case kinds.FileAdded():
            return f"Uploaded {what.name.rpartition('/')[2]}."
        case Scanned():
            pages = ", ".join(str(scan.page or "loose") for scan in what.scans)
            return f"Pages were scanned in {_file_name(what.scans[0].source)}: {pages}."
        case kinds.HintShown() | kinds.SearchStarted():
            taken = "a hint" if isinstance(what, kinds.HintShown) else "a search for their slip"
            about = named(what.part, what.label)
            return f"Took {taken} at {about}, for {what.cost:.0%} of its points."
        case kinds.StepAnswered():
            return f"Gave {what.reply} for the step {what.step}."
        case kinds.Remarked():
            return f"In {_file_name(what.source)}: {what.cause}"
        case kinds.RegradeRequested() if not what.file:
            about = named(what.part, what.label) or "the whole sheet"
            return f"Asked for a regrade of {about}.{_quoted(what.text)}"
        case kinds.MarkSet():
            about = named(what.part, what.label) or "the whole sheet"
            points = f"{points_text(what.share * what.out_of)} of {points_text(what.out_of)}"
            given = points if what.out_of else f"{100 * what.share:.3g}%"
            return f"Gave {given} for {about}.{_quoted(what.note)}"
        case kinds.MarkCleared():
            return f"Took away the mark that had been given for {named(what.part, what.label)}."
        case kinds.RubricChanged():
            done = (f"{'Removed' if e.is_removed else 'Set'} “{e.text}”" for e in what.items)
            return f"{next(done, 'Changed where marking starts')} in the rubric of {what.question}."
        case kinds.Attached():
            return f"Attached {what.name}."
        case kinds.Settled():
            return f"Left {what.label or 'an item'} as it was.{_quoted(what.note)}"
        case kinds.AttemptGranted():
            about = named(min(what.parts, default=""), what.label) or "every part"
            return f"Granted another attempt at {about}."
        case kinds.ReadingConfirmed() if not what.is_implied:
            return f"Read {named(what.part, what.label)} as {what.typed or 'blank'}."
        case kinds.PagePlaced():
            return "Added a page." if event.student_id else "Set a page aside."
        case kinds.Undone():
            return "Undid a decision."
        case kinds.Extended() if what.until:
            return f"Extended the due date to {moment_text(what.until, zone)}."
        case kinds.Extended():
            return "Took the extension away."
    return ""


def why_it_counts(evaluation: Evaluation, label: str) -> str:
    """Say where a part's answer came from, and why it counts rather than any other."""
    found, zone = evaluation.assessment, evaluation.assignment.timezone
    texts = [each.answers.get(label) for each in evaluation.history.received]
    if (chosen := found.chosen.get(label)) is None:
        is_set_aside = SET_ASIDE in texts
        told = ["Their answer was set aside when they changed an earlier part."] * is_set_aside
    else:
        told = [f"It came {_origin(chosen, zone)}."]
        if any(label in each.needless for each in evaluation.selection.received):
            told.append(
                "It is right by the key as it is now, so their later tries are passed over."
            )
        elif (count := sum(text not in (None, "", SET_ASIDE) for text in texts)) > 1:
            rule = {
                Repeats.LAST: "the last counts",
                Repeats.FIRST: "the first counts",
                Repeats.BEST: "this counts, as the problem was at its best with it",
            }[evaluation.assignment.marking.repeats]
            told.append(f"Of {count} answers to this part, {rule}.")
    if override := found.overrides.get(label):
        told.append(f"The mark was set by {override.by or 'the overrides file'}.")
    elif label in evaluation.history.marks:
        told.append("A mark that was set for another answer no longer applies.")
    return " ".join(told)


def what_counts(evaluation: Evaluation) -> str:
    """Say what the student's score is, and what decides it if their parts' marks do not."""
    found = evaluation.assessment
    if found.is_excused:
        why = "" if WHOLE in found.overrides else ", as they joined after it had closed"
        return f"They are excused{why}. It is in no total."
    if found.score is None:
        if found.unmarked:
            return f"Their score waits for {', '.join(found.unmarked)} to be marked."
        return (
            "Their score waits for the review desk." if found.is_pending else "They have no score."
        )
    score = f"Their score is {points_text(found.score)} of {points_text(found.max_score)}"
    if whole := found.overrides.get(WHOLE):
        source = whole.by or "the overrides file"
        return (
            f"{score}, as set for the whole sheet by {source}. "
            "That counts, and not the marks of its parts."
        )
    return f"{score}, after {found.penalty:.0%} off for lateness." if found.penalty else f"{score}."


def said(events: Iterable[AnyEvent], zone: tzinfo | None) -> str:
    """Return who did each of these, and when, for somebody who has not seen them."""
    return " ".join(
        f"{each.actor}, {moment_text(each.arrived, zone)}: {describe(each, zone)}"
        for each in events
        if describe(each, zone)
    )


def _origin(received: Received, zone: tzinfo | None) -> str:
    if (event := received.event) is None:
        return f"on paper, in {_file_name(received.source)}"
    if event.claimed:
        return f"{_route(event)}, dated {moment_text(event.claimed, zone)}"
    return f"{_route(event)}, on {moment_text(event.arrived, zone)}"


def _route(event: AnyEvent) -> str:
    if (name := _file_name(event.what.source)) == HANDED_IN:
        return "from the student's box when time ended"
    return {
        Channel.PAGE: "from the student's page",
        Channel.UPLOAD: "in the student's upload",
        Channel.FILE: f"in the file {name}",
        Channel.DESK: f"from the desk, out of {name}" if name else "from the desk",
    }[event.channel]


def _file_name(source: str) -> str:
    first, _, rest = source.replace("\\", "/").partition("/")
    return rest if first.startswith("upload-") and rest else source


def _quoted(note: str) -> str:
    return f" “{note}”" if note else ""
