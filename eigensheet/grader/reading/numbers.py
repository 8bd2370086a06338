"""Read a typed answer as one value, or tell the student why it cannot be read.

A reading is never a guess: text with two honest meanings raises `AmbiguousAnswer`.
"""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import accumulate

from eigensheet import units
from eigensheet.errors import AnswerError, InputError
from eigensheet.grader.reading import numerals
from eigensheet.grader.reading.remarks import find_remark
from eigensheet.grader.reading.typed_units import TypedUnit, typed_units
from eigensheet.grader.reading.typography import tidy
from eigensheet.units import Unit

LONGEST_ANSWER = 200
DEEPEST_NESTING = 8
_TOO_LONG = f"This is longer than {LONGEST_ANSWER} characters. Type only your final answer."

# How far "3/4 = 0.75" or "16.3 Hz (976 rpm)" may differ and still be one answer, rounded.
_SAME_ANSWER = 0.02


@dataclass(frozen=True)
class Reading:
    """One way to take an answer: its value in SI, and the number and unit that were typed."""

    value: float
    number: float
    unit_text: str


class AmbiguousAnswer(AnswerError):
    """An answer with more than one honest reading, such as 1,200."""

    def __init__(self, message: str, readings: tuple[Reading, ...] = ()) -> None:
        super().__init__(message)
        self.readings = readings


_PLAIN = re.compile(
    r"(-?\d{1,15}(?:\.\d{1,20})?(?:[eE][-+]?\d\d?)?)(?: ?([A-Za-z°%][\w/*^·²³]*))?",
    re.ASCII,
)
_UNCERTAINTY = re.compile(r"±|∓|\+ ?/? ?-")
# A lone 2j is left to be joules.
_COMPLEX = re.compile(
    r"\d\.? ?(?:[-+±]|\+/-) ?(?:[\d.,]+ ?\*? ?[ij]\b|[ij] ?\*? ?\d|[ij]$)"
    r"|^[-+±]? ?[\d.,]+ ?i$|^[-+±]? ?[ij] ?[\d.]+$"
)
_BOUND = re.compile(r"[<>≤≥≠]|!=")
_PART_LABEL = re.compile(r"^(?:\(\d*[a-z]\)|\d*[a-z]\)) ?")
_HEDGE = re.compile(
    r"(?i)\(?\b(?:about|around|roughly|approx(?:imately)?|ca)\b\.?\)?"
    r"|\((?:to )?\d ?(?:s\.? ?f|d\.? ?p|sig\.? figs?)\.?\)|\(-\)$"
)
_EQUALS = re.compile(r"(?i)=|\b(?:is|equals)\b|(?:(?<=[^\W\d])|(?<=\))|(?<=[a-z_]\d)) ?:")
_LIST = re.compile(r"(?i)[;&]|,(?!\d)|\b(?:or|and|to|at|when|if|for)\b")
_BEFORE_A_NAME = re.compile(r"(?<!pi) (?!pi|sqrt)(?=[^\W\d])")
_UNIT_IN_LABEL = re.compile(r"(?:\((?!t\))([^()]+)\)|\bin (\S+)|\b((?i:hz|rpm|rad/s)))$")
_RESTATED = re.compile(
    r"(.+[^\d ]) ?(?:\(([-\d.][^()]*(?:\(-?\d+\)[^()]*)*)\)|(?: or|,| i\.e\.,?) (.+))"
)
_RAISED_ZERO = re.compile(r"^([-+ ]*[\d.,]+)\^(?:0|\(0\))$")
_HYPHENATED_INCHES = re.compile(r'^(\d+)-(?=\d+/\d+ ?(?:in|"))')
_RATIO = re.compile(r"^(-?[\d.,]+)( ?):\2(-?[\d.,]+)$")
_KILOGRAM = re.compile(r"(?i)kg(?![-_ ]?f)|kilo(?:gram)?s?\b(?![- ]f)|кг(?!с)")
_ZERO = re.compile(r"(?i)^zero\b")
_FEET_AND_INCHES = re.compile(
    r"(-?)(\d+) ?(?:'|ft\.?|feet|foot)[ -]?([\d.]+) ?(?:\"|in|inch|inches)"
)
_DEGREES_AND_MINUTES = re.compile(r"(-?)(\d+) ?° ?([\d.]+) ?'(?: ?([\d.]+) ?\")?")


