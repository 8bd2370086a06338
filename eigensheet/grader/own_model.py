"""The system as one student has modelled it, from which their later answers may follow."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from eigensheet.grader.follow_through import OwnWork
from eigensheet.problems.graph import NO_SOLUTION, Role
from eigensheet.problems.tolerance import numbers_in
from eigensheet.solver import general
from eigensheet.solver.systems import Matrix, System, Vector
from eigensheet.units import coherent

if TYPE_CHECKING:
    from eigensheet.problems.modelling.keys import SheetModel


class OwnModel:
    """All of it is in the base units of the sheet."""

    def __init__(self, work: OwnWork) -> None:
        self.work, self.variant = work, work.variant
        # For each equation: its coefficients, and whether it is right.
        self.equations: list[tuple[list[float], bool]] = []
        self.mixtures: list[list[float]] = []  # the share of each true equation in their right ones
        self.matrices: dict[str, Matrix] = {}  # the wrong ones
        self.roots: list[Vector] = []  # of a wrong frequency equation
        self.values: list[tuple[float, float]] = []  # a formula's key and their value, in SI
        self.derived: list[System] = []  # from the false lines of a derivation
        self.is_passed_on = False

    @property
    def model(self) -> "SheetModel":
        assert self.variant.model
        return self.variant.model

    def systems(self) -> list[System]:
        """Each wrong system that they have written down, the latest first."""
        found = [replace(self.model.system, **self.matrices)] if self.matrices else []
        if not all(is_right for _, is_right in self.equations):
            found.append(self.from_equations())
        return found + self.derived

    def from_equations(self) -> System:
        """An equation that they have not given is taken to be the true one."""
        size, true = self.model.symbolic.size, self.model.table
        rows: dict[int, Sequence[float]] = {}
        for row, _ in self.equations:
            likeness = {i: _cosine(row, true[i]) for i in range(size) if i not in rows}
            place = max(likeness, key=lambda i: abs(likeness[i]))
            rows[place] = [-x for x in row] if (row[3 * place] or likeness[place]) < 0 else row
        mass, damping, stiffness = (
            tuple(tuple(rows.get(i, true[i])[order : 3 * size : 3]) for i in range(size))
            for order in range(3)
        )
        return System(mass, stiffness, damping)

    def pass_on(self) -> None:
        """Let the numbers that are asked next be worked from their model. Once is enough."""
        if self.is_passed_on:
            return
        self.is_passed_on = True
        slips = [self._swaps([pair]) for pair in self.values]
        slips += [self._swaps(self._paired(roots)) for roots in self.roots]
        for system in self.systems():
            with suppress(*NO_SOLUTION):
                slips.append(self._slip(system))
        self.work.slips += [slip for slip in slips if slip]

    def pass_on_numbers(self, pairs: Sequence[tuple[float, float]]) -> None:
        """Let later parts be worked from these values of theirs, each paired with its key."""
        if slip := self._swaps(pairs):
            self.work.slips.append(slip)

    def own_frequency(self, index: int) -> tuple[float, bool] | None:
        """What they gave for a mode's frequency, and whether that was right."""
        return self.own_number(self.model.modes.frequencies[index])

    def own_number(self, key: float) -> tuple[float, bool] | None:
        for name, answer in self.variant.answers.items():
            if isinstance(answer, float) and key and math.isclose(answer, key, rel_tol=1e-8):
                if name in self.work.departed:
                    return self.work.departed[name][0], False
                if name in self.work.right:
                    return self.work.right[name], True
        return None

    def _paired(self, frequencies: Sequence[float]) -> list[tuple[float, float]]:
        """A rigid-body root may have been left out, so they are paired from the highest."""
        return list(zip(self.model.modes.frequencies[::-1], frequencies[::-1], strict=False))[::-1]

    def _slip(self, system: System) -> dict[str, Any]:
        true, step = self.model.system, self.model.symbolic.model.step
        in_si = self._in_si(system)
        if len(system.mass) > 1:
            return {step: in_si} | self._swaps(self._paired(general.frequencies(system)))
        pairs = [(general.damping_ratio(true), general.damping_ratio(system))]
        pairs += self._paired(general.frequencies(system))
        # Their inertia and stiffness count only if the equation has not been divided through.
        ours: System = self.variant.values[step]
        sizes = [(ours.mass[0][0], in_si.mass[0][0]), (ours.stiffness[0][0], in_si.stiffness[0][0])]
        if any(math.isclose(key, own, rel_tol=0.01) for key, own in sizes):
            pairs += sizes
        return self._swaps(pairs)

    def _in_si(self, system: System) -> System:
        def converted(kind: str) -> Matrix:
            return tuple(
                tuple(
                    coherent(self.model.symbolic.entry_unit(kind, i, j), self.model.is_us).to_si(x)
                    for j, x in enumerate(row)
                )
                for i, row in enumerate(getattr(system, kind))
            )

        return System(converted("mass"), converted("stiffness"), converted("damping"))

    def _swaps(self, pairs: Sequence[tuple[float, float]]) -> dict[str, Any]:
        """Their value for every step that the key gives one of these true values."""
        swaps: dict[str, Any] = {}
        for name, value in self._numbers:
            waiting, entries = list(pairs), list(value) if isinstance(value, tuple) else [value]
            for place, entry in enumerate(entries):
                pair = next((p for p in waiting if math.isclose(p[0], entry, rel_tol=1e-8)), None)
                if pair and (entry or isinstance(value, tuple)):
                    waiting.remove(pair)
                    entries[place] = pair[1]
            own = tuple(entries) if isinstance(value, tuple) else entries[0]
            if own != value:
                swaps[name] = own
        return swaps

    @cached_property
    def _numbers(self) -> list[tuple[str, Any]]:
        return list(self._worked_numbers())

    def _worked_numbers(self) -> Iterator[tuple[str, Any]]:
        for name, step in self.variant.problem.steps.items():
            if step.role in (Role.WORKING, Role.NUMBER, Role.NUMBERS):
                with suppress(*NO_SOLUTION):
                    if numbers_in(value := self.variant.values[name]):
                        yield name, value


def _cosine(first: Sequence[float], second: Sequence[float]) -> float:
    """How alike two equations are, by their accelerations if they can be."""
    for columns in (slice(0, -2, 3), slice(None)):
        a, b = first[columns], second[columns]
        if size := math.hypot(*a) * math.hypot(*b):
            return sum(x * y for x, y in zip(a, b, strict=True)) / size
    return 0.0
