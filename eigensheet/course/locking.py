"""A lock between processes, which ends with its holder however that ends."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from eigensheet.errors import InputError


@contextmanager
def locked(path: Path, seconds: float) -> Iterator[None]:
    """Hold the lock on an empty file, waiting this long for it. SQLite's works on every system."""
    path.touch()
    with closing(sqlite3.connect(path, timeout=seconds, isolation_level=None)) as connection:
        try:
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            raise InputError(
                f"{path.parent}: another Eigensheet is writing here ({error}). Let it finish."
            ) from None
        yield


def is_locked(path: Path) -> bool:
    try:
        with locked(path, seconds=0.05):  # long enough to outlast another who is only looking
            return False
    except InputError:
        return True
