"""A problem as a graph of small steps, and its evaluation with some values swapped."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import StrEnum
from graphlib import CycleError, TopologicalSorter
from operator import itemgetter
from typing import Any

from eigensheet.errors import ProblemError, suggest
from eigensheet.problems.givens import Given, Measure
from eigensheet.problems.number_kinds import PLAIN, Plain

BUILT_IN = ("gravity", "units")  # inputs that any step may take, beside the givens

# What a step raises when its inputs describe no real system.
NO_SOLUTION = (ValueError, ArithmeticError)
# A step's name and function, what fetches its inputs, and whether those are several.
Redo = tuple[str, Callable[..., Any], Callable[[Any], Any], bool]


@dataclass(frozen=True)
class Rule:
    """An author's function. Its parameter names are givens or steps."""

    name: str
    function: Callable[..., Any]
    inputs: tuple[str, ...]
    place: str  # file and line

    def __call__(self, values: Mapping[str, Any]) -> Any:
        return self.function(*map(values.__getitem__, self.inputs))


class Role(StrEnum):
    DATUM = "datum"  # a derived given that is rounded and printed
    DERIVED = "derived"  # a derived given that the student works out
    WORKING = "working"
    NUMBER = "number"
    NUMBERS = "numbers"  # a tuple, asked as name_1, name_2, …
    CHOICE = "choice"
    DESIGN = "design"
    MODEL = "model"  # any part that has a `Key`, such as a formula, an equation or a table


@dataclass(frozen=True)
class Step:
    rule: Rule
    role: Role
    measure: Measure
    signed: bool = False
    figures: int | None = None
    on_request: bool = False  # a modelling part or an optional one
    kind: Plain = PLAIN
    by_name: bool = False  # an optional part, which is asked only by `with_parts`

    @property
    def label(self) -> str:
        """What a student calls it: its docstring, if that is one line with no full stop."""
        text = (self.rule.function.__doc__ or "").strip()
        return "" if text.endswith(".") or "\n" in text else text


@dataclass(frozen=True)
class Mistake:
    """A mistaken twin of one or more steps."""

    rule: Rule
    targets: tuple[str, ...]
    feedback: str
    once: bool
    shows_in: tuple[str, ...]

    def swaps(self, values: Mapping[str, Any]) -> dict[str, Any] | None:
        """The values that a student who makes it has, or None where it cannot be made."""
        try:
            mistaken = self.rule(values)
        except NO_SOLUTION:
            return None
        if mistaken is None:
            return None
        if len(self.targets) == 1:
            return {self.targets[0]: mistaken}
        return dict(zip(self.targets, mistaken, strict=True))


class Graph:
    """The checked wiring of a problem's steps."""

    def __init__(self, givens: Mapping[str, Given], steps: Mapping[str, Step]) -> None:
        self.rules = {name: step.rule for name, step in steps.items()}
        self.names = [*dict.fromkeys([*givens, *steps, *BUILT_IN])]
        for rule in self.rules.values():
            self.check_inputs(rule)
        try:
            wiring = {name: rule.inputs for name, rule in self.rules.items()}
            order = list(TopologicalSorter(wiring).static_order())
        except CycleError as error:
            cycle = error.args[1]
            raise ProblemError(
                f"{self.rules[cycle[0]].place}: these steps need each other in a cycle: "
                f"{' → '.join(cycle)}. Make one of them start from the givens."
            ) from None
        self.upstream: dict[str, frozenset[str]] = dict.fromkeys(self.names, frozenset())
        for name in order:
            # A printed datum is where the student starts, whatever it was derived from.
            if name in steps and steps[name].role is not Role.DATUM:
                self.upstream[name] = self.sources(self.rules[name])
        # The author's order, except that no step comes before one that it needs.
        ranked: list[str] = []
        for name in steps:
            ranked += [n for n in order if n in self.upstream[name] and n not in ranked]
            ranked += [name] if name not in ranked else []
        self.rank = {name: rank for rank, name in enumerate(ranked)}
        self.downstream = {
            name: frozenset(later for later, needs in self.upstream.items() if name in needs)
            for name in self.names
        }
        self._routes: dict[tuple[str, frozenset[str], frozenset[str]], list[Redo]] = {}

    def sources(self, rule: Rule) -> frozenset[str]:
        """Every given and step that a rule needs, however indirectly."""
        return frozenset(rule.inputs).union(*map(self.upstream.__getitem__, rule.inputs))

    def redoing(self, source: str, wanted: frozenset[str], kept: frozenset[str]) -> list[Redo]:
        """The steps between a changed value and those wanted, in order, short of any kept."""
        if (key := (source, wanted, kept)) not in self._routes:
            stale, route = self.downstream[source] - kept, dict[str, None]()

            def visit(name: str) -> None:
                if name in stale and name not in route:
                    for each in self.rules[name].inputs:
                        visit(each)
                    route[name] = None

            for name in sorted(wanted):
                visit(name)
            rules = (self.rules[name] for name in route)
            self._routes[key] = [
                (name, rule.function, itemgetter(*rule.inputs), len(rule.inputs) > 1)
                for name, rule in zip(route, rules, strict=True)
            ]
        return self._routes[key]

    def is_moved(self, step: str, by: Collection[str]) -> bool:
        """Whether swapping these givens or steps can change this one."""
        return step in by or not self.upstream[step].isdisjoint(by)

    def check_inputs(self, rule: Rule) -> None:
        for name in rule.inputs:
            self.check_name(name, rule)

    def check_name(self, name: str, rule: Rule) -> None:
        if name not in self.names:
            raise ProblemError(
                f"{rule.place}: {rule.name} names '{name}', which is no given or step. "
                f"{suggest(name, self.names)}"
            )


class Values(dict[str, Any]):
    """Every value of one variant. A step is evaluated when it is first asked for."""

    __slots__ = ("graph", "stated", "swapped")

    def __init__(self, graph: Graph, known: Mapping[str, Any]) -> None:
        super().__init__(known)
        self.graph = graph
        self.stated: set[str] = set()  # givens that could have been derived, but were stated
        self.swapped: frozenset[str] = frozenset()

    def __missing__(self, name: str) -> Any:
        value = self[name] = self.graph.rules[name](self)
        return value

    def swapping(self, swaps: Mapping[str, Any]) -> "Values":
        """The same working, with some values replaced and all that follows from them redone.

        What an earlier swap replaced stays as it is.
        """
        stale = frozenset().union(*map(self.graph.downstream.__getitem__, swaps))
        redone = Values(self.graph, self)
        redone.stated, redone.swapped = self.stated, self.swapped.union(swaps)
        for name in stale.difference(self.stated, self.swapped):
            redone.pop(name, None)
        redone.update(swaps)
        return redone
