"""Redo the working from a student's own earlier answers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import islice, product
from typing import Any

from eigensheet.problems import Variant
from eigensheet.problems.graph import Values
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import WIDEST, rounding_needs, worst_error

MOST_MIXTURES = 128
# A slip can lead near a resonance, where rounding counts for more than any draw allows. Away from
# one, it is not believed to count for more than this.
MOST_ROUNDING = 0.1
FAR = 2  # working this many times the key, or this small a share of it, may be near such a point


class Fit(IntEnum):
    """How well an answer follows from earlier ones."""

    NONE = 0
    REMOTE = 1  # rounding could explain it, but it is not even within a factor of FAR
    LOOSE = 2  # rounding could explain it, but so could a second slip: it is past any tolerance
    MIXED = 3  # close, but only with another value in place of one that was written
    CLOSE = 4


DOUBTS = {
    Fit.REMOTE: "may follow from an earlier answer, too loosely to tell, and was marked wrong",
    Fit.LOOSE: "was given follow-through, but fits the earlier answers only if rounding counted "
    "for much",
    Fit.MIXED: "was given follow-through, but fits only if an earlier answer was not used as it "
    "was written",
}


@dataclass
class OwnWork:
    """What one student has answered so far in one problem."""

    variant: Variant
    right: dict[str, float] = field(default_factory=dict)  # within tolerance, but not the key
    departed: dict[str, tuple[float, ...]] = field(default_factory=dict)  # each likely reading
    slips: list[dict[str, Any]] = field(default_factory=list)  # wrong inputs, already marked down

    def note(self, part: Part, readings: tuple[float, ...], is_right: bool) -> None:
        usable = tuple(value for value in readings if self._is_possible(part, value))
        if usable and not is_right:
            self.departed[part.name] = usable
        elif usable and usable[0] != self.variant.answers[part.name]:
            self.right[part.name] = usable[0]

    def fit(self, part: Part, answer: float | str, tolerance: float) -> Fit:
        """The best fit of this answer to some mixture of their earlier ones and true ones."""
        best = Fit.NONE
        nearest = self._nearest(part.step) if self.departed else set()
        for working in self.workings(part):
            if isinstance(answer, str):
                fit = Fit.CLOSE if part.option_in(working) == answer else Fit.NONE
            else:
                fit = self._fit_to(working, part, answer, tolerance)
            if fit is Fit.CLOSE and self._is_as_written(working, nearest):
                return fit
            best = max(best, min(fit, Fit.MIXED))
        return best

    def workings(self, part: Part) -> Iterator[Values]:
        """Each likely way of working a part out from their earlier answers."""
        nearest = self._nearest(part.step) if self.departed else set()
        return islice(self._workings(part, nearest), MOST_MIXTURES)

    def from_right_answers(self) -> Values:
        """The working from those of their answers that are right, as they rounded them."""
        return self._working(self.right, {})

    def _fit_to(self, working: Values, part: Part, answer: float, tolerance: float) -> Fit:
        value = part.number_in(working)
        if value is None or not self._is_possible(part, value):
            return Fit.NONE
        if part.kind.within(answer, value, tolerance):
            return Fit.CLOSE
        if not part.kind.is_proportional:
            error = part.kind.error(answer, value)
            if error > MOST_ROUNDING or error > self._need(part, working, tolerance):
                return Fit.NONE
            return Fit.CLOSE if error <= WIDEST else Fit.LOOSE
        # Rounding may count for more at the student's values than at the key's.
        # Where a signed part passes near zero, it is still as large as at the key.
        key = abs(self.variant.answers[part.name])
        gap, size = abs(answer - value), abs(value)
        is_near = gap <= MOST_ROUNDING * max(size, key * part.signed)
        # Towards a pole or a zero, rounding grows about as the ratio of working to key.
        is_far = not key / FAR < size < key * FAR
        may_fit = is_near or (is_far and gap * key <= MOST_ROUNDING * max(size * size, key * key))
        if not may_fit or not part.kind.within(answer, value, self._need(part, working, tolerance)):
            return Fit.NONE
        if gap <= WIDEST * size:
            return Fit.CLOSE
        return Fit.LOOSE if is_near or 1 / FAR < answer / value < FAR else Fit.REMOTE

    def _is_as_written(self, working: Values, nearest: set[str]) -> bool:
        """Whether a working starts from the answers in the boxes, give or take their rounding."""
        for name, readings in self.departed.items():
            if (earlier := self.variant.parts[name]).step in nearest:
                used = earlier.number_in(working)
                if used is None or not any(
                    earlier.kind.within(used, own, WIDEST) for own in readings
                ):
                    return False
        return True

    def _need(self, part: Part, working: Values, tolerance: float) -> float:
        """What rounding can do from here on, or did to the earlier answers as they were typed."""
        variant, value, unseen = self.variant, part.of(working), tolerance
        for name in self.departed:
            earlier = variant.parts[name]
            if earlier.step in working.swapped and earlier.kind.span(1.0):  # a count is exact
                typed = earlier.of(working)
                held = typed and typed * (1 + worst_error(earlier.unit.from_si(typed)))
                swap = variant.swaps_for({name: held}, {earlier.step: working[earlier.step]})
                moved = part.number_in(working.swapping(swap))
                unseen += 0 if moved is None else part.kind.error(moved, value)
        return max(unseen, rounding_needs(variant, working, {part.name: part})[part.name])

    def _is_possible(self, part: Part, value: float) -> bool:
        """Zero, or a negative mass, would make later parts trivial or meaningless."""
        if part.kind.span(0.0):  # a direction or a level, whose zero is only a convention
            return True
        return value > 0 or (value < 0 and (part.signed or self.variant.answers[part.name] < 0))

    def _workings(self, part: Part, nearest: set[str]) -> Iterator[Values]:
        """Each mixture is one more chance for a wrong answer to fit, so only likely ones are tried.

        Each wrong answer that this part is worked from directly may have been used as it stands,
        replaced by the true value, or worked out afresh from the answers before it.
        """
        variant = self.variant
        upstream = variant.values.graph.upstream[part.step]
        right = {n: value for n, value in self.right.items() if variant.parts[n].step in upstream}
        departed = {n: own for n, own in self.departed.items() if variant.parts[n].step in upstream}
        slips = [slip for slip in self.slips if variant.values.graph.is_moved(part.step, slip)]
        choices: list[tuple[float | None, ...]] = []
        for name, own in departed.items():
            step = variant.parts[name].step
            if step not in nearest:
                choices.append(own[:1])
            elif any(
                variant.parts[n].step in variant.values.graph.upstream[step] for n in departed
            ):
                choices.append((*own, variant.answers[name], None))
            else:
                choices.append((*own, None))
        for mixture in product(*choices):
            used = {
                n: value for n, value in zip(departed, mixture, strict=True) if value is not None
            }
            for slip in ({}, *slips):
                if used or slip:
                    yield self._working(used, slip)
                if right:
                    yield self._working(right | used, slip)

    def _nearest(self, step: str) -> set[str]:
        """The steps that this one needs with no wrongly answered part in between."""
        rules = self.variant.values.graph.rules
        stops = {self.variant.parts[name].step for name in self.departed}
        found: set[str] = set()
        waiting = list(rules[step].inputs)
        while waiting:
            name = waiting.pop()
            if name in rules and name not in found:
                found.add(name)
                if name not in stops:
                    waiting += rules[name].inputs
        return found

    def _working(self, answers: dict[str, float], slip: dict[str, Any]) -> Values:
        return self.variant.values.swapping(self.variant.swaps_for(answers, slip))
