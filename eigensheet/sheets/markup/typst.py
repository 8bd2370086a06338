"""Typst markup. Text is always a string literal, so nothing in it can be taken for markup."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import ClassVar

from tex2typst import tex2typst

from eigensheet.figures import Figure
from eigensheet.figures.lettering import RISE, SCRIPT, SIZE, Run
from eigensheet.figures.render import Line
from eigensheet.sheets.markup.maths import linear
from eigensheet.sheets.markup.writer import Numeral, Writer, pass_slots

# LaTeX that tex2typst does not know, with a spelling that it does.
_SYNONYMS = {
    r"\lvert": r"\left|",
    r"\rvert": r"\right|",
    r"\dfrac": r"\frac",
    r"\tfrac": r"\frac",
    r"\Rightarrow": r"\implies",
}
_UNIT_IN_WORDS = re.compile(r"(?<![\w/⋅])([A-Za-zµ⋅]{1,5}/[a-z]{1,3}[²³]?)(?![\w/])")
_COMMAND = re.compile(r"\\[A-Za-z]+")


def literal(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _label(line: Line) -> str:
    share = ("start", "middle", "end").index(line.anchor) / 2
    turned = "true" if line.label.turned else "false"
    return f"({line.x:.2f}mm,{line.y:.2f}mm,{share},{turned},({_runs(line.runs)})),"


@lru_cache(maxsize=2048)
def _runs(runs: tuple[Run, ...]) -> str:
    return "".join(
        f"({literal(run.text.replace('·', '⋅'))},{'true' if run.italic else 'false'},"
        f"{SIZE * (SCRIPT if run.level else 1):.3f}mm,{-RISE[run.level]:.3f}mm),"
        for run in runs
    )


class TypstWriter(Writer):
    WRAPPERS: ClassVar = {
        "paragraph": "{}\n\n",
        "lead": "#block(sticky: true, width: 100%, par[{}])\n\n",
        "heading": "#subheading[{}]\n\n",
        "alone": "#align(center)[{}]\n\n",
        "code": "#keyed[{}]",
        "em": "#emph[{}]",
        "strong": "#strong[{}]",
        "bullet_list": "#list({})\n\n",
        "ordered_list": "#enum({})\n\n",
        "list_item": "[{}],",
        "hardbreak": "#linebreak()",
    }

    def text(self, text: str) -> str:
        pieces = _UNIT_IN_WORDS.split(text.replace("·", "⋅"))  # the font sets the first too wide
        return "".join(
            f"#box({literal(piece)})" if place % 2 else "#" + literal(piece)
            for place, piece in enumerate(pieces)
        )

    def value(self, text: str) -> str:
        # Typst would break a line after the slash.
        return f"#unit({literal(text)})" if "/" in text else self.text(text)

    def maths(self, latex: str, display: bool) -> str:
        spoken = pass_slots(literal(linear(latex)), "s")
        latex = _COMMAND.sub(lambda command: _SYNONYMS.get(command[0], command[0]), latex)
        converted = tex2typst(latex).replace("^circle.small", " degree")
        formula = pass_slots(converted, "m", '"', '"')
        return f"#shown({spoken}, $ {formula} $)" if display else f"#said({spoken}, ${formula}$)"

    def numeral(self, numeral: Numeral) -> str:
        markup = numeral.digits
        if numeral.power is not None:
            markup += f" times 10^({numeral.power})"
        if numeral.unit:
            space = "" if numeral.unit_is_tight else " thin "
            markup += f"{space}#unit({literal(numeral.unit)})"
        if numeral.bracketed:
            return f" lr(({markup}))"
        # lr() draws nothing here: it keeps the pieces together in a fraction or an exponent.
        return f" {markup}" if markup.replace(".", "").isdigit() else f" lr({markup})"

    def figure(self, figure: Figure) -> str:
        # Typst reuses its own text from one sheet to the next, but sets that of an SVG afresh.
        svg, lines = figure.apart()
        size, labels = f"{figure.width:.2f}mm", "".join(map(_label, lines))
        return f"#drawing({literal(svg)}, {size}, {literal(figure.description)}, ({labels}))"

    def table(self, head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        headings = "".join(f"[{cell}]," for cell in head)
        cells = "".join(f"[{cell}]," for row in rows for cell in row)
        return f"#ruled(({headings}), ({cells}))\n\n"


to_typst = TypstWriter()
