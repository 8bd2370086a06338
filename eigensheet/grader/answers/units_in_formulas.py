"""Take out the units that students write in and after a formula."""

import re
from contextlib import suppress

from eigensheet.errors import AnswerError
from eigensheet.grader.reading.numbers import read
from eigensheet.units import Unit

NUMERAL = r"(?<![\w.])(?:\d+(?:[.,]\d+)*\.?|\.\d+)(?:[eE][-+]?\d+)?"
_DEGREE_SIGN = re.compile(r"\^?\{?\\circ\}?|\\degree|[º˚]|\^o\b")
_DEGREES = re.compile(rf"({NUMERAL}) ?(?:°|deg(?:rees?)?\b)")
_RADIANS = re.compile(r"(?<=\d) ?rad(?:ians?)?(?: ?/ ?s(?:ec)?)?\b")
_UNIT = r"(?:1 ?/|/)?[^\W\d][\w/^*()-]*"
_TRAILING = re.compile(
    rf"(?<![-+*/^ ])(?:,? *\[(?:in )?({_UNIT})\]|,? +\((?:in )?({_UNIT})\)"
    rf"|,? +in ({_UNIT})|(?:,? +|(?<=[)\]]))({_UNIT}))$"
)


def with_degree_signs(typed: str) -> str:
    """Use before `tidied`, which would turn º into a letter."""
    return _DEGREE_SIGN.sub("°", typed)


def in_radians(text: str) -> str:
    return _RADIANS.sub("", _DEGREES.sub(r"(\1 pi/180)", text))


def size_of_unit(text: str, like: Unit) -> float | None:
    """Return the size in SI of a unit as it is typed, if it is one of this kind."""
    with suppress(AnswerError):
        if (reading := read(f"1 {text}", like)).unit_text and reading.number == 1:
            return reading.value
    return None


def trailing_unit(text: str, like: Unit) -> tuple[str, float] | None:
    """Return what stands before a last word that is a unit of this kind, and that unit's size."""
    found = _TRAILING.search(text, max(0, len(text) - 30))
    size = size_of_unit(next(filter(None, found.groups())), like) if found else None
    return (text[: found.start()], size) if found and size else None
