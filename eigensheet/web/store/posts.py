"""One assignment's posts and links, in a database that others and other servers may share."""

import secrets
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC
from hashlib import sha256
from typing import Any

import sqlalchemy as sa

from eigensheet.course.issuing import issued_problems
from eigensheet.course.issuing.built_assignment import Course, as_issued
from eigensheet.course.issuing.links import Links, read_links
from eigensheet.course.keeping import keep
from eigensheet.course.locking import locked
from eigensheet.errors import InputError
from eigensheet.submissions.intake import Batch, Review, Submission, listing
from eigensheet.web.store import database
from eigensheet.web.store.commits import Commits
from eigensheet.web.store.database import links, posts
from eigensheet.web.store.history import Post, as_submissions, standing_answers

INSTRUCTOR = ""  # holds a link as a student does, and is no student's id
KEY_FILE = "database-key.txt"
_HELP = "?"  # starts no label, so help is kept in the column of answers
_SUPERSEDED = "These answer a sheet that has since been issued afresh, and were not marked."


def collected(source: str, course: Course) -> Batch:
    """What students posted. Answers to a sheet that they no longer have go to review.

    `source` is a database URL, an SQLite file, or the built folder that holds one.
    """
    with open_store(source, course, create=False) as store:
        if not store.is_known():
            raise InputError(
                f"{store.name}: '{course.assignment.title}' was never served from this database. "
                "Check its name, and grade from the folder that the server was given."
            )
        return store.batch(course)


@contextmanager
def open_store(source: str, course: Course, *, create: bool = True) -> Iterator["Store"]:
    engine = database.connect(database.locate(source), create=create)
    try:
        yield Store(engine, _assignment_key(engine, course))
    finally:
        engine.dispose()


def store_in_course(engine: sa.Engine, course: Course) -> "Store":
    """An assignment of a course has no links of its own to be known by, so its key is noted."""
    file = course.folder / KEY_FILE
    if not file.is_file():
        with locked(course.folder / ".key.lock", seconds=30):
            if not file.is_file():
                keep(file, _assignment_key(engine, course).encode())
    store = Store(engine, _assignment_key(engine, course))
    if not store.is_known():
        store.register(Links(secrets.token_hex(16)))  # nobody holds it
    return store


def superseded(
    course: Course, histories: Mapping[tuple[str, str], Sequence[Post]], source: str
) -> tuple[Review, ...]:
    return tuple(
        Review(source, "", id, "", listing(standing_answers(history).items()), _SUPERSEDED)
        for (id, code), history in histories.items()
        if course.sheet_codes.get(id) != code
    )


