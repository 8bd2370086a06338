"""`eigensheet grade`."""

from pathlib import Path

import click

GRADEBOOKS = ("canvas", "moodle", "moodle-worksheet", "blackboard", "brightspace", "none")


@click.command(
    epilog="""\b
Examples:
  eigensheet grade hw3/out submissions.zip late-answers.csv --out hw3/results
  eigensheet grade hw3/out hw3/out --out hw3/results  (what the server collected)"""
)
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("sources", metavar="SUBMISSIONS...", nargs=-1, required=True)
@click.option(
    "--out",
    required=True,
    metavar="RESULTS",
    type=click.Path(path_type=Path),
    help="The folder for the results. Grading again replaces them, and lists what moved.",
)
@click.option("--no-feedback", is_flag=True, help="Write no feedback PDFs, which is much quicker.")
@click.option(
    "--assignment",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="The assignment file, if it has moved since the build.",
)
@click.option(
    "--gradebook",
    type=click.Choice(GRADEBOOKS, case_sensitive=False),
    metavar="LMS",
    help=f"The gradebook file to write: {', '.join(GRADEBOOKS)}. By default, the roster's.",
)
@click.option(
    "--gradebook-column", metavar="NAME", help="The LMS's column to fill. By default, the title."
)
@click.option("--id-column", metavar="NAME", help="The heading of a table's student ids.")
@click.option(
    "--day-first/--month-first", default=None, help="How to read a date such as 02/03/2026."
)
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Processes to use. By default, all cores.",
)
def grade(
    folder: Path,
    sources: tuple[str, ...],
    out: Path,
    no_feedback: bool,
    assignment: Path | None,
    gradebook: str | None,
    gradebook_column: str | None,
    id_column: str | None,
    day_first: bool | None,
    jobs: int | None,
) -> None:
    """Mark the submissions to the sheets that were built in DIR.

    SUBMISSIONS are any mix of PDFs, documents, tables, typed text, folders, an LMS's zips, and
    an exam's scans and photographs. For what the server collected, give DIR again, or its database
    file or URL.
    """
    from eigensheet.cli.grading_summary import summarise
    from eigensheet.cli.terminal import progress
    from eigensheet.course.grade import Options, grade_class
    from eigensheet.course.issuing.built_assignment import open_course
    from eigensheet.course.workers import collect_seldom
    from eigensheet.lms.students import Format

    collect_seldom()
    built = open_course(folder, assignment)
    format = Format.PLAIN if gradebook == "none" else Format(gradebook) if gradebook else None
    options = Options(not no_feedback, format, gradebook_column, id_column, day_first, jobs)
    with progress("Marking") as advance:
        graded = grade_class(built, sources, out, options, progress=advance)
    summarise(built, graded, out)
