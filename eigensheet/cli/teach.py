"""`eigensheet teach`."""

import click

from eigensheet.cli.serving import server_options


@click.command(
    "teach",
    epilog="""\b
Examples:
  eigensheet teach vibrations
  eigensheet teach vibrations-2028 --restore next-term.zip""",
)
@click.argument("folder", metavar="[DIR]", default=".", type=click.Path())
@server_options
@click.option("--no-browser", is_flag=True, help="Do not open your page.")
@click.option(
    "--restore",
    metavar="ZIP",
    type=click.Path(exists=True, dir_okay=False),
    help="First unpack a backup, or a copy for next term, into DIR.",
)
def command(
    folder: str,
    port: int,
    host: str,
    database: str | None,
    workers: int | None,
    no_browser: bool,
    restore: str | None,
) -> None:
    """Run a whole course from your browser.

    It makes the course in DIR if there is none, serves it, and opens your page.
    """
    from pathlib import Path

    from eigensheet.cli import serving
    from eigensheet.cli.terminal import say
    from eigensheet.course import backups
    from eigensheet.course.assignment.course_file import is_course
    from eigensheet.course.authoring.new_course import start_course

    home = Path(folder)
    if restore:
        backups.restore(Path(restore), home)
        say(f"Restored {restore} into {home}.")
    elif not is_course(home):
        start_course(home)
        say(f"Made a course in {home.resolve()}.")
    serving.course(folder, database, host, port, workers, None if no_browser else _open)


def _open(link: str) -> None:
    """From a process of its own: some browsers do not return, and no thread may cross a fork."""
    import subprocess
    import sys

    script = "import sys, webbrowser; webbrowser.open(sys.stdin.read())"
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(
        [sys.executable, "-I", "-c", script], stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
    )
    assert process.stdin
    with process.stdin as pipe:
        pipe.write(link.encode())
