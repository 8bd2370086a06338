"""`eigensheet serve`."""

import click


@click.command(
    "serve",
    epilog="""\b
Examples:
  eigensheet serve
  eigensheet serve hw3/out
  eigensheet serve hw3/out --database postgresql://eigensheet@localhost/marks
  eigensheet serve hw3/out --replace-link s1001""",
)
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path())
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, metavar="N", help="By default, 8000."
)
@click.option(
    "--host",
    default="127.0.0.1",
    metavar="ADDRESS",
    help="The address to listen on. The default, 127.0.0.1, admits only this computer.",
)
@click.option(
    "--database",
    metavar="URL",
    envvar="EIGENSHEET_DATABASE",
    show_envvar=True,
    help="PostgreSQL, or another SQLite file, in place of DIR/server.sqlite.",
)
@click.option("--replace-link", metavar="ID", help="Give this student a new link, and exit.")
@click.option("--replace-instructor-link", is_flag=True, help="Make yourself a new link, and exit.")
@click.pass_context
def command(
    context: click.Context,
    folder: str | None,
    port: int,
    host: str,
    database: str | None,
    replace_link: str | None,
    replace_instructor_link: bool,
) -> None:
    """Let students practise or submit in a browser.

    With no DIR it serves practice alone. With the folder of a build, each student also has a
    personal link to their own sheet.
    """
    replacing = replace_link is not None or replace_instructor_link
    if folder is None:
        typed = context.get_parameter_source("database") is click.core.ParameterSource.COMMANDLINE
        if typed or replacing:
            raise click.UsageError("That option needs DIR, the folder that `build` wrote.")
        _practice(host, port)
    elif replacing:
        _replace(folder, database, replace_link, replace_instructor_link)
    else:
        _assignment(folder, database, host, port)


def _practice(host: str, port: int) -> None:
    from eigensheet.cli.terminal import say
    from eigensheet.web.app import create_app
    from eigensheet.web.server import address_of, create_server, listen

    with listen(host, port) as listener:
        server = create_server(create_app(), listener)
        say(f"Practice: {address_of(listener)}/")
        say("Press Ctrl-C to stop.")
        server.run()


def _assignment(folder: str, database: str | None, host: str, port: int) -> None:
    import sys
    from urllib.parse import urlsplit

    from eigensheet.cli.terminal import say, warn
    from eigensheet.course.issuing.built_assignment import open_course
    from eigensheet.course.issuing.links import TABLE
    from eigensheet.web.app import create_app
    from eigensheet.web.classroom import Classroom
    from eigensheet.web.server import address_of, create_server, listen
    from eigensheet.web.store.posts import open_store

    course = open_course(folder)
    with listen(host, port) as listener, open_store(database or folder, course) as store:
        address = address_of(listener)
        classroom = Classroom(course, store, address)
        links = classroom.edition().links
        server = create_server(create_app(classroom), listener, urlsplit(links.url).path)
        for note in classroom.notes():
            warn(note)
        say(f"Serving '{course.assignment.title}' at {address}, with attempts in {store.name}.")
        say(f"Students' links: {course.folder / TABLE}")
        # Output that is not a terminal is likely to be a log, where no token belongs.
        if sys.stdout.isatty():
            say(f"Your own link:   {classroom.instructor_link()}")
        else:
            say(f"Your own link:   in {classroom.instructor_file}")
        say("Press Ctrl-C to stop.")
        server.run()


def _replace(folder: str, database: str | None, student_id: str | None, own: bool) -> None:
    from eigensheet.cli.terminal import say
    from eigensheet.course.issuing.built_assignment import open_course
    from eigensheet.web.classroom import Classroom
    from eigensheet.web.store.posts import open_store

    course = open_course(folder)
    with open_store(database or folder, course, create=False) as store:
        classroom = Classroom(course, store)
        if student_id is not None:
            say(f"The new link for {student_id}: {classroom.replace_link(student_id)}")
        if own:
            say(f"Your new link: {classroom.replace_link(None)}")
        say(f"The old one no longer works on any server that uses {store.name}.")
