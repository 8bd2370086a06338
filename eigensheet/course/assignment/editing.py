"""Change a settings file, keeping its comments, and never over somebody else's change."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit import TOMLDocument

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.assignment_file import parse_assignment
from eigensheet.course.assignment.course_file import (
    COURSE_FILE,
    AssignmentPaths,
    CourseConfig,
    parse_config,
    text_of,
)
from eigensheet.course.atomic import write_atomically
from eigensheet.course.hashing import digest
from eigensheet.course.locking import locked
from eigensheet.errors import Conflict

LOCK = ".editing.lock"


class EditConflict(Conflict):
    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path}: somebody else has changed this since you opened it, so nothing was saved. "
            "Open it again in another tab to see their change, and make yours there."
        )


def document_of(path: Path) -> TOMLDocument:
    text = text_of(path)
    with settings.at(str(path)):
        settings.parse_toml(text)  # for its plainer messages
    return tomlkit.parse(text)


def version_of(document: TOMLDocument) -> str:
    """Return a hash of the settings, ignoring extensions, which no form edits."""
    return digest({key: value for key, value in document.unwrap().items() if key != "extensions"})


def put(document: TOMLDocument, path: tuple[str, ...], value: Any) -> None:
    """Set a key, within its tables. None removes it."""
    table: Any = document
    for name in path[:-1]:
        if name not in table:
            if value is None:
                return
            table[name] = {}
        table = table[name]
    if value is not None:
        table[path[-1]] = value
    elif path[-1] in table:
        del table[path[-1]]


@contextmanager
def editing(
    path: Path, check: Callable[[str], object], version: str | None = None
) -> Iterator[TOMLDocument]:
    """The file, to change. It is saved if it passes `check`, and was still at `version`."""
    with locked(path.parent / LOCK, seconds=30):
        document = document_of(path)
        if version not in (None, version_of(document)):
            raise EditConflict(path)
        yield document
        text = tomlkit.dumps(document)
        check(text)
        write_atomically(path, text.encode())


def change_assignment(paths: AssignmentPaths, changes: Mapping[tuple[str, ...], Any]) -> None:
    with editing(paths.file, lambda text: parse_assignment(text, paths.file, {})) as document:
        for path, value in changes.items():
            put(document, path, value)


def change_config(
    config: CourseConfig, changes: Mapping[tuple[str, ...], Any], version: str | None = None
) -> None:
    file = config.folder / COURSE_FILE
    with editing(file, lambda text: parse_config(text, file), version) as document:
        for path, value in changes.items():
            put(document, path, value)


def config_version(config: CourseConfig) -> str:
    return version_of(document_of(config.folder / COURSE_FILE))
