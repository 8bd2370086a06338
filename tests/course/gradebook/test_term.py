"""Categories, excusals, outside marks, resits and checks, against totals worked out by hand."""

import pytest
from web.serving import DAY, DUE, eigensheet
from web.teaching import ASSIGNMENT

from eigensheet import InputError

CATEGORIES = """\
title = "Vibrations"
[gradebook.categories.homework]
weight = 30
drop_lowest = 1
[gradebook.categories.labs]
weight = 20
[gradebook.categories.exams]
weight = 50
"""


def outside(title, points, category):
    return f'title = "{title}"\nexternal = true\npoints = {points}\ncategory = "{category}"\n'


@pytest.fixture
def term(school):
    """Three homeworks out of 6 that have closed, a lab out of 20 and an exam out of 50."""
    (school.folder / "course.toml").write_text(CATEGORIES)
    school.create("hw3", ASSIGNMENT.format(title="HW3"))
    for name in ("hw1", "hw2", "hw3"):
        school.add('category = "homework"', name, top=True)
    school.create("lab", outside("Lab", 20, "labs"))
    school.create("exam", outside("Exam", 50, "exams"))
    scores = {
        "ada": {"hw1": 6, "hw2": 3, "hw3": 1.5, "lab": 16, "exam": 35},
        "bo": {"hw1": "EX", "hw2": 4.5, "lab": "EX", "exam": 10},
        "cy": {"hw1": 3},
    }
    for id, own in scores.items():
        for name, score in own.items():
            school.course.set_mark(name, id, None, score)
    school.now = DUE + DAY
    return school


def test_totals(term):
    # Ada: homework is (100% + 50%) / 2, so 0.3 × 75% + 0.2 × 80% + 0.5 × 70%.
    assert term.course.total("ada") == pytest.approx(0.735)
    # Bo: the excusal uses no drop, so the missed HW3 goes. (30 × 75% + 50 × 20%) / 80.
    assert term.course.total("bo") == pytest.approx(0.40625)
    # Cy: one of two missed homeworks goes, and nothing else has a mark. (50% + 0) / 2.
    assert term.course.total("cy") == pytest.approx(0.25)
    assert term.course.result("hw1", "bo").score is None


def test_the_download_shows_how_each_total_is_made(term):
    bo = term.table()["bo"]
    assert (bo["HW1 (out of 6)"], bo["Missed"], bo["Dropped"]) == ("EX", "HW3", "HW3")
    assert (bo["homework (%, weight 30)"], bo["Term total (%)"]) == ("75.0", "40.63")
    assert term.table()["ada"]["Counted"] == "homework: mean of 100%, 50%; labs: 80%; exams: 70%"


def test_a_student_sees_their_total_once_it_is_released_and_no_hidden_mark(term):
    ada = term.student("ada")
    assert ada.get("/my/marks").status in (403, 404)
    term.instructor.post("/teach/gradebook/release", released="true")
    assert ada.get("/my/marks").text("total") == "73.5%"
    term.instructor.post("/teach/a/exam/release", setting="show_marks", reveal="never")
    # (30 × 75% + 20 × 80%) / 50
    assert ada.get("/my/marks").text("total") == "77.0%" and "35" not in ada.get("/my/marks").text()
    assert term.instructor.get("/teach/student?id=ada").text("total") == "73.5%"
    shares = term.instructor.get("/teach/student?id=bo").text()
    assert "37.5% of the total" in shares and "62.5% of the total" in shares


def test_the_gradebook_is_searched_sorted_and_filtered(term):
    def shown(query):
        tree = term.instructor.get(f"/teach/gradebook?{query}").tree
        return [name[:2] for name in tree.xpath("//table[@class='list marks']//bdi/text()")]

    roster = "student_id,name,section\nada,Ada Example,A\nbo,Bo Sämple,B\ncy,Cy Invented,B\n"
    (term.folder / "roster.csv").write_text(roster, encoding="utf-8")
    assert shown("sort=total") == ["Cy", "Bo", "Ad"] == shown("sort=-name")
    assert shown("sort=-a:hw2") == ["Bo", "Ad", "Cy"]
    assert (shown("section=B"), shown("q=sample"), shown("q=ada&section=B")) == (
        ["Bo", "Cy"],
        ["Bo"],
        [],
    )


