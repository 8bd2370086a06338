"""Files that were handed in, each kept as it came under the hash of its content."""

import hashlib
import os
import re
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from eigensheet.course.atomic import move_over
from eigensheet.course.record.events import FileAdded
from eigensheet.errors import InputError
from eigensheet.tables.limits import MEGABYTE, PDF_BYTES

LARGEST = 500 * MEGABYTE
LARGEST_OWN = 10 * MEGABYTE  # a student's
MOST_OWN = 20  # files from one student for one assignment


@dataclass(frozen=True)
class Uploads:
    folder: Path

    def add(self, name: str, stream: IO[bytes]) -> FileAdded:
        """Keep a file, which is on disk on return. It counts once its event is in the log."""
        self.folder.mkdir(0o700, exist_ok=True)
        with TemporaryDirectory(dir=self.folder, prefix=".") as scratch:
            draft, found = Path(scratch, "file"), hashlib.sha256()
            with draft.open("wb") as file:
                while chunk := stream.read(MEGABYTE):
                    found.update(chunk)
                    file.write(chunk)
                file.flush()
                os.fsync(file.fileno())
            added = FileAdded(name, found.hexdigest(), draft.stat().st_size)
            if not added.size:
                raise InputError(f"{name} is empty. Save or download it again.")
            move_over(draft, self.path(added))
        return added

    def path(self, file: FileAdded) -> Path:
        return self.folder / file.sha256

    def member(self, file: FileAdded, name: str) -> bytes | None:
        """Return one student's file from an LMS's zip, if it can be had by that name."""
        faults = KeyError, OSError, RuntimeError, zipfile.BadZipFile, zlib.error
        with suppress(*faults), zipfile.ZipFile(self.path(file)) as archive:
            if name.isprintable() and archive.getinfo(name).file_size <= PDF_BYTES:
                return archive.read(name)
        return None


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def safe_name(name: str) -> str:
    """Return a file's own name, which may say whose it is, made safe on any system."""
    name = re.sub(r'[<>:"|?*\x00-\x1f]', "", re.split(r"[/\\]", name)[-1]).strip(" .")
    return name.encode(errors="replace")[-200:].decode(errors="ignore").lstrip(" .") or "file"
