"""Writing a file so that a crash leaves it whole, and noticing when one has changed."""

import errno
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from eigensheet.errors import StorageError


def write_atomically(path: Path, content: bytes, *, private: bool = False) -> None:
    """Replace the file all at once. It is on disk on return."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
    try:
        draft.touch(0o600 if private else 0o666)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        move_over(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def move_over(draft: Path, path: Path) -> None:
    """Replace a file, retrying because Windows refuses while another process reads it."""
    for pause in (0.01, 0.05, 0.2, 0.5, 1.0):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(pause)
    draft.replace(path)


@contextmanager
def saving(place: Path) -> Iterator[None]:
    """Turn a full disk into an error that says so."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise StorageError.full_disk(place) from None
        raise


def stamp(file: Path | str) -> object:
    """Return a value that changes whenever the file does."""
    try:
        status = os.stat(file)  # noqa: PTH116 - every request asks, and a string is quicker
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
