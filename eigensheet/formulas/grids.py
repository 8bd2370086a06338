"""Split a matrix or a vector, as typed for MATLAB, NumPy or LaTeX, into its entries."""

import re

from eigensheet.errors import AnswerError

_OPENING, _CLOSING = "([{", ")]}"
_WRAPPER = re.compile(r"(?i)(?:array|matrix)\s*(?=\()")
_MATLAB_FACTOR = re.compile(r"^(1\.0e[-+]\d+) \*\s*\n\s*([^\[\]]*)$")
_ROW_BREAK = re.compile(r"[;\n\r]")
_NESTED_ROWS = re.compile(r"(?<=[\]})])[\s,;]*(?=[\[{(])")
# In order of trust. A space splits as in MATLAB: "a -b" is two entries, and "a - b" is one.
_ENTRY_BREAKS = [
    re.compile(pattern)
    for pattern in (r"[&\t]", ",", r",\s", r"\s{2,}", r"(?<![-+*/^\s])\s+(?![*/^\s]|[-+]\s)")
]


def closing(text: str, start: int) -> int:
    """Where the bracket that opens at `start` is closed."""
    depth = 0
    for at in range(start, len(text)):
        depth += (text[at] in _OPENING) - (text[at] in _CLOSING)
        if not depth:
            return at
    raise AnswerError("A bracket is not closed.")


def split(text: str, at: re.Pattern[str]) -> list[str]:
    """Split outside all brackets, and leave out what is empty."""
    pieces, start, seen, depth = [], 0, 0, 0
    for found in at.finditer(text):
        between, seen = text[seen : found.start()], found.start()
        depth += sum(map(between.count, _OPENING)) - sum(map(between.count, _CLOSING))
        if not depth:
            pieces.append(text[start : found.start()])
            start = found.end()
    return [piece for each in (*pieces, text[start:]) if (piece := each.strip(" \t\r\n\x00"))]


def with_matlab_factor(text: str) -> str:
    """MATLAB prints a common factor on a line above a matrix that has no brackets."""
    return _MATLAB_FACTOR.sub(r"\1*[\2]", text)


def unwrapped(text: str) -> str:
    """Without the brackets that stand round all of it."""
    text = _WRAPPER.sub("", text).strip()
    while text and text[0] in _OPENING and closing(text, 0) == len(text) - 1:
        text = text[1:-1].strip()
    return text


def entries(row: str, count: int) -> list[str] | None:
    """The entries of one row, if some usual separator gives this many."""
    row = unwrapped(row.rstrip(", "))
    for separator in _ENTRY_BREAKS:
        found = split(row, separator)
        if len(found) == count and not any(each.endswith(",") for each in found):
            return found
    return None


def square(text: str, size: int | None = None) -> list[list[str]]:
    """The entries of a square matrix, by row."""
    text = unwrapped(text)
    for separator in (re.compile(";"), _ROW_BREAK, _NESTED_ROWS):
        rows = split(text, separator)
        if rows and len(rows) == (size or max(2, len(rows))):
            cells = [found for row in rows if (found := entries(row, len(rows)))]
            if len(cells) == len(rows):
                return cells
    shape = f"{size} rows of {size} entries" if size else "as many rows as columns"
    raise AnswerError(
        f"This needs {shape}. Put commas between entries and semicolons between rows, "
        "as in [1, 2; 3, 4]."
    )


def vector(text: str, size: int) -> list[str]:
    """The entries of a row, a column or a ratio."""
    text = unwrapped(text)
    for separator in (re.compile(":"), _ROW_BREAK):
        if len(found := split(text, separator)) == size:
            return [unwrapped(each.rstrip(",")) for each in found]
    if not (cells := entries(text, size)):
        example = ", ".join(["1", "-0.5", "2", "3"][:size])
        raise AnswerError(f"This needs {size} entries, with commas between, as in [{example}].")
    return [unwrapped(cell) for cell in cells]
