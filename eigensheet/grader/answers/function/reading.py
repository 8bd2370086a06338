"""Read a function of time as a formula, with its units and any names that the student defines."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from eigensheet.errors import AnswerError
from eigensheet.formulas import grids
from eigensheet.formulas.calculus import TooInvolved, limited, substituted
from eigensheet.formulas.dimensions import TIME, dimension_of, is_sound
from eigensheet.formulas.parser import LONGEST_FORMULA, readings, tidied
from eigensheet.formulas.reading import settled
from eigensheet.formulas.symbols import GREEK, Vocabulary, is_name, pieces, spellings
from eigensheet.formulas.tree import Node, Number, Product, Quotient, multiplied
from eigensheet.formulas.typography import BREAK
from eigensheet.grader.answers.function.remarks import is_in_time, without_remark
from eigensheet.grader.answers.units_in_formulas import (
    NUMERAL,
    in_radians,
    size_of_unit,
    trailing_unit,
    with_degree_signs,
)
from eigensheet.problems.optional.keys import FunctionKey

MOST_CLAUSES = 20
_BOUND = r"(?:[<>]=?|[≤≥]|\\[lg]eq?)"
_INTERVAL = re.compile(
    rf"(?:[,;] *(?:(?:for|when|if) )?| (?:for|when|if) | \()"
    rf"(?:[\w.]+ *{_BOUND} *)?t *{_BOUND}[^,;\n]*"
)
_OF_A_PROGRAM = re.compile(r"(?:^|\s)[#%].*|@\(t\)|\blambda t:")
_JOINED = re.compile(r"(?<=[-+*/=])\s*\n|\n\s*(?=[-+*/=])")
_APART = re.compile(r"[\n;]|,(?!\d)|\b(?:where|with|and|so)\b")
_WORDS = re.compile(r"[A-Za-z]{3,}[A-Za-z :.]*")
_MEASURED = re.compile(rf"({NUMERAL}) ?(mm|cm|μm|um|ft|in|m)\b")
_SECONDS = re.compile(r"(?<=\d) ?(?:s\b(?:\^\(?-1\)?)?|/s\b)")
_SPEED = re.compile(r"(?<=\d)( ?(?:[cm]?m|in|ft))/s$")  # with t in seconds, a speed is a length
_IMAGINARY = re.compile(r"(?<![A-Za-z_])([ij])(?=\d)")
_ATAN2 = re.compile(r"\ba(?:rc)?tan2 ?\(")
_SPELT = {letter: name for name, letter in GREEK.items()}


@dataclass(frozen=True)
class Formula:
    tree: Node
    scale: float  # the size in SI of the unit that it is written in


def formula_readings(
    typed: str, key: FunctionKey, listed: list[str], decimal_mark: str | None
) -> list[Formula]:
    """The last formula in t is the answer. `listed` are the symbols that the sheet offers."""
    if len(typed) > 3 * LONGEST_FORMULA:
        raise AnswerError(f"A formula may have at most {LONGEST_FORMULA} characters.")
    lines = _OF_A_PROGRAM.sub("", with_degree_signs(typed)).splitlines()
    text = _JOINED.sub(" ", "\n".join(tidied(_INTERVAL.sub("", each)) for each in lines))
    clauses = [" ".join(each.split()) for each in grids.split(text, _APART)]
    if not 0 < len(clauses) <= MOST_CLAUSES:
        raise AnswerError("Give one formula in t, and only the names that it needs.")
    reader = _Reader(key, listed, decimal_mark, typed)
    for clause in (each for each in clauses if "=" in each):
        reader.define(clause)
    vocabulary = Vocabulary(reader.dimensions)
    clauses = [without_remark(each, vocabulary, key.unit) for each in clauses]
    formulas = [each for each in clauses if not _WORDS.fullmatch(each)]
    in_time = [each for each in formulas if is_in_time(each.rpartition("=")[2], vocabulary)]
    answer = (in_time or formulas or clauses)[-1]
    if "=" in answer and answer in in_time:  # it begins at its name, so what is above is working
        place = formulas.index(answer)
        formulas = [x for n, x in enumerate(formulas) if n >= place or x in in_time]
    # Only words and statements may be passed over, as anything else may be part of the answer.
    unnamed = [each for each in formulas if "=" not in each]
    if any(each is not answer for each in unnamed) or (unnamed and in_time[1:]):
        raise AnswerError("This is more than one formula. Type one, on one line.")
    reader = _Reader(key, listed, decimal_mark, typed)
    for clause in (each for each in clauses if each is not answer and "=" in each):
        reader.define(clause)
    return reader.read(answer)


class _Reader:
    def __init__(self, key: FunctionKey, listed: list[str], mark: str | None, typed: str) -> None:
        self.key, self.listed, self.mark = key, listed, mark
        # A capital I is more likely an impulse or an inertia than the root of −1.
        imaginary = {name: 0.0 for name in "ij" if name.upper() not in typed}
        own = {each.name: dimension_of(each.unit) for each in key.symbols}
        self.dimensions: dict[str, float | None] = {**imaginary, **own, "t": TIME}
        self.texts: dict[str, str] = {}

    def define(self, clause: str) -> None:
        first = clause.partition("=")[0].replace(BREAK, "").strip()
        word = "".join(_SPELT.get(letter, letter) for letter in first.rpartition(" ")[2])
        name = next((n for n in self.dimensions if first in spellings(n)), word)
        if is_name(name) and name not in ("t", "e", self.key.letter) and pieces(name)[0] != "pi":
            self.texts[name] = clause
            self.dimensions[name] = None

    def read(self, clause: str) -> list[Formula]:
        found = self._formulas(clause)
        has_lengths = False
        for _ in self.texts:  # a name may be defined by others
            used = {name for each in found for name in each.tree.names() if name in self.texts}
            meanings = {name: self._formulas(self.texts[name])[0] for name in used}
            has_lengths |= any(self._has_unit(self.texts[name]) for name in used)
            trees = {name: self._in_base_units(each) for name, each in meanings.items()}
            try:
                found = [Formula(limited(substituted(e.tree, trees)), e.scale) for e in found]
            except TooInvolved:
                raise AnswerError("The names here are defined by each other too often.") from None
        if waiting := sorted(found[0].tree.names() & self.texts.keys()):
            raise AnswerError(f"{waiting[0]} is defined by itself.")
        # A unit after the whole says no more than those of its constants have.
        return (
            [Formula(each.tree, self.key.unit.factor) for each in found] if has_lengths else found
        )

    def _has_unit(self, clause: str) -> bool:
        return bool(trailing_unit(clause, self.key.unit)) and self.key.unit.spec != "rad"

    def _in_base_units(self, formula: Formula) -> Node:
        return multiplied(
            [formula.tree, Number(float(f"{formula.scale / self.key.unit.factor:.9g}"))]
        )

    def _formulas(self, clause: str) -> list[Formula]:
        key, wanted = self.key, dimension_of(self.key.unit)
        unlisted = self.dimensions.keys() - {*self.listed, "t"}
        vocabulary = Vocabulary(self.dimensions, unlisted=unlisted)
        text = in_radians(_without_atan2(clause.rpartition("=")[2].strip()))
        text = _IMAGINARY.sub(r"\1 ", _SECONDS.sub("", _SPEED.sub(r"\1", text)))

        def parsed(formula: str, scale: float) -> list[Formula]:
            trees = readings(formula, vocabulary, self.mark)
            # Nobody means a/b sin ωt to divide by the sine.
            trees = [each for each in trees if not _divides_by_time(each)] or trees
            trees = settled(trees, lambda tree: [(tree, wanted)], vocabulary)
            return [Formula(tree, scale) for tree in trees]

        # The letter m may be a mass or a metre. It is a mass if the dimensions then agree.
        with suppress(AnswerError):
            found = parsed(text, key.unit.factor)
            known = vocabulary.dimensions | dict.fromkeys(self.texts, 0.0)
            if is_sound(found[0].tree, known, wanted):
                return found
        text, scale = trailing_unit(text, key.unit) or (text, key.unit.factor)
        return parsed("".join(_without_lengths(text, key, scale)), scale)


def _divides_by_time(tree: Node) -> bool:
    divisors = (each.below for each in tree.walk() if isinstance(each, Quotient))
    return any(isinstance(each, Product) and "t" in each.names() for each in divisors)


def _without_atan2(text: str) -> str:
    """Write atan2(y, x) as the angle of x + jy."""
    while found := _ATAN2.search(text):
        end = grids.closing(text, found.end() - 1)
        if len(pair := grids.split(text[found.end() : end], re.compile(","))) != 2:
            raise AnswerError("atan2 takes two values, with a comma between them.")
        text = f"{text[: found.start()]}angle({pair[1]} + j ({pair[0]})){text[end + 1 :]}"
    return text


def _without_lengths(text: str, key: FunctionKey, scale: float) -> Iterator[str]:
    """Yield the text with each length such as 40 mm as a bare number."""
    start = 0
    for found in _MEASURED.finditer(text):
        before, size = text[: found.start()].rstrip(), size_of_unit(found[2], key.unit)
        if before.endswith("(") and text[found.end() :].lstrip().startswith(")"):
            before = before[:-1].rstrip()
        is_factor = before.count("(") == before.count(")") and not before.endswith("/")
        if size and (found[2] != "m" or is_factor):
            yield text[start : found.end(1)] + ("" if size == scale else f"*{size / scale:.6g}")
            start = found.end()
    yield text[start:]
