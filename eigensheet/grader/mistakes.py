"""Recognise a mistake from the number that it leads to."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from eigensheet.problems import Variant
from eigensheet.problems.graph import NO_SOLUTION, Values
from eigensheet.problems.number_kinds import PLAIN, Plain
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import DEFAULT, WIDEST, numbers_in
from eigensheet.units import coherent

# A mistake must fit more closely than an answer: the tolerance allows for the worst rounding, and
# at that width one wrong number in twenty would be given a name by chance.
FIT = 0.6

GENERAL = {
    "frequency_unit": "Check the unit of frequency: Hz, rad/s and rpm differ by 2π and by 60.",
    "no_square_root": "Check that you took the square root: this looks like ω², not ω.",
    "mass_for_weight": "Check where you need a mass and where a weight: they differ by a factor g.",
    "radius_for_diameter": "Check whether each formula takes a radius or a diameter.",
    "power_of_ten": "The digits are right but the power of ten is not: check each unit's prefix.",
    "lost_sign": "The size is right but the sign is not: check which direction is positive.",
}

_FREQUENCY_FACTORS = tuple(
    factor**power for factor in (math.tau, 60, 60 / math.tau) for power in (1, -1)
)
_MOST_DECADES = 12


@dataclass(frozen=True)
class Diagnosis:
    name: str
    feedback: str
    slip: dict[str, Any] | None = None  # wrong inputs that later parts may carry at no further cost


@dataclass(slots=True)
class _Suspect:
    diagnosis: Diagnosis
    swaps: dict[str, Any]
    working: Values | None = None  # made when it first bears on a wrong answer


class Examiner:
    """Knows where each mistake leads in one variant."""

    def __init__(self, variant: Variant) -> None:
        self.variant = variant
        self._told: dict[tuple[str, float, float], Diagnosis | None] = {}

    def diagnose(self, part: Part, value: float, tolerance: float) -> Diagnosis | None:
        """The one mistake that explains this number; None if none does, or if two do."""
        if (asked := (part.name, value, tolerance)) not in self._told:
            self._told[asked] = self._explain(part, value, tolerance)
        return self._told[asked]

    def _explain(self, part: Part, value: float, tolerance: float) -> Diagnosis | None:
        found: dict[str, Diagnosis] = {}
        fit = fit_of(tolerance, part.kind)
        for diagnosis, mistaken in self.outcomes(part, near=value):
            if part.kind.within(value, mistaken, fit):
                found.setdefault(diagnosis.name, diagnosis)
        return found.popitem()[1] if len(found) == 1 else None

    def outcomes(self, part: Part, near: float) -> Iterator[tuple[Diagnosis, float]]:
        """Each mistake that changes this part, with its result. The problem's own come first."""
        values = self.variant.values
        key = part.of(values)
        for suspect in self._suspects:
            if values.graph.is_moved(part.step, suspect.swaps):
                suspect.working = suspect.working or values.swapping(suspect.swaps)
                mistaken = part.number_in(suspect.working)
                if mistaken is not None and not math.isclose(mistaken, key, rel_tol=1e-9):
                    yield suspect.diagnosis, mistaken
        if not key:
            return
        yield _general("lost_sign"), -key
        if not part.kind.is_proportional:
            return
        if 0 < near / key < math.inf:
            decades = round(math.log10(near / key))
            if 0 < abs(decades) <= _MOST_DECADES:
                yield _general("power_of_ten"), key * 10.0**decades
        if part.unit.kind == "frequency":
            for factor in _FREQUENCY_FACTORS:
                yield _general("frequency_unit"), key * factor
            yield _general("no_square_root"), key**2

    @cached_property
    def _suspects(self) -> list[_Suspect]:
        return [_Suspect(*each) for each in (*self._own(), *self._in_the_givens())]

    def _own(self) -> Iterator[tuple[Diagnosis, dict[str, Any]]]:
        problem = self.variant.problem
        for mistake in problem.mistakes:
            if swaps := mistake.swaps(self.variant.values):
                once = mistake.once or all(target in problem.givens for target in swaps)
                yield Diagnosis(mistake.rule.name, mistake.feedback, swaps if once else None), swaps

    def _in_the_givens(self) -> Iterator[tuple[Diagnosis, dict[str, Any]]]:
        """The general mistakes that are made in reading the data."""
        variant, values = self.variant, self.variant.values
        us = variant.units == "US"
        inch = 0.0254 if us else 1.0
        stated = {
            name: given.measure.unit(variant.units)
            for name, given in variant.problem.givens.items()
            if numbers_in(values[name]) and variant.is_stated(name) and not given.hidden
        }
        factors: list[tuple[str, dict[str, float]]] = [
            ("radius_for_diameter", {n: 0.5 for n in stated if "diameter" in n or "bore" in n}),
            ("radius_for_diameter", {n: 2.0 for n in stated if "diameter" in n or "bore" in n}),
            ("radius_for_diameter", {n: 2.0 for n in stated if "radius" in n}),
            (
                "mass_for_weight",
                {n: values["gravity"] / inch for n, u in stated.items() if u.kind == "mass"},
            ),
            (
                "frequency_unit",
                {
                    n: 1 / u.factor
                    for n, u in stated.items()
                    if u.kind == "frequency" and u != coherent(u)
                },
            ),
        ]
        for name, scales in factors:
            if swaps := {given: _scaled(values[given], by) for given, by in scales.items()}:
                yield _general(name, swaps), swaps
        for name, rule in values.graph.rules.items():
            if "gravity" in rule.inputs and not variant.is_stated(name):
                inputs = {source: values[source] for source in rule.inputs}
                try:
                    mistaken = rule(inputs | {"gravity": inch})
                except NO_SOLUTION:
                    continue
                yield _general("mass_for_weight"), {name: mistaken}


def fit_of(tolerance: float, kind: Plain = PLAIN) -> float:
    """How near a number must come to a mistake's, whatever tolerance an instructor has set."""
    return FIT * max(DEFAULT, min(tolerance, max(WIDEST, kind.least)))


def _general(name: str, slip: dict[str, Any] | None = None) -> Diagnosis:
    return Diagnosis(name, GENERAL[name], slip) if slip else _PLAIN[name]


def _scaled(value: Any, factor: float) -> Any:
    return tuple(x * factor for x in value) if isinstance(value, tuple) else value * factor


_PLAIN = {name: Diagnosis(name, feedback) for name, feedback in GENERAL.items()}
