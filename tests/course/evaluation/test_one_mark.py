"""The same work earns the same mark by every route, and nobody's decision is lost in silence."""

import io
import json
import os
import re
import time
import zipfile
from datetime import UTC, datetime

import pypdfium2
import pytest
from pdf_filling import fill_with_pdfium
from web.serving import DAY, DUE, answers_of, eigensheet, rows
from web.teaching import School

from eigensheet import Course
from eigensheet.course import autograder, cache

PAGE = "/teach/a/hw1"


def drop(school, table, name="a.csv"):
    return school.instructor.upload(f"{PAGE}/submissions", name, table)


def upload(school, content, name="a.csv", id="ada"):
    form = {"sheet": school.code(id), "penalty": 1}
    return school.student(id).upload("/my/a/hw1/upload", name, content, **form)


def graded(school, *sources):
    out, results = school.folder / "hw1" / "out", school.folder.parent / "results"
    result = eigensheet("grade", out, *(sources or [out]), "--out", results, "--no-feedback")
    assert result.exit_code == 0, result.output
    return {row["student_id"]: row["score"] for row in rows(results / "scores.csv")}


def form_of(visitor, path, action):
    return next(each for each in visitor.get(path).tree.forms if each.action.endswith(action))


def download(school, file):
    return school.instructor.client.get(f"{PAGE}/download?file={file}").data


def text_of(pdf):
    return " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))


def in_zip(data, name):
    return zipfile.ZipFile(io.BytesIO(data)).read(name)


@pytest.mark.parametrize("route", ["file", "desk"])
def test_a_later_answer_online_counts_over_an_undated_one(school, route):
    if route == "file":
        drop(school, "student_id,1a\nada,98765\n")
    else:
        school.instructor.post(f"{PAGE}/mark", id="ada", answers="1a: 98765")
    page = school.answer("ada", "1a", school.key("ada")["1a"])
    assert "Correct" in page.text("verdict-1a") and page.text("score") == "1 of 6"
    assert (school.score("ada"), graded(school)["ada"]) == (1, "1")
    told = school.instructor.get(f"{PAGE}/student?id=ada").text()
    assert (
        "It came from the student's page" in told and "Of 2 answers to this part, the last" in told
    )


def test_the_last_of_three_tables_of_one_name_counts(school):
    right = school.key("ada")["1a"]
    for typed, score in ((right, 1), ("98765", 0), (right, 1)):
        drop(school, f"student_id,1a\nada,{typed}\n")
        assert school.score("ada") == score


def test_one_table_earns_one_mark_by_every_route(course, tmp_path):
    (course / "hw1" / "assignment.toml").write_text(
        'title = "Mounts"\n[[problem]]\nfile = "p.md"\npoints = 3\n'
    )
    (course / "hw1" / "p.md").write_text(
        '+++\ntitle = "A mount"\n[givens]\nm = { from = 2, to = 9, step = 1, unit = "kg" }\n'
        'k = { one_of = [600], unit = "N/m" }\nx = { one_of = [10], unit = "mm" }\n'
        '[parts.w]\nask = "The frequency."\nformula = "sqrt(2 g/x)"\nunit = "rad/s"\n'
        '[parts.s]\nask = "The stiffness."\nformula = "2 k"\nunit = "N/m"\n'
        '[parts.y]\nask = "The sag."\nformula = "x/2"\nunit = "mm"\n+++\n<<m>>, <<k>>, <<x>>.\n'
    )  # fmt: skip
    school = School(course)
    school.course.issue("hw1", may_void=True)
    # √(9.81/0.005) is 44.29 rad/s, or 7.05 Hz.
    table = 'student_id,1a [Hz],1b,1c\n{},7.05,"1,200",5 mm down\n'
    upload(school, table.format("ada"))
    drop(school, table.format("bo"))
    (tmp_path / "cy.csv").write_text(table.format("cy"))
    assert graded(school, course / "hw1" / "out", tmp_path / "cy.csv") == dict.fromkeys(
        ["ada", "bo", "cy"], "3"
    )

    eigensheet("export", course / "hw1" / "out", "--to", "gradescope", "--out", tmp_path / "g.zip")
    zipfile.ZipFile(tmp_path / "g.zip").extractall(tmp_path / "source")
    (tmp_path / "submission").mkdir()
    (tmp_path / "cy.csv").rename(tmp_path / "submission" / "mine.csv")
    metadata = {"created_at": DUE.isoformat(), "users": [{"sid": "cy"}]}
    (tmp_path / "submission_metadata.json").write_text(json.dumps(metadata))
    assert autograder.results(tmp_path)["score"] == 3


