"""What an author writes: givens, steps, parts, requirements, mistakes and figures."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol, TypeVar

from eigensheet.errors import ProblemError
from eigensheet.problems import drawing
from eigensheet.problems.author_errors import Blame
from eigensheet.problems.givens import Given, Measure, converted, words_of
from eigensheet.problems.graph import BUILT_IN, Graph, Mistake, Role, Rule, Step
from eigensheet.problems.ranges import Range
from eigensheet.problems.variant import ASKED, Variant
from eigensheet.units import unit as find_unit
from eigensheet.units import us_customary

Function = TypeVar("Function", bound=Callable[..., Any])
Target = str | Callable[..., Any]

BANK = Path(__file__).parent / "bank"


class Decorator(Protocol):
    def __call__(self, function: Function, /) -> Function: ...


@dataclass(frozen=True)
class Criterion:
    """A requirement that a student's own design must meet."""

    rule: Rule
    label: str
    measure: Measure


class Problem:
    """A parameterised problem. docs/writing-a-problem.md shows how to write one."""

    def __init__(self, id: str, title: str, *, topic: str) -> None:
        self.id, self.title, self.topic = id, title, topic
        self.source = Path(sys._getframe(1).f_code.co_filename)
        self.template = self.source.with_suffix(".md.j2")
        self.givens: dict[str, Given] = {}
        self.fixed: dict[str, Any] = {}  # givens that an assignment has pinned
        self.steps: dict[str, Step] = {}
        self.assumptions: dict[str, Rule] = {}
        self.requirements: list[Rule] = []
        self.mistakes: list[Mistake] = []
        self.criteria: list[Criterion] = []
        self.figures: dict[str, Rule] = {}

    def __repr__(self) -> str:
        return f"<Problem {self.id}>"

    def draw(self, seed: int | str = 0, *, units: str = "SI") -> Variant:
        """The variant that this seed stands for, on every machine and in every release."""
        with Blame(self.source):
            return drawing.draw(self, seed, units)

    def with_givens(self, *, units: str = "SI", **givens: Any) -> Variant:
        """The variant with these givens, in SI. The draw ranges do not apply."""
        with Blame(self.source):
            return drawing.with_givens(self, givens, units)

    def given(
        self,
        name: str,
        values: Range | Sequence[Range],
        unit: str = "",
        *,
        count: int | None = None,
        any_count: bool = False,
        us: str | tuple[Range | Sequence[Range], str] | None = None,
        when: Mapping[str, str | Sequence[str]] | None = None,
        optional: bool = False,
        default: Any = None,
        whole: bool = False,
        may_be_zero: bool = False,
        signed: bool = False,
    ) -> None:
        """Declare a given, drawn from `values` in `unit`."""
        self._claim(name)
        us_values, us_unit = us if isinstance(us, tuple) else (None, us)
        measure = _measure(unit, us_unit)
        ranges = _each(values, count)
        bounds = [bound for each in ranges for bound in each.bounds()]
        self.givens[name] = Given(
            name,
            measure,
            ranges,
            _each(us_values, count) if us_values else converted(ranges, measure.si, measure.us),
            is_list=count is not None or not isinstance(values, Range),
            any_count=any_count,
            words=tuple(dict.fromkeys(word for each in ranges for word in words_of(each))),
            whole=whole,
            may_be_zero=may_be_zero or 0 in bounds,
            signed=signed or any(bound < 0 for bound in bounds),
            when=self._condition(when) if when else None,
            optional=optional or default is not None,
            default=default,
        )

    def derive(
        self,
        unit: str = "",
        *,
        figures: int | None = None,
        us: str | None = None,
        is_list: bool = False,
        optional: bool = False,
        may_be_zero: bool = False,
        signed: bool = False,
    ) -> Decorator:
        """Declare a given that follows from earlier ones, unless it is stated.

        With `figures` it is rounded, to be printed (a material's modulus). Without, the student
        works it out (a section's second moment). It is absent when its first input is.
        """

        def declare(function: Function) -> Function:
            rule = _rule(function)
            if not rule.inputs:
                raise ProblemError(f"{rule.name} must take the givens that it follows from.")
            # It may also be drawn in some cases. Either way it now comes after its inputs.
            drawn = self.givens.pop(rule.name, None)
            self._claim(rule.name)
            given = drawn or Given(rule.name, _measure(unit, us), is_list=is_list)
            self.givens[rule.name] = replace(
                given,
                optional=optional or given.optional,
                may_be_zero=may_be_zero or given.may_be_zero,
                signed=signed or given.signed,
            )
            role = Role.DERIVED if figures is None else Role.DATUM
            self.steps[rule.name] = Step(rule, role, given.measure, figures=figures)
            return function

        return declare

    def step(self, unit: str = "", *, us: str | None = None) -> Decorator:
        """Declare working that is not asked for."""
        return self._step(Role.WORKING, unit, us)

    def part(self, unit: str = "", *, us: str | None = None, signed: bool = False) -> Decorator:
        """Declare a step that the student is asked for; `signed` if it may be negative."""
        return self._step(Role.NUMBER, unit, us, signed)

    def parts(self, unit: str = "", *, us: str | None = None, signed: bool = False) -> Decorator:
        """Declare a step that returns a tuple, asked for as name_1, name_2 and so on."""
        return self._step(Role.NUMBERS, unit, us, signed)

    def choice(self, function: Function) -> Function:
        """Declare a multiple-choice part. The step returns a `Choice`."""
        return self._step(Role.CHOICE, "", None)(function)

    def design(self, unit: str = "", *, us: str | None = None) -> Decorator:
        """Declare a value that the student chooses. The step returns one choice that works."""
        return self._step(Role.DESIGN, unit, us)

    def criterion(self, label: str, unit: str = "", *, us: str | None = None) -> Decorator:
        """Declare what a design must achieve. The function returns `at_most` or `at_least`.

        It returns None where these givens set no such limit.
        """

        def declare(function: Function) -> Function:
            self.criteria.append(Criterion(_rule(function), label, _measure(unit, us)))
            return function

        return declare

    def require(self, function: Function) -> Function:
        """Draw again unless the function is true. Requirements are tried in order."""
        self.requirements.append(_rule(function))
        return function

    def assume(self, cause: str) -> Decorator:
        """Like `require`, but stated givens that break it are refused too, with this cause."""

        def declare(function: Function) -> Function:
            self.assumptions[cause] = _rule(function)
            return function

        return declare

    def mistake(
        self,
        target: Target | Sequence[Target],
        feedback: str,
        *,
        once: bool = False,
        shows_in: Sequence[Target] = (),
    ) -> Decorator:
        """Declare the mistaken twin of a step or given, or of several (it then returns a tuple).

        The twin takes true values, and returns None where the mistake cannot be made. With
        `once`, later parts that repeat it earn follow-through. Draws keep it clear of the key in
        every part that it moves, or only in those of `shows_in`.
        """
        targets = [target] if isinstance(target, str) or callable(target) else target

        def declare(function: Function) -> Function:
            self.mistakes.append(
                Mistake(_rule(function), _names(targets), feedback, once, _names(shows_in))
            )
            return function

        return declare

    def figure(self, function: Function) -> Function:
        """Declare a figure for the template. Its numbers arrive as `Quantity` values."""
        self._claim(function.__name__)
        self.figures[function.__name__] = _rule(function)
        return function

    @cached_property
    def graph(self) -> Graph:
        """The wiring, checked on first use, by when the whole file has been read."""
        graph = Graph(self.givens, self.steps)
        rules = [*self.requirements, *self.assumptions.values(), *self.figures.values()]
        for rule in rules + [criterion.rule for criterion in self.criteria]:
            graph.check_inputs(rule)
        for mistake in self.mistakes:
            for name in (*mistake.rule.inputs, *mistake.targets, *mistake.shows_in):
                graph.check_name(name, mistake.rule)
        earlier: set[str] = set()
        for name in self.givens:
            if name in self.steps:
                rule = self.steps[name].rule
                late = graph.sources(rule).intersection(self.givens) - earlier
                if late:
                    raise ProblemError(f"{rule.place}: declare {min(late)} before {name}.")
            earlier.add(name)
        roles = {step.role for step in self.steps.values()}
        if roles.isdisjoint(ASKED):
            raise ProblemError(f"{self.source}: nothing is asked. Mark a step with @problem.part.")
        if (Role.DESIGN in roles) != bool(self.criteria):
            raise ProblemError(
                f"{self.source}: @problem.design and @problem.criterion go together."
            )
        return graph

    def _step(self, role: Role, unit: str, us: str | None, signed: bool = False) -> Decorator:
        if callable(unit):
            raise ProblemError('give the unit in brackets, as in @problem.part("mm"), or write ().')
        measure = _measure(unit, us)

        def declare(function: Function) -> Function:
            rule = _rule(function)
            self._claim(rule.name)
            self.steps[rule.name] = Step(rule, role, measure, signed)
            return function

        return declare

    def _claim(self, name: str) -> None:
        if name in (*self.givens, *self.steps, *self.figures, *BUILT_IN):
            raise ProblemError(f"the name '{name}' is already taken. Choose another.")

    def _condition(self, when: Mapping[str, str | Sequence[str]]) -> tuple[str, tuple[str, ...]]:
        (case, words), *others = when.items()
        chosen = (words,) if isinstance(words, str) else tuple(words)
        if others or case not in self.givens or not set(chosen) <= set(self.givens[case].words):
            raise ProblemError(f"when={dict(when)} must name one earlier given and its words.")
        return case, chosen


def _rule(function: Callable[..., Any]) -> Rule:
    code = function.__code__
    inputs = code.co_varnames[: code.co_argcount]
    return Rule(
        function.__name__, function, inputs, f"{code.co_filename}, line {code.co_firstlineno}"
    )


def _names(targets: Sequence[Target]) -> tuple[str, ...]:
    return tuple(target if isinstance(target, str) else target.__name__ for target in targets)


def _each(values: Range | Sequence[Range], count: int | None) -> tuple[Range, ...]:
    ranges = (values,) * (count or 1) if isinstance(values, Range) else tuple(values)
    if not ranges or not all(isinstance(each, Range) for each in ranges):
        raise ProblemError("a given is drawn from between(…), one_of(…) or a list of those.")
    return ranges


def _measure(spec: str, us_spec: str | None) -> Measure:
    si = find_unit(spec)
    us = us_customary(si) if us_spec is None else find_unit(us_spec)
    if us.dimension != si.dimension:
        raise ProblemError(f"{spec} and {us_spec} do not measure the same thing.")
    return Measure(si, us)
