"""Answers typed as lines, such as `1a: 5.3 Hz`, in a file or an LMS's text box."""

import re

from eigensheet.lms.student_lookup import Match
from eigensheet.submissions.html_text import html_text
from eigensheet.submissions.intake import Intake, Origin, Submission, listing, reconcile
from eigensheet.submissions.labels import Labels
from eigensheet.submissions.typed_lines import Typed, sort_lines
from eigensheet.submissions.unread import has_unread

_MARKUP = re.compile(r"<(?:!doctype|html|body|p|div|br|span|table|ul|ol|h\d|pre)\b[^>]*>", re.I)


def parse_typed(text: str, labels: Labels) -> Typed:
    """Sort the lines of plain text or of HTML."""
    if _MARKUP.search(text):
        # Canvas heads the student's words with the assignment's title and their name.
        text = html_text(re.sub(r"<h1>[^<]*</h1>(?=\s*<div)", "", text, count=1))
    return sort_lines(text, labels)


def read_typed(intake: Intake, origin: Origin, typed: Typed, stated: Match | None = None) -> None:
    """`stated` is whom the file names, apart from these lines."""
    source = origin.source
    who = reconcile(origin, intake.directory.agree(typed.claims) if typed.claims else stated)
    strays = " | ".join(line for _, line in typed.strays)[:500]
    if not any(answer for _, _, answer in typed.answers):
        cause = "There is no line such as '1a: 5.3 Hz'. Put each answer after its label."
        intake.reject(source, "", who, cause, text=strays)
    elif who.student_id is None:
        intake.reject(source, "", who, who.remark, text=listing(a[1:] for a in typed.answers))
    else:
        if who.remark:
            intake.remark(source, "", who.student_id, who.remark)
        answers, places, withheld = settle(intake, source, "", who.student_id, typed)
        intake.accept(
            Submission(
                who.student_id, answers, source, places, origin.submitted, origin.late,
                withheld=withheld,
            )
        )  # fmt: skip


def settle(
    intake: Intake, source: str, place: str, student_id: str, typed: Typed
) -> tuple[dict[str, str], dict[str, str], tuple[str, ...]]:
    """The answers, their places and the labels withheld. What is left over goes to review."""
    given: dict[str, dict[str, int]] = {}
    for number, label, answer in typed.answers:
        given.setdefault(label, {})[answer] = number
    answers, places, withheld = {}, {}, []
    for label, lines in given.items():
        filled = [answer for answer in lines if answer] or [""]
        where = place or f"line {lines[filled[-1]]}"
        if len(filled) > 1:
            cause = "This part is answered more than once, differently. Keep one answer."
            intake.remark(source, where, student_id, cause, label, " | ".join(filled))
            withheld.append(label)
        elif has_unread(filled[0]):
            cause = "Some of this answer cannot be read as text. Mark it by eye."
            intake.remark(source, where, student_id, cause, label, filled[0])
            withheld.append(label)
        else:
            answers[label], places[label] = filled[0], where
    if typed.counted:
        cause = "These parts have numbers and not letters, and were taken in order. Check them."
        intake.remark(source, place, student_id, cause, ", ".join(typed.counted))
    strays = typed.strays
    if len(answers) == len(intake.labels.ordered) and all(answers.values()):
        # With every part answered, what stands above the first is only a title.
        strays = [stray for stray in strays if stray[0] >= typed.answers[0][0]]
    if strays:
        numbers = ", ".join(str(number) for number, _ in strays[:20])
        text = " | ".join(line for _, line in strays)[:500]
        cause = "This text has no label of the assignment, and was not marked. The rest was."
        intake.remark(source, place or f"line {numbers}", student_id, cause, text=text)
    return answers, places, tuple(withheld)
