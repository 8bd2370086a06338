"""Opening SQLite or PostgreSQL at the current format, and saying plainly why either has failed."""

import os
import sqlite3
import threading
from contextlib import closing, suppress
from pathlib import Path

import sqlalchemy as sa

from eigensheet.course.atomic import move_over
from eigensheet.errors import InputError, StorageError

COURSE_DATABASE = "course.sqlite"
BUILD_DATABASE = "server.sqlite"  # of a build that is served alone
FORMAT = "3"
VERSION_TABLE = "eigensheet_version"
RESTORE = "Put it back, or restore a backup with `eigensheet teach NEW-FOLDER --restore FILE.zip`."
_MIGRATIONS = Path(__file__).parent / "migrations"
_MIGRATION_LOCK = 0x656967656E  # any number, so long as every server uses the same
_UPGRADING = threading.Lock()  # Alembic keeps its context in a global


def locate(source: str) -> sa.URL:
    """Return the database that a URL, an SQLite file or a built folder stands for."""
    if "://" not in source:
        path = Path(source).resolve()
        file = path / BUILD_DATABASE if path.is_dir() else path
        return sa.URL.create("sqlite", database=str(file))
    try:
        url = sa.make_url(source)
    except (sa.exc.ArgumentError, ValueError):
        url = sa.URL.create("unreadable")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return locate(str(url.database))
    # The text is not repeated, as it may hold a password.
    raise InputError(
        "The database must be an SQLite file, or a URL such as postgresql://user@host/name."
    )


def name_of(url: sa.URL) -> str:
    """Return the database as a person knows it, without its password."""
    if url.drivername == "sqlite":
        return str(url.database)
    bare = sa.URL.create("postgresql", url.username, None, url.host, url.port, url.database)
    return bare.render_as_string()


def file_of(url: sa.URL) -> Path | None:
    return Path(name_of(url)) if url.drivername == "sqlite" else None


def lost(url: sa.URL, what: str) -> StorageError:
    """Return the error for a database that is missing, emptied or damaged."""
    file = file_of(url)
    return StorageError(
        f"{name_of(url)}: this holds the course's answers and marks, and it {what}. {RESTORE}",
        f"The course's database{f', {file.name},' if file else ''} {what}. It must be put back, "
        "or restored from a backup.",
    )


def failure(url: sa.URL, error: Exception) -> StorageError:
    """Return the error to show for one that the database's driver raised."""
    cause = getattr(error, "orig", error)
    code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None) or ""
    told = str(cause).partition("\n")[0]
    # SQLite reports a full quota, or a log that cannot grow, as a failure to write.
    if code in ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE", "53100"):
        return StorageError.full_disk(name_of(url))
    if code.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR", "42P01")):
        return lost(url, f"cannot be opened as a database ({told})")
    return StorageError(
        f"{name_of(url)}: the database is not answering ({told}).",
        "The database is not answering. Try again in a minute.",
    )


def format_of(engine: sa.Engine) -> str | None:
    """Return the format that a database is in, or None if Eigensheet has never used it."""
    try:
        with engine.connect() as connection:
            if not sa.inspect(connection).has_table(VERSION_TABLE):
                return None
            found = connection.scalar(sa.text(f"SELECT version_num FROM {VERSION_TABLE}"))
    except sa.exc.DBAPIError as error:
        raise failure(engine.url, error) from None
    if found not in (None, "1", "2", FORMAT):
        raise InputError(
            f"{name_of(engine.url)}: a newer Eigensheet wrote this database (format {found}). "
            "Upgrade Eigensheet to read it."
        )
    return str(found) if found else None


def engine_for(url: sa.URL) -> sa.Engine:
    """Return an engine that has not yet connected, and so has changed nothing."""
    if url.drivername == "sqlite":
        engine = sa.create_engine(
            url,
            paramstyle="named",
            connect_args={"timeout": 30},
            hide_parameters=True,
            pool_size=16,
            pool_use_lifo=True,
            max_overflow=-1,
        )
        # Some builds of SQLite do not sync a log at every commit unless they are told to.
        sa.event.listen(engine, "connect", lambda own, _: own.execute("PRAGMA synchronous = FULL"))
        return engine
    try:
        return sa.create_engine(
            url, connect_args={"connect_timeout": 10}, pool_pre_ping=True, hide_parameters=True
        )
    except ImportError:
        raise InputError(
            "PostgreSQL needs a driver that is not installed. "
            "Install 'psycopg[binary]' beside Eigensheet, with pip or `pipx inject eigensheet`."
        ) from None


def connect(url: sa.URL) -> sa.Engine:
    """Open a database, first making it or bringing it to the current format."""
    file = file_of(url)
    if file and file.parent.is_dir() and not file.exists():
        os.close(os.open(file, os.O_CREAT, 0o600))  # it holds everybody's links
    engine = engine_for(url)
    try:
        if (found := format_of(engine)) != FORMAT:
            if file and found:
                copy_sqlite(file, file.with_name(f"{file.name}.format-{found}"))
                file.chmod(0o600)
            _upgrade(engine)
        if file:
            _log_ahead(engine)
    except BaseException as error:
        engine.dispose()
        if isinstance(error, sa.exc.DBAPIError):
            raise failure(url, error) from None
        raise
    return engine


def copy_sqlite(file: Path, copy: Path) -> None:
    """Copy a database with what is still in its write-ahead log, unless the copy is there."""
    if copy.exists():
        return
    draft = copy.with_name(f".{copy.name}.{os.urandom(4).hex()}.part")
    try:
        with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(draft)) as target:
            source.backup(target)
        move_over(draft, copy)
    except sqlite3.Error as error:
        raise failure(locate(str(file)), error) from None
    finally:
        draft.unlink(missing_ok=True)


def _log_ahead(engine: sa.Engine) -> None:
    """With a write-ahead log, a commit costs one sync and holds no reader up."""
    # It fails only while another server is doing the same, and the file remembers.
    with suppress(sa.exc.OperationalError), engine.connect() as connection:
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")


def _upgrade(engine: sa.Engine) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    with _UPGRADING, engine.begin() as connection:
        # Servers that start together take turns, and a migration happens whole or not at all.
        if engine.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
