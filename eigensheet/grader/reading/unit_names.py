"""The words that people write for a unit, and the symbols that each may stand for."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from eigensheet.units import unit


class Spelling(NamedTuple):
    """One way to take a word: "Nms" as N, m and s."""

    symbols: tuple[str, ...]
    miscased: bool


# Only the prefixes met in vibrations, so that KG, MM and Mpa each have just one meaning.
_SYMBOLS = (
    "nm um mm cm m km mg g kg Mg t us ms s min h urad mrad rad krad mHz Hz kHz MHz "
    "mN N kN MN GN Pa kPa MPa GPa mA A kA mT T J"
)
# A slip of the shift key is likelier here than the unit that is written.
_DOUBTFUL = {"Mm": ("mm", "Mm"), "mPa": ("MPa", "mPa")}

# These are the same in any case. A closing "(s)" allows the plural.
_NAMES = {
    "m": "metre(s) meter(s) mtr(s)",
    "um": "micron(s)",
    "mm": "mms",
    "cm": "cms",
    "in": 'in(s) inch inches "',
    "ft": "ft foot feet '",
    "mil": "mil(s) thou",
    "g": "gram(s) gramme(s) gm(s)",
    "kg": "kgs kilo(s)",
    "t": "tonne(s)",
    "lb": "lb(s) lbm pound(s)",
    "oz": "oz ounce(s)",
    "slug": "slug(s)",
    "s": "sec(s) second(s)",
    "ms": "msec(s)",
    "min": "mins minute(s)",
    "h": "hr(s) hour(s)",
    "rad": "rads radian(s) rd",
    "deg": "° deg(s) degree(s)",
    "arcmin": "' arcmin arcminute(s)",
    "arcsec": '" arcsec arcsecond(s)',
    "rev": "rev(s) revolution(s) rotation(s) turn(s) cycle(s) cyc oscillation(s) osc "
    "vibration(s) vib",
    "Hz": "hertz herz hzs cps rps",
    "rpm": "rpm(s) cpm",
    "N": "newton(s)",
    "kgf": "kgf kp",
    "lbf": "lbf(s) lb(s) pound(s)",
    "ozf": "ozf oz ounce(s)",
    "kip": "kip(s) klbf",
    "Pa": "pascal(s)",
    "bar": "bar(s)",
    "psi": "psi",
    "ksi": "ksi kpsi",
    "Mpsi": "mpsi msi",
    "gn": "g(s) gn grms",
    "A": "amp(s) ampere(s)",
    "T": "tesla(s)",
    "J": "joule(s)",
    "mph": "mph",
    "dB": "db dbs vdb decibel(s)",
    "%": "% percent pct",
}
_PREFIX_NAMES = {
    "n": "nano",
    "u": "micro",
    "m": "milli",
    "c": "centi",
    "k": "kilo",
    "M": "mega",
    "G": "giga",
}
_PREFIXED = ("m", "g", "s", "rad", "Hz", "N", "Pa", "A", "T")

# Inside a longer word these would only add far-fetched readings: "mms⁻¹" is not m/ms.
_ONLY_FIRST = {"ms", "us", "mN", "t", "T", "A", "h", "rev", "gn", "mph", "dB"}
_MOST_SYMBOLS = 4


def _any_case_names() -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for symbol, words in _NAMES.items():
        for word in words.split():
            for name in {word.removesuffix("(s)"), word.replace("(s)", "s")}:
                names.setdefault(name, []).append(symbol)
                if symbol in _PREFIXED and len(name) > 2:
                    for prefix, spelt in _PREFIX_NAMES.items():
                        names[spelt + name] = [prefix + symbol]
    return names


_ANY_CASE = _any_case_names()
_EXACT = {symbol: (symbol,) for symbol in _SYMBOLS.split()} | _DOUBTFUL
_FOLDED: dict[str, list[str]] = {}
for _symbol in _SYMBOLS.split():
    _FOLDED.setdefault(_symbol.lower(), []).append(_symbol)


@lru_cache(maxsize=1024)
def spellings(word: str) -> tuple[Spelling, ...]:
    """Every way to take a word as one unit or as several run together, likeliest first."""
    exact = sorted(set(_splits(word, fold=False)), key=_brevity)
    found = [Spelling(symbols, miscased=False) for symbols in exact]
    # Whoever wrote "Nm" chose those capitals, and did not mean nanometres.
    if not exact or word.islower() or word.isupper():
        folded = sorted(set(_splits(word, fold=True)) - set(exact), key=_brevity)
        found += [Spelling(symbols, miscased=True) for symbols in folded]
    return tuple(found)


def _brevity(symbols: tuple[str, ...]) -> tuple[int, tuple[str, ...]]:
    return len(symbols), symbols


def _splits(word: str, *, fold: bool, before: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    if not word:
        yield before
    elif len(before) < _MOST_SYMBOLS:
        for end in range(1, len(word) + 1):
            piece = word[:end]
            cased = _FOLDED.get(piece.lower(), ()) if fold else _EXACT.get(piece, ())
            for symbol in (*cased, *_ANY_CASE.get(piece.lower(), ())):
                if _may_follow(before, symbol):
                    yield from _splits(word[end:], fold=fold, before=(*before, symbol))


def _may_follow(before: tuple[str, ...], symbol: str) -> bool:
    """Whether a symbol can continue a word. No dimension comes twice: "mm" is never m·m."""
    if before and (symbol in _ONLY_FIRST or before[0] == "gn"):
        return False
    return all(unit(earlier).dimension != unit(symbol).dimension for earlier in before)
