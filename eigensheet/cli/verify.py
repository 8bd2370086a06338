"""eigensheet verify"""

from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from eigensheet.course.authoring.verify import Verdict


@click.command(epilog="\b\nExample:\n  eigensheet verify my_problem.py --draws 1000")
@click.argument("names", metavar="[PROBLEM|FILE]...", nargs=-1)
@click.option("--draws", type=click.IntRange(1), default=200, show_default=True, help="Variants.")
@click.option("--units", type=click.Choice(["SI", "US"], case_sensitive=False), default="SI")
def verify(names: tuple[str, ...], draws: int, units: str) -> None:
    """Draw variants of each problem (by default the whole bank) and report faults.

    Exits with 1 if there is one.
    """
    from eigensheet.cli.terminal import say
    from eigensheet.course.workers import parallel_map
    from eigensheet.problems.loading import (
        get_problem,
        is_file,
        list_problems,
        list_written_questions,
    )

    for name in names:
        if not is_file(name):
            get_problem(name)
    names = names or tuple(each.id for each in (*list_problems(), *list_written_questions()))
    jobs = [(name, draws, units) for name in names]
    faulty = 0
    for verdict in parallel_map(_verified, jobs, seconds_each=draws / 200):
        faulty += bool(verdict.faults)
        say(_summary(verdict))
        for fault in verdict.faults:
            say(f"      {fault}")
    say(f"{len(jobs) - faulty} sound, {faulty} faulty, in {draws:,} draws each.")
    if faulty:
        raise SystemExit(1)


def _verified(job: tuple[str, int, str]) -> "Verdict":
    from eigensheet.course.authoring.verify import Verdict, verify
    from eigensheet.errors import ProblemError
    from eigensheet.problems.loading import find_problem

    name, draws, units = job
    try:
        return verify(find_problem(name), draws, units)
    except ProblemError as error:
        return Verdict(name, (str(error),))


def _summary(verdict: "Verdict") -> str:
    line = f"{'FAULT' if verdict.faults else 'ok':<6}{verdict.problem:<24}"
    if not verdict.variants:
        return line.rstrip()
    endless = verdict.variants == float("inf")
    count = "no repeats" if endless else f"about {float(f'{verdict.variants:.2g}'):,.0f} variants"
    widest = f", tolerance up to {verdict.widest_tolerance:.1%}" if verdict.widest_tolerance else ""
    return f"{line}{count}, copying earns {verdict.copying:.0%}{widest}"
