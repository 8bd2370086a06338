"""Whether a number is near enough to another."""

from eigensheet.problems import Variant

EDGE = 1 + 1e-9  # an answer exactly on the edge is inside, whatever floating point does
ZERO_SHARE = 1e-3


def within(value: float, target: float, tolerance: float) -> bool:
    return abs(value - target) <= tolerance * abs(target) * EDGE


def margin_of(variant: Variant, name: str, tolerance: float) -> float:
    """How far from the key an answer may be, in SI.

    An eigensolver gives 1e-7 for a rigid-body mode, so round a key of exactly zero the margin is
    a thousandth of the smallest other answer of the same kind.
    """
    if key := variant.answers[name]:
        return tolerance * abs(float(key))
    dimension = variant.parts[name].unit.dimension
    alike = [
        abs(key)
        for other, key in variant.answers.items()
        if isinstance(key, float) and key and variant.parts[other].unit.dimension == dimension
    ]
    return ZERO_SHARE * min(alike, default=0.0)


def matches_key(variant: Variant, name: str, value: float, tolerance: float) -> bool:
    return bool(abs(value - variant.answers[name]) <= margin_of(variant, name, tolerance) * EDGE)
