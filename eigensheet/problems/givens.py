"""The data of a problem: how each given is drawn, and which values are possible at all."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

from eigensheet.errors import GivenError, suggest
from eigensheet.problems.ranges import OneOf, Range
from eigensheet.units import Unit, format_quantity


@dataclass(frozen=True)
class Measure:
    """The unit in which a value is printed, on SI sheets and on US customary ones."""

    si: Unit
    us: Unit

    def unit(self, units: str) -> Unit:
        return self.us if units == "US" else self.si


@dataclass(frozen=True)
class Given:
    """A datum of the problem. One with no ranges is always derived from others."""

    name: str
    measure: Measure
    ranges: tuple[Range, ...] = ()  # one for each entry of a list
    us_ranges: tuple[Range, ...] = ()
    is_list: bool = False
    any_count: bool = False
    words: tuple[str, ...] = ()
    whole: bool = False
    may_be_zero: bool = False
    signed: bool = False
    when: tuple[str, tuple[str, ...]] | None = None  # drawn only if that given is one of these
    optional: bool = False
    default: Any = None
    hidden: bool = False  # not printed: the student finds it from a plot or a record

    @cached_property
    def is_case(self) -> bool:
        """Whether this given chooses between cases, as a type of support does."""
        return bool(self.words) and not self.is_list

    def applies(self, givens: Mapping[str, Any]) -> bool:
        return self.when is None or givens.get(self.when[0]) in self.when[1]

    def draw(self, key: str, units: str) -> Any:
        ranges = self.us_ranges if units == "US" else self.ranges
        unit = self.measure.unit(units)
        entries = [
            self._stored(values.draw(f"{key}/{self.name}/{index}"), unit)
            for index, values in enumerate(ranges)
        ]
        return tuple(entries) if self.is_list else entries[0]

    def _stored(self, drawn: str | float, unit: Unit) -> str | float:
        if isinstance(drawn, str):
            return drawn
        return int(drawn) if self.whole else unit.to_si(float(drawn))

    def checked(self, value: Any) -> Any:
        """The value as it is stored, or a GivenError if no real system could have it."""
        if not self.is_list:
            return self._checked_entry(value)
        if isinstance(value, str) or not isinstance(value, Iterable):
            raise GivenError(f"{self.name} must be a list, not {value!r}.")
        entries = tuple(self._checked_entry(entry) for entry in value)
        if self.ranges and not self.any_count and len(entries) != len(self.ranges):
            raise GivenError(f"{self.name} needs {len(self.ranges)} values, not {len(entries)}.")
        if not entries:
            raise GivenError(f"{self.name} needs at least one value.")
        return entries

    def _checked_entry(self, value: Any) -> str | float:
        if self.words:
            if value not in self.words:
                hint = suggest(str(value), self.words)
                raise GivenError(f"{self.name} cannot be '{value}'. {hint}")
            return self.words[self.words.index(value)]  # the enum member, where there is one
        if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
            raise GivenError(f"{self.name} must be a number in SI units, not {value!r}.")
        number = float(value)
        if not math.isfinite(number):
            raise GivenError(f"{self.name} must be finite, not {number}.")
        if not self.signed and (number < 0 or (number == 0 and not self.may_be_zero)):
            rule = "cannot be negative" if self.may_be_zero else "must be greater than zero"
            shown = format_quantity(number, self.measure.si)
            raise GivenError(f"{self.name} {rule}, and {shown} was given.")
        if self.whole and not number.is_integer():
            raise GivenError(f"{self.name} must be a whole number, not {number}.")
        return int(number) if self.whole else number


def words_of(values: Range) -> tuple[str, ...]:
    options = values.options if isinstance(values, OneOf) else ()
    return tuple(dict.fromkeys(option for option in options if isinstance(option, str)))


def converted(ranges: tuple[Range, ...], source: Unit, target: Unit) -> tuple[Range, ...]:
    """Round numbers in the target unit that cover about the same ranges."""
    if source.factor == target.factor:
        return ranges
    return tuple(values.converted(source.factor / target.factor) for values in ranges)
