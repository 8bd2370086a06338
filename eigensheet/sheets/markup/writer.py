"""What every writer shares: the walk over the Markdown, the cache, and filling the slots."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import ClassVar

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from eigensheet.errors import ProblemError
from eigensheet.figures import Figure
from eigensheet.problems import Quantity
from eigensheet.problems.data_file import DataFile
from eigensheet.sheets.prose import SLOT, Prose
from eigensheet.units import format_number

# A slot in converted markup: how to write the value (t as text, m as maths, s as the plain
# reading of maths), its index, and when it needs brackets (b: if negative; d: beside a slash, also
# with a power of ten; p: as a power's base, also with a unit).
_FILL = re.compile("\ue002([tms])(\\d+)([bdp]?)\ue003")
_AFTER_OPERATOR = re.compile(r"(?:[-+\ue001)]|\\times|\\cdot|\\pm|\\mp|\\,)\s*$")


@dataclass(frozen=True)
class Numeral:
    """A value in the pieces that a target sets."""

    digits: str  # with a leading "-" if negative
    power: int | None
    unit: str
    bracketed: bool
    plain: str  # the whole of it as text

    @property
    def unit_is_tight(self) -> bool:
        return self.unit in ("°", "%")


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False, "typographer": True})
    parser.enable(["table", "smartquotes"]).disable(["code", "lheading"])
    return parser.use(dollarmath_plugin, allow_labels=False, double_inline=True)


class Writer(ABC):
    #: Format strings for the elements that only wrap their contents.
    WRAPPERS: ClassVar[dict[str, str]]

    def __init__(self) -> None:
        self._pieces = lru_cache(maxsize=4096)(self._convert)
        self._formula = lru_cache(maxsize=4096)(self._convert_formula)

    def __call__(self, prose: Prose, inline: bool = False) -> str:
        """The markup; `inline` leaves the paragraph round a single line out."""
        try:
            pieces = self._pieces(prose.markdown, inline)
        except ProblemError as error:
            raise ProblemError(f"{prose.place}: {error}") from None
        filled = [pieces[0]]
        for at in range(1, len(pieces), 4):
            mode, index, brackets, after = pieces[at : at + 4]
            filled += self._fill(mode, prose.slots[int(index)], brackets), after
        return "".join(filled)

    @abstractmethod
    def text(self, text: str) -> str:
        """Plain text, escaped."""

    def value(self, text: str) -> str:
        """A number and its unit in running text."""
        return self.text(text)

    @abstractmethod
    def maths(self, latex: str, display: bool) -> str:
        """A formula. Each slot in it is \\text{KEY}, where KEY is the slot to pass on."""

    @abstractmethod
    def numeral(self, numeral: Numeral) -> str:
        """A value inside a formula."""

    @abstractmethod
    def figure(self, figure: Figure) -> str: ...

    @abstractmethod
    def table(self, head: Sequence[str], rows: Sequence[Sequence[str]]) -> str: ...

    def data_file(self, file: DataFile) -> str:
        """Where there can be no link, the name under which it is attached."""
        return self.text(f"{file.name} (attached to the sheet’s PDF)")

    def _fill(self, mode: str, value: Quantity | Figure | DataFile, brackets: str) -> str:
        if isinstance(value, DataFile):
            return self.data_file(value)
        if isinstance(value, Figure):
            return self.figure(value)
        plain = str(value).replace("-", "−")
        if mode == "t":
            return self.value(plain.replace(" ", "\u00a0"))
        digits, power = format_number(value.number, value.figures)
        unit = "" if value.bare else value.unit.text
        bracketed = (
            (value < 0 and bool(brackets))
            or (power is not None and brackets in ("d", "p"))
            or (bool(unit) and brackets == "p")
        )
        numeral = Numeral(digits, power, unit, bracketed, f"({plain})" if bracketed else plain)
        return numeral.plain if mode == "s" else self.numeral(numeral)

    def _convert(self, markdown: str, inline: bool) -> list[str]:
        blocks = SyntaxTreeNode(_parser().parse(markdown)).children
        if inline and [block.type for block in blocks] == ["paragraph"]:
            blocks = blocks[0].children
        return _FILL.split("".join(map(self._node, blocks)))

    def _node(self, node: SyntaxTreeNode) -> str:
        if node.type == "code_inline" and not SLOT.search(node.content):
            return self.WRAPPERS.get("code", "{}").format(self.text(node.content))
        if node.type in ("text", "code_inline"):
            runs = SLOT.split(node.content)
            return "".join(
                f"\ue002t{run}\ue003" if at % 2 else self.text(run)
                for at, run in enumerate(runs)
                if run
            )
        if node.type == "softbreak":
            return self.text(" ")
        if node.type.startswith("math_"):
            return self._formula(node.content.strip(), node.type != "math_inline")
        if node.type == "table":
            head, *rows = (
                [self._contents(cell) for cell in row.children]
                for group in node.children
                for row in group.children
            )
            return self.table(head, rows)
        if node.type == "inline" or (node.type == "paragraph" and node.hidden):
            return self._contents(node)
        if _stands_alone(node):
            return self.WRAPPERS["alone"].format(self._contents(node))
        if node.type == "paragraph" and "lead" in self.WRAPPERS and _is_shown(node.next_sibling):
            return self.WRAPPERS["lead"].format(self._contents(node))
        if node.type not in self.WRAPPERS:
            raise ProblemError(f"a template cannot hold a Markdown {node.type.replace('_', ' ')}.")
        return self.WRAPPERS[node.type].format(self._contents(node))

    def _contents(self, node: SyntaxTreeNode) -> str:
        return "".join(map(self._node, node.children))

    def _convert_formula(self, latex: str, display: bool) -> str:
        def keyed(slot: re.Match[str]) -> str:
            before, after = latex[: slot.start()].rstrip(), latex[slot.end() :].lstrip()
            if after.startswith("^"):
                brackets = "p"
            elif before.endswith("/") or after.startswith("/"):
                brackets = "d"
            else:
                brackets = "b" if _AFTER_OPERATOR.search(before) else ""
            return rf"\text{{SLOT{slot[1]}{brackets}END}}"

        return self.maths(SLOT.sub(keyed, latex), display)


def _stands_alone(node: SyntaxTreeNode) -> bool:
    return node.type == "paragraph" and bool(SLOT.fullmatch(node.children[0].content))


def _is_shown(node: SyntaxTreeNode | None) -> bool:
    """Whether this is a figure, a table or a formula, which the paragraph before leads into."""
    return node is not None and (_stands_alone(node) or node.type in ("table", "math_block"))


def pass_slots(markup: str, mode: str, before: str = "", after: str = "") -> str:
    """Turn the keys in a converted formula, with the markup round each, back into slots."""
    key = re.escape(before) + r"SLOT(\d+[bdp]?)END" + re.escape(after)
    return re.sub(key, lambda found: f"\ue002{mode}{found[1]}\ue003", markup)
