"""The last stage for an assignment with no problems, whose marks were given elsewhere."""

from collections.abc import Mapping

from eigensheet.course.assignment.rules import SCORE
from eigensheet.course.evaluation.assessment import Assessment, Selection, waits
from eigensheet.course.evaluation.history import WHOLE, History
from eigensheet.course.evaluation.overrides import Override, is_excusal, read_score
from eigensheet.errors import InputError

NO_MARK = "-"  # as an LMS writes it, and as a mark is cleared


def assess_outside(
    most: float,
    history: History,
    selection: Selection,
    listed: Mapping[str, Override],
    joined_late: bool,
) -> Assessment:
    """Take the last score that was given. It is in points, so it outlasts a corrected maximum."""
    chosen, whole, review = selection.chosen, listed.get(WHOLE), []
    source = chosen.get(SCORE)
    if source and (text := source.answers[SCORE]) != NO_MARK:
        by = source.event.actor if source.event else ""
        try:
            is_ex = is_excusal(text)
            whole = Override(0.0 if is_ex else read_score(text, most), "", by, is_ex)
        except InputError as error:
            cause = f"{str(error)[:1].upper()}{str(error)[1:]} Give this student's mark again."
            whole, review = None, [source.line([], "not a score", cause, text)]
    review = [line for line in review if line.key not in history.settled]
    is_pending = waits(history, review, whole is not None)
    excused = whole.is_excused if whole else joined_late and not is_pending
    score = whole.score if whole and not excused else None
    overrides = {WHOLE: whole} if whole else {}
    return Assessment(
        score, most, is_pending, {}, chosen, chosen, overrides, tuple(review), (), {}, 0.0, False,
        len(selection.received), None, excused,
    )  # fmt: skip
