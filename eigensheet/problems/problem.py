"""What an author writes: givens, steps, parts, requirements, mistakes and figures."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Protocol, TypeVar

from eigensheet.errors import InputError, ProblemError, suggest
from eigensheet.problems import drawing
from eigensheet.problems.author_errors import Blame
from eigensheet.problems.givens import Given, Measure, converted, words_of
from eigensheet.problems.graph import BUILT_IN, Graph, Mistake, Role, Rule, Step
from eigensheet.problems.modelling.declarations import GROUPS, Declared, FormulaPart, Model
from eigensheet.problems.motion import Motion
from eigensheet.problems.number_kinds import PLAIN, Decibels, Plain
from eigensheet.problems.optional.declarations import WORKING, Optional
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


class Level(StrEnum):
    INTRODUCTORY = "introductory"
    INTERMEDIATE = "intermediate"
    ADVANCED = "advanced"


class Problem:
    """A parameterised problem. docs/writing-a-problem.md shows how to write one."""

    def __init__(
        self,
        id: str,
        title: str,
        *,
        topic: str,
        level: str = Level.INTERMEDIATE,
        minutes: int = 15,
        keywords: Sequence[str] = (),
    ) -> None:
        self.id, self.title, self.topic = id, title, topic
        if level not in set(Level):
            raise ProblemError(f"there is no level '{level}'. {suggest(level, map(str, Level))}")
        self.level, self.minutes, self.keywords = Level(level), minutes, tuple(keywords)
        self.source = Path(sys._getframe(1).f_code.co_filename)
        self.template = self.source.with_suffix(".md.j2")
        self.givens: dict[str, Given] = {}
        self.fixed: dict[str, Any] = {}  # givens that an assignment has pinned
        self.steps: dict[str, Step] = {}
        self.assumptions: dict[str, Rule] = {}
        self.requirements: list[Rule] = []
        self.mistakes: list[Mistake] = []
        self.criteria: list[Criterion] = []
        self.arrangers: dict[str, tuple[Rule, tuple[Range, ...]]] = {}
        self.data_files: list[str] = []
        self.figures: dict[str, Rule] = {}
        self.motion: Callable[[Mapping[str, Any]], Motion] | None = None  # from a variant's values
        self.hints: dict[str, tuple[str, ...]] = {}
        self.declared = Declared({}, {})
        self.system: Model | None = None
        self.formulas: dict[str, FormulaPart] = {}
        self.formula_texts: dict[str, Rule] = {}  # of those that follow the arrangement
        self.modelling = False  # whether the modelling parts are asked
        self.optional: dict[str, Optional] = {}
        self.named: frozenset[str] = frozenset()  # the parts that `with_parts` has asked for

    def __repr__(self) -> str:
        return f"<Problem {self.id}>"

    def draw(self, seed: int | str = 0, *, units: str = "SI") -> Variant:
        """The variant that this seed stands for, on every machine and in every release."""
        with Blame(self.source):
            return self._completed(drawing.draw(self, seed, units))

    def with_givens(self, *, units: str = "SI", **givens: Any) -> Variant:
        """The variant with these givens, in SI. The draw ranges do not apply."""
        with Blame(self.source):
            return self._completed(drawing.with_givens(self, givens, units))

    def with_modelling(self) -> "Problem":
        """The same problem with its modelling parts too. A seed keeps its givens."""
        if self.modelling or not self.modelling_parts:
            return self
        modelled = copy(self)
        modelled.modelling = True
        return modelled

    def with_parts(self, *names: str) -> "Problem":
        """The same problem with these optional or modelling parts too. A seed keeps its givens."""
        asked = [name for name, step in self.steps.items() if step.role in ASKED]
        known = [*dict.fromkeys([*asked, *self.modelling_parts, *self.optional_parts, WORKING])]
        for name in names:
            if name not in known and _group(name) not in known:
                raise InputError(f"{self.id} has no part '{name}'. {suggest(name, known)}")
        if self.named.issuperset(names):
            return self
        extended = copy(self)
        extended.named = self.named.union(names)
        return extended

    @property
    def modelling_parts(self) -> list[str]:
        """The names that `with_modelling` adds. `equation` and `mode` stand for several."""
        return self._on_request_parts(by_name=False)

    @property
    def optional_parts(self) -> list[str]:
        """The names that only `with_parts` adds."""
        return self._on_request_parts(by_name=True)

    @property
    def working_parts(self) -> list[str]:
        """The optional parts that are marked automatically."""
        written = {name for name, each in self.optional.items() if each.kind == "written"}
        return [name for name in self.optional_parts if name not in written]

    def _on_request_parts(self, by_name: bool) -> list[str]:
        model = self.system
        groups = (model.ask or GROUPS) if model and model.by_name == by_name else ()
        steps = (n for n, step in self.steps.items() if step.on_request and step.by_name == by_name)
        return [*groups, *steps]

    def is_modelling_part(self, name: str) -> bool:
        return re.sub(r"^(equation|mode)_[1-9]$", r"\1", name) in self.modelling_parts

    def is_optional_part(self, name: str) -> bool:
        return not {name, _group(name)}.isdisjoint(self.optional_parts)

    def _completed(self, variant: Variant) -> Variant:
        if self.modelling or self.named:
            variant.add_requested()
        return variant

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
        hidden: bool = False,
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
            hidden=hidden,
        )

    def arrange(self, name: str) -> Decorator:
        """Reshape a given as it is drawn, so that the system itself differs between students.

        The function may take earlier givens, the `drawn` value, and `dice(count, *key)`, which
        gives one of 0 … count − 1 and stays the same while the numbers are drawn again.
        """

        def declare(function: Function) -> Function:
            rule, names = _rule(function), [*self.givens]
            known = {"drawn", "dice", "units", *names[: names.index(name)]} if name in names else ()
            if not known or not set(rule.inputs) <= set(known):
                raise ProblemError(
                    f"{rule.place}: arrange a declared given, from drawn, dice and earlier givens."
                )
            self.arrangers[name] = rule, self.givens[name].ranges
            return function

        return declare

    def data_file(self, function: Function) -> Function:
        """Declare a step that returns a `DataFile`, which is attached to the student's sheet."""
        self.data_files.append(function.__name__)
        return self.step()(function)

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

    def part(
        self, unit: str = "", *, us: str | None = None, signed: bool = False, kind: Plain = PLAIN
    ) -> Decorator:
        """Declare a step that the student is asked for; `signed` if it may be negative."""
        return self._step(Role.NUMBER, unit, us, signed, kind)

    def parts(
        self, unit: str = "", *, us: str | None = None, signed: bool = False, kind: Plain = PLAIN
    ) -> Decorator:
        """Declare a step that returns a tuple, asked for as name_1, name_2 and so on."""
        return self._step(Role.NUMBERS, unit, us, signed, kind)

    def choice(self, function: Function) -> Function:
        """Declare a multiple-choice part. The step returns a `Choice`."""
        return self._step(Role.CHOICE, "", None)(function)

    def design(self, unit: str = "", *, us: str | None = None) -> Decorator:
        """Declare a value that the student chooses. The step returns one choice that works."""
        return self._step(Role.DESIGN, unit, us)

    def symbols(
        self,
        free: Mapping[str, Target],
        related: Mapping[str, Target] | None = None,
        *,
        of_parts: Mapping[str, Target] | None = None,
    ) -> None:
        """Name the givens and steps that a model is written in, as in {"m": "mass"}.

        A tuple's entries become m1, m2 and so on, or take the names in a key such as "a b".
        The `related` symbols follow from the others, and students may use them too. So they may
        those `of_parts`, which the parts' own questions define, on a sheet that asks those parts.
        """
        self.declared = _declared(free, related, of_parts)

    def model(
        self,
        system: Target,
        coordinates: str,
        *,
        ask: Sequence[str] | None = None,
        forces: Sequence[str] = (),
        inputs: Sequence[str] = (),
        counts_rigid: bool = True,
        by_name: bool = False,
    ) -> None:
        """Ask for the equations, matrices, frequency equation and modes of a step's `System`.

        `coordinates` is as "x theta", or "x" for x1, x2 and so on. `forces` are the right-hand
        sides as they are typed, and may hold t and the derivatives of the `inputs`.
        With `by_name`, its parts are optional ones, which `with_modelling` does not add.
        """
        asked = None if ask is None else tuple(ask)
        (step,) = _names([system])
        self.system = Model(
            step, coordinates, asked, tuple(forces), tuple(inputs), counts_rigid, by_name
        )

    def formula(
        self,
        unit: str = "",
        *,
        written: str | Callable[..., str] | None = None,
        symbols: Mapping[str, Target] | None = None,
        related: Mapping[str, Target] | None = None,
        where: Callable[..., bool] | None = None,
        by_name: bool = False,
    ) -> Decorator:
        """Declare a step that is asked for as a formula. It returns a number, as any step does.

        `written` is how the solution prints it, or a function of the givens that says so.
        `where` limits the points of comparison. With `by_name`, it is an optional part.
        """
        own = _declared(symbols, related) if symbols else None

        def declare(function: Function) -> Function:
            if callable(written):
                self.formula_texts[function.__name__] = _rule(written)
            text = None if callable(written) else written
            self.formulas[function.__name__] = FormulaPart(own, text, where and _rule(where))
            return self._on_request(self._step(Role.MODEL, unit, None)(function), by_name)

        return declare

    def sketch(self, function: Function) -> Function:
        """Declare a choice between drawings. The step returns `sketches(…)`."""
        return self._on_request(self.choice(function))

    def function(
        self,
        unit: str,
        *,
        letter: str = "x",
        symbols: Mapping[str, Target] | None = None,
        of_parts: Mapping[str, Target] | None = None,
    ) -> Decorator:
        """Declare an optional function of time. The step returns a `Response`, or a tuple of them.

        `symbols` adds to the problem's own. Those `of_parts` stand for a student's own answers.
        """
        return self._optional(Optional("function", _declared({}, symbols, of_parts), letter), unit)

    def complex(self, unit: str = "", *, us: str | None = None) -> Decorator:
        """Declare an optional complex number. The step returns one, or a tuple in any order."""
        return self._optional(Optional("complex"), unit, us)

    def derivation(self, symbols: Mapping[str, Target] | None = None) -> Decorator:
        """Declare an optional derivation. The step returns a `Derivation`, or `by_energy(…)`."""
        return self._optional(Optional("derivation", _declared(symbols, {})))

    def table(self, **columns: Sequence[str]) -> Decorator:
        """Declare an optional table. Each column is a heading and a unit, and perhaps a US unit.

        The function takes `write` before its inputs, and works the table out with it.
        """
        headed = {
            name: (heading, _measure(unit, us[0] if us else None))
            for name, (heading, unit, *us) in columns.items()
        }

        def declare(function: Function) -> Function:
            rule = _rule(function)

            @wraps(function)
            def filling(*inputs: Any) -> Callable[..., Any]:
                return lambda write: function(write, *inputs)

            vars(filling)["rule"] = replace(rule, function=filling, inputs=rule.inputs[1:])
            self._optional(Optional("table", columns=headed))(filling)
            return function

        return declare

    def explanation(self, function: Function) -> Function:
        """Declare an optional written part. The step returns its rubric: (points, text) pairs."""
        return self._optional(Optional("written"))(function)

    def _optional(self, declared: Optional, unit: str = "", us: str | None = None) -> Decorator:
        def declare(function: Function) -> Function:
            self.optional[function.__name__] = declared
            return self._on_request(self._step(Role.MODEL, unit, us)(function), by_name=True)

        return declare

    def _on_request(self, function: Function, by_name: bool = False) -> Function:
        step = self.steps[function.__name__]
        self.steps[function.__name__] = replace(step, on_request=True, by_name=by_name)
        return function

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

    def hint(self, part: Target, *texts: str) -> None:
        """Give a part hints of your own, in plain text, the gentlest first."""
        self.hints[_names([part])[0]] = texts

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
        sets = [self.declared, *(each.symbols for each in self.formulas.values() if each.symbols)]
        sets += [each.symbols for each in self.optional.values()]
        named = [source for each in sets for source in each.sources]
        for name in [*named, self.system.step] if self.system else named:
            if name not in graph.names:
                hint = suggest(name, graph.names)
                raise ProblemError(
                    f"{self.source}: the model names '{name}', which is no given or step. {hint}"
                )
        earlier: set[str] = set()
        for name in self.givens:
            if name in self.steps:
                rule = self.steps[name].rule
                late = graph.sources(rule).intersection(self.givens) - earlier
                if late:
                    raise ProblemError(f"{rule.place}: declare {min(late)} before {name}.")
            earlier.add(name)
        roles = {step.role for step in self.steps.values() if not step.on_request}
        if roles.isdisjoint(ASKED) and not self.named:
            raise ProblemError(f"{self.source}: nothing is asked. Mark a step with @problem.part.")
        if (Role.DESIGN in roles) != bool(self.criteria):
            raise ProblemError(
                f"{self.source}: @problem.design and @problem.criterion go together."
            )
        return graph

    def _step(
        self, role: Role, unit: str, us: str | None, signed: bool = False, kind: Plain = PLAIN
    ) -> Decorator:
        if callable(unit):
            raise ProblemError('give the unit in brackets, as in @problem.part("mm"), or write ().')
        measure = _measure(unit, us)
        kind = Decibels() if unit == "dB" else kind

        def declare(function: Function) -> Function:
            rule = _rule(function)
            self._claim(rule.name)
            self.steps[rule.name] = Step(rule, role, measure, signed, kind=kind)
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
    if isinstance(ready := getattr(function, "rule", None), Rule):  # a Markdown problem's formula
        return ready
    code = function.__code__
    inputs = code.co_varnames[: code.co_argcount]
    return Rule(
        function.__name__, function, inputs, f"{code.co_filename}, line {code.co_firstlineno}"
    )


def _group(name: str) -> str:
    return re.sub(r"_[1-9]\d*$", "", name)


def _names(targets: Sequence[Target]) -> tuple[str, ...]:
    return tuple(target if isinstance(target, str) else target.__name__ for target in targets)


def _declared(*groups: Mapping[str, Target] | None) -> Declared:
    def named(symbols: Mapping[str, Target]) -> dict[str, str]:
        return dict(zip(symbols, _names([*symbols.values()]), strict=True))

    return Declared(*(named(each or {}) for each in groups))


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
