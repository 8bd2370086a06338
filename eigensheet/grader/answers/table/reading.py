"""Read a table as it is typed for a matrix, or pasted from a spreadsheet."""

import re
from collections.abc import Iterator, Sequence

from eigensheet.errors import AnswerError
from eigensheet.formulas import grids
from eigensheet.grader.reading.numbers import AmbiguousAnswer, read
from eigensheet.problems.optional.keys import Place, TableKey

LONGEST = 4000  # characters
_EMPTY = re.compile(r"[-–—_?]*|[nN]/?[aA]")
_RULE = re.compile(r"[-|:+=\s]*--[-|:+=\s]*")
_NEXT_ROW = re.compile(r"\] *[,;]?\s*\[")
_NUMERICAL = re.compile(r"\(?[-+−–]?\s*[.,]?\d")
# In order of trust. With a decimal comma, 1,5 2,5 is two cells.
_BREAKS = (r" *\t *", r" *\| *", r" *& *", r" *; *", r", +", r" {2,}", r" +", ",")


def read_table(
    typed: str, key: TableKey, decimal_mark: str | None, may_guess: bool
) -> dict[Place, tuple[float, ...]]:
    """Return the readings in SI of each cell that is filled. Later rows may be left out."""
    if len(typed) > LONGEST:
        raise AnswerError(f"This is longer than {LONGEST:,} characters. Give only the table.")
    text = grids.with_matlab_factor(re.sub(r"^\w+ *=", "", typed).strip())
    factor = re.match(r"(1\.0e[-+]\d\d?)\*", text)
    lines = [
        line for line in _lines(text[factor.end() :] if factor else text) if _has_numbers(line)
    ]
    places = [[(row, column) for column in key.columns] for row in key.rows]
    if len(lines) == 1 < len(places) and (flat := _flat(lines[0], places, key)):
        cells = flat
    elif not lines or len(lines) > len(places):
        raise AnswerError(
            f"This needs {len(places)} rows of numbers, and has {len(lines)}. Put each on a line, "
            "or put semicolons between them."
        )
    else:
        cells = {}
        for line, row in zip(lines, places, strict=False):
            cells |= _row(line, row, key)
    filled = ((p, text) for p, text in cells.items() if not _EMPTY.fullmatch(text))
    found = {p: _numbers(text, p, key, decimal_mark, may_guess) for p, text in filled}
    if not found:
        raise AnswerError("There is no number in this table yet.")
    scale = float(factor[1]) if factor else 1.0
    return {place: tuple(scale * x for x in each) for place, each in found.items()}


def _lines(typed: str) -> Iterator[str]:
    text = re.sub(r"\\(?:begin|end)\{\w+\}(?:\{[lcr|]+\})?|\\hline", "", typed).replace(
        "\\\\", "\n"
    )
    text = grids.unwrapped(text) if re.match(r"\s*(?:array|[\[{])", text) else text
    if _NEXT_ROW.search(text):  # NumPy wraps a long row within its brackets
        text = "\n".join(" ".join(row.split()) for row in _NEXT_ROW.split(text))
    text = text.replace("[", "").replace("]", "")
    lines = [line for line in text.splitlines() if line.strip()]
    for line in lines if len(lines) > 1 else "".join(lines).split(";"):
        if not _RULE.fullmatch(line):
            yield line.strip(" ;|").replace("\xa0", " ").replace('"', "")


def _has_numbers(line: str) -> bool:
    """A heading has none, and a row that is left empty has only marks for its cells."""
    words = re.split(r"[\s,;|&]+", line.strip())
    return bool(line.strip()) and (
        all(_EMPTY.fullmatch(word) for word in words)
        or any(re.fullmatch(r"[-+−–]?[\d.]+(?:[eE×x*].*\d)?", word) for word in words[-2:])
        or all(_NUMERICAL.match(cell) for cell in re.split(r"\t|, +", line.strip())[-1:])
    )


def _splits(line: str) -> Iterator[list[str]]:
    for separator in _BREAKS:
        cells = [cell.strip() for cell in re.split(separator, line)]
        if not any(cell.endswith(",") for cell in cells):
            yield cells


def _flat(line: str, places: Sequence[Sequence[Place]], key: TableKey) -> dict[Place, str]:
    """A PDF's box may lose its line breaks."""
    wanted = [place for row in places for place in row if place in key.values]
    fitting = (cells for cells in _splits(line.strip()) if len(cells) == len(wanted))
    return dict(zip(wanted, next(fitting, ()), strict=False))


def _row(line: str, row: Sequence[Place], key: TableKey) -> dict[Place, str]:
    name, wanted = row[0][0], [place for place in row if place in key.values]
    # The row's own heading may come first, in words or as its number.
    words = re.sub(r"(?i)^[^\W\d][^\W\d ]*(?: ?\d+\b)?\.?(?: *[:,;|\t]| ) *", "", line)
    number = re.escape(name.split()[-1])
    numbered = re.sub(rf"^{number}[:.]?(?: *[;|\t] *|,? +)", "", line)
    for text in dict.fromkeys([words, words.strip(), numbered]):
        for cells in _splits(text):
            if len(cells) == len(wanted):
                return dict(zip(wanted, cells, strict=True))
            if len(cells) == len(row):
                return {p: cell for p, cell in zip(row, cells, strict=True) if p in key.values}
    raise AnswerError(
        f"The row '{name}' needs {len(wanted)} entries, with commas between. Type ? for one that "
        "you leave out."
    )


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
