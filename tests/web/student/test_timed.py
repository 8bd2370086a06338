"""Timed quizzes, dates for a section, and work for named students."""

from datetime import timedelta

import pytest
from web.serving import DAY, DUE, eigensheet, rows
from web.teaching import ASSIGNMENT, School

from eigensheet import InputError

MINUTE, QUIZ = timedelta(minutes=1), "/my/a/quiz"
ROSTER = "student_id,name,section,extra_time\nada,Ada,A,25%\nbo,Bo,B,\ncy,Cy,A,\n"


@pytest.fixture
def quiz(school):
    (school.folder / "roster.csv").write_text(ROSTER)
    text = (
        ASSIGNMENT.format(title="Quiz") + '[server]\nhints = true\nshow_solutions = "after due"\n'
    )
    school.create("quiz", f'time_limit = "40 minutes"\n{text}')
    return school


def draft(school, id, **boxes):
    form = {"sheet": school.code(id, "quiz"), **{k.removeprefix("_"): v for k, v in boxes.items()}}
    return school.student(id).post(f"{QUIZ}/drafts", form)


def test_nothing_of_a_quiz_is_visible_before_the_start(quiz):
    ada, title = quiz.student("ada"), quiz.assignment("quiz").sheet("ada").exercises[0]
    title = title.variant.problem.title
    assert ada.get(QUIZ).text("allowed") == "50 minutes, with your extra time"
    values = {"name": "quiz", "label": "1a", "number": 1, "id": "0123456789ab"}
    for rule in quiz.app.url_map.iter_rules():
        if rule.rule.startswith("/my/a/") and not rule.rule.endswith("/start"):
            path = rule.build({key: values[key] for key in rule.arguments})[1]
            form = {"csrf": ada.csrf, "sheet": quiz.code("ada", "quiz"), "part": "1a", "1a": "5"}
            form |= {"label": "1a", "typed": "5", "text": "Why?"}
            for method in rule.methods & {"GET", "POST"}:
                reply = ada.client.open(path, method=method, data=form, follow_redirects=True)
                assert title.encode() not in reply.data and reply.mimetype == "text/html", path
                assert reply.status_code < 500
    with pytest.raises(InputError, match="not been started"):
        quiz.course.submit("quiz", "ada", {"1a": "5"})
    assert title in ada.post(f"{QUIZ}/start").text()
    assert ada.client.get(f"{QUIZ}/sheet.pdf").data.startswith(b"%PDF")


@pytest.mark.parametrize(("id", "minutes"), [("ada", 50), ("bo", 40)])
def test_the_clock_has_extra_time_and_outlasts_a_restart_and_a_second_start(quiz, id, minutes):
    start, key = quiz.now, quiz.key(id, "quiz")
    quiz.course.start("quiz", id)
    again = School(quiz.folder)
    again.course.start("quiz", id, at=start + 30 * MINUTE)
    again.course.submit("quiz", id, {"1a": key["1a"]}, at=start + minutes * MINUTE)
    with pytest.raises(InputError, match="time has ended"):
        again.course.submit("quiz", id, key, at=start + minutes * MINUTE + timedelta(seconds=1))
    again.course.close()
    assert quiz.score(id, "quiz") == 6 / len(key)


def test_the_clock_stops_at_the_closing_date(quiz):
    quiz.now = DUE - 10 * MINUTE
    assert "you will have only 10 minutes" in quiz.student("ada").get(QUIZ).text()
    quiz.course.start("quiz", "ada")
    quiz.now = DUE + MINUTE
    assert quiz.answer("ada", "1a", "5", "quiz").status == 409
    assert quiz.student("bo").post(f"{QUIZ}/start").status == 409
    assert quiz.student("bo").get(QUIZ).solutions == 0


def test_what_is_in_the_boxes_is_handed_in_when_time_ends(quiz, tmp_path):
    key = quiz.key("bo", "quiz")
    quiz.course.start("quiz", "bo")
    quiz.answer("bo", "1b", "987654", "quiz")
    draft(quiz, "bo", _1a="5", _1b=key["1b"])
    draft(quiz, "bo", _1a=key["1a"])
    page = quiz.student("bo").get(QUIZ)
    assert page.tree.get_element_by_id("answer-1a").value == key["1a"]
    assert quiz.score("bo", "quiz") == 0 and "has not been submitted" in page.text("verdict-1a")
    quiz.now += 41 * MINUTE
    assert quiz.score("bo", "quiz") == 2 * 6 / len(key)
    assert draft(quiz, "bo", _1a="5").status == 409
    history = quiz.instructor.get("/teach/a/quiz/student?id=bo").text("history")
    assert "in the boxes when time ended" in history


