"""The store, on SQLite and on PostgreSQL."""

import shutil
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from threading import Barrier

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from web.serving import ASSIGNMENT, DAY, DUE, Built, Site

from eigensheet.errors import InputError
from eigensheet.web.store.database import VERSION_TABLE, connect, locate, metadata
from eigensheet.web.store.history import Post
from eigensheet.web.store.posts import INSTRUCTOR, Store, collected, open_store

FORMAT_1 = Path(__file__).parents[2] / "data" / "format-1" / "server.sqlite"


def copy_of(built):
    return Built(shutil.copytree(built.home, built.home.with_name("copy")))


def test_servers_that_start_together_migrate_once_to_the_tables_in_use(database):
    with ThreadPoolExecutor(4) as pool:
        engines = list(pool.map(lambda _: connect(locate(database), create=True), range(4)))
    with engines[0].connect() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, metadata) == []
    for engine in engines:
        engine.dispose()


def test_posts_come_back_as_they_went_in(built, database):
    post = Post(DUE.replace(microsecond=123456), {"1a": "'); DROP TABLE -- ω 中 \0"}, ("1b",))
    with open_store(database, built.course) as store:
        store.append("o'brien", "code", lambda history: post)
    with open_store(database, built.course) as store:
        assert store.histories() == {("o'brien", "code"): [post]}


def test_writers_who_read_the_same_history_cannot_both_add_to_it(built, database):
    together = Barrier(2)

    def only_post(typed):
        def decide(history):
            if history:
                return None
            together.wait(timeout=30)
            return Post(DUE, {"1a": typed})

        with open_store(database, built.course) as store:
            store.append("ada", "code", decide)
            return store.history("ada", "code")

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(only_post, "12")
    assert first == second
    assert len(first) == 1


def test_grade_reads_the_store(built, database):
    with open_store(database, built.course) as store:
        site = Site(built, store)
        site.submit({"1a": "71"})
        site.submit({"1a": built.key("ada")["1a"]})
    (found,) = collected(database, built.course).submissions
    assert (found.student_id, found.submitted) == ("ada", DUE - DAY)
    assert found.answers == {"1a": built.key("ada")["1a"]}
    assert float(built.graded(database)["ada"]["score"]) == 1


def test_two_assignments_with_the_very_same_sheets_stay_apart(built, database):
    retake = copy_of(built)
    shutil.rmtree(retake.out)
    text = ASSIGNMENT.replace('title = "Homework 3"', 'title = "Retake"\nseed = "Homework 3"')
    (retake.home / "hw.toml").write_text(text, encoding="utf-8")
    retake.build("--no-solutions")
    assert retake.course.sheet_codes == built.course.sheet_codes
    with open_store(database, built.course) as one, open_store(database, retake.course) as other:
        Site(built, one).submit({"1a": "71"})
        second = Site(retake, other)
        assert second.history() == []
        assert second.client.get(built.path("ada")).status_code == 404


def test_attempts_outlast_a_new_title_and_a_late_enrolment(site, built):
    site.submit({"1a": "71"})
    text = ASSIGNMENT.replace('title = "Homework 3"', 'title = "Renamed"\nseed = "Homework 3"')
    (built.home / "hw.toml").write_text(text, encoding="utf-8")
    with (built.home / "roster.csv").open("a", encoding="utf-8") as roster:
        roster.write("di,Di Madeup\n")
    built.build("--no-solutions", "--reissue")
    assert "Di Madeup" in site.open(None).text()
    assert site.submit({"1a": "72"}, "di").status == 200
    found = collected(str(built.out), built.course).submissions
    assert [each.student_id for each in found] == ["ada", "di"]


def test_a_copy_made_before_there_were_links_finds_the_attempts(built, database):
    laptop = copy_of(built)
    with open_store(database, built.course) as store:
        Site(built, store).submit({"1a": "71"})
    assert len(collected(database, laptop.course).submissions) == 1


def test_a_link_replaced_on_one_server_stops_on_all_and_stays_stopped(built, database):
    with open_store(database, built.course) as one:
        first, stale = Site(built, one), copy_of(built)
        with open_store(database, stale.course) as other:
            second = Site(stale, other)
            assert second.open().status == 200
            new = first.classroom.replace_link("ada")
            for server in (second, Site(stale, other)):  # running, and started again
                assert server.open().status == 404
                assert server.client.get(new).status_code == 200
                assert server.open("bo").status == 200
            assert "newer links for ada" in next(server.classroom.notes())


def test_the_database_holds_no_token(site, built):
    assert built.path("ada")[3:].encode() not in (built.out / "server.sqlite").read_bytes()


def test_a_newer_format_is_refused(built, database):
    with open_store(database, built.course) as store, store.engine.begin() as connection:
        connection.execute(sa.text(f"UPDATE {VERSION_TABLE} SET version_num = '999'"))
    with pytest.raises(InputError, match="newer Eigensheet"):
        collected(database, built.course)


def test_a_database_that_never_served_the_assignment_is_not_an_empty_class(built, database):
    with pytest.raises(InputError, match=r"no such file|no Eigensheet server has used"):
        collected(database, built.course)
    connect(locate(database), create=True).dispose()
    with pytest.raises(InputError, match="'Homework 3' was never served"):
        collected(database, built.course)


def test_other_files_are_refused_and_left_alone(built, tmp_path):
    other, text = tmp_path / "other.sqlite", tmp_path / "notes.txt"
    with closing(sqlite3.connect(other)) as connection:
        connection.execute("CREATE TABLE recipes (name)")
    text.write_text("Not a database at all. " * 20, encoding="utf-8")
    for file, cause in ((other, "no Eigensheet server"), (text, "cannot be opened as a database")):
        before = file.read_bytes()
        with pytest.raises(InputError, match=cause):
            collected(str(file), built.course)
        assert file.read_bytes() == before


def test_errors_name_the_cure_and_never_the_password(built, tmp_path, monkeypatch):
    nowhere = f"postgresql://me:hunter2@/marks?host={tmp_path}"
    monkeypatch.setitem(sys.modules, "psycopg", None)
    for url, cause in (
        (nowhere, r"Install 'psycopg\[binary\]'"),
        ("mysql://me:hunter2@/marks", "must be an SQLite file"),
        ("sqlite://", "must be an SQLite file"),
    ):
        with pytest.raises(InputError, match=cause) as caught:
            collected(url, built.course)
        assert "hunter2" not in str(caught.value)


def test_the_first_format_opens_whole(tmp_path):
    engine = connect(locate(str(shutil.copy(FORMAT_1, tmp_path))), create=False)
    store, other = Store(engine, "first"), Store(engine, "second")

    def at(minute):
        return datetime(2027, 3, 5, 16, minute, 30, 250000, tzinfo=UTC)

    assert store.histories() == {
        ("ada", "code-a"): [
            Post(at(1), {"1a": "0.5 mm"}),
            Post(at(2), {"1b": "ω = 16,3 Hz"}),
            Post(at(3), {"1a": "450 µm"}, ("1b",)),
        ],
        ("bo", "code-b"): [Post(at(4), {"2a": "5", "2b": "12 kN/m"})],
    }
    assert other.histories() == {("ada", "code-c"): [Post(at(5), {"1a": "B"})]}
    holders = {token: store.holder(token) for token in ("own", "ada-old", "ada-new", "bo")}
    assert holders == {"own": INSTRUCTOR, "ada-old": None, "ada-new": "ada", "bo": "bo"}
    assert other.holder("bo") is None
    engine.dispose()
