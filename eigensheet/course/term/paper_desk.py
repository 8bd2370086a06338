"""What a person decides from pictures of an exam: readings, method marks, and whose a page is."""

import io
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from eigensheet.course.grading.decisions import Decision, Kind
from eigensheet.course.grading.overrides import read_score
from eigensheet.course.grading.papers import Box, Paper, Stack
from eigensheet.course.grading.scoring import mark_sheet
from eigensheet.course.issuing.built_assignment import Course
from eigensheet.course.issuing.issued_problems import digest
from eigensheet.course.term.desk import tidy_note
from eigensheet.errors import InputError
from eigensheet.grader.marks import Status
from eigensheet.sheets.model import Sheet
from eigensheet.submissions.paper.scans import PIXELS, Scan, picture_of

MOST_COMMENTS = 30
_LONGEST_READING = 600
_ROUND_A_BOX = 5.0  # mm


class Comment(NamedTuple):
    note: str
    share: float  # of a part's points


def seen(box: Box) -> str:
    """Differs once there is another picture of the box, or another reading."""
    return digest([scan.id for scan in box.copies], box.text)


def confirm(
    course: Course, sheet: Sheet, paper: Paper, label: str, shown: str, text: str
) -> Decision:
    """Say what a box holds. With no text, it holds no answer. `shown` is from `seen`."""
    if label not in paper.boxes:
        raise InputError(f"This paper has no part {label}.")
    if seen(box := paper.boxes[label]) != shown:
        raise InputError("This has changed since you saw it. Reload the page.")
    if len(text := " ".join(text.split())) > _LONGEST_READING:
        raise InputError(f"Keep the answer to {_LONGEST_READING} characters.")
    mark = mark_sheet(course.assignment, sheet, {label: text}, benefit_of_doubt=True).get(label)
    if mark and mark.status is Status.UNREADABLE:
        raise InputError(f"{mark.feedback} Correct it, or open the working to give a mark.")
    pictures = tuple(scan.id for scan in box.copies)
    return Decision(Kind.READING, sheet.student_id, sheet.code, label, text, pictures=pictures)


def give_marks(reading: Decision, sheet: Sheet, score: str, note: str) -> Decision:
    """Points or a percentage, for the answer that has just been read."""
    most = next(a.points for each in sheet.exercises for a in each.asks if a.label == reading.label)
    try:
        share = read_score(score.strip(), most) / most if most else 0.0
    except InputError as error:
        raise InputError(f"Nothing was changed: {error}") from None
    id, label, typed = sheet.student_id, reading.label, reading.typed
    return Decision(Kind.MARK, id, sheet.code, label, typed, share, note=tidy_note(note))


def comments(label: str, here: Iterable[Decision], elsewhere: Iterable[Decision]) -> list[Comment]:
    """Those that have gone with a mark before: at this part first, and the commonest first."""
    given = [each for each in here if each.kind is Kind.MARK and each.note and each.label]
    others = (each for each in elsewhere if each.kind is Kind.MARK and each.note and each.label)
    groups = (each for each in given if each.label == label), given, others
    counts = (Counter(Comment(d.note, round(d.share, 6)) for d in group) for group in groups)
    ranked = dict.fromkeys(comment for count in counts for comment, _ in count.most_common())
    return list(ranked)[:MOST_COMMENTS]


def place_page(course: Course, stack: Stack, scan_id: str, student_id: str) -> Decision:
    """Add a stray page to a student's paper, or with no student set it aside."""
    if scan_id not in {each.scan.id for each in stack.strays}:
        raise InputError("This page has been settled since you saw it. Reload the page.")
    if student_id and student_id not in course.names:
        raise InputError("Choose whose page this is.")
    return Decision(
        Kind.PAGE, student_id, course.sheet_codes.get(student_id, ""), pictures=(scan_id,)
    )


def working(sheet: Sheet, paper: Paper, label: str) -> list[Scan]:
    """The pages of a part's problem, and after them any others that hold only working."""
    exercise = next(each for each in sheet.exercises if any(a.label == label for a in each.asks))
    labels = {ask.label for ask in exercise.asks}
    own = [scan for scan in paper.pages if labels & scan.readings.keys()]
    loose = [scan for scan in paper.pages if scan.is_written and not scan.readings]
    first = own[0].page if own else 0
    return own + sorted(loose, key=lambda scan: scan.page < first)


def cut_out(build: Path, scan: Scan, label: str) -> bytes:
    """A JPEG of a box, or of its whole row where something is written beside it."""
    from PIL import Image

    reading = scan.readings[label]
    left, top, right, bottom = reading.box.grown(_ROUND_A_BOX, _ROUND_A_BOX)
    if reading.shows_row:
        left, right = 5, scan.size[0] - 5
    data = io.BytesIO()
    with Image.open(picture_of(build, scan.id)) as page:
        page.crop((left * PIXELS, top * PIXELS, right * PIXELS, bottom * PIXELS)).save(data, "JPEG")
    return data.getvalue()
