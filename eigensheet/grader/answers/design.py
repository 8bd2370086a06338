"""A design is the student's own choice of values, analysed against each requirement."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from random import Random
from typing import NamedTuple

from eigensheet.grader.answers.base import Attempt, Opening, Verdict, listed
from eigensheet.grader.answers.number_hints import mid_sentence
from eigensheet.grader.answers.quantity import QuantityType
from eigensheet.grader.closeness import within
from eigensheet.grader.marks import Status
from eigensheet.problems import Limit, Variant
from eigensheet.problems.graph import NO_SOLUTION, Role, Values
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import DEFAULT
from eigensheet.units import Unit, format_quantity

_NARROW_MISS = "misses the requirements by no more than rounding might, and was marked wrong"


class Design(QuantityType):
    def compare(self, readings: tuple[float, ...], attempt: Attempt) -> Verdict:
        """A design stands or falls as a whole: any one requirement alone is easy to meet."""
        variant, entries = self.variant, attempt.entries
        names = [name for name, each in variant.parts.items() if each.role is Role.DESIGN]
        if wanting := [name.replace("_", " ") for name in names if not entries[name].readings]:
            feedback = f"The design cannot be analysed without the {' and the '.join(wanting)}."
            return Verdict(Status.WRONG, 0.0, feedback, readings[0])
        verdicts = []
        for numbers in product(*(entries[name].readings for name in names)):
            design = dict(zip(names, numbers, strict=True))
            met, is_narrow_miss, feedback = assess(variant, design)
            status, value = Status.CORRECT if met else Status.WRONG, design[self.part.name]
            doubt = _NARROW_MISS if is_narrow_miss else None
            verdicts.append(Verdict(status, float(met), feedback, value, doubt=doubt))
        return max(verdicts, key=lambda verdict: verdict.share)

    def hints(self, asked: Sequence[Part], opening: Opening) -> Iterator[str]:
        labels = [mid_sentence(each.label) for each in self.variant.problem.criteria]
        yield "Many designs will do. Turn each requirement into a limit on what you may choose."
        yield f"Try one design, and work out {listed(labels)}. Then change one thing at a time."

    def by_hand(self, working: Values, chance: Random) -> str | None:
        # A design is chosen, not worked out, so it is rounded only when written down.
        return super().by_hand(self.variant.values, chance)

    def terms(self, tolerance: float | None) -> str:
        return "your choice"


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
