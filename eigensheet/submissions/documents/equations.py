"""An equation object as one line of text, from Word's OMML or from MathML.

What has no such form is given as `[equation]`, which cannot be marked and so goes to a person.
"""

import re
import unicodedata
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from eigensheet.submissions.unread import EQUATION

_DOTS = {"\u0307": "'", "˙": "'", ".": "'", "\u0308": "''", "¨": "''", "..": "''"}
_ATOM = re.compile(r"[\d.]+|[^\W\d](?:_\w+)?|\([^()]*\)")
_INVISIBLE = {0x2061: " ", 0x2062: " ", 0x2063: ",", 0x2064: "+"}


def _plain(text: str) -> str:
    """Letters from the mathematical alphabets, such as 𝜔, as ordinary ones."""
    letters = (
        unicodedata.normalize("NFKC", each) if each >= "\U0001d400" or each == "ℎ" else each
        for each in text
    )
    return "".join(letters).translate(_INVISIBLE)


def _grouped(text: str) -> str:
    text = text.strip()
    return text if _ATOM.fullmatch(text) else f"({text})"


def _row(pieces: Iterable[str]) -> str:
    text = ""
    for piece in pieces:
        # A whole number before a fraction of whole numbers is a mixed number, not a product.
        if text[-1:].isdigit() and re.fullmatch(r"\(\d+/\d+\)", piece):
            piece = f" {piece[1:-1]}"
        text += piece
    return text


def _fraction(above: str, below: str) -> str:
    return f"({_grouped(above)}/{_grouped(below)})"


def _scripted(base: str, lowered: str = "", raised: str = "") -> str:
    base, lowered, raised = base.strip(), lowered.strip(), raised.strip()
    primes = base[len(base.rstrip("'")) :]  # from dots, which go after the index: x_1''
    text = base.removesuffix(primes)
    if lowered:
        text += f"_{lowered}" if lowered.isalnum() else f"_({lowered})"
    text += primes
    if raised and not raised.strip("'′″°"):
        return f"{text}{raised} "
    return f"{text}^{_grouped(raised)} " if raised else f"{text} "


def _root(inside: str, degree: str) -> str:
    inside, degree = inside.strip(), degree.strip()
    # An editor shows a box where the degree was left out.
    return f"√({inside})" if degree in ("", "2", "❑") else f"({inside})^(1/{_grouped(degree)}) "


def _dotted(base: str, accent: str) -> str:
    return base.strip() + _DOTS[accent] if accent in _DOTS else EQUATION


def _table(rows: Iterable[Iterable[str]]) -> str:
    return "; ".join(", ".join(cell.strip() for cell in row) for row in rows)


def from_omml(node: Element | None) -> str:
    if node is None or node.tag.endswith("Pr") or node.tag in ("del", "moveFrom"):
        return ""

    def part(name: str) -> str:
        return from_omml(node.find(name))

    def setting(name: str, default: str) -> str:
        found = node.find(f"{node.tag}Pr/{name}")
        return default if found is None else found.get("val", "")

    match node.tag:
        case "t":
            return _plain(node.text or "")
        case "r" if node.find("rPr/strike") is not None:
            return EQUATION
        case "f" if setting("type", "bar") != "noBar":
            return _fraction(part("num"), part("den"))
        case "sSub" | "sSup" | "sSubSup":
            return _scripted(part("e"), part("sub"), part("sup"))
        case "rad":
            return _root(part("e"), part("deg"))
        case "acc":
            return _dotted(part("e"), setting("chr", "\u0302"))
        case "d":
            inside = setting("sepChr", "|").join(from_omml(e).strip() for e in node.findall("e"))
            return setting("begChr", "(") + inside + setting("endChr", ")")
        case "m":
            return _table(map(from_omml, row.findall("e")) for row in node.findall("mr"))
        case "eqArr":
            return _table([from_omml(row)] for row in node.findall("e"))
        case "func":
            return f" {part('fName').strip()}({part('e').strip()})"
        case "oMathPara":
            return "\n".join(from_omml(each) for each in node.findall("oMath"))
        case "oMath":
            return " ".join(_row(map(from_omml, node)).split())
        case "f" | "nary" | "limLow" | "limUpp" | "bar" | "groupChr" | "sPre" | "phant":
            return EQUATION
    return _row(map(from_omml, node))


def from_mathml(node: Element) -> str:
    parts = [from_mathml(child) for child in node if not child.tag.startswith("annotation")]
    match node.tag, parts:
        case ("mi" | "mtext", _):
            # Each is a symbol or a word of its own: m and s are not ms.
            return f" {_plain(node.text or '').strip()}"
        case ("mn" | "mo", _):
            return _plain(node.text or "").strip()
        case "mspace", _:
            return " "
        case "mfrac", [above, below]:
            return _fraction(above, below)
        case "msub", [base, lowered]:
            return f" {_scripted(base, lowered)}"
        case "msup", [base, raised]:
            return f" {_scripted(base, raised=raised)}"
        case "msubsup", [base, lowered, raised]:
            return f" {_scripted(base, lowered, raised)}"
        case "msqrt", _:
            return _root(_row(parts), "")
        case "mroot", [inside, degree]:
            return _root(inside, degree)
        case "mover", [base, accent]:
            return f" {_dotted(base, accent.strip())}"
        case "mfenced", _:
            return node.get("open", "(") + ",".join(parts) + node.get("close", ")")
        case "mtr", _:
            return _table([parts])
        case "mtable", _:
            return _table([row] for row in parts)
        case "math", _:
            return " ".join(_row(parts).split())
        case ("semantics" | "mrow" | "mstyle" | "mtd" | "mpadded", _):
            return _row(parts)
    return EQUATION
