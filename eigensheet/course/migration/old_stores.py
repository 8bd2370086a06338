"""Reading the stores of formats 1 and 2. Nothing here writes to them."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import msgspec
import sqlalchemy as sa

from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment, as_issued
from eigensheet.course.record import database
from eigensheet.course.record.links import FORMAT_2_FILE
from eigensheet.course.record.outbox import ScoreUpdate
from eigensheet.errors import StorageError
from eigensheet.submissions.intake import Batch, Review

DECISIONS, REQUESTS, READING = "decisions.json", "requests.json", "handed-in.json"
KEY_FILE, OWN_UPLOADS, LINKS = "database-key.txt", "student-uploads", FORMAT_2_FILE

Value = TypeVar("Value")

_POSTS = sa.table(
    "eigensheet_posts",
    *map(sa.column, ("assignment", "student_id", "sheet_code", "number")),
    sa.column("received", sa.DateTime),
    *(sa.column(name, sa.JSON) for name in ("answers", "set_aside")),
)
_LINKS = sa.table(
    "eigensheet_links", *map(sa.column, ("assignment", "holder", "generation", "digest"))
)
_OUTBOX = sa.table(
    "eigensheet_outbox", *map(sa.column, ("assignment", *ScoreUpdate.__annotations__))
)
# Format 2 stored these sentences in place of codes.
_DOUBTS = {
    "The reading is doubtful.": "unsure",
    "Something may be crossed out, or run together.": "crossed",
    "There is writing on or outside the box.": "outside",
    "The box is not plainly empty.": "faint",
    "The box is blurred, hidden or out of place.": "unclear",
    "A formula is read by a person.": "formula",
    "No recogniser was at hand.": "no model",
}


class Colleague(msgspec.Struct):
    token: str
    is_instructor: bool = False


class Links(msgspec.Struct):
    instructor: str
    students: dict[str, str] = {}
    url: str = ""
    colleagues: dict[str, Colleague] = {}


class Decision(msgspec.Struct):
    kind: str
    student_id: str = ""
    sheet_code: str = ""
    label: str = ""
    typed: str = ""
    share: float = 0.0
    answers: dict[str, str] = {}
    note: str = ""
    settles: str = ""
    submitted: datetime | None = None
    pictures: tuple[str, ...] = ()


class Ruling(msgspec.Struct):
    number: int
    by: str
    at: datetime
    decisions: tuple[Decision, ...]
    undone_by: str = ""
    undone_at: datetime | None = None


class Request(msgspec.Struct):
    student_id: str
    label: str
    text: str
    at: datetime
    file: str = ""


class Post(NamedTuple):
    student_id: str
    sheet_code: str
    number: int
    received: datetime
    answers: dict[str, str]  # by label; or help, under keys that start with "?"
    set_aside: list[str]


class Rows(NamedTuple):
    """What one database holds for one assignment."""

    posts: list[Post]
    outbox: list[ScoreUpdate]
    replaced: set[str]  # the hashes of links that no longer work


def read_json(path: Path, kind: type[Value]) -> Value | None:
    try:
        return msgspec.json.decode(path.read_bytes(), type=kind)
    except FileNotFoundError:
        return None
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise StorageError(
            f"{path}: the file is damaged ({error}). {database.RESTORE}",
            f"The course's {path.name} is damaged, and must be restored from a backup.",
        ) from None


def read_rows(engine: sa.Engine, built: BuiltAssignment) -> Rows | None:
    """Return None if the assignment was never served from this database by an earlier release."""
    if (found := database.format_of(engine)) is None:
        return None
    with engine.connect() as connection:
        key = _key_of(connection, built)

        def rows(table: sa.TableClause, *order: str) -> list[Any]:
            columns = (column for column in table.c if column.name != "assignment")
            ours = sa.select(*columns).where(table.c.assignment == key)
            return list(connection.execute(ours.order_by(*map(sa.column, order))))

        links, posts = rows(_LINKS, "generation"), rows(_POSTS, "student_id", "number")
        outbox = [] if found == "1" else rows(_OUTBOX)
    if not links:
        return None
    latest = {holder: hashed for holder, _, hashed in links}
    return Rows(
        [Post(*row)._replace(received=row.received.replace(tzinfo=UTC)) for row in posts],
        [ScoreUpdate(**{**row._asdict(), "has_arrived": bool(row.has_arrived)}) for row in outbox],
        {hashed for *_, hashed in links} - set(latest.values()),
    )


def last_reading(built: BuiltAssignment) -> Batch | None:
    """Return the submissions as they were last read, less any to a sheet that has since changed."""
    try:
        stored = msgspec.json.decode((built.folder / READING).read_bytes())
        for scan in stored["batch"].get("scans", ()):
            for box in scan["readings"].values():
                box["doubt"] = _DOUBTS.get(box["doubt"])
        then: Mapping[str, str] = stored["sheet_codes"]
        if any(built.sheet_codes.get(id) != code for id, code in then.items()):
            stored["batch"]["submissions"] = []
        return msgspec.convert(stored["batch"], Batch)
    except (OSError, ValueError, KeyError, TypeError):  # the files themselves can be read again
        return None


def review_key(line: Review) -> str:
    """Return the key under which format 2 stored a decision on this line."""
    if line.student_id and line.label:
        return digest(line.student_id, line.label, line.text, line.cause)
    source = line.source.replace("\\", "/").rpartition("submissions/")[2]
    return digest(line.student_id, line.text, line.cause, source, line.place)


def fingerprint(built: BuiltAssignment) -> str:
    """Return what every copy of a build shares, and another class's 'Homework 3' does not."""
    first = as_issued(built.folder, built.record)
    return digest(first.course, first.title, min(built.sheet_codes.values()))


def hashed(tokens: Iterable[str]) -> list[str]:
    return [sha256(token.encode()).hexdigest() for token in tokens]


def _key_of(connection: sa.Connection, built: BuiltAssignment) -> str:
    if (built.folder / KEY_FILE).is_file():
        return (built.folder / KEY_FILE).read_text(encoding="ascii", errors="replace").strip()
    if links := read_json(built.folder / LINKS, Links):
        known = _LINKS.c.digest.in_(hashed([links.instructor, *links.students.values()][:500]))
        if key := connection.scalar(sa.select(_LINKS.c.assignment).where(known).limit(1)):
            return str(key)
    return fingerprint(built)