def test_categories_are_made_filled_and_renamed_on_the_page(school):
    def save(**changes):
        form = school.instructor.get("/teach/gradebook").tree.get_element_by_id("weights")
        return school.instructor.submit(form, **changes)

    school.course.set_mark("hw1", "ada", None, 6)
    school.course.set_mark("hw2", "ada", None, 3)
    groups = {"group-name": ["Homework", "Tests", ""], "group-weight": ["1", "3", ""]}
    page = save(**groups, **{"category-hw1": "#1"})
    assert "HW2 is in no category" in page.text() and school.course.total("ada") == 1
    assert "no category" in eigensheet("gradebook", school.folder).output
    save(**{"group-name": ["Homework", "Quizzes", ""], "category-hw2": "Tests"})
    assert school.course.total("ada") == (1 + 3 * 0.5) / 4
    (school.folder / "course.toml").write_text(CATEGORIES)
    with pytest.raises(InputError, match="which the course lacks"):
        school.course.total("ada")


def test_outside_marks_come_in_a_table_or_on_the_page(school):
    school.instructor.post("/teach/new", title="Lab", out_of="20")
    school.course.publish("lab")
    table = "Student ID;Name;Score\nada;Ada Example;15,5\nbo;;25\nzed;Zed Unknown;3\n"
    school.instructor.upload("/teach/a/lab/submissions", "marks.csv", table)
    assert school.score("ada", "lab") == 15.5 and school.course.result("lab", "bo").is_pending
    assert "Zed Unknown" in school.instructor.get("/teach/desk").text()
    (case,) = (
        e
        for e in school.instructor.get("/teach/desk").tree.find_class("case")
        if "25" in e.text_content()
    )
    assert "1a" not in case.text_content()
    school.instructor.submit(case, do="score", score="20")
    assert school.score("bo", "lab") == 20
    form = school.instructor.get("/teach/a/lab").tree.xpath("//form[.//*[@name='was']]")[0]
    assert school.instructor.submit(form, score=["15.5", "21", "3"]).status == 422
    school.instructor.submit(form, score=["15.5", "50%", "ex"])
    assert [school.course.total(id) for id in ("ada", "bo", "cy")] == [0.775, 0.5, None]
    assert school.instructor.submit(form, score=["15.5", "11", ""]).status == 409
    assert school.student("ada").get("/my/a/lab").text("score") == "15.5 of 20"


@pytest.mark.parametrize(
    ("first", "second", "total"),
    [(1.2, 6, 0.4), (1.2, 1.8, 0.3), (1.8, 0.6, 0.3), (None, 6, 0.4), (1.2, None, 0.2)],
)
def test_the_better_of_the_first_score_and_the_capped_resit_counts(school, first, second, total):
    school.course.set_mark("hw1", "bo", None, 5)
    if first:
        school.course.set_mark("hw1", "ada", None, first)
    school.now = DUE + DAY
    school.instructor.post("/teach/a/hw1/copy", kind="resit")
    school.course.publish("hw1-resit")
    assert school.assignment("hw1-resit").settings.students == {"ada", "cy"}
    assert school.key("ada", "hw1-resit") != school.key("ada")
    if second:
        school.course.set_mark("hw1-resit", "ada", None, second)
    assert school.course.total("ada") == pytest.approx(total)
    assert school.course.total("bo") == pytest.approx(5 / 6)
    assert "Remove its resit" in school.instructor.post("/teach/a/hw1/remove").text()
    assert not any("resit (" in heading for heading in school.table()["ada"])


