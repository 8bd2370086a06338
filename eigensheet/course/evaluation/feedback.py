"""What a student's marked sheet says."""

from collections.abc import Iterator
from pathlib import Path

from eigensheet.course.assignment.rules import Repeats
from eigensheet.course.assignment.time_text import date_text
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.history import WHOLE
from eigensheet.course.evaluation.scoring import total
from eigensheet.sheets.content import points_text
from eigensheet.sheets.model import Feedback


def feedback_on(evaluation: Evaluation, *, in_course: bool = True) -> Feedback:
    """In a course, it holds the solutions only once they have been released to this student."""
    paper, scanned = evaluation.assessment.paper, evaluation.history.scanned
    is_released = evaluation.shows_solutions or not in_course
    given = evaluation.assessment.overrides.items()
    pins = [(label, pin) for label, each in given if each.ticks for pin in each.ticks.pins]
    return Feedback(
        evaluation.parts,
        evaluation.score or 0.0,
        evaluation.max_score,
        tuple(_notes(evaluation)),
        evaluation.assignment.marking.solutions_in_feedback and is_released,
        paper.pictures(Path(scanned.build), pins) if paper and scanned else (),
    )


def _notes(evaluation: Evaluation) -> Iterator[str]:
    assignment, found = evaluation.assignment, evaluation.assessment
    if evaluation.due and evaluation.due != assignment.dates_for(evaluation.sheet.student_id).due:
        yield f"Your own due date was {date_text(evaluation.due)}."
    if whole := found.overrides.get(WHOLE):
        yield f"The total was set by the instructor. {whole.note}".strip()
    if found.penalty:
        yield (
            f"This was handed in late, which costs {100 * found.penalty:.3g}% of the "
            f"{points_text(total(found.marks.values()))} points earned below."
        )
    if found.submissions > 1 and not evaluation.is_exam:
        rule = assignment.marking.repeats
        unit = "attempt at each problem" if rule is Repeats.BEST else "answer to each part"
        yield f"You handed in {found.submissions} times. Your {rule} {unit} is the one marked."
