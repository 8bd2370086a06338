"""What each release stored opens whole. Later releases must keep these passing."""

import calendar
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from web.serving import Built, answers_of, eigensheet, rows
from web.teaching import School, Visitor

from eigensheet import Course, InputError
from eigensheet.course import backups
from eigensheet.course.lms.ties import read_ties
from eigensheet.course.marking import desk, explaining, requests
from eigensheet.course.migration.importing import marks_moved
from eigensheet.course.people import practice
from eigensheet.course.record import database as databases
from eigensheet.course.record.outbox import Outbox
from eigensheet.submissions.paper.scans import VARIABLE
from eigensheet.web.app import create_app

DATA = Path(__file__).parents[2] / "data"
TERM = DATA / "format-2-term"
EXPECTED = json.loads((TERM / "expected.json").read_bytes())
NOW = datetime.fromisoformat(EXPECTED["now"])
# Fay's right answer now counts, and Dee's score waits for the cell that holds #DIV/0!.
MOVED = {("hw2", "fay"): (0, 2), ("hw2", "dee"): (3, None)}
# Ada has answered her new sheet, so her answer to the voided one is in her history, off the desk.
ANSWERED_AGAIN = "hw3", "ada", "", "1a: 23.45208"


@pytest.fixture(autouse=True)
def _no_handwriting_model(monkeypatch):
    monkeypatch.setenv(VARIABLE, "none")  # so the scans must open as they were read


def unpacked(name, folder):
    with zipfile.ZipFile(name if isinstance(name, Path) else TERM / name) as archive:
        for member in archive.infolist():
            os.utime(archive.extract(member, folder), (0, calendar.timegm(member.date_time)))
    return folder


def opened(folder, database=None):
    return Course.open(folder, database, clock=lambda: NOW)


def assert_whole(course, expected, moved=None):
    """Compare a course with what release 0.2.0 reported of it."""
    moved, waiting, asked, outbox = moved or {}, [], [], []
    for name, was in expected["assignments"].items():
        assignment = course.assignment("sheet" if course.is_lone else name)
        for id, student in was["students"].items():
            found = course.result(assignment.name, id)
            assert found.score == pytest.approx(moved.get((name, id), [student["score"]])[-1]), (
                name,
                id,
            )
            assert found.max_score == student["max_score"]
            assert found.history.used == student["attempts_used"], (name, id)
            assert sum(found.history.help_costs.values()) == pytest.approx(
                sum(float(cost) for key, cost in student["help"].items() if key[:4] != "step")
            )
            assert found.history.granted.keys() >= student["extra_attempts"].keys() - {""}
            if (name, id) not in moved:
                assert {n: mark.score for n, mark in found.parts.items()} == pytest.approx(
                    student["parts"]
                )
            asked += [(name, id, e.request.what.text, e.note) for e in requests.exchanges(found)]
        made = explaining.decisions_in(assignment.shared())
        assert len(made) == was["rulings"]
        assert [each.number for each in made if each.undone] == was["rulings_undone"]
        assert {(name, e.student_id): (e.before, e.after) for e in marks_moved(assignment.log)} == {
            key: scores for key, scores in moved.items() if key[0] == name
        }
        lines = (item.line for case in desk.waiting(assignment) for item in case.items)
        waiting += [(name, line.student_id, line.label, line.text) for line in lines]
        outbox += [(name, e.sub, e.score) for e in Outbox(assignment.log).updates().values()]
    listed = [(e["assignment"], e["student_id"], e["label"], e["text"]) for e in expected["desk"]]
    if ANSWERED_AGAIN in listed:
        listed.remove(ANSWERED_AGAIN)
        assert {"1a": ANSWERED_AGAIN[3][4:]} in answers_of(course.assignment("hw3"), "ada")
    assert sorted(e for e in waiting if e[1] != "fay") == sorted(e for e in listed if e[1] != "fay")
    assert sorted(asked) == sorted(
        (e["assignment"], e["student_id"], e["text"], e["reply"]["note"] if e["reply"] else "")
        for e in expected["requests"]
    )
    assert sorted(outbox) == sorted(
        (e["assignment"], e["sub"], e["score"]) for e in expected["outbox"]
    )
    links, people = expected["links"], course.record.people()
    assert {id: each.token for id, each in people.students.items()} == links["students"]
    assert {name: each.token for name, each in people.staff.items()} == {
        "": links["instructor"],
        **{name: each["token"] for name, each in links["colleagues"].items()},
    }
    if not course.is_lone:
        for id, line in expected["totals"].items():
            if id not in (student for _, student in moved):
                assert course.total(id) == pytest.approx(line["total"]), id
        for id, tried in expected["practice"].items():
            found = practice.record_of(course.record, id)
            assert {key: (e.is_mastered, e.mistakes) for key, e in found.items()} == {
                key: (e["is_mastered"], e["mistakes"]) for key, e in tried.items()
            }
        assert read_ties(course.record).students == expected["lms"]["students"]


