"""The answer boxes of a page, which practice and assignments show alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import msgspec
from flask import get_template_attribute

from eigensheet.course.marking.attachments import ShownFile
from eigensheet.grader.answers.base import Input
from eigensheet.grader.marks import Mark, Policy
from eigensheet.problems import Variant
from eigensheet.problems.graph import Role
from eigensheet.sheets.comments import pieces_of
from eigensheet.sheets.content import Question, points_text
from eigensheet.sheets.markup.plain import to_plain
from eigensheet.sheets.preview import Preview, preview
from eigensheet.sheets.prose import Prose
from eigensheet.web.markup import prose_html
from eigensheet.web.security import without_inline_styles


class Prompt(msgspec.Struct, frozen=True):
    """A question, with its words set as HTML."""

    label: str
    points: float
    words_html: str
    figure_html: str
    options_html: dict[str, str]  # by letter; each is empty where the figure shows them
    input: Input
    is_number: bool
    columns: tuple[tuple[str, str], ...]  # a grid's headings, as HTML and as they are spoken
    afterword_html: str
    unit: str
    spoken_unit: str
    precision: str

    def terms(self, with_points: bool, attempts: str) -> str:
        """Return the small print under the box."""
        points = worth(self.points) if with_points else ""
        return " · ".join(filter(None, (self.precision, points, attempts)))

    @classmethod
    def of(cls, question: Question) -> Self:
        part, options, answer_type = question.part, question.options, question.answer_type
        return cls(
            question.ask.label,
            question.ask.points,
            prose_html(question.prompt),
            prose_html(question.figure) if question.figure else "",
            {n: prose_html(options[n], True) if question.listed else "" for n in options},
            answer_type.input,
            part.role is Role.NUMBER,
            tuple(
                (prose_html(Prose(each), True), to_plain(Prose(each), inline=True).strip())
                for each in answer_type.input.columns
            ),
            prose_html(Prose(answer_type.afterword()), True),
            question.unit,
            part.unit.spoken if question.unit else "",
            "" if options else question.precision,
        )


@dataclass(frozen=True)
class Box:
    prompt: Prompt
    typed: str = ""
    mark: Mark | None = None
    refusal: str = ""  # why what was typed could not be taken
    note: str = ""
    attempts: str = ""
    is_open: bool = True
    help: str = ""  # the address of its hints, if it has any
    posts_help: bool = False  # whether that page needs the answers that are typed
    designs: tuple[Prose, ...] = ()  # plots of a design, under its last box
    shown: Preview | None = None  # the lines of a marked derivation
    files: Sequence[ShownFile] = ()  # attached to a written part
    comments: Sequence[str] = ()  # a marker's
    version: str = ""  # of the words that were handed in for a written part


def lines_of(variant: Variant, part: str, mark: Mark | None, policy: Policy) -> Preview | None:
    return preview(variant, part, mark.typed, policy) if mark and mark.lines else None


def worth(points: float) -> str:
    return f"{points_text(points)} point{'' if points == 1 else 's'}"


def reading_of(variant: Variant, part: str, typed: str, policy: Policy) -> dict[str, object]:
    """Return how a text is being read, for the script that shows it under the box."""
    found = preview(variant, part, typed, policy)
    maths = {"maths": without_inline_styles(found.maths)} if found.maths else {}
    has_more = (
        found.lines or found.figure or any(is_maths for _, is_maths in pieces_of(found.words))
    )
    more = {"html": str(get_template_attribute("inputs.html", "shown")(found))} if has_more else {}
    return {"readable": found.readable, "text": found.text, **maths, **more}
