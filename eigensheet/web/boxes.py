"""The answer boxes of a page, which practice and assignments show alike."""

from dataclasses import dataclass
from typing import Self

import msgspec

from eigensheet.grader.marks import Mark, Policy
from eigensheet.problems import Variant
from eigensheet.problems.graph import Role
from eigensheet.sheets.content import Question, points_text
from eigensheet.sheets.preview import preview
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
    is_long: bool
    is_number: bool
    rows: int  # of a matrix
    unit: str
    spoken_unit: str
    precision: str

    def terms(self, with_points: bool, attempts: str) -> str:
        """Return the small print under the box."""
        points = worth(self.points) if with_points else ""
        return " · ".join(filter(None, (self.precision, points, attempts)))

    @classmethod
    def of(cls, question: Question) -> Self:
        part, options = question.part, question.options
        return cls(
            question.ask.label,
            question.ask.points,
            prose_html(question.prompt),
            prose_html(question.figure) if question.figure else "",
            {n: prose_html(options[n], True) if question.listed else "" for n in options},
            bool(question.lines),
            part.role is Role.NUMBER,
            len(question.answer_type.input.rows),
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


def worth(points: float) -> str:
    return f"{points_text(points)} point{'' if points == 1 else 's'}"


def reading_of(variant: Variant, part: str, typed: str, policy: Policy) -> dict[str, object]:
    """Return how a text is being read, for the script that shows it under the box."""
    found = preview(variant, part, typed, policy)
    maths = {"maths": without_inline_styles(found.maths)} if found.maths else {}
    return {"readable": found.readable, "text": found.text, **maths}
