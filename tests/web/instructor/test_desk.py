"""The review desk, students' uploads and requests, and what the command line makes of them."""

import io
import time
import zipfile
from datetime import timedelta
from types import SimpleNamespace

import pytest
from web.serving import DUE, eigensheet, rows
from web.teaching import School

SUBMISSIONS = "/teach/a/hw1/submissions"


def cases(visitor):
    return visitor.get("/teach/desk").tree.find_class("case")


def graded(school):
    """scores.csv and review.csv, as `eigensheet grade` writes them from the same files."""
    home, results = school.folder / "hw1", school.folder.parent / "results"
    sources = [home / "out", home / "submissions"]
    result = eigensheet("grade", home / "out", *sources, "--out", results, "--no-feedback")
    assert result.exit_code == 0, result.output
    return {r["student_id"]: r["score"] for r in rows(results / "scores.csv")}, rows(
        results / "review.csv"
    )


def test_equal_cases_are_settled_together_undone_and_regraded(school):
    right = school.key("ada")["1b"]
    school.instructor.upload(
        SUBMISSIONS, "a.csv", f"student_id,1a,1b\nada,dunno,{right}\nbo,dunno,\n"
    )
    assistant = school.assistant()
    (case,) = cases(assistant)
    assert "dunno" in case.text_content() and "could not be read" in case.text_content()
    assert f"{float(school.key('bo')['1a']):.4g}" in case.text_content()

    page = assistant.submit(case, do="score", score="50%", note="Method")
    assert "The desk is clear" in page.text() and "Tam Helper" in page.text()
    assert (school.score("ada"), school.score("bo")) == (1.5, 0.5)
    assert "set this mark to 0.5. Method" in school.student("ada").get("/my/a/hw1").text()
    assert assistant.submit(case, do="full").status == 422  # somebody was quicker

    file = school.folder / "hw1" / "assignment.toml"
    file.write_text(file.read_text().replace("points = 6", "points = 12"))
    assert school.score("ada") == 3
    assert graded(school) == ({"ada": "3", "bo": "1", "cy": ""}, [])

    page = school.instructor.post("/teach/a/hw1/undo", ruling=1)
    assert "undone by The instructor" in page.text()
    assert (school.score("ada"), school.score("bo"), len(cases(assistant))) == (2, None, 1)


def test_a_mark_is_for_the_answer_that_was_seen(school):
    school.answer("ada", "1a", "98765")
    form = {"id": "ada", "label": "1a", "score": "0.25", "note": "", "seen-1a": "98765"}
    school.instructor.post("/teach/a/hw1/mark", form)
    assert school.score("ada") == 0.25
    assert "Correct" in school.answer("ada", "1a", school.key("ada")["1a"]).text("verdict-1a")
    assert school.score("ada") == 1
    assert "has changed this answer" in school.instructor.post("/teach/a/hw1/mark", form).text()
    for score in ("2", "-1", "nan", ""):
        assert school.instructor.post("/teach/a/hw1/mark", form | {"score": score}).status == 422


def test_unknown_work_is_given_to_its_student_and_holds_the_total_meanwhile(school):
    school.answer("bo", "1a", "1")
    school.instructor.upload(SUBMISSIONS, "ada.png", b"\x89PNG...")
    school.instructor.upload(SUBMISSIONS, "b.csv", f"student_id,1a\nzed,{school.key('cy')['1a']}\n")
    school.now = DUE + timedelta(days=1)
    ada, _, cy = school.instructor.get("/teach/gradebook").tree.xpath(
        "//*[@class='list marks']/tbody/tr"
    )
    assert "to review" in ada.text_content() and "%" not in ada.text_content()
    assert "missed" in cy.text_content()
    picture, unknown = cases(school.instructor)
    school.instructor.submit(unknown, do="assign", id="cy")
    assert school.instructor.submit(picture, do="answers", answers="9z: 4").status == 422
    school.instructor.submit(picture, do="keep")
    assert (school.score("cy"), cases(school.instructor)) == (1, [])
    assert graded(school)[0]["cy"] == "1"


def test_a_withdrawn_file_stops_counting_and_is_kept(school):
    table = f"student_id,1a\nada,{school.key('ada')['1a']}\n"
    for _ in range(2):
        school.instructor.upload(SUBMISSIONS, "../../a.csv", table)
    (kept,) = (each.what for each in school.assignment().shared().files)
    assert (kept.name, school.score("ada")) == ("upload-0001/a.csv", 1)
    assert school.instructor.get("/teach/a/hw1/submission?file=../assignment.toml").status == 422
    school.instructor.post(f"{SUBMISSIONS}/withdraw", file=kept.name)
    assert school.score("ada") is None
    assert school.instructor.client.get(f"/teach/a/hw1/submission?file={kept.name}").text == table


def test_a_bad_upload_is_explained_and_never_run(school):
    assert "is empty" in school.instructor.upload(SUBMISSIONS, "a.csv", "").text()
    school.instructor.upload(SUBMISSIONS, "cut.zip", b"PK\x03\x04 cut short")
    school.instructor.upload(SUBMISSIONS, "x.py", f"open({str(school.folder / 'ran')!r}, 'w')")
    assert "damaged" in cases(school.instructor)[0].text_content()
    assert not (school.folder / "ran").exists()


def upload(school, name, content, **more):
    fields = {"sheet": school.code("ada"), "penalty": 0} | more
    return school.student("ada").upload("/my/a/hw1/upload", name, content, **fields)