def test_grade_hands_in_the_same_boxes(quiz, tmp_path):
    quiz.now = DUE.replace(year=2020)  # as `grade` reads the real clock
    quiz.course.start("quiz", "bo")
    quiz.answer("bo", "1a", "987654", "quiz")
    quiz.now += MINUTE
    draft(quiz, "bo", **quiz.key("bo", "quiz"))
    out = quiz.folder / "quiz" / "out"
    eigensheet("grade", out, out, "--out", tmp_path / "results", "--no-feedback")
    assert rows(tmp_path / "results" / "scores.csv")[1]["score"] == "6"


def test_half_of_a_correction_does_not_replace_a_submitted_answer(quiz):
    quiz.instructor.post("/teach/a/quiz/release", setting="show_marks", reveal="never")
    key = quiz.key("bo", "quiz")
    quiz.course.start("quiz", "bo")
    quiz.course.submit("quiz", "bo", key)
    draft(quiz, "bo", _1a="3 *", _1b="")
    quiz.now += 41 * MINUTE
    assert quiz.score("bo", "quiz") == 6


def test_more_minutes_reopen_one_clock(quiz):
    quiz.course.start("quiz", "bo")
    quiz.now += 60 * MINUTE
    assert quiz.assistant().post("/teach/a/quiz/time", id="bo", minutes=5).status == 403
    quiz.instructor.post("/teach/a/quiz/time", id="bo", minutes=5)
    quiz.now += 4 * MINUTE
    assert quiz.answer("bo", "1a", "5", "quiz").status == 200
    quiz.now += 2 * MINUTE
    assert quiz.answer("bo", "1a", "6", "quiz").status == 409


def test_a_section_has_its_own_dates_on_the_page_and_the_pdf(quiz):
    dates = {"section-opens": ["", "2100-03-06T09:00"], "section-due": ["", "2100-03-08T12:00"]}
    quiz.save(quiz.editor(), **dates)
    assert quiz.editor().xpath(".//*[@name='section-name']/@value") == ["A", "B"]
    assert [quiz.student(id).get("/my/a/hw1").status for id in ("ada", "bo")] == [200, 404]
    quiz.course.set_mark("hw1", "cy", None, 3)
    quiz.now = DUE + DAY
    assert [quiz.answer(id, "1a", "5").status for id in ("ada", "bo")] == [409, 200]
    assert "8 Mar 2100" in quiz.printed("bo")


def test_work_for_named_students_is_not_seen_or_missed_by_the_others(school):
    school.save(school.editor(), audience="named", students=["ada", "bo"])
    school.course.set_mark("hw1", "ada", None, 3)
    assert school.student("cy").get("/my/a/hw1").status == 404
    assert "HW1" not in school.student("cy").get("/my").text()
    with pytest.raises(InputError):
        school.course.submit("hw1", "cy", {"1a": "5"})
    school.now = DUE + DAY
    assert [school.course.total(id) for id in ("ada", "bo", "cy")] == [0.5, 0, None]


def test_a_quiz_that_is_sat_and_left_blank_scores_nothing(quiz):
    quiz.course.start("quiz", "bo")
    assert quiz.score("bo", "quiz") is None
    quiz.now += 41 * MINUTE
    assert (quiz.score("bo", "quiz"), quiz.course.total("bo")) == (0, 0)
    assert quiz.score("ada", "quiz") is None
    assert quiz.student("bo").client.get(f"{QUIZ}/feedback.pdf").data.startswith(b"%PDF")


@pytest.mark.parametrize("route", ["draft", "submit"])
def test_text_that_arrives_too_late_is_kept_shown_and_can_be_accepted(quiz, route):
    key = quiz.key("bo", "quiz")
    quiz.course.start("quiz", "bo")
    draft(quiz, "bo", _1b=key["1b"])
    assert "handed in. Submit each" in quiz.student("bo").get(QUIZ).text().replace(
        " That needs JavaScript, which is off here.", ""
    )
    quiz.now += 40 * MINUTE + timedelta(seconds=10)
    assert quiz.student("bo").get(QUIZ).text("too-late") is None
    for _ in range(2):
        if route == "draft":
            assert draft(quiz, "bo", _1a=key["1a"], _1b=key["1b"]).status == 409
        else:
            assert quiz.answer("bo", "1a", key["1a"], "quiz").status == 409
    assert quiz.score("bo", "quiz") == 6 / len(key)
    page = quiz.student("bo").get(QUIZ)
    assert f"“{key['1a']}” arrived after your time" in page.text("verdict-1a")
    assert "for 1a arrived" in page.text("too-late")
    history = quiz.instructor.get("/teach/a/quiz/student?id=bo").text("history")
    assert history.count("10 seconds too late") == 1 and key["1a"] in history
    (case,) = quiz.instructor.get("/teach/desk").tree.find_class("case")
    assert f"{key['1a']}, which came 10 seconds after" in case.text_content()
    assert "The desk is clear" in quiz.instructor.submit(case, do="accept").text()
    assert "An answer to 1a came from the desk" in quiz.instructor.get("/teach/desk").text()
    assert quiz.score("bo", "quiz") == 2 * 6 / len(key)
    assert "arrived after" not in quiz.student("bo").get(QUIZ).text()
