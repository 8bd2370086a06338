"""Real servers of a course, each on a free port of 127.0.0.1, and `kill -9`."""

import os
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException
from threading import Event
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest
from web.serving import answers_of, link_of, running
from web.teaching import ROSTER, School

from eigensheet.course.background import jobs_of


class Student:
    def __init__(self, server, course, id):
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self.opener.open(f"{server.address}{link_of(course, id)}").close()
        with self.opener.open(f"{server.address}/my/a/hw1") as page:
            self.hidden = dict(
                re.findall(r'name="(csrf|sheet)" value="(\w+)"', page.read().decode())
            )

    def answer(self, server, typed):
        form = urlencode(self.hidden | {"part": "1a", "1a": typed}).encode()
        try:
            with self.opener.open(f"{server.address}/my/a/hw1", form, timeout=60) as page:
                return page.status
        except HTTPError as error:
            self.refusal = error.read().decode()
            return error.code


def typed_by(course, database):
    school = School(course, database)
    found = {id: answers_of(school.assignment(), id) for id in school.course.config.names}
    school.course.close()
    return [(id, post["1a"]) for id, posts in found.items() for post in posts]


def test_two_servers_share_sessions_and_the_limit_on_attempts(course, database):
    arguments = course, "--database", database, "--workers", 2
    with running(*arguments) as one, running(*arguments) as other, ThreadPoolExecutor(12) as pool:
        ada = Student(one, course, "ada")
        statuses = pool.map(lambda n: ada.answer((one, other)[n % 2], 9000 + n), range(12))
        assert sorted(statuses) == [200] * 3 + [409] * 9
        with ada.opener.open(f"{other.address}/health") as health:
            assert b'"ok"' in health.read()
    assert len(typed_by(course, database)) == 3
    assert link_of(course, "ada")[3:] not in one.output + other.output


def test_a_kill_during_a_rush_loses_nothing(course, database):
    with (course / "hw1" / "assignment.toml").open("a") as file:
        file.write("[server]\nattempts = 100\n")
    acknowledged, enough = [], Event()
    with running(course, "--database", database) as server, ThreadPoolExecutor(6) as pool:

        def keep_posting(id, first):
            student = Student(server, course, id)
            with suppress(OSError, HTTPException):
                for typed in map(str, range(first, first + 25)):
                    assert student.answer(server, typed) == 200
                    acknowledged.append((id, typed))
                    if len(acknowledged) >= 40:
                        enough.set()

        posting = pool.map(keep_posting, ("ada", "bo", "cy") * 2, range(9000, 9600, 100))
        assert enough.wait(timeout=60)
        server.process.kill()
        list(posting)
    assert set(typed_by(course, database)) >= set(acknowledged)


@pytest.mark.parametrize(
    ("work", "stage"), [("build", "Typesetting"), ("grade", "Writing feedback")]
)
def test_a_kill_during_a_job_loses_nothing(school, work, stage):
    out, page, jobs = school.folder / "hw1" / "out", "/teach/a/hw1", jobs_of(school.course, "hw1")
    for id in ("ada", "bo", "cy"):
        school.answer(id, "1a", school.key(id)["1a"])
    school.instructor.post(f"{page}/job", work="grade")
    (scores,) = school.folder.rglob("scores.csv")
    kept = [out / "issued.json", out / "sheets" / "ada.pdf", scores]
    before = [path.read_bytes() for path in kept]
    (school.folder / "roster.csv").write_text(ROSTER + "di,Di Madeup\n")
    command = [sys.executable, "-m", "eigensheet.course.background", school.folder, "hw1", work]
    with subprocess.Popen(command) as process:
        while (job := jobs.latest()).stage != stage or not job.is_going:
            assert process.poll() is None
            time.sleep(0.002)
        os.kill(process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    assert [path.read_bytes() for path in kept] == before
    (school.folder / "roster.csv").write_text(ROSTER)  # or the page would issue a sheet first
    assert "interrupted" in school.instructor.get(page).text("job-outcome")
    assert school.answer("ada", "1b", school.key("ada")["1b"]).status == 200
    school.instructor.post(f"{page}/job", work=work)
    assert school.wait().state == "done"
    assert school.score("ada") == 2
