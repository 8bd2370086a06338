"""A built class, a browser without a screen, and real servers on loopback."""

import csv
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from click.testing import CliRunner
from lxml import html

from eigensheet.cli import main
from eigensheet.course.course import Course
from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.course.record.events import Answered, of_kind
from eigensheet.web.app import create_app

DUE = datetime(2100, 3, 5, 17, 0, tzinfo=UTC)
DAY = timedelta(days=1)

ASSIGNMENT = """\
title = "Homework 3"
due = 2100-03-05 17:00:00
timezone = "UTC"

[[problem]]
id = "whirl-range"
points = 6

[[problem]]
id = "absorber-open-design"
points = 2

[[problem]]
id = "bounce-pitch"
points = 3
"""
ROSTER = "student_id,name\nada,Ada Example\nbo,Bo <b>Sample</b>\ncy,Cy Invented\n"


def eigensheet(*arguments):
    return CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def link_of(folder, student=None):
    """The path of a student's link, or the instructor's, from the files that people are given."""
    if student is None:
        link = (folder / "instructor-link.txt").read_text(encoding="utf-8").strip()
    else:
        link = next(
            row["link"] for row in rows(folder / "links.csv") if row["student_id"] == student
        )
    return link[-len("/s/") - 32 :]


def answers_of(assignment, student):
    """What is in the record from a student, one dictionary for each time that they sent any."""
    events = of_kind(assignment.log.of_student(student), Answered)
    return [{each.label: each.text for each in event.what.answers} for event in events]


@dataclass
class Built:
    home: Path

    @property
    def out(self):
        return self.home / "out"

    @property
    def course(self):
        return open_course(self.out)

    def build(self, *options):
        assignment, roster = self.home / "hw.toml", self.home / "roster.csv"
        result = eigensheet(
            "build", assignment, "--roster", roster, "--out", self.out, "--jobs", 1, *options
        )
        assert result.exit_code == 0, result.output

    def settle(self, settings="", top=""):
        (self.home / "hw.toml").write_text(f"{top}\n{ASSIGNMENT}\n{settings}\n", encoding="utf-8")

    def key(self, student):
        table = rows(self.out / "key.csv")
        return {row["label"]: row["answer"] for row in table if row["student_id"] == student}

    def path(self, student):
        return link_of(self.out, student)

    def form(self, student, answers):
        code = self.course.sheet_codes[student]
        return {"sheet": code, "part": next(iter(answers)), **answers}

    def graded(self, *sources):
        """Each student's row of scores.csv."""
        results = self.home / "results"
        result = eigensheet(
            "grade", self.out, *(sources or [self.out]), "--out", results, "--no-feedback"
        )
        assert result.exit_code == 0, result.output
        return {row["student_id"]: row for row in rows(results / "scores.csv")}


class Page:
    def __init__(self, response):
        self.status, self.source = response.status_code, response.text
        self.tree = html.fromstring(response.text)

    def text(self, id="main"):
        found = self.tree.get_element_by_id(id, None)
        return None if found is None else " ".join(found.text_content().split())

    @property
    def solutions(self):
        return len(self.tree.find_class("solution"))


class Site:
    """The application in this process, with a clock that the test sets."""

    def __init__(self, built, database=None):
        self.built, self.now = built, DUE - DAY
        self.course = Course.open(built.out, database, clock=lambda: self.now)
        self.app = create_app(self.course)
        self.client = self.app.test_client()

    def open(self, student="ada", below=""):
        return Page(self.client.get(self.built.path(student) + below))

    def submit(self, answers, student="ada", **fields):
        """Post as a student who has read any warning about lateness."""
        form = self.built.form(student, answers) | {"penalty": 1} | fields
        return Page(self.client.post(self.built.path(student), data=form, follow_redirects=True))

    def history(self, student="ada"):
        return answers_of(self.course.assignment("sheet"), student)


@dataclass
class Running:
    process: subprocess.Popen
    address: str
    output: str


@contextmanager
def running(*arguments, verb="serve", port=0):
    """`eigensheet serve` on a free port. Its whole output is there once the block ends."""
    command = [sys.executable, "-m", "eigensheet", verb, *map(str, (*arguments, "--port", port))]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    ) as process:
        server = Running(process, "", "")
        try:
            for line in process.stdout:
                server.output += line
                if "Ctrl-C" in line:
                    break
            address = re.search(r"http://127\.0\.0\.1:\d+", server.output)
            assert address, server.output
            server.address = address[0]
            yield server
        finally:
            process.kill()
            server.output += process.stdout.read()
