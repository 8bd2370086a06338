"""One problem with one set of givens."""

import math
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from eigensheet.errors import GivenError
from eigensheet.problems.data_file import DataFile
from eigensheet.problems.graph import Role, Values
from eigensheet.problems.parts import Part
from eigensheet.problems.quantity import with_unit
from eigensheet.problems.tolerance import rounding_needs, tolerance_for
from eigensheet.units import Unit

if TYPE_CHECKING:
    from eigensheet.grader.marks import Result
    from eigensheet.problems.modelling.keys import SheetModel
    from eigensheet.problems.problem import Problem

ASKED = (Role.NUMBER, Role.NUMBERS, Role.CHOICE, Role.DESIGN, Role.MODEL)


class Variant:
    """Made by `Problem.draw` or `Problem.with_givens`. All its numbers are SI."""

    def __init__(self, problem: "Problem", values: Values, breakdown: str | None = None) -> None:
        # For `verify`: why a draw before this one failed, although it met every requirement.
        self.breakdown = breakdown
        self.problem = problem
        self.values = values
        self.units: str = values["units"]
        self.parts: dict[str, Part] = {}
        self.model: SheetModel | None = None
        self.asked: Collection[str] | None = None  # the parts on a student's sheet, if it is one
        # Its sheet was issued by a release that took ω_n and absent symbols in an equation.
        self.takes_any_symbol = False
        for name, step in problem.steps.items():
            if step.on_request:
                continue
            if step.role is Role.NUMBERS:
                for index in range(len(values[name])):
                    entry = f"{name}_{index + 1}"
                    shown = self.unit_of(name)
                    self.parts[entry] = Part(
                        entry, name, index, Role.NUMBER, shown, step.signed, kind=step.kind
                    )
            elif step.role in ASKED:
                self.parts[name] = Part(
                    name, name, None, step.role, self.unit_of(name), step.signed, kind=step.kind
                )
        self.answers: dict[str, Any] = {
            name: self._answer(part) for name, part in self.parts.items()
        }

    def add_requested(self) -> None:
        """Add the modelling and optional parts that the problem has been asked for.

        This comes once a draw has been accepted, so that it cannot change which are.
        """
        from eigensheet.problems.requested_parts import with_requested

        self.parts = with_requested(self)
        self.answers = {name: self._answer(part) for name, part in self.parts.items()}

    add_modelling = add_requested  # its name in release 0.2.0

    def rests_on(self, later: Part, earlier: Part) -> bool:
        """Whether an answer to one part may be carried into the working of another."""
        if earlier.is_written or later.is_written:
            return False
        if earlier.role is Role.MODEL or later.role is Role.MODEL:
            order = [*self.parts.values()]
            is_carried = (
                later.role is not Role.CHOICE or not self.problem.steps[later.step].on_request
            )
            return (
                is_carried
                and order.index(earlier) < order.index(later)
                and not (later.key and later.key.kind in ("equation", "derivation"))
            )
        return earlier.step in self.values.graph.upstream[later.step]

    def _answer(self, part: Part) -> float | str:
        if part.key:
            return str(part.key)
        value = part.of(self.values)
        if part.role is Role.CHOICE:
            return str(value.answer)
        if isinstance(value, complex) or not math.isfinite(value):
            raise GivenError(f"{part.name} comes to {value}, which is no answer")
        return float(value)

    def __repr__(self) -> str:
        return f"<Variant of {self.problem.id}: {self.givens}>"

    @cached_property
    def givens(self) -> dict[str, Any]:
        """Each given that this variant has, by name: a number, a word or a list."""
        present = ((name, self.values[name]) for name in self.problem.givens)
        return {name: _plain(value) for name, value in present if value is not None}

    @cached_property
    def needs(self) -> dict[str, float]:
        """How far honest rounding can move each numeric part, as a fraction."""
        numeric = {name: part for name, part in self.parts.items() if part.role is Role.NUMBER}
        return rounding_needs(self, self.values, numeric)

    @cached_property
    def tolerances(self) -> dict[str, float]:
        """The relative tolerance of each numeric part: 1%, or up to 3% where rounding needs it."""
        return {
            name: tolerance_for(need, self.parts[name].kind) for name, need in self.needs.items()
        }

    @property
    def data_files(self) -> list[DataFile]:
        return [self.values[name] for name in self.problem.data_files]

    def unit_of(self, name: str) -> Unit:
        """The unit in which a given or step is printed."""
        source = self.problem.givens.get(name) or self.problem.steps[name]
        return source.measure.unit(self.units)

    def is_stated(self, name: str) -> bool:
        """Whether the student reads this value from the sheet, and has not to work it out."""
        if name in self.problem.steps and name not in self.values.stated:
            return self.problem.steps[name].role is Role.DATUM
        return name != "gravity"

    def swaps_for(
        self, answers: Mapping[str, float], others: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        """The steps to replace, beside any others, so that these parts take these values."""
        swaps = dict(others or {})
        for name, answer in answers.items():
            part = self.parts[name]
            if part.index is None:
                swaps[part.step] = answer
            else:
                entries = list(swaps.get(part.step, self.values[part.step]))
                entries[part.index] = answer
                swaps[part.step] = tuple(entries)
        return swaps

    def shown(self, name: str) -> Any:
        """A given or step for a template or figure: its floats print with their unit."""
        if name == "units":
            return self.units
        if name == "gravity":
            return with_unit(self.values[name], "m/s^2", self.units)
        if name in self.problem.figures:
            rule = self.problem.figures[name]
            return rule.function(*map(self.shown, rule.inputs))
        return with_unit(self.values[name], self.unit_of(name), self.units, self.is_stated(name))

    def hints(self, part: str) -> list[str]:
        """Texts that lead towards a part's answer and never give it, the gentlest first."""
        from eigensheet.tutor.hints import hints

        return hints(self, part)

    def grade(self, answers: Mapping[str, str | float | None], **options: Any) -> "Result":
        """Mark answers by part name: text as a student types it, or numbers in SI.

        The options are those of `eigensheet.grader.marking.grade`.
        """
        from eigensheet.grader.marking import grade

        return grade(self, answers, **options)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(entry) for entry in value]
    return str(value) if isinstance(value, str) else value
