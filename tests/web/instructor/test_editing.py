"""Changing a course from its pages: assignments, the roster, the gradebook and the backups."""

import io
import shutil
import tomllib
import zipfile
from datetime import datetime, timedelta

import pytest
from web.serving import DUE, eigensheet, rows
from web.teaching import ROSTER, School

from eigensheet.course import backups
from eigensheet.errors import InputError


def text(school, name="hw1"):
    return (school.folder / name / "assignment.toml").read_text(encoding="utf-8")


def test_a_save_changes_only_what_was_changed(school):
    school.add('givens.mass = "5 kg"\n[marking]\nfollow_through = 0.5  # as agreed')
    school.course.issue("hw1", may_void=True)
    before = text(school)
    assert "is saved" in school.instructor.submit(school.editor(), do="save").text()
    assert text(school) == before
    changes = {"points-0": "12", "late.penalty": "10", "due": "2100-03-09T23:59"}
    school.instructor.submit(school.editor(), do="save", **changes)
    after = tomllib.loads(text(school))
    assert after["problem"] == [{"id": "spring-mass", "points": 12, "givens": {"mass": "5 kg"}}]
    assert (after["late"], str(after["due"])) == ({"penalty": "10%"}, "2100-03-09")
    assert all(comment in text(school) for comment in ("first week", "easy start", "as agreed"))


def test_the_editor_makes_an_exam(school):
    exam = {"layout": "exam", "spares": "2", "formula_sheet": r"$\omega_n = \sqrt{k/m}$"}
    assert school.instructor.submit(school.editor(), do="void", **exam).status == 200
    saved = tomllib.loads(text(school))
    assert {key: str(saved[key]) for key in exam} == exam
    school.instructor.post("/teach/a/hw1/build")
    assert list(school.assignment().built.record.spares) == ["Spare-1", "Spare-2"]


def test_two_editors_do_not_overwrite_each_other(school):
    first, second = school.editor(), school.editor()
    school.instructor.post("/teach/a/hw1/extension", id="ada", until="2100-04-01T10:00")
    assert school.instructor.submit(first, do="save", title='One "\nof two').status == 200
    page = school.instructor.submit(second, do="save", instructions="Mine")
    assert page.status == 409 and "Somebody else" in page.text()
    saved = tomllib.loads(text(school))
    assert saved["title"].startswith('One "') and "ada" in saved["extensions"]
    assert "instructions" not in saved


@pytest.mark.parametrize(
    "change",
    [
        {"title": ""}, {"points-0": "many"}, {"points-0": "nan"}, {"points-0": "inf"},
        {"due": "soon"}, {"due": "9999-01-01T00:00"}, {"timezone": "../../etc"},
        {"marking.drop": "1z"}, {"server.attempts": "0"}, {"parts-0": []}, {"source": []},
        {"source": "own:../../x"}, {"source": "file:../x.py"}, {"source": "bank:x.py"},
        {"source": "x.py"},
    ],
    ids=str,
)  # fmt: skip
def test_a_bad_entry_is_refused_and_nothing_is_written(school, change):
    before = text(school)
    assert school.instructor.submit(school.editor(), do="void", **change).status == 422
    assert text(school) == before


def test_a_change_to_issued_sheets_says_so_first(school):
    school.answer("ada", "1a", school.key("ada")["1a"])
    school.instructor.upload("/teach/a/hw1/submissions", "a.csv", "student_id,1a\nbo,1\n")
    code, before = school.code("ada"), text(school)
    page = school.instructor.submit(school.editor(), do="add bank:static-deflection")
    form = page.tree.get_element_by_id("editor")
    assert "changes sheets that have been issued" in page.text("preview")
    assert "Nothing has been saved" in school.instructor.submit(form, do="build").text()
    assert (school.code("ada"), text(school)) == (code, before)
    school.instructor.submit(form, do="void")
    assert school.code("ada") != code and "2a" in school.key("ada")
    # The first problem has not changed, so its answers still count, each out of its 6 points.
    assert (school.score("ada"), school.score("bo")) == (1, 0)


def test_a_build_asks_before_voiding_what_was_edited_by_hand(school):
    code = school.code("ada")
    school.add('givens.mass = "5.25 kg"')
    page = school.instructor.post("/teach/a/hw1/job", work="build")
    assert "could not be marked" in page.text("job-outcome") and "--" not in page.text()
    assert school.code("ada") == code


def test_a_newer_roster_is_shown_first_and_newcomers_get_sheets(school):
    code = school.code("ada")
    roster = ROSTER.replace("cy,Cy Invented", "di,Di Madeup").replace("Ada Ex", "Ada B. Ex")
    page = school.instructor.upload("/teach/roster", "class.csv", roster.encode("utf-16"))
    assert "Cy Invented" in page.text("leaving") and "di" not in school.links.students
    (form,) = (form for form in page.tree.forms if "roster/use" in (form.action or ""))
    school.instructor.submit(form)
    assert school.student("di").get("/my/a/hw2").status == 200
    assert school.code("ada") == code
    assert [path.read_text() for path in school.folder.glob("removed/roster-*")] == [ROSTER]


