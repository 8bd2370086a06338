"""A problem's template: Markdown with LaTeX maths, in sections, filled in by Jinja.

Numbers and figures are rendered as numbered slots. The Markdown is then the same for most
students, so it is converted for each target once and not once a student.
"""

import math
import re
from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2 import meta

from eigensheet.errors import ProblemError, suggest
from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, Variant
from eigensheet.problems.author_errors import fault_in, place_in
from eigensheet.problems.data_file import DataFile
from eigensheet.problems.problem import BANK
from eigensheet.problems.variant import ASKED
from eigensheet.units import unit

SLOT = re.compile("\ue000(\\d+)\ue001")  # private-use characters, which no author types
_HEADING = re.compile(r"^# +(\S.*?) *$", re.MULTILINE)
_WHOLE = ("Statement", "Working", "Insight", "Model", "Derivation")
_PER_PART = ("Ask", "Solve")


@dataclass(frozen=True)
class Prose:
    markdown: str
    slots: tuple[Quantity | Figure | DataFile, ...] = ()
    place: str = ""  # the template and section, for errors

    def then(self, other: "Prose") -> "Prose":
        """This, and another as its next paragraph."""
        shifted = SLOT.sub(
            lambda slot: f"\ue000{int(slot[1]) + len(self.slots)}\ue001", other.markdown
        )
        text = f"{self.markdown}\n\n{shifted}".strip()
        return Prose(text, self.slots + other.slots, self.place or other.place)

    @classmethod
    def of(cls, figure: Figure) -> "Prose":
        return cls("\ue0000\ue001", (figure,))


@dataclass(frozen=True)
class _Filling:
    units: str
    slots: list[Quantity | Figure | DataFile]


_filling: ContextVar[_Filling] = ContextVar("filling")


def _quantity(value: float) -> Quantity:
    if isinstance(value, Quantity):
        return value
    return Quantity(value, unit(""), _filling.get().units)


def _slot(value: Any) -> str:
    if isinstance(value, float | Figure | DataFile):
        if isinstance(value, float) and not math.isfinite(value):
            raise ProblemError(f"a value to be printed is {float(value)}")
        slots = _filling.get().slots
        slots.append(value if isinstance(value, Figure | DataFile) else _quantity(value))
        return f"\ue000{len(slots) - 1}\ue001"
    if value is None:
        raise ProblemError("a value to be printed is absent in this variant")
    if isinstance(value, tuple | list):
        *first, last = map(_slot, value)
        return f"{', '.join(first)} and {last}" if first else last
    return str(value)


def _number(value: float, figures: int | None = None) -> Quantity:
    shown = _quantity(value)
    return Quantity(shown, shown.unit, shown.units, figures or shown.figures, bare=True)


def _figures(value: float, figures: int) -> Quantity:
    shown = _quantity(value)
    return Quantity(shown, shown.unit, shown.units, figures, shown.bare)


def _result(value: float) -> str:
    """The end of a sum: what its bare numbers come to, and then that in the unit asked."""
    asked = _quantity(value)
    base = asked.base()
    if math.isclose(base.unit.factor, asked.unit.factor) or not asked:
        return _slot(asked)
    return f"{_slot(base)} = {_slot(asked)}"


def _matrix(rows: Sequence[Any]) -> str:
    """A matrix, or a column from a flat list, in base units."""
    cells = (row if isinstance(row, Iterable) else (row,) for row in rows)
    lines = (" & ".join(_slot(_quantity(x).base(bare=True)) for x in row) for row in cells)
    return r"\begin{bmatrix} " + r" \\ ".join(lines) + r" \end{bmatrix}"


def _in_unit(value: Any, spec: str) -> Any:
    if isinstance(value, Iterable):
        return tuple(_in_unit(entry, spec) for entry in value)
    return _quantity(value).to(spec)


