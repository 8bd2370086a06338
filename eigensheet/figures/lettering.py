"""Label markup, and the room that a label takes in New Computer Modern."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

SIZE = 3.2  # mm, which is 9 pt
SCRIPT = 0.72  # of SIZE
ASCENT = 0.7 * SIZE
DESCENT = 0.2 * SIZE
LEADING = 1.2 * SIZE
RISE = {-1: -0.18 * SIZE, 0: 0.0, 1: 0.36 * SIZE}

# Advance widths in hundredths of an em, as Typst measures them.
# fmt: off
_UPRIGHT = {
    25: "ι", 28: "!',.:;[]il|’", 31: "fj", 33: " -", 36: "I", 37: '"', 38: "°", 39: "()rst",
    43: "ε", 44: "cez", 46: "θτ", 47: "?δζνξρ√", 50: "$*/0123456789\\`ago{}αβηλυ–′″≤≥≈",
    51: "Jπ", 52: "μ", 53: "kqvxyκο", 56: "S^bdhnpu~µγχ", 57: "σ", 58: "φψϕ", 61: "Z",
    62: "LΓ", 65: "F", 67: "Ξω", 68: "EP", 69: "Λ", 71: "B", 72: "CTwΣΦΩ", 74: "R",
    75: "AHNUVXY_Π", 76: "D", 78: "&+<=>@GKOQ±·×ΘΨ−", 83: "#%mΔ", 92: "M", 100: "—∞→", 103: "W",
}
_ITALIC = {
    25: "ι", 26: "l", 31: "fij", 33: "t", 39: "I", 41: "sz", 42: "r", 43: "ε",
    46: "bcegkqvxθτ", 47: "δζξορ", 49: "y", 50: "αβλπ", 51: "adhopν", 52: "J", 53: "κ",
    54: "uυ", 56: "Snη", 57: "σ", 58: "φψϕ", 59: "γ", 61: "Z", 63: "Lχ", 65: "Fμ", 66: "w",
    67: "ω", 68: "EP", 70: "B", 72: "CT", 73: "R", 74: "AHNUVXY", 76: "D", 77: "GKOQ", 82: "m",
    90: "M", 100: "W",
}
# fmt: on
_ADVANCES = [
    {letter: width / 100 for width, letters in table.items() for letter in letters}
    for table in (_UPRIGHT, _ITALIC)
]

_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "₀₁₂₃₄₅₆₇₈₉₊₋"
_LEVELS = dict.fromkeys(_RAISED, 1) | dict.fromkeys(_LOWERED, -1)
_ON_THE_LINE = str.maketrans(_RAISED + _LOWERED, "0123456789+−" * 2)
_SYMBOLS = re.compile(r"(?<!\\)\$([^$]+)\$")
_TOKEN = re.compile(r"([_^])(?:\{([^}]*)\}|(.))|(sin|cos|tan|exp|log|ln|.)")
_NOT_XML = re.compile("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Run(NamedTuple):
    """Letters in one face, on the line (level 0), raised (1) or lowered (-1)."""

    text: str
    italic: bool
    level: int

    @property
    def width(self) -> float:
        advances = _ADVANCES[self.italic]
        ems = sum(advances.get(letter) or _guess(letter, advances) for letter in self.text)
        return ems * SIZE * (SCRIPT if self.level else 1)


class Lettering(NamedTuple):
    source: str
    lines: tuple[tuple[Run, ...], ...]
    width: float
    height: float


@lru_cache(maxsize=2048)
def letter(source: str) -> Lettering:
    """Read a label's markup and measure it."""
    lines = tuple(_runs(line) for line in printable(source).split("\n"))
    width = max(sum(run.width for run in line) for line in lines)
    return Lettering(source, lines, width, ASCENT + DESCENT + LEADING * (len(lines) - 1))


def folded(label: str, room: float) -> str:
    """Break "symbol = value" after the sign when it is wider than `room`."""
    if "\n" in label or letter(label).width <= room:
        return label
    head, sign, tail = label.partition(" = ")
    return f"{head} =\n{tail}" if sign and head.count("$") % 2 == 0 else label


def nth(labels: Sequence[str | None], index: int) -> str | None:
    """A label from a list that may stop short."""
    return labels[index] if index < len(labels) else None


def printable(text: str) -> str:
    """Text with a space for each character that XML forbids."""
    return _NOT_XML.sub(" ", text)


def number(value: float, figures: int = 3) -> str:
    """A bare number for a label, with a true minus sign and power of ten."""
    rounded = float(f"{value:.{figures}g}") + 0.0
    if rounded == 0 or 1e-4 <= abs(rounded) < 1e6:
        return f"{rounded:.12g}".replace("-", "−")
    mantissa, power = f"{rounded:e}".split("e")
    return f"{number(float(mantissa), figures)}×10$^{{{int(power)}}}$"


def _guess(letter: str, advances: dict[str, float]) -> float:
    if unicodedata.combining(letter):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1
    return advances.get(unicodedata.normalize("NFKD", letter)[0], 0.6)


def _runs(line: str) -> tuple[Run, ...]:
    pieces: list[Run] = []
    for index, part in enumerate(_SYMBOLS.split(re.sub(" +", " ", line).strip())):
        pieces += _symbols(part.replace("-", "−")) if index % 2 else _words(part)
    return tuple(
        Run("".join(piece.text for piece in group), *face)
        for face, group in groupby(pieces, lambda piece: (piece.italic, piece.level))
    )


def _words(text: str) -> Iterator[Run]:
    for level, letters in groupby(text.replace("\\$", "$"), lambda c: _LEVELS.get(c, 0)):
        yield Run("".join(letters).translate(_ON_THE_LINE), False, level)


def _symbols(text: str) -> Iterator[Run]:
    italic = False
    for mark, group, single, plain in _TOKEN.findall(text):
        token = plain or group or single
        is_word = len(token) > 1 and token.isalpha()
        for symbol in token:
            level = {"_": -1, "^": 1}.get(mark) or _LEVELS.get(symbol, 0)
            # An accent keeps its letter's face; Greek capitals are upright by custom.
            if not unicodedata.combining(symbol):
                italic = symbol.isalpha() and not is_word and not "Α" <= symbol <= "Ω"
            yield Run(symbol.translate(_ON_THE_LINE), italic, level)
