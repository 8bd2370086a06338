"""Publishing, and a term's gradebook: python benchmarks/record.py [--against DIR]

This release publishes with `Course.open(...).publish(...)`, which makes no PDF, and the other runs
its default `eigensheet build`. Each is timed as a whole process.

The gradebook is fetched from a warm server of one worker, just after a student has posted one
answer. The assignments are copies of one build, each with its own uploaded table of answers.
"""

import compileall
import csv
import io
import re
import shutil
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import click
from serving import PROBLEMS, Browser, Server, against_option, build, build_class, run, write_course

PUBLISH = "import sys, eigensheet; eigensheet.Course.open(sys.argv[1]).publish('hw')"
GRADEBOOK = "/teach/gradebook"
LEFT_BLANK = "1a"  # in the tables, so that it can still be posted


def report(times):
    """A machine's speed drifts, so the ratios within each round are given too."""
    medians = {name: statistics.median(each) for name, each in times.items()}
    for name, each in times.items():
        print(f"{name:>5}: median {medians[name]:.3f} s ({min(each):.3f} to {max(each):.3f})")
    if "other" in times:
        ratios = [other / this for this, other in zip(times["this"], times["other"], strict=True)]
        spread = f"{min(ratios):.2f} to {max(ratios):.2f} by round"
        print(f"Ratio: {medians['other'] / medians['this']:.2f} times as fast ({spread})")


def publish(source, home):
    seconds = run(source, "-c", PUBLISH, home)
    with Server(source, home, "--workers", 1) as server:
        *_, last = server.student_links().values()
        if "sheet" not in Browser(server, last, "/my/a/hw").hidden:
            sys.exit("The last student has no sheet to answer.")
    return seconds


def publishing(sources, scratch, students, rounds):
    works, times = {"this": publish, "other": build}, {name: [] for name in sources}
    for _ in range(rounds):
        for name, source in sources.items():
            write_course(home := scratch / "publishing", students)
            times[name].append(works[name](source, home))
            shutil.rmtree(home)
    return times


def typed(row, factor=1):
    return f"{float(row['answer']) * factor:.4g} {row['unit']}".strip()


def table_of_answers(key, seed):
    """A third are wrong by 5% to 100%, each on its own."""
    chance, rows = Random(seed), {}
    for row in key:
        if row["label"] != LEFT_BLANK:
            factor = chance.uniform(1.05, 2) if chance.random() < 1 / 3 else 1
            id = row["student_id"]
            rows.setdefault(id, {"student_id": id})[row["label"]] = typed(row, factor)
    writer = csv.DictWriter(text := io.StringIO(), [*next(iter(rows.values()))])
    writer.writeheader()
    writer.writerows(rows.values())
    return text.getvalue().encode()


def fill(server, tables, students):
    """Have every table marked, and return the instructor's browser."""
    staff = server.instructor()
    for name, table in tables.items():
        staff.hand_in(name, table)
    staff.expect_marks(students, len(tables))
    return staff


def numbers_on(page):
    return re.findall(r">\s*([\d.]+)%?\s*<", page)


def after_an_answer(staff, assignment, row):
    """The seconds that the gradebook takes, once the student has posted this row of the key."""
    link = staff.server.student_links()[row["student_id"]]
    student = Browser(staff.server, link, f"/my/a/{assignment}")
    before = staff.get(GRADEBOOK)
    student.answer(row["label"], typed(row))
    seconds, after = staff.timed_get(GRADEBOOK)
    if numbers_on(after) == numbers_on(before):
        sys.exit(f"The gradebook of {staff.server.source} does not show the new answer.")
    return seconds


def gradebook(sources, scratch, students, assignments, answers):
    key = build_class(sources, built := scratch / "built", students)
    original = (built / "hw").rename(scratch / "hw")
    names = [f"hw{number + 1}" for number in range(assignments)]
    tables = {name: table_of_answers(key, name) for name in names}
    with ExitStack() as stack:
        servers = []
        for release, source in sources.items():
            home = shutil.copytree(built, scratch / release)
            for name in names:  # before it is served, so that each gets a store of its own
                shutil.copytree(original, home / name)
            servers.append(stack.enter_context(Server(source, home, "--workers", 1)))
        with ThreadPoolExecutor() as pool:
            filled = pool.map(lambda server: fill(server, tables, students), servers)
            staff = dict(zip(sources, filled, strict=True))
        times = {release: [] for release in sources}
        rows = [row for row in key if row["label"] == LEFT_BLANK][: answers + 1]
        for number, row in enumerate(rows):
            for release, browser in staff.items():
                times[release].append(after_an_answer(browser, names[number % assignments], row))
    return {release: each[1:] for release, each in times.items()}  # the first only warms it


def size(name, default, most, help):
    kind = click.IntRange(1, most)
    return click.option(name, type=kind, default=default, show_default=True, help=help)


@click.command(help=__doc__)
@against_option
@click.option("--only", type=click.Choice(["publish", "gradebook"]), help="Leave the other out.")
@size("--publish-to", 1000, 10_000, "Students to publish to.")
@size("--rounds", 3, 20, "Turns at publishing.")
@size("--students", 300, 5000, "Students in the gradebook.")
@size("--assignments", 30, 100, "Assignments in the gradebook.")
@size("--answers", 7, 100, "Turns at the gradebook, each after another student's answer.")
def main(sources, only, publish_to, rounds, students, assignments, answers):
    if only != "publish" and answers >= students:
        raise click.UsageError("--students must be more than --answers.")
    for source in sources.values():  # as pip does when it installs
        compileall.compile_dir(source / "eigensheet", quiet=2)
    with TemporaryDirectory() as scratch:
        if only != "gradebook":
            print(f"Publishing {len(PROBLEMS)} problems to {publish_to:,} students", flush=True)
            report(publishing(sources, Path(scratch), publish_to, rounds))
        if only != "publish":
            print(f"The gradebook: {students:,} students, {assignments} assignments", flush=True)
            report(gradebook(sources, Path(scratch), students, assignments, answers))


if __name__ == "__main__":
    main()
