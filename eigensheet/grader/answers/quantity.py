"""Read and show an answer that is one number with a unit."""

import re
import sys
from abc import abstractmethod
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import Any

from eigensheet.errors import AnswerError
from eigensheet.grader.answers.base import AnswerType, Attempt, Entry, Shown, Verdict
from eigensheet.grader.answers.remarks import plain_words, question_of, without_remark
from eigensheet.grader.answers.types import read_entry
from eigensheet.grader.marks import Policy
from eigensheet.grader.reading.numbers import AmbiguousAnswer, in_kilograms_force, read
from eigensheet.grader.reading.remarks import RemarkedAnswer
from eigensheet.problems.graph import Values
from eigensheet.problems.number_kinds import Count
from eigensheet.problems.tolerance import FIGURES
from eigensheet.units import format_quantity

_COUNTED = re.compile(r"(\d+) ?([a-z][a-z -]*)")


class QuantityType(AnswerType):
    """Its readings are floats in SI: two of them where `1,200` could mean either."""

    takes_a_unit = True

    @abstractmethod
    def compare(self, readings: tuple[float, ...], attempt: Attempt) -> Verdict:
        """Return the verdict, whose value is the reading that was taken."""

    def read(self, answer: str | float, policy: Policy, asked: Collection[str]) -> Entry:
        if not isinstance(answer, str):
            if isinstance(answer, bool) or not abs(answer) <= sys.float_info.max:
                raise AnswerError("This is not a finite number.")
            return Entry(str(answer), (float(answer),))
        try:
            return Entry(answer, self._numbers(answer, policy))
        except AnswerError as error:
            # "8 half cycles" says what was counted.
            counted = isinstance(self.part.kind, Count) and _COUNTED.fullmatch(answer.casefold())
            if counted and plain_words(counted[2]) in plain_words(question_of(self)):
                return replace(read_entry(self, counted[1], policy, asked), typed=answer)
            if isinstance(error, RemarkedAnswer):
                return without_remark(self, answer, error, policy, asked)
            raise

    def judge(self, entry: Entry, attempt: Attempt) -> Verdict:
        verdict = self.compare(entry.readings, attempt)
        understood = self._written([verdict.value])
        if in_kilograms_force(entry.typed, self.part.unit):
            understood += ", taking kg as kilograms-force"
        doubt = verdict.doubt
        if len(entry.readings) > 1:
            readings = self._written(entry.readings)
            doubt = f"could mean {readings}; marked as {understood} ({verdict.status})"
        return replace(verdict, read_as=understood, doubt=doubt)

    def show(self, entry: Entry, policy: Policy) -> Shown:
        lenient = read_entry(self, entry.typed, replace(policy, benefit_of_doubt=True))
        readings = self._written(lenient.readings)
        if len(lenient.readings) > 1:
            text = f"This could mean {readings}. Type it with a decimal comma, or none."
            return Shown(text, is_clear=False)
        return Shown(f"Read as {readings}")

    def key_text(self) -> str:
        return format_quantity(self.variant.answers[self.part.name], self.part.unit)

    def by_hand(self, working: Values, chance: Random) -> str | None:
        number = self.part.number_in(working)
        return None if number is None else format_quantity(number, self.part.unit, FIGURES)

    def _written(self, numbers: Collection[Any]) -> str:
        return " or ".join(format_quantity(each, self.part.unit, 6) for each in numbers)

    def _numbers(self, typed: str, policy: Policy) -> tuple[float, ...]:
        unit, is_required = self.part.unit, policy.require_units

        def reading(mark: str | None) -> float:
            return read(typed, unit, decimal_mark=mark, require_unit=is_required).value

        try:
            numbers = [reading(policy.decimal_mark)]
        except AmbiguousAnswer as error:
            if not policy.benefit_of_doubt:
                raise
            return tuple(each.value for each in error.readings)
        if policy.benefit_of_doubt and policy.decimal_mark == "," and "." in typed:
            # Sheets and calculators print a decimal point, so 1.234 may well not mean 1234.
            with suppress(AnswerError):
                numbers.append(reading("."))
        return tuple(dict.fromkeys(numbers))
