"""Small files that several processes share, and that a crash leaves whole."""

import os
import secrets
import time
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import msgspec

from eigensheet.errors import InputError

Value = TypeVar("Value")


def keep(path: Path, content: bytes, *, private: bool = False) -> None:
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
    """Windows refuses while another process is reading the file, which is soon over."""
    for pause in (0.01, 0.05, 0.2, 0.5, 1.0):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(pause)
    draft.replace(path)


def keep_json(path: Path, value: object) -> None:
    keep(path, msgspec.json.format(msgspec.json.encode(value), indent=1))


def kept_json(path: Path, kind: type[Value]) -> Value | None:
    """What `keep_json` wrote, or None if it never has."""
    try:
        return msgspec.json.decode(path.read_bytes(), type=kind)
    except FileNotFoundError:
        return None
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise InputError(
            f"{path}: the file is damaged ({error}). Restore it from a backup."
        ) from None


def stamp(file: Path) -> object:
    """Differs whenever the file does."""
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
