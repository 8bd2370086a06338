"""Redo the working from a student's own earlier answers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, islice, product
from typing import Any

from eigensheet.grader.closeness import within
from eigensheet.problems import Variant
from eigensheet.problems.graph import Values
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import WIDEST, rounding_needs

MOST_MIXTURES = 128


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

    def explains(self, part: Part, answer: float | str, tolerance: float) -> bool:
        """Whether this answer is right, given some mixture of their earlier ones and true ones."""
        for working in islice(self._workings(part), MOST_MIXTURES):
            if isinstance(answer, str):
                if part.option_in(working) == answer:
                    return True
                continue
            value = part.number_in(working)
            if value is None or not self._is_possible(part, value):
                continue
            if within(answer, value, tolerance):
                return True
            # Rounding may count for more at the student's values than at the key's.
            if within(answer, value, WIDEST) and within(answer, value, self._need(part, working)):
                return True
        return False

    def _need(self, part: Part, working: Values) -> float:
        return rounding_needs(self.variant, working, {part.name: part})[part.name]

    def _is_possible(self, part: Part, value: float) -> bool:
        """Zero, or a negative mass, would make later parts trivial or meaningless."""
        return value > 0 or (value < 0 and (part.signed or self.variant.answers[part.name] < 0))

    def _workings(self, part: Part) -> Iterator[Values]:
        upstream, parts = self.variant.values.graph.upstream[part.step], self.variant.parts
        right = {name: value for name, value in self.right.items() if parts[name].step in upstream}
        departed = [name for name in self.departed if parts[name].step in upstream]
        slips = [slip for slip in self.slips if part.step in slip or not upstream.isdisjoint(slip)]
        for size in range(len(departed), -1, -1):  # most students use all their own values
            for names in combinations(departed, size):
                for readings in product(*(self.departed[name] for name in names)):
                    own = dict(zip(names, readings, strict=True))
                    for slip in ({}, *slips):
                        if own or slip:
                            yield self._working(own, slip)
                        if right:
                            yield self._working(right | own, slip)

    def _working(self, answers: dict[str, float], slip: dict[str, Any]) -> Values:
        return self.variant.values.swapping(self.variant.swaps_for(answers, slip))
