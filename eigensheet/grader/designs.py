"""Analyse a student's own design against each requirement."""

import math
from collections.abc import Mapping

from eigensheet.problems import Limit, Variant
from eigensheet.problems.graph import NO_SOLUTION
from eigensheet.units import Unit, format_quantity


def assess(variant: Variant, design: Mapping[str, float]) -> tuple[bool, str]:
    """Whether the design meets every requirement, and a sentence on each."""
    for name, value in design.items():
        if value <= 0:
            return False, f"The {name.replace('_', ' ')} must be greater than zero."
    working = variant.values.swapping(design)
    met, sentences = True, []
    for criterion in variant.problem.criteria:
        try:
            limit: Limit | None = criterion.rule(working)
        except NO_SOLUTION as error:
            met = False
            sentences.append(f"{criterion.label}: cannot be worked out ({error}), missed.")
            continue
        if limit is None:
            continue
        met &= limit.met
        sentences.append(
            f"{criterion.label}: {_verdict(limit, criterion.measure.unit(variant.units))}."
        )
    return met, " ".join(sentences)


def _verdict(limit: Limit, unit: Unit) -> str:
    bound = format_quantity(limit.limit, unit)
    reached = format_quantity(limit.figure, unit) if math.isfinite(limit.figure) else "unbounded"
    if reached == bound and not limit.met:
        reached = format_quantity(limit.figure, unit, None)
    side = "at most" if limit.is_ceiling else "at least"
    return f"{reached} ({side} {bound}), {'met' if limit.met else 'missed'}"
