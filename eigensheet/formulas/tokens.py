"""Split a plainly spelt formula into numbers, symbols, functions and signs."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from eigensheet.errors import AnswerError
from eigensheet.formulas.symbols import Vocabulary
from eigensheet.formulas.typography import BREAK, DERIVATIVE, FRACTION, with_primes
from eigensheet.formulas.writing import as_text_name

TOO_LARGE = "A number here is too large."
_NUMBER = r"(?:\d+(?:[.,]\d+)*\.?|\.\d+)(?:[eE][-+]?\d+)?"
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")
_WORD = re.compile(r"[^\W\d]\w*")
_STOP_FOR_TIMES = r"\.\*|\.(?= ?[^\s\d_.,;:+*/^)\]}-])"  # k.x, and MATLAB's k.*x
_OF_TIME = re.compile(r" ?\(t\)")


class Token(NamedTuple):
    kind: str  # "number", "name", "function", "constant", "end", or the sign itself
    text: str
    is_spaced: bool = False  # whether a space comes before it


END = Token("end", "")


@lru_cache(maxsize=256)
def _scanner(vocabulary: Vocabulary) -> re.Pattern[str]:
    return re.compile(
        rf"([\s{BREAK}]*)(?:(?P<number>{_NUMBER})"
        rf"|(?P<word>{vocabulary.pattern}){BREAK}?(?P<primes>(?: ?')*)"
        rf"|(?P<sign>[-+*/^()\[\]{{}}|{FRACTION}{DERIVATIVE}]|{_STOP_FOR_TIMES})|(?P<other>[^\s{BREAK}]))",
        re.ASCII,
    )


def tokens(text: str, vocabulary: Vocabulary) -> list[Token]:
    if vocabulary.coordinates:
        text = with_primes(text, vocabulary.coordinate_pattern)
        if "(t)" in text:
            coordinate = rf"((?:{vocabulary.coordinate_pattern})[_\d{BREAK}']*){_OF_TIME.pattern}"
            text = re.sub(coordinate, r"\1 ", text)
    found = []
    for match in _scanner(vocabulary).finditer(text):
        space, number, word, primes, sign, _ = match.groups()
        is_spaced = bool(space.strip(BREAK))
        if sign:
            found.append(Token("*" if sign[0] == "." else sign, sign, is_spaced))
        elif number:
            found.append(Token("number", number, is_spaced))
        elif word:
            kind, name = vocabulary.words[word]
            if primes:
                name = _derivative(name, primes.count("'"), vocabulary)
            found.append(Token(kind, name, is_spaced))
        else:
            raise AnswerError(_unknown(text, match.start("other"), vocabulary))
    found.append(END)
    return found


def numbers(text: str, decimal_mark: str | None) -> list[float]:
    """What a numeral may mean: 1,500 has two meanings unless the decimal mark is known."""
    if "," in text:
        spellings = [text.replace(",", ".")]
        if _THOUSANDS.fullmatch(text) and decimal_mark != ",":
            spellings = [text.replace(",", ""), *([] if decimal_mark else spellings)]
    else:
        spellings = [text]
    values = [float(each) for each in spellings if each.count(".") < 2]
    if not values:
        raise AnswerError(f"{text} is not a number.")
    if math.inf in values:
        raise AnswerError(TOO_LARGE)
    return values


def _derivative(name: str, order: int, vocabulary: Vocabulary) -> str:
    if name not in vocabulary.coordinates:
        raise AnswerError(f"{as_text_name(name)} does not vary with time, so it has no derivative.")
    if order > 2:
        raise AnswerError("No derivative above the second is needed here.")
    return name + "'" * order


def _unknown(text: str, at: int, vocabulary: Vocabulary) -> str:
    if word := _WORD.match(text, at):
        # Within a longer word, such as "spring", the first letters may have passed as symbols.
        whole = next(each[0] for each in _WORD.finditer(text) if each.end() > at)
        if "__" not in whole and whole[0] == "_":
            return "A subscript goes straight after its symbol, as in k_1."
        if "__" not in whole:
            known = ", ".join(map(as_text_name, vocabulary.listed))
            culprit = (whole if len(whole) > 3 or text[at] == "_" else word[0])[:30]
            offer = f"Use {known}." if known else "Use numbers only."
            return f"{culprit} is not a symbol of this problem. {offer}"
    if text[at] == "'":
        return "A prime goes straight after a coordinate, as in x''."
    if text[at] in ",;:&":
        return "This is more than one formula. Type one."
    return f"This is not a formula: '{text[at]}' has no meaning in one."
