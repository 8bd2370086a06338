"""Each student's personal link, and the instructor's. Whoever has a token is that person."""

import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec
from msgspec.structs import replace

from eigensheet.course.keeping import keep
from eigensheet.course.locking import locked
from eigensheet.errors import InputError, suggest
from eigensheet.tables.table import write_csv

FILE = "links.json"
TABLE = "links.csv"
INSTRUCTOR_FILE = "instructor-link.txt"
TERM_FILE = "course.toml"
_LOCK = ".links.lock"
_OWNER_ONLY = 0o600


class Colleague(msgspec.Struct, frozen=True):
    token: str
    is_instructor: bool = False


class Links(msgspec.Struct, frozen=True):
    instructor: str
    students: dict[str, str] = {}  # each one's token, by id
    names: dict[str, str] = {}
    url: str = ""
    colleagues: dict[str, Colleague] = {}  # of a course's instructor, by name
    left: tuple[str, ...] = ()  # a course's students who are not in its table

    def link(self, student_id: str) -> str:
        return f"{self.url}/s/{self.students[student_id]}"


def term_of(out: Path) -> Path | None:
    """The course's folder, if this is the build of one of its assignments."""
    out = out.resolve()
    term = out.parent.parent
    return term if out.name == "out" and (term / TERM_FILE).is_file() else None


def write_instructor_link(folder: Path, links: Links) -> str:
    link, file = f"{links.url}/i/{links.instructor}", folder / INSTRUCTOR_FILE
    if not file.is_file() or file.read_bytes().strip() != link.encode():
        keep(file, f"{link}\n".encode(), private=True)
    return link


def invite(folder: Path, name: str, is_instructor: bool) -> None:
    """Give a colleague a link. Any that they had is void."""
    if not (name := " ".join(name.split())) or len(name) > 80:
        raise InputError("Give your colleague's name, in up to 80 characters.")
    with locked(folder / _LOCK, seconds=30):
        links = read_links(folder) or Links(_token())
        invited = links.colleagues | {name: Colleague(_token(), is_instructor)}
        _write(folder, replace(links, colleagues=invited))


def dismiss(folder: Path, name: str) -> None:
    with locked(folder / _LOCK, seconds=30):
        links = read_links(folder) or Links(_token())
        others = {each: held for each, held in links.colleagues.items() if each != name}
        _write(folder, replace(links, colleagues=others))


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
    is_everybody: bool = False,
) -> Links:
    """Give a token to whoever has none. `url` and `names` are for the table, and are remembered.

    If these students are everybody, the table leaves the others out.
    """
    with locked(folder / _LOCK, seconds=30):
        earlier = read_links(folder)
        links = earlier or Links(_token())
        ids = dict.fromkeys(student_ids)
        new = {id: _token() for id in ids if id not in links.students}
        links = Links(
            links.instructor,
            links.students | new,
            {**links.names, **(names or {})},
            links.url if url is None else url.rstrip("/"),
            links.colleagues,
            tuple(id for id in links.students if id not in ids) if is_everybody else links.left,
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
    keep(folder / FILE, msgspec.json.encode(links), private=True)
    # The instructor's token stays out of the table, which may go to a mail merge.
    left = set(links.left)
    rows = [
        (id, links.names.get(id, ""), links.link(id)) for id in links.students if id not in left
    ]
    with TemporaryDirectory(dir=folder, prefix=".links-") as private:
        table = Path(private) / TABLE
        write_csv(table, [("student_id", "name", "link"), *rows])
        table.chmod(_OWNER_ONLY)
        table.replace(folder / TABLE)
