"""The symbols that stand for a problem's values, and the points at which answers are compared."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from eigensheet.errors import ProblemError
from eigensheet.formulas.dimensions import dimension_of
from eigensheet.formulas.symbols import pieces
from eigensheet.formulas.tree import Point
from eigensheet.problems.graph import NO_SOLUTION, Values
from eigensheet.problems.modelling.declarations import Declared
from eigensheet.problems.seeded_random import pick
from eigensheet.units import Unit, coherent, unit

if TYPE_CHECKING:
    from eigensheet.problems.variant import Variant

POINTS = 5
_TRIES = 200


@dataclass(frozen=True)
class Symbol:
    name: str
    source: str
    index: int | None
    unit: Unit  # the base unit of the sheet
    is_free: bool
    is_absent: bool  # zero, as a spring is that this variant lacks; it is then zero everywhere
    is_weight: bool = False  # its source is the mass

    def of(self, values: Mapping[str, Any]) -> float:
        value = values[self.source]
        value = float(value if self.index is None else value[self.index])
        return value * float(values["gravity"]) if self.is_weight else value


def symbols_of(declared: Declared, variant: "Variant") -> tuple[Symbol, ...]:
    groups = (True, declared.free), (False, declared.related), (False, declared.of_parts)
    found = [
        symbol
        for is_free, sources in groups
        for names, source in sources.items()
        for symbol in _symbols(names, source, is_free, variant)
    ]
    return (*found, *_weights(found, variant)) if variant.units == "US" else tuple(found)


def _weights(symbols: Sequence[Symbol], variant: "Variant") -> list[Symbol]:
    """Return W for each mass m, and g, as a sheet in US units gives bodies by their weights."""
    taken, force = {each.name for each in symbols}, coherent(unit("N"), True)
    taken |= {"W"} if taken & {"M", "Omega"} else set()  # for which W might be typed
    weights = [
        replace(each, name=name, unit=force, is_free=False, is_weight=True)
        for each in symbols
        if each.unit.dimension == unit("kg").dimension and pieces(each.name)[0] == "m"
        if (name := f"W{each.name[1:]}") not in taken
    ]
    has_gravity = not weights or "g" in taken
    return weights if has_gravity else [*weights, *_symbols("g", "gravity", False, variant)]


def _symbols(names: str, source: str, is_free: bool, variant: "Variant") -> Iterator[Symbol]:
    value = variant.values[source]
    printed = unit("m/s^2") if source == "gravity" else variant.unit_of(source)
    base = coherent(printed, variant.units == "US")
    if isinstance(value, tuple):
        each = names.split() if " " in names else [f"{names}{i + 1}" for i in range(len(value))]
        for index, (name, entry) in enumerate(zip(each, value, strict=False)):
            yield Symbol(name, source, index, base, is_free, is_free and entry == 0)
    elif value is not None:
        yield Symbol(names, source, None, base, is_free, is_free and value == 0)


def is_missing(variant: "Variant", symbol: Symbol) -> bool:
    """Tell a spring that is not there from a value that the sheet gives as zero."""
    given = variant.problem.givens.get(symbol.source)
    return bool(symbol.is_absent and given and (symbol.index is not None or given.when))


def on_sheet(symbols: Sequence[Symbol], values: Values) -> dict[str, float]:
    """The numbers that a student would put for the symbols."""
    return {symbol.name: symbol.unit.from_si(symbol.of(values)) for symbol in symbols}


def setting(symbols: Sequence[Symbol], step: str, values: Values) -> Hashable:
    """All that a step depends on besides the symbols. Variants alike in this share their key."""
    graph, swapped = values.graph, {each.source for each in symbols if each.is_free}
    held: dict[str, str] = {}
    waiting = [step, *(each.source for each in symbols if not each.is_free)]
    while waiting:
        name = waiting.pop()
        if name in swapped or name in held:
            continue
        moves = name == step or not graph.upstream[name].isdisjoint(swapped)
        held[name] = "" if moves else repr(values[name])
        waiting += graph.rules[name].inputs if moves else ()
    signs = tuple(each.of(values) < 0 for each in symbols if each.is_free)
    return step, tuple(symbols), signs, tuple(held.items())


def _swapped(values: Values, symbols: Sequence[Symbol], at: Point) -> Values:
    swaps: dict[str, Any] = {}
    for symbol in symbols:
        if symbol.index is None:
            swaps[symbol.source] = at[symbol.name]
        else:
            entries = list(swaps.get(symbol.source, values[symbol.source]))
            entries[symbol.index] = at[symbol.name]
            swaps[symbol.source] = tuple(entries)
    return values.swapping(swaps)


class Space:
    """The values of one step as its symbols vary."""

    def __init__(
        self,
        symbols: Sequence[Symbol],
        step: str,
        values: Values,
        holds: Callable[[Values], bool] | None = None,
    ) -> None:
        self.symbols, self.step, self.values, self.holds = symbols, step, values, holds
        self.free = [each for each in symbols if each.is_free and not each.is_absent]
        self.dimensions: dict[str, float | None] = {
            each.name: dimension_of(each.unit) for each in symbols
        }
        self.extras = {each.name for each in symbols} - {each.name for each in self.free}

    def working(self, at: Point) -> Values | None:
        """The problem's working with the free symbols at these values, if it holds there."""
        working = _swapped(self.values, self.free, at)
        try:
            value = working[self.step]
            if isinstance(value, complex) or (isinstance(value, float) and math.isnan(value)):
                return None
            return working if self.holds is None or self.holds(working) else None
        except NO_SOLUTION:
            return None

    def candidates(self) -> Iterator[dict[str, float]]:
        """Yield points that are seeded, and of order one, so that no term is too small to count.

        A symbol keeps its sign, and the related ones keep their relations.
        """
        for turn in range(_TRIES):
            at = {each.name: self._drawn(each, turn) for each in self.free}
            if (working := self.working(at)) is not None:
                with suppress(*NO_SOLUTION):
                    yield {each.name: each.of(working) for each in self.symbols}

    @cached_property
    def points(self) -> tuple[dict[str, float], ...]:
        if len(found := tuple(islice(self.candidates(), POINTS))) == POINTS:
            return found
        place = self.values.graph.rules[self.step].place
        raise ProblemError(f"{place}: {self.step} has a value at too few values of its symbols.")

    def tied_points(self, values: Values) -> list[dict[str, float]]:
        """Return test points that keep what one sheet says of its symbols, such as c = 2√(km).

        There are none unless some free symbol is worked out from others.
        """
        sources, graph = {each.source for each in self.free}, values.graph
        worked = {name for name in sources if name in graph.rules and name not in values.stated}
        if not (tied := {name for name in worked if graph.upstream[name] & sources}):
            return []
        loose, found = [each for each in self.free if each.source not in tied], []
        for at in self.points:
            with suppress(*NO_SOLUTION):
                working = _swapped(values, loose, at)
                found.append({each.name: each.of(working) for each in self.symbols})
        return found if len(found) == POINTS else []

    @property
    def base(self) -> dict[str, float]:
        return {each.name: self.points[0][each.name] for each in self.free}

    def _drawn(self, symbol: Symbol, turn: int) -> float:
        # Later turns range more widely, for a step that holds only in a corner.
        spread = 2.6 if turn < _TRIES / 2 else 12.0
        size = spread ** (pick(2001, "point", symbol.name, turn) / 1000 - 1)
        return math.copysign(size, symbol.of(self.values))
