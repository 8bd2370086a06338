"""What a person decides from pictures of an exam: readings, method marks, and whose a page is."""

import io
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.overrides import read_score
from eigensheet.course.evaluation.papers import Box, Paper, paper_of
from eigensheet.course.hashing import digest
from eigensheet.course.marking import explaining
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.marking.desk import Decision, check_unchanged, tidy_note, undo
from eigensheet.course.record.events import (
    MarkCleared,
    MarkSet,
    PagePlaced,
    ReadingConfirmed,
    of_kind,
)
from eigensheet.errors import InputError
from eigensheet.grader.marks import Status
from eigensheet.sheets.model import Sheet
from eigensheet.submissions.paper.scans import PIXELS, Scan, picture_of

_LONGEST_READING = 600
_ROUND_A_BOX = 5.0  # mm
# In millimetres: how far a name may be from the top of a cover, from the top of release 0.2.0's
# first page, which has boxes too, and from the foot of any page.
_COVER_HEAD, _FIRST_HEAD, _FOOT = 110, 62, 30


class Placement(NamedTuple):
    scan: Scan
    student_id: str  # empty if it was set aside
    number: int  # of the decision, by which it is undone


def papers(assignment: CourseAssignment) -> dict[str, Paper]:
    """Return the paper of each student who has one, without marking any."""
    shared, found = assignment.shared(), {}
    readings = defaultdict(list)
    for event in of_kind(shared.in_force, ReadingConfirmed):
        readings[event.student_id, event.what.part].append(event.what)
    for id, scans in shared.pages.owned.items():
        keys = assignment.built.part_keys(id)
        found[id] = paper_of(id, keys, scans, {n: readings[id, key] for n, key in keys.items()})
    return found


def seen(evaluation: Evaluation, box: Box) -> str:
    """Return what a form carries to say which pictures and decisions its writer has seen."""
    return f"{digest([scan.id for scan in box.copies])[:8]}{evaluation.history.seen:08x}"


def confirm(
    evaluation: Evaluation,
    label: str,
    shown: str,
    text: str,
    score: str = "",
    note: str = "",
    is_blank: bool = False,
) -> list[Decision]:
    """Say what a box holds, and with a `score` give it marks. `shown` is from `seen`.

    Without a score, a new reading or a blank takes away any mark that a person has given it.
    """
    paper, id = evaluation.assessment.paper, evaluation.sheet.student_id
    if not paper or label not in paper.boxes:
        raise InputError(f"This paper has no part {label}.")
    box = paper.boxes[label]
    if not re.fullmatch(seen(evaluation, box)[:8] + "[0-9a-f]{8}", shown):
        raise InputError("This has changed since you saw it. Reload the page.")
    if len(text := " ".join(text.split())) > _LONGEST_READING:
        raise InputError(f"Keep the answer to {_LONGEST_READING} characters.")
    mark = evaluation.marker.mark_sheet({label: text}).get(label)
    if mark and mark.status is Status.UNREADABLE:
        raise InputError(f"{mark.feedback} Correct it, or open the working to give a mark.")
    part, most = evaluation.history.keys[label], mark.max_score if mark else 0.0
    made: list[MarkSet | MarkCleared | ReadingConfirmed] = []
    if score:
        try:
            share = read_score(score.strip(), most) / most if most else 0.0
        except InputError as error:
            raise InputError(f"Nothing was changed: {error}") from None
        made.append(MarkSet(part, label, share, tidy_note(note), text))
    elif label in evaluation.history.marks and (text != box.text or is_blank):
        made.append(MarkCleared(part, label))
    made.append(ReadingConfirmed(part, label, text, tuple(scan.id for scan in box.copies)))
    check_unchanged(evaluation, int(shown[8:], 16), made)
    return [Decision(id, each) for each in made]


def place_page(assignment: CourseAssignment, scan_id: str, student_id: str) -> Decision:
    """Add a stray page to a student's paper, or with no student set it aside."""
    if scan_id not in {each.scan.id for each in assignment.shared().pages.strays}:
        raise InputError("This page has been settled since you saw it. Reload the page.")
    if student_id and student_id not in assignment.built.names:
        raise InputError("Choose whose page this is.")
    return Decision(student_id, PagePlaced(scan_id))


def placements(assignment: CourseAssignment) -> list[Placement]:
    """Return the stray pages that a person has settled, the latest first."""
    shared = assignment.shared()
    scans = {each.id: each for each in shared.scans}
    return [
        Placement(scans[event.what.scan], event.student_id, action.number)
        for action in reversed(explaining.decisions_in(shared))
        for event in of_kind(action.events, PagePlaced)
        if not action.undone and event.what.scan in scans
    ]


def unplace_page(assignment: CourseAssignment, by: str, number: int) -> None:
    """Make a page a stray again."""
    if number not in {each.number for each in placements(assignment)}:
        raise InputError("That has already been undone. Reload the page.")
    undo(assignment, by, number)


def working(sheet: Sheet, paper: Paper, label: str) -> list[Scan]:
    """The pages of a part's problem, and after them any others that hold only working."""
    exercise = next(each for each in sheet.exercises if any(a.label == label for a in each.asks))
    labels = {ask.label for ask in exercise.asks}
    own = [scan for scan in paper.pages if labels & scan.readings.keys()]
    loose = [scan for scan in paper.pages if scan.is_written and not scan.readings]
    first = own[0].page if own else 0
    return own + sorted(loose, key=lambda scan: scan.page < first)


def page_picture(build: Path, scan: Scan, is_anonymous: bool) -> bytes | None:
    """Return a page as a JPEG, perhaps with the places of its printed name blanked."""
    if not (path := picture_of(build, scan.id)).is_file():
        return None
    if not is_anonymous:
        return path.read_bytes()
    from PIL import Image

    top = (_FIRST_HEAD if scan.readings else _COVER_HEAD) if scan.page == 1 else 0
    with Image.open(path) as page:
        page.paste("white", (0, 0, page.width, top * PIXELS))
        page.paste("white", (0, page.height - _FOOT * PIXELS, page.width, page.height))
        page.save(data := io.BytesIO(), "JPEG")
    return data.getvalue()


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
