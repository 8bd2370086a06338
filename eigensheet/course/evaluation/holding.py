"""Which handwritten answers wait for a person. No mark is lost on the recogniser's word alone."""

from collections.abc import Collection, Mapping

from eigensheet.grader.marks import Mark, Status
from eigensheet.problems.graph import Role
from eigensheet.sheets.model import Exercise, Sheet
from eigensheet.submissions.paper.scans import Doubt

NOT_RIGHT, DESIGN, FOLLOWS, CARRIED = "not right", "design", "follows", "carried"
CAUSES: Mapping[str, str] = {
    NOT_RIGHT: "As it was read, this does not earn full marks.",
    DESIGN: "Many designs are right, so a misreading could pass.",
    FOLLOWS: "This rests on an answer that waits for a person.",
    CARRIED: "A later mark rests on this reading.",
    Doubt.UNSURE: "The reading is doubtful.",
    Doubt.CROSSED: "Something may be crossed out, or run together.",
    Doubt.OUTSIDE: "There is writing on or outside the box.",
    Doubt.FAINT: "The box is not plainly empty.",
    Doubt.UNCLEAR: "The box is blurred, hidden or out of place.",
    Doubt.FORMULA: "A formula is read by a person.",
    Doubt.NO_MODEL: "No recogniser was at hand.",
    Doubt.COPIES: "The copies of this page differ.",
    Doubt.MISSING: "The page with this box is missing.",
}


def held_parts(
    sheet: Sheet,
    doubts: Mapping[str, Doubt | None],
    marks: Mapping[str, Mark],
    overridden: Collection[str],
) -> dict[str, str]:
    """Return the code of why each part waits. `doubts` has every label that nobody has read."""
    held: dict[str, str] = {}
    for exercise in sheet.exercises if doubts else ():
        held |= _held_in(exercise, doubts, marks, overridden)
    return held


def _held_in(
    exercise: Exercise,
    doubts: Mapping[str, Doubt | None],
    marks: Mapping[str, Mark],
    overridden: Collection[str],
) -> dict[str, str]:
    variant = exercise.variant
    parts = {ask.label: variant.parts[ask.part] for ask in exercise.asks}
    designs = {label for label, part in parts.items() if part.role is Role.DESIGN}
    unsettled: dict[str, str] = {}
    for label in (label for label in parts if label in doubts):
        mark = marks.get(label)
        if doubts[label] or label in designs:
            unsettled[label] = doubts[label] or DESIGN
        elif not mark or mark.doubt or mark.score < mark.max_score or not _is_right(mark):
            unsettled[label] = NOT_RIGHT
    # A part that is dropped or overridden matters only to those that rest on it.
    counted = [label for label in parts if label in marks and label not in overridden]
    held = {label: cause for label, cause in unsettled.items() if label in counted}
    for label in counted:
        under = {each for each in unsettled if variant.rests_on(parts[label], parts[each])}
        if label in designs:
            under |= designs & unsettled.keys()
        if marks[label].status is Status.CORRECT:
            under &= designs
        if under - {label} and marks[label].status is not Status.BLANK:
            held.setdefault(label, FOLLOWS)
            held |= {each: CARRIED for each in sorted(under) if each not in counted}
    return held


def _is_right(mark: Mark) -> bool:
    return mark.status in (Status.CORRECT, Status.FOLLOW_THROUGH)