def read_answer(
    text: str, unit: str, *, decimal_mark: str | None = None, require_unit: bool = False
) -> float:
    """The value of a typed answer, in the unit asked.

    A bare number is taken to be in that unit, unless `require_unit` is set. `decimal_mark`,
    "." or ",", settles numerals such as 1,200. Raises `AnswerError` with a message for the student.

    >>> round(read_answer("16.27 Hz", "rpm"), 1)
    976.2
    """
    asked = units.unit(unit)
    reading = read(text, asked, decimal_mark=decimal_mark, require_unit=require_unit)
    # A trip through SI would disturb the last digit of a number that needs no converting.
    unconverted = asked.to_si(reading.number) == reading.value
    return reading.number if unconverted else asked.from_si(reading.value)


def read(
    text: str, asked: Unit, *, decimal_mark: str | None = None, require_unit: bool = False
) -> Reading:
    """Like `read_answer`, but keeps the value in SI beside what was typed."""
    if decimal_mark not in (None, ".", ","):
        raise InputError(f"The decimal mark must be '.' or ',', not {decimal_mark!r}.")
    text = text.strip()
    if len(text) > LONGEST_ANSWER:
        raise AnswerError(_TOO_LONG)
    try:
        readings = _plain(text, asked, decimal_mark) or _statement(tidy(text), asked, decimal_mark)
    except AnswerError:
        if remarked := find_remark(text, partial(_typed_unit, asked, decimal_mark)):
            raise remarked from None
        raise
    if require_unit and asked.text and not readings[0].unit_text:
        raise AnswerError(f"This answer needs its unit. Type one after it, such as {asked.text}.")
    if len(readings) > 1:
        readings = _distinct(readings)
    if len(readings) > 1:
        raise AmbiguousAnswer(_name_readings(readings, decimal_mark or "."), tuple(readings))
    return readings[0]


def in_kilograms_force(text: str, asked: Unit) -> bool:
    """Whether a typed kg had to be taken as kgf, which the student should be told."""
    if not _KILOGRAM.search(text):
        return False
    try:
        return "kgf" in read(text, asked).unit_text
    except AnswerError:
        return False


def _typed_unit(asked: Unit, decimal_mark: str | None, text: str) -> str:
    return _statement(tidy(text), asked, decimal_mark)[0].unit_text


def _plain(text: str, asked: Unit, decimal_mark: str | None) -> list[Reading]:
    """The fast path for "12.3" and "12.3 unit". Empty for anything else."""
    match = _PLAIN.fullmatch(text)
    if not match or (decimal_mark == "," and match[1][-4:-3] == "."):
        return []
    try:
        return _in_units([float(match[1])], _tidy_unit(match[2] or ""), asked)
    except AnswerError:
        return []


@lru_cache(maxsize=256)
def _tidy_unit(text: str) -> str:
    return text if text.isascii() else tidy(text)


def _statement(text: str, asked: Unit, decimal_mark: str | None) -> list[Reading]:
    """Read "f = 3/4 = 0.75 Hz": perhaps a name, perhaps some working, then the answer."""
    _refuse_what_is_no_single_value(text)
    text = _HEDGE.sub("", _PART_LABEL.sub("", text))
    *earlier, last = (side.strip() for side in _EQUALS.split(text))
    readings = _answer(last, asked, decimal_mark)
    if earlier and not readings[0].unit_text and (named := _UNIT_IN_LABEL.search(earlier[0])):
        with suppress(AnswerError):  # "f (Hz) = 5" has a unit; "x(0) = 5" has none
            numbers = [reading.number for reading in readings]
            readings = _in_units(numbers, named[1] or named[2] or named[3], asked)
    for place, side in enumerate(earlier):
        try:
            working = _quantity(side, asked, decimal_mark)
        except AnswerError:
            # A name or a formula is passed over, but not the "5 Hz, f2" of "f1 = 5 Hz, f2 = 6 Hz".
            is_name = place == 0 and not side[:1].isdigit()
            if not is_name and _holds_another_answer(side, asked):
                raise AnswerError(numerals.SEVERAL_VALUES) from None
        else:
            if not _agree(working, readings, asked):
                raise AnswerError(
                    "The two sides of your = sign differ, so this is more than one value. "
                    "Type only your final answer."
                )
    return readings


def _holds_another_answer(side: str, asked: Unit) -> bool:
    for gap in _BEFORE_A_NAME.finditer(side):
        with suppress(AnswerError):
            return bool(_quantity(side[: gap.start()], asked, None))
    return bool(_LIST.search(side))


