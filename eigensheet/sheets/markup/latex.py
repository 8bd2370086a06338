"""LaTeX markup that pdflatex compiles with no font packages beyond the standard ones."""

import re
from collections.abc import Sequence
from typing import ClassVar
from zlib import crc32

from pylatex.utils import escape_latex

from eigensheet.figures import Figure
from eigensheet.sheets.markup.maths import mathml
from eigensheet.sheets.markup.writer import Numeral, Writer, pass_slots

_COMMANDS = (
    "α:alpha β:beta γ:gamma δ:delta θ:theta λ:lambda μ:mu π:pi ρ:rho σ:sigma τ:tau φ:varphi "
    "ω:omega ζ:zeta Ω:Omega Δ:Delta ≤:le ≥:ge ≈:approx √:surd ×:times ·:cdot ±:pm"
)
_SYMBOLS = {
    symbol: rf"\ensuremath{{{{\{name}}}}}" for symbol, name in re.findall(r"(\S):(\w+)", _COMMANDS)
} | {
    "−": r"\ensuremath{-}",
    "\u00a0": "~",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    ",": ",{}",  # two in a row would make a ligature
}
_SCRIPTS = {"textsuperscript": "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "textsubscript": "₀₁₂₃₄₅₆₇₈₉₋"}
# Letters of Latin-1 and Latin Extended-A that the T1 encoding has, and everyday punctuation.
_NATIVE = re.compile(r"[ -~°µÀ-ÖØ-öø-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”…\n]*")


def is_native(text: str) -> bool:
    """Whether pdflatex can set this text with its own fonts."""
    known = "".join([*_SYMBOLS, *_SCRIPTS.values()])
    return bool(_NATIVE.fullmatch(text.translate(dict.fromkeys(map(ord, known)))))


def escaped(text: str) -> str:
    markup = "".join(_SYMBOLS.get(char) or str(escape_latex(char)) for char in text)
    for command, digits in _SCRIPTS.items():
        plain = str.maketrans(dict(zip(digits, [*"0123456789", "\\ensuremath{-}"], strict=True)))
        for run in sorted(set(re.findall(f"[{digits}]+", markup)), key=len, reverse=True):
            markup = markup.replace(run, f"\\{command}{{{run.translate(plain)}}}")
    return markup.replace(",{} ", ", ")


class LatexWriter(Writer):
    """Figures are collected in `figures`, by the name of the file that the markup expects."""

    WRAPPERS: ClassVar = {
        "paragraph": "{}\n\n",
        "heading": "\\subheading{{{}}}\n\n",
        "alone": "\\centred{{{}}}\n\n",
        "code": r"\keyed{{{}}}",
        "em": "\\emph{{{}}}",
        "strong": "\\textbf{{{}}}",
        "bullet_list": "\\begin{{itemize}}\n{}\\end{{itemize}}\n\n",
        "ordered_list": "\\begin{{enumerate}}\n{}\\end{{enumerate}}\n\n",
        "list_item": "\\item{{}} {}\n",
        "hardbreak": "\\newline{{}}",
    }

    def __init__(self) -> None:
        super().__init__()
        self.figures: dict[str, Figure] = {}

    def text(self, text: str) -> str:
        return escaped(text)

    def maths(self, latex: str, display: bool) -> str:
        mathml(latex, display)  # a clearer error than TeX would give
        formula = pass_slots(latex, "m", r"\text{", "}")
        return f"\\fitted{{$\\displaystyle {formula}$}}\n" if display else f"${formula}$"

    def numeral(self, numeral: Numeral) -> str:
        markup = latex_numeral(numeral, escaped(numeral.unit))
        return f"{{{markup}}}"

    def figure(self, figure: Figure) -> str:
        name = f"figure-{crc32(figure.svg().encode()):08x}.pdf"
        self.figures[name] = figure
        return f"\\includegraphics{{{name}}}"

    def table(self, head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        heading, *lines = (" & ".join(row) + " \\\\\n" for row in (head, *rows))
        return (
            f"\\fitted{{\\small\\begin{{tabular}}{{{'c' * len(head)}}}\n\\toprule\n{heading}"
            f"\\midrule\n{''.join(lines)}\\bottomrule\n\\end{{tabular}}}}\n\n"
        )


def latex_numeral(numeral: Numeral, unit: str) -> str:
    markup = numeral.digits
    if numeral.power is not None:
        markup += rf" \times 10^{{{numeral.power}}}"
    if unit:
        markup += ("" if numeral.unit_is_tight else r"\,") + rf"\text{{{unit}}}"
    return f"({markup})" if numeral.bracketed else markup
