"""What the quiz formats share: the variants, and their text as an LMS can show it."""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b
from html import escape

import jinja2

from eigensheet.figures import Figure
from eigensheet.problems.data_file import DataFile
from eigensheet.sheets import content
from eigensheet.sheets.layouts import TEMPLATES
from eigensheet.sheets.markup.html import HtmlWriter
from eigensheet.sheets.markup.latex import latex_numeral
from eigensheet.sheets.markup.writer import Numeral, pass_slots
from eigensheet.sheets.model import Exercise
from eigensheet.sheets.typesetter import figure_png

PIXELS_PER_MM = 4.4  # on screen; the pictures hold twice as many


@dataclass(frozen=True)
class Quiz:
    title: str
    pools: Sequence[Sequence[Exercise]]  # the variants of each problem
    mistake_credit: float = 0.0


class QuizWriter(HtmlWriter):
    """HTML with MathJax's LaTeX and PNG figures, since an LMS strips MathML and inline SVG."""

    def __init__(self, folder: str) -> None:
        super().__init__()
        self.folder = folder
        self._pictures: dict[str, bytes] = {}

    def take_pictures(self) -> dict[str, bytes]:
        """The files that the text written since the last call refers to."""
        pictures, self._pictures = self._pictures, {}
        return pictures

    def maths(self, latex: str, display: bool) -> str:
        formula = escape(pass_slots(" ".join(latex.split()), "m", r"\text{", "}"))
        return rf"<p>\[{formula}\]</p>" if display else rf"\({formula}\)"

    def numeral(self, numeral: Numeral) -> str:
        unit = numeral.unit.replace("%", r"}\%\text{")
        return escape(f"{{{latex_numeral(numeral, unit)}}}")

    def figure(self, figure: Figure) -> str:
        svg = figure.svg()
        name = f"{blake2b(svg.encode(), digest_size=8).hexdigest()}.png"
        self._pictures[name] = figure_png(svg, figure.width, 2 * PIXELS_PER_MM)
        width = round(figure.width * PIXELS_PER_MM)
        return (
            f'<img src="{self.folder}/{name}" alt="{escape(figure.description)}" width="{width}" '
            'style="max-width:100%;height:auto">'
        )

    def data_file(self, file: DataFile) -> str:
        self._pictures[file.name] = file.data
        return f'<a href="{self.folder}/{file.name}">{file.name}</a>'

    def statement(self, exercise: Exercise) -> str:
        variant = exercise.variant
        uses_gravity = variant.values.graph.downstream["gravity"]
        note = f"<p>{content.gravity_note(variant.units)}</p>" if uses_gravity else ""
        return self(content.statement(exercise, says_how_to_type=False)) + note

    def prompt(self, question: content.Question, inline: bool = False) -> str:
        return self(question.prompt, inline) + (self(question.figure) if question.figure else "")

    def solution(self, exercise: Exercise) -> str:
        pieces = [f"<p>{content.working_note(exercise.variant.units)}</p>"]
        for passage in content.solution(exercise):
            if passage.question:
                pieces.append(f"<p><strong>{self(passage.question.prompt, True)}</strong></p>")
            pieces.append(self(passage.working))
            if passage.typeset:
                pieces.append(f"<p>Answer: {self(passage.typeset, True)}</p>")
            elif passage.is_boxed:
                pieces.append(f"<p>Answer: <strong>{self.text(passage.answer)}</strong></p>")
        return "".join(pieces)


def xml_template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES / "exports"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.get_template(name)
