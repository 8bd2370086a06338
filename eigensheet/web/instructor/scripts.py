"""One student's work on one part, as the marking screen shows it."""

from dataclasses import dataclass
from typing import NamedTuple

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.overrides import Override
from eigensheet.course.marking import attachments, paper_desk, rubric_marks
from eigensheet.course.marking.attachments import ShownFile
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.marking.marking_queue import script_id
from eigensheet.grader.answers.written import split_answer
from eigensheet.grader.marks import Mark
from eigensheet.problems.optional.declarations import WORKING
from eigensheet.sheets.model import Ask, Rect
from eigensheet.sheets.preview import Preview, preview
from eigensheet.submissions.paper.scans import Scan


class Page(NamedTuple):
    scan: Scan
    box: Rect | None  # this part's
    focus: float | None  # where the view starts, in millimetres from its top


@dataclass(frozen=True)
class Script:
    id: str
    student_id: str  # empty while marking is anonymous
    name: str
    seen: str
    automatic: Mark
    override: Override | None
    words: str  # of a written part, or of the working that goes with another
    typed: Preview | None  # any other answer
    files: list[ShownFile]
    pages: list[Page]
    reading: tuple[str, str] | None  # of its handwriting, and what a form carries to correct it
    requests: list[str]  # that wait for a reply


def script_of(assignment: CourseAssignment, evaluation: Evaluation, ask: Ask) -> Script:
    found, sheet, history, label = (
        evaluation.assessment,
        evaluation.sheet,
        evaluation.history,
        ask.label,
    )
    exercise, mark = evaluation.exercise_of(label), found.automatic[label]
    id, is_anonymous = script_id(assignment, sheet.student_id), assignment.shared().is_anonymous
    is_written, policy = label in sheet.written, evaluation.assignment.policy(benefit_of_doubt=True)
    working = (found.automatic.get(each.label) for each in exercise.asks if each.part == WORKING)
    text = mark.typed if is_written else "".join(each.typed for each in working if each)
    files = attachments.shown_files(assignment, evaluation, text)
    box = found.paper.boxes[label] if found.paper and not is_written else None
    return Script(
        id,
        "" if is_anonymous else sheet.student_id,
        f"Script {id[:5]}" if is_anonymous else sheet.name or sheet.student_id,
        rubric_marks.seen(evaluation, label),
        mark,
        found.overrides.get(label),
        split_answer(text)[0],
        None
        if is_written or not mark.typed
        else preview(exercise.variant, ask.part, mark.typed, policy),
        [
            each._replace(name=f"File {n}") if is_anonymous else each
            for n, each in enumerate(files, 1)
        ],
        _pages(evaluation, label),
        (box.text, paper_desk.seen(evaluation, box)) if box else None,
        [
            each.what.text
            for each in history.requests
            if each.what.part == history.keys[label] and each.what.key not in history.settled
        ],
    )


def _pages(evaluation: Evaluation, label: str) -> list[Page]:
    """The view starts at a written part's box. For another part it starts at the working."""
    if (paper := evaluation.assessment.paper) is None:
        return []
    scans = paper_desk.working(evaluation.sheet, paper, label)
    scans += [each for each in paper.boxes[label].copies if each not in scans]
    own = {ask.label for ask in evaluation.exercise_of(label).asks}
    boxes = [(s, r.box) for s in scans for name, r in s.readings.items() if name in own]
    start = None
    if label in evaluation.sheet.written:
        start = next(
            ((s, s.readings[label].box.top - 20) for s in scans if label in s.readings), None
        )
    elif boxes:
        last, box = max(boxes, key=lambda each: (each[0].page, each[1].bottom))
        start = last, box.bottom
    return [
        Page(
            scan,
            scan.readings[label].box if label in scan.readings else None,
            start[1] if start and start[0] is scan else None,
        )
        for scan in scans
    ]