def test_a_term_of_format_2_opens_whole(tmp_path, database):
    folder = unpacked("folder.zip", tmp_path / "course")
    cookie_key, decisions = (
        (folder / ".cookie-key").read_bytes(),
        (folder / "hw2/out/decisions.json").read_bytes(),
    )
    for _ in range(2):
        with opened(folder, database) as course:
            assert_whole(course, EXPECTED["folder"], MOVED)
            assert course.total("fay") == pytest.approx(EXPECTED["known_fault"]["should_total"])
            assert create_app(course).secret_key == cookie_key
    assert not [*folder.glob("*/out/*.sqlite"), *folder.glob("*/out/decisions.json")]
    assert (folder / "removed/format-2/hw2/out/decisions.json").read_bytes() == decisions
    examined = eigensheet("doctor", folder, "--database", database)
    assert examined.exit_code == 0 and "moved the mark of fay from 0 to 2" in examined.output


def test_every_page_of_an_upgraded_term_opens(tmp_path):
    school = School(unpacked("folder.zip", tmp_path / "course"))
    school.now, expected = NOW, EXPECTED["folder"]
    assert "from 0 to 2" in school.instructor.get("/teach/a/hw2").text("moved")
    for path in (
        "",
        "/desk",
        "/gradebook",
        "/people",
        "/practice",
        "/lms",
        "/a/exam/paper",
        "/a/hw4",
    ):
        assert school.instructor.get(f"/teach{path}").status == 200, path
    for name, was in expected["assignments"].items():
        for id in was["students"]:
            assert school.instructor.get(f"/teach/a/{name}/student?id={id}").status == 200
        for file in expected["files"]["dropped"][name]:
            sent = school.instructor.client.get(f"/teach/a/{name}/submission?file={file}")
            assert sent.data == (school.folder / name / "submissions" / file).read_bytes()
    for id in expected["roster"]:
        assert school.student(id).get("/my/a/hw2/second-look").status == 200
    for token in expected["links"]["dead"].values():
        assert Visitor(school.app).get(f"/s/{token}").status == 404


def test_a_backup_of_format_2_opens_whole(tmp_path, database):
    backups.restore(TERM / "backup.zip", folder := tmp_path / "course")
    with opened(folder, database) as course:
        with pytest.raises(InputError, match=r"there is no file .*marks\.csv"):
            course.result("hw1", "ada")  # that release left it out of its backups
        shutil.copy(unpacked("folder.zip", tmp_path / "original") / "marks.csv", folder)
        assert_whole(course, EXPECTED["backup"], MOVED)


def as_format_2(file, url):
    """Put a shared SQLite file's rows in another database, as that release would have."""
    source, target = (databases.engine_for(databases.locate(str(each))) for each in (file, url))
    config, tables = Config(), sa.MetaData()
    config.set_main_option("script_location", str(Path(databases.__file__).parent / "migrations"))
    with source.connect() as reading, target.begin() as writing:
        config.attributes["connection"] = writing
        command.upgrade(config, "2")
        tables.reflect(reading, only=lambda name, _: "version" not in name)
        for table in tables.tables.values():
            writing.execute(table.insert(), [*reading.execute(table.select()).mappings()])
    source.dispose(), target.dispose()


def test_a_shared_database_of_format_2_opens_whole(tmp_path, database):
    old = unpacked("shared.zip", tmp_path / "old")
    as_format_2(old / "shared.sqlite", database)
    with opened(old / "course") as course, pytest.raises(InputError, match="give that again"):
        course.result("hw1", "ada")  # it is not taken for a course in which nobody answered
    with opened(old / "course", database) as course:
        assert_whole(course, EXPECTED["shared"])
    assert database.startswith("postgresql") or (tmp_path / "shared.sqlite.format-2").is_file()


def test_a_lone_build_of_format_2_is_graded_untouched_and_then_served(tmp_path):
    built, expected = Built(unpacked("lone.zip", tmp_path)), EXPECTED["lone"]
    scores = [each["score"] for each in expected["assignments"]["out"]["students"].values()]

    def graded():
        return [float(row["score"]) if row["score"] else None for row in built.graded().values()]

    before = (built.out / "server.sqlite").read_bytes()
    assert graded() == pytest.approx(scores, abs=1e-4)
    assert (built.out / "server.sqlite").read_bytes() == before
    with opened(built.out) as course:
        assert_whole(course, expected)
        client = create_app(course).test_client()
        assert client.get(f"/s/{expected['links']['students']['bo']}").status_code == 200
        assert client.get(f"/s/{expected['links']['dead']['bo']}").status_code == 404
    assert graded() == pytest.approx(scores, abs=1e-4)


def test_grade_gives_the_same_before_and_after_the_upgrade(tmp_path):
    folder = unpacked("folder.zip", tmp_path / "course")

    def graded(name):
        out, results = folder / name / "out", tmp_path / name
        eigensheet(
            "grade", out, out, folder / name / "submissions", "--out", results, "--no-feedback"
        )
        return rows(results / "scores.csv")

    names = list(EXPECTED["folder"]["assignments"])
    before = [*map(graded, names)]
    assert not (folder / "course.sqlite").exists()
    with opened(folder) as course:
        course.complete_gradebook()
    assert [*map(graded, names)] == before


