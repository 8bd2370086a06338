"""Files that are lost or damaged, and a disk that is full."""

import errno
import sys
import zipfile
from urllib.error import HTTPError

import psutil
import pytest
import sqlalchemy as sa
from web.serving import eigensheet, running
from web.teaching import School, key_of
from web.test_course_servers import Student, typed_by

from eigensheet import Course, InputError
from eigensheet.course import backups
from eigensheet.course.record import tables

LOSSES = {"deleted": lambda path: path.unlink(), "emptied": lambda path: path.write_bytes(b"")}


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("name", ["course.sqlite", "hw1/out/issued.json"])
@pytest.mark.parametrize("is_running", [True, False])
def test_a_lost_file_is_named_and_nothing_goes_on_without_it(course, name, loss, is_running):
    school = School(course)
    school.answer("ada", "1a", school.key("ada")["1a"])
    ada, form = school.student("ada"), {"sheet": school.code("ada"), "part": "1b", "1b": "5"}
    if not is_running:
        school.course.close()
    LOSSES[loss](course / name)
    file, name, out = course / name, name.rpartition("/")[2], course / "hw1" / "out"
    if is_running:
        for page in (ada.get("/my/a/hw1"), ada.post("/my/a/hw1", form)):
            assert page.status == 503 and name in page.text() and "backup" in page.text()
        assert school.instructor.get("/teach/gradebook/export").status in (422, 503)
        health = ada.client.get("/health")
        assert health.status_code == 503 and name in health.json["status"]
    for call in ("result", "hw1", "ada"), ("total", "ada"), ("publish", "hw1"):
        with pytest.raises(InputError, match=f"{name}.*backup"), Course.open(course) as again:
            getattr(again, call[0])(*call[1:])
    graded = eigensheet("grade", out, out, "--out", course.parent / "results")
    assert graded.exit_code == 2 and name in graded.output
    assert loss == "emptied" or not file.exists()


@pytest.mark.parametrize("table", [tables.events, tables.courses], ids=lambda table: table.name)
def test_an_emptied_table_is_noticed(course, database, table):
    school = School(course, database)
    school.answer("ada", "1a", "5")
    with school.course.record.engine.begin() as connection:
        connection.execute(table.delete())
    assert school.instructor.get("/teach/gradebook").status == 503
    assert school.instructor.client.get("/health").status_code == 503
    school.course.close()
    with pytest.raises(InputError, match=r"has been emptied.*backup"):
        Course.open(course, database)


@pytest.mark.parametrize("name", ["assignment.toml", "out/issued.json"])
def test_one_damaged_assignment_stops_no_other_and_no_backup(course, tmp_path, name):
    with Course.open(course) as before:
        before.submit("hw1", "ada", key_of(course, "hw1", "ada"))
    whole = (course / "hw1" / name).read_bytes()
    (course / "hw1" / name).write_text("[[{")
    school = School(course)
    home = school.student("ada").get("/my")
    assert "HW2" in home.text() and "1 assignment cannot be shown" in home.text()
    assert school.student("ada").get("/my/a/hw1").status == 503
    assert school.answer("ada", "1a", "5", "hw2").status == 200
    assert "Needs mending" in school.instructor.get("/teach").text()
    (tmp_path / "b.zip").write_bytes(school.instructor.client.get("/teach/backup.zip").data)
    backups.restore(tmp_path / "b.zip", tmp_path / "again")
    assert (tmp_path / "again" / "hw1" / name).read_text() == "[[{"
    (tmp_path / "again" / "hw1" / name).write_bytes(whole)
    assert [School(tmp_path / "again").score("ada", each) for each in ("hw1", "hw2")] == [6, 0]


@pytest.mark.parametrize("overrides", ["../marks.csv", "../tables/marks.csv", "../../marks.csv"])
def test_a_backup_has_the_overrides_and_what_was_withdrawn(school, tmp_path, overrides):
    (school.folder / "tables").mkdir()
    (school.folder / "hw1" / overrides).write_text("student_id,label,score\nada,,4\n")
    school.add(f'[marking]\noverrides = "{overrides}"')
    school.instructor.upload("/teach/a/hw1/submissions", "a.csv", "student_id,1a\nbo,1\n")
    school.instructor.post("/teach/a/hw1/submissions/withdraw", file="upload-0001/a.csv")
    (tmp_path / "b.zip").write_bytes(school.instructor.client.get("/teach/backup.zip").data)
    backups.restore(tmp_path / "b.zip", tmp_path / "far" / "away")
    again = School(tmp_path / "far" / "away")
    assert (again.score("ada"), again.score("bo")) == (4, None)
    assert (
        "bo,1" in again.instructor.client.get("/teach/a/hw1/submission?file=upload-0001/a.csv").text
    )


def test_a_restore_onto_a_full_disk_says_so_and_leaves_nothing(school, tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "b.zip").write_bytes(school.instructor.client.get("/teach/backup.zip").data)
    monkeypatch.setattr(zipfile.shutil, "copyfileobj", full)
    result = eigensheet("teach", tmp_path / "to" / "again", "--restore", tmp_path / "b.zip")
    assert result.exit_code == 2 and "the disk is full" in result.output
    assert not list((tmp_path / "to").iterdir())


def fill_the_disk(server, database, is_full):
    """Stop the server's own files from growing, and have PostgreSQL fail as it does when full."""
    limit = (1 if is_full else psutil.RLIM_INFINITY, psutil.RLIM_INFINITY)
    for process in psutil.Process(server.process.pid).children():
        process.rlimit(psutil.RLIMIT_FSIZE, limit)
    if database.startswith("postgresql"):
        fail = (
            "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            "RAISE disk_full; END $$; CREATE TRIGGER no_room BEFORE INSERT "
            "ON eigensheet_events EXECUTE FUNCTION no_room()"
        )
        engine = sa.create_engine(database.replace("postgresql:", "postgresql+psycopg:"))
        with engine.begin() as connection:
            connection.exec_driver_sql(fail if is_full else "DROP FUNCTION no_room CASCADE")
        engine.dispose()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits another process's files")
def test_a_full_disk_refuses_clearly_and_loses_nothing(course, database):
    with running(course, "--database", database, "--workers", 1) as server:
        ada = Student(server, course, "ada")
        assert ada.answer(server, "9001") == 200
        fill_the_disk(server, database, True)
        assert ada.answer(server, "9002") == 503 and "disk is full" in ada.refusal
        with ada.opener.open(f"{server.address}/my/a/hw1") as page:
            assert 'value="9001"' in page.read().decode()
        with pytest.raises(HTTPError, match="503") as health:
            ada.opener.open(f"{server.address}/health")
        assert b"disk is full" in health.value.read()
        fill_the_disk(server, database, False)
        assert ada.answer(server, "9003") == 200
        ada.opener.open(f"{server.address}/health").close()
    assert typed_by(course, database) == [("ada", "9001"), ("ada", "9003")]
