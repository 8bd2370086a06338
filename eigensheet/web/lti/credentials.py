"""The tool's key, and tickets that work once. Both are in the folder, for every server."""

import time
from contextlib import suppress
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from eigensheet.course.keeping import keep
from eigensheet.course.locking import locked
from eigensheet.lms.lti.keys import ToolKeys, with_new_key
from eigensheet.lms.lti.registration import Tool
from eigensheet.web.campus import Campus

KEY_FILE = ".lti-key"
LAUNCH_SECONDS = 600
INVITATION_SECONDS = 7 * 24 * 3600

_parsed = lru_cache(2)(ToolKeys)


def tool_of(campus: Campus) -> Tool:
    register = campus.register()
    return Tool(f"Eigensheet: {register.term.title}", register.links.url)


def tool_keys(folder: Path, *, rotate: bool = False) -> ToolKeys:
    file = folder / KEY_FILE
    if rotate or not file.is_file():
        with locked(folder / f"{KEY_FILE}.lock", seconds=30):
            stored = file.read_bytes() if file.is_file() else None
            if rotate or not stored:
                keep(file, with_new_key(stored), private=True)
    return _parsed(file.read_bytes())


class Spent:
    """Tickets that have been used. Each is remembered for longer than it could be valid."""

    def __init__(self, folder: Path, kind: str, seconds: float) -> None:
        self._folder, self._seconds = folder / ".lti-spent" / kind, seconds
        self._swept = 0.0

    def __contains__(self, ticket: str) -> bool:
        return self._file(ticket).exists()

    def spend(self, ticket: str) -> bool:
        """False if somebody has already."""
        self._folder.mkdir(parents=True, exist_ok=True)
        if (now := time.time()) > self._swept + self._seconds:
            self._swept = now
            for file in self._folder.iterdir():
                with suppress(OSError):
                    if file.stat().st_mtime < now - 2 * self._seconds:
                        file.unlink()
        try:
            self._file(ticket).touch(exist_ok=False)
        except FileExistsError:
            return False
        return True

    def refund(self, ticket: str) -> None:
        self._file(ticket).unlink(missing_ok=True)

    def _file(self, ticket: str) -> Path:
        return self._folder / sha256(ticket.encode()).hexdigest()[:32]
