"""A lock on files that several processes edit. It ends with its holder, however that ends."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from eigensheet.errors import InputError


@contextmanager
def locked(path: Path, seconds: float) -> Iterator[None]:
    """Hold the lock that this file stands for, waiting so many seconds for it."""
    from filelock import FileLock, Timeout

    lock = FileLock(path)
    try:
        lock.acquire(seconds)
    except Timeout:
        raise InputError(
            f"{path.parent}: another Eigensheet is writing here. Let it finish."
        ) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def queued(folder: Path | None) -> Iterator[None]:
    """Wait in line with other processes, where the system can wake one the moment it is free.

    This only saves time. SQLite has its own lock, but its writers sleep between tries.
    """
    with ExitStack() as stack:
        if folder and sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield


def is_locked(path: Path) -> bool:
    try:
        with locked(path, seconds=0.1):  # long enough to outlast another who is only looking
            return False
    except InputError:
        return True
