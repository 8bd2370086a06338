"""`eigensheet doctor`."""

from pathlib import Path

import click

from eigensheet.cli.serving import database_option


@click.command(
    "doctor",
    epilog="""\b
Example:
  eigensheet doctor vibrations""",
)
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@database_option
def command(folder: Path, database: str | None) -> None:
    """Check a course's files, database and uploads against each other.

    It exits with 1 if it finds a fault. It is safe to run while the course is being served.
    """
    from eigensheet.cli.terminal import say
    from eigensheet.course.doctor import examine

    faults = 0
    for text, is_fault in examine(folder, database):
        say(f"{'Fault' if is_fault else 'Note'}: {text}")
        faults += is_fault
    say(f"Faults found: {faults}." if faults else "No fault was found.")
    if faults:
        raise SystemExit(1)
