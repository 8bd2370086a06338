"""A folder with an assignment, a roster and a small problem of the instructor's own."""

import csv
import json

import pypdfium2

from eigensheet.course.build import build
from eigensheet.course.issuing.built_assignment import open_course

SPRING_CODE = """\
from eigensheet.problems import Problem, between

problem = Problem("spring", "A spring", topic="free-vibration")
problem.given("mass", between(1, 90, step=1), "kg")
problem.given("stiffness", between(1, 90, step=1), "kN/m")


@problem.part("mm")
def deflection(mass, stiffness, gravity):
    return mass * gravity / stiffness


@problem.part("rad/s")
def frequency(mass, stiffness):
    return (stiffness / mass) ** 0.5
"""
SPRING_TEMPLATE = """\
# Statement
A mass of <<mass>> hangs on a spring of <<stiffness>>.
# Ask deflection
The sag.
# Solve deflection
It is <<deflection>>.
# Ask frequency
The natural frequency.
# Solve frequency
It is <<frequency>>.
"""
SPRING = '[[problem]]\nfile = "spring.py"\n'
TITLE = 'title = "Homework"\n'


class Classroom:
    def __init__(self, folder, text=TITLE + SPRING, ids=("ann", "bob", "cy")):
        folder.mkdir(exist_ok=True)
        self.folder, self.out = folder, folder / "out"
        self.assignment, self.roster = folder / "hw.toml", folder / "roster.csv"
        self.write("spring.py", SPRING_CODE)
        self.write("spring.md.j2", SPRING_TEMPLATE)
        self.write("hw.toml", text)
        self.enrol(ids)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def edit(self, name, old, new):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def enrol(self, ids):
        names = ids if isinstance(ids, dict) else {id: f"Student {id[:20]}" for id in ids}
        with self.roster.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("student_id", "name"), *names.items()])

    def build(self, **options):
        return build(self.assignment, self.roster, self.out, **options)

    def open(self):
        return open_course(self.out)

    def givens(self):
        students = json.loads((self.out / "issued.json").read_bytes())["students"]
        return {id: [p["givens"] for p in each["problems"]] for id, each in students.items()}

    def files(self):
        paths = (path for path in self.out.rglob("*") if path.is_file())
        return {path.relative_to(self.out).as_posix(): path.read_bytes() for path in paths}

    def table(self, name):
        with (self.out / name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def pages(self, name):
        document = pypdfium2.PdfDocument((self.out / name).read_bytes())
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]
