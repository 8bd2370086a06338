"""Whether a number is near enough to another."""

import math
from collections.abc import Mapping

from eigensheet.problems import Variant
from eigensheet.problems.number_kinds import EDGE as EDGE
from eigensheet.problems.ranges import to_figures
from eigensheet.problems.tolerance import FIGURES, numbers_in, working_units
from eigensheet.units import Unit

ZERO_SHARE = 1e-3
_CORRECTIONS = (0.97, 1.0, 1.03)  # a correction is itself worked from rounded numbers


def within(value: float, target: float, tolerance: float) -> bool:
    return abs(value - target) <= tolerance * abs(target) * EDGE


def margin_of(variant: Variant, name: str, tolerance: float) -> float:
    """How far from the key an answer may be, in SI.

    An eigensolver gives 1e-7 for a rigid-body mode, so round a key of exactly zero the margin is
    a thousandth of the smallest other answer of the same kind.
    """
    key, kind = variant.answers[name], variant.parts[name].kind
    if key or not kind.is_proportional:
        return tolerance * kind.span(float(key))
    dimension = variant.parts[name].unit.dimension
    alike = [
        abs(key)
        for other, key in variant.answers.items()
        if isinstance(key, float) and key and variant.parts[other].unit.dimension == dimension
    ]
    return ZERO_SHARE * min(alike, default=0.0)


def matches_key(variant: Variant, name: str, value: float, tolerance: float) -> bool:
    gap = variant.parts[name].kind.gap(value, variant.answers[name])
    return bool(gap <= margin_of(variant, name, tolerance) * EDGE)


def givens_like(variant: Variant, name: str) -> list[tuple[str, float]]:
    """The numbers on the sheet that could be copied into this part's box, each with its name."""
    dimension = variant.parts[name].unit.dimension
    return [
        (given, number)
        for given, declared in variant.problem.givens.items()
        if variant.is_stated(given)
        and not declared.hidden
        and variant.unit_of(given).dimension == dimension
        for number in numbers_in(variant.values[given])
    ]


def is_copied(
    variant: Variant, name: str, value: float, entered: Mapping[str, tuple[float, ...]]
) -> bool:
    """Whether an answer that is near enough to the key is only a given, written out again.

    Honest work may round to a given. So the answer stands where it could have, and another of the
    numbers `entered` for the problem shows that work was done.
    """
    if not (copied := _equal_givens(variant, name, value)):
        return False
    part, key = variant.parts[name], variant.answers[name]
    if math.isclose(value, key, rel_tol=1e-9):
        return False
    is_correction = copied.intersection(variant.problem.steps[part.step].rule.inputs)
    if (
        is_correction
        and part.kind.is_proportional
        and not _rounds_back(value, key, part.unit, variant.units)
    ):
        return True
    return not any(
        matches_key(variant, other, number, tolerance) and not _equal_givens(variant, other, number)
        for other, tolerance in variant.tolerances.items()
        for number in entered.get(other, ())
    )


def _rounds_back(given: float, key: float, printed: Unit, units: str) -> bool:
    """Whether a small correction to a given may be lost in rounding, in any likely unit."""

    def written(value: float, unit: Unit) -> float:
        return unit.to_si(to_figures(unit.from_si(value), FIGURES))

    likely = working_units(printed, units)
    starts = {given, *(written(given, unit) for unit in likely)}
    results = {
        start * (1 + (key / given - 1) * share) for start in starts for share in _CORRECTIONS
    }
    results |= {written(result, unit) for result in results for unit in likely}
    return any(math.isclose(written(result, printed), given, rel_tol=1e-9) for result in results)


def _equal_givens(variant: Variant, name: str, value: float) -> set[str]:
    alike = givens_like(variant, name) if value else ()
    return {given for given, number in alike if math.isclose(value, number, rel_tol=1e-9)}