def test_the_courses_way_of_reading_dates_applies_everywhere(school, tmp_path):
    school.add('[late]\npenalty = "10%"')
    table = f"student_id,submitted,1a\nada,07/03/2100 10:00,{school.key('ada')['1a']}\n"
    drop(school, table)
    assert school.score("ada") == 1  # the date is ambiguous, and is at the desk
    (school.folder / "course.toml").write_text('title = "V"\nday_first = true\n')
    (tmp_path / "late.csv").write_text(table)
    assert school.course.result("hw1", "ada").score == pytest.approx(0.8)
    assert graded(school)["ada"] == graded(school, tmp_path / "late.csv")["ada"] == "0.8"


def test_a_spoilt_answer_holds_the_score_everywhere_until_it_is_settled(school):
    key = school.key("ada")
    drop(school, f"student_id,1a,1b\nada,{key['1a']},#DIV/0!\n")
    assert school.score("ada") is school.course.total("ada") is None
    assert graded(school)["ada"] == ""
    assert school.student("ada").get("/my/a/hw1").text("score") == "Pending"
    assert "to review" in school.instructor.get("/teach/gradebook").text()
    school.answer("ada", "1b", key["1b"])
    assert (school.score("ada"), graded(school)["ada"]) == (2, "2")


def test_boxes_that_have_not_changed_are_not_sent_again(school, tmp_path):
    key, blank = school.key("ada"), school.folder / "hw1" / "out" / "sheets" / "ada.pdf"
    school.add('[server]\nshow_marks = "never"')
    wrong = {"1a": "98765", "1b": "87654"}
    fill_with_pdfium(blank, tmp_path / "first.pdf", wrong)
    upload(school, (tmp_path / "first.pdf").read_bytes(), "mine.pdf")
    for label in wrong:
        school.answer("ada", label, key[label])
    fill_with_pdfium(blank, tmp_path / "second.pdf", wrong | {"1c": key["1c"]})
    page = upload(school, (tmp_path / "second.pdf").read_bytes(), "mine.pdf")
    assert page.text("receipt").count("not sent again") == 2
    assert school.score("ada") == 3
    assert school.assignment().evaluate("ada").history.used == {"1a": 2, "1b": 2, "1c": 1}


def test_another_spelling_is_the_same_answer(school):
    school.add('[late]\npenalty = "10%"')
    unit = next(r["unit"] for r in rows(school.folder / "hw1/out/key.csv") if r["label"] == "1a")
    for typed in ("0.5", "0.50", "5e-1", f"1/2 {unit}"):
        assert school.answer("ada", "1a", typed).status == 200
    assert answers_of(school.assignment(), "ada") == [{"1a": "0.5"}]
    school.course.set_mark("hw1", "ada", "1a", 1, by="Tam")
    drop(school, f"student_id,submitted,1a\nada,{(DUE + DAY).isoformat()},0.500\n")
    assert school.score("ada") == 1  # it is neither late, nor a new answer for the mark to lapse on


def test_the_second_of_two_markers_is_told_and_sees_both(school):
    school.answer("ada", "1a", "98765")
    tam, own, path = school.assistant(), school.instructor, f"{PAGE}/student?id=ada"
    first, second = form_of(tam, path, "/mark"), form_of(own, path, "/mark")
    tam.submit(first, label="1a", score="50%", note="Method")
    page = own.submit(second, label="1a", score="25%", note="Slip")
    assert page.status == 409
    assert all(each in page.text() for each in ("Tam Helper", "50%", "Method", "25%", "Slip"))
    assert school.score("ada") == 0.5
    assert own.submit(second, label="1b", score="1").status == 200  # another part
    assert own.submit(form_of(own, path, "/mark"), label="1a", score="25%").status == 200
    assert school.score("ada") == 1.25


