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


def run(*command):
    start = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([*map(str, command)], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            sys.exit(log.read().decode())
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return Cost(time.perf_counter() - start, usage.ru_maxrss / per_megabyte)


def median(*command):
    return statistics.median(run(*command).seconds for _ in range(15))


def build(students, out, *options):
    names = "".join(f"s{n:05},Student Number {n}\n" for n in range(students))
    Path("roster.csv").write_text("student_id,name\n" + names, encoding="utf-8")
    arguments = "hw.toml", "--roster", "roster.csv", "--out", out, "--no-solutions", *options
    return run(EIGENSHEET, "build", *arguments)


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


def start_up():
    # As pip does when it installs, and as was done for NumPy.
    compileall.compile_dir(Path(find_spec("eigensheet").origin).parent, quiet=1)
    numpy = median(sys.executable, "-c", "import numpy")
    for words in ("--help", "check spring-mass --seed 1 frequency=5"):
        seconds = median(EIGENSHEET, *words.split())
        report(f"`{words}`", f"{seconds * 1000:.0f} ms, {seconds / numpy:.2f} × importing NumPy")


@one_core()
def one_more_sheet(few, many, *options):
    """The difference between two classes, which leaves the start-up out."""
    small, large = (build(n, f"{n}{options}", "--jobs", 1, *options) for n in (few, many))
    return (large.seconds - small.seconds) / (many - few), large


@one_core()
def typst_alone(warm=20, count=200):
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


def sheets(small):
    """Returns the cost of the small class on two cores."""
    each, alone = one_more_sheet(20, small)
    report("One more sheet", f"{each * 1000:.1f} ms")
    if shutil.which("pdflatex"):
        Path("bare.tex").write_text(ONE_PAGE, encoding="utf-8")
        bare = median("pdflatex", "-interaction=batchmode", "bare.tex")
        report("pdflatex on a bare page", f"{bare * 1000:.0f} ms, {bare / each:.1f} × one sheet")
        latex, _ = one_more_sheet(2, 12, "--engine", "latex")
        report("One more sheet, `--engine latex`", f"{latex * 1000:.0f} ms")
    floor = typst_alone()
    report("Typst alone on those pages", f"{floor * 1000:.1f} ms, {floor / each:.0%} of one sheet")
    if r_exams.is_installed():
        with one_core():
            few, many = (run(*r_exams.command(count)).seconds for count in (2, 12))
        theirs = (many - few) / 10
        report(
            "R/exams, one more sheet", f"{theirs * 1000:.0f} ms, {theirs / each:.0f} × one sheet"
        )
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
def main(small, large):
    home = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        problems = "".join(f'[[problem]]\nid = "{id}"\n' for id in PROBLEMS)
        Path("hw.toml").write_text(f'title = "Benchmark"\n{problems}', encoding="utf-8")
        start_up()
        built = sheets(small)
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
