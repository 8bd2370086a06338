"""The figures of docs/performance.md: python benchmarks/speed.py [--large 10000]

Every job runs as the command that an instructor would type. Peak memory needs Linux or macOS.
"""

import compileall
import csv
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from random import Random

import click
import course_pages
import r_exams

PROBLEMS = ("spring-mass", "harmonic-response", "whirl-range", "three-rotor", "absorber-design")
EIGENSHEET = str(Path(sys.executable).with_name("eigensheet"))
ONE_PAGE = r"\documentclass{article}\begin{document}One page.\end{document}"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float  # of the largest process


@contextmanager
def one_core():
    """Typst has threads of its own, so `--jobs 1` alone would still use every core."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def run(*command, source=None):
    environment = os.environ | ({"PYTHONPATH": str(source)} if source else {})
    start = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([*map(str, command)], stdout=log, stderr=log, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            sys.exit(log.read().decode())
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return Cost(time.perf_counter() - start, usage.ru_maxrss / per_megabyte)


def median(*command):
    return statistics.median(run(*command).seconds for _ in range(15))


def build(students, out, *options, source=None):
    names = "".join(f"s{n:05},Student Number {n}\n" for n in range(students))
    Path("roster.csv").write_text("student_id,name\n" + names, encoding="utf-8")
    arguments = "hw.toml", "--roster", "roster.csv", "--out", out, "--no-solutions", *options
    return run(EIGENSHEET, "build", *arguments, source=source)


def grade(out):
    """A third of the answers are wrong by 5% to 100%, each on its own. Returns their count too."""
    chance, rows = Random(1), {}
    with Path(out, "key.csv").open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            factor = chance.uniform(1.05, 2) if chance.random() < 1 / 3 else 1
            typed = f"{float(row['answer']) * factor:.4g} {row['unit']}"
            rows.setdefault(row["student_id"], {})[row["label"]] = typed
    with Path("answers.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["student_id", *rows["s00000"]])
        writer.writerows([student, *answers.values()] for student, answers in rows.items())
    cost = run(EIGENSHEET, "grade", out, "answers.csv", "--out", f"{out}-marks", "--no-feedback")
    return cost, sum(map(len, rows.values()))


def report(work, figure):
    print(f"| {work} | {figure} |", flush=True)


def start_up(against):
    # As pip does when it installs, and as was done for NumPy.
    for package in (Path(find_spec("eigensheet").origin).parent, *filter(None, [against])):
        compileall.compile_dir(package, quiet=2)
    for words in ("--help", "check spring-mass --seed 1 frequency=5"):
        works = {"this": partial(run, EIGENSHEET, *words.split())}
        works["importing NumPy"] = partial(run, sys.executable, "-c", "import numpy")
        if against:
            works["the other release"] = partial(works["this"], source=against)
        times = [{name: work().seconds for name, work in works.items()} for _ in range(15)]
        this, *others = (statistics.median(each[name] for each in times) for name in works)
        pairs = zip([*works][1:], others, strict=True)
        ratios = ", ".join(f"{this / seconds:.2f} × {name}" for name, seconds in pairs)
        report(f"`{words}`", f"{this * 1000:.0f} ms, {ratios}")


def one_more_sheet(few=20, many=140, *options, source=None):
    """The difference between two classes, which leaves the start-up out."""
    times = []
    for students in (few, many):
        times.append(build(students, "once", "--jobs", 1, *options, source=source).seconds)
        shutil.rmtree("once")
    return (times[1] - times[0]) / (many - few)


def typst_alone(warm=20, count=100):
    """Compiling sources that are ready, each with its own numbers."""
    import eigensheet
    from eigensheet.sheets.model import Heading, Sheet, whole_exercise
    from eigensheet.sheets.typesetter import typeset
    from eigensheet.sheets.typst_pdf import source_of

    def source(n):
        variants = (eigensheet.get_problem(id).draw(n) for id in PROBLEMS)
        exercises = tuple(whole_exercise(each, number) for number, each in enumerate(variants, 1))
        sheet = Sheet(
            Heading("Benchmark"), f"s{n:05}", f"Student Number {n}", exercises, f"{n:016}"
        )
        return source_of(sheet, "sheet")

    sources = [source(n) for n in range(warm + count)]
    for n, each in enumerate(sources):
        if n == warm:
            start = time.process_time()
        typeset(each)
    return (time.process_time() - start) / count


def rivals(against):
    """What else is timed for one more sheet, by name."""
    found = {"Typst alone on those pages": typst_alone}
    if against:
        found["The other release"] = lambda: one_more_sheet(source=against)
    if shutil.which("pdflatex"):
        Path("bare.tex").write_text(ONE_PAGE, encoding="utf-8")
        bare = "pdflatex", "-interaction=batchmode", "bare.tex"
        found["pdflatex on a bare page"] = lambda: median(*bare)
        found["`--engine latex`"] = lambda: one_more_sheet(1, 5, "--engine", "latex")
    if r_exams.is_installed():
        found["R/exams"] = lambda: (
            (run(*r_exams.command(6)).seconds - run(*r_exams.command(1)).seconds) / 5
        )
    return found


@one_core()
def sheets(rounds, against):
    """A machine's speed drifts, so they take turns, and a ratio is found within each round."""
    works = {"One more sheet": one_more_sheet} | rivals(against)
    times = [{name: work() for name, work in works.items()} for _ in range(rounds)]
    for name in works:
        seconds = statistics.median(each[name] for each in times)
        ratios = sorted(each[name] / each["One more sheet"] for each in times)
        spread = f"{statistics.median(ratios):.2f} × ({ratios[0]:.2f} to {ratios[-1]:.2f})"
        report(name, f"{seconds * 1000:.0f} ms, {spread}")


