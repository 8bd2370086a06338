"""The instructor's and a student's pages of a course, timed over loopback for speed.py."""

import shutil
import statistics
import time
from pathlib import Path

from serving import HERE, Browser, Server, read_table, start_course

STAFF_PAGES = "", "/a/hw", "/desk", "/gradebook", "/people"


def first_and_later(browser, path):
    first, *later = (browser.timed_get(path)[0] for _ in range(4))
    return f"{first * 1000:,.0f} ms, then {statistics.median(later) * 1000:,.0f} ms"


def figures(built):
    """Make a course of this build, with the roster and the answers that were last written."""
    start_course(home := Path("course").resolve())
    shutil.copy("roster.csv", home)
    shutil.copy("hw.toml", home / "hw" / "assignment.toml")
    shutil.move(built, home / "hw" / "out")
    answers = Path("answers.csv")
    # With one worker, a later request meets the process that answered the first.
    with Server(HERE, home, "--workers", 1) as server:
        staff = server.instructor()
        staff.get("/teach")
        start = time.perf_counter()
        staff.hand_in("hw", answers.read_bytes())
        yield "Reading and marking an uploaded table", f"{time.perf_counter() - start:.1f} s"
        for path in STAFF_PAGES:
            yield f"`/teach{path}`", first_and_later(staff, f"/teach{path}")
        student = Browser(server, server.student_links()["s00000"])
        yield "A student's assignment", first_and_later(student, "/my/a/hw")
        staff.expect_marks(len(read_table(answers)), 1)  # last, or it would warm those pages
