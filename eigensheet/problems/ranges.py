"""The values that a given may be drawn from, in the unit that is printed."""

import math
from dataclasses import dataclass
from functools import lru_cache

from eigensheet.errors import ProblemError
from eigensheet.problems.seeded_random import pick


def to_figures(number: float, figures: int) -> float:
    """Round to significant figures."""
    return float(f"{number:.{figures - 1}e}")


@lru_cache(maxsize=8192)
def _on_grid(low: float, step: float, place: int) -> float:
    return to_figures(round(low + place * step, 15), 12)


@dataclass(frozen=True)
class Between:
    """Evenly spaced numbers, both ends included."""

    low: float
    high: float
    step: float

    def draw(self, key: str) -> float:
        count = math.floor((self.high - self.low) / self.step + 1e-9) + 1
        return _on_grid(self.low, self.step, pick(count, key))

    def bounds(self) -> tuple[float, ...]:
        return (self.low, self.high)

    def converted(self, factor: float) -> "Between":
        """About the same range on a round grid, for a unit 1/factor times as large."""
        decade = 10.0 ** math.floor(math.log10(1.3 * self.step * factor))
        step = max(n * decade for n in (1, 2, 5) if n * decade <= 1.3001 * self.step * factor)
        first = math.ceil(self.low * factor / step - 1e-9)
        last = max(first, math.floor(self.high * factor / step + 1e-9))
        return Between(first * step, last * step, step)


@dataclass(frozen=True)
class OneOf:
    """Listed words, numbers or further ranges, all equally likely."""

    options: tuple["str | float | Range", ...]

    def draw(self, key: str) -> str | float:
        option = self.options[pick(len(self.options), key)]
        return option.draw(key + "/") if isinstance(option, Range) else option

    def bounds(self) -> tuple[float, ...]:
        nested = (o.bounds() if isinstance(o, Range) else (o,) for o in self.options)
        return tuple(bound for bounds in nested for bound in bounds if not isinstance(bound, str))

    def converted(self, factor: float) -> "OneOf":
        return OneOf(
            tuple(
                o.converted(factor) if isinstance(o, Range) else to_figures(float(o) * factor, 2)
                for o in self.options
            )
        )


Range = Between | OneOf


def between(low: float, high: float, *, step: float) -> Between:
    """The numbers low, low + step, … up to high."""
    if not (step > 0 and low <= high and math.isfinite(high - low)):
        raise ProblemError(f"between({low}, {high}, step={step}) needs low ≤ high and step > 0.")
    return Between(low, high, step)


def one_of(*options: str | float | Range) -> OneOf:
    """One of some words (a type of bearing), numbers (stock sizes) or ranges."""
    if not options:
        raise ProblemError("one_of() needs at least one option.")
    if len({isinstance(option, str) for option in options}) > 1:
        raise ProblemError("one_of() takes words or numbers, not both.")
    return OneOf(options)
