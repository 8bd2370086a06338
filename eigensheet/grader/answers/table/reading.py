"""Read a table as it is typed for a matrix, or pasted from a spreadsheet."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from eigensheet.errors import AnswerError
from eigensheet.formulas import grids
from eigensheet.grader.reading.numbers import AmbiguousAnswer, read
from eigensheet.problems.optional.keys import Place, TableKey

LONGEST = 4000  # characters
_EMPTY = re.compile(r"[-–—_?]*|[nN]/?[aA]")
_RULE = re.compile(r"[-|:+=\s]*--[-|:+=\s]*")
_NEXT_ROW = re.compile(r"\] *[,;]?\s*\[")
_NUMERICAL = re.compile(r"\(?[-+−–]?\s*[.,]?\d")
_CELL_BREAK = re.compile(r"[\t|&;,]")
_SPACER = re.compile(r"[\s|&;,]*")
# In order of trust. With a decimal comma, 1,5 2,5 is two cells.
_BREAKS = (r" *\t *", r" *\| *", r" *& *", r" *; *", r", +", r" {2,}", r" +", ",")


class Cells(NamedTuple):
    numbers: dict[Place, tuple[float, ...]]  # the readings in SI
    unread: dict[Place, str]  # as typed


def read_table(typed: str, key: TableKey, decimal_mark: str | None, may_guess: bool) -> Cells:
    """Read each cell that is filled. One that is no number is refused, unless `may_guess`."""
    if len(typed) > LONGEST:
        raise AnswerError(f"This is longer than {LONGEST:,} characters. Give only the table.")
    text = grids.with_matlab_factor(re.sub(r"^\w+ *=", "", typed).strip())
    factor = re.match(r"(1\.0e[-+]\d\d?)\*", text)
    text = text[factor.end() :] if factor else text
    places = [[(row, column) for column in key.columns] for row in key.rows]
    cells = _from_grid(text, places, key) or _from_lines(text, places, key)
    found, faults = {}, {}
    for place, cell in cells.items():
        try:
            if not _EMPTY.fullmatch(cell):
                found[place] = _numbers(cell, place, key, decimal_mark, may_guess)
        except AnswerError as error:
            faults[place] = error
    if faults and not (may_guess and found):
        raise next(iter(faults.values()))
    if not found:
        raise AnswerError("There is no number in this table yet.")
    scale = float(factor[1]) if factor else 1.0
    numbers = {place: tuple(scale * x for x in each) for place, each in found.items()}
    return Cells(numbers, {place: cells[place] for place in faults})


def _from_grid(text: str, places: Sequence[Sequence[Place]], key: TableKey) -> dict[Place, str]:
    """A page's grid writes every cell, so nothing that they hold can put their places in doubt."""
    if not re.fullmatch(r"\[[^\[\]\r\n]*\]", text):
        return {}
    rows = [row.split(", ") for row in text[1:-1].split("; ")]
    wanted = [[place for place in row if place in key.values] for row in places]
    if [*map(len, rows)] != [*map(len, wanted)]:
        return {}
    return {p: cell.strip() for p, cell in zip(chain(*wanted), chain(*rows), strict=True)}


def _from_lines(text: str, places: Sequence[Sequence[Place]], key: TableKey) -> dict[Place, str]:
    lines = _rows_among(_lines(text), key)
    if len(lines) == 1 < len(places) and (flat := _flat(lines[0], places, key)):
        return flat
    if not lines or len(lines) > len(places):
        raise AnswerError(
            f"This needs {len(places)} rows of numbers, and has {len(lines)}. Put each on a line, "
            "or put semicolons between them."
        )
    rows = [*zip(lines, _rows_meant(lines, places, key), strict=False)]
    # Once one row is seen to start with its number, a short row's number is no entry either.
    is_numbered = any(
        _fitted([line, line.strip()], row, key) is None
        and _fitted([_without_number(line, row)], row, key) is not None
        for line, row in rows
    )
    return {p: cell for line, row in rows for p, cell in _row(line, row, key, is_numbered).items()}


def _rows_among(lines: Iterable[str], key: TableKey) -> list[str]:
    """Leave out headings and remarks. A line that may be a row goes only if there are too many."""
    rows: list[str] = []
    for line in lines:
        has_cells = len(_CELL_BREAK.split(line)) >= max(2, len(key.columns))
        if _ends_as_a_row(line) or _has_an_entry(line, key) or (rows and has_cells):
            rows.append(line)
    most = len(key.rows)
    if len(rows) > most:
        rows = [line for line in rows if _ends_as_a_row(line) or re.search(r"\d", line)]
    if len(rows) > most and not _ends_as_a_row(rows[0]) and re.search(r"[^\W\d_eE]", rows[0]):
        del rows[0]  # a heading such as 1/k
    while len(rows) > most and _SPACER.fullmatch(rows[-1]):
        rows.pop()
    return [line for line in rows if len(rows) <= most or not _SPACER.fullmatch(line)]


