"""A small class whose key is known by hand, graded through the command line.

100 kg on 100 kN/m sags 9.81 mm and vibrates at √1000 rad/s = 5.033 Hz. Each part is worth 5.
"""

import csv
from pathlib import Path

import pypdfium2
from click.testing import CliRunner

from eigensheet.cli import main

PROBLEM = """
import math
from eigensheet.problems import Problem, one_of

problem = Problem("mounted", "A mounted machine", topic="free-vibration")
problem.given("mass", one_of(100), "kg")
problem.given("stiffness", one_of(100), "kN/m")

@problem.part("mm")
def sag(mass, stiffness, gravity):
    return mass * gravity / stiffness

@problem.part("Hz")
def frequency(sag, gravity):
    return math.sqrt(gravity / sag)
"""
WORDS = """# Statement
A mass of <<mass>> rests on a spring of <<stiffness>>.
# Ask sag
The sag.
# Solve sag
It is <<sag>>.
# Ask frequency
The natural frequency.
# Solve frequency
It is <<frequency>>.
"""
ROSTER = "student_id,name\nann,Ann Example\nbob,Bob Madeup\ncy,Cy Placeholder\n"
MOUNTED = '[[problem]]\nfile = "mounted.py"\n'


def run(*arguments, status=0):
    result = CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def pdf_text(path):
    document = pypdfium2.PdfDocument(path)
    try:
        return " ".join(" ".join(p.get_textpage().get_text_range() for p in document).split())
    finally:
        document.close()


class Bench:
    def __init__(self, folder, settings="", problems=MOUNTED, roster=ROSTER):
        self.folder, self.out, self.results = folder, folder / "out", folder / "results"
        self.problems = problems
        self.write("mounted.py", PROBLEM)
        self.write("mounted.md.j2", WORDS)
        self.set(settings)
        self.build(roster)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def set(self, settings):
        self.write("hw.toml", f'title = "HW1"\n{settings}\n{self.problems}')

    def build(self, roster):
        roster = roster if isinstance(roster, Path) else self.write("roster.csv", roster)
        run(
            "build",
            self.folder / "hw.toml",
            "--roster",
            roster,
            "--out",
            self.out,
            "--no-solutions",
        )

    def grade(self, *sources, options=("--no-feedback",), status=0):
        """A source is a path, or the text of a table."""
        paths = [
            source if isinstance(source, Path) else self.write(f"answers{at}.csv", source)
            for at, source in enumerate(sources)
        ]
        return run("grade", self.out, *paths, "--out", self.results, *options, status=status)

    def scores(self, column="score"):
        return {row["student_id"]: row[column] for row in rows(self.results / "scores.csv")}

    def review(self):
        return rows(self.results / "review.csv")

    def feedback(self, student_id):
        return pdf_text(self.results / "feedback" / f"{student_id}.pdf")

    def snapshot(self):
        return {path: path.read_bytes() for path in self.results.rglob("*") if path.is_file()}
