"""Words after an answer, as in "1.44 m from A" or "0 (rigid body)".

They may change what the number means, so they are never dropped without somebody being told.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from eigensheet.errors import AnswerError
from eigensheet.grader.reading.typed_units import is_unit
from eigensheet.grader.reading.typography import tidy

_QUOTIENT = r"(?:[*x×] ?)?\(?[^\W\d]_?\d?/[^\W\d]"  # what a ratio is a multiple of: F0/k
# After a bare number, any other word may be a misspelt unit.
_OPENING = re.compile(
    r"(?i)(?:from|measured|down(?:wards?)?|up(?:wards?)?|above|below|(?:to the )?(?:left|right)"
    r"|towards?|behind|ahead|in front|lag(?:s|ging)?|lead(?:s|ing)?|(?:anti|counter)?-?clockwise"
    r"|(?:in|out of|anti|opposite)[- ]?phase|rigid|(?:under|over)damped|each|at|peak|max|times)\b"
    rf"|[x×] [^\W\d]{{3}}|{_QUOTIENT}"
)
# Digits that count or name something are no second answer.
_WORDS = re.compile(
    r"(?i)(?>[^\d=]|(?:(?<=mode )|(?<=rotor )|(?<=mass )|(?<=disc )|(?<=[a-z_]))\d(?![\d.,])"
    r"|\d{1,2}(?=(?:st|nd|rd|th| passes| iterations| trials)\b))*"
)
_GAP = re.compile(r",? +|(?=\(|\*[^\W\d])")
_SENSES = {
    "lag": "lag|lags|lagging|behind",
    "lead": "lead|leads|leading|ahead",
    "rms": r"r\.?m\.?s\.?",
}
_MOST_SPLITS = 6  # enough to pass a unit that is spelt out


class RemarkedAnswer(AnswerError):
    """An answer that can be read once its remark is taken off."""

    def __init__(self, answer: str, remark: str, wanted: str = "the number and its unit") -> None:
        super().__init__(answer, remark, wanted)
        self.answer, self.remark, self.wanted = answer, remark, wanted

    def __str__(self) -> str:
        return f"Words cannot be marked. Type only {self.wanted}, without '{self.remark}'."


def find_remark(text: str, unit_in: Callable[[str], str]) -> RemarkedAnswer | None:
    """`unit_in` reads an answer and gives the unit that was typed, or raises `AnswerError`."""
    splits = [(text[: gap.start()], text[gap.end() :]) for gap in _GAP.finditer(text)]
    splits = [*islice((each for each in splits if _is_words(each[1])), _MOST_SPLITS)]
    fault = None
    for answer, rest in splits:
        if _OPENING.match(rest) or rest.startswith("("):
            try:
                unit_in(answer)
            except AnswerError as error:
                fault = fault or error
            else:
                return RemarkedAnswer(answer, rest.strip("(). "))
    for answer, rest in reversed(splits):
        with suppress(AnswerError):
            if (typed := unit_in(answer)) and not is_unit(tidy(f"{typed} {rest}")):
                return RemarkedAnswer(answer, rest.strip(". "))
    if fault:  # in the answer itself, which says more than "unknown unit" would
        raise fault
    return None


def only_repeats(remark: str, asked: str) -> bool:
    """Whether a remark adds nothing to the words for what is asked, as "lag" does to a lag."""
    return any(
        re.fullmatch(rf"(?i)(?:of )?(?:phase )?(?:{said})(?: (?:behind )?the force)?", remark)
        and re.search(rf"(?i)(?<![a-z]){word}s?(?![a-z])", asked)
        for word, said in _SENSES.items()
    )


def _is_words(text: str) -> bool:
    has_word = re.search(rf"[^\W\d]{{2}}|r\.m\.s|{_QUOTIENT}", text)
    return bool(has_word and _WORDS.fullmatch(text) and not is_unit(tidy(text)))
