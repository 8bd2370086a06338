"""Answers that are wrong for a student, yet match somebody else's key.

The parts of one problem go together, and an honest slip carried forward gives a set of answers
that looks just like another key. So no chance is multiplied from part to part. Within a problem
it is counted: how often do two keys agree in that many of those parts? Only whole problems, whose
givens are drawn independently, are combined.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eigensheet.grader.marks import Status
from eigensheet.grader.statistics.item_analysis import Outcome, Script

CLOSENESS = 0.01
FEWEST_PARTS = 3
THRESHOLD = 0.02  # the greatest chance of a coincidence that is reported
REFERENCE_KEYS = 1500  # about a million pairs, to count agreements in
_STEPS_A_DECADE = 10  # surprise is in whole steps, so that its distribution can be convolved

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Slot = tuple[int, str]  # a problem's number on the sheet, and its id
DrawKeys = Callable[[Slot, int], Iterable[Mapping[str, float]]]


@dataclass(frozen=True)
class Resemblance:
    """`chance` bounds how often an honest class of this size would show so close a match."""

    student_id: str
    other_id: str
    labels: tuple[str, ...]
    wrong: int  # how many of the student's numbers were not right for their own sheet
    chance: float


def find_resemblances(
    scripts: Mapping[str, Script], draw_keys: DrawKeys | None = None
) -> list[Resemblance]:
    """The matches too close to pass over, strongest first.

    `scripts` has everybody who was given a sheet. A small class has too few keys to show how rare
    a match is; `draw_keys` gives so many more for a problem, and is called only where that matters.
    """
    ids = list(scripts)
    keys: dict[Slot, dict[int, Mapping[str, float]]] = defaultdict(dict)
    for student, script in enumerate(scripts.values()):
        for work in script:
            keys[work.number, work.problem][student] = work.keys
    problems = {slot: _Keys(slot, found, len(ids)) for slot, found in keys.items()}
    suspects = {
        student: wrong
        for student, wrong in enumerate(_wrong(script, problems) for script in scripts.values())
        if sum(len(each.outcomes) for each in wrong) >= FEWEST_PARTS
    }
    pairs = len(suspects) * (len(ids) - 1)
    found = []
    for student, wrong in suspects.items():
        others = _candidates(student, wrong)
        if not len(others):
            continue
        agreed = [each.agreement(others) for each in wrong]
        counts = [agreement.sum(axis=1) for agreement in agreed]
        best, chance = _closest(wrong, counts, pairs)
        if draw_keys and chance > THRESHOLD and _more_keys_could_tell(wrong, counts, best, pairs):
            for each, count in zip(wrong, counts, strict=True):
                if count[best]:
                    each.keys.extend(draw_keys)
            best, chance = _closest(wrong, counts, pairs)
        if chance <= THRESHOLD:
            matched = np.concatenate([agreement[best] for agreement in agreed])
            outcomes = [outcome for each in wrong for outcome in each.outcomes]
            labels = tuple(outcomes[at].label for at in np.flatnonzero(matched))
            other = ids[others[best]]
            found.append(Resemblance(ids[student], other, labels, len(outcomes), chance))
    return sorted(found, key=lambda each: (each.chance, each.student_id))


def _near(value: Floats, key: Floats) -> NDArray[np.bool_]:
    return np.abs(value - key) <= CLOSENESS * np.abs(key)


class _Keys:
    """The class's keys to one problem: a row a student, and a column a part."""

    def __init__(self, slot: Slot, keys: Mapping[int, Mapping[str, float]], students: int) -> None:
        self.slot = slot
        self.parts = list(dict.fromkeys(part for key in keys.values() for part in key))
        self.table = np.full((students, len(self.parts)), np.nan)
        self.table[list(keys)] = self._rows(keys.values())
        self._order = np.argsort(self.table.T, axis=1)
        self._sorted = np.take_along_axis(self.table.T, self._order, axis=1)
        self._reference = self.table[list(keys)[:REFERENCE_KEYS]]
        self._agreeing: dict[tuple[int, ...], Integers] = {}
        self._patterns: tuple[NDArray[np.bool_], Integers] | None = None

    def _rows(self, keys: Iterable[Mapping[str, float]]) -> Floats:
        rows = [[key.get(part, np.nan) for part in self.parts] for key in keys]
        return np.array(rows, dtype=float).reshape(len(rows), len(self.parts))

    def holders(self, column: int, value: float) -> Integers:
        """The students whose key to this part the value matches."""
        low, high = sorted((value / (1 + CLOSENESS), value / (1 - CLOSENESS)))
        keys = self._sorted[column]
        return self._order[column, keys.searchsorted(low) : keys.searchsorted(high, "right")]

    def extend(self, draw_keys: DrawKeys) -> None:
        if wanted := REFERENCE_KEYS - len(self._reference):
            self._reference = np.vstack([self._reference, self._rows(draw_keys(self.slot, wanted))])
            self._agreeing, self._patterns = {}, None

    def agreeing(self, columns: tuple[int, ...]) -> Integers:
        """How many pairs of keys agree in at least 0, 1, 2… of these parts."""
        if columns not in self._agreeing:
            patterns, pairs = self._patterns = self._patterns or self._count_patterns()
            exactly = np.bincount(patterns[:, columns].sum(axis=1), pairs, len(columns) + 1)
            self._agreeing[columns] = exactly[::-1].cumsum()[::-1].astype(np.intp)
        return self._agreeing[columns]

    def _count_patterns(self) -> tuple[NDArray[np.bool_], Integers]:
        """Each set of parts in which some two keys agree, and the number of pairs that do."""
        first, second = np.triu_indices(len(self._reference), 1)
        agree = np.column_stack([_near(part[first], part[second]) for part in self._reference.T])
        some = agree[agree.any(axis=1)]
        packed = np.ascontiguousarray(np.packbits(some, axis=1))
        _, examples, pairs = np.unique(
            packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_counts=True
        )
        none = np.zeros((1, len(self.parts)), dtype=bool)
        return np.vstack([none, some[examples]]), np.append(len(agree) - len(some), pairs)


