"""How far honest rounding can move each part.

Every step is taken to be rounded to three figures in the least lucky direction, in whichever
likely unit is worst, and g to be 9.8. The effects are found one at a time and added.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from eigensheet.problems.graph import NO_SOLUTION, Redo, Role, Values
from eigensheet.problems.number_kinds import PLAIN, Plain
from eigensheet.problems.parts import Part
from eigensheet.problems.ranges import to_figures
from eigensheet.units import Unit, coherent, unit

if TYPE_CHECKING:
    from eigensheet.problems.variant import Variant

FIGURES = 3
ROUND_GRAVITY = 9.8
DEFAULT = 0.01
WIDEST = 0.03
MARGIN = 1.05  # for the curvature that adding the effects leaves out


def tolerance_for(need: float, kind: Plain = PLAIN) -> float:
    """The tolerance printed for a part: a whole number of tenths of a per cent."""
    return max(DEFAULT, kind.least, math.ceil(min(need, WIDEST) * 1000 - 1e-6) / 1000)


@lru_cache(maxsize=1024)
def working_units(printed: Unit, units: str) -> frozenset[Unit]:
    """The units in which a student might write down a value that is printed in this one."""
    likely = frozenset({printed, coherent(printed, units == "US")})
    return likely | {unit("Hz")} if printed.kind == "frequency" else likely


def numbers_in(value: Any) -> tuple[float, ...]:
    """The numbers that a student would round: a float, or a flat tuple of them."""
    if isinstance(value, float):
        return (value,)
    if isinstance(value, tuple) and all(isinstance(entry, float) for entry in value):
        return value
    return ()


def rounding_needs(
    variant: "Variant", values: Values, parts: Mapping[str, Part]
) -> dict[str, float]:
    """The relative error that rounding can put into each of these parts of this working."""
    graph = values.graph
    keys = {name: part.of(values) for name, part in parts.items()}
    needs = {name: _conversion_error(variant, part, keys[name]) for name, part in parts.items()}
    measured = [(n, part) for n, part in parts.items() if keys[n] or not part.kind.is_proportional]
    steps, kept = frozenset(p.step for p in parts.values()), values.swapped.union(values.stated)
    sources = steps.union(*map(graph.upstream.__getitem__, steps))
    for source in graph.names:
        if source not in sources:
            continue
        later = graph.downstream[source]
        for nudged in _nudges(variant, values, source):
            redone = _redone(values, source, nudged, graph.redoing(source, steps, kept))
            for name, part in measured:
                if part.step in later or part.step == source:
                    moved = part.number_in(redone)
                    needs[name] += math.inf if moved is None else part.kind.error(moved, keys[name])
    return {name: max(need * MARGIN, parts[name].kind.least) for name, need in needs.items()}


def when_rounded(variant: "Variant", values: Values, part: Part) -> Iterator[Any]:
    """What a part comes to as each number that it is worked from is rounded, one at a time."""
    for source in sorted(values.graph.upstream[part.step]):
        for nudged in _nudges(variant, values, source):
            with suppress(*NO_SOLUTION):
                yield part.of(values.swapping({source: nudged}))


def _redone(values: Values, source: str, nudged: Any, route: list[Redo]) -> Mapping[str, Any]:
    """As `Values.swapping`, but faster: this is where most of a draw's time goes."""
    redone = dict.copy(values)
    redone[source] = nudged
    try:
        for name, function, inputs, are_several in route:
            redone[name] = function(*inputs(redone)) if are_several else function(inputs(redone))
    except (*NO_SOLUTION, TypeError, LookupError):  # some parts may have a value all the same
        return values.swapping({source: nudged})
    return redone


def _nudges(variant: "Variant", values: Values, name: str) -> Iterator[Any]:
    """The value of a given or step, with one of its numbers at a time rounded."""
    if name == "gravity":
        yield ROUND_GRAVITY
        return
    value = values[name]
    numbers = numbers_in(value)
    if not numbers:
        return
    printed = variant.unit_of(name)
    if variant.is_stated(name):
        if _same_figures(printed, variant.units):
            return
        error, likely = _actual_error, frozenset({coherent(printed, variant.units == "US")})
    else:
        # After an earlier rounding the digits are anybody's guess; before one they are known.
        exact = all(_is_copied(variant, source) for source in values.graph.upstream[name])
        error = _actual_error if exact else worst_error
        likely = working_units(printed, variant.units)
    for index, number in enumerate(numbers):
        size = max(error(each.from_si(number)) for each in likely) if number else 0.0
        if size > 1e-12:
            moved = number * (1 + size)
            yield (*numbers[:index], moved, *numbers[index + 1 :]) if value is numbers else moved


def _is_copied(variant: "Variant", name: str) -> bool:
    """Whether a value goes into the working with the digits that the sheet gives it."""
    if not variant.is_stated(name):
        return False
    return name == "units" or _same_figures(variant.unit_of(name), variant.units)


def _conversion_error(variant: "Variant", part: Part, key: float) -> float:
    """A second rounding, where the answer is converted for the sheet (rad/s to rpm, say)."""
    if part.role is not Role.NUMBER or not key:
        return 0.0
    # Even a frequency that is asked for in rad/s may have been found in Hz.
    if part.unit.kind != "frequency" and _same_figures(part.unit, variant.units):
        return 0.0
    error = worst_error(part.unit.from_si(key))
    return error if part.kind.is_proportional else part.kind.error(key * (1 + error), key)


@lru_cache(maxsize=1024)
def _same_figures(printed: Unit, units: str) -> bool:
    decades = math.log10(printed.factor / coherent(printed, units == "US").factor)
    return abs(decades - round(decades)) < 1e-9


def _actual_error(number: float) -> float:
    return abs(to_figures(number, FIGURES) / number - 1)


def worst_error(number: float) -> float:
    leading = float(f"{abs(number):.9e}"[:11])
    # Just under a power of ten, an earlier rounding can carry the number over it.
    return 0.5 * 10.0 ** (1 - FIGURES) / (1 if leading > 9.9 else leading)
