"""The lines that a Word document shows, with its lists' numbers and its equations."""

import re
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from eigensheet.submissions.documents.equations import from_omml
from eigensheet.submissions.documents.lettering import in_symbol_font, row_text
from eigensheet.submissions.numbering import Style, counted
from eigensheet.submissions.scripts import Level, linear
from eigensheet.submissions.unread import PICTURE, SYMBOL

_LEVELS = {"superscript": Level.RAISED, "subscript": Level.LOWERED}
_STYLES = dict.fromkeys(("lowerLetter", "upperLetter"), Style.LETTERS) | dict.fromkeys(
    ("lowerRoman", "upperRoman"), Style.ROMAN
)
_SIGNS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_UNSHOWN = {"del", "moveFrom", "Fallback", "pPr", "rPr", "sdtPr"}
_DEEPEST_STYLE = 10


def text_of(part: Callable[[str], Element], main: str, names: list[str]) -> str:
    document = _Document(part("word/styles.xml"), part("word/numbering.xml"))
    # A header may say whose work this is, and otherwise holds no answer.
    headers = (name for name in names if re.fullmatch(r"word/header\d*\.xml", name))
    above = [line for name in headers for line in document.lines(part(name)) if ":" in line]
    return "\n".join([*dict.fromkeys(above), *document.lines(part(main))])


def _value(node: Element | None, path: str, default: str = "") -> str:
    found = None if node is None else node.find(path)
    return default if found is None else found.get("val", "true")


class _Document:
    def __init__(self, styles: Element, numbering: Element) -> None:
        self._styles = {style.get("styleId"): style for style in styles.findall("style")}
        self._schemes = {
            each.get("abstractNumId"): each for each in numbering.findall("abstractNum")
        }
        self._lists = {each.get("numId"): each for each in numbering.findall("num")}
        self._counts: dict[str, dict[int, int]] = {}
        self._begun: set[tuple[str, int]] = set()

    def lines(self, node: Element) -> Iterator[str]:
        for child in node:
            if child.tag == "p":
                yield self._number(child) + linear(self._pieces(child))
            elif child.tag == "tr":
                yield row_text(list(self.lines(cell)) for cell in self._cells(child))
            elif child.tag not in _UNSHOWN:
                yield from self.lines(child)

    def _cells(self, node: Element) -> Iterator[Element]:
        for child in node:
            yield from [child] if child.tag == "tc" else self._cells(child)

    def _pieces(self, node: Element) -> Iterator[tuple[str, Level]]:
        for child in node:
            if child.tag == "r":
                yield from self._run(child)
            elif child.tag in ("oMath", "oMathPara"):
                yield from_omml(child), Level.ON_THE_LINE
            elif child.tag not in _UNSHOWN:
                yield from self._pieces(child)

    def _setting(self, node: Element, holder: str, path: str) -> Element | None:
        """A property of a run or a paragraph: its own, or else its style's."""
        style = _value(node, f"{holder}/{holder[0]}Style")
        for _ in range(_DEEPEST_STYLE):
            if (found := node.find(f"{holder}/{path}")) is not None or style not in self._styles:
                return found
            node = self._styles[style]
            style = _value(node, "basedOn")
        return None

    def _run(self, run: Element) -> Iterator[tuple[str, Level]]:
        def setting(name: str) -> str:
            return _value(self._setting(run, "rPr", name), ".", "0")

        if any(
            setting(name) not in ("0", "false", "off") for name in ("strike", "dstrike", "vanish")
        ):
            return
        level = _LEVELS.get(setting("vertAlign"), Level.ON_THE_LINE)
        if not level and re.fullmatch(r"-?\d+", rise := setting("position")) and abs(int(rise)) > 3:
            level = Level.RAISED if int(rise) > 0 else Level.LOWERED  # in half points
        fonts = self._setting(run, "rPr", "rFonts")
        is_symbol = fonts is not None and fonts.get("ascii") == "Symbol"
        for child in run:
            if child.tag == "t":
                yield in_symbol_font(child.text or "") if is_symbol else child.text or "", level
            elif child.tag == "sym":
                sign = chr(int(child.get("char", ""), 16))
                yield in_symbol_font(sign) if child.get("font") == "Symbol" else SYMBOL, level
            elif child.tag in _SIGNS:
                yield _SIGNS[child.tag], Level.ON_THE_LINE
            elif child.tag in ("drawing", "pict", "object", "AlternateContent"):
                framed = child.find(".//txbxContent")
                text = PICTURE if framed is None else "\n" + "\n".join(self.lines(framed)) + "\n"
                yield text, Level.ON_THE_LINE

    def _number(self, paragraph: Element) -> str:
        """What Word puts before an item of a list, which moves that list's count on."""
        name = _value(self._setting(paragraph, "pPr", "numPr/numId"), ".")
        if name not in self._lists:
            return ""
        depth = int(_value(self._setting(paragraph, "pPr", "numPr/ilvl"), ".", "0"))
        own = self._lists[name]
        scheme = _value(own, "abstractNumId")

        def level(depth: int) -> Element | None:
            at = f"lvl[@ilvl='{depth}']"
            changed = own.find(f"lvlOverride/{at}")
            return self._schemes.get(scheme, own).find(at) if changed is None else changed

        def first(depth: int) -> int:
            return int(_value(level(depth), "start", "1"))

        # Lists of one scheme share their count, unless one is told to start again.
        counts = {n: count for n, count in self._counts.get(scheme, {}).items() if n <= depth}
        restart = _value(own, f"lvlOverride[@ilvl='{depth}']/startOverride")
        if restart and (name, depth) not in self._begun:
            counts[depth] = int(restart)
        else:
            counts[depth] = counts[depth] + 1 if depth in counts else first(depth)
        self._begun.add((name, depth))
        self._counts[scheme] = counts

        def shown(found: re.Match[str]) -> str:
            at = int(found[1]) - 1
            style = _STYLES.get(_value(level(at), "numFmt"), Style.DIGITS)
            return counted(counts.get(at, first(at)), style)

        if _value(level(depth), "numFmt") in ("bullet", "none"):
            return ""
        return re.sub(r"%(\d)", shown, _value(level(depth), "lvlText")[:100]) + " "