# It dies at the nth call of a function, as it would from `kill -9`.
KILLED = """
import os, sys
from unittest.mock import patch
from pkgutil import resolve_name
from eigensheet import Course

name, calls = sys.argv[2], iter(range(int(sys.argv[3]) - 1, -1, -1))
real = resolve_name(name)
with patch(name, lambda *a, **k: real(*a, **k) if next(calls) else os._exit(9)):
    Course.open(sys.argv[1]).complete_gradebook()
"""
IMPORTING = "eigensheet.course.migration.importing"


@pytest.mark.parametrize(
    ("function", "call"),
    [
        ("eigensheet.course.record.opening.write_atomically", 1),
        (f"{IMPORTING}._import_links", 1),
        (f"{IMPORTING}.Outbox", 3),  # within the transaction
        (f"{IMPORTING}._record_zone", 3),  # just after it
        ("os.unlink", 40),
        (f"{IMPORTING}._with_logs", 16),  # with some of the stores deleted
    ],
)
def test_a_kill_during_the_upgrade_loses_and_doubles_nothing(tmp_path, function, call):
    folder = unpacked("folder.zip", tmp_path / "course")
    killed = subprocess.run(
        [sys.executable, "-c", KILLED, folder, function, str(call)], check=False
    )
    assert killed.returncode == 9
    with opened(folder) as course:
        assert_whole(course, EXPECTED["folder"], MOVED)


def test_the_small_course_of_format_2_opens_whole(tmp_path):
    school = School(shutil.copytree(DATA / "format-2", tmp_path / "course"))
    # Of one point a part, Ada typed two right; Bo uploaded one, and was given half of another.
    assert [school.score(id) for id in ("ada", "bo", "cy")] == [2, 1.5, None]
    assert "Method" in school.student("bo").get("/my/a/hw1").text()
    assert "Please look at my sign." in school.assistant().get("/teach/desk").text()
    assert practice.record_of(school.course.record, "cy")["simple-pendulum"].is_mastered
    assert read_ties(school.course.record).sites[0].columns == {
        "https://lms.example.edu/items/1": "hw1"
    }


def test_format_1_opens_whole(tmp_path):
    """Its two files were saved apart, so the build is given the database's names for its sheets."""
    out = shutil.copytree(DATA / "format-1", tmp_path / "out")
    issued = json.loads((out / "issued.json").read_bytes())
    (id, sheet), *_ = issued["students"].items()
    (out / "database-key.txt").write_text("first")
    with closing(sqlite3.connect(out / "server.sqlite")) as connection, connection:
        change = "UPDATE eigensheet_posts SET student_id = ?, sheet_code = ? WHERE sheet_code = ?"
        connection.execute(change, (id, sheet["code"], "code-a"))
    before = (out / "server.sqlite").read_bytes()
    assert eigensheet("grade", out, out, "--out", tmp_path / "r", "--no-feedback").exit_code == 0
    assert (out / "server.sqlite").read_bytes() == before
    with opened(out) as course:
        found = course.result("sheet", id)
        assert (found.answers, found.history.used) == ({"1a": "450 µm"}, {"1a": 2, "1b": 1})
        times = [event.arrived.isoformat() for event in found.history.events]
        assert times == [f"2027-03-05T16:0{minute}:30.250000+00:00" for minute in (1, 2, 3)]
        assert len(course.assignment("sheet").log.everything()) == 4
    assert (out / "server.sqlite.format-1").is_file()


@pytest.mark.parametrize("name", ["folder.zip", "backup.zip"])
def test_format_3_opens_whole(tmp_path, database, name):
    """It is the term above, upgraded and then used, so that it has every kind of event."""
    folder = tmp_path / "course"
    (backups.restore if name == "backup.zip" else unpacked)(DATA / "format-3" / name, folder)
    expected = json.loads((DATA / "format-3" / "expected.json").read_bytes())
    with opened(folder, database) as course:
        for assignment, scores in expected["scores"].items():
            assert {id: course.result(assignment, id).score for id in scores} == pytest.approx(
                scores
            )
        events = (event for each in course.assignments() for event in each.log.everything())
        assert sorted({type(event.what).__name__ for event in events}) == expected["kinds"]
        totals = {id: course.total(id) for id in course.config.names}
        assert totals == pytest.approx(expected["totals"]) and course.totals_are_released
        assert course.links.students["ada"] == EXPECTED["folder"]["links"]["students"]["ada"]
        assert practice.record_of(course.record, "ada")["damped-decay"].is_mastered
        assert read_ties(course.record).students == EXPECTED["folder"]["lms"]["students"]
    assert eigensheet("doctor", folder, "--database", database).exit_code == 0
