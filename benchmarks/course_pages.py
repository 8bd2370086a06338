"""The instructor's and a student's pages of a course, timed in this process for speed.py."""

import re
import shutil
import statistics
import time
from pathlib import Path

from eigensheet.course.issuing.links import read_links
from eigensheet.course.term.jobs import job_of
from eigensheet.web.app import create_course_app
from eigensheet.web.campus import Campus

STAFF_PAGES = "", "/a/hw", "/desk", "/gradebook", "/people"


def timed(action):
    start = time.perf_counter()
    assert action().status_code == 200
    return time.perf_counter() - start


def first_and_later(client, path):
    first, *later = (timed(lambda: client.get(path, follow_redirects=True)) for _ in range(4))
    return f"{first * 1000:,.0f} ms, then {statistics.median(later) * 1000:,.0f} ms"


def figures(built):
    """Make a course of this build, with the roster and the answers that were last written."""
    folder = Path("course").resolve()
    (folder / "hw").mkdir(parents=True)
    (folder / "course.toml").write_text('title = "Benchmark"\n', encoding="utf-8")
    shutil.copy("roster.csv", folder)
    shutil.copy("hw.toml", folder / "hw" / "assignment.toml")
    shutil.move(built, folder / "hw" / "out")
    campus = Campus(folder, None, "http://localhost")
    app = create_course_app(campus)
    staff, student, links = app.test_client(), app.test_client(), read_links(folder)
    home = staff.get(f"/i/{links.instructor}", follow_redirects=True).text
    csrf = re.search(r'name="csrf" value="(\w+)"', home)[1]

    start = time.perf_counter()
    with Path("answers.csv").open("rb") as file:
        staff.post("/teach/a/hw/submissions", data={"csrf": csrf, "file": file})
    while (job := job_of(campus.term.slot("hw"))).is_going:
        time.sleep(0.1)
    assert job.state == "done", job.notes
    yield "Reading and marking an uploaded table", f"{time.perf_counter() - start:.1f} s"
    for path in STAFF_PAGES:
        yield f"`/teach{path}`", first_and_later(staff, f"/teach{path}")
    student.get(f"/s/{links.students['s00000']}")
    yield "A student's assignment", first_and_later(student, "/my/a/hw")
    campus.close()
