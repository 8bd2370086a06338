"""What `serve` and `teach` share: their options, and starting a server."""

import sys
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import click

from eigensheet.cli.terminal import say, warn

Command = TypeVar("Command", bound=Callable[..., Any])

_OPTIONS = (
    click.option(
        "--port", type=click.IntRange(0, 65535), default=8000, metavar="N", help="By default, 8000."
    ),
    click.option(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="The address to listen on. The default, 127.0.0.1, admits only this computer.",
    ),
    click.option(
        "--database",
        metavar="URL",
        envvar="EIGENSHEET_DATABASE",
        show_envvar=True,
        help="PostgreSQL, or another SQLite file, in place of each build's server.sqlite.",
    ),
    click.option(
        "--workers", type=click.IntRange(1, 256), metavar="N", help="Processes; one for each core."
    ),
)


def server_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def practice(host: str, port: int, workers: int | None) -> None:
    from eigensheet.web.app import create_app
    from eigensheet.web.server import address_of, listen, run

    with listen(host, port) as listener:
        say(f"Practice: {address_of(listener)}/")
        say("Press Ctrl-C to stop.")
        run(create_app, listener, workers=workers)


def assignment(
    folder: str, database: str | None, host: str, port: int, workers: int | None
) -> None:
    from flask import Flask

    from eigensheet.course.issuing.built_assignment import open_course
    from eigensheet.course.issuing.links import TABLE
    from eigensheet.web.app import create_app
    from eigensheet.web.classroom import Classroom
    from eigensheet.web.server import address_of, listen, run
    from eigensheet.web.store.posts import open_store

    built = open_course(folder)
    with listen(host, port) as listener, ExitStack() as stack:
        address = address_of(listener)
        with open_store(database or folder, built) as store:
            classroom = Classroom(built, store, address)
            prefix = urlsplit(classroom.edition().links.url).path
            for note in classroom.notes():
                warn(note)
            title = built.assignment.title
            say(f"Serving '{title}' at {address}, with attempts in {store.name}.")
            _say_links(built.folder / TABLE, classroom.instructor_link(), classroom.instructor_file)

        def make_app() -> Flask:
            own = stack.enter_context(open_store(database or folder, built))
            return create_app(Classroom(built, own))

        run(make_app, listener, prefix, workers=workers)


def course(
    folder: str,
    database: str | None,
    host: str,
    port: int,
    workers: int | None,
    opener: Callable[[str], object] | None = None,
) -> None:
    """`opener` is given the instructor's link on this computer, once the port is listening."""
    from eigensheet.course.issuing.links import INSTRUCTOR_FILE, TABLE
    from eigensheet.course.term.uploads import LARGEST
    from eigensheet.errors import InputError
    from eigensheet.web.app import create_course_app
    from eigensheet.web.campus import Campus
    from eigensheet.web.server import address_of, listen, run

    with listen(host, port) as listener, ExitStack() as stack:
        address = address_of(listener)
        with closing(Campus(folder, database, address)) as campus:
            for slot in campus.term.slots():
                try:
                    campus.classroom(slot)
                except InputError as error:
                    warn(f"{slot.name} is not being served. {error}")
            links, home = campus.register().links, Path(folder)
            say(f"Serving '{campus.term.title}' at {address}.")
        prefix, own = urlsplit(links.url).path, f"/i/{links.instructor}"
        _say_links(home / TABLE, links.url + own, home / INSTRUCTOR_FILE)
        if opener:
            opener(address + prefix + own)
        run(
            lambda: create_course_app(stack.enter_context(closing(Campus(folder, database)))),
            listener,
            prefix,
            workers=workers,
            largest=2 * LARGEST,
        )


def _say_links(table: Path, own: str, file: Path) -> None:
    say(f"Students' links: {table}")
    # Output that is not a terminal is likely to be a log, where no token belongs.
    say(f"Your own link:   {own if sys.stdout.isatty() else f'in {file}'}")
    say("Press Ctrl-C to stop.")
