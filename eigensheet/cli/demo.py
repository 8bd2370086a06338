"""`eigensheet demo`."""

from pathlib import Path

import click


@click.command(
    epilog="""\b
Example:
  eigensheet demo my-demo"""
)
@click.argument(
    "folder", metavar="[DIR]", default="eigensheet-demo", type=click.Path(path_type=Path)
)
def demo(folder: Path) -> None:
    """Build and grade an example class of 30 invented students, in DIR or ./eigensheet-demo."""
    from eigensheet.cli.grading_summary import summarise
    from eigensheet.cli.terminal import progress, quoted, say
    from eigensheet.course.authoring import demo as example
    from eigensheet.course.build import build
    from eigensheet.course.grade import grade_class
    from eigensheet.course.issuing.built_assignment import open_course

    assignment, answers = folder / example.ASSIGNMENT, folder / example.ANSWERS
    out, results = folder / example.BUILD, folder / example.RESULTS
    uploads = folder / example.UPLOADS
    example.prepare(folder)
    with progress("Building") as advance:
        # Nobody has been given these sheets, so an edit or a new release may change them.
        summary = build(assignment, folder / example.ROSTER, out, reissue=True, progress=advance)
    built = open_course(out)
    if summary.made or not (answers.exists() and uploads.exists()):
        example.write_answers(built, answers, uploads)
    say(f"Built a different sheet for each of {summary.students} students, and invented answers.")
    with progress("Marking") as advance:
        graded = grade_class(built, [answers, uploads], results, progress=advance)
    summarise(built, graded, results)
    tour = {
        out / "sheets" / f"{example.CARRIED_ERROR}.pdf": "a sheet, to fill in on screen",
        out / "solutions" / f"{example.CARRIED_ERROR}.pdf": "its worked solution",
        uploads: "sheets filled, printed and written over, and documents",
        results / "feedback" / f"{example.CARRIED_ERROR}.pdf": "one slip, carried forward",
        results / "feedback" / f"{example.NAMED_MISTAKE}.pdf": "a mistake, recognised",
        results / "feedback" / f"{example.WRONG_MATRIX}.pdf": "a wrong matrix, followed through",
        results / "report.html": "what to teach again, and a likely copier",
    }
    say("\nOpen these next:")
    for path, what in tour.items():
        say(f"  {path!s:<{max(len(str(each)) for each in tour)}}  {what}")
    say(f"\nThen change a tolerance in {assignment}, and see whose marks move:")
    sources = " ".join(map(quoted, (out, answers, uploads)))
    say(f"  eigensheet grade {sources} --out {quoted(results)}")
