"""Read a typed formula or equation, settling what doubts can be settled."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from eigensheet.errors import AnswerError, InputError
from eigensheet.formulas.dimensions import is_sound
from eigensheet.formulas.parser import MOST_READINGS, readings, tidied
from eigensheet.formulas.symbols import Vocabulary, is_name
from eigensheet.formulas.tree import ZERO, Node, added, is_zero, negated, value_of
from eigensheet.formulas.writing import Writer, as_latex, as_text, as_typed

Reading = TypeVar("Reading")
_EQUALS = re.compile("==?")
_TRAILING_UNIT = re.compile(r"\s+[(\[]?(?:in )?(?:rad/s(?:ec)?|Hz)[)\]]?$")


@dataclass(frozen=True)
class Formula:
    """A formula that has been read."""

    tree: Node

    def evaluate(self, values: Mapping[str, float]) -> float:
        """Its value, given each of its symbols by ASCII name."""
        if missing := sorted(self.symbols.difference(values)):
            raise InputError(f"The formula needs a value for {', '.join(missing)}.")
        value = value_of(self.tree, values)
        if math.isnan(value):
            raise AnswerError("The formula has no finite, real value there.")
        return value

    @property
    def symbols(self) -> set[str]:
        return self.tree.names()

    @property
    def latex(self) -> str:
        return as_latex(self.tree)

    def __str__(self) -> str:
        return as_typed(self.tree)


@dataclass(frozen=True)
class Equation:
    left: Node
    right: Node

    @property
    def residual(self) -> Node:
        return self.left if is_zero(self.right) else added([self.left, negated(self.right)])

    def written(self, write: Writer) -> str:
        return f"{write(self.left)} = {write(self.right)}"


def read_formula(text: str, symbols: Iterable[str]) -> Formula:
    """Read a formula in these symbols, or raise `AnswerError` with a message for the student.

    >>> round(read_formula("√(k/(M + m/3))", ["k", "M", "m"]).evaluate(dict(k=400, M=2, m=0.3)), 2)
    13.8
    """
    found = formula_readings(text, _without_dimensions(tuple(symbols)))
    if len(found) > 1:
        raise AnswerError(ambiguity(map(as_text, found)))
    return Formula(found[0])


@lru_cache(maxsize=64)
def _without_dimensions(symbols: tuple[str, ...]) -> Vocabulary:
    for name in symbols:
        if not is_name(name):
            raise InputError(f"'{name}' cannot name a symbol. Use ASCII, as in omega_n or m1.")
    return Vocabulary(dict.fromkeys(symbols))


def ambiguity(written: Iterable[str]) -> str:
    first, second, *_ = written
    return f"This has two readings: {first} and {second}. Use brackets to show which you mean."


def formula_readings(
    text: str, vocabulary: Vocabulary, wanted: float | None = None, mark: str | None = None
) -> list[Node]:
    """The readings that remain. Whatever stands before the last = is a name, or working."""
    text = _TRAILING_UNIT.sub("", tidied(text).rpartition("=")[2])
    return settled(readings(text, vocabulary, mark), lambda tree: [(tree, wanted)], vocabulary)


def equation_readings(text: str, vocabulary: Vocabulary, mark: str | None = None) -> list[Equation]:
    """With no = sign, the formula is taken to equal zero."""
    sides = _EQUALS.split(tidied(text))
    if len(sides) == 3:
        with suppress(AnswerError):
            readings(sides[0], vocabulary, mark)
            sides.append("")
        sides = sides[1:] if len(sides) == 3 else sides  # the first is a name, as in ΣF = …
    if len(sides) > 2:
        raise AnswerError("Type one equation, with one = sign.")
    lefts = readings(sides[0], vocabulary, mark)
    rights = readings(sides[1], vocabulary, mark) if len(sides) > 1 else [ZERO]
    found = [Equation(left, right) for left in lefts for right in rights]
    if len(found) > MOST_READINGS:
        raise AnswerError(ambiguity(each.written(as_text) for each in found[:2]))
    return settled(found, lambda each: [(each.residual, None)], vocabulary)


def settled(
    found: Sequence[Reading],
    trees: Callable[[Reading], Iterable[tuple[Node, float | None]]],
    vocabulary: Vocabulary,
) -> list[Reading]:
    """Those readings whose dimensions agree, each distinct one once.

    If none agrees the answer is wrong however it is read, and the first will do.
    """
    if len(found) == 1:
        return list(found)
    known = vocabulary.dimensions
    for numbers in (0.0, None):
        sound = [
            each
            for each in found
            if all(is_sound(tree, known, wanted, numbers) for tree, wanted in trees(each))
        ]
        if sound:
            at = {name: 1 + 1 / (place + math.e) for place, name in enumerate(known)}
            distinct = {
                tuple(f"{value_of(tree, at):.9g}" for tree, _ in trees(each)): each
                for each in reversed(sound)
            }
            return [each for each in sound if any(each is kept for kept in distinct.values())]
    return [found[0]]