class Store:
    def __init__(self, engine: sa.Engine, assignment: str) -> None:
        self.engine, self.assignment = engine, assignment
        self.name = database.name_of(engine.url)
        self._commits = Commits(engine, posts)

    def history(self, student_id: str, sheet_code: str) -> list[Post]:
        whose = {"assignment": self.assignment, "student_id": student_id, "code": sheet_code}
        with self.engine.connect() as connection:
            return [_post(row) for row in connection.execute(_HISTORY, whose).all()]

    def count(self) -> int:
        """It grows with every post."""
        query = sa.select(sa.func.count()).where(posts.c.assignment == self.assignment)
        with self.engine.connect() as connection:
            return connection.execute(query).scalar_one()

    def histories(self) -> dict[tuple[str, str], list[Post]]:
        """Every history, by student id and sheet code."""
        found = defaultdict(list)
        for row in self._posts():
            found[row.student_id, row.sheet_code].append(_post(row))
        return dict(found)

    def batch(self, course: Course) -> Batch:
        submissions: list[Submission] = []
        histories = self.histories()
        for (student_id, code), history in histories.items():
            if course.sheet_codes.get(student_id) == code:
                sheet = course.sheet(student_id)
                submissions += as_submissions(history, sheet, course.assignment, self.name)
        return Batch(tuple(submissions), superseded(course, histories, self.name), frozenset())

    def copy_to(self, other: "Store") -> None:
        """Give another database the posts that it lacks."""
        key = ("student_id", "sheet_code", "number")
        there = {tuple(getattr(row, name) for name in key) for row in other._posts()}
        rows = [
            {name: value for name, value in row._mapping.items() if name != "assignment"}
            for row in self._posts()
            if tuple(getattr(row, name) for name in key) not in there
        ]
        if rows and not other._insert(posts, rows):
            raise InputError(f"{other.name}: a server is writing to it. Stop that, and try again.")

    def append(
        self,
        student_id: str,
        sheet_code: str,
        decide: Callable[[Sequence[Post]], Post | None],
        history: Sequence[Post] | None = None,
    ) -> None:
        """Add the post that `decide` makes of the history, if any. It is durable on return.

        If another post gets in first, `decide` is asked again, and sees that one too.
        `history` spares a reading, where the caller has just made one.
        """
        if history is None:
            history = self.history(student_id, sheet_code)
        while post := decide(history):
            row = {
                "student_id": student_id,
                "sheet_code": sheet_code,
                "number": len(history) + 1,
                "received": post.received.astimezone(UTC).replace(tzinfo=None),
                "answers": post.answers | {_HELP + key: post.help[key] for key in post.help},
                "set_aside": post.set_aside,
            }
            if self._commits.add({**row, "assignment": self.assignment}):
                return
            history = self.history(student_id, sheet_code)

    def holder(self, token: str) -> str | None:
        """Whose link this is: a student's id or INSTRUCTOR. None if unknown, or replaced."""
        with self.engine.connect() as connection:
            found = connection.execute(
                _HOLDER, {"assignment": self.assignment, "digest": _digest(token)}
            )
            holder: str | None = found.scalar()
        return holder

    def register(self, issued: Links) -> list[str]:
        """Put each token not seen before in the place of its holder's last.

        Returns the holders whose token here has been replaced since: an out-of-date copy of the
        folder cannot bring a link back.
        """
        digests = {holder: _digest(token) for holder, token in _tokens(issued).items()}
        while True:
            with self.engine.connect() as connection:
                ours = sa.select(links).where(links.c.assignment == self.assignment)
                rows = connection.execute(ours.order_by(links.c.generation)).all()
            latest = {row.holder: row.generation for row in rows}
            seen = {row.digest: row.generation for row in rows}
            new = [
                {"holder": holder, "generation": latest.get(holder, 0) + 1, "digest": digest}
                for holder, digest in digests.items()
                if digest not in seen
            ]
            if not new:
                return [each for each in digests if seen[digests[each]] != latest.get(each)]
            self._insert(links, new)

    def is_known(self) -> bool:
        """Whether a server has ever had this assignment here."""
        with self.engine.connect() as connection:
            ours = sa.select(links.c.holder).where(links.c.assignment == self.assignment)
            return connection.execute(ours.limit(1)).first() is not None

    def _posts(self) -> Sequence[Any]:
        query = sa.select(posts).where(posts.c.assignment == self.assignment)
        with self.engine.connect() as connection:
            return connection.execute(query.order_by(posts.c.student_id, posts.c.number)).all()

    def _insert(self, table: sa.Table, rows: Sequence[Mapping[str, object]]) -> bool:
        """Add all the rows, or none if somebody else has taken a key."""
        with suppress(sa.exc.IntegrityError):
            with self.engine.begin() as connection:
                connection.execute(
                    table.insert(), [{**r, "assignment": self.assignment} for r in rows]
                )
            return True
        return False


_HISTORY = (
    sa.select(posts.c.received, posts.c.answers, posts.c.set_aside)
    .where(
        posts.c.assignment == sa.bindparam("assignment"),
        posts.c.student_id == sa.bindparam("student_id"),
        posts.c.sheet_code == sa.bindparam("code"),
    )
    .order_by(posts.c.number)
)
_later = links.alias()
_HOLDER = sa.select(links.c.holder).where(
    links.c.assignment == sa.bindparam("assignment"),
    links.c.digest == sa.bindparam("digest"),
    ~sa.exists().where(
        _later.c.assignment == links.c.assignment,
        _later.c.holder == links.c.holder,
        _later.c.generation > links.c.generation,
    ),
)


def _assignment_key(engine: sa.Engine, course: Course) -> str:
    """Which of the database's assignments a folder is.

    Its links say, whatever has been renamed or rebuilt since. Failing those, it goes by what every
    copy of the folder shares and another class's 'Homework 3' does not.
    """
    if (course.folder / KEY_FILE).is_file():
        return (course.folder / KEY_FILE).read_text(encoding="ascii").strip()
    if issued := read_links(course.folder):
        digests = [_digest(token) for token in _tokens(issued).values()][:500]
        query = sa.select(links.c.assignment).where(links.c.digest.in_(digests))
        with engine.connect() as connection:
            if key := connection.execute(query.limit(1)).scalar():
                return str(key)
    built = as_issued(course.folder, course.record)
    return issued_problems.digest(built.course, built.title, min(course.sheet_codes.values()))


def _tokens(issued: Links) -> dict[str, str]:
    return {INSTRUCTOR: issued.instructor} | issued.students


def _digest(token: str) -> str:
    return sha256(token.encode()).hexdigest()


def _post(row: Any) -> Post:
    received, stored = row.received.replace(tzinfo=UTC), row.answers
    if help := {key[1:]: stored[key] for key in stored if key.startswith(_HELP)}:
        return Post(received, {}, help=help)
    return Post(received, stored, tuple(row.set_aside))
