"""The unit in a tidied answer.

Units are written loosely: "ms" may be m·s, "lb" a mass or a force, "N/m s" either N·s/m or
N/(m·s). So every reading is listed, and those of the dimension asked are kept.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from eigensheet.errors import AnswerError
from eigensheet.grader.reading.numerals import SEVERAL_VALUES
from eigensheet.grader.reading.unit_names import spellings
from eigensheet.units import STANDARD_GRAVITY, Dimension, Term, Unit, compose


class TypedUnit(NamedTuple):
    """What a typed unit is worth in SI, and how to print it."""

    factor: float
    text: str


class _Product(NamedTuple):
    """One reading of some unit text, and how many of its words had their case mended."""

    terms: tuple[Term, ...] = ()
    mended: int = 0

    def times(self, other: "_Product", power: int = 1) -> "_Product":
        raised = tuple((symbol, own * power) for symbol, own in other.terms)
        return _Product(self.terms + raised, self.mended + other.mended)


_LONGEST = 60
_MOST_READINGS = 200
_HIGHEST_POWER = 6

_GRAVITIES = ((("gn", 1),), (("gn", 2), ("Hz", -1)))  # any other g is a gram

_NO_UNIT = re.compile(
    r"(?i)\(?(?:x|times|dimensionless|unitless|no units?"
    r"|(?:st|nd|rd|th)?[- ]?order|(?:pulses|firings|times) ?(?:per|/) ?rev(?:olution)?)\)?"
)
_PHRASES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"\b([rc])\. ?p\. ?([ms])\b\.?", r"\1p\2"),
        (r"\bm\.p\.h\b\.?|\bmi(?:les?)?(?: ?/ ?| per | an )h(?:r|our)?\b", "mph"),
        (r"\bkm?ph\b", "km/h"),
        (r"\bp\.s\.i\b\.?", "psi"),
        (r"\bi\.?p\.?s\b\.?", "in/s"),
        (r"\bf\.?p\.?s\b\.?", "ft/s"),
        (r"\bper ?cent\b", "%"),
        (r"\bg's\b", "gs"),
        (r"(?<=db),? ?\(?ref?\b.*", ""),  # the reference, which the question has fixed
        (r"\b(?:r|u|tr) ?/ ?mi?n\b", "rpm"),  # also German and French
        (r"\bc(?= ?/ ?(?:s|min))", "rev"),  # a lone c or r might be radians
        (r"\b(kilo|mega|giga|centi|milli|micro|nano)[- ]+(?!per\b)(?=[a-z]{3})", r"\1"),
        (r"\bmillion psi\b", "Mpsi"),
        (r"\b(?:pounds?|lbs?)(?:[- ]force|[-_ ]?\(? ?f\)|[-_ ] ?f)(?![a-z])", "lbf"),
        (r"\b(?:pounds?|lbs?)(?:[- ]mass|_\( ?m\)|_ ?m)(?![a-z])", "lbm"),
        (r"\b(?:kilograms?|kg)(?:[- ]force|[-_ ]f)\b", "kgf"),
        (r"\bounces?[- ]force\b", "ozf"),
        (r"\bmetric tons?\b", "t"),
        (r"\b(?:square |sq\.? ?)(?!d\b|uared)([a-z]+)", r"\1^2"),
        (r"\b(?:cubic|cu\.?) ([a-z]+)", r"\1^3"),
        (r"[- ]squared\b", "^2"),
        (r"[- ]cubed\b", "^3"),
        (r" to the fourth(?: power)?\b", "^4"),
        (r"-?\bper\b-?", "/"),
        (r"(?<=[a-z])\.(?=[\^/)-]|\d)", ""),  # the full stop of "in."
    )
]
_TOKEN = re.compile(
    r"""
    (?P<word>[A-Za-z]+|[°%'"])
    | [ ]?\^[ ]?(?: \([ ]?(?P<bracketed>[-+]?[ ]?\d)[ ]?\) | (?P<raised>[-+]?[ ]?\d) )
    | (?<=[A-Za-z])(?P<attached>-\d|[2-9])
    | (?P<sign>[/()]|1(?=[ ]?/))
    | [ *×·.] | -(?=[ ]?[A-Za-z])
    """,
    re.VERBOSE,
)


@lru_cache(maxsize=4096)
def typed_units(text: str, asked: Unit) -> tuple[TypedUnit, ...]:
    """The readings of the text that measure what is asked; nearly always just one."""
    if asked.kind == "frequency" and text.lower() == "rads":  # as people say it
        text = "rad/s"
    readings = _readings(text)
    # Closing up "k N" or "m s" is a last resort.
    fitting = _fitting(readings, asked) or _fitting(_readings(text.replace(" ", "")), asked)
    # Older courses write kg for the kilogram-force.
    if fitting := fitting or _fitting(list(map(_as_force, readings)), asked):
        return fitting
    name = asked.spoken if asked.text.startswith("in") else asked.text
    advice = f"Give it in {name}." if name else "Give it as a number alone."
    if readings:
        typed = compose(min(readings, key=lambda reading: reading.mended).terms)
        if typed.kind == "quantity" or asked.kind == "quantity":
            raise AnswerError(f"{typed.text} does not measure what is asked. {advice}")
        raise AnswerError(f"This is {_one(typed)} where {_one(asked)} is asked. {advice}")
    if re.search(r"[;,&~]|\b(?:or|and|to)\b|(?:^|[ (])-?\d(?! ?/)", text):
        raise AnswerError(SEVERAL_VALUES)
    raise AnswerError(f"'{text}' is an unknown unit. {advice}")


def _as_force(reading: _Product) -> _Product:
    if len(reading.terms) == 1:  # alone, it is more likely a mass given for a weight
        return reading
    terms = (("kgf", 1) if term == ("kg", 1) else term for term in reading.terms)
    return reading._replace(terms=tuple(terms))


def is_unit(text: str) -> bool:
    return bool(_readings(text))


def _one(u: Unit) -> str:
    name = "pure number" if u.kind == "number" else u.kind
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"


def _fitting(readings: list[_Product], asked: Unit) -> tuple[TypedUnit, ...]:
    fits = [(reading.mended, fit) for reading in readings for fit in _fits(reading.terms, asked)]
    fewest = min((mended for mended, _ in fits), default=0)
    return tuple(dict.fromkeys(fit for mended, fit in fits if mended == fewest))


def _fits(terms: tuple[Term, ...], asked: Unit) -> Iterator[TypedUnit]:
    typed = compose(terms)
    if "dB" in f"{typed.spec} {asked.spec}" and typed != asked:
        return  # a logarithm converts to nothing
    if typed.dimension == asked.dimension:
        yield TypedUnit(typed.factor, typed.text)
    elif asked.spec == "lb" and typed.spec in ("lbf", "kip"):
        # US sheets speak of a body by its weight.
        yield TypedUnit(typed.factor / STANDARD_GRAVITY, typed.text)
    elif asked.kind in ("number", "time") and typed.dimension.angle:
        # Cycles are counted here, not measured: "12 cycles", "0.5 s per cycle".
        # A root of tan x = c/x, say, is a pure number that a calculator gives in radians.
        is_radians = terms == (("rad", 1),) and not asked.text
        counted = compose([term for term in terms if term[0] != "rev" and not is_radians])
        if counted.dimension == asked.dimension:
            yield TypedUnit(counted.factor, counted.text)
    elif asked.kind == "rate":
        if terms[:1] == (("rad", 1),) and typed.kind == "frequency":
            yield TypedUnit(typed.factor, typed.text)
    elif typed.dimension == asked.dimension._replace(angle=0) != Dimension():
        angles = _unwritten_angles(terms, asked)
        for angle in angles:
            whole = compose((*terms, (angle, asked.dimension.angle)))
            yield TypedUnit(whole.factor, whole.text if len(angles) > 1 else typed.text)


def _unwritten_angles(terms: tuple[Term, ...], asked: Unit) -> tuple[str, ...]:
    """What is being counted in 1/s or 1/min, or twisted through in a stiffness in N·m."""
    if asked.kind != "frequency":
        return ("rad", "deg") if "deg" in asked.spec else ("rad",)
    if ("min", -1) in terms or asked.spec.endswith(("Hz", "rev/s")):
        return ("rev",)
    return ("rad",) if "rad" in asked.spec else ("rev", "rad")


def _readings(text: str) -> list[_Product]:
    if len(text) > _LONGEST:
        return []
    if _NO_UNIT.fullmatch(text):
        return [_Product()]
    for pattern, replacement in _PHRASES:
        text = pattern.sub(replacement, text)
    tokens = _tokens(text)[::-1]
    return [
        reading
        for reading in _quotient(tokens, bracketed=False)
        if reading.terms
        and all(0 < abs(power) <= _HIGHEST_POWER for _, power in reading.terms)
        and (reading.terms in _GRAVITIES or all(symbol != "gn" for symbol, _ in reading.terms))
    ]


def _tokens(text: str) -> list[str | int]:
    """Words, signs and powers; none at all if the text holds anything else."""
    tokens: list[str | int] = []
    place = 0
    while place < len(text):
        match = _TOKEN.match(text, place)
        if not match:
            return []
        if match.lastgroup in ("word", "sign"):
            tokens.append(match[0])
        elif match.lastgroup:
            tokens.append(int(match[match.lastgroup].replace(" ", "")))
        place = match.end()
    return tokens


def _quotient(left: list[str | int], *, bracketed: bool) -> list[_Product]:
    """Take tokens from the end of `left`, up to the closing bracket or the last of them."""
    runs: list[list[list[_Product]]] = [[]]  # the factors between one slash and the next
    while left and left[-1] != ")":
        if left[-1] == "/":
            left.pop()
            runs.append([])
        else:
            runs[-1].append(_factor(left))
    if bool(left) != bracketed or not all(runs[1:]):
        return []
    del left[-1:]
    factors = [factor for run in runs for factor in run]
    readings = []
    for powers in _bracketings(runs):
        found = [_Product()]
        for factor, power in zip(factors, powers, strict=True):
            found = [so_far.times(one, power) for so_far, one in product(found, factor)]
            if len(found) > _MOST_READINGS:
                return []
        readings += found
    return readings


def _bracketings(runs: list[list[list[_Product]]]) -> list[tuple[int, ...]]:
    """Which factors are above the line (1) and which below (-1), for each way to take the text."""
    above = (1,) * len(runs[0])
    all_below = above + tuple(-1 for run in runs[1:] for _ in run)
    first_below = above + tuple(1 if i else -1 for run in runs[1:] for i in range(len(run)))
    ways = [all_below, first_below]
    if len(runs) == 3 and runs[1] != runs[2]:  # N/m/s for N/(m/s), but m/s/s is never m
        ways.append(above + (-1,) * len(runs[1]) + (1,) * len(runs[2]))
    return list(dict.fromkeys(ways))


def _factor(left: list[str | int]) -> list[_Product]:
    token = left.pop()
    if isinstance(token, int):
        return []
    if token == "1":
        return [_Product()]
    if token == "(":
        inside = _quotient(left, bracketed=True)
        power = _power(left)
        return [_Product().times(reading, power) for reading in inside]
    power = _power(left)
    # In "kgm2" the power belongs to the last symbol alone.
    return [
        _Product((*((symbol, 1) for symbol in symbols[:-1]), (symbols[-1], power)), miscased)
        for symbols, miscased in spellings(token)
    ]


def _power(left: list[str | int]) -> int:
    return int(left.pop()) if left and isinstance(left[-1], int) else 1
