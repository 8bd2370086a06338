"""The sections of a Markdown problem. Its worked solution is written from its formulas."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from eigensheet.figures import Figure
from eigensheet.formulas.tree import Name, Node
from eigensheet.formulas.writing import Latex, as_latex
from eigensheet.problems import Quantity, Variant
from eigensheet.problems.markdown.problem import MarkdownProblem, symbol_values
from eigensheet.problems.markdown.text import VALUE, Text
from eigensheet.sheets.prose import Prose


class _Filling(Latex):
    """Writes each symbol as a slot for its number."""

    def __init__(self, values: Mapping[str, Quantity]) -> None:
        self.values = values
        self.slots: list[Quantity | Figure] = []

    def slot(self, value: Quantity | Figure) -> str:
        self.slots.append(value)
        return f"\ue000{len(self.slots) - 1}\ue001"

    def name(self, name: str) -> str:
        return (
            self.slot(self.values[name].base(bare=True))
            if name in self.values
            else super().name(name)
        )

    def product(self, factors: Iterable[Node]) -> str:
        return self.times.join(map(self.factor, factors))

    def text(self, text: Text) -> str:
        def filled(found: re.Match[str]) -> str:
            if found[1].isdigit():
                return f"\n\n{self.slot(text.pictures[int(found[1])])}\n\n"
            return self.slot(self.values[found[1]])

        return VALUE.sub(filled, text.markdown)


class MarkdownScript:
    def __init__(self, problem: MarkdownProblem) -> None:
        self.problem = problem

    def check(self) -> None:
        """Its text was checked as it was loaded."""

    def render(
        self, heading: str, variant: Variant, extra: Mapping[str, Any] | None = None
    ) -> Prose | None:
        problem, (kind, _, name) = self.problem, heading.partition(" ")
        fill = _Filling(symbol_values(problem, variant.shown))
        if name and name not in problem.written:
            text = problem.explanations.get(name, {}).get(kind)
            return Prose(fill.text(text).strip(), tuple(fill.slots), text.place) if text else None
        if kind == "Solve":
            markdown = "\n\n".join(self._worked(each, fill) for each in self._steps_for(name))
            return Prose(markdown, tuple(fill.slots), problem.steps[name].rule.place)
        texts = {"Statement": problem.statement, "Insight": problem.solution}
        text = problem.written[name].ask if kind == "Ask" else texts.get(kind)
        return Prose(fill.text(text).strip(), tuple(fill.slots), text.place) if text else None

    def _steps_for(self, part: str) -> list[str]:
        """The part, after the steps that it is the first to need."""
        graph, written = self.problem.graph, self.problem.written
        parts = [name for name, step in written.items() if step.ask]
        done = set(parts).union(*(graph.upstream[name] for name in parts[: parts.index(part)]))
        needed = graph.upstream[part].intersection(written) - done
        return [*sorted(needed, key=graph.rank.__getitem__), part]

    def _worked(self, name: str, fill: _Filling) -> str:
        step, value = self.problem.written[name], fill.values[name]
        label = self.problem.steps[name].label
        why = fill.text(step.why) or (f"{_escaped(label)}:" if not step.ask else "")
        sides = [as_latex(Name(name)), as_latex(step.tree)]
        if step.tree.children:
            sides.append(fill(step.tree))
        if value.base().unit.factor != value.unit.factor:
            sides.append(fill.slot(value.base()))
        return f"{why}\n\n$$ {' = '.join([*sides, fill.slot(value)])} $$".strip()


def _escaped(text: str) -> str:
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.split()))
