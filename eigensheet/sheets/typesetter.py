"""The embedded Typst compiler, and which fonts can print a text."""

import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any, Literal, cast

import typst

from eigensheet.sheets.layouts import TEMPLATES
from eigensheet.sheets.markup.typst import literal

Fonts = Literal["bundled", "system"]

_CROPPED = """#set document(title: "A fragment")
#set text(font: "New Computer Modern")
#set page(width: auto, height: auto, margin: 0pt)
"""
# Evaluated text has no positions of its own. Positions shift with each student's numbers, and
# would keep Typst from reusing its layout of the words that are the same.
_MAIN = b'#eval(read("body.typ"), mode: "markup")'


@cache
def _style() -> bytes:
    return (TEMPLATES / "style.typ").read_bytes()


@cache
def _compiler(fonts: Fonts) -> typst.Compiler:
    # System fonts are searched only for text that needs them: the search is slow, and without
    # them a sheet is the same on every machine.
    return typst.Compiler(font_paths=typst.Fonts(include_system_fonts=fonts == "system"))


def typeset(source: str, fonts: Fonts = "bundled", pictures: Mapping[str, bytes] = {}) -> bytes:
    """A PDF/UA-1 file. That mode also refuses a character which no font has."""
    # Typst's stubs leave out the form that takes several files.
    files: Any = {"main.typ": _MAIN, "style.typ": _style(), "body.typ": source.encode()}
    files.update(pictures)
    pdf = _compiler(fonts).compile(files, format="pdf", pdf_standards="ua-1", timestamp=0)
    return cast(bytes, pdf)


def typeset_any_script(source: str, pictures: Mapping[str, bytes] = {}) -> bytes:
    try:
        return typeset(source, "bundled", pictures)
    except typst.TypstError:
        return typeset(source, "system", pictures)


def typeset_fragment(markup: str) -> bytes:
    """A PDF cropped to some markup, for LaTeX to include."""
    return typeset_any_script(_CROPPED + markup)


def figure_markup(svg: str, width: float) -> str:
    return f'#image(bytes({literal(svg)}), width: {width:.2f}mm, alt: "A figure")'


def figure_png(svg: str, width: float, pixels_per_mm: float) -> bytes:
    source = _CROPPED + figure_markup(svg, width)
    png = _compiler("bundled").compile(source.encode(), format="png", ppi=25.4 * pixels_per_mm)
    return cast(bytes, png)


def one_line(text: str) -> str:
    """Text with its line breaks and control characters as spaces."""
    unprintable = ("Cc", "Cs", "Zl", "Zp")
    return "".join(" " if unicodedata.category(c) in unprintable else c for c in text)


@lru_cache(maxsize=4096)
def has_font(text: str) -> bool:
    """Whether the bundled fonts and this machine's can print all of a text."""
    text = one_line(text)
    if all(char < "\u0180" and char != "\u00ad" for char in text):
        return True
    try:
        typeset_fragment(f"#{literal(text)}")
    except typst.TypstError:
        return False
    return True


def printable(text: str) -> str:
    """A user's text, with the code of each character that no font has in its place."""
    text = one_line(text)
    if has_font(text):
        return text
    return "".join(char if has_font(char) else f"[U+{ord(char):04X}]" for char in text)
