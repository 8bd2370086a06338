"""The number in a tidied answer: numerals in any country's style, and simple arithmetic.

Nothing is guessed. Text that honestly means two things yields both values.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress

from eigensheet.errors import AnswerError

NOT_A_NUMBER = "This is not a number that I can read. Type one number, such as 12.5 or 1.2e-3."
SEVERAL_VALUES = "This looks like more than one value. Type only your final answer, as one number."
TOO_LARGE = "This number is too large to be an answer. Check its power of ten."
TOO_SMALL = "This number is too small to tell from zero. Check its power of ten."

_NUMERAL = r"""
    (?: \d+ (?:[ '_]\d{3}(?![\d^]))* (?:(?:[.,]\d+)+|\.)? | [.,]\d+ )
    # Groups after the point, as in 0.000 94; but not the 1 of "1/s" or the 10 of "10^3".
    (?: (?<=[.,]\d{3}) (?:[ ]\d{3}(?![\d/^]))* (?:[ ]\d\d?(?![\d^]|[ ]?/))? )?
"""
_EXPONENT = r"[ ]?(?:[eE]|EE)[ ]?[-+]?[ ]?\d+|[dD][-+]\d+"
_TOKEN = re.compile(
    rf"[ ]*(?:(?P<digits>{_NUMERAL})(?P<exponent>{_EXPONENT})?|(?P<sign>(?i:pi|sqrt)|[-+*×·/^()]))",
    re.VERBOSE,
)
_ARITHMETIC = re.compile(
    rf"(?:(?<=[\d.])(?:{_EXPONENT})|[-+*×·/^()\d., ]|['_](?=\d{{3}})|(?i:pi(?![a-z])|sqrt))*"
)
_START_OF_UNIT = re.compile(r"(?:[ *×·(]*(?:(?<=[ *×·(])1 ?)?/[ (]*|[ *×·(]*)$")

_GROUPS = {
    ".": re.compile(r"[1-9]\d{0,2}(?:[, '_]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|\d*"),
    ",": re.compile(r"[1-9]\d{0,2}(?:[. '_]\d{3})+|\d*"),
}
_MIXED_NUMBER = re.compile(r"([-+ ]*)(\d+) (\d\d?)/(\d+)")
_UNSIGNED = r"[\d.,]+"
_BRACKETED_NUMERAL = re.compile(rf"[\d.] ?\( ?{_UNSIGNED}(?:/\d+)? ?\)(?! ?[\^(])")
_BRACKETED_RANGE = re.compile(rf"\( ?{_UNSIGNED} ?- ?{_UNSIGNED} ?\)")
_TIMES_TEN = re.compile(r"(\d(?= )|[.,]\d+(?=\.))[ .](?=10\^)")  # 1.2 10^3 and 1,2.10^3
_SCIENTIFIC_POINT = re.compile(r"(?<![\d.,])\d\.\d{3}(?: ?[eE]| ?[*×·] ?10 ?\^)")

# What is written, and the other thing that its writer may well have meant.
_SECOND_MEANINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (rf"^([-+ ]*{_UNSIGNED} ?× ?10)([1-9]\d?)$", r"\1^\2"),  # a superscript lost in pasting
        (r"([*×·] ?10)[eE](?=[-+]?\d)", r"\1^"),  # 1.2 × 10e3
        (r"(?<![\d.,])(\d+)\.(?=10\^)", r"\1*"),  # 5.10^3
        (r"(?<![\d.,^])(\d+)·(?=\d)(?!10 ?\^)", r"\1."),  # the raised decimal point
        (r"\^ ?1/([23])(?![\d.,])", r"^(1/\1)"),
        (rf"/ ?({_UNSIGNED} ?[*×·] ?10 ?\^ ?(?:[-+]?\d+|\([-+]?\d+\)))", r"/(\1)"),
        (rf"(?i)sqrt ?({_UNSIGNED} ?pi)", r"sqrt(\1)"),
        (
            rf"(?i)/ ?({_UNSIGNED} ?(?:pi|sqrt ?{_UNSIGNED}|(?:sqrt ?)?\([^()]*\)))",
            r"/(\1)",
        ),  # 1/2π
        (rf"(?i)/ ?({_UNSIGNED} ?[*×·] ?pi)", r"/(\1)"),
    )
]
_LOST_NEGATIVE_POWER = re.compile(rf"^([-+ ]*{_UNSIGNED} ?[*×·] ?10)(?=-\d+$)")


def split_number(text: str) -> tuple[str, str]:
    """The arithmetic that an answer starts with, and the rest, which should be its unit."""
    arithmetic = _ARITHMETIC.match(text)
    end = arithmetic.end() if arithmetic else 0
    if end < len(text) and (start_of_unit := _START_OF_UNIT.search(text, 0, end)):
        end = start_of_unit.start()
    return text[:end].strip(), text[end:].lstrip(" *×·")


def values(text: str, decimal_mark: str | None) -> list[float]:
    """Every value that the arithmetic can honestly mean; nearly always just one."""
    if _BRACKETED_RANGE.fullmatch(text) or _BRACKETED_NUMERAL.search(text):
        raise AnswerError(SEVERAL_VALUES)  # (5-6), or 5.31(2) with its uncertainty
    if mixed := _MIXED_NUMBER.fullmatch(text):
        sign, whole, above, below = mixed.groups()
        if int(above) < int(below):
            text = f"{sign}({whole}+{above}/{below})"
    text = _LOST_NEGATIVE_POWER.sub(r"\1^", _TIMES_TEN.sub(r"\1*", text))
    found = _under_either_mark(text, decimal_mark)
    for pattern, replacement in _SECOND_MEANINGS:
        if (other := pattern.sub(replacement, text)) != text:
            with suppress(AnswerError):
                found += _under_either_mark(other, decimal_mark)
    return found


def _under_either_mark(text: str, decimal_mark: str | None) -> list[float]:
    """The value under the mark that is set, or under whichever marks suit every numeral."""
    found: dict[str, float] = {}
    for mark in ".," if "," in text or "." in text else ".":
        if (tokens := _tokens(text, mark)) is not None:
            found[mark] = _Arithmetic(tokens).value()
            # A point is a digit group only where the assignment says so, and never in 1.234e5.
            if "," not in text and (decimal_mark != "," or _SCIENTIFIC_POINT.search(text)):
                break
    if not found:
        raise AnswerError(SEVERAL_VALUES if re.search(r"\d,? \d|,.*,", text) else NOT_A_NUMBER)
    return [found[decimal_mark]] if decimal_mark in found else [*reversed(found.values())]


def _tokens(text: str, mark: str) -> list[float | str] | None:
    """Numbers and signs, or None if some numeral makes no sense with this decimal mark."""
    tokens: list[float | str] = []
    for match in _matches(text):
        if match["sign"]:
            tokens.append("*" if match["sign"] in "×·" else match["sign"].lower())
            continue
        whole, _, fraction = match["digits"].partition(mark)
        fraction = fraction.replace(" ", "")
        if not _GROUPS[mark].fullmatch(whole) or (fraction and not fraction.isdigit()):
            return None
        digits = "".join(filter(str.isdigit, whole)) + "." + fraction
        number = float(f"{digits}e{(match['exponent'] or '0').replace(' ', '').lstrip('eEdD')}")
        if number == 0 and float(digits):
            raise AnswerError(TOO_SMALL)
        tokens.append(_finite(number))
    return tokens


def _matches(text: str) -> Iterator[re.Match[str]]:
    place = 0
    while place < len(text):
        match = _TOKEN.match(text, place)
        if not match:
            raise AnswerError(SEVERAL_VALUES if ", " in text else NOT_A_NUMBER)
        yield match
        place = match.end()


def _finite(number: float) -> float:
    if not math.isfinite(number):
        raise AnswerError(TOO_LARGE)
    return number


def _quotient(above: float, below: float) -> float:
    if below == 0:
        raise AnswerError("This is a division by zero. Check the number after the / sign.")
    return _finite(above / below)


def _raised(base: float, exponent: float) -> float:
    if base < 0 and not exponent.is_integer():
        raise AnswerError("The root of a negative number is not real. Check the signs under it.")
    if base == 0 and exponent < 0:
        return _quotient(1.0, base)
    try:
        power = math.pow(base, exponent)
    except OverflowError:
        raise AnswerError(TOO_LARGE) from None
    if base and not power:
        raise AnswerError(TOO_SMALL)
    return power


class _Arithmetic:
    """Works out + - * / ^, brackets, pi and sqrt by recursive descent."""

    def __init__(self, tokens: list[float | str]) -> None:
        self._left = tokens[::-1]
        self._in_exponent = False

    def value(self) -> float:
        total = self._sum(bracketed=False)
        if self._left:
            raise AnswerError(SEVERAL_VALUES if isinstance(self._next, float) else NOT_A_NUMBER)
        return total

    @property
    def _next(self) -> float | str | None:
        return self._left[-1] if self._left else None

    def _take(self, sign: str) -> bool:
        if self._next != sign:
            return False
        self._left.pop()
        return True

    def _sum(self, *, bracketed: bool) -> float:
        total = self._product()
        while self._next in ("+", "-"):
            subtracting = self._left.pop() == "-"
            if subtracting and not bracketed and self._left:
                raise AnswerError(SEVERAL_VALUES)  # 5-6 is a range
            total += -self._product() if subtracting else self._product()
        return _finite(total)

    def _product(self) -> float:
        product = self._signed()
        while True:
            if self._take("/"):
                product = _quotient(product, self._signed())
            elif self._take("*") or self._next in ("pi", "sqrt", "("):
                product = _finite(product * self._signed())
            else:
                return product

    def _sign(self) -> float:
        if self._take("-"):
            return -1.0
        self._take("+")
        return 1.0

    def _signed(self) -> float:
        sign, base = self._sign(), self._operand()
        if not self._take("^"):
            return sign * base
        tower, self._in_exponent = self._in_exponent, True
        exponent = 0.0 if tower else self._sign() * self._operand()
        self._in_exponent = False
        if tower or self._next == "^":
            raise AnswerError("A tower of powers is too large to read. Type the number itself.")
        return sign * _raised(base, exponent)

    def _operand(self) -> float:
        token = self._left.pop() if self._left else None
        if isinstance(token, float):
            return token
        if token == "pi":
            return math.pi
        if token == "sqrt":
            return _raised(self._operand(), 0.5)
        if token == "(":
            inside = self._sum(bracketed=True)
            if self._take(")"):
                return inside
        raise AnswerError(NOT_A_NUMBER)
