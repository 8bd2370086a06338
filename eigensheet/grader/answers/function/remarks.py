"""Tell the words round a response from its formulas."""

import re

from eigensheet.errors import AnswerError
from eigensheet.formulas.symbols import Vocabulary
from eigensheet.formulas.tokens import tokens
from eigensheet.grader.answers.units_in_formulas import size_of_unit
from eigensheet.units import Unit

_TIME = re.compile(r"(?<!sqr)t(?![a-z_])")
_WORD = re.compile(r"\b[A-Za-z]+\b")
_OTHER_UNIT = re.compile(r"deg(?:rees?)?|(?i:hz|hertz|rpm)")
_PHRASE = r"[A-Za-z][A-Za-z' -]*(?:rad/s)?"
_REMARK = re.compile(
    rf"(?<![-+*/^= ]) +(?:\(({_PHRASE})\)|((?:is|are|being|which|at|from|by|for) {_PHRASE}))\.?$"
)


def is_in_time(text: str, vocabulary: Vocabulary) -> bool:
    """Whether it has a t that is not just the last letter of a word."""
    prose = _prose(text, vocabulary)
    is_sentence = prose or re.search(r"\bat \d", text)
    kept = _WORD.sub(lambda word: "" if word[0] in (*prose, "at", "At", "it") else word[0], text)
    # In a formula, a word that ends in t is a slip of the pen, of which they must be told.
    is_formula = re.search(r"(?:sin|cos|exp) ?\(|\^", text)
    return bool(_TIME.search(kept if is_sentence and not is_formula else text))


def without_remark(clause: str, vocabulary: Vocabulary, unit: Unit) -> str:
    """Drop last words such as "is the landing speed", but keep a unit that they end with."""
    found = _REMARK.search(clause)
    if not found:
        return clause
    *words, last = (remark := found[1] or found[2]).split()
    if not (_prose(remark, vocabulary) or remark.startswith(("is ", "for "))):
        return clause
    # A lone letter may be a symbol, and a unit among the words may be that of the formula.
    if any(each != "in" and size_of_unit(each, unit) for each in words):
        return clause
    if size_of_unit(last, unit) or _OTHER_UNIT.fullmatch(last):
        return f"{clause[: found.start()]} {last}"
    if found[1] and any(len(each) == 1 and each != "a" for each in (*words, last)):
        return clause
    return clause[: found.start()]


def _prose(text: str, vocabulary: Vocabulary) -> list[str]:
    """The longer words, which cannot be read as symbols."""

    def is_symbols(word: str) -> bool:
        try:
            tokens(word, vocabulary)
        except AnswerError:
            return not re.search("[aeiou]", word)
        return True

    return [word for word in _WORD.findall(text) if len(word) > 3 and not is_symbols(word)]