def test_a_students_upload_uses_attempts_as_typing_does(school):
    key = school.key("ada")
    page = upload(school, "mine.txt", f"1a: 98765\n1b: {key['1b']}\n1c: dunno")
    assert "1c, not taken" in page.text("receipt") and school.score("ada") == 1
    for typed in ("98766", "98767", key["1a"]):
        page = upload(school, "mine.txt", f"1a: {typed}")
    assert "no attempts left" in page.text("receipt") and school.score("ada") == 1
    school.instructor.post("/teach/a/hw1/attempt", id="ada", label="1a")
    upload(school, "mine.txt", f"1a: {key['1a']}")
    assert school.score("ada") == 2


def test_a_students_upload_is_theirs_alone_and_within_limits(school):
    page = upload(school, "a.csv", f"student_id,1a\nbo,{school.key('bo')['1a']}\n")
    assert "another student's" in page.text()
    assert school.score("bo") is school.score("ada") is None
    assert "No answer could be read" in cases(school.instructor)[0].text_content()
    assert "limit here is 10 MB" in upload(school, "a.pdf", b"x" * 10_000_001).text()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.txt", b"0" * 51_000_000)
    assert "past the limit of 50 MB" in upload(school, "a.zip", packed.getvalue()).text()


def test_a_late_upload_is_warned_of_and_an_extension_reopens(school):
    school.add('[late]\npenalty = "10%"\ncutoff = "1 day"')
    text = f"1a: {school.key('ada')['1a']}"
    school.now = DUE + timedelta(hours=1)
    assert "cost 10%" in upload(school, "a.txt", text).text()
    upload(school, "a.txt", text, penalty=0.1)
    assert school.score("ada") == 0.9
    school.now = DUE + timedelta(days=2)
    assert "has closed" in upload(school, "a.txt", "1b: 1").text()
    extend = "/teach/a/hw1/extension"
    assert "never shortens" in school.instructor.post(extend, id="ada", until="2100-03-01").text()
    school.instructor.post(extend, id="ada", until="2100-03-09T12:00")
    assert school.score("ada") == 1
    assert school.answer("ada", "1b", "1").status == 200
    assert school.answer("bo", "1b", "1").status == 409


def test_a_second_look_and_the_release_of_marks(school):
    school.add('[server]\nshow_marks = "never"')
    school.answer("ada", "1a", "98765")
    ada, path = school.student("ada"), "/my/a/hw1/second-look"
    ada.post(path, label="1a", text="<i>Please</i>")
    assert "already" in ada.post(path, label="1a", text="Again").text()
    (case,) = cases(school.instructor)
    assert "<i>Please</i>" in case.text_content()
    school.instructor.submit(case, do="full", note="Fair enough")
    assert "Fair enough" not in ada.get(path).source + ada.get("/my/a/hw1").source
    assert ada.get("/my/a/hw1/feedback.pdf").status == 404
    school.instructor.post("/teach/a/hw1/release", setting="show_marks", reveal="at once")
    assert "set to 100%. Fair enough" in ada.get(path).text()
    assert ada.get("/my/a/hw1").text("score") == "1 of 6"
    assert ada.client.get("/my/a/hw1/feedback.pdf").data.startswith(b"%PDF")


@pytest.mark.parametrize("repeats", ["last", "best"])
def test_remembered_pages_are_those_that_would_be_made_afresh(school, repeats):
    import shutil

    school.add(f'[marking]\nrepeats = "{repeats}"')
    other, key = School(school.folder), school.key("ada")
    for label, typed in (
        ("1a", "9"),
        ("1b", "0.6981"),
        ("1c", "1"),
        ("1a", key["1a"]),
        ("1b", "7"),
    ):
        pages = [school.answer("ada", label, typed), other.student("ada").get("/my/a/hw1")]
        shutil.rmtree(school.folder / ".cache", ignore_errors=True)
        afresh = School(school.folder).student("ada").get("/my/a/hw1")
        assert {page.source for page in pages} == {afresh.source}


HOLZER = """\
title = "Holzer"
[[problem]]
id = "holzer"
points = 12
parts = ["table"]
givens = { inertias = [1, 3, 1], stiffnesses = [100, 50, 40], trial_frequency = 100 }
"""


def test_a_table_with_an_unfinished_cell_is_shown_as_a_grid(school):
    school.create("holzer", HOLZER)
    typed = "[1, 10000, 10000, 0.25; 0.75, 22500, 32500, 0.3+; ?, ?, ?, ?]"
    assert "No attempt was used" in school.answer("ada", "1a", typed, "holzer").text()
    school.instructor.upload(
        "/teach/a/holzer/submissions", "a.csv", f'student_id,1a\nada,"{typed}"\n'
    )
    assert school.score("ada", "holzer") == 7
    (case,) = cases(school.instructor)
    assert len(case.xpath(".//table[@class='marked']//td[@class='correct']")) == 7
    assert case.xpath("string(.//td[@class='wrong'])").startswith("0.3+")
    assert case.xpath("string(.//td[@class='typed rows'])").splitlines()[1].startswith("0.75, ")


def test_the_notes_of_a_finished_job_are_folded_once_they_are_stale(school, monkeypatch):
    def notes():
        return school.instructor.get("/teach/a/hw1").tree.get_element_by_id("job-outcome")

    school.instructor.post("/teach/student/withdraw", id="cy")
    school.instructor.post("/teach/a/hw1/publish", draft="false")
    school.wait()
    assert "No longer on the roster: cy" in notes().text_content() and "open" in notes().attrib
    later = time.time() + 16 * 60
    monkeypatch.setattr("eigensheet.course.jobs.time", SimpleNamespace(time=lambda: later))
    assert notes().tag == "details" and "open" not in notes().attrib
