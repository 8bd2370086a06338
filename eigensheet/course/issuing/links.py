"""Each student's personal link, and the instructor's. Whoever has a token is that person."""

import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec
from msgspec.structs import replace

from eigensheet.course.locking import locked
from eigensheet.errors import InputError, suggest
from eigensheet.tables.table import replacing, write_csv

FILE = "links.json"
TABLE = "links.csv"
_LOCK = ".links.lock"
_OWNER_ONLY = 0o600


class Links(msgspec.Struct, frozen=True):
    instructor: str
    students: dict[str, str] = {}  # each one's token, by id
    names: dict[str, str] = {}
    url: str = ""

    def link(self, student_id: str) -> str:
        return f"{self.url}/s/{self.students[student_id]}"


def read_links(folder: Path) -> Links | None:
    """The tokens, or None if none have been made."""
    try:
        return msgspec.json.decode((folder / FILE).read_bytes(), type=Links)
    except FileNotFoundError:
        return None
    except msgspec.DecodeError as error:
        raise InputError(
            f"{folder / FILE}: the file is damaged ({error}). Restore it from a backup, or delete "
            "it to give everybody a new link."
        ) from None


def ensure_links(
    folder: Path,
    student_ids: Iterable[str],
    *,
    url: str | None = None,
    names: Mapping[str, str] | None = None,
) -> Links:
    """Give a token to whoever has none. `url` and `names` are for the table, and are remembered."""
    with locked(folder / _LOCK, seconds=30):
        earlier = read_links(folder)
        links = earlier or Links(_token())
        new = {id: _token() for id in student_ids if id not in links.students}
        links = Links(
            links.instructor,
            links.students | new,
            {**links.names, **(names or {})},
            links.url if url is None else url.rstrip("/"),
        )
        if links != earlier or not (folder / TABLE).exists():
            _write(folder, links)
    return links


def replace_link(folder: Path, student_id: str | None) -> Links:
    """Give a student a new token, or the instructor if the id is None. The old one is void."""
    with locked(folder / _LOCK, seconds=30):
        links = read_links(folder) or Links(_token())
        if student_id is None:
            links = replace(links, instructor=_token())
        elif student_id in links.students:
            links = replace(links, students=links.students | {student_id: _token()})
        else:
            raise InputError(
                f"{folder / FILE}: no student '{student_id}' has a link. "
                + suggest(student_id, links.students)
            )
        _write(folder, links)
    return links


def _token() -> str:
    return secrets.token_hex(16)  # no letter case or punctuation to mistype from paper


def _write(folder: Path, links: Links) -> None:
    with replacing(folder / FILE) as draft:
        draft.touch(_OWNER_ONLY)
        with draft.open("wb") as file:
            file.write(msgspec.json.encode(links))
            file.flush()
            os.fsync(file.fileno())
    # The instructor's token stays out of the table, which may go to a mail merge.
    rows = [(id, links.names.get(id, ""), links.link(id)) for id in links.students]
    with TemporaryDirectory(dir=folder, prefix=".links-") as private:
        table = Path(private) / TABLE
        write_csv(table, [("student_id", "name", "link"), *rows])
        table.chmod(_OWNER_ONLY)
        table.replace(folder / TABLE)
