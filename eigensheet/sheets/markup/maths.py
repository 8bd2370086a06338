"""LaTeX formulas as MathML, and as one line of text for terminals and screen readers."""

import re
from functools import cache
from xml.etree import ElementTree

from math_core import LatexError, LatexToMathML

from eigensheet.errors import ProblemError

_SPACED = set("=≈<>≤≥≠+−×±∓⇒⟹→")
_ONE_TERM = re.compile(r"[\w.′]+|√?\([^()]*\)")
_RAISED = str.maketrans("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_ACCENTS = {"˙": "\u0307", "¨": "\u0308", "¯": "\u0304", "‾": "\u0304", "^": "\u0302"}


@cache
def _converter() -> LatexToMathML:
    return LatexToMathML(fancy_error=False)


def mathml(latex: str, display: bool) -> str:
    try:
        return _converter().convert_with_local_state(latex, displaystyle=display)
    except LatexError as error:
        shown = re.sub(r"\\text\{SLOT\w+END\}", "…", latex)
        raise ProblemError(f"cannot read the formula ${shown}$ ({error}).") from None


def linear(latex: str) -> str:
    """For instance δ = (mg)/k. Reading it also proves that the formula is sound LaTeX."""
    # A function such as sin is followed by an HTML entity, which XML does not know.
    xml = mathml(latex, display=False).replace("&ApplyFunction;", " ")
    text = _line(ElementTree.fromstring(xml))
    return re.sub(r"(^|[(\[=,;]) ?− ", r"\1 −", " ".join(text.split())).replace("( ", "(").strip()


def _line(node: ElementTree.Element) -> str:
    parts = [_line(child) for child in node]
    match node.tag:
        case "mfrac":
            return f" {_term(parts[0])}/{_term(parts[1])} "
        case "msqrt":
            return f"√{_term(''.join(parts))}"
        case "mroot":
            return f"{_term(parts[0])}^(1/{parts[1]})"
        case "msub" | "munder":
            return parts[0] + _script("_", parts[1])
        case "msup":
            return parts[0] + _script("^", parts[1])
        case "msubsup" | "munderover":
            return parts[0] + _script("_", parts[1]).rstrip() + _script("^", parts[2])
        case "mover":
            return parts[0] + _ACCENTS.get(parts[1].strip(), parts[1].strip())
        case "mtable":
            return "; ".join(parts).replace(";  = ", " = ")
        case "mtr":
            aligned = any(part.lstrip()[:1] in "=≈" for part in parts)
            return "".join(parts) if aligned else ", ".join(parts)
        case "mspace":
            return " "
    text = re.sub("[\u2061-\u2064]", " ", node.text or "")
    if text == ",":
        return ", "
    is_word = node.tag == "mi" and len(text) > 1
    return f" {text} " if text in _SPACED or is_word else text + "".join(parts)


def _term(text: str) -> str:
    text = text.strip()
    if slot := re.fullmatch(r"(SLOT\d+)[bdp]?END", text):
        return f"{slot[1]}pEND"  # the writer brackets it if the value turns out to need that
    is_product = text.isalpha() and len(text) > 1
    return text if _ONE_TERM.fullmatch(text) and not is_product else f"({text})"


def _script(sign: str, text: str) -> str:
    text = text.replace(" ", "")
    if re.fullmatch(r"\d+" if sign == "_" else r"−?\d+", text):
        return text.translate(_LOWERED if sign == "_" else _RAISED)
    if text in ("∘", "′"):
        return text.replace("∘", "°")
    return f"{sign}{text} " if text.isalnum() else f"{sign}({text})"
