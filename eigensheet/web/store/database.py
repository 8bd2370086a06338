"""The store's tables, and opening SQLite or PostgreSQL at the current format."""

import os
from contextlib import suppress
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from eigensheet.errors import InputError

FILE_NAME = "server.sqlite"
VERSION_TABLE = "eigensheet_version"
_MIGRATIONS = Path(__file__).parent / "migrations"
_MIGRATION_LOCK = 0x656967656E  # any number, so long as every server uses the same

metadata = sa.MetaData()

# Rows are only ever added. Two servers that both add a student's next post collide on the key.
posts = sa.Table(
    "eigensheet_posts",
    metadata,
    sa.Column("assignment", sa.Text, primary_key=True),
    sa.Column("student_id", sa.Text, primary_key=True),
    sa.Column("sheet_code", sa.Text, primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("received", sa.DateTime, nullable=False),  # UTC
    sa.Column("answers", sa.JSON, nullable=False),
    sa.Column("set_aside", sa.JSON, nullable=False),
)

# Only a token's hash is kept, so a copy of the database opens nobody's page.
links = sa.Table(
    "eigensheet_links",
    metadata,
    sa.Column("assignment", sa.Text, primary_key=True),
    sa.Column("holder", sa.Text, primary_key=True),
    sa.Column("generation", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("digest", sa.Text, nullable=False),
    sa.UniqueConstraint("assignment", "digest", name="eigensheet_links_digest"),
)

# What each column of an LMS's gradebook should hold for each of its users. Times are in seconds.
outbox = sa.Table(
    "eigensheet_outbox",
    metadata,
    sa.Column("assignment", sa.Text, primary_key=True),
    sa.Column("line_item", sa.Text, primary_key=True),
    sa.Column("sub", sa.Text, primary_key=True),
    sa.Column("score", sa.Double),
    sa.Column("maximum", sa.Double, nullable=False),
    sa.Column("has_arrived", sa.Boolean, nullable=False),
    sa.Column("stamp", sa.BigInteger, nullable=False),
    sa.Column("tries", sa.Integer, nullable=False),
    sa.Column("next_try", sa.Double, nullable=False),
    sa.Column("fault", sa.Text, nullable=False),
)


def locate(source: str) -> sa.URL:
    """The database that a URL, an SQLite file or a built folder stands for."""
    if "://" not in source:
        path = Path(source).resolve()
        return sa.URL.create("sqlite", database=str(path / FILE_NAME if path.is_dir() else path))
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
    """The database as a person knows it, without its password."""
    if url.drivername == "sqlite":
        return str(url.database)
    bare = sa.URL.create("postgresql", url.username, None, url.host, url.port, url.database)
    return bare.render_as_string()


def connect(url: sa.URL, *, create: bool) -> sa.Engine:
    """Open the database and bring it to the current format. Only a server may `create` it."""
    if url.drivername == "sqlite" and not create and not Path(name_of(url)).is_file():
        raise InputError(
            f"{name_of(url)}: there is no such file. `eigensheet serve DIR` makes it; "
            "if that ran with --database, give the same URL here."
        )
    engine = _engine(url)
    try:
        _migrate(engine, create)
        if create and engine.name == "sqlite":
            _log_ahead(engine)
    except InputError:
        engine.dispose()
        raise
    except sa.exc.DBAPIError as error:
        engine.dispose()
        cause = str(error.orig).partition("\n")[0]
        raise InputError(f"{name_of(url)}: cannot be opened as a database ({cause}).") from None
    return engine


def _log_ahead(engine: sa.Engine) -> None:
    """A commit then costs one sync, and holds no reader up. The last to close folds the log in."""
    # It fails only while another server is doing the same, and the file remembers.
    with suppress(sa.exc.OperationalError), engine.connect() as connection:
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")


def _engine(url: sa.URL) -> sa.Engine:
    if url.drivername == "sqlite":
        engine = sa.create_engine(url, connect_args={"timeout": 30}, hide_parameters=True)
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


def _migrate(engine: sa.Engine, create: bool) -> None:
    config = Config()
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    scripts = ScriptDirectory.from_config(config)
    with engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        found = context.get_current_revision()
    if found == scripts.get_current_head():
        return
    if found is None and not create:
        raise InputError(
            f"{name_of(engine.url)}: no Eigensheet server has used this database. Check its name."
        )
    if found and found not in {script.revision for script in scripts.walk_revisions()}:
        raise InputError(
            f"{name_of(engine.url)}: a newer Eigensheet wrote this database (format {found}). "
            "Upgrade Eigensheet to read it."
        )
    if not create and engine.name == "sqlite" and not os.access(name_of(engine.url), os.W_OK):
        return  # an archived file is still graded: its posts are the same in every format
    with engine.begin() as connection:
        # Servers that start together take turns, and a migration happens whole or not at all.
        if engine.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