@pytest.mark.parametrize("kind", ["timed", "paper"])
def test_a_check_gives_each_student_a_problem_that_they_had_right_and_changes_no_mark(school, kind):
    school.create("two", ASSIGNMENT.format(title="Two") + '[[problem]]\nid = "static-deflection"\n')
    for id, number in (("ada", "1"), ("bo", "2")):
        key = school.key(id, "two")
        school.course.submit("two", id, {n: key[n] for n in key if n[0] == number})
    assert school.instructor.post("/teach/a/two/copy", kind=kind).status == 422
    school.now = DUE + DAY
    totals = school.table()
    page = school.instructor.post("/teach/a/two/copy", kind=kind)
    assert "One of: A mass on a spring" in page.text()
    name = "two-check" if kind == "timed" else "two-paper-check"
    school.save(school.editor(name))
    school.course.publish(name)
    check = school.assignment(name)
    set_for = {id: check.sheet(id).exercises[0].variant.problem.id for id in ("ada", "bo")}
    assert set_for == {"ada": "spring-mass", "bo": "static-deflection"}
    assert school.key("ada", name)["1a"] != school.key("ada", "two")["1a"]
    assert school.student("cy").get(f"/my/a/{name}").status == 404
    school.course.set_mark(name, "ada", None, "25%")
    assert "38% 6 of 1625%" in school.instructor.get(f"/teach/a/{name}").text()
    assert school.table() == totals


def test_a_stray_row_does_not_replace_a_mark_in_silence(school):
    school.create("lab", outside("Lab", 20, ""))
    table = "student_id,score\nada,17.5\ns999,10\n"
    school.instructor.upload("/teach/a/lab/submissions", "marks.csv", table)
    school.wait("lab")
    (case,) = school.instructor.get("/teach/desk").tree.find_class("case")
    assert case.xpath(".//optgroup[@label='With no mark yet']/*/@value") == ["bo", "cy"]
    page = school.instructor.submit(case, do="assign", id="ada")
    assert "already has the mark 17.5" in page.text("trouble")
    assert "Their score is 10 of 20" in school.instructor.submit(case, do="assign", id="cy").text()
    assert (school.score("ada", "lab"), school.score("cy", "lab")) == (17.5, 10)


def test_the_desk_knows_a_withdrawn_students_outside_mark(school):
    school.instructor.post("/teach/student/withdraw", id="cy")
    school.create("lab", outside("Lab", 20, ""))
    school.instructor.upload("/teach/a/lab/submissions", "marks.csv", "student_id,score\ncy,10\n")
    school.wait("lab")
    text = school.instructor.get("/teach/desk").text()
    assert "Cy Invented (cy) has been withdrawn" in text and "Not known" not in text


@pytest.mark.parametrize("limit", ["", "10 minutes"])
def test_an_excused_student_is_not_set_a_resit_unawares(school, limit):
    school.course.excuse("hw1", "ada")
    page = school.instructor.post("/teach/a/hw1/copy", kind="resit")
    assert page.tree.xpath("//*[@name='students'][@checked]/@value") == ["bo", "cy"]
    assert "Ada Example" in page.text("excused")
    school.save(school.editor("hw1-resit"), audience="all", time_limit=limit)
    school.course.publish("hw1-resit")
    told = {id: school.student(id).get("/my/a/hw1-resit").text("resit") for id in ("ada", "bo")}
    assert "takes the place of your excusal" in told["ada"] and "better" not in told["ada"]
    assert "The better of your two scores" in told["bo"]
    assert "If you sit its resit" in school.student("ada").get("/my/a/hw1").text()


def test_excusing_a_student_says_that_their_resit_still_counts(school):
    def excuse(name):
        return school.instructor.post(
            f"/teach/a/{name}/mark", id="ada", label="", score="EX", note=""
        )

    school.instructor.post("/teach/a/hw1/copy", kind="resit")
    school.course.publish("hw1-resit")
    school.course.set_mark("hw1-resit", "ada", None, 6)
    text = excuse("hw1").text()
    assert "resit still counts in its place, as 40%" in text and "in no total" not in text
    assert school.course.total("ada") == 0.4
    assert "their resit counts" in school.instructor.get("/teach/a/hw1").text()
    excuse("hw1-resit")
    assert "in no total" in school.instructor.get("/teach/a/hw1/student?id=ada").text("what-counts")
    assert school.course.total("ada") is None


