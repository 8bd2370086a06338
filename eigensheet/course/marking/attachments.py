"""The photographs and files that go with a written answer: taking them in, and showing them."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from typing import IO, NamedTuple

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.hashing import digest
from eigensheet.course.marking.attempts import Attempts, Refused, groups_with
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.marking.limited_reading import show_upload
from eigensheet.course.marking.showing import Shown
from eigensheet.course.marking.timed import MOST_EVENTS
from eigensheet.course.record.events import (
    Answered,
    AnyEvent,
    Attached,
    Channel,
    Event,
    Pin,
    new_action,
)
from eigensheet.course.record.uploads import safe_name
from eigensheet.errors import InputError, StorageError
from eigensheet.grader.answers.written import Attachment, joined_answer, split_answer
from eigensheet.tables.limits import MEGABYTE

LARGEST = 25 * MEGABYTE  # of all that is sent at once
MOST_IN_A_PART, MOST_IN_ALL = 10, 60  # files; the second counts those that were removed too
_OVERTAKEN = (
    "Since this page was opened, you have handed in other words here: “{}” "
    "Submit again to replace them with those in the box."
)


class Picture(NamedTuple):
    id: str
    size: tuple[float, float]
    pins: list[tuple[int, Pin]]  # each after its number


class ShownFile(NamedTuple):
    id: str
    name: str
    pictures: list[Picture]
    text: str  # of a document
    note: str


def submit_written(
    assignment: CourseAssignment,
    student_id: str,
    label: str,
    words: str,
    files: Iterable[tuple[str, IO[bytes]]] = (),
    removed: Collection[str] = (),
    *,
    now: datetime,
    warned_of: float = 1.0,
    seen: str | None = None,
) -> None:
    """Hand in a written part. Its earlier attachments stay, but for the ids that are `removed`.

    `seen` is what `version_of` gave for the page, which another tab may have overtaken.
    """
    before, files = assignment.evaluate(student_id, now), [*files]
    if label not in before.sheet.written:
        raise Refused({label: "This part takes no attachments."})
    group = next(groups_with(before.sheet, {label: None}))
    if len(before.history.events) > MOST_EVENTS:
        raise Refused({label: "You have changed this sheet as often as you can."})
    if files and len(before.history.attached) + len(files) > MOST_IN_ALL:
        raise Refused({label: f"An assignment takes {MOST_IN_ALL} attachments in all."})
    try:
        # If the part is shut, the attempt is refused below, and nothing need be kept.
        new = [_kept(assignment, *each) for each in files] if before.is_open(group[1]) else []
    except StorageError:
        raise
    except InputError as error:
        raise Refused({label: str(error)}) from None

    def decide(evaluation: Evaluation) -> list[AnyEvent]:
        there, typed = evaluation.answers.get(label, ""), split_answer(words)[0]
        standing_words, standing = split_answer(there)
        if seen not in (None, version_of(there)) and standing_words not in ("", typed):
            if seen != version_of(typed):
                raise Refused({label: _OVERTAKEN.format(standing_words[:600])})
            typed = standing_words  # this page's box was not touched
        named = {each.id: each for each in standing if each.id not in removed}
        named |= {e.id: Attachment(e.name, e.id) for e in new if e.id not in named}
        if len(named) > MOST_IN_A_PART:
            cause = f"A part takes {MOST_IN_A_PART} attachments. Remove some, or make one PDF."
            raise Refused({label: cause})
        if files and not new:
            raise Refused({label: evaluation.why_shut or "This can no longer be changed."})
        if there and not (typed or named) and evaluation.is_open(group[1]):
            withdrawn = Answered((), set_aside=(evaluation.history.keys[label],))
            return [Event(withdrawn, student_id, Channel.PAGE, now, new_action())]
        attempts = Attempts(assignment, evaluation, Channel.PAGE, warned_of)
        attempts.add(group, {label: joined_answer(typed, named.values())})
        events = attempts.events()
        added = [Event(each, student_id, Channel.PAGE, now, attempts.action) for each in new]
        return [*added, *events] if events else []

    assignment.append_own(student_id, decide, now)


def version_of(answer: str) -> str:
    """Return a short name for the words of an answer."""
    return digest(split_answer(answer)[0])


def _kept(assignment: CourseAssignment, name: str, stream: IO[bytes]) -> Attached:
    file = assignment.uploads.add(safe_name(name), stream)
    return Attached(file.sha256[:12], file.name, file)


def shown_files(
    assignment: CourseAssignment,
    evaluation: Evaluation,
    text: str,
    pins: Sequence[tuple[int, Pin]] = (),
) -> list[ShownFile]:
    """Return the files that an answer names. A name that is not this student's shows nothing."""
    found = []
    for name, id in split_answer(text)[1]:
        attached = evaluation.history.attached.get(id)
        shown = _shown(assignment, attached) if attached else Shown(note="It was not handed in.")
        ids = [f"{id}-{page}" for page in range(len(shown.sizes))]
        pictures = [
            Picture(own, size, [each for each in pins if each[1].picture == own])
            for own, size in zip(ids, shown.sizes, strict=True)
        ]
        found.append(ShownFile(id, name, pictures, shown.text, shown.note))
    return found


def picture(assignment: CourseAssignment, evaluation: Evaluation, picture_id: str) -> bytes | None:
    """Return a JPEG that we drew of one page, and never anything as it was uploaded."""
    id, _, page = picture_id.partition("-")
    attached = evaluation.history.attached.get(id)
    pictures = _shown(assignment, attached).pictures if attached else []
    return {str(number): each for number, each in enumerate(pictures)}.get(page)


def original(assignment: CourseAssignment, evaluation: Evaluation, id: str) -> bytes | None:
    """Return an attachment as it came. It must be sent only as a download."""
    attached = evaluation.history.attached.get(id)
    if not (attached and (path := assignment.uploads.path(attached.file)).is_file()):
        return None
    if attached.within:
        return assignment.uploads.member(attached.file, attached.within)
    return path.read_bytes()


def _shown(assignment: CourseAssignment, attached: Attached) -> Shown:
    name, file = f"attachment-{attached.id}", attached.file
    if found := assignment.cache.get(name, file.sha256, Shown):
        return found
    if not (path := assignment.uploads.path(file)).is_file():
        return Shown(note="This file is missing from the course's folder.")
    found = show_upload(path, file.name, attached.within, to_mark=True)
    assignment.cache.put(name, file.sha256, found)
    return found
