"""`eigensheet gradebook`."""

from pathlib import Path

import click

from eigensheet.cli.serving import database_option

LMSS = ("canvas", "moodle", "moodle-worksheet", "blackboard", "brightspace")


@click.command(
    "gradebook",
    epilog="""\b
Examples:
  eigensheet gradebook vibrations
  eigensheet gradebook vibrations --out term.csv
  eigensheet gradebook vibrations --lms canvas --assignment hw3 --out hw3-canvas.csv""",
)
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--out",
    metavar="FILE",
    type=click.Path(path_type=Path, dir_okay=False),
    help="The CSV file to write. By default the table is printed.",
)
@click.option(
    "--lms",
    "--gradebook",
    "lms",
    type=click.Choice(LMSS, case_sensitive=False),
    metavar="LMS",
    help=f"Write one column, to upload to an LMS: {', '.join(LMSS)}.",
)
@click.option(
    "--assignment", metavar="NAME", help="With --lms, this one's marks and not the total."
)
@click.option("--gradebook-column", metavar="NAME", help="With --lms, the LMS's column to fill.")
@database_option
def command(
    folder: Path,
    out: Path | None,
    lms: str | None,
    assignment: str | None,
    gradebook_column: str | None,
    database: str | None,
) -> None:
    """Give every student's marks for the term, as the course's Gradebook page shows them."""
    from tempfile import TemporaryDirectory

    from eigensheet.cli.terminal import say, warn
    from eigensheet.course.atomic import write_atomically
    from eigensheet.course.course import Course
    from eigensheet.course.issuing.setting_checks import some
    from eigensheet.lms.students import Format

    if not lms and (assignment or gradebook_column):
        raise click.UsageError("That option is for an LMS's file. Add --lms.")
    with Course.open(folder, database) as course, TemporaryDirectory() as scratch:
        gradebook, notes = course.complete_gradebook(), list[str]()
        if lms:
            written = gradebook.write_for_lms(
                Path(scratch), assignment or "", Format(lms), gradebook_column or ""
            )
            notes, file = list(written.notes), written.paths[0]
        else:
            gradebook.write_table(file := Path(scratch, "gradebook.csv"))
        if pending := [line.student_id for line in gradebook.lines() if line.pending]:
            notes.append(
                f"Some marks are blank, as work waits at the review desk: {some(pending)}."
            )
        notes += gradebook.notes
        notes += (
            f"The folder of {name} has gone, so its marks are left out."
            for name in course.vanished()
        )
        if out:
            out.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(out, file.read_bytes())
            say(f"Wrote {out}.")
        else:
            say("\n".join(file.read_text(encoding="utf-8-sig").splitlines()))
    for note in notes:
        warn(note)
