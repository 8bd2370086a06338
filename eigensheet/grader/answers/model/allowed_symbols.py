"""Refuse symbols that can be read, but that would not show that the student had the model."""

from collections.abc import Collection, Iterator
from typing import Any

from eigensheet.errors import AnswerError
from eigensheet.formulas.reading import Equation
from eigensheet.formulas.tree import Node
from eigensheet.formulas.writing import as_text_name
from eigensheet.problems import Variant
from eigensheet.problems.modelling.keys import EquationKey, FormulaKey, Key
from eigensheet.problems.modelling.symbols import is_missing


def check_symbols(variant: Variant, key: Key, reading: Any, asked: Collection[str]) -> None:
    """Raise `AnswerError`, which costs no attempt. `asked` are the parts on the sheet."""
    if isinstance(key, FormulaKey):
        space = key.form.space
    else:
        assert variant.model
        space = variant.model.symbolic.space
    if not (used := space.extras.intersection(_names(reading))):
        return
    own = ", ".join(as_text_name(each.name) for each in space.free)
    for symbol in (each for each in space.symbols if each.name in used):
        name = as_text_name(symbol.name)
        is_of_part = symbol.name in variant.problem.declared.of_parts
        if is_missing(variant, symbol) or (is_of_part and symbol.source not in asked):
            raise AnswerError(f"{name} is not a symbol here. Use {own}.")
        if isinstance(key, EquationKey) and symbol.name in key.model.symbolic.standard_symbols:
            raise AnswerError(
                f"With {name}, every system has the same equation. "
                f"Write it in this system's own parameters: {own}."
            )


def _names(reading: Any) -> Iterator[str]:
    """A reading is a formula, an equation, or rows of formulas."""
    if isinstance(reading, Node):
        yield from reading.names()
    else:
        for each in (reading.left, reading.right) if isinstance(reading, Equation) else reading:
            yield from _names(each)