def test_a_roster_that_cannot_be_read_changes_nothing(school):
    page = school.instructor.upload("/teach/roster", "class.csv", "Nr,Wer\n7,Eve Madeup\n")
    assert "no column of student ids" in page.text("fault")
    ticket = page.tree.xpath("//input[@name='ticket']/@value")[0]
    columns = {"id_column": "Nr", "name_column": "Wer"}
    assert (school.folder / "roster.csv").read_text() == ROSTER
    assert (
        school.instructor.post("/teach/roster/use", columns, ticket="../roster.csv").status == 422
    )
    school.instructor.post("/teach/roster/use", columns, ticket=ticket)
    assert school.course.config.names == {"7": "Eve Madeup"}


def test_the_gradebook_weighs_drops_and_exports(school, tmp_path):
    for label, typed in school.key("ada").items():
        school.answer("ada", label, typed)
    for label in ("1a", "1b", "1c"):
        school.answer("bo", label, school.key("bo", "hw2")[label], "hw2")
    school.now = DUE + timedelta(days=1)

    def totals(**changes):
        form = school.instructor.get("/teach/gradebook").tree.get_element_by_id("weights")
        school.instructor.submit(form, **changes)
        (tmp_path / "g.csv").write_bytes(
            school.instructor.client.get("/teach/gradebook/export").data
        )
        return [float(row["Term total (%)"]) for row in rows(tmp_path / "g.csv")]

    assert totals() == [50, 25, 0]
    assert totals(**{"weight-hw1": "3"}) == [75, 12.5, 0]
    assert totals(drop="1") == [100, 50, 0]
    file = school.instructor.client.get(
        "/teach/gradebook/export?a=hw2&format=brightspace&download=1"
    )
    assert file.text.count("\n") == 2 and ",3," in file.text  # no row erases a mark with a blank
    school.add("[[problem", "hw2")
    assert "would be incomplete" in school.instructor.get("/teach/gradebook/export").text()
    assert school.student("bo").get("/my/a/hw2").status == 200


def test_results_for_the_lms_are_made_in_the_course(school):
    school.answer("ada", "1a", school.key("ada")["1a"])
    school.instructor.post("/teach/a/hw1/job", work="grade")
    data = school.instructor.client.get("/teach/a/hw1/download?file=results").data
    assert {"scores.csv", "feedback/ada.pdf"} <= set(zipfile.ZipFile(io.BytesIO(data)).namelist())
    assert school.instructor.get("/teach/a/hw1/download?file=../../links.json").status == 404


def test_a_backup_restores(course, database, tmp_path):
    school = School(course, database)
    school.answer("ada", "1a", school.key("ada")["1a"])
    school.instructor.upload(
        "/teach/a/hw1/submissions", "a.csv", f"id,1b\nada,{school.key('ada')['1b']}"
    )
    school.instructor.post("/teach/a/hw1/mark", id="ada", label="1c", score="0.5", note="")
    (tmp_path / "b.zip").write_bytes(school.instructor.client.get("/teach/backup.zip").data)
    links = school.links.students
    school.course.close()
    backups.restore(tmp_path / "b.zip", tmp_path / "again")
    with pytest.raises(InputError, match="not empty"):
        backups.restore(tmp_path / "b.zip", tmp_path / "again")
    for url in (None, database.replace("shared.sqlite", "another.sqlite")):
        again = School(tmp_path / "again", url)
        assert again.score("ada") == 2.5
        assert again.links.students == links
        again.course.close()


def test_a_copy_has_new_seeds_later_dates_and_no_students(school, tmp_path):
    school.instructor.post("/teach/a/hw1/extension", id="ada", until="2100-04-01T10:00")
    data = school.instructor.client.get("/teach/next-term.zip?title=Next&weeks=2").data
    archive = zipfile.ZipFile(io.BytesIO(data))
    assert archive.namelist() == ["course.toml", "hw1/assignment.toml", "hw2/assignment.toml"]
    copy = tomllib.loads(archive.read("hw1/assignment.toml").decode())
    assert (copy["due"], copy["draft"]) == (datetime(2100, 3, 19, 17), True)
    assert copy["seed"] != "HW1" and "extensions" not in copy
    archive.extractall(tmp_path / "next")
    assert "Draft" in School(tmp_path / "next").instructor.get("/teach").text()


def test_a_build_that_was_served_alone_joins_a_course_with_its_attempts(built, site):
    site.submit({"1a": built.key("ada")["1a"]})
    folder, score = built.home.parent, site.course.result("sheet", "ada").score
    site.course.close()
    (built.home / "assignment.toml").write_bytes((built.home / "hw.toml").read_bytes())
    (folder / "roster.csv").write_text(ROSTER)
    assert eigensheet("new", "--course", folder).exit_code == 0
    assert School(folder).score("ada", "class") == score > 0


def test_a_build_that_is_deleted_is_made_again_only_when_asked_and_keeps_its_answers(school):
    school.answer("ada", "1a", school.key("ada")["1a"])
    shutil.rmtree(school.folder / "hw1" / "out")
    assert "issued.json" in school.instructor.post("/teach/a/hw1/job", work="build").text()
    assert not (school.folder / "hw1" / "out" / "issued.json").exists()
    school.instructor.post("/teach/a/hw1/job", work="reissue")
    school.answer("bo", "1a", school.key("bo")["1a"])
    assert [School(school.folder).score(id) for id in ("ada", "bo")] == [1, 1]
