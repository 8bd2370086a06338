"""A lock on files that several processes edit. It ends with its holder, however that ends."""

from collections.abc import Iterator
from contextlib import contextmanager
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


def is_locked(path: Path) -> bool:
    try:
        with locked(path, seconds=0.1):  # long enough to outlast another who is only looking
            return False
    except InputError:
        return True
