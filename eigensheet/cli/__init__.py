"""The `eigensheet` command. Each subcommand is a module here, imported only when it is run."""

import errno
import io
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from eigensheet import __version__
from eigensheet.errors import InputError, StorageError

COMMANDS = {
    "teach": "Run a whole course from your browser.",
    "demo": "Build and grade an example class.",
    "new": "Start an assignment, a course, or a problem of your own.",
    "build": "Make a sheet for every student on a roster.",
    "grade": "Mark the students' submissions.",
    "gradebook": "Print or save a course's marks for the term.",
    "doctor": "Check a course's files, database and uploads.",
    "export": "Put the questions into Moodle, Canvas or Gradescope.",
    "serve": "Let students practise or submit in a browser.",
    "list": "List the problems in the bank.",
    "show": "Print one variant of a problem.",
    "solve": "Work a problem out for givens of your own.",
    "check": "Check answers to one variant.",
    "verify": "Look for faults in problems.",
}


class Unusable(click.ClickException):
    exit_code = 2


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*COMMANDS]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        members = vars(import_module(f"eigensheet.cli.{cmd_name}")).values()
        return next(each for each in members if isinstance(each, click.Command))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([*COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise Unusable(str(error)) from None
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise Unusable(str(StorageError.full_disk(error.filename or Path.cwd()))) from None
            if error.filename is None:
                raise
            hint = " Is it open in another program?" if isinstance(error, PermissionError) else ""
            raise Unusable(f"{error.filename}: {error.strerror}.{hint}") from None

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            # A Windows pipe or a C locale cannot encode ω, or many a student's name.
            if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
                stream.reconfigure(encoding="utf-8", errors="replace")
        return super().main(*args, **kwargs)


@click.group(
    cls=Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="""\b
Examples:
  eigensheet teach vibrations
  eigensheet new hw3
  eigensheet build hw3/assignment.toml --roster hw3/roster.csv --out hw3/out
  eigensheet grade hw3/out answers.csv --out hw3/results""",
)
@click.version_option(__version__)
def main() -> None:
    """A different vibrations sheet for every student, marked as a careful teacher would."""
