"""Find the first step that went wrong, by asking for the values that a student got on the way.

Nothing is remembered here: the replies so far are the whole state, so a page can carry them.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from eigensheet.errors import AnswerError
from eigensheet.grader.answers.number_hints import equals_an_answer, is_tantamount
from eigensheet.grader.marks import Mark, Status
from eigensheet.grader.mistakes import Examiner
from eigensheet.grader.reading.numbers import read
from eigensheet.problems import Variant
from eigensheet.problems.graph import Role
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import numbers_in, rounding_needs
from eigensheet.units import Unit

SKIP = "skip"
LEAST_MARGIN, MOST_MARGIN = 0.012, 0.08
_TRIAL = 1.12  # a small slip, by which one step is tried for its effect on another
_TRAILING_UNIT = re.compile(r"(?<=\d)\s*(?:1?/s|s\^?[-⁻]|\(?rad|[²⁴]).*$")


@dataclass(frozen=True)
class Question:
    step: str
    label: str
    unit: Unit
    count: int  # of the numbers wanted

    @property
    def how(self) -> str:
        unit = f"in {self.unit.text}, or any other unit" if self.unit.text else ""
        several = f"{self.count} values, with semicolons between" if self.count > 1 else ""
        return ", ".join(filter(None, [several, unit]))


@dataclass(frozen=True)
class Conclusion:
    step: str
    text: str
    mistake: str | None = None


class Search:
    """For one wrong number. `marks` are the student's for the problem, that part's among them.

    Parts that are `withheld` are never asked for, and nor is a step that equals one of them.
    """

    def __init__(
        self, variant: Variant, name: str, marks: Mapping[str, Mark], withheld: Collection[str] = ()
    ) -> None:
        self.variant, self.part, self.marks = variant, variant.parts[name], marks
        self.withheld = [variant.parts[each] for each in withheld]
        self.graph, self.last = variant.values.graph, self.part.step

    @staticmethod
    def applies(variant: Variant, name: str, mark: Mark | None) -> bool:
        is_number = variant.parts[name].role is Role.NUMBER
        return is_number and mark is not None and mark.status is Status.WRONG

    @cached_property
    def steps(self) -> list[str]:
        """Those on the way that a student would know, in order."""
        variant, declared = self.variant, self.variant.problem.steps
        found = [
            name
            for name in self.graph.upstream[self.last].intersection(declared)
            if declared[name].label and not variant.is_stated(name)
            if any(numbers_in(variant.values[name]))
        ]
        return sorted(found, key=self.graph.rank.__getitem__)

    def question(self, step: str) -> Question:
        label, count = self.variant.problem.steps[step].label, len(self._entries(step))
        return Question(step, label, self.variant.unit_of(step), count)

    def read(self, step: str, typed: str) -> tuple[float, ...] | None:
        """None for a step that is skipped. Raises AnswerError for what cannot be read."""
        if typed.strip().casefold() in ("", SKIP):
            return None
        question = self.question(step)
        pieces = [typed]
        if question.count > 1:
            pieces = re.split(";" if ";" in typed else r",| and ", typed.strip("[]() "))
        if len(pieces) != question.count:
            raise AnswerError(f"Give {question.count} values, with semicolons between.")
        if not question.unit.text:  # the roots of a frequency equation are printed bare
            pieces = [_TRAILING_UNIT.sub("", piece) for piece in pieces]
        readings = [read(piece, question.unit) for piece in pieces]
        # In "3; 4 mm" the one unit is meant for both.
        scale = readings[-1].value / readings[-1].number if readings[-1].number else None
        return tuple(
            each.value if each.unit_text or scale is None else each.number * scale
            for each in readings
        )

    def is_right(self, step: str, values: tuple[float, ...]) -> bool:
        keys = sorted(
            (part.of(self.variant.values), self._margin(part)) for part in self._entries(step)
        )
        kind = self.variant.problem.steps[step].kind
        floor = 1e-3 * max(abs(key) for key, _ in keys)
        return all(
            kind.within(value, key, margin) or (not key and abs(value) <= floor)
            for value, (key, margin) in zip(sorted(values), keys, strict=True)
        )

    def next(self, replies: Mapping[str, str]) -> Question | Conclusion:
        """`replies` are what was typed for each step that has been asked for."""
        given = {
            step: values
            for step, typed in replies.items()
            if self.may_ask(step) and (values := self.read(step, typed))
        }
        known = self._marked() | {step: self.is_right(step, given[step]) for step in given}
        wrong = [step for step in self.steps if known.get(step) is False] + [self.last]
        culprit = wrong[0]
        # A right value clears only the steps that a slip would have shown in.
        suspects = {culprit} | {
            step
            for step in self.steps
            if step in self.graph.upstream[culprit] and step not in known
            if not any(is_right and self._shows(step, other) for other, is_right in known.items())
        }
        open_steps = [s for s in self.steps if s in suspects - {culprit} and s not in replies]
        open_steps = list(filter(self.may_ask, open_steps))
        if not open_steps:
            unchecked = [step for step in self.steps if step in suspects - {culprit}]
            return self._conclusion(culprit, given.get(culprit), unchecked)

        def worst_left(step: str) -> tuple[int, int, int]:
            spoilt = sum(each == step or self._shows(each, step) for each in suspects)
            return (
                max(spoilt, len(suspects) - spoilt),
                len(self._entries(step)),
                -self.graph.rank[step],
            )

        return self.question(min(open_steps, key=worst_left))

    def _marked(self) -> dict[str, bool]:
        """The earlier parts that are answered need not be asked for again."""
        statuses: dict[str, list[Status]] = {}
        for name, part in self.variant.parts.items():
            if part.step in self.steps and part.role is Role.NUMBER:
                mark = self.marks.get(name)
                statuses.setdefault(part.step, []).append(mark.status if mark else Status.BLANK)
        return {
            step: set(found) == {Status.CORRECT}
            for step, found in statuses.items()
            if set(found) == {Status.CORRECT} or {Status.WRONG, Status.FOLLOW_THROUGH} & set(found)
        }

    def may_ask(self, step: str) -> bool:
        if step not in self.steps:
            return False
        if any(is_tantamount(self.variant, step, part) for part in self.withheld):
            return False
        return not equals_an_answer(self.variant.values[step], self.variant, self.withheld)

    @property
    def is_worthwhile(self) -> bool:
        """Whether there is anything to ask, beyond what their marks already say."""
        return isinstance(self.next({}), Question)

    def _entries(self, step: str) -> list[Part]:
        value, unit = self.variant.values[step], self.variant.unit_of(step)
        places = range(len(value)) if isinstance(value, tuple) else [None]
        kind = self.variant.problem.steps[step].kind
        return [Part(step, step, place, Role.NUMBER, unit, True, kind=kind) for place in places]

    @cached_property
    def _needs(self) -> dict[str, float]:
        parts = {f"{p.step}/{p.index}": p for step in self.steps for p in self._entries(step)}
        return rounding_needs(self.variant, self.variant.values, parts)

    def _margin(self, part: Part) -> float:
        return min(MOST_MARGIN, max(LEAST_MARGIN, self._needs[f"{part.step}/{part.index}"]))

    def _shows(self, earlier: str, later: str) -> bool:
        """Whether a small slip in one step would put another outside its margin."""
        if earlier not in self.graph.upstream[later]:
            return False
        values = self.variant.values
        true = values[earlier]
        slipped = tuple(x * _TRIAL for x in true) if isinstance(true, tuple) else true * _TRIAL
        working = values.swapping({earlier: slipped})
        return any(
            (moved := part.number_in(working)) is None
            or not part.kind.within(moved, part.of(values), self._margin(part))
            for part in self._entries(later)
        )

    def _conclusion(
        self, step: str, values: tuple[float, ...] | None, unchecked: list[str]
    ) -> Conclusion:
        steps = self.variant.problem.steps

        def named(name: str) -> str:
            label = steps[name].label or f"The {name.replace('_', ' ')}"
            return label[0].lower() + label[1:]

        if unchecked:
            before = " or ".join(map(named, unchecked))
            text = f"The slip is in {named(step)}, or before it in {before}."
        elif step != self.last:
            text = f"The first step that went wrong is {named(step)}."
        elif self.steps:
            text = "Everything that leads to it is right, so the slip is in the last step."
        else:
            text = "This takes only one step: check its formula, and the unit of each value in it."
        if values is None:  # it is one of their answers, which has been looked at already
            parts = [n for n, p in self.variant.parts.items() if p.step == step and n in self.marks]
            marks = (self.marks[n] for n in parts if step != self.last or n == self.part.name)
            mark = next((each for each in marks if each.mistake), None)
            return (
                Conclusion(step, f"{text} {mark.feedback}", mark.mistake)
                if mark
                else Conclusion(step, text)
            )
        examiner = Examiner(self.variant)
        for part, value in zip(self._entries(step), values, strict=True):
            if found := examiner.diagnose(part, value, self._margin(part)):
                return Conclusion(step, f"{text} {found.feedback}", found.name)
        return Conclusion(step, text)
