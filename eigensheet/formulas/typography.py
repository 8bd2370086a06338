"""Reduce a typed or pasted formula (Unicode, LaTeX, a program's syntax) to one plain spelling."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from eigensheet.formulas.symbols import GREEK

FRACTION = "⅌"  # stands for \frac
DERIVATIVE = "ⅅ"  # stands for d/d or ∂/∂. `plain` leaves none in what was typed
BREAK = "\x00"  # ends a word, where a space would split a matrix's entry

_Replacement = str | Callable[[re.Match[str]], str]
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾", "0123456789+-()")
_RAISED_RUN = re.compile(r"\^?([⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_LOWERED_RUN = re.compile(r"_?([₀-₉ₐ-ₜᵢ-ᵥ]+)")
_VULGAR = re.compile(r"(?:(?<![\w^])(\d+) ?)?([¼-¾⅐-⅞])")
_LOOKALIKES = {
    "-": "−‐‑‒–—―﹣",
    "*": "×✕✖⨯·⋅∙•∗\u2062",
    "/": "÷∕⁄",
    "^": "ˆ",
    "'": "‘’′ʼ´`˙",
    "''": "“”„″¨",
    "=": "≈≃≅",
    "|": "∣│",
    "": "\u200b\u200c\u200d\u200e\u200f\u2061\ufeff",
}
_PLAIN = str.maketrans({odd: plain for plain, odds in _LOOKALIKES.items() for odd in odds})
_DOTS = str.maketrans({"\u0307": "'", "\u0308": "''"})
_COMMANDS = {
    **dict.fromkeys(("left", "right", "displaystyle", "rm", "!", "(", ")", "[", "]"), ""),
    **dict.fromkeys(("big", "Big", "bigl", "bigr", "Bigl", "Bigr"), ""),
    **dict.fromkeys(("bigg", "Bigg", "biggl", "biggr", "Biggl", "Biggr"), ""),
    **dict.fromkeys((",", ";", ":", " ", "quad", "qquad"), " "),
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("lvert", "rvert", "vert"), "|"),
    **dict.fromkeys(("frac", "dfrac", "tfrac"), FRACTION),
    **GREEK,
    **{"varphi": "φ", "vartheta": "θ", "ell": "l", "approx": "=", "div": "/", "prime": "'"},
    **{"{": "{", "}": "}", "\\": ";"},
}
_COMMAND = re.compile(r"\\([A-Za-z]+ ?|.)", re.DOTALL)
_FONT_OR_BRACE = re.compile(
    r"(\\(?:text\w*|math\w+|operatorname|[mf]box|boxed|underline|boldsymbol|bm)\s*)?\{|\}"
)
_TAG = re.compile(r"\\(?:tag\*?|label)\{[^{}]*\}|\\no(?:number|tag)\b")
_ACCENT = re.compile(
    r"\\(d?)dot\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}"
    rf"|(\\[A-Za-z]+|{'|'.join(GREEK)}|th\b|[^\W\d_]))"
    r"(_(?:[A-Za-z](?![A-Za-z])|\{(?!max)[A-Za-z]+\}))?"
)
_ENVIRONMENT = re.compile(r"\\(begin|end)\{([A-Za-z]+)\*?\}(?:\{[lcr]+\})?")
_LIBRARY = re.compile(r"\b(?:np|numpy|math|sp|sympy)\.(?:linalg\.)?")
_TIMES_TEN = re.compile(r"(?<=\d) ?[xX] ?(?=10\^)")
_SUBSCRIPT = re.compile(r"_ ?(?:\{ ?(\w+) ?\}|\((\w+)\))")


def plain(text: str) -> str:
    """The same text with ASCII operators, primes for dots, and no LaTeX command."""
    if "\\" in text:
        text = _without_latex(text)
    if not text.isascii():
        text = _without_unicode(text)
    text = text.replace("$", "").replace("**", "^").strip()
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1]
    text = text.replace('"', "''").removeprefix("'")  # a spreadsheet's mark for text
    if "." in text:
        text = _LIBRARY.sub("", text)
    if "^" in text:
        text = _TIMES_TEN.sub("*", text).replace("^{''}", "''").replace("^{'}", "'")
    if "_" in text:
        text = _SUBSCRIPT.sub(lambda found: f"_{found[1] or found[2]}{BREAK}", text)
    return text.rstrip(" .,;")


def _without_latex(text: str) -> str:
    def environment(found: re.Match[str]) -> str:
        is_start = found[1] == "begin"
        if found[2] == "vmatrix":
            return "det[" if is_start else "]"
        if found[2] in ("bmatrix", "pmatrix", "Bmatrix", "matrix", "array"):
            return "[" if is_start else "]"
        return ""

    def command(found: re.Match[str]) -> str:
        name = found[1].rstrip() or " "
        return _COMMANDS.get(name, f"{BREAK}{name}{BREAK}")

    def primed(found: re.Match[str]) -> str:
        return (found[2] or found[3] or "") + (found[4] or "") + ("''" if found[1] else "'")

    text = _without_fonts(_TAG.sub("", text.replace("{,}", ".")))
    return _COMMAND.sub(command, _ACCENT.sub(primed, _ENVIRONMENT.sub(environment, text)))


def _without_fonts(text: str) -> str:
    """Keep what a font or a box holds, however many braces are inside it."""
    opened: list[re.Match[str]] = []
    spans = []
    for found in _FONT_OR_BRACE.finditer(text):
        if found[0] != "}":
            opened.append(found)
        elif opened and (opening := opened.pop())[1]:
            spans += [opening.span(), found.span()]
    for start, end in sorted(spans, reverse=True):
        text = text[:start] + text[end:]
    return text


def _without_unicode(text: str) -> str:
    # NFKC would flatten x² to x2 and 1½ to 11/2, so whatever is raised or small goes first.
    text = _RAISED_RUN.sub(lambda run: f"^({run[1].translate(_RAISED)})", text.translate(_PLAIN))
    text = _LOWERED_RUN.sub(lambda run: f"_{{{run[1]}}}", text)
    text = _VULGAR.sub(lambda f: f"({f[1]}+{f[2]})" if f[1] else f"({f[2]})", text)
    return unicodedata.normalize("NFKD", text).translate(_DOTS).translate(_PLAIN)


@lru_cache(maxsize=64)
def _derivative_forms(letters: str) -> list[tuple[re.Pattern[str], _Replacement]]:
    x = rf"((?:{letters})(?:_?\d+)?)\x00?(?: ?\(t\))?"
    two = r"(?:\^ ?[({]?2[)}]?|2)"
    derivative = r"(?<![a-z])(?:diff|Derivative)\( ?"  # as Maxima, MATLAB and SymPy write it
    forms: list[tuple[str, _Replacement]] = [
        (rf"{FRACTION} ?\{{ ?d{two} ?{x} ?\}} ?\{{ ?d ?t{two} ?\}}", r"\1''"),
        (rf"{FRACTION} ?\{{ ?d ?{x} ?\}} ?\{{ ?d ?t ?\}}", r"\1'"),
        (rf"\(d{two} ?{x}\) ?/ ?\(d ?t{two}\)", r"\1''"),
        (rf"\(d ?{x}\) ?/ ?\(d ?t\)", r"\1'"),
        (rf"d{two} ?{x} ?/ ?d ?t(?:\^ ?(?:2|\(2\)|\{{2\}})|2)", r"\1''"),
        (rf"d ?{x} ?/ ?d ?t", r"\1'"),
        (rf"{derivative}{x} ?, ?(?:t ?, ?[2t]|\(t ?, ?2\)|t2) ?\)", r"\1''"),
        (rf"{derivative}{x} ?(?:, ?t ?(?:, ?1 ?)?)?\)", r"\1'"),
        (rf"{derivative}({x}') ?(?:, ?t ?)?\)", r"\1'"),
        (rf"{x}_t(t?)\x00?(?![^\W\d])", lambda found: found[1] + "'" * (1 + len(found[2]))),
        (rf"(?<![a-z])ddot ?\({x}\)", r"\1''"),
        (rf"(?<![a-z])dot ?\({x}\)", r"\1'"),
        (rf"{x}[_ ]?(?:d_?dot|double[_ -]?dot|dot_?dot|dd)\x00?", r"\1''"),
        (rf"{x}[_ ]?dot\x00?", r"\1'"),
        # The subscript goes before the primes.
        (rf"({letters})('+)(_?\d+)\x00?", r"\1\3\2"),
    ]
    return [(re.compile(pattern), replacement) for pattern, replacement in forms]


def with_primes(text: str, letters: str) -> str:
    """Write every derivative of a coordinate, whose letters are this pattern, as x1''."""
    forms = _derivative_forms(letters)
    for pattern, replacement in forms if "d" in text.lower() or "_t" in text else forms[-1:]:
        text = pattern.sub(replacement, text)
    return text