SPRING = ASSIGNMENT.format(title="Spring") + "givens = { mass = 10, stiffness = 4000 }\n"


def test_what_to_teach_again_is_the_mistake_and_not_a_markers_note(school):
    school.create("spring", SPRING)
    school.course.submit("spring", "ada", {"1a": "3.183"})  # 20 / 2π: hertz, for rad/s
    mark = school.course.result("spring", "ada").parts["1a"]
    assert mark.mistake
    school.instructor.post("/teach/a/spring/mark", id="ada", label="1a", score="50%", note="See me")
    ((_, mistake),) = school.course.gradebook().commonest(5)
    assert (mistake.advice, school.score("ada", "spring")) == (mark.feedback, 0.5)
    assert "See me" not in school.instructor.get("/teach/gradebook").text()


def test_a_withdrawn_student_is_not_in_what_the_class_finds_hard(school):
    school.create("spring", SPRING)
    for id, typed in {"ada": "20", "bo": "3.183", "cy": "3.183"}.items():
        school.course.submit("spring", id, {"1a": typed})

    def found():
        gradebook = school.course.gradebook()
        ((_, part),), ((_, mistake),) = gradebook.hardest(5), gradebook.commonest(5)
        return part.students, part.facility, mistake.students

    assert found() == (3, pytest.approx(1 / 3), 2)
    school.instructor.post("/teach/student/withdraw", id="cy")
    assert found() == (2, 0.5, 1)


@pytest.mark.parametrize(("decision", "total"), [("assign", 0.625), ("keep", 0.5)])
def test_a_mark_with_a_mistyped_id_holds_those_who_have_none(school, decision, total):
    school.course.set_mark("hw1", "bo", None, 3)
    school.create("lab", outside("Lab", 20, ""))
    table = "student_id,score\nada,18\nboo,15\n"
    school.instructor.upload("/teach/a/lab/submissions", "marks.csv", table)
    school.wait("lab")
    pending = [school.course.result("lab", id).is_pending for id in ("ada", "bo", "cy")]
    assert pending == [False, True, True]
    assert (school.course.total("ada"), school.course.total("bo")) == (0.9, None)
    (case,) = school.instructor.get("/teach/desk").tree.find_class("case")
    school.instructor.submit(case, do=decision, id="bo")
    # (50% + 75%) / 2, or the homework alone
    assert school.course.total("bo") == total and not school.course.result("lab", "cy").is_pending


@pytest.mark.parametrize(
    ("second", "told"),
    [
        (6, ("Your score in {resit} counts instead.", "This score counts, capped at 40%.")),
        (1.8, ("Your score in {resit} counts instead.", "This score counts.")),
        (0.6, ("This score counts.", "Your score in HW1 counts instead.")),
    ],
)
def test_a_student_is_told_which_sitting_counts(school, second, told):
    def shown():
        page = school.student("ada").get("/my")
        return page.text("counts-hw1"), page.text("counts-hw1-resit")

    school.course.set_mark("hw1", "ada", None, 1.2)  # 20%
    school.instructor.post("/teach/a/hw1/copy", kind="resit")
    school.course.publish("hw1-resit")
    assert shown() == (None, None)
    school.course.set_mark("hw1-resit", "ada", None, second)
    title = school.assignment("hw1-resit").settings.title
    assert shown() == tuple(each.format(resit=title) for each in told)
    for name in ("hw1", "hw1-resit"):
        school.instructor.post(f"/teach/a/{name}/release", setting="show_marks", reveal="never")
        assert shown() == (None, None)
        school.instructor.post(f"/teach/a/{name}/release", setting="show_marks", reveal="at once")
