"""Analyse a student's own design against each requirement."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from eigensheet.grader.closeness import within
from eigensheet.problems import Limit, Variant
from eigensheet.problems.graph import NO_SOLUTION
from eigensheet.problems.tolerance import DEFAULT
from eigensheet.units import Unit, format_quantity


class Assessment(NamedTuple):
    met: bool  # every requirement
    is_narrow_miss: bool  # none is missed by more than the usual tolerance
    feedback: str  # a sentence on each


def assess(variant: Variant, design: Mapping[str, float]) -> Assessment:
    for name, value in design.items():
        if value <= 0:
            feedback = f"The {name.replace('_', ' ')} must be greater than zero."
            return Assessment(False, False, feedback)
    working = variant.values.swapping(design)
    met, is_near, sentences = True, True, []
    for criterion in variant.problem.criteria:
        try:
            limit: Limit | None = criterion.rule(working)
        except NO_SOLUTION as error:
            met = is_near = False
            sentences.append(f"{criterion.label}: cannot be worked out ({error}), missed.")
            continue
        if limit is None:
            continue
        met &= limit.met
        is_near &= limit.met or within(limit.figure, limit.limit, DEFAULT)
        sentences.append(
            f"{criterion.label}: {_verdict(limit, criterion.measure.unit(variant.units))}."
        )
    return Assessment(met, is_near and not met, " ".join(sentences))


def _verdict(limit: Limit, unit: Unit) -> str:
    bound = format_quantity(limit.limit, unit)
    reached = format_quantity(limit.figure, unit) if math.isfinite(limit.figure) else "unbounded"
    if reached == bound and not limit.met:
        # Just enough figures to show the miss.
        for figures in range(5, 11):
            reached, bound = (
                format_quantity(x, unit, figures) for x in (limit.figure, limit.limit)
            )
            if reached != bound:
                break
    side = "at most" if limit.is_ceiling else "at least"
    return f"{reached} ({side} {bound}), {'met' if limit.met else 'missed'}"
