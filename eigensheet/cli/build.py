"""`eigensheet build`."""

import click


@click.command(
    "build",
    epilog="""\b
Example:
  eigensheet build hw3/assignment.toml --roster hw3/roster.csv --out hw3/out""",
)
@click.argument("assignment", type=click.Path())
@click.option("--roster", required=True, metavar="FILE", help="The class: CSV or a spreadsheet.")
@click.option("--out", required=True, metavar="DIR", help="The folder to build into.")
@click.option(
    "--engine",
    type=click.Choice(["typst", "latex"], case_sensitive=False),
    default="typst",
    help="latex also writes sources that you can edit. The default, typst, needs no TeX.",
)
@click.option("--jobs", type=click.IntRange(min=1), metavar="N", help="Cores to use; all of them.")
@click.option("--no-solutions", is_flag=True, help="Leave out the worked solutions.")
@click.option("--reissue", is_flag=True, help="Allow changes to sheets that were built before.")
@click.option("--id-column", metavar="HEADING", help="The roster's column of student ids.")
@click.option("--name-column", metavar="HEADING", help="The roster's column of names.")
def command(
    assignment: str,
    roster: str,
    out: str,
    engine: str,
    jobs: int | None,
    no_solutions: bool,
    reissue: bool,
    id_column: str | None,
    name_column: str | None,
) -> None:
    """Make a sheet for every student on a roster.

    Build again into the same folder to add students or to correct a key. Sheets that were built
    before stay as they are.
    """
    from eigensheet.cli.terminal import progress, say, warn
    from eigensheet.course.build import OUTPUTS, build

    with progress("Building") as advance:
        summary = build(
            assignment,
            roster,
            out,
            engine=engine,
            jobs=jobs,
            solutions=not no_solutions,
            reissue=reissue,
            id_column=id_column,
            name_column=name_column,
            progress=advance,
        )
    for note in (*summary.notes, *summary.risks):
        warn(note)
    say(
        f"Students: {summary.students:,}. Sheets made: {summary.made:,}. "
        f"Solutions made: {summary.solutions_made:,}."
    )
    paths = {name: str(summary.folder / name) for name in summary.files}
    width = max(map(len, paths.values()))
    for name, path in paths.items():
        say(f"  {path:<{width}}  {OUTPUTS[name]}")
    say(f"Keep {summary.folder / 'issued.json'}: `eigensheet grade` marks from it.")
