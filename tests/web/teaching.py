"""A small course, and people who use it through the application in this process."""

import csv
import io
import re
from datetime import timedelta
from pathlib import Path

import pypdfium2
from web.serving import DUE, Page, rows

from eigensheet.course import background
from eigensheet.course.build import build
from eigensheet.course.course import Course
from eigensheet.course.record import links
from eigensheet.web.app import create_app

ROSTER = "student_id,name\nada,Ada Example\nbo,Bo <b>Sample</b>\ncy,Cy Invented\n"
ASSIGNMENT = """\
# The first week.
title = "{title}"
seed = "{title}"
due = 2100-03-05 17:00:00
timezone = "UTC"

[[problem]]
id = "spring-mass"
points = 6  # an easy start
"""


def make_course(folder: Path):
    folder.mkdir(exist_ok=True)
    (folder / "course.toml").write_text('title = "Vibrations"\n', encoding="utf-8")
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    for name in ("hw1", "hw2"):
        (folder / name).mkdir()
        file = folder / name / "assignment.toml"
        file.write_text(ASSIGNMENT.format(title=name.upper()), encoding="utf-8")
        build(file, folder / "roster.csv", folder / name / "out", jobs=1, solutions=False)
    with Course.open(folder) as course:
        links.invite(course.record, "Tam Helper", is_instructor=False)
    return folder


def key_of(folder, name, student):
    table = rows(folder / name / "out" / "key.csv")
    return {row["label"]: row["answer"] for row in table if row["student_id"] == student}


class Visitor:
    def __init__(self, app, link=None):
        self.client, self.csrf = app.test_client(), ""
        if link:
            page = self.client.get(link, follow_redirects=True)
            self.csrf = re.search(r'name="csrf" value="(\w+)"', page.text)[1]

    def get(self, path):
        return Page(self.client.get(path))

    def post(self, path, fields=(), **more):
        data = {"csrf": self.csrf, **dict(fields), **more}
        return Page(self.client.post(path, data=data, follow_redirects=True))

    def upload(self, path, name, content, **more):
        content = content.encode() if isinstance(content, str) else content
        return self.post(path, file=(io.BytesIO(content), name), **more)

    def submit(self, form, **changes):
        """Send a form of a page as it stands, but for some changes."""
        fields = {}
        for name, value in form.form_values():
            fields.setdefault(name, []).append(value)
        return self.post(form.action, fields | changes)


class School:
    """The application of a course, in this process, with a clock that the test sets."""

    def __init__(self, folder, database=None):
        self.folder, self.now = folder, DUE - timedelta(days=1)
        self.course = Course.open(
            folder, database, address="http://localhost", clock=lambda: self.now
        )
        self.app = create_app(self.course)
        self.instructor = Visitor(self.app, f"/i/{self.links.instructor}")

    def wait(self, name="hw1"):
        return background.wait(self.course, name)

    @property
    def links(self):
        self.course.refresh()
        return self.course.links

    def assistant(self):
        return Visitor(self.app, f"/i/{self.links.colleagues['Tam Helper'].token}")

    def student(self, id):
        return Visitor(self.app, f"/s/{self.links.students[id]}")

    def assignment(self, name="hw1"):
        return self.course.assignment(name)

    def code(self, id, name="hw1"):
        return self.assignment(name).built.sheet_codes[id]

    def key(self, id, name="hw1"):
        return key_of(self.folder, name, id)

    def answer(self, id, label, typed, name="hw1"):
        fields = {"sheet": self.code(id, name), "part": label, label: typed, "penalty": 1}
        return self.student(id).post(f"/my/a/{name}", fields)

    def score(self, id, name="hw1"):
        """The student's own mark, which the class's must equal."""
        self.wait(name)
        score = self.assignment(name).evaluate(id).score
        assert self.assignment(name).results().marked[id].score == score
        return score

    def add(self, text, name="hw1", top=False):
        file = self.folder / name / "assignment.toml"
        was = file.read_text(encoding="utf-8")
        file.write_text(f"{text}\n{was}" if top else f"{was}\n{text}\n", encoding="utf-8")

    def editor(self, name="hw1"):
        return self.instructor.get(f"/teach/a/{name}/edit").tree.get_element_by_id("editor")

    def press(self, form, button, **changes):
        """Press one of the editor's buttons, and return the form that comes back."""
        page = self.instructor.submit(form, do=button, **changes)
        return page.tree.get_element_by_id("editor")

    def save(self, form, **changes):
        """Save the editor's form, agree to its effects, and return what it said of them."""
        page = self.instructor.submit(form, do="save", **changes)
        if impact := page.text("impact"):
            page = self.instructor.submit(page.tree.get_element_by_id("editor"), do="save")
        assert "The assignment is saved" in page.text(), page.text()
        self.wait(form.action.split("/")[-2])
        return impact

    def create(self, name, text):
        (self.folder / name).mkdir()
        (self.folder / name / "assignment.toml").write_text(text, encoding="utf-8")
        self.course.publish(name)

    def table(self):
        """The gradebook as it is downloaded, by student."""
        data = self.instructor.client.get("/teach/gradebook/export").data.decode("utf-8-sig")
        return {row["student_id"]: row for row in csv.DictReader(io.StringIO(data))}

    def printed(self, id, name="hw1"):
        """The text of the first page of a student's PDF."""
        data = self.student(id).client.get(f"/my/a/{name}/sheet.pdf").data
        return pypdfium2.PdfDocument(data)[0].get_textpage().get_text_range()