def test_the_second_of_two_extensions_is_told_and_sees_both(school):
    form = form_of(school.instructor, f"{PAGE}/student?id=ada", "/extension")
    for _ in range(2):  # a double click
        assert school.instructor.submit(form, until="2100-03-09T12:00").status == 200
    page = school.instructor.submit(form, until="2100-03-07T12:00")
    assert page.status == 409 and "9 Mar 2100" in page.text() and "7 Mar 2100" in page.text()
    assert school.assignment().settings.due_for("ada").day == 9
    history = school.instructor.get(f"{PAGE}/student?id=ada").text("history")
    assert history.count("Extended the due date to 9 Mar 2100") == 1


@pytest.mark.parametrize("layout", ["wide", "long"])
def test_a_row_with_a_mistyped_id_keeps_its_answers_and_its_time(school, layout):
    school.add('[late]\npenalty = "10%"')
    key, late = school.key("ada"), (DUE + DAY / 2).isoformat()
    wide = f"student_id,submitted,1a,1b\nadda,{late},{key['1a']},{key['1b']}\n"
    long = "student_id,submitted,label,answer\n"
    long += "".join(f"adda,{late},{label},{key[label]}\n" for label in ("1a", "1b"))
    drop(school, wide if layout == "wide" else long)
    (case,) = school.instructor.get("/teach/desk").tree.find_class("case")
    assert school.instructor.submit(case, do="assign", id="").status == 422
    assert "The desk is clear" in school.instructor.submit(case, do="assign", id="ada").text()
    assert (school.score("ada"), graded(school)["ada"]) == (1.8, "1.8")


def test_a_parts_mark_under_a_whole_sheets_says_what_counts(school):
    school.course.set_mark("hw1", "ada", "", 5, by="Tam")
    page = school.instructor.post(f"{PAGE}/mark", id="ada", label="1a", score="1", note="")
    assert "5 of 6, as set for the whole sheet by Tam. That counts" in page.text()


def test_downloads_are_always_current(school):
    def scores():
        return in_zip(download(school, "results"), "scores.csv").decode("utf-8-sig").splitlines()[1]

    file = school.folder / "hw1" / "assignment.toml"
    school.answer("ada", "1a", school.key("ada")["1a"])
    assert scores().startswith("ada,Ada Example,1,6")
    school.course.set_mark("hw1", "ada", "1b", 0.5, by="Tam")
    assert scores().startswith("ada,Ada Example,1.5,6")
    assert "5 Mar 2100" in text_of(in_zip(download(school, "sheets"), "ada.pdf"))
    file.write_text(file.read_text().replace("2100-03-05", "2100-04-09"))
    own = school.student("ada").client.get("/my/a/hw1/sheet.pdf").data
    for pdf in (own, download(school, "print.pdf"), in_zip(download(school, "sheets"), "ada.pdf")):
        assert "9 Apr 2100" in text_of(pdf) and "5 Mar 2100" not in text_of(pdf)


def test_the_key_and_the_solutions_follow_a_corrected_problem(school):
    problem = (
        '+++\ntitle = "Springs"\n[givens]\nk = {{ one_of = [317], unit = "N/m" }}\n'
        '[parts.both]\nask = "Both."\nformula = "{} k"\nunit = "N/m"\n+++\nEach has <<k>>.\n'
    )
    (school.folder / "hw3").mkdir()
    (school.folder / "hw3" / "assignment.toml").write_text(
        'title = "3"\n[[problem]]\nfile = "p.md"'
    )
    for factor, answer in ((2, "634"), (3.0, "951")):
        (school.folder / "hw3" / "p.md").write_text(problem.format(factor))
        get = school.instructor.client.get
        assert answer in get("/teach/a/hw3/download?file=key.csv").text
        assert answer in text_of(
            in_zip(get("/teach/a/hw3/download?file=solutions").data, "ada.pdf")
        )
    assert school.student("ada").get("/my/a/hw3").status == 404  # a download publishes nothing


