"""The symbols that a formula may use, and the ways in which each is spelt."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property

from eigensheet.formulas.tree import FUNCTIONS

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
GREEK = {name: chr(0x3B1 + place) for place, name in enumerate(_LOWER.split())} | {
    name.title(): chr(0x391 + _LOWER.split().index(name))
    for name in ("gamma", "delta", "theta", "lambda", "phi", "psi", "omega")
}
_OTHER_NAMES = {"omega": ("w",), "Omega": ("W",), "theta": ("th",), "lambda": ("lam", "lamda")}
_FUNCTION_NAMES = {name: name for name in FUNCTIONS} | {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")},
    "√": "sqrt",
    "root": "sqrt",
    "log": "ln",
    "log_10": "log10",
    "det": "det",
}
_PIECES = re.compile(r"([A-Za-z]+)_?(.*?)('*)")


def pieces(name: str) -> tuple[str, str, int]:
    """A symbol's letter or word, its subscript, and how often it is differentiated."""
    found = _PIECES.fullmatch(name)
    return (found[1], found[2], len(found[3])) if found else (name, "", 0)


def is_name(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z]\w*", text, re.ASCII))


class Vocabulary:
    """Symbols by ASCII name (`omega_n`, `m1`), each with its dimension if that is known.

    `coordinates` are those of the symbols that vary with time, and so have derivatives.
    The `unlisted` are read, but not suggested to a student who has used an unknown one.
    """

    def __init__(
        self,
        dimensions: Mapping[str, float | None],
        coordinates: Iterable[str] = (),
        unlisted: Collection[str] = (),
    ) -> None:
        self.dimensions = dict(dimensions)
        self.coordinates = tuple(coordinates)
        self.listed = [name for name in dimensions if "'" not in name and name not in unlisted]

    @cached_property
    def words(self) -> dict[str, tuple[str, str]]:
        """What each spelling is (a name, a function or a constant), and which one."""
        names = [name for name in self.dimensions if "'" not in name]
        words = {name: ("name", name) for name in names}
        for name in names:
            for spelling in spellings(name):
                words.setdefault(spelling, ("name", name))
        for spelling, function in _FUNCTION_NAMES.items():
            for cased in (spelling, spelling.title(), spelling.upper()):
                words.setdefault(cased, ("function", function))
        for spelling in ("pi", "Pi", "PI", "π"):
            words.setdefault(spelling, ("constant", "pi"))
        words.setdefault("e", ("constant", "e"))
        # The other case serves too, unless it is a symbol itself.
        for name in names:
            for spelling in spellings(name):
                for cased in (spelling.lower(), spelling.upper(), spelling.title()):
                    words.setdefault(cased, ("name", name))
        return words

    @cached_property
    def pattern(self) -> str:
        """Any spelling, the longest first. A digit after a symbol would make another symbol."""
        return "|".join(
            re.escape(word) + (r"(?![\d_])" if self.words[word][0] == "name" else "")
            for word in sorted(self.words, key=len, reverse=True)
        )

    @cached_property
    def coordinate_pattern(self) -> str:
        """The letter of any coordinate, without its subscript."""
        letters = {each for name in self.coordinates for each in spellings(pieces(name)[0])}
        return "|".join(map(re.escape, sorted(letters, key=len, reverse=True)))


def spellings(name: str) -> Iterator[str]:
    stem, subscript, _ = pieces(name)
    for letter in (stem, GREEK.get(stem, stem), *_OTHER_NAMES.get(stem, ())):
        yield letter + subscript
        if subscript:
            yield f"{letter}_{subscript}"