def _refuse_what_is_no_single_value(text: str) -> None:
    if not text:
        raise AnswerError("There is no number here. Type one, such as 12.5.")
    if len(text) > 2 * LONGEST_ANSWER:  # one character can be tidied into many
        raise AnswerError(_TOO_LONG)
    if max(accumulate((sign == "(") - (sign == ")") for sign in text)) > DEEPEST_NESTING:
        raise AnswerError("The brackets are nested too deeply. Work it out and type the number.")
    if _COMPLEX.search(text):
        raise AnswerError("This is a complex number, and a real one is wanted here.")
    if _UNCERTAINTY.search(text):
        raise AnswerError("With ± this is more than one value. Type one number, without the ±.")
    if _BOUND.search(text):
        raise AnswerError("This is a bound and not a value. Type one number, without < or >.")


def _answer(text: str, asked: Unit, decimal_mark: str | None) -> list[Reading]:
    """Read a quantity that may be given again in another unit: "976 rpm (16.3 Hz)"."""
    if restated := _RESTATED.fullmatch(text):
        with suppress(AnswerError):
            first = _quantity(restated[1], asked, decimal_mark)
            again = _quantity(restated[2] or restated[3], asked, decimal_mark)
            first_unit, other_unit = first[0].unit_text, again[0].unit_text
            if first_unit and other_unit not in ("", first_unit) and _agree(again, first, asked):
                return first
    return _quantity(text, asked, decimal_mark)


def _quantity(text: str, asked: Unit, decimal_mark: str | None) -> list[Reading]:
    """Read a number and its unit."""
    text = _in_one_unit(text.strip())
    if not asked.text:
        text = _RATIO.sub(r"(\1)/(\3)", text)
    if text.startswith("(") and text.endswith(")") and text.count("(") == 1:
        text = text[1:-1].strip()
    number, unit_text = numerals.split_number(text)
    if not number:
        raise AnswerError(numerals.NOT_A_NUMBER)
    return _in_units(numerals.values(number, decimal_mark), unit_text, asked)


def _in_one_unit(text: str) -> str:
    """Respell 5' 6", 1-1/2 in, 50° 30', 50⁰ and zero as arithmetic followed by a single unit."""
    if length := _FEET_AND_INCHES.fullmatch(text):
        return f"{length[1]}({length[2]}*12+{length[3]}) in"
    if angle := _DEGREES_AND_MINUTES.fullmatch(text):
        return f"{angle[1]}({angle[2]}+{angle[3]}/60+{angle[4] or 0}/3600) deg"
    return _RAISED_ZERO.sub(r"\1°", _HYPHENATED_INCHES.sub(r"\1 ", _ZERO.sub("0", text)))


def _in_units(numbers: list[float], unit_text: str, asked: Unit) -> list[Reading]:
    typed = typed_units(unit_text, asked) if unit_text else (TypedUnit(asked.factor, ""),)
    readings = [
        Reading(number * factor, number, text) for number in numbers for factor, text in typed
    ]
    for reading in readings:
        if not math.isfinite(asked.from_si(reading.value)):
            raise AnswerError(numerals.TOO_LARGE)
        if reading.number and not reading.value:
            raise AnswerError(numerals.TOO_SMALL)
    return readings


def _agree(working: list[Reading], answers: list[Reading], asked: Unit) -> bool:
    """Whether some working comes to the answer. Bare working may be in SI, as it usually is."""
    inch_pound = units.coherent(asked, us=True)
    for step in working:
        bare = () if step.unit_text else (step.number, inch_pound.to_si(step.number))
        for answer in answers:
            pairs = [(value, answer.value) for value in (step.value, *bare)]
            if bare:
                pairs.append((step.number, answer.number))
            if any(math.isclose(*pair, rel_tol=_SAME_ANSWER) for pair in pairs):
                return True
    return False


def _distinct(readings: list[Reading]) -> list[Reading]:
    kept: list[Reading] = []
    for reading in readings:
        if not any(math.isclose(reading.value, other.value) for other in kept):
            kept.append(reading)
    return kept


def _name_readings(readings: list[Reading], decimal_mark: str) -> str:
    named = " or ".join(f"{one.number:.10g} {one.unit_text}".strip() for one in readings)
    named = named.replace(".", decimal_mark)
    return f"This is ambiguous: it could mean {named}. Type the one you mean, as it is shown here."