def test_a_marked_sheet_holds_the_solution_only_once_it_is_released(school):
    def marked_sheets():
        own = school.student("ada").client.get("/my/a/hw1/feedback.pdf").data
        return [
            len(text_of(pdf))
            for pdf in (own, in_zip(download(school, "results"), "feedback/ada.pdf"))
        ]

    school.course.submit("hw1", "ada", school.key("ada"))
    without = marked_sheets()
    school.add('[marking]\nsolutions_in_feedback = true\n[server]\nshow_solutions = "after due"')
    assert marked_sheets() == without
    school.now = DUE + DAY
    assert all(after > before + 200 for before, after in zip(without, marked_sheets(), strict=True))


@pytest.fixture
def move_to(monkeypatch):
    def move_to(zone):
        monkeypatch.setenv("TZ", zone)
        time.tzset()

    yield move_to
    monkeypatch.undo()
    time.tzset()


@pytest.mark.skipif(os.name == "nt", reason="a process cannot change its zone there")
@pytest.mark.parametrize("in_settings", [True, False])
def test_moving_the_server_does_not_make_work_late(course, move_to, in_settings):
    move_to("Asia/Tokyo" if in_settings else "America/Lima")
    (course / "course.toml").write_text('title = "V"\n' + 'timezone = "America/Lima"' * in_settings)
    (course / "hw3").mkdir()
    (course / "hw3" / "assignment.toml").write_text(
        'title = "3"\ndue = 2100-03-05 17:00:00\n[late]\npenalty = "50%"\n'
        '[[problem]]\nid = "spring-mass"\npoints = 6\n'
    )
    school = School(course)
    school.course.publish("hw3")
    # Lima is five hours behind UTC, so this is one minute early there.
    school.course.submit(
        "hw3", "ada", school.key("ada", "hw3"), datetime(2100, 3, 5, 21, 59, tzinfo=UTC)
    )
    school.course.submit(
        "hw3", "bo", school.key("bo", "hw3"), datetime(2100, 3, 5, 22, 1, tzinfo=UTC)
    )
    move_to("Europe/Berlin")
    with Course.open(course) as moved:
        assert [moved.result("hw3", id).score for id in ("ada", "bo")] == [6, 3]


@pytest.mark.parametrize("changed", ["formulas/reading.py", "templates/web/parts.html"])
def test_a_change_to_any_source_file_outdates_the_cache(tmp_path, monkeypatch, changed):
    (file := tmp_path / "package" / changed).parent.mkdir(parents=True)
    file.write_text("before")
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path / "package")
    monkeypatch.setattr(cache, "package_digest", cache.package_digest.__wrapped__)
    store = cache.Cache(tmp_path / "cache")
    store.put("marks", "inputs", 7)
    assert (store.get("marks", "inputs", int), store.get("marks", "others", int)) == (7, None)
    file.write_text("after")
    assert store.get("marks", "inputs", int) is None


@pytest.mark.parametrize(("is_earlier", "score"), [(False, None), (True, 6)])
def test_a_memorised_equation_keeps_its_mark_only_on_a_sheet_from_an_earlier_release(
    school, is_earlier, score
):
    text = 'title = "M"\nseed = 1\nmodelling = true\n[[problem]]\nid = "damped-decay"\npoints = 6\n'
    school.create("model", text + 'parts = ["equation"]\n')
    if is_earlier:  # which did not write this field
        file = school.folder / "model" / "out" / "issued.json"
        file.write_text(re.sub(r',\s*"checks_symbols":\s*true', "", file.read_text()))
    line = "x'' + 2 zeta omega_n x' + omega_n^2 x = 0"
    school.instructor.upload("/teach/a/model/submissions", "a.csv", f"student_id,1a\nada,{line}\n")
    assert school.score("ada", "model") == score
    school.add('[[problem]]\nid = "spring-mass"', "model")
    assert school.course.result("model", "ada").score == score
    # On the page it is refused either way, at no cost.
    page = school.answer("bo", "1a", line, "model")
    assert page.status == 422 and "own parameters" in page.text("verdict-1a")
    assert school.course.result("model", "bo").attempts_left("1a") == 3
