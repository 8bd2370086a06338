"""Whether a number is near enough to another."""

from eigensheet.problems import Variant

EDGE = 1 + 1e-9  # an answer exactly on the edge is inside, whatever floating point does
ZERO_SHARE = 1e-3


def within(value: float, target: float, tolerance: float) -> bool:
    return abs(value - target) <= tolerance * abs(target) * EDGE


def zero_margin(variant: Variant, name: str) -> float:
    """How far from a key of exactly zero an answer may be.

    An eigensolver gives 1e-7 for a rigid-body mode, so the margin is a thousandth of the
    smallest other answer of the same kind.
    """
    dimension = variant.parts[name].unit.dimension
    alike = [
        abs(key)
        for other, key in variant.answers.items()
        if isinstance(key, float) and key and variant.parts[other].unit.dimension == dimension
    ]
    return ZERO_SHARE * min(alike, default=0.0)


def matches_key(variant: Variant, name: str, value: float, tolerance: float) -> bool:
    key = variant.answers[name]
    return within(value, key, tolerance) if key else abs(value) <= zero_margin(variant, name)
