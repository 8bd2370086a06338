"""The cells of xlsx, xls and ods workbooks, as text."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

from eigensheet.errors import InputError
from eigensheet.tables import limits, percentages, sparse
from eigensheet.tables.decoding import tidy

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_XLS_MAGIC = b"\xd0\xcf\x11\xe0"
_UNCALCULATED = re.compile(rb"(<c r=\"\w+\")[^>]*><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>")

_Grid = list[list[Any]]
_Blocks = list[tuple[sparse.Place, object]]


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


def read_sheets(data: bytes, source: str) -> Iterator[tuple[str, Iterable[sparse.Line]]]:
    """Each sheet's name and its numbered rows.

    Empty rows may be left out, and so may the empty cells that end a row.
    """
    try:
        if data.startswith(ZIP_MAGIC):
            packer = sparse.Packer()
            sheets = [
                (name, packer.blocks(grid), grid)
                for name, grid in _grids(_checked(data, source, packer))
            ]
        else:
            sheets = _read_xls(data)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"{source}: this is not a spreadsheet, or is damaged or has a password ({error}). "
            "Save it again as xlsx or CSV, without a password."
        ) from None
    spanned = 0
    for name, blocks, grid in sheets:
        if blocks is None:
            yield name, enumerate(([_text(cell) for cell in row] for row in grid), 1)
        else:
            texts = [(place, text) for place, cell in blocks if (text := _text(cell))]
            limits.check_cells(source, spanned := spanned + sparse.span(texts))
            yield name, sparse.lines(texts)


def _grids(data: bytes) -> Iterator[tuple[str, _Grid]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for name in book.sheet_names:
        yield name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def _read_xls(data: bytes) -> list[tuple[str, _Blocks | None, _Grid]]:
    """Each sheet's name, and either its filled cells or its whole grid."""
    import xlrd  # type: ignore[import-untyped]

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True,
        logfile=io.StringIO(),
    )  # fmt: skip
    styles = percentages.xls_percent_styles(book)
    sheets: list[tuple[str, _Blocks | None, _Grid]] = []
    shown: list[tuple[str, int, int, str]] = []
    is_sparse = False
    for index, name in enumerate(book.sheet_names()):
        sheet, blocks = book.sheet_by_index(index), _Blocks()
        for row in filter(sheet.row_len, range(sheet.nrows)):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    continue
                value = sheet.cell_value(row, column)
                if kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in styles:
                    value = percentages.shown_in_xls(value)
                    shown.append((name, row, column, value))
                elif kind == xlrd.XL_CELL_DATE:
                    value = _moment(value, book.datemode)
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif kind == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code.get(value, "#N/A")
                blocks.append((sparse.Place(row, column), value))
        sheets.append((name, blocks, []))
        is_sparse |= sparse.are_scattered([place for place, _ in blocks])
        book.unload_sheet(index)
    if is_sparse:
        return sheets
    # Calamine knows more formats of dates and durations, but an xls cannot be packed for it.
    grids = dict(_grids(data))
    for name, row, column, text in shown:
        grids[name][row][column] = text
    return [(name, None, grid) for name, grid in grids.items()]


def _moment(days: float, is_from_1904: bool) -> object:
    from xlrd.xldate import xldate_as_datetime  # type: ignore[import-untyped]

    try:
        moment: dt.datetime = xldate_as_datetime(days, is_from_1904)
    except (OverflowError, ValueError):
        return days
    if 0 <= days < 1:
        return moment.time()
    return moment if days % 1 else moment.date()


def _checked(data: bytes, source: str, packer: sparse.Packer) -> bytes:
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
            # The reader gives nothing for an error such as #NAME?, or an uncalculated formula.
            shown = xml.replace(b' t="e"', b' t="str"')
            if b"<f>" in shown:
                shown = _UNCALCULATED.sub(rb'\1 t="str"><v>=\2</v></c>', shown)
            shown = percentages.shown_in_xlsx(shown, percent_styles)
        elif name == "content.xml":
            shown = percentages.shown_in_ods(xml)
        shown = packer.ods(shown) if name == "content.xml" else packer.xlsx(shown)
        if shown != xml:
            mended[name] = shown
    if not mended:
        return data
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name, xml in (parts | mended).items():
            archive.writestr(name, xml)
    return copy.getvalue()


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell if cell.isascii() else tidy(cell)
    if isinstance(cell, float):
        # Fifteen figures are all that a spreadsheet shows; the rest is binary noise.
        return f"{cell:.15g}"
    if isinstance(cell, dt.date | dt.time):
        return cell.isoformat()
    return str(cell)
