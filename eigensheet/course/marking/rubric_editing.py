"""Where a question's rubric comes from, and changing it."""

import math
import secrets
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from eigensheet.course.atomic import write_atomically
from eigensheet.course.evaluation.rubrics import Rubric, question_of
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import AnyEvent, Channel, Event, RubricChanged, RubricItem
from eigensheet.errors import Conflict, InputError
from eigensheet.problems.optional.keys import WrittenKey
from eigensheet.sheets.content import points_text
from eigensheet.sheets.model import Ask, Exercise

FILE = "rubrics.json"  # in the course's folder, so that a copy for next term has it
MOST_ITEMS, LONGEST_ITEM = 30, 300


class Edit(NamedTuple):
    """One row of the rubric's form. A new item has no id, and one with no text is removed."""

    id: str
    text: str
    points: str
    was: tuple[str, str] = ("", "")  # the text and the points that its writer saw
    mistake: str = ""


def rubric_for(assignment: CourseAssignment, exercise: Exercise, ask: Ask) -> Rubric:
    """Return this assignment's rubric, or else the question's last one, or else its author's."""
    question = question_of(exercise, ask)
    found = assignment.shared().rubrics.get(question) or _kept(assignment).get(question)
    if found is not None:
        return found
    if not isinstance(key := exercise.variant.parts[ask.part].key, WrittenKey):
        return Rubric()
    most = math.fsum(points for points, _ in key.rubric if points > 0)
    numbered = enumerate(key.rubric, 1)
    return Rubric(tuple(RubricItem(f"a{n}", text, points / most) for n, (points, text) in numbered))


def is_inherited(assignment: CourseAssignment, question: str) -> bool:
    """Tell whether the rubric comes from another assignment, and has yet to be used in this."""
    return question not in assignment.shared().rubrics and question in _kept(assignment)


def adopting(assignment: CourseAssignment, question: str, rubric: Rubric) -> list[AnyEvent]:
    """Return the event that puts a first rubric in the record, so that marks rest on no file."""
    if question in assignment.shared().rubrics:
        return []
    first = RubricChanged(question, rubric.items, rubric.from_full)
    return [Event(first, "", Channel.FILE, assignment.clock(), kinds.new_action())]


def edit(
    assignment: CourseAssignment,
    by: str,
    exercise: Exercise,
    ask: Ask,
    edits: Sequence[Edit],
    from_full: bool | None = None,
) -> None:
    """Change items, and with them every mark that has them. Rows that are as they were are left."""
    question = question_of(exercise, ask)

    def events() -> list[AnyEvent]:
        rubric = rubric_for(assignment, exercise, ask)
        changed = [item for each in edits if (item := _changed(rubric, each, ask.points))]
        if len({each.id for each in (*rubric.items, *changed)}) > MOST_ITEMS:
            raise InputError(f"A rubric has at most {MOST_ITEMS} items. Remove one first.")
        start = None if from_full == rubric.from_full else from_full
        if not changed and start is None:
            return []
        change, action = RubricChanged(question, tuple(changed), start), kinds.new_action()
        made = Event(change, "", Channel.DESK, assignment.clock(), action, by)
        return [*adopting(assignment, question, rubric), made]

    if assignment.log.append_decided(events):
        keep_for_later(assignment, question)


def keep_for_later(assignment: CourseAssignment, question: str) -> None:
    """Make this the rubric that the question starts with wherever it is next set."""
    with assignment.log.record.writing():  # so that two markers' questions are both kept
        assignment.log.record.check()
        kept = _kept(assignment) | {question: assignment.shared().rubrics[question]}
        write_atomically(_path(assignment), msgspec.json.format(msgspec.json.encode(kept)))


def shown_points(item: RubricItem, most: float) -> str:
    return points_text(item.share * most)


def read_share(text: str, most: float) -> float:
    """Read points that may be negative, or a percentage, as a share of `most`."""
    tidy = "".join(text.split()).replace("−", "-").replace("–", "-").replace(",", ".") or "0"
    try:
        number = float(tidy.removesuffix("%"))
    except ValueError:
        raise InputError(f"'{text[:40]}' is not points, such as 1.5, -0.5 or 50%.") from None
    share = number / 100 if tidy.endswith("%") else number / most if most else 0.0
    if not abs(share) * most <= most + 0.005:
        raise InputError(f"{text[:40]} is more than this part's {points_text(most)} points.")
    return share


def _changed(rubric: Rubric, edit: Edit, most: float) -> RubricItem | None:
    text, points = " ".join(edit.text.split()), edit.points.strip()
    if (text, points) == edit.was or not (text or edit.id or points):
        return None
    if len(text) > LONGEST_ITEM:
        raise InputError(f"Keep an item to {LONGEST_ITEM} characters.")
    if not edit.id:
        if not text:
            raise InputError("Say what the new item is for.")
        new = RubricItem(secrets.token_hex(4), text, read_share(points, most), edit.mistake)
        is_repeat = any((each.text, each.share) == (text, new.share) for each in rubric.items)
        return None if is_repeat else new
    old = next((each for each in rubric.items if each.id == edit.id), None)
    now = (old.text, shown_points(old, most)) if old else ("", points)
    if now == (text, points):
        return None
    if old is None or now != edit.was:
        theirs = f"changed it to “{now[0]}”, for {now[1]}" if old else "removed it"
        raise Conflict(
            f"Nothing was changed: since you saw “{edit.was[0]}”, somebody has {theirs}. "
            "Reload the page to change theirs."
        )
    share = old.share if points == edit.was[1] or not text else read_share(points, most)
    return RubricItem(old.id, text or old.text, share, old.mistake, is_removed=not text)


def _path(assignment: CourseAssignment) -> Path:
    return assignment.uploads.folder.with_name(FILE)


def _kept(assignment: CourseAssignment) -> dict[str, Rubric]:
    with suppress(FileNotFoundError):
        try:
            return msgspec.json.decode(_path(assignment).read_bytes(), type=dict[str, Rubric])
        except msgspec.DecodeError as error:
            raise InputError(
                f"{_path(assignment)}: the file is damaged ({error}). Restore it, or delete it: "
                "no mark that has been given rests on it."
            ) from None
    return {}
