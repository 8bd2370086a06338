"""Plain text, for a terminal."""

from collections.abc import Sequence
from typing import ClassVar

from eigensheet.figures import Figure
from eigensheet.sheets.markup.maths import linear
from eigensheet.sheets.markup.writer import Numeral, Writer, pass_slots


class PlainWriter(Writer):
    WRAPPERS: ClassVar = {
        "paragraph": "{}\n\n",
        "heading": "{}\n\n",
        "alone": "{}\n\n",
        "em": "{}",
        "strong": "{}",
        "bullet_list": "{}\n",
        "ordered_list": "{}\n",
        "list_item": "  • {}\n",
        "hardbreak": "\n",
    }

    def text(self, text: str) -> str:
        return text

    def maths(self, latex: str, display: bool) -> str:
        line = pass_slots(linear(latex), "m")
        return f"    {line}\n\n" if display else line

    def numeral(self, numeral: Numeral) -> str:
        return numeral.plain

    def figure(self, figure: Figure) -> str:
        return f"[Figure: {figure.description}]"

    def table(self, head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        return "".join(f"    {'  |  '.join(row)}\n" for row in (head, *rows)) + "\n"


to_plain = PlainWriter()
