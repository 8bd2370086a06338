"""How much input we take. Each limit is well above real use."""

from pathlib import Path

from eigensheet.errors import InputError

MEGABYTE = 1_000_000

STUDENTS = 200_000
PDF_BYTES = 50 * MEGABYTE
PDF_PAGES = 200
PDF_LETTERS = 300_000
SCAN_PAGES = 5000  # in one file
SCAN_PIXELS = 65_000_000  # on one page: A4 at 600 dpi has 35 million
DOCUMENT_BYTES = 50 * MEGABYTE
DOCUMENT_XML_BYTES = 10 * MEGABYTE
TYPED_BYTES = 1 * MEGABYTE
TYPED_LINE = 5000  # characters
LONG_ANSWER = 20_000  # characters, past which no more lines are joined to a derivation or a table
TABLE_BYTES = 200 * MEGABYTE
WORKBOOK_UNPACKED_BYTES = 500 * MEGABYTE
WORKBOOK_CELLS = 50_000_000  # in the rows that are not empty, from column A
ZIP_UNPACKED_BYTES = 8000 * MEGABYTE
ZIP_FILES = 400_000


def check_size(source: str, size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(
            f"{source}: {size / MEGABYTE:,.1f} MB is past the limit of {limit / MEGABYTE:,.0f} MB "
            f"for {what}. Check that it is the right file, or make it smaller."
        )


def check_cells(source: str, cells: int) -> None:
    if cells > WORKBOOK_CELLS:
        raise InputError(
            f"{source}: the rows in use are past the limit of {WORKBOOK_CELLS:,} cells. "
            "Delete the cells that are far to the right, or split the table."
        )


def read_bytes(path: Path, limit: int, what: str) -> bytes:
    """A file's content, unless it is too large or cannot be opened."""
    try:
        check_size(str(path), path.stat().st_size, limit, what)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be opened ({error.strerror}). Check the path.") from None
