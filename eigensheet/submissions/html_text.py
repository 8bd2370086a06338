"""The lines that a browser would show, for an LMS's text box or a PDF's rich text."""

import re
from html.parser import HTMLParser

from eigensheet.submissions.numbering import Style, counted
from eigensheet.submissions.scripts import Level, linear
from eigensheet.submissions.unread import PICTURE
from eigensheet.tables.decoding import tidy

_BLOCKS = {"p", "div", "br", "li", "tr", "pre", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSHOWN = {"title", "style", "script", "s", "strike", "del"}
_LEVELS = {"sup": Level.RAISED, "sub": Level.LOWERED}
_ALIGNED = re.compile(r"vertical-align:\s*(?:(super|\+?[\d.]*[1-9])|(sub|-[\d.]*[1-9]))")


class _Lines(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[tuple[str, Level]] = []
        self._open: list[tuple[str, Level | None]] = []  # None for what is not shown
        self._lists: list[tuple[Style | None, int]] = []
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        style = attributes.get("style", "")
        if tag in ("tr", "td", "th"):
            self._in_cell = tag != "tr"
        if tag in _BLOCKS:
            self._put(" " if self._in_cell else "\n")
        if tag == "img":  # Canvas's equation editor leaves the formula in the picture's title.
            self.handle_data(attributes.get("data-equation-content") or PICTURE)
        elif tag in ("ol", "ul"):
            start = attributes.get("start", "")
            first = int(start) if start.isdecimal() and len(start) < 5 else 1
            self._lists.append((_list_style(attributes) if tag == "ol" else None, first))
        elif tag == "li" and self._lists:
            numerals, count = self._lists.pop()
            self._lists.append((numerals, count + 1))
            self._put(f"{counted(count, numerals)}. " if numerals else "")
        elif tag in _UNSHOWN or (tag == "span" and "line-through" in style):
            self._open.append((tag, None))
        elif tag == "span" and (aligned := _ALIGNED.search(style)):
            self._open.append((tag, Level.RAISED if aligned[1] else Level.LOWERED))
        elif tag in ("span", *_LEVELS):
            self._open.append((tag, _LEVELS.get(tag, self._level)))

    def handle_endtag(self, tag: str) -> None:
        if self._open and self._open[-1][0] == tag:
            self._open.pop()
        if tag in ("ol", "ul") and self._lists:
            self._lists.pop()
        elif tag in ("td", "th"):
            self._put("\t")
            self._in_cell = False
        elif tag in _BLOCKS:
            self._put(" " if self._in_cell else "\n")

    def handle_data(self, data: str) -> None:
        if self._level is not None:
            is_layout = self._in_cell or data.isspace()
            self.pieces.append((re.sub(r"\s+", " ", data) if is_layout else data, self._level))

    @property
    def _level(self) -> Level | None:
        return self._open[-1][1] if self._open else Level.ON_THE_LINE

    def _put(self, text: str) -> None:
        self.pieces.append((text, Level.ON_THE_LINE))


def _list_style(attributes: dict[str, str]) -> Style:
    kind = f"{attributes.get('type', '').casefold()} {attributes.get('style', '')}"
    if kind.startswith("a") or "-alpha" in kind or "-latin" in kind:
        return Style.LETTERS
    return Style.ROMAN if kind.startswith("i") or "-roman" in kind else Style.DIGITS


def html_text(markup: str) -> str:
    """A row of a table is one line, with a tab after each cell."""
    parser = _Lines()
    parser.feed(markup)
    parser.close()
    return tidy(re.sub(r" *\n[ \n]*", "\n", linear(parser.pieces))).strip(" \n")
