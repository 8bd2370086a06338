"""Words after an answer, as in "1.44 m from A" or "0 (rigid body)".

They may change what the number means, so they are never dropped without somebody being told.
"""

import re

from eigensheet.errors import AnswerError
from eigensheet.grader.typed_units import is_unit
from eigensheet.grader.typography import tidy

# Only these can open a remark that has no brackets. Any other word may be a misspelt unit.
_OPENINGS = (
    "from|measured|down(?:wards?)?|up(?:wards?)?|above|below|(?:to the )?(?:left|right)"
    "|towards?|behind|ahead|lag(?:s|ging)?|lead(?:s|ing)?|(?:anti|counter)?-?clockwise"
    "|(?:in|out of|anti)[- ]?phase|rigid|each|per (?:spring|mount|column)|(?:in )?(?:tension|total)"
)
_WORDS = r"(?:(?:mode|rotor|mass|disc) \d\b|[^()\d=])*"
_REMARKED = re.compile(
    r"(?i)(?P<answer>.*?\S),?"
    rf"(?: ?\((?P<bracketed>{_WORDS})\)| (?P<bare>(?:{_OPENINGS})\b{_WORDS}))\.?"
)


class RemarkedAnswer(AnswerError):
    """An answer that can be read once its remark is taken off."""

    def __init__(self, answer: str, remark: str) -> None:
        super().__init__(answer, remark)
        self.answer, self.remark = answer, remark

    def __str__(self) -> str:
        return (
            f"Words cannot be marked. Type only the number and its unit, without '{self.remark}'."
        )


def find_remark(text: str) -> RemarkedAnswer | None:
    if not (found := _REMARKED.fullmatch(text)):
        return None
    remark = (found["bracketed"] or found["bare"] or "").strip()
    if not re.search(r"[^\W\d]{3}", remark) or is_unit(tidy(remark)):
        return None
    return RemarkedAnswer(found["answer"], remark)
