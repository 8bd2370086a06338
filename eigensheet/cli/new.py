"""`eigensheet new`."""

import click


@click.command(
    "new",
    epilog="""\b
Examples:
  eigensheet new hw3
  eigensheet new hw3 --week 3
  eigensheet new --course vibrations
  eigensheet new --problem tuning-fork hw3""",
)
@click.argument("folder", metavar="[DIR]", type=click.Path(), required=False)
@click.option(
    "--problem",
    metavar="NAME",
    help="Start a problem of your own instead: NAME.md, or NAME for Python.",
)
@click.option(
    "--picture", metavar="FILE", type=click.Path(), help="Put a PNG or SVG into a Markdown problem."
)
@click.option("--week", type=click.IntRange(1, 12), help="Start from a ready week of a course.")
@click.option(
    "--course", is_flag=True, help="Start a whole course instead, for `eigensheet teach`."
)
def command(
    folder: str | None, problem: str | None, picture: str | None, week: int | None, course: bool
) -> None:
    """Start an assignment in DIR, with a sample roster. No file is ever overwritten."""
    from pathlib import Path

    from eigensheet.cli.terminal import quoted, say

    if course:
        from eigensheet.course.authoring.new_course import start_course

        if folder is None or problem is not None:
            raise click.UsageError(
                "Name only a folder, as in `eigensheet new --course vibrations`."
            )
        written = start_course(Path(folder))
        steps = [f"Open it in your browser with `eigensheet teach {quoted(folder)}`."]
    elif problem is not None:
        from eigensheet.course.authoring.new_problem import add_picture, start_problem

        here = Path(folder or ".")
        written = (
            [add_picture(problem, here, Path(picture))] if picture else start_problem(problem, here)
        )
        code = written[0]
        steps = [
            f"Edit, check with `eigensheet verify {quoted(code)}`,",
            f'and set the problem in an assignment beside it with file = "{code.name}".',
        ]
    elif folder is not None:
        from eigensheet.course.assignment.course_file import ASSIGNMENT, ROSTER
        from eigensheet.course.authoring.new_assignment import start_assignment

        written = start_assignment(Path(folder), week=week)
        assignment, roster, out = (quoted(Path(folder, n)) for n in (ASSIGNMENT, ROSTER, "out"))
        steps = [
            "Edit the assignment, put your class in the roster, and run:",
            f"  eigensheet build {assignment} --roster {roster} --out {out}",
        ]
    else:
        raise click.UsageError("Name a folder, as in `eigensheet new hw3`.")
    for line in (*(f"Wrote {path}" for path in written), *steps):
        say(line)
