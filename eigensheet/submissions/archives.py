"""The files in folders and zips. A zip is read in memory, and never unpacked to disk."""

import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from eigensheet.errors import InputError
from eigensheet.tables import limits, workbooks
from eigensheet.tables.decoding import tidy

# What operating systems and open editors leave beside real files.
_LITTER = re.compile(r"__MACOSX|\.DS_Store|\.git|Thumbs\.db|desktop\.ini|(?:\._|~\$|\.~lock).*")
_DEEPEST_ZIP = 3
_READ_ERRORS = (
    OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error, lzma.LZMAError,
)  # fmt: skip


@dataclass(frozen=True)
class File:
    """`names` are those of the folders and zips that it is in, and last its own."""

    source: str
    names: tuple[str, ...]
    size: int
    open: Callable[[], IO[bytes]]
    depth: int = 0
    path: Path | None = None  # None within a zip

    def read(self, count: int | None = None) -> bytes:
        with self._opened() as file:
            return file.read(self.size if count is None else count)

    def chunks(self) -> Iterator[bytes]:
        with self._opened() as file:
            while chunk := file.read(limits.MEGABYTE):
                yield chunk

    @contextmanager
    def _opened(self) -> Iterator[IO[bytes]]:
        try:
            with self.open() as file:
                yield file
        except _READ_ERRORS as error:
            reason = "it has a password" if "encrypted" in str(error) else error
            raise InputError(f"{self.source}: cannot be read ({reason}). Get it again.") from None


def files_at(path: Path) -> Iterator[File]:
    """The file itself, or all in the folder and below it, in order of name."""
    if not path.is_dir():
        yield _on_disk(path, (path.absolute().parent.name, path.name))
        return
    for file in sorted(path.rglob("*")):
        names = file.relative_to(path).parts
        if file.is_file() and not any(map(_LITTER.fullmatch, names)):
            yield _on_disk(file, (path.absolute().name, *names))


def _on_disk(path: Path, names: tuple[str, ...]) -> File:
    # A name that is not valid Unicode could not be written to review.csv.
    source = os.fsencode(path).decode("utf-8", errors="replace")
    names = tuple(map(tidy, names))
    return File(source, names, path.stat().st_size, lambda: path.open("rb"), path=path)


class Unpacker:
    """Opens one zip, and those within it, against one allowance."""

    def __init__(self) -> None:
        self._bytes = self._files = 0

    def members(self, file: File) -> Iterator[File] | None:
        """The files in a zip, or None if this is not a zip of files."""
        if file.read(4) not in workbooks.ZIP_MAGIC:
            return None
        if not file.depth:
            self._bytes = self._files = 0
            with file.open() as stream:
                return None if workbooks.is_workbook(stream) else self._unpack(file, file.open())
        limits.check_size(file.source, file.size, limits.TABLE_BYTES, "a zip within a zip")
        inner = io.BytesIO(file.read())
        return None if workbooks.is_workbook(inner) else self._unpack(file, inner)

    def _unpack(self, file: File, stream: IO[bytes]) -> Iterator[File]:
        with stream, self._checked(file, stream) as archive:
            for member in archive.infolist():
                name = _name(member)
                names = tuple(filter(None, re.split(r"[/\\]", name)))
                if not names or name.endswith(("/", "\\")) or any(map(_LITTER.fullmatch, names)):
                    continue
                yield File(
                    f"{file.source}/{name}",
                    file.names + names,
                    member.file_size,
                    partial(archive.open, member),
                    file.depth + 1,
                )

    def _checked(self, file: File, stream: IO[bytes]) -> zipfile.ZipFile:
        try:
            archive = zipfile.ZipFile(stream)
        except _READ_ERRORS:
            raise InputError(
                f"{file.source}: this zip or workbook is damaged. Download it again."
            ) from None
        members = archive.infolist()
        size = self._bytes + sum(member.file_size for member in members)
        count = self._files + len(members)
        limits.check_size(file.source, size, limits.ZIP_UNPACKED_BYTES, "an unpacked zip")
        if "[Content_Types].xml" in archive.namelist():
            fault = "this kind of Office document is not read. Save it as docx or PDF"
        elif not members:
            fault = "this zip is empty. Download it again"
        elif count > limits.ZIP_FILES:
            fault = f"this zip is past the limit of {limits.ZIP_FILES:,} files. Split it"
        elif file.depth >= _DEEPEST_ZIP:
            fault = f"this zip is within {_DEEPEST_ZIP} others. Unpack it yourself"
        else:
            self._bytes, self._files = size, count
            return archive
        raise InputError(f"{file.source}: {fault}.")


def _name(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without setting the flag that says so."""
    if not member.flag_bits & 0x800:
        with suppress(UnicodeError):
            return tidy(member.filename.encode("cp437").decode("utf-8"))
    return tidy(member.filename)
