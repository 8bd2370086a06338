"""From a Markdown file to a problem: each formula in its header becomes a step."""

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from eigensheet.errors import InputError, ProblemError, suggest
from eigensheet.formulas.dimensions import TIME, Mismatch, dimension, dimension_of, in_words, same
from eigensheet.formulas.reading import ambiguity, formula_readings
from eigensheet.formulas.symbols import Vocabulary, is_name
from eigensheet.formulas.tree import FUNCTIONS, Node, Number, Point
from eigensheet.formulas.writing import as_text, as_text_name
from eigensheet.problems.graph import Rule
from eigensheet.problems.markdown.header import (
    GivenKeys,
    Header,
    MistakeKeys,
    PartKeys,
    Source,
    StepKeys,
    WrittenKeys,
    read_source,
)
from eigensheet.problems.markdown.text import Text, checked, halves
from eigensheet.problems.problem import Problem
from eigensheet.problems.ranges import Range, between, one_of
from eigensheet.units import Unit, unit

GRAVITY = "g"
_COMPARISON = re.compile(r"(<=|>=|[<>≤≥])")
_ORDERS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_ORDERS |= {"≤": operator.le, "≥": operator.ge}
_MEASURE = re.compile(r"([-+]?[\d.]+(?:[eE][-+]?\d+)?) +(\S+)")
_IN_RADIANS = (
    "every frequency and speed is in rad/s inside a formula, whatever unit is printed. "
    "So leave out 2π and 60, except that a period is 2 pi/omega. If this formula is meant, "
    "work it in a step whose frequencies are all in rad/s."
)


@dataclass(frozen=True)
class WrittenStep:
    tree: Node
    why: Text
    ask: Text | None  # None for a step that is not a part


class MarkdownProblem(Problem):
    statement: Text
    solution: Text
    written: dict[str, WrittenStep]
    explanations: dict[str, dict[str, Text]]  # each written part's Ask and Solve


class _Function:
    """What a problem's decorators take in place of an author's Python function."""

    def __init__(
        self,
        name: str,
        of: Callable[[Point], Any],
        symbols: Sequence[str],
        inputs: Sequence[str],
        place: str,
    ) -> None:
        self.__name__, self.of, self.symbols = name, of, symbols
        self.rule = Rule(name, self, tuple(inputs), place)

    def __call__(self, *values: float) -> Any:
        return self.of(dict(zip(self.symbols, values, strict=True)))


def load_markdown(path: Path) -> Problem:
    source = read_source(path)
    return _Loader(source, source.keys()).problem()


