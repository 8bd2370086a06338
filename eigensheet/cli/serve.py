"""`eigensheet serve`."""

import click

from eigensheet.cli.serving import server_options


@click.command(
    "serve",
    epilog="""\b
Examples:
  eigensheet serve
  eigensheet serve vibrations
  eigensheet serve hw3/out
  eigensheet serve hw3/out --database postgresql://eigensheet@localhost/marks
  eigensheet serve hw3/out --replace-link s1001""",
)
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path())
@server_options
@click.option("--replace-link", metavar="ID", help="Give this student a new link, and exit.")
@click.option("--replace-instructor-link", is_flag=True, help="Make yourself a new link, and exit.")
@click.pass_context
def command(
    context: click.Context,
    folder: str | None,
    port: int,
    host: str,
    database: str | None,
    workers: int | None,
    replace_link: str | None,
    replace_instructor_link: bool,
) -> None:
    """Let students practise or submit in a browser.

    With no DIR it serves practice alone. With the folder of a build, each student also has a
    personal link to their own sheet. With a course's folder, that link lasts the term.
    """
    from pathlib import Path

    from eigensheet.cli import serving

    replacing = replace_link is not None or replace_instructor_link
    if folder is None:
        typed = context.get_parameter_source("database") is click.core.ParameterSource.COMMANDLINE
        if typed or replacing:
            raise click.UsageError("That option needs DIR: a course, or what `build` wrote.")
        serving.practice(host, port, workers)
        return
    from eigensheet.course.term.folder import is_term

    if is_term(Path(folder)) and replacing:
        _replace_in_course(folder, replace_link, replace_instructor_link)
    elif is_term(Path(folder)):
        serving.course(folder, database, host, port, workers)
    elif replacing:
        _replace(folder, database, replace_link, replace_instructor_link)
    else:
        serving.assignment(folder, database, host, port, workers)


def _replace_in_course(folder: str, student_id: str | None, own: bool) -> None:
    from eigensheet.cli.terminal import say
    from eigensheet.course.issuing import links
    from eigensheet.web.campus import Campus

    home = Campus(folder).folder
    if student_id is not None:
        link = links.replace_link(home, student_id).link(student_id)
        say(f"The new link for {student_id}: {link}")
    if own:
        say(f"Your new link: {links.write_instructor_link(home, links.replace_link(home, None))}")
    say("The old one no longer works, and whoever used it is signed out.")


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
