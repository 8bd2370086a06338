"""The cells of xlsx, xls and ods workbooks, as text."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from eigensheet.errors import InputError
from eigensheet.tables import limits, percentages
from eigensheet.tables.decoding import tidy

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_XLS_MAGIC = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>/]*>')
_UNCALCULATED = re.compile(rb"(<c r=\"\w+\")[^>]*><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>")


def is_workbook(file: IO[bytes]) -> bool:
    magic = file.read(4)
    if magic not in ZIP_MAGIC:
        return magic == _XLS_MAGIC
    try:
        with zipfile.ZipFile(file) as archive:
            names = set(archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False
    return bool(names & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"})


def read_sheets(data: bytes, source: str) -> Iterator[tuple[str, list[list[str]]]]:
    """Each sheet's name and its rows, from row 1."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(ZIP_MAGIC):
            data = _checked(data, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            (name, book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            for name in book.sheet_names
        ]
        if data.startswith(_XLS_MAGIC):
            grids = dict(sheets)
            for name, row, column, shown in percentages.shown_in_xls(data):
                grids[name][row][column] = shown
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"{source}: this is not a spreadsheet, or is damaged or has a password ({error}). "
            "Save it again as xlsx or CSV, without a password."
        ) from None
    for name, rows in sheets:
        yield name, [[_text(cell) for cell in row] for row in rows]


def _checked(data: bytes, source: str) -> bytes:
    """The workbook, within the limits, and with no cell that would read as other than it shows."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_size(source, size, limits.WORKBOOK_UNPACKED_BYTES, "an unpacked workbook")
        parts = {name: archive.read(name) for name in archive.namelist()}
    styles = parts.get("xl/styles.xml")
    percent_styles = percentages.percent_styles(styles) if styles else set()
    mended = {}
    for name, xml in parts.items():
        shown = xml
        if name.startswith("xl/worksheets/"):
            _check_extent(xml, source)
            # The reader gives nothing for an error such as #NAME?, or an uncalculated formula.
            shown = xml.replace(b' t="e"', b' t="str"')
            if b"<f>" in shown:
                shown = _UNCALCULATED.sub(rb'\1 t="str"><v>=\2</v></c>', shown)
            shown = percentages.shown_in_xlsx(shown, percent_styles)
        elif name == "content.xml":
            shown = percentages.shown_in_ods(xml)
        if shown != xml:
            mended[name] = shown
    if not mended:
        return data
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name, xml in (parts | mended).items():
            archive.writestr(name, xml)
    return copy.getvalue()


def _check_extent(xml: bytes, source: str) -> None:
    """One stray cell far from the rest would make the reader fill the whole rectangle."""
    columns, last_row = set(), 0
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    last_column = max(columns, key=lambda letters: (len(letters), letters), default=b"")
    width = sum((letter - 64) * 26**place for place, letter in enumerate(last_column[::-1]))
    if width * last_row > limits.WORKBOOK_CELLS:
        raise InputError(
            f"{source}: a sheet reaches {last_column.decode()}{last_row}, past the limit of "
            f"{limits.WORKBOOK_CELLS:,} cells. Delete the stray cells, or save it as CSV."
        )


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell if cell.isascii() else tidy(cell)
    if isinstance(cell, float):
        # Fifteen figures are all that a spreadsheet shows; the rest is binary noise.
        return f"{cell:.15g}"
    if isinstance(cell, dt.date | dt.time):
        return cell.isoformat()
    return str(cell)