@dataclass(frozen=True)
class _Wrong:
    """One student's numbers in one problem that are not right for their own sheet."""

    keys: _Keys
    outcomes: list[Outcome]
    columns: tuple[int, ...]
    values: Floats

    def agreement(self, others: Integers) -> NDArray[np.bool_]:
        return _near(self.values, self.keys.table[others][:, self.columns])

    def chances(self) -> Floats:
        """The chance that a stranger's key matches at least 0, 1, 2… of them."""
        pairs = self.keys.agreeing(self.columns)
        return _at_most(pairs, int(pairs[0]))


def _at_most(pairs: Integers, out_of: int) -> Floats:
    """A proportion with its counting error added, so that none seen is not taken for never."""
    return np.minimum(1.0, (np.sqrt(pairs) + 1.5) ** 2 / max(out_of, 1))


def _wrong(script: Script, problems: Mapping[Slot, _Keys]) -> list[_Wrong]:
    found = []
    for work in script:
        outcomes = [
            outcome
            for outcome in work.outcomes
            if outcome.value and outcome.status is not Status.CORRECT and outcome.part in work.keys
        ]
        if outcomes:
            keys = problems[work.number, work.problem]
            columns = tuple(keys.parts.index(outcome.part) for outcome in outcomes)
            found.append(_Wrong(keys, outcomes, columns, np.array([o.value for o in outcomes])))
    return found


def _candidates(student: int, wrong: list[_Wrong]) -> Integers:
    """The others whose keys match in several parts."""
    holders = [
        each.keys.holders(column, value)
        for each in wrong
        for column, value in zip(each.columns, each.values.tolist(), strict=True)
    ]
    others = np.flatnonzero(np.bincount(np.concatenate(holders)) >= FEWEST_PARTS)
    return np.compress(others != student, others)


def _closest(wrong: list[_Wrong], counts: list[Integers], pairs: int) -> tuple[int, float]:
    """Which candidate matches best, and the chance of as much among so many honest pairs."""
    chances = [each.chances() for each in wrong]
    surprises = [(-_STEPS_A_DECADE * np.log10(chance)).astype(np.intp) for chance in chances]
    totals = np.sum([each[count] for each, count in zip(surprises, counts, strict=True)], axis=0)
    best = int(totals.argmax())
    # Other mixtures of matches would have been as surprising, and they count too.
    distribution = np.ones(1)
    for surprise, chance in zip(surprises, chances, strict=True):
        exactly = chance - np.append(chance[1:], 0)
        distribution = np.convolve(distribution, np.bincount(surprise, exactly))
    return best, min(1.0, pairs * float(distribution[totals[best] :].sum()))


def _more_keys_could_tell(
    wrong: list[_Wrong], counts: list[Integers], best: int, pairs: int
) -> bool:
    """Whether the match would be reported, if what no two keys show stayed unseen among more."""
    rarest = _at_most(np.zeros(1, np.intp), math.comb(REFERENCE_KEYS, 2))[0]
    chance = float(pairs)
    for each, count in zip(wrong, counts, strict=True):
        seen = each.keys.agreeing(each.columns)[count[best]]
        chance *= each.chances()[count[best]] if seen or not count[best] else rarest
    return chance <= THRESHOLD
