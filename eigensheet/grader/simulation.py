"""Simulated students, who work a variant by hand: `verify` and the benchmarks mark them."""

from collections.abc import Mapping
from random import Random
from typing import Any

from eigensheet.grader.answers.types import type_of
from eigensheet.problems import Variant
from eigensheet.problems.graph import Values
from eigensheet.problems.ranges import to_figures
from eigensheet.problems.tolerance import FIGURES, ROUND_GRAVITY, numbers_in, working_units
from eigensheet.units import Unit, coherent, format_quantity


class HandWorking(Values):
    """Working in which each result is written down to three figures before it is used."""

    def __init__(self, variant: Variant, chance: Random, swaps: Mapping[str, Any]) -> None:
        gravity = chance.choice([variant.values["gravity"], ROUND_GRAVITY])
        super().__init__(variant.values.graph, {"gravity": gravity, "units": variant.units})
        self.variant, self.chance, self.swaps = variant, chance, swaps
        self.share_rounded = chance.choice([1.0, 1.0, 0.5])

    def __missing__(self, name: str) -> Any:
        variant = self.variant
        printed = variant.unit_of(name)
        if variant.is_stated(name):
            value = self.swaps.get(name, variant.values[name])
            base = coherent(printed, variant.units == "US")
            # A given is copied as it stands, unless converting it makes new digits.
            copied = f"{printed.factor / base.factor:.6e}".startswith("1.000000")
            units = [] if copied else [base]
        else:
            value = self.swaps[name] if name in self.swaps else self.graph.rules[name](self)
            units = sorted(working_units(printed, variant.units), key=lambda unit: unit.spec)
        if units and numbers_in(value) and self.chance.random() < self.share_rounded:
            value = _written(value, self.chance.choice(units))
        self[name] = value
        return value


def _written(value: Any, unit: Unit) -> Any:
    if isinstance(value, tuple):
        return tuple(_written(entry, unit) for entry in value)
    return unit.to_si(to_figures(unit.from_si(value), FIGURES))


def by_hand(
    variant: Variant, chance: Random, swaps: Mapping[str, Any] | None = None
) -> dict[str, str]:
    """What a student types who rounds honestly and, given `swaps`, carries those errors on.

    A part that their working cannot reach is left out.
    """
    working = HandWorking(variant, chance, swaps or {})
    typed = ((n, type_of(variant, p).by_hand(working, chance)) for n, p in variant.parts.items())
    return {name: text for name, text in typed if text}


def slip(variant: Variant, name: str, factor: float) -> dict[str, Any]:
    """The swap that makes one part wrong by a factor."""
    return variant.swaps_for({name: scaled(variant, name, variant.answers[name], factor)})


def scaled(variant: Variant, name: str, value: float, factor: float) -> float:
    """A value that is out by a factor, or by as much in its own kind of number."""
    kind = variant.parts[name].kind
    if kind.is_proportional:
        return value * factor
    return value + ((factor - 1) * kind.span(value) or (1 if factor > 1 else -1))


def typed_key(variant: Variant) -> dict[str, str]:
    """The key as the worked solution prints it."""
    return {
        name: key if isinstance(key, str) else format_quantity(key, variant.parts[name].unit)
        for name, key in variant.answers.items()
    }
