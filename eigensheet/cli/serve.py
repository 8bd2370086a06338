"""`eigensheet serve`."""

import click

from eigensheet.cli.serving import server_options
from eigensheet.errors import InputError, suggest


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
    from eigensheet.cli import serving

    replacing = replace_link is not None or replace_instructor_link
    if folder is None:
        typed = context.get_parameter_source("database") is click.core.ParameterSource.COMMANDLINE
        if typed or replacing:
            raise click.UsageError("That option needs DIR: a course, or what `build` wrote.")
        serving.practice(host, port, workers)
        return
    if replacing:
        _replace(folder, database, replace_link, replace_instructor_link)
    else:
        serving.course(folder, database, host, port, workers)


def _replace(folder: str, database: str | None, student_id: str | None, own: bool) -> None:
    from eigensheet.cli.terminal import say
    from eigensheet.course.course import Course
    from eigensheet.course.record import links

    with Course.open(folder, database) as course:
        if student_id is not None:
            if student_id not in course.config.names:
                hint = suggest(student_id, course.config.names)
                raise InputError(f"{folder}: no student '{student_id}' has a link. {hint}")
            links.replace_link(course.record, student_id)
        if own:
            links.replace_link(course.record, None)
        course.refresh()
        if student_id is not None:
            say(f"The new link for {student_id}: {course.links.link(student_id)}")
        if own:
            say(f"Your new link: {course.links.instructor_link}")
    say("The old one no longer works on any server, and whoever used it is signed out.")
