"""eigensheet export"""

from pathlib import Path

import click


@click.command(epilog="\b\nExample:\n  eigensheet export hw3/out --to moodle --out hw3.xml")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--to", required=True, type=click.Choice(["moodle", "canvas", "gradescope"]))
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--variants",
    type=click.IntRange(1, 500),
    default=20,
    show_default=True,
    help="How many of each problem, for Moodle and Canvas.",
)
@click.option(
    "--whole-variants", is_flag=True, help="For Canvas: a quiz for each variant, with every part."
)
def export(folder: Path, to: str, out: Path, variants: int, whole_variants: bool) -> None:
    """Put the questions of a build into Moodle (XML), Canvas (QTI zip) or Gradescope (zip)."""
    from eigensheet.cli.terminal import progress, say, warn
    from eigensheet.course.exporting.job import export as write_export

    with progress("Exporting"):
        notes = write_export(folder, to, out, variants=variants, whole_variants=whole_variants)
    for note in notes:
        warn(note)
    say(f"Wrote {out}.")
