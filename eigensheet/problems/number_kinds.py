"""The kinds of number that a part may ask for. Each knows how near two values are.

A tolerance is always a share of the kind's `span`, so that one setting serves them all: 1% is a
hundredth of a plain number, one degree of a direction, and half a decibel of a level.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

from eigensheet.errors import ProblemError

EDGE = 1 + 1e-9  # an answer exactly on the edge is inside, whatever floating point does


@dataclass(frozen=True)
class Plain:
    """A size, whose errors are in proportion to it."""

    # Whether a factor, such as a power of ten, is a likely slip, and zero no real value.
    is_proportional: ClassVar[bool] = True

    @property
    def least(self) -> float:
        """The tolerance that is needed even with no rounding."""
        return 0.0

    def span(self, target: float) -> float:
        return abs(target)

    def gap(self, value: float, target: float) -> float:
        return abs(value - target)

    def error(self, value: float, target: float) -> float:
        """The tolerance that would just admit this value."""
        return abs(value / target - 1)

    def within(self, value: float, target: float, tolerance: float) -> bool:
        return self.gap(value, target) <= tolerance * self.span(target) * EDGE

    def spellings(self, value: float) -> tuple[float, ...]:
        """The likely ways to write one value, for a quiz that can only compare numbers."""
        return (value,)

    def terms(self, tolerance: float) -> str:
        """The margin as it is printed beside the box."""
        return f"±{tolerance * 100:.3g}%"


@dataclass(frozen=True)
class Estimate(Plain):
    """A size that is read off a plot or a record, and so can be no better than `spread`."""

    spread: float

    def __post_init__(self) -> None:
        if not 0 < self.spread < 0.5:
            raise ProblemError(f"an Estimate's spread is a fraction below 0.5, not {self.spread}.")

    @property
    def least(self) -> float:
        return self.spread


class _Absolute(Plain):
    is_proportional = False

    def error(self, value: float, target: float) -> float:
        return self.gap(value, target) / self.span(target)


class Direction(_Absolute):
    """An angle round a circle, which is the same a whole turn away."""

    def span(self, target: float) -> float:
        return math.radians(100)

    def gap(self, value: float, target: float) -> float:
        # Past a few turns it is no direction, but more likely degrees that were called radians.
        return abs(math.remainder(value - target, math.tau) if abs(value) < 20 else value - target)

    def spellings(self, value: float) -> tuple[float, ...]:
        return tuple(value % math.tau + turns * math.tau for turns in (0, -1, 1))

    def terms(self, tolerance: float) -> str:
        return f"±{tolerance * 100:.3g}°"


class Decibels(_Absolute):
    """A level. Three figures place one of over 100 dB only to half a decibel."""

    def span(self, target: float) -> float:
        return 50.0

    def terms(self, tolerance: float) -> str:
        return f"±{tolerance * self.span(0):.3g} dB"


class Count(_Absolute):
    """A whole number, which is right or wrong whatever the tolerance."""

    def span(self, target: float) -> float:
        return 0.0

    def gap(self, value: float, target: float) -> float:
        return 0.0 if math.isclose(value, target, rel_tol=1e-12) else abs(value - target)

    def error(self, value: float, target: float) -> float:
        return math.inf if self.gap(value, target) else 0.0

    def terms(self, tolerance: float) -> str:
        return "integer"


PLAIN = Plain()
