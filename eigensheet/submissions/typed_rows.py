"""A small table in a student's own document, as plain lines. Tabs or bars part its cells."""

import re
from collections.abc import Iterator

from eigensheet.submissions.labels import Labels
from eigensheet.tables import headings, limits

_ANSWER = (*headings.ANSWER, "answers", "result", "finalanswer", "myanswer")
_LETTER = re.compile(r"\(?([a-z])[.):]?", re.IGNORECASE)
_NUMBER = re.compile(r"(?:(?:q|question|problem)\s*)?(\d{1,3})[.):]?", re.IGNORECASE)
_DESCRIPTION = re.compile(r"(?=.*[^\W\d]{6})[^\d=:]*")
_STARTS_A_NUMBER = re.compile(r"[-+−]?[.,]?\d")


def plain_lines(text: str, labels: Labels) -> Iterator[tuple[int, str]]:
    """Each line with its number. One row may give several, and a header gives none."""
    header: list[str] = []
    for number, whole in enumerate(text.split("\n"), 1):
        # Such a line is no answer, and would be slow to take apart.
        cells = _cells(whole if len(whole) <= limits.TYPED_LINE else "(a very long line)")
        if len(cells) == 1:
            header = header if whole.strip() else []
            yield number, cells[0]
        elif all(re.fullmatch(r":?-*:?", cell) for cell in cells):
            continue
        elif _is_across(cells, labels) or _answer_column(cells) is not None:
            header = cells
        else:
            for line in _row(cells, header, labels):
                yield number, line


def _cells(line: str) -> list[str]:
    barred = line.strip().split("|")
    cells = barred[1:-1] if len(barred) > 3 and not barred[0] + barred[-1] else line.split("\t")
    # A vertical tab is a break within a cell.
    return ["\n".join(" ".join(row.split()) for row in cell.split("\v")) for cell in cells]


def _is_label(cell: str, labels: Labels) -> bool:
    start = None if cell.isdecimal() else labels.leading(cell)
    return bool(start and start[0] in labels and not start[1].strip(" .:=)"))


def _is_across(cells: list[str], labels: Labels) -> bool:
    """Whether this heads each column with a label, or with a part's letter."""
    first, *rest = cells
    if _is_label(first, labels):
        return any(rest) and all(_is_label(cell, labels) for cell in rest if cell)
    filled = [cell for cell in rest if cell]
    letters = "".join(found[1] for cell in filled if (found := _LETTER.fullmatch(cell)))
    if len(filled) < 2 or any(map(str.isdigit, first)):
        return False
    is_grid = len(letters) == len(filled) and letters.casefold().startswith("ab")
    return is_grid or all(_is_label(cell, labels) for cell in filled)


def _answer_column(cells: list[str]) -> int | None:
    if any(re.search(r"\d", cell) for cell in cells):
        return None
    return headings.find(list(map(headings.plain, cells)), _ANSWER) or None


def _row(cells: list[str], header: list[str], labels: Labels) -> Iterator[str]:
    if header and _is_across(header, labels):
        yield from _across(cells, header, labels)
        return
    starts = [0, *(n for n in range(2, len(cells)) if _is_label(cells[n], labels))]
    column = _answer_column(header)
    if column and len(cells) == len(header) and len(starts) == 1:
        unit = headings.find(list(map(headings.plain, header)), headings.UNIT)
        name, rest = _name(cells[:column], labels)
        if name:
            answer = cells[column]
            is_bare = unit is not None and answer and not re.search(r"[^\W\deEx]|[%°]", answer)
            yield f"{name} {answer} {cells[unit] if unit and is_bare else ''}".strip()
            return
    for start, stop in zip(starts, [*starts[1:], len(cells)], strict=True):
        name, rest = _name(cells[start:stop], labels)
        yield f"{name} {_joined(rest)}".strip()


def _across(cells: list[str], header: list[str], labels: Labels) -> Iterator[str]:
    if len(cells) != len(header):  # a PDF has no trace of an empty cell
        yield f"(under {', '.join(filter(None, header))}) {' | '.join(cells)}"
        return
    problem = _NUMBER.fullmatch(cells[0])
    for heading, cell in zip(header, cells, strict=True):
        if _is_label(heading, labels):
            yield f"{heading.rstrip(' .:=')}: {cell}"
        elif cell and (letter := _LETTER.fullmatch(heading)):
            yield f"{problem[1]}{letter[1]}: {cell}" if problem else f"(under {heading}) {cell}"


def _name(cells: list[str], labels: Labels) -> tuple[str, list[str]]:
    """The label that a row starts with, as a line would have it, and the cells after that."""
    first, *rest = cells if cells[0] else cells[next((n for n, c in enumerate(cells) if c), 0) :]
    if _is_label(first, labels) or (rest and headings.identifier_kind(first)):
        return f"{first.rstrip(' .:=')}:", rest
    if (problem := _NUMBER.fullmatch(first)) and rest[1:] and (part := _LETTER.fullmatch(rest[0])):
        return f"{problem[1]}{part[1]}:", rest[1:]
    if rest and (part := _LETTER.fullmatch(first)) and not rest[0].startswith("="):
        return f"{part[1]})", rest
    if rest and headings.key(first) in headings.FULL_NAME:
        return "name:", rest
    return "", [first, *rest]


def _joined(cells: list[str]) -> str:
    """Two numbers side by side stay two: with a space, 5 and 300 would be 5300."""
    text = ""
    for cell in filter(None, cells):
        is_open = text.count("[") + text.count("(") > text.count("]") + text.count(")")
        if _STARTS_A_NUMBER.match(cell) and _DESCRIPTION.fullmatch(text):
            text += ":"
        elif text[-1:].isdigit() and _STARTS_A_NUMBER.match(cell) and not is_open:
            text += " |"
        text = f"{text} {cell}".strip()
    return text
