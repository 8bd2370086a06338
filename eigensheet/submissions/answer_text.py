"""Answers typed one to a line, as `1a: 5.3 Hz`, in a text file or an LMS's text box."""

import re
from html.parser import HTMLParser
from typing import NamedTuple

from eigensheet.lms.student_lookup import Claim
from eigensheet.submissions.intake import Intake, Origin, Submission, listing, reconcile
from eigensheet.submissions.labels import Labels
from eigensheet.tables import headings
from eigensheet.tables.decoding import tidy

_MARKUP = re.compile(r"<(?:!doctype|html|body|p|div|br|span|table|ul|ol|h\d|pre)\b[^>]*>", re.I)
_BLOCKS = {"p", "div", "br", "li", "tr", "pre", "h1", "h2", "h3", "h4", "h5", "h6"}
_BULLET = re.compile(r"^(?:[-*•>]\s+)+")
# A dash or a full stop that touches the number is its sign or its decimal point.
_SEPARATOR = re.compile(r"^\s*(?:[:：=]+|\)[:=]?|[,;]|[-–—.](?=\s))?\s*")
_NEXT_ANSWER = re.compile(r"[;,\s]\s*(?=Q?\d{1,3}(?:[a-z]|\([a-z]\))\s*[:=])", re.I)
_NUMBER_FIRST = re.compile(r"[+−-]?[.,]?\d")


class Typed(NamedTuple):
    """A text, sorted by line. Answers are (line, label, answer); strays are (line, text)."""

    answers: list[tuple[int, str, str]]
    claims: list[Claim]
    strays: list[tuple[int, str]]


class _Lines(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._inside = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("title", "style", "script", "pre"):
            self._inside = tag
        # 10<sup>3</sup> must not become 103.
        self.pieces.append("\n" if tag in _BLOCKS else {"sup": "^", "td": " "}.get(tag, ""))
        if tag == "img":  # Canvas's equation editor leaves the formula in the picture's title.
            self.pieces.append(dict(attrs).get("data-equation-content") or "[picture]")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._inside:
            self._inside = ""
        if tag in _BLOCKS:
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if self._inside in ("", "pre"):
            self.pieces.append(data)


def html_text(markup: str) -> str:
    """The lines that a browser would show."""
    parser = _Lines()
    parser.feed(markup)
    parser.close()
    return tidy(re.sub(r"\n\s*", "\n", "".join(parser.pieces))).strip()


def parse_typed(text: str, labels: Labels) -> Typed:
    if _MARKUP.search(text):
        # Canvas heads the student's words with the assignment's title and their name.
        text = html_text(re.sub(r"<h1>[^<]*</h1>(?=\s*<div)", "", text, count=1))
    typed = Typed([], [], [])
    for number, whole in enumerate(text.split("\n"), 1):
        for piece in _NEXT_ANSWER.split(_BULLET.sub("", " ".join(whole.split()))):
            if line := piece.strip(" ;"):
                _sort_line(typed, number, line, labels)
    return typed


def _sort_line(typed: Typed, number: int, line: str, labels: Labels) -> None:
    start = labels.leading(line)
    heading, *value = re.split(r"\s*[:：=]\s*", line, maxsplit=1)
    if start and start[0] in labels:
        typed.answers.append((number, start[0], _SEPARATOR.sub("", start[1])))
    elif value and (kind := headings.identifier_kind(heading)):
        typed.claims.append((kind, value[0]))
    elif value and headings.key(heading) in headings.FULL_NAME:
        return
    elif not value and _NUMBER_FIRST.match(line) and _awaits_answer(typed, number):
        typed.answers[-1] = (number, typed.answers[-1][1], line)
    else:
        typed.strays.append((number, line))


def _awaits_answer(typed: Typed, number: int) -> bool:
    """Whether the line above was a label with nothing after it."""
    return bool(typed.answers) and typed.answers[-1][::2] == (number - 1, "")


def read_typed(intake: Intake, origin: Origin, typed: Typed) -> None:
    source = origin.source
    who = reconcile(origin, intake.directory.agree(typed.claims) if typed.claims else None)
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
        else:
            answers[label], places[label] = filled[0], where
    if typed.strays:
        numbers = ", ".join(str(number) for number, _ in typed.strays[:20])
        text = " | ".join(line for _, line in typed.strays)[:500]
        cause = "This text has no label of the assignment, and was not marked. The rest was."
        intake.remark(source, place or f"line {numbers}", student_id, cause, text=text)
    return answers, places, tuple(withheld)