def _lines(typed: str) -> Iterator[str]:
    text = re.sub(r"\\(?:begin|end)\{\w+\}(?:\{[lcr|]+\})?|\\hline", "", typed).replace(
        "\\\\", "\n"
    )
    text = grids.unwrapped(text) if re.match(r"\s*(?:array|[\[{])", text) else text
    if _NEXT_ROW.search(text):  # NumPy wraps a long row within its brackets
        text = "\n".join(" ".join(row.split()) for row in _NEXT_ROW.split(text))
    text = text.replace("[", "").replace("]", "")
    # A spreadsheet's empty row is only tabs.
    lines = [line for line in text.splitlines() if line.strip() or line.count("\t")]
    for line in lines if len(lines) > 1 else "".join(lines).split(";"):
        if not _RULE.fullmatch(line):
            line = line.replace("\xa0", " ").replace('"', "").strip(" ")
            # Only the outermost bars are a frame: any others stand round empty cells.
            yield re.sub(r"^\| *(.*?) *\|$", r"\1", line)


def _ends_as_a_row(line: str) -> bool:
    """A heading ends in no number, and a row that is left empty has only marks for its cells."""
    line = line.strip(" ;|\t") or line
    words = re.split(r"[\s,;|&]+", line.strip())
    return bool(line) and (
        all(_EMPTY.fullmatch(word) for word in words)
        or any(re.fullmatch(r"[-+−–]?[\d.]+(?:[eE×x*].*\d)?", word) for word in words[-2:])
        or all(_NUMERICAL.match(cell) for cell in re.split(r"\t|, +", line.strip())[-1:])
    )


def _has_an_entry(line: str, key: TableKey) -> bool:
    """Whether a line is a row, although its last cells are empty or unfinished."""
    words, cells = line.split(), [cell.strip() for cell in _CELL_BREAK.split(line)]
    return (
        any(_NUMERICAL.match(cell) for cell in cells)
        or "?" in (*words, *cells)
        or (bool(words) and all(_EMPTY.fullmatch(w) or _NUMERICAL.match(w) for w in words))
        or (len(cells) > 1 and any(_without_name(line, name) != line for name in key.rows))
    )


def _without_name(line: str, name: str) -> str:
    words = " ?".join(map(re.escape, name.split()))
    return re.sub(rf"(?i)^{words}(?![\w.])(?: *[:,;|&\t])? *", "", line)


def _without_number(line: str, row: Sequence[Place]) -> str:
    number = re.escape(row[0][0].split()[-1])
    return re.sub(rf"^{number}[:.]?(?: *[;|&\t] *|,? +)", "", line)


def _rows_meant(
    lines: Sequence[str], places: Sequence[Sequence[Place]], key: TableKey
) -> Sequence[Sequence[Place]]:
    """Rows that have their names, in the table's order, may have others left out between them."""
    named = [n for line in lines for n, r in enumerate(key.rows) if _without_name(line, r) != line]
    is_clear = len(named) == len(lines) and named == sorted({*named})
    return [places[n] for n in named] if is_clear else places


def _splits(line: str) -> Iterator[list[str]]:
    for separator in _BREAKS:
        cells = [cell.strip() for cell in re.split(separator, line)]
        if not any(cell.endswith(",") for cell in cells):
            yield cells


def _flat(line: str, places: Sequence[Sequence[Place]], key: TableKey) -> dict[Place, str]:
    """A PDF's box may lose its line breaks."""
    wanted = [place for row in places for place in row if place in key.values]
    fitting = (cells for cells in _splits(line.strip(" ;|\t")) if len(cells) == len(wanted))
    return dict(zip(wanted, next(fitting, ()), strict=False))


def _row(line: str, row: Sequence[Place], key: TableKey, is_numbered: bool) -> dict[Place, str]:
    name, wanted = row[0][0], [place for place in row if place in key.values]
    # The row's own heading may come first, in words or as its number.
    unnamed, unnumbered = _without_name(line, name), _without_number(line, row)
    if unnamed != line:
        texts = [unnamed]
    elif (is_numbered or re.match(r"\d+:", line)) and unnumbered != line:
        texts = [unnumbered]
    else:
        heading = r"(?i)^(?!n/?a\b)[^\W\d_]+(?: ?\d+\b)?\.?(?: *[:,;|\t]| ) *"
        texts = [re.sub(heading, "", line), unnumbered]
    if all(_EMPTY.fullmatch(word) for word in re.split(r"[\s,;|&]+", texts[0])):
        return {}
    if (cells := _fitted([each for t in texts for each in (t, t.strip())], row, key)) is None:
        raise AnswerError(
            f"The row '{name}' needs {len(wanted)} entries, with commas between. Type ? for one "
            "that you leave out."
        )
    return cells


def _fitted(texts: Sequence[str], row: Sequence[Place], key: TableKey) -> dict[Place, str] | None:
    wanted = [place for place in row if place in key.values]
    for text in texts:
        for cells in chain(_splits(text), _splits(text.rstrip(" ;|")), _splits(text.strip(" ;|"))):
            if len(cells) == len(wanted):
                return dict(zip(wanted, cells, strict=True))
            if len(cells) == len(row):
                found = dict(zip(row, cells, strict=True))
                filled = {place for place in row if not _EMPTY.fullmatch(found[place])}
                # A number in a gap may have been meant for a cell that is empty.
                if filled <= {*wanted} or filled >= {*wanted}:
                    return {place: found[place] for place in wanted}
    return None


def _numbers(
    text: str, place: Place, key: TableKey, mark: str | None, may_guess: bool
) -> tuple[float, ...]:
    try:
        return (read(text, key.unit(place), decimal_mark=mark).value,)
    except AnswerError as error:
        if isinstance(error, AmbiguousAnswer) and may_guess:
            return tuple(each.value for each in error.readings)
        column = [*key.columns].index(place[1]) + 1
        raise AnswerError(f"In the row '{place[0]}', column {column}: {error}") from None