class _Environment(jinja2.Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        return {**self.globals, **(d or {})}  # Jinja's ChainMap makes every import slow


def angled_environment(folders: Sequence[Path]) -> jinja2.Environment:
    """Jinja with << >>, <% %> and <# #>, since its usual delimiters are everyday LaTeX."""
    return _Environment(
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        loader=jinja2.FileSystemLoader(folders),
        auto_reload=False,
    )


@lru_cache(maxsize=16)
def _environment(folder: Path) -> jinja2.Environment:
    # Any problem may import the macros that the bank shares.
    environment = angled_environment([folder, BANK, *sorted(BANK.glob("[a-z]*/"))])
    environment.finalize = jinja2.pass_context(lambda _, value: _slot(value))
    environment.filters.update(
        n=lambda value: _quantity(value).base(bare=True),
        base=lambda value: _quantity(value).base(),
        result=_result,
        unit=lambda value: _quantity(value).unit.text,
        to=_in_unit,
        number=_number,
        figures=_figures,
        matrix=_matrix,
    )
    return environment


class Script:
    """The sections of one problem's template."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.path = problem, problem.template
        self.environment = _environment(self.path.parent)
        try:
            text = self.path.read_text(encoding="utf-8-sig")
        except (OSError, UnicodeError) as error:
            raise ProblemError(f"{self.path}: cannot be read as UTF-8 text ({error}).") from None
        self._sources = dict(self._split(text))
        self._compiled: dict[str, tuple[jinja2.Template, set[str]]] = {}
        asked = [n for n, step in problem.steps.items() if step.role in ASKED and not step.by_name]
        others = *problem.modelling_parts, *problem.optional_parts
        wanted = ["Statement", *(f"{kind} {name}" for name in asked for kind in _PER_PART)]
        wanted += ["Model"] if problem.system else []
        optional = [
            *_WHOLE,
            *(f"{k} {name}" for name in others for k in _PER_PART),
        ]
        for heading in self._sources:
            if heading not in (*wanted, *optional):
                hint = suggest(heading, [*wanted, *optional])
                raise ProblemError(f"{self.path}: '# {heading}' is no section. {hint}")
        for heading in wanted:
            if heading not in self._sources:
                raise ProblemError(f"{self.path}: the section '# {heading}' is missing.")

    def _split(self, text: str) -> Iterable[tuple[str, str]]:
        headings = list(_HEADING.finditer(text))
        # What stands above the first heading (imports, macros) is shared by every section.
        preamble = text[: headings[0].start()] if headings else ""
        ends = [heading.start() for heading in headings[1:]] + [len(text)]
        for heading, end in zip(headings, ends, strict=False):
            blank = "\n" * text.count("\n", len(preamble), heading.end())  # keeps line numbers
            kind, _, names = heading[1].partition(" ")
            for name in names.split(","):
                yield f"{kind} {name.strip()}".strip(), preamble + blank + text[heading.end() : end]

    def check(self) -> None:
        """Compile every section now, to find a fault before any student's turn."""
        for heading in self._sources:
            self._template(heading)

    def _template(self, heading: str) -> tuple[jinja2.Template, set[str]]:
        if heading not in self._compiled:
            environment, source = self.environment, self._sources[heading]
            try:
                tree = environment.parse(source)
                names = meta.find_undeclared_variables(tree)
                code = environment.compile(tree, heading, str(self.path))
            except jinja2.TemplateSyntaxError as error:
                raise ProblemError(f"{self.path}, line {error.lineno}: {error.message}") from None
            known = {*self.problem.graph.names, *self.problem.figures}
            template = jinja2.Template.from_code(environment, code, environment.make_globals(None))
            self._compiled[heading] = template, names & known
        return self._compiled[heading]

    def render(
        self, heading: str, variant: Variant, extra: Mapping[str, Any] | None = None
    ) -> Prose | None:
        """One section for one variant; None if the template has no such section."""
        if heading not in self._sources:
            return None
        template, names = self._template(heading)
        filling = _Filling(variant.units, [])
        token = _filling.set(filling)
        try:
            markdown = template.render(extra or {}, **{name: variant.shown(name) for name in names})
        except Exception as error:
            in_python = place_in(self.problem.source, error) != str(self.problem.source)
            raise fault_in(self.problem.source if in_python else self.path, error) from None
        finally:
            _filling.reset(token)
        return Prose(markdown.strip(), tuple(filling.slots), f"{self.path}, '# {heading}'")
