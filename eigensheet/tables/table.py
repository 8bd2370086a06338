"""One reader for every kind of table, and one writer for every CSV file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import compress, count, islice
from pathlib import Path
from typing import NamedTuple

from eigensheet.errors import InputError
from eigensheet.tables import headings, limits, sparse, workbooks
from eigensheet.tables.decoding import decode, other_reading

Cell = str | int | float | None

_DELIMITERS = "\t;,|"
_HEADER_DEPTH = 50
_FORMULA = re.compile(r"['\s]*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_QUOTED_FORMULA = re.compile(r'="([^"]*)"')


class Row(NamedTuple):
    """A row that is not empty, under the number that a spreadsheet shows beside it."""

    number: int
    cells: list[str]
    unclosed_quote: bool = False

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """A text table or one sheet of a workbook. `guessed_encoding` is None for Unicode.

    `doubt` names a word that another guess would change.
    """

    source: str
    rows: list[Row]
    sheet: str = ""
    delimiter: str = ""
    guessed_encoding: str | None = None
    doubt: str = ""

    def place(self, row: Row) -> str:
        return f"sheet '{self.sheet}', row {row.number}" if self.sheet else f"row {row.number}"

    def header_index(self, merit: Callable[[list[str]], int]) -> int | None:
        """Where the header is among the rows: the first of the greatest merit, if any has some."""
        merits = [merit(_trimmed(row.cells)) for row in self.rows[:_HEADER_DEPTH]]
        return merits.index(max(merits)) if any(merits) else None

    def fault(self, row: Row, header: Row) -> str | None:
        """Why the row's cells cannot be trusted to lie under their headings."""
        if row.unclosed_quote:
            return "a quotation mark is opened and never closed. Remove it."
        if self.delimiter and any(row.cells[len(header.cells) :]):
            return (
                f"the row has {len(row.cells)} cells under {len(header.cells)} headings. "
                f"Put quotation marks round any value that holds {self.delimiter!r}."
            )
        return None


def read_tables(path: Path) -> list[Table]:
    """The tables in a CSV, TSV, xlsx, xls or ods file, whatever its name says that it is."""
    return parse_tables(limits.read_bytes(path, limits.TABLE_BYTES, "a table"), str(path))


def parse_tables(data: bytes, source: str) -> list[Table]:
    if workbooks.is_workbook(io.BytesIO(data)):
        filled, held = [], 0
        for name, lines_in_use in workbooks.read_sheets(data, source):
            rows = [row for n, cells in lines_in_use if any((row := _row(n, cells)).cells)]
            if rows:
                filled.append((name, _squared(rows)))
                limits.check_cells(source, held := held + sum(len(row.cells) for row in rows))
        tables = [Table(source, rows, name if len(filled) > 1 else "") for name, rows in filled]
    elif data.startswith((*workbooks.ZIP_MAGIC, b"%PDF")):
        raise InputError(
            f"{source}: this is a PDF, a zip or a damaged workbook. Save the table as CSV or xlsx."
        )
    else:
        text, guess = decode(data, source)
        lines = io.StringIO(text).readlines()
        if lines and (declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE)):
            delimiter, lines[0] = declared[1], "\n"
        else:
            head = list(islice((line for line in lines if line.strip()), _HEADER_DEPTH))
            delimiter = max(_DELIMITERS, key=lambda candidate: _fit(head, candidate))
        rows = list(_split(lines, delimiter))
        doubt = other_reading(data, guess) if guess else ""
        tables = [Table(source, rows, "", delimiter, guess, doubt)] if rows else []
    if not tables:
        raise InputError(f"{source}: the file is empty. Download or save it again.")
    return tables


def _squared(rows: list[Row]) -> list[Row]:
    """A sheet's rows at one width, unless a stray cell would make them all very long.

    Then only the rows that could be the header, or repeat it, are lengthened. Each cell is still
    under a heading, if only an empty one.
    """
    lengths = [len(row.cells) for row in rows]
    width, short = max(lengths), rows
    if sparse.is_sparse(width * len(rows), sum(lengths)):
        heads = {tuple(_trimmed(row.cells)): row.cells for row in rows[:_HEADER_DEPTH]}
        rows = [r._replace(cells=heads.get(tuple(_trimmed(r.cells)), r.cells)) for r in rows]
        short = rows[:_HEADER_DEPTH]
    for row in short:
        row.cells.extend([""] * (width - len(row.cells)))
    return rows


def _trimmed(cells: list[str]) -> list[str]:
    """The cells up to the last that is filled."""
    return cells[: max(compress(count(1), cells), default=0)]


def _fit(lines: list[str], delimiter: str) -> tuple[bool, int, int, bool]:
    """How well a delimiter suits: it frees a known heading, and gives rows of one width."""
    rows = [row.cells for row in _split(lines, delimiter) if len(row.cells) > 1]
    known = any(headings.identifier_kind(cell) for row in rows[:10] for cell in row)
    width, alike = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
    return known, alike, width, not rows and delimiter == ","


def _split(lines: list[str], delimiter: str) -> Iterator[Row]:
    """The rows. A stray quotation mark spoils its own line only, not all that follow."""
    start = number = 0
    while start < len(lines):
        rest = (lines[index] for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        done = 0
        try:
            for cells in reader:
                number, done = number + 1, reader.line_num
                if any((row := _row(number, cells)).cells):
                    yield row
            return
        except csv.Error:
            line = lines[start + done]
            number, start = number + 1, start + done + 1
            whole = line[: csv.field_size_limit()]
            cells = next(csv.reader([whole], delimiter=delimiter, skipinitialspace=True))
            yield _row(number, cells)._replace(unclosed_quote=whole.count('"') % 2 == 1)


def _row(number: int, cells: list[str]) -> Row:
    cells, joined = list(map(str.strip, cells)), "".join(cells)
    if "'" in joined or "=" in joined:
        cells = list(map(_unguarded, cells))
    return Row(number, cells)


def _unguarded(cell: str) -> str:
    if cell.startswith("'") and _FORMULA.match(cell, 1):
        return cell[1:].strip()
    quoted = _QUOTED_FORMULA.fullmatch(cell)  # ="0071" is how some exports keep leading zeros.
    return quoted[1] if quoted else cell


def _guarded(cell: Cell) -> Cell:
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def write_csv(path: Path, rows: Iterable[Sequence[Cell]], *, quote_all: bool = False) -> None:
    """Write a table that Excel opens with its accents intact and with no text run as a formula.

    Such text gains a leading apostrophe, which `read_tables` takes off. None is an empty cell.
    """
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
        writer.writerows(map(_guarded, row) for row in rows)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write to, which takes the place of `path` only once it is whole."""
    draft = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error}). Close it if it is open, or choose another place."
        ) from None
