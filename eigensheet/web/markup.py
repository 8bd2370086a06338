"""A problem's prose, made fit for a narrow screen and a strict content security policy."""

import re
from html import unescape
from xml.etree import ElementTree

from markupsafe import Markup

from eigensheet.sheets.comments import pieces_of
from eigensheet.sheets.markup.html import to_html
from eigensheet.sheets.markup.maths import mathml
from eigensheet.sheets.prose import Prose
from eigensheet.web.security import without_inline_styles

_DISPLAYED = re.compile(r'<math display="block">.*?</math>', re.DOTALL)
_HTML_ENTITY = re.compile(r"&(?!(?:lt|gt|amp|quot|apos);)\w+;")  # those that XML lacks
_BREAKS_BEFORE = ("=", "≈", "⇒", "⟹")


def prose_html(prose: Prose, inline: bool = False) -> Markup:
    html = without_inline_styles(_DISPLAYED.sub(_breakable, to_html(prose, inline)))
    html = html.replace("<table>", '<div class="wide"><table>')
    return Markup(html.replace("</table>", "</table></div>"))


def with_maths(text: str) -> Markup:
    """Return somebody's own words as text, with the maths between dollar signs typeset."""
    return Markup().join(
        Markup(without_inline_styles(mathml(piece, display=False))) if is_maths else piece
        for piece, is_maths in pieces_of(text)
    )


def _breakable(formula: re.Match[str]) -> str:
    """Browsers do not wrap MathML, so set a long formula as pieces that can wrap."""
    pieces: list[list[ElementTree.Element]] = [[]]
    has_relation = False
    for node in ElementTree.fromstring(
        _HTML_ENTITY.sub(lambda name: unescape(name[0]), formula[0])
    ):
        if node.tag == "mo" and node.text in _BREAKS_BEFORE:
            if has_relation:
                pieces.append([])
            has_relation = True
        pieces[-1].append(node)
        if node.tag == "mspace" and node.get("width") in ("1em", "2em"):
            pieces.append([])  # another formula on the same line
            has_relation = False
    markup = "".join(
        f'<math displaystyle="true">{"".join(map(_text, piece))}</math>'
        for piece in pieces
        if piece
    )
    return f'<div class="formula wide">{markup}</div>'


def _text(node: ElementTree.Element) -> str:
    return ElementTree.tostring(node, encoding="unicode", short_empty_elements=False)