class _Loader:
    def __init__(self, source: Source, header: Header) -> None:
        self.source, self.header = source, header
        self.givens = {n: source.table(t, GivenKeys, "givens", n) for n, t in header.givens.items()}
        self.steps: dict[str, StepKeys] = {}
        self.explanations: dict[str, WrittenKeys] = {}
        self.units: dict[str, Unit] = {}
        for name, keys in self.givens.items():
            self.declare("givens", name, keys.unit)
        for section, shape in (("steps", StepKeys), ("parts", PartKeys)):
            for name, table in getattr(header, section).items():
                if shape is PartKeys and isinstance(table, dict) and table.get("kind") == "written":
                    self.explanations[name] = source.table(table, WrittenKeys, section, name)
                    continue
                self.steps[name] = source.table(table, shape, section, name)
                self.declare(section, name, self.steps[name].unit)
        self.has_gravity = GRAVITY not in self.units
        self.units.setdefault(GRAVITY, unit("m/s^2"))
        self.vocabulary = Vocabulary({n: dimension_of(each) for n, each in self.units.items()})

    def declare(self, section: str, name: str, spec: str) -> None:
        with self.source.at(section, name):
            if (
                not is_name(name)
                or len(name) > 40
                or name in (*FUNCTIONS, "pi", "units", "gravity")
            ):
                raise InputError(
                    f"'{name}' cannot be a name. Use letters and digits, as in omega_n."
                )
            if name in self.units:
                raise InputError(f"the name '{name}' is already taken.")
        with self.source.at(section, name, "unit"):
            self.units[name] = unit(spec)

    def problem(self) -> MarkdownProblem:
        source, header = self.source, self.header
        with source.at("level"):
            problem = MarkdownProblem(
                source.path.stem.replace("_", "-").lower(),
                header.title,
                topic=header.topic,
                level=header.level,
                minutes=header.minutes,
                keywords=header.keywords,
            )
        problem.source = problem.template = source.path
        for name, given in self.givens.items():
            with source.at("givens", name):
                problem.given(name, _range(given), given.unit, us=given.us)
        problem.written, problem.explanations = {}, {}
        for name in dict.fromkeys([*header.steps, *header.parts]):
            if name in self.explanations:
                problem.explanations[name] = self.add_explanation(problem, name)
            if name in self.steps:
                problem.written[name] = self.add_step(problem, name)
        problem.named = frozenset(self.explanations)  # here they are asked unless left out
        for text in header.require:
            with source.at("require", text):
                problem.require(self.requirement(text))
        for name, table in header.mistakes.items():
            self.add_mistake(problem, name, source.table(table, MistakeKeys, "mistakes", name))
        if not header.parts:
            raise ProblemError(f"{source.place('parts')}: nothing is asked. Add a [parts.NAME].")
        statement, solution = halves(source.body)
        problem.statement = checked(statement, self.printable, source.path, source.body_line)
        line = source.body_line + statement.count("\n")
        problem.solution = checked(solution, self.units, source.path, line)
        if not statement.strip():
            raise ProblemError(f"{source.path}, line {source.body_line}: the statement is missing.")
        problem.graph  # noqa: B018 - checks the wiring now
        return problem

    @property
    def printable(self) -> list[str]:
        """What a question may show: anything but an answer."""
        return [name for name in self.units if name not in self.header.parts]

    def add_step(self, problem: Problem, name: str) -> WrittenStep:
        keys = self.steps[name]
        where = ("parts" if isinstance(keys, PartKeys) else "steps", name)
        with self.source.at(*where, "formula"):
            tree = self.formula(keys.formula, self.vocabulary.dimensions[name])
            self.check(tree, self.units[name])
        function = self.function(name, tree.value, tree.names(), *where, "formula")
        function.__doc__ = keys.label.rstrip(".") or f"The value of {as_text_name(name)}"

        text = partial(self.text, where)
        with self.source.at(*where):
            why = text("why", keys.why, [*self.units])
            if not isinstance(keys, PartKeys):
                problem.step(keys.unit, us=keys.us)(function)
                return WrittenStep(tree, why, None)
            if not keys.ask.strip():
                raise InputError('a part needs its question, as ask = "The natural frequency."')
            problem.part(keys.unit, us=keys.us, signed=keys.signed)(function)
            problem.hint(name, *(text("hints", each, ()).markdown for each in keys.hints))
            return WrittenStep(tree, why, text("ask", keys.ask, self.printable))

    def text(self, where: Sequence[str], key: str, markdown: str, names: Sequence[str]) -> Text:
        path, _, line = self.source.place(*where, key).rpartition(", line ")
        return checked(markdown, names, path, int(line))

    def add_explanation(self, problem: Problem, name: str) -> dict[str, Text]:
        keys, where = self.explanations[name], ("parts", name)
        with self.source.at(*where):
            if not is_name(name) or name in self.units:
                raise InputError(f"'{name}' cannot be a name here. Use another word, as in why.")
        with self.source.at(*where, "rubric"):
            points = [each.points for each in keys.rubric]
            if not (all(abs(each) <= 1000 for each in points) and max(points, default=0) > 0):
                raise InputError("a rubric needs an item that adds points, and none above 1,000.")
        rubric = [(e.points, self.text(where, "rubric", e.text, ()).markdown) for e in keys.rubric]
        problem.explanation(self.function(name, lambda _: rubric, set(), *where))
        return {
            "Ask": self.text(where, "ask", keys.ask, self.printable),
            "Solve": self.text(where, "answer", keys.answer, [*self.units]),
        }

    def add_mistake(self, problem: Problem, name: str, keys: MistakeKeys) -> None:
        with self.source.at("mistakes", name, "in"):
            if keys.target not in (known := [*self.steps, *self.givens]):
                raise InputError(f"there is no step '{keys.target}'. {suggest(keys.target, known)}")
        with self.source.at("mistakes", name, "formula"):
            tree = self.formula(keys.formula, self.vocabulary.dimensions[keys.target])
        function = self.function(name, tree.value, tree.names(), "mistakes", name)
        problem.mistake(keys.target, keys.feedback)(function)

    def requirement(self, text: str) -> _Function:
        first, *rest = _COMPARISON.split(text)
        if not rest:
            raise InputError('a requirement is a comparison, as in "2 < r < 6" or "x < 5 mm".')
        sides = [self.side(each.strip()) for each in (first, *rest[1::2])]
        for (_, one), (_, other) in pairwise(sides):
            if not same(one, other):
                raise InputError("its sides have different dimensions. Give a number its unit.")

        def holds(at: Point) -> bool:
            values = pairwise(tree.value(at) for tree, _ in sides)
            return all(_ORDERS[sign](*pair) for sign, pair in zip(rest[::2], values, strict=True))

        names = set().union(*(tree.names() for tree, _ in sides))
        return self.function(f"'{text}'", holds, names, "require", text)

    def side(self, text: str) -> tuple[Node, float | None]:
        found = _MEASURE.fullmatch(text)
        if found and found[2] not in self.units:
            try:
                measure = unit(found[2])
                return Number(measure.to_si(float(found[1]))), dimension_of(measure)
            except ValueError:
                pass  # a formula, such as 2 k/m
        tree = self.formula(text, None)
        return tree, self.dimension(tree)

    def formula(self, text: str, wanted: float | None) -> Node:
        found = formula_readings(text, self.vocabulary, wanted, ".")
        if len(found) > 1:
            raise InputError(ambiguity(map(as_text, found)))
        return found[0]

    def dimension(self, tree: Node) -> float | None:
        try:
            return dimension(tree, self.vocabulary.dimensions)
        except Mismatch as mismatch:
            raise InputError(f"the dimensions in {as_text(mismatch.node)} disagree.") from None

    def check(self, tree: Node, printed: Unit) -> None:
        found, wanted = self.dimension(tree), dimension_of(printed)
        if not same(found, wanted):
            measured = f"in {printed.spec}" if printed.spec else "a pure number"
            raise InputError(f"this gives {in_words(found) or 'something'} that is not {measured}.")
        # Dimensions cannot see a stray 2π, which would make every key wrong.
        used = [printed, *(self.units[name] for name in tree.names())]
        if any(each.kind == "frequency" and each.factor != 1 for each in used):
            numbers = {node.number for node in tree.walk() if isinstance(node, Number)}
            if 60 in numbers or (math.pi in numbers) != same(wanted, TIME):
                raise InputError(_IN_RADIANS)

    def function(
        self, name: str, of: Callable[[Point], Any], names: set[str], *keys: str
    ) -> _Function:
        symbols = sorted(names)
        inputs = ["gravity" if n == GRAVITY and self.has_gravity else n for n in symbols]
        return _Function(name, of, symbols, inputs, self.source.place(*keys))


def _range(keys: GivenKeys) -> Range:
    numbers = [*(keys.one_of or ()), keys.low, keys.high, keys.step]
    if not all(each is None or 1e-30 < abs(each) < 1e30 or each == 0 for each in numbers):
        raise InputError("a number here is too large or too small.")
    if keys.one_of and keys.low is keys.high is keys.step is None:
        return one_of(*keys.one_of)
    if keys.one_of or keys.low is None or keys.high is None or keys.step is None:
        raise InputError("write from = …, to = … and step = …, or else one_of = […].")
    return between(keys.low, keys.high, step=keys.step)


def symbol_values(problem: MarkdownProblem, shown: Callable[[str], Any]) -> Mapping[str, Any]:
    names = {name: name for name in (*problem.givens, *problem.written)}
    return {name: shown(source) for name, source in ({GRAVITY: "gravity"} | names).items()}
