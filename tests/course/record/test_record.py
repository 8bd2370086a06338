"""The record, on SQLite and on PostgreSQL."""

import shutil
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from web.conftest import _original, built  # noqa: F401
from web.serving import ASSIGNMENT, DUE, Built, Site, eigensheet
from web.teaching import key_of

from eigensheet import Course, InputError
from eigensheet.course.record import links, tables
from eigensheet.course.record.database import VERSION_TABLE, connect, locate
from eigensheet.course.record.events import Answer, Answered, Channel, Event, new_action

# ruff: noqa: F811


def answer(text, id="ada"):
    what = Answered((Answer("part", "1a", text),), ("other",))
    return Event(what, id, Channel.PAGE, DUE.replace(microsecond=123456), new_action(), "", DUE)


def copy_of(built):
    return Built(shutil.copytree(built.home, built.home.with_name("copy")))


def refusal(built, source):
    result = eigensheet("grade", built.out, source, "--out", built.home / "results")
    assert result.exit_code == 2
    return result.output


def test_servers_that_start_together_migrate_once_to_the_tables_in_use(database):
    with ThreadPoolExecutor(4) as pool:
        engines = list(pool.map(lambda _: connect(locate(database)), range(4)))
    earlier = {"eigensheet_posts", "eigensheet_links", "eigensheet_outbox"}
    options = {"version_table": VERSION_TABLE, "include_name": lambda name, *_: name not in earlier}
    with engines[0].connect() as connection:
        assert (
            compare_metadata(MigrationContext.configure(connection, opts=options), tables.metadata)
            == []
        )
    for engine in engines:
        engine.dispose()


def test_events_come_back_as_they_went_in(course, database):
    event = answer("'); DROP TABLE -- ω 中 \0", "o'brien")
    with Course.open(course, database) as first:
        first.assignment("hw1").log.append([event])
    with Course.open(course, database) as second:
        (found,) = second.assignment("hw1").log.of_student("o'brien")
        assert second.assignment("hw2").log.everything() == []
    assert found == Event(*(getattr(event, name) for name in event.__struct_fields__[:-1]), seq=1)


def test_writers_who_read_the_same_events_cannot_both_add_to_them(course, database):
    together = Barrier(2)

    def add(text):
        with Course.open(course, database) as own:
            log = own.assignment("hw1").log
            together.wait(timeout=30)
            return log.append([answer(text)], seen=0)

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(add, "12")) == [False, True]
    with Course.open(course, database) as after:
        assert [event.seq for event in after.assignment("hw1").log.everything()] == [1]


def test_a_record_moves_to_the_database_that_is_named_and_is_then_asked_for(course, database):
    with Course.open(course) as first:
        first.submit("hw1", "ada", key_of(course, "hw1", "ada"))
        tokens = first.links.students
    with Course.open(course, database) as moved:
        assert (moved.result("hw1", "ada").score, moved.links.students) == (6, tokens)
    assert not (course / "course.sqlite").exists()
    with pytest.raises(InputError, match="Name that with --database"):
        Course.open(course)
    out = course / "hw1" / "out"
    assert "Marked 1 of 3" in eigensheet("grade", out, database, "--out", course / "r").output


def test_grade_reads_the_database_or_a_copy_of_it(built, tmp_path):
    site = Site(built)
    site.submit({"1a": built.key("ada")["1a"]})
    copy = tmp_path / "copy.sqlite"
    with (
        closing(sqlite3.connect(built.out / "server.sqlite")) as live,
        closing(sqlite3.connect(copy)) as to,
    ):
        live.backup(to)
    site.submit({"1b": built.key("ada")["1b"]})
    assert built.graded(copy)["ada"]["score"] == "1"
    assert built.graded(built.out / "server.sqlite")["ada"]["score"] == "2"
    assert built.graded(built.out, copy)["ada"]["score"] == "2"


def test_two_builds_with_the_very_same_sheets_stay_apart(built, database):
    retake = copy_of(built)
    shutil.rmtree(retake.out)
    text = ASSIGNMENT.replace('title = "Homework 3"', 'title = "Retake"\nseed = "Homework 3"')
    (retake.home / "hw.toml").write_text(text, encoding="utf-8")
    retake.build("--no-solutions")
    assert retake.course.sheet_codes == built.course.sheet_codes
    first, second = Site(built, database), Site(retake, database)
    first.submit({"1a": "71"})
    assert second.history() == []
    assert second.client.get(built.path("ada")).status_code == 404
    first.course.close(), second.course.close()


def test_attempts_outlast_a_new_title_and_a_late_enrolment(built):
    site = Site(built)
    site.submit({"1a": "71"})
    text = ASSIGNMENT.replace('title = "Homework 3"', 'title = "Renamed"\nseed = "Homework 3"')
    (built.home / "hw.toml").write_text(text, encoding="utf-8")
    with (built.home / "roster.csv").open("a", encoding="utf-8") as roster:
        roster.write("di,Di Madeup\n")
    built.build("--no-solutions", "--reissue")
    assert "Di Madeup" in site.open(None).text()
    assert site.submit({"1a": "72"}, "di").status == 200
    assert [id for id, row in built.graded().items() if row["score"]] == ["ada", "di"]


def test_a_copy_made_before_there_were_links_finds_the_attempts(built, database):
    laptop, site = copy_of(built), Site(built, database)
    site.submit({"1a": built.key("ada")["1a"]})
    assert laptop.graded(database)["ada"]["score"] == "1"
    site.course.close()


def test_a_link_replaced_on_one_server_stops_on_all_and_stays_stopped(built, database):
    first, stale = Site(built, database), copy_of(built)
    second, old = Site(stale, database), built.path("ada")
    assert second.client.get(old).status_code == 200
    links.replace_link(first.course.record, "ada")
    first.course.refresh()
    for server in (second, Site(stale, database)):  # running, and started again
        assert server.client.get(old).status_code == 404
        assert server.client.get(built.path("ada")).status_code == 200
        server.course.close()
    first.course.close()


def test_a_newer_format_is_refused(built, database):
    with Course.open(built.out, database) as course, course.record.writing() as connection:
        connection.execute(sa.text(f"UPDATE {VERSION_TABLE} SET version_num = '999'"))
    assert "newer Eigensheet" in refusal(built, database)


def test_a_database_that_never_served_the_assignment_is_not_an_empty_class(built, database):
    assert any(
        each in refusal(built, database) for each in ("no such file", "no Eigensheet server")
    )
    connect(locate(database)).dispose()
    assert "'Homework 3' was never served" in refusal(built, database)


def test_another_programs_database_is_refused_and_left_alone(built, tmp_path):
    with closing(sqlite3.connect(other := tmp_path / "other.sqlite")) as connection:
        connection.execute("CREATE TABLE recipes (name)")
    (text := tmp_path / "notes.txt").write_text("Not a database at all. " * 20, encoding="utf-8")
    for file, cause in ((other, "no Eigensheet server"), (text, "cannot be opened as a database")):
        before = file.read_bytes()
        assert cause in refusal(built, f"sqlite:///{file}")
        assert file.read_bytes() == before


def test_errors_name_the_cure_and_never_the_password(built, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    for url, cause in (
        (f"postgresql://me:hunter2@/marks?host={tmp_path}", "Install 'psycopg[binary]'"),
        ("mysql://me:hunter2@/marks", "must be an SQLite file"),
        ("sqlite://", "must be an SQLite file"),
    ):
        assert cause in (told := refusal(built, url)) and "hunter2" not in told
