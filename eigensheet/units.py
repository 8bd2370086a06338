"""The units that authors declare and sheets print.

Angle counts as a dimension. That is what makes 1 Hz equal to 2π rad/s and to 60 rpm, and
keeps all three apart from a plain rate in 1/s.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from eigensheet.errors import InputError


class Dimension(NamedTuple):
    """The power of each base quantity."""

    mass: int = 0
    length: int = 0
    time: int = 0
    angle: int = 0
    current: int = 0


Term = tuple[str, int]
"""A symbol and its power, such as ("m", 2)."""


@dataclass(frozen=True)
class Unit:
    """A unit, with its size in SI and the ways it is written and said."""

    spec: str
    factor: float
    dimension: Dimension
    text: str
    spoken: str

    def __hash__(self) -> int:
        return hash(self.spec)

    @property
    def kind(self) -> str:
        """What it measures, in plain words."""
        if self.spec == "dB":
            return "level"
        known = _KIND_OF.get(self.dimension)
        return known.name if known else "quantity"

    def to_si(self, x: float) -> float:
        return x * self.factor

    def from_si(self, x: float) -> float:
        return x / self.factor


class _Symbol(NamedTuple):
    factor: float
    dimension: Dimension
    name: str
    plural: str = ""  # where adding an s will not do
    text: str = ""  # where it is not printed as it is declared


class _Kind(NamedTuple):
    name: str
    si: str
    inch_pound: str
    textbook: str = ""  # where American books do not print the coherent unit


_TURN = 2 * math.pi
_INCH = 0.0254
_POUND = 0.45359237
STANDARD_GRAVITY = 9.80665  # it defines kgf and lbf, whatever g a problem takes
_POUND_FORCE = _POUND * STANDARD_GRAVITY
_PSI = _POUND_FORCE / _INCH**2

_MASS = Dimension(mass=1)
_LENGTH = Dimension(length=1)
_TIME = Dimension(time=1)
_ANGLE = Dimension(angle=1)
_FREQUENCY = Dimension(time=-1, angle=1)
_FORCE = Dimension(mass=1, length=1, time=-2)
_STRESS = Dimension(mass=1, length=-1, time=-2)

_METRIC = {
    "m": _Symbol(1.0, _LENGTH, "metre"),
    "g": _Symbol(1e-3, _MASS, "gram"),
    "s": _Symbol(1.0, _TIME, "second"),
    "rad": _Symbol(1.0, _ANGLE, "radian"),
    "Hz": _Symbol(_TURN, _FREQUENCY, "hertz", "hertz"),
    "N": _Symbol(1.0, _FORCE, "newton"),
    "Pa": _Symbol(1.0, _STRESS, "pascal"),
    "A": _Symbol(1.0, Dimension(current=1), "ampere"),
    "T": _Symbol(1.0, Dimension(mass=1, time=-2, current=-1), "tesla"),
}
_PREFIXES = {
    "n": (1e-9, "nano"),
    "u": (1e-6, "micro"),
    "m": (1e-3, "milli"),
    "c": (1e-2, "centi"),
    "": (1.0, ""),
    "k": (1e3, "kilo"),
    "M": (1e6, "mega"),
    "G": (1e9, "giga"),
}
_SYMBOLS = {
    prefix + symbol: _Symbol(
        scale * base.factor,
        base.dimension,
        word + base.name,
        base.plural and word + base.plural,
        prefix.replace("u", "µ") + symbol,
    )
    for symbol, base in _METRIC.items()
    for prefix, (scale, word) in _PREFIXES.items()
} | {
    "%": _Symbol(0.01, Dimension(), "per cent", "per cent"),
    "min": _Symbol(60.0, _TIME, "minute"),
    "h": _Symbol(3600.0, _TIME, "hour"),
    "deg": _Symbol(_TURN / 360, _ANGLE, "degree"),
    "arcmin": _Symbol(_TURN / 360 / 60, _ANGLE, "arcminute"),
    "arcsec": _Symbol(_TURN / 360 / 3600, _ANGLE, "arcsecond"),
    "rev": _Symbol(_TURN, _ANGLE, "revolution"),
    "rpm": _Symbol(_TURN / 60, _FREQUENCY, "revolution per minute", "revolutions per minute"),
    "t": _Symbol(1e3, _MASS, "tonne"),
    "gn": _Symbol(9.81, Dimension(length=1, time=-2), "g", "g", "g"),
    "kgf": _Symbol(STANDARD_GRAVITY, _FORCE, "kilogram-force", "kilograms-force"),
    "bar": _Symbol(1e5, _STRESS, "bar", "bar"),
    "J": _Symbol(1.0, Dimension(mass=1, length=2, time=-2), "joule"),
    "dB": _Symbol(1.0, Dimension(), "decibel"),
    "mph": _Symbol(17.6 * _INCH, Dimension(length=1, time=-1), "mile per hour", "miles per hour"),
    "mil": _Symbol(_INCH / 1000, _LENGTH, "mil"),
    "in": _Symbol(_INCH, _LENGTH, "inch", "inches"),
    "ft": _Symbol(12 * _INCH, _LENGTH, "foot", "feet"),
    "oz": _Symbol(_POUND / 16, _MASS, "ounce"),
    "lb": _Symbol(_POUND, _MASS, "pound"),
    "slug": _Symbol(_POUND_FORCE / (12 * _INCH), _MASS, "slug"),
    "ozf": _Symbol(_POUND_FORCE / 16, _FORCE, "ounce-force", "ounces-force"),
    "lbf": _Symbol(_POUND_FORCE, _FORCE, "pound-force", "pounds-force"),
    "kip": _Symbol(1e3 * _POUND_FORCE, _FORCE, "kip"),
    "psi": _Symbol(_PSI, _STRESS, "pound per square inch", "pounds per square inch"),
    "ksi": _Symbol(1e3 * _PSI, _STRESS, "kip per square inch", "kips per square inch"),
    "Mpsi": _Symbol(1e6 * _PSI, _STRESS, "million psi", "million psi"),
}

# A density is per hertz of bandwidth in every book, and never per rad/s.
_BANDWIDTH = _Symbol(1.0, Dimension(time=-1), "hertz", "hertz")

_KINDS = (
    _Kind("number", "", ""),
    _Kind("time", "s", "s"),
    _Kind("rate", "1/s", "1/s"),
    _Kind("angle", "rad", "rad"),
    _Kind("frequency", "rad/s", "rad/s"),
    _Kind("angular acceleration", "rad/s^2", "rad/s^2"),
    _Kind("length", "m", "in"),
    _Kind("area", "m^2", "in^2"),
    _Kind("volume", "m^3", "in^3"),
    _Kind("second moment of area", "m^4", "in^4"),
    _Kind("velocity", "m/s", "in/s"),
    _Kind("acceleration", "m/s^2", "in/s^2"),
    _Kind("mass", "kg", "lbf*s^2/in", "lb"),
    _Kind("mass per length", "kg/m", "lbf*s^2/in^2", "lb/ft"),
    _Kind("density", "kg/m^3", "lbf*s^2/in^4", "lb/in^3"),
    _Kind("unbalance", "kg*m", "lbf*s^2", "lb*in"),
    _Kind("moment of inertia", "kg*m^2", "lbf*in*s^2"),
    _Kind("force", "N", "lbf"),
    _Kind("impulse", "N*s", "lbf*s"),
    _Kind("cubic stiffness", "N/m^3", "lbf/in^3"),
    _Kind("torque", "N*m", "lbf*in"),
    _Kind("stress", "Pa", "psi"),
    _Kind("stiffness", "N/m", "lbf/in"),
    _Kind("flexibility", "m/N", "in/lbf"),
    _Kind("flexural rigidity", "N*m^2", "lbf*in^2"),
    _Kind("damping coefficient", "N*s/m", "lbf*s/in"),
    _Kind("torsional stiffness", "N*m/rad", "lbf*in/rad"),
    _Kind("torsional damping coefficient", "N*m*s/rad", "lbf*in*s/rad"),
    _Kind("spectral density", "m^2/(s^4*Hz)", "in^2/(s^4*Hz)"),
    _Kind("current", "A", "A"),
    _Kind("flux density", "T", "lbf/(A*in)"),
)

# Counterparts chosen for their size; every other unit goes by its kind.
_US_COUNTERPARTS = {
    "m": "ft",
    "um": "mil",
    "km/h": "mph",
    "g": "oz",
    "g*mm": "oz*in",
    "g*cm": "oz*in",
    "MPa": "ksi",
    "N/mm^2": "ksi",
    "MN/m^2": "ksi",
    "GPa": "Mpsi",
    "GN/m^2": "Mpsi",
    "um/N": "mil/lbf",
    "kN*m": "lbf*ft",
    "kN*m/rad": "lbf*ft/rad",
    "MN*m/rad": "kip*ft/rad",
}
_US_SYMBOLS = {"mil", "in", "ft", "oz", "lb", "slug", "ozf", "lbf", "kip", "psi", "ksi", "Mpsi"}

_TERM = re.compile(r"([A-Za-z]+|%)(?:\^(-?[1-9]))?")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_POWER_WORDS = {1: "", 2: " squared", 3: " cubed", 4: " to the fourth"}


@lru_cache(maxsize=4096)
def unit(spec: str) -> Unit:
    """The unit that an author declares as, for instance, "mm", "kg*m^2" or "N*s/m"."""
    terms = _terms(spec)
    factor = math.prod(
        (_symbol(symbol, power).factor ** power for symbol, power in terms), start=1.0
    )
    return Unit(spec, factor, _dimension(terms), _text(terms), _spoken(terms))


def compose(terms: Sequence[Term]) -> Unit:
    """The product of some symbols, each to its power."""
    return unit(_written(terms, "*"))


def us_customary(u: Unit) -> Unit:
    """The counterpart that an American textbook would print."""
    if u.spec in _US_COUNTERPARTS:
        return unit(_US_COUNTERPARTS[u.spec])
    shared = u.dimension.current or not (u.dimension.mass or u.dimension.length)
    if shared or any(symbol in (*_US_SYMBOLS, "gn") for symbol, _ in _terms(u.spec)):
        return u
    kind = _KIND_OF.get(u.dimension)
    return unit(kind.textbook) if kind and kind.textbook else coherent(u, us=True)


def coherent(u: Unit, us: bool = False) -> Unit:
    """The unit of the same kind in which formulas need no factors: SI, or inch-pound-second."""
    if kind := _KIND_OF.get(u.dimension):
        return unit(kind.inch_pound if us else kind.si)
    mass, length, time, angle, current = u.dimension
    if us:
        powers = {"lbf": mass, "in": length - mass, "s": time + 2 * mass}
    else:
        powers = {"kg": mass, "m": length, "s": time}
    powers |= {"rad": angle, "A": current}
    return compose([(symbol, power) for symbol, power in powers.items() if power])


def format_number(x: float, figures: int | None = 4) -> tuple[str, int | None]:
    """The digits to print, and their power of ten, or None where plain decimals read better.

    With `figures=None` a value drawn on a grid is printed exactly.
    """
    if not math.isfinite(x):
        raise ValueError(f"{x} cannot be printed as a number.")
    if x == 0:
        return "0", None
    digits, _, exponent = f"{x:.{(figures or 10) - 1}e}".partition("e")
    power = int(exponent)
    plain = -3 <= power < 6
    text = f"{Decimal(f'{digits}e{power}'):f}" if plain else digits
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return text, None if plain else power


def format_quantity(si_value: float, u: Unit, figures: int | None = 4) -> str:
    """Plain text such as "976.2 rpm", "1.2 × 10⁻⁹ m/N" or "50°"."""
    number, power = format_number(u.from_si(si_value), figures)
    if power is not None:
        number += f" × 10{str(power).translate(_SUPERSCRIPTS)}"
    return number + u.text if u.text in ("", "°", "%") else f"{number} {u.text}"


def _symbol(symbol: str, power: int) -> _Symbol:
    return _BANDWIDTH if (symbol, power) == ("Hz", -1) else _SYMBOLS[symbol]


def _terms(spec: str) -> list[Term]:
    if not spec:
        return []
    above, slash, below = spec.partition("/")
    pieces = [] if slash and above == "1" else [(piece, 1) for piece in above.split("*")]
    if below.startswith("(") and below.endswith(")"):
        pieces += [(piece, -1) for piece in below[1:-1].split("*")]
    elif slash:
        pieces.append((below, -1))
    terms = []
    for piece, sign in pieces:
        match = _TERM.fullmatch(piece)
        if not match or match[1] not in _SYMBOLS:
            raise InputError(
                f"'{spec}' is not a known unit. {_nearest(spec)}"
                "Write units in ASCII, like 'kg*m^2', 'N*s/m' or 'kg/(m*s)'."
            )
        terms.append((match[1], sign * int(match[2] or 1)))
    return terms


def _nearest(spec: str) -> str:
    from difflib import get_close_matches

    def loosely(text: str) -> str:
        return re.sub(r"[\s*·.^]", "", text).casefold()

    specs = [*_SYMBOLS, *(known for kind in _KINDS for known in (kind.si, kind.inch_pound))]
    spellings = {loosely(symbol.name): known for known, symbol in _SYMBOLS.items()}
    spellings |= {loosely(known): known for known in specs} | {"°": "deg"}
    near = get_close_matches(loosely(spec), spellings, n=1)
    return f"Did you mean '{spellings[near[0]]}'? " if near else ""


def _dimension(terms: Iterable[Term]) -> Dimension:
    rows = [[power * base for base in _symbol(symbol, power).dimension] for symbol, power in terms]
    return Dimension(*map(sum, zip(*rows, strict=True)))


def _written(terms: Sequence[Term], times: str) -> str:
    def raised(symbol: str, power: int) -> str:
        return symbol if power == 1 else f"{symbol}^{power}"

    above = times.join(raised(symbol, power) for symbol, power in terms if power > 0)
    below = [raised(symbol, -power) for symbol, power in terms if power < 0]
    if not below:
        return above
    if not above:  # "5 1/s" would look like a mixed number
        return times.join(raised(symbol, power) for symbol, power in terms)
    return f"{above}/{below[0]}" if len(below) == 1 else f"{above}/({times.join(below)})"


def _text(terms: Sequence[Term]) -> str:
    if terms == [("deg", 1)]:
        return "°"
    printed = [(_SYMBOLS[symbol].text or symbol, power) for symbol, power in terms]
    return _written(printed, "·").replace("^", "").translate(_SUPERSCRIPTS)


def _spoken(terms: Sequence[Term]) -> str:
    above = [term for term in terms if term[1] > 0]
    words = []
    for place, (symbol, power) in enumerate(above + [term for term in terms if term[1] < 0], 1):
        known = _SYMBOLS[symbol]
        name = (known.plural or known.name + "s") if place == len(above) else known.name
        raised = _POWER_WORDS.get(abs(power), f" to the power {abs(power)}")
        words.append(f"{'per ' if power < 0 else ''}{name}{raised}")
    return " ".join(words)


_KIND_OF = {unit(kind.si).dimension: kind for kind in _KINDS}
