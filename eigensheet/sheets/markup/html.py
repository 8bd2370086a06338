"""HTML with MathML and inline SVG, which needs no script and no other file."""

from base64 import b64encode
from collections.abc import Sequence
from html import escape
from typing import ClassVar

from eigensheet.figures import Figure
from eigensheet.problems.data_file import DataFile
from eigensheet.sheets.markup.maths import mathml
from eigensheet.sheets.markup.writer import Numeral, Writer, pass_slots


class HtmlWriter(Writer):
    WRAPPERS: ClassVar = {
        "paragraph": "<p>{}</p>\n",
        "heading": '<h3 class="subheading">{}</h3>\n',
        "alone": '<div class="figure">{}</div>\n',
        "code": "<code>{}</code>",
        "em": "<em>{}</em>",
        "strong": "<strong>{}</strong>",
        "bullet_list": "<ul>{}</ul>\n",
        "ordered_list": "<ol>{}</ol>\n",
        "list_item": "<li>{}</li>",
        "hardbreak": "<br>",
    }

    def text(self, text: str) -> str:
        return escape(text)

    def maths(self, latex: str, display: bool) -> str:
        return pass_slots(mathml(latex, display), "m", "<mtext>", "</mtext>")

    def numeral(self, numeral: Numeral) -> str:
        markup = _signed(numeral.digits)
        if numeral.power is not None:
            markup += (
                f"<mo>×</mo><msup><mn>10</mn><mrow>{_signed(str(numeral.power))}</mrow></msup>"
            )
        if numeral.unit:
            space = "" if numeral.unit_is_tight else '<mspace width="0.17em"/>'
            markup += f"{space}<mtext>{escape(numeral.unit)}</mtext>"
        if numeral.bracketed:
            markup = f'<mo stretchy="false">(</mo><mrow>{markup}</mrow><mo stretchy="false">)</mo>'
        return f"<mrow>{markup}</mrow>"

    def figure(self, figure: Figure) -> str:
        return figure.html()

    def data_file(self, file: DataFile) -> str:
        address = f"data:text/csv;base64,{b64encode(file.data).decode()}"
        return f'<a href="{address}" download="{file.name}">{file.name}</a>'

    def table(self, head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        headings = "".join(f'<th scope="col">{cell}</th>' for cell in head)
        body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
        return f"<table><thead><tr>{headings}</tr></thead><tbody>{body}</tbody></table>\n"


def _signed(digits: str) -> str:
    return f"<mo>−</mo><mn>{digits[1:]}</mn>" if digits.startswith("-") else f"<mn>{digits}</mn>"


to_html = HtmlWriter()
