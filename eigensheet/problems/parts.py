"""What a student is asked for: a number, a choice between options, a design or a model."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from eigensheet.problems.graph import NO_SOLUTION, Role
from eigensheet.problems.number_kinds import PLAIN, Plain
from eigensheet.units import Unit

if TYPE_CHECKING:
    from eigensheet.figures import Figure
    from eigensheet.problems.modelling.keys import Key


@dataclass(frozen=True)
class Option:
    """One answer to a choice. `reason` tells a student who picks it why it is wrong."""

    name: str
    text: str
    reason: str = ""
    mistake: str | None = None


@dataclass(frozen=True)
class Choice:
    """What a choice step returns: the options as printed, and the name of the right one."""

    options: tuple[Option, ...]
    answer: str
    # Draws all the options, where they are sketches.
    figure: "Callable[[], Figure] | None" = field(default=None, compare=False, kw_only=True)

    def lettered(self) -> dict[str, Option]:
        return {chr(ord("A") + index): option for index, option in enumerate(self.options)}


@dataclass(frozen=True)
class Limit:
    """What a criterion returns: the figure that a design reaches, and its limit."""

    figure: float
    limit: float
    is_ceiling: bool

    @property
    def met(self) -> bool:
        slack = 1e-9 * abs(self.limit)  # a design exactly on the limit meets it
        if self.is_ceiling:
            return self.figure <= self.limit + slack
        return self.figure >= self.limit - slack


def at_most(figure: float, limit: float) -> Limit:
    return Limit(figure, limit, is_ceiling=True)


def at_least(figure: float, limit: float) -> Limit:
    return Limit(figure, limit, is_ceiling=False)


@dataclass(frozen=True)
class Part:
    name: str
    step: str
    index: int | None  # its place in a step that gives several numbers
    role: Role  # NUMBER, CHOICE, DESIGN or MODEL
    unit: Unit
    signed: bool
    key: "Key | None" = field(default=None, compare=False)  # of a MODEL part
    family: str = ""  # the name for it and its like, where that is not its step's
    kind: Plain = PLAIN

    @property
    def group(self) -> str:
        """The name by which an assignment sets it together with its like, as `frequency` does."""
        return self.family or self.step

    @property
    def is_written(self) -> bool:
        """Whether a person marks it."""
        return self.key is not None and self.key.kind == "written"

    def of(self, values: Mapping[str, Any]) -> Any:
        value = values[self.step]
        return value if self.index is None else value[self.index]

    def number_in(self, values: Mapping[str, Any]) -> float | None:
        """The part's value in some changed working, or None if that working breaks down."""
        try:
            number = float(self.of(values))
        except (*NO_SOLUTION, TypeError, IndexError):  # TypeError: the root of a negative number
            return None
        return number if math.isfinite(number) else None

    def option_in(self, values: Mapping[str, Any]) -> str | None:
        """The same for a choice."""
        try:
            return str(self.of(values).answer)
        except NO_SOLUTION:
            return None
