"""Read a function of time as a formula, with any units that are written in it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from eigensheet.errors import AnswerError
from eigensheet.formulas.dimensions import TIME, dimension_of, is_sound
from eigensheet.formulas.parser import readings, tidied
from eigensheet.formulas.reading import settled
from eigensheet.formulas.symbols import Vocabulary
from eigensheet.formulas.tree import Node
from eigensheet.grader.answers.units_in_formulas import (
    NUMERAL,
    in_radians,
    size_of_unit,
    trailing_unit,
    with_degree_signs,
)
from eigensheet.problems.optional.keys import FunctionKey

_BOUND = r"(?:[<>]=?|[≤≥]|\\[lg]eq?)"
_INTERVAL = re.compile(
    rf"(?:[,;] *(?:(?:for|when|if) )?| (?:for|when|if) | \()(?:[\w.]+ *{_BOUND} *)?t *{_BOUND}.*$"
)
_MEASURED = re.compile(rf"({NUMERAL}) ?(mm|cm|μm|um|ft|in|m)\b")
_SECONDS = re.compile(r"(?<=\d) ?(?:s\b(?:\^\(?-1\)?)?|/s\b)")
_IMAGINARY = re.compile(r"(?<![A-Za-z_])([ij])(?=\d)")


@dataclass(frozen=True)
class Formula:
    tree: Node
    scale: float  # the size in SI of the unit that it is written in


def formula_readings(typed: str, key: FunctionKey, decimal_mark: str | None) -> list[Formula]:
    dimensions = {each.name: dimension_of(each.unit) for each in key.symbols}
    vocabulary = Vocabulary({"j": 0.0, "i": 0.0} | dimensions | {"t": TIME}, unlisted=("i", "j"))
    wanted, text = dimension_of(key.unit), " ".join(typed.split())
    if "\n" in typed.strip():
        lines = [line.strip() for line in typed.strip().splitlines()]
        if sum("=" in line for line in lines) > 1:  # all but the last are working
            text = " ".join(lines[max(n for n, line in enumerate(lines) if "=" in line) :])
    text = tidied(_INTERVAL.sub("", with_degree_signs(text[:2000])))
    text = _IMAGINARY.sub(r"\1 ", _SECONDS.sub("", in_radians(text.rpartition("=")[2].strip())))

    def parsed(formula: str, scale: float) -> list[Formula]:
        trees = readings(formula, vocabulary, decimal_mark)
        trees = settled(trees, lambda tree: [(tree, wanted)], vocabulary)
        return [Formula(tree, scale) for tree in trees]

    # The letter m may be a mass or a metre. It is a mass if the dimensions then agree.
    with suppress(AnswerError):
        found = parsed(text, key.unit.factor)
        if is_sound(found[0].tree, vocabulary.dimensions, wanted):
            return found
    text, scale = trailing_unit(text, key.unit) or (text, key.unit.factor)
    return parsed("".join(_without_lengths(text, key, scale)), scale)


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
