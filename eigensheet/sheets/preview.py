"""How a typed answer is being read. Nothing here depends on the key."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from eigensheet.grader.answers.types import read_entry, type_of
from eigensheet.grader.marks import Policy
from eigensheet.problems import Variant
from eigensheet.sheets.markup.maths import mathml
from eigensheet.sheets.prose import Prose


class Line(NamedTuple):
    pieces: tuple[tuple[str, str], ...]  # each as text, and as MathML unless it is words
    remark: str  # why it is not checked


@dataclass(frozen=True)
class Preview:
    readable: bool
    text: str
    maths: str = ""  # MathML, for a formula
    lines: tuple[Line, ...] = ()  # of a derivation
    grid: tuple[tuple[str, ...], ...] = ()  # of a table
    figure: Prose | None = None
    caption: str = ""
    words: str = ""  # of a written answer


def preview(variant: Variant, name: str, typed: str, policy: Policy) -> Preview:
    """An answer is readable only if it has one meaning, as the student is there to be asked."""
    answer_type = type_of(variant, variant.parts[name])
    entry = read_entry(answer_type, typed, replace(policy, benefit_of_doubt=False))
    if not entry.readings:
        return Preview(False, entry.refusal or "There is no answer here yet.")
    shown = answer_type.show(entry, policy)
    lines = tuple(
        Line(tuple((text, _maths(latex)) for text, latex in each.pieces), each.remark)
        for each in shown.lines
    )
    figure = Prose.of(shown.figure) if shown.figure else None
    maths = _maths(shown.latex)
    return Preview(
        shown.is_clear, shown.text, maths, lines, shown.grid, figure, shown.caption, shown.words
    )


def _maths(latex: str) -> str:
    return latex and mathml(latex, display=True)
