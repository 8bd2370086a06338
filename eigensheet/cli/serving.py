"""What `serve` and `teach` share: their options, and starting a server."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import click

from eigensheet.cli.terminal import say, warn

Command = TypeVar("Command", bound=Callable[..., Any])

database_option = click.option(
    "--database",
    metavar="URL",
    envvar="EIGENSHEET_DATABASE",
    show_envvar=True,
    help="PostgreSQL, or another SQLite file, in place of the one in DIR.",
)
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
    database_option,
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


def course(
    folder: str,
    database: str | None,
    host: str,
    port: int,
    workers: int | None,
    opener: Callable[[str], object] | None = None,
) -> None:
    """Serve a course, or one build. `opener` is given the instructor's link on this computer."""
    from eigensheet.course import doctor
    from eigensheet.course.assignment.rules import Repeats
    from eigensheet.course.course import Course
    from eigensheet.course.record.links import TABLE
    from eigensheet.course.record.opening import INSTRUCTOR_FILE
    from eigensheet.course.record.uploads import LARGEST
    from eigensheet.errors import InputError
    from eigensheet.web.app import create_app
    from eigensheet.web.server import address_of, listen, run

    with listen(host, port) as listener, ExitStack() as stack:
        address, given = address_of(listener), Path(folder).resolve()
        with Course.open(folder, database, address=address) as served:
            only = None if served.folder == given else given.parent.name
            for paths in served.config.assignments():
                try:
                    found = served.find(paths.name)
                except InputError as error:
                    warn(f"{paths.name} is not being served. {error}")
                    continue
                for note in doctor.upgrade_notes(found) if found else ():
                    warn(note)
                if found and (served.is_lone or only == paths.name):
                    for note in found.built.notes:
                        warn(note)
                    rules = found.settings
                    if rules.marking.repeats is Repeats.FIRST and rules.server.attempts > 1:
                        warn('With repeats = "first", each part takes one attempt.')
            links, home = served.links, served.folder if only else Path(folder)
            title = served.config.title
            if alone := only or (served.config.only and served.config.only.name):
                title = served.assignment(alone).settings.title
            say(f"Serving '{title}' at {address}, with its record in {served.record.name}.")
        prefix = urlsplit(links.url).path
        _say_links(home / TABLE, links.instructor_link, home / INSTRUCTOR_FILE)
        if opener:
            opener(f"{address}{prefix}/i/{links.instructor}")
        run(
            lambda: create_app(stack.enter_context(Course.open(folder, database)), only),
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
