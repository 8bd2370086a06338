"""A student's own upload. Its answers become attempts, so it gains nothing over typing them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from werkzeug.datastructures import FileStorage

from eigensheet.course.term import requests, uploads
from eigensheet.course.term.folder import Slot, Term
from eigensheet.errors import InputError
from eigensheet.submissions.intake import Submission
from eigensheet.web.boxes import answered_together
from eigensheet.web.classroom import Classroom
from eigensheet.web.preview import preview
from eigensheet.web.student.attempts import Refused, attempt

_ANOTHERS = "This seems to be another student's sheet."


@dataclass(frozen=True)
class Line:
    label: str
    typed: str
    reading: str
    is_taken: bool


@dataclass(frozen=True)
class Receipt:
    lines: list[Line] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    is_passed_on: bool = False  # to the review desk, as no answer could be read


def hand_in(
    term: Term, slot: Slot, room: Classroom, student_id: str, file: FileStorage, warned_of: float
) -> Receipt:
    edition = room.edition()
    course, standing = edition.course, room.standing(student_id, edition)
    if standing.is_over:
        raise InputError("The assignment has closed.")
    if standing.penalty > warned_of:
        raise InputError(
            f"It is now late enough to cost {100 * standing.penalty:.3g}% of your score for the "
            "whole sheet. Nothing was taken. Upload it again if you still want to."
        )
    folder = uploads.own_folder(slot, course, student_id)
    if len(uploads.listed(folder)) >= uploads.MOST_OWN:
        raise InputError(
            f"You have sent {uploads.MOST_OWN} files, which is the limit. Type instead."
        )
    path = uploads.add(slot, folder, file.filename or "", file.stream)
    batch = uploads.read_own(term, course, student_id, path)
    answers = {label: typed for each in batch.submissions for label, typed in _answers(each)}
    remarks = [f"{each.label}: {each.cause}" if each.label else each.cause for each in batch.review]
    own = {ask.label for exercise in standing.sheet.exercises for ask in exercise.asks}
    remarks += [f"Your sheet has no part {label}." for label in answers if label not in own]
    answers = {label: typed for label, typed in answers.items() if label in own}
    # A student is not told who else is in the class.
    remarks = [*dict.fromkeys(_ANOTHERS if "another student" in r else r for r in remarks)][:20]
    if not answers:
        cause = " ".join(["No answer could be read from this student's upload.", *remarks])
        name = path.relative_to(folder).as_posix()
        requests.ask(course, student_id, "", cause[: requests.LONGEST], name)
        return Receipt([], remarks, is_passed_on=True)
    lines, policy = [], course.assignment.policy(benefit_of_doubt=False)
    for exercise in standing.sheet.exercises:
        for asks in answered_together(exercise):
            if not any(ask.label in answers for ask in asks):
                continue
            causes: dict[str, str] = {}
            try:
                # The time is that of the upload, however long it took to read.
                history = room.store.history(student_id, standing.sheet.code)
                latest = edition.standing(standing.sheet, history, standing.now)
                attempt(room.store, latest, exercise, asks, answers, warned_of)
            except Refused as refusal:
                causes = refusal.causes
            for ask in asks:
                typed = answers.get(ask.label, "")
                reading = preview(exercise.variant, ask.part, typed, policy).text
                lines.append(Line(ask.label, typed, causes.get(ask.label, reading), not causes))
    return Receipt(lines, remarks)


def _answers(submission: Submission) -> Iterator[tuple[str, str]]:
    """A bare number takes its column's unit, and the student is shown that it did."""
    for label, typed in submission.answers.items():
        if typed := typed.strip():
            unit = submission.units.get(label, "") if typed[-1].isdigit() else ""
            yield label, f"{typed} {unit}".strip()
