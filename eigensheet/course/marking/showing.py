"""Turn a handed-in file into pictures or plain text, which are safe to show in a page."""

import io
from collections.abc import Iterator
from pathlib import Path

import msgspec

from eigensheet.errors import InputError
from eigensheet.submissions.archives import File, Unpacker, files_at

MOST_PAGES, MOST_CHARACTERS, WIDTH = 12, 20_000, 1000
MOST_TO_MARK, WIDTH_TO_MARK = 40, 1600


class Shown(msgspec.Struct):
    pictures: list[bytes] = []  # JPEG
    text: str = ""
    note: str = ""  # what is left out
    sizes: list[tuple[int, int]] = []  # of the pictures, in pixels


def show(path: Path, source: str, scratch: Path, to_mark: bool = False) -> Shown:
    """Show the file at `path`, or the one within it whose name ends `source`. Use a worker.

    A file `to_mark` is shown in colour, larger, and to more pages.
    """
    for file in _within(next(files_at(path)), source, Unpacker()):
        return _show(file, source, scratch, to_mark)  # while its zip is open
    return Shown(note="That file is no longer in the zip.")


def _show(file: File, source: str, scratch: Path, to_mark: bool) -> Shown:
    from eigensheet.submissions.documents.package import document_text, is_document
    from eigensheet.submissions.paper.pictures import count_pages, open_page
    from eigensheet.tables.decoding import decode
    from eigensheet.tables.table import parse_tables
    from eigensheet.tables.workbooks import is_workbook

    if is_document(file, file.read(1024)):
        return _as_text(document_text(file))
    (copy := scratch / "shown").write_bytes(data := file.read())
    try:
        count = count_pages(copy, source)
    except InputError:
        if is_workbook(io.BytesIO(data)):
            rows = (row.cells for table in parse_tables(data, source) for row in table.rows)
            return _as_text("\n".join("  |  ".join(cells) for cells in rows))
        return _as_text(decode(data[: 8 * MOST_CHARACTERS], source)[0])
    most, width = (MOST_TO_MARK, WIDTH_TO_MARK) if to_mark else (MOST_PAGES, WIDTH)
    shown = Shown(note=f"These are the first {most} pages." * (count > most))
    for index in range(min(count, most)):
        (page := open_page(copy, index, source, in_colour=to_mark)).thumbnail((width, 2 * width))
        page.save(picture := io.BytesIO(), "JPEG", quality=70)
        shown.pictures.append(picture.getvalue())
        shown.sizes.append(page.size)
    return shown


def _within(file: File, source: str, unpacker: Unpacker) -> Iterator[File]:
    if not source or file.source.replace("\\", "/").endswith(f"/{source}"):
        yield file
    else:
        for member in unpacker.members(file) or ():
            yield from _within(member, source, unpacker)


def _as_text(text: str) -> Shown:
    return Shown(
        text=text[:MOST_CHARACTERS], note="This is only its start." * (len(text) > MOST_CHARACTERS)
    )
