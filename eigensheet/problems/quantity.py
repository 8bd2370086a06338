"""An SI float that prints in the sheet's units, for templates and figures."""

from typing import Any, Self

from eigensheet.errors import ProblemError
from eigensheet.units import Unit, coherent, format_quantity, unit, us_customary

FIGURES = 4  # one more than students are asked to keep, so that they can follow the arithmetic


class Quantity(float):
    """Calculates as its SI value; `str()` gives "12.5 mm"."""

    __slots__ = ("bare", "figures", "unit", "units")
    unit: Unit
    units: str
    figures: int | None  # None prints a given exactly
    bare: bool  # printed without its unit

    def __new__(
        cls, si: float, unit: Unit, units: str, figures: int | None = FIGURES, bare: bool = False
    ) -> Self:
        self = super().__new__(cls, si)
        self.unit, self.units, self.figures, self.bare = unit, units, figures, bare
        return self

    def __str__(self) -> str:
        if self.bare:
            return format_quantity(self.number, unit(""), self.figures)
        return format_quantity(float(self), self.unit, self.figures)

    @property
    def number(self) -> float:
        """The value in the unit that is printed."""
        return self.unit.from_si(float(self))

    def like(self, si: float, figures: int = FIGURES) -> "Quantity":
        """Another value in the same unit."""
        return Quantity(si, self.unit, self.units, figures)

    def to(self, spec: str) -> "Quantity":
        """In another unit, or in that unit's counterpart on a US customary sheet."""
        target = _for_sheet(spec, self.units)
        if self.unit.spec and target.dimension != self.unit.dimension:
            raise ProblemError(f"a value in {self.unit.spec} cannot be shown in {spec}")
        return self._in(target, bare=False)

    def base(self, bare: bool = False) -> "Quantity":
        """In the coherent units that formulas take: SI, or inch, pound-force and second."""
        return self._in(coherent(self.unit, self.units == "US"), bare)

    def _in(self, target: Unit, bare: bool) -> "Quantity":
        number = target.from_si(float(self))
        exact = self.figures is None and f"{number:.5e}"[:7] + "0000" == f"{number:.9e}"[:11]
        return Quantity(self, target, self.units, None if exact else self.figures or FIGURES, bare)


def with_unit(value: Any, printed: Unit | str, units: str, exact: bool = False) -> Any:
    """Make each float in a value, or in its nested tuples, a Quantity."""
    if isinstance(printed, str):
        printed = _for_sheet(printed, units)
    if isinstance(value, float):
        return Quantity(value, printed, units, None if exact else FIGURES)
    if type(value) is tuple:
        return tuple(with_unit(entry, printed, units, exact) for entry in value)
    return value


def _for_sheet(spec: str, units: str) -> Unit:
    return us_customary(unit(spec)) if units == "US" else unit(spec)