def cores(small):
    """Returns the cost of the small class on two cores."""
    with one_core():
        alone = build(small, "alone", "--jobs", 1)
    two_cores = build(small, "small", "--jobs", 2)
    times = f"{alone.seconds:.1f} s and {two_cores.seconds:.1f} s"
    gain = alone.seconds / two_cores.seconds
    report(f"{small:,} sheets, one core and two", f"{times}: {gain:.2f} ×")
    return two_cores


def growth(work, small, large):
    times = f"{small.seconds:.1f} s, then {large.seconds:.1f} s"
    report(work, f"{times}: {large.seconds / small.seconds:.1f} ×; {large.megabytes:.0f} MB")


@click.command()
@click.option("--small", default=300, help="Students in the smaller class.")
@click.option("--large", default=3000, help="Students in the larger class; 0 leaves it out.")
@click.option("--rounds", default=5, help="Turns at timing one more sheet; 0 leaves it out.")
@click.option(
    "--against",
    type=click.Path(exists=True, resolve_path=True),
    help="Another release's source, whose dependencies are installed too.",
)
def main(small, large, rounds, against):
    home = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        problems = "".join(f'[[problem]]\nid = "{id}"\n' for id in PROBLEMS)
        Path("hw.toml").write_text(f'title = "Benchmark"\n{problems}', encoding="utf-8")
        start_up(against)
        if rounds:
            sheets(rounds, against)
        built = cores(small)
        graded, answers = grade("small")
        out, students = ("large", large) if large else ("small", small)
        if large:
            smaller, built = built, build(large, "large", "--jobs", 2)
            growth(f"`build`, {small:,} and {large:,}", smaller, built)
            smaller, (graded, answers) = graded, grade("large")
            growth(f"`grade`, {small:,} and {large:,}", smaller, graded)
        report("`grade --no-feedback`", f"{answers / graded.seconds:,.0f} answers a second")
        again = build(students + 1, out, "--jobs", 2)
        report("One student added", f"{again.seconds:.1f} s, {again.seconds / built.seconds:.1%}")
        for row in course_pages.figures(out):
            report(*row)
        os.chdir(home)


if __name__ == "__main__":
    main()
