"""Give one script, or several alike, a mark by its question's rubric."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.rubrics import Rubric, question_of
from eigensheet.course.hashing import digest
from eigensheet.course.marking import desk, explaining
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.marking.rubric_editing import (
    adopting,
    keep_for_later,
    read_share,
    rubric_for,
)
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import AnyEvent, Channel, Event, Payload, Pin, Ticks
from eigensheet.errors import Conflict, InputError
from eigensheet.sheets.content import points_text

MOST_PINS = 20


class Choice(NamedTuple):
    """What a marker has entered."""

    items: Sequence[str] = ()
    adjustment: str = ""
    comment: str = ""
    pins: Sequence[Pin] = ()  # they go on the first script only
    is_meant: bool = False  # they have said that no item applies
    reply: str = ""  # to a request for a second look


def seen(evaluation: Evaluation, label: str) -> str:
    """Return what a form carries to say which answer and which decisions its writer has seen."""
    paper, mark = evaluation.assessment.paper, evaluation.assessment.automatic.get(label)
    pictures = [scan.id for scan in paper.boxes[label].copies] if paper else []
    work = digest(evaluation.history.keys[label], mark and mark.typed, pictures)
    return f"{work[:8]}{evaluation.history.seen:08x}"


def entered(evaluation: Evaluation, label: str, rubric: Rubric) -> Choice:
    """Return the mark as it stands, or else the item that a named mistake proposes."""
    override = evaluation.assessment.overrides.get(label)
    mark = evaluation.assessment.automatic[label]
    if override is None:
        return Choice([e.id for e in rubric.items if e.mistake and e.mistake == mark.mistake])
    if ticks := override.ticks:
        extra = points_text(ticks.adjustment * mark.max_score) if ticks.adjustment else ""
        is_bare = not (ticks.items or extra)
        return Choice(ticks.items, extra, override.note, ticks.pins, is_bare)
    gap = override.score - rubric.score(Ticks(""), mark.score, mark.max_score)
    return Choice((), points_text(gap) if gap else "", override.note)


def give(
    assignment: CourseAssignment, by: str, label: str, scripts: Mapping[str, str], choice: Choice
) -> None:
    """Mark a part for all of these students or for none. Each has what `seen` gave for them."""

    def events() -> list[AnyEvent]:
        action, now, made = kinds.new_action(), assignment.clock(), list[AnyEvent]()
        for place, (id, shown) in enumerate(scripts.items()):
            evaluation = assignment.evaluate(id)
            if label not in evaluation.parts or seen(evaluation, label)[:8] != shown[:8]:
                raise Conflict("This answer has changed since you saw it, so it was not marked.")
            exercise = evaluation.exercise_of(label)
            ask = exercise.ask(label)
            rubric, question = rubric_for(assignment, exercise, ask), question_of(exercise, ask)
            ticks = _ticks(question, rubric, choice, ask.points, () if place else choice.pins)
            decided = _decided(evaluation, label, rubric, ticks, choice, _number_in(shown))
            made += [] if place else adopting(assignment, question, rubric)
            made += [Event(what, id, Channel.DESK, now, action, by) for what in decided]
        return made

    assignment.log.append_decided(events)


def _number_in(shown: str) -> int:
    try:
        return int(shown[8:], 16)
    except ValueError:
        raise InputError("That was not understood. Reload the page.") from None


def _ticks(
    question: str, rubric: Rubric, choice: Choice, most: float, pins: Sequence[Pin]
) -> Ticks:
    if not {each.id for each in rubric.items}.issuperset(choice.items):
        raise Conflict("An item that you ticked has been removed since, so nothing was saved.")
    pins = [Pin(e.picture, e.x, e.y, desk.tidy_note(e.text)) for e in pins if e.text.strip()]
    if len(pins) > MOST_PINS or not all(0 <= each.x <= 1 and 0 <= each.y <= 1 for each in pins):
        raise InputError(f"A part takes {MOST_PINS} pins, each on its page.")
    items = tuple(each.id for each in rubric.items if each.id in choice.items)
    return Ticks(question, items, read_share(choice.adjustment, most), tuple(pins))


def needs_a_choice(evaluation: Evaluation, label: str, rubric: Rubric) -> bool:
    """Tell whether an untouched form would give a mark that nobody, and no program, had chosen."""
    found = evaluation.assessment
    mark = found.automatic[label]
    is_written = label in evaluation.sheet.written and found.marks[label].status != "blank"
    return is_written or rubric.score(Ticks(""), mark.score, mark.max_score) != mark.score


def _decided(
    evaluation: Evaluation, label: str, rubric: Rubric, ticks: Ticks, choice: Choice, last_seen: int
) -> Iterator[Payload]:
    found, history = evaluation.assessment, evaluation.history
    mark, part = found.automatic[label], history.keys[label]
    is_chosen = ticks.items or choice.adjustment.strip() or choice.is_meant
    if not is_chosen and needs_a_choice(evaluation, label, rubric):
        raise InputError("Tick an item, or press 0 if none applies.")
    score, note = rubric.score(ticks, mark.score, mark.max_score), desk.tidy_note(choice.comment)
    typed = found.chosen[label].answers[label] if label in found.chosen else ""
    share = score / mark.max_score if mark.max_score else 0.0
    given = kinds.MarkSet(part, label, share, note, typed, ticks=ticks, out_of=mark.max_score)
    own: list[kinds.MarkSet | kinds.ReadingConfirmed] = [given]
    if found.paper and (box := found.paper.boxes[label]).is_confirmed | (
        label in evaluation.selection.unconfirmed
    ):
        pictures = tuple(scan.id for scan in box.copies)
        own.append(kinds.ReadingConfirmed(part, label, box.text, pictures, is_implied=True))
    desk.check_unchanged(evaluation, last_seen, own)
    yield from own if label in evaluation.selection.unconfirmed else own[:1]
    for request in history.requests:
        is_waiting = request.what.part == part and request.what.key not in history.settled
        if is_waiting and request.seq <= last_seen:
            if not choice.reply.strip() and score == found.marks[label].score:
                raise InputError("Their mark stays as it was, so write them a reply.")
            yield kinds.Settled(request.what.key, label, desk.tidy_note(choice.reply))


def undo_last(assignment: CourseAssignment, by: str) -> explaining.Action:
    """Undo this marker's latest mark, reading or edit of a rubric, and return it."""
    for action in reversed(explaining.decisions_in(assignment.shared())):
        what = action.events[0].what
        is_edit = isinstance(what, kinds.RubricChanged)
        if action.by == by and not action.undone and (is_edit or bool(getattr(what, "part", ""))):
            desk.undo(assignment, by, action.number)
            if is_edit:
                keep_for_later(assignment, what.question)
            return action
    raise InputError("You have nothing to undo here.")
