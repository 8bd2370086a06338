"""The lines that an OpenDocument text shows, with its lists' numbers and its formulas."""

import re
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from eigensheet.submissions.documents.equations import from_mathml
from eigensheet.submissions.documents.lettering import in_symbol_font, row_text
from eigensheet.submissions.numbering import Style, counted
from eigensheet.submissions.scripts import Level, linear
from eigensheet.submissions.unread import PICTURE

_STYLES = {"a": Style.LETTERS, "i": Style.ROMAN}
_SIGNS = {"s": " ", "tab": "\t", "line-break": "\n"}
_UNSHOWN = {"tracked-changes", "annotation", "note", "number"}
_DEEPEST_STYLE = 10
_MOST_REPEATS = 50

Look = dict[str, str]
Counts = dict[int, int]  # by a list's level, from 1


def text_of(part: Callable[[str], Element]) -> str:
    content, styles = part("content.xml"), part("styles.xml")
    body = content.find("body/text")
    if body is None:
        raise ValueError("no text")
    document = _Document(part, [content, styles])
    # A header may say whose work this is, and otherwise holds no answer.
    above = [line for each in styles.iter("header") for line in document.lines(each) if ":" in line]
    return "\n".join([*dict.fromkeys(above), *document.lines(body)])


class _Document:
    def __init__(self, part: Callable[[str], Element], roots: list[Element]) -> None:
        self._part = part
        self._styles = {each.get("name"): each for root in roots for each in root.iter("style")}
        self._schemes = {
            each.get("name", ""): each for root in roots for each in root.iter("list-style")
        }
        self._outline = next((each for root in roots for each in root.iter("outline-style")), None)
        self._headings: Counts = {}
        self._counts: dict[str, Counts] = {}  # by a list's id, and by its style for the latest

    def lines(self, node: Element) -> Iterator[str]:
        for child in node:
            yield from self._block(child)

    def _block(self, node: Element) -> Iterator[str]:
        if node.tag == "h" and node.get("is-list-header") != "true":
            depth = int(node.get("outline-level", "1"))
            yield _number(self._outline, self._headings, depth, node) + self._line(node)
        elif node.tag in ("p", "h"):
            yield self._line(node)
        elif node.tag == "list":
            style = node.get("style-name", "")
            is_continued = node.get("continue-numbering") == "true"
            earlier = node.get("continue-list") or (style if is_continued else "")
            counts = self._counts.get(earlier, {}) if earlier else {}
            self._counts[style] = self._counts[node.get("id", style)] = counts
            yield from self._list(node, self._schemes.get(style), counts, 1)
        elif node.tag == "table-row":
            cells = (
                list(self.lines(cell))
                for cell in node
                for _ in range(min(int(cell.get("number-columns-repeated", "1")), _MOST_REPEATS))
            )
            yield row_text(cells)
        elif node.tag not in _UNSHOWN:
            yield from self.lines(node)

    def _list(
        self, node: Element, scheme: Element | None, counts: Counts, depth: int
    ) -> Iterator[str]:
        for item in node:
            for index, child in enumerate(each for each in item if each.tag in ("p", "h", "list")):
                if child.tag == "list":
                    inner = self._schemes.get(child.get("style-name", ""), scheme)
                    yield from self._list(child, inner, counts, depth + 1)
                elif index == 0 and item.tag == "list-item":
                    yield _number(scheme, counts, depth, item) + self._line(child)
                else:
                    yield self._line(child)

    def _line(self, paragraph: Element) -> str:
        return linear(self._pieces(paragraph, {}))

    def _look(self, name: str | None) -> Look:
        look: Look = {}
        for _ in range(_DEEPEST_STYLE):
            if name not in self._styles:
                break
            style = self._styles[name]
            if (own := style.find("text-properties")) is not None:
                look = own.attrib | look
            name = style.get("parent-style-name")
        return look

    def _pieces(self, node: Element, outer: Look) -> Iterator[tuple[str, Level]]:
        look = outer | self._look(node.get("style-name", ""))
        yield _piece(node.text, look)
        for child in node:
            if child.tag in _SIGNS:
                yield _SIGNS[child.tag], Level.ON_THE_LINE
            elif child.tag in ("frame", "custom-shape"):
                yield self._framed(child), Level.ON_THE_LINE
            elif child.tag not in _UNSHOWN:
                yield from self._pieces(child, look)
            yield _piece(child.tail, look)

    def _framed(self, frame: Element) -> str:
        if (embedded := frame.find("object")) is not None:
            folder = embedded.get("href", "").removeprefix("./").rstrip("/")
            formula = (
                next(iter(embedded), None) if not folder else self._part(f"{folder}/content.xml")
            )
            if formula is not None and formula.tag == "math":
                return from_mathml(formula)
        lines = [line for line in self.lines(frame) if line]
        return "\n" + "\n".join(lines) + "\n" if lines else PICTURE


def _piece(text: str | None, look: Look) -> tuple[str, Level]:
    is_struck = look.get("text-line-through-style", "none") != "none"
    if not text or is_struck or look.get("display") == "none":
        return "", Level.ON_THE_LINE
    text = re.sub(r"[ \t\r\n]+", " ", text)
    if look.get("font-name") == "Symbol":
        text = in_symbol_font(text)
    rise = look.get("text-position", "0").split(" ")[0]
    if re.fullmatch(r"-?[0.]*%?", rise):
        return text, Level.ON_THE_LINE
    return text, Level.LOWERED if rise.startswith(("sub", "-")) else Level.RAISED


def _number(scheme: Element | None, counts: Counts, depth: int, item: Element) -> str:
    """What is put before an item of a list, which moves that list's count on."""

    def level(depth: int) -> dict[str, str]:
        found = None if scheme is None else scheme.find(f"*[@level='{depth}']")
        return {} if found is None else found.attrib

    def first(depth: int) -> int:
        return int(level(depth).get("start-value", "1"))

    for deeper in [each for each in counts if each > depth]:
        del counts[deeper]
    following = counts[depth] + 1 if depth in counts else first(depth)
    counts[depth] = int(item.get("start-value", following))
    own = level(depth)
    if not own.get("num-format"):
        return ""
    shown = range(max(1, depth + 1 - int(own.get("display-levels", "1"))), min(depth, 10) + 1)
    styles = {at: _STYLES.get(level(at).get("num-format", "").lower()) for at in shown}
    numbers = (counted(counts.get(at, first(at)), styles[at] or Style.DIGITS) for at in shown)
    return f"{own.get('num-prefix', '')}{'.'.join(numbers)}{own.get('num-suffix', '')} "
