"""Students join, leave and change their ids, and their marks follow them."""

import pytest
from web.serving import DAY, DUE, rows
from web.teaching import School, Visitor

from eigensheet import InputError
from eigensheet.course.doctor import examine
from eigensheet.course.people import id_changes

KNOWN = """\
student_id,name,email
ada,Ada Example,ada@example.edu
bo,Bo Sample,bo@example.edu
cy,Cy Invented,cy@example.edu
"""
LAB = 'title = "Lab"\nexternal = true\npoints = 20\n'
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section
    Points Possible,,,,
"Example, Ada",501,ada,ada@example.edu,Monday
"Sample, Bo",502,bo,bo@example.edu,Friday
"Invented, Cy",503,cy,cy@example.edu,Friday
"""


def offer(school, text):
    return school.instructor.upload("/teach/roster", "roster.csv", text)


def adopt(school, page, **ticks):
    form = page.tree.xpath("//form[@action='/teach/roster/use']")[0]
    assert "The roster is in use" in school.instructor.submit(form, **ticks).text()
    for name in ("hw1", "hw2"):
        school.wait(name)


def details(school, id):
    return (
        school.instructor.get(f"/teach/student?id={id}")
        .tree.xpath("//*[@name='new_id']/..")[0]
        .xpath("ancestor::form")[0]
    )


def earn_all(school, id, name="hw1"):
    school.course.submit(name, id, school.key(id, name))


def test_a_corrected_id_is_shown_and_keeps_the_link_the_numbers_and_the_mark(school):
    adopt(school, offer(school, KNOWN))
    earn_all(school, "ada")
    school.instructor.post("/teach/a/hw1/extension", id="ada", until="2100-04-01T10:00")
    link, key, ada = school.links.students["ada"], school.key("ada"), school.student("ada")
    page = offer(
        school, KNOWN.replace("ada,Ada", "s1007,Ada").replace("cy,Cy", "di,Di")[:-16] + "\n"
    )
    assert "Ada Example: from ada to s1007" in page.text("renamed")
    assert "Di Invented" in page.text("joining") and "Cy Invented" in page.text("leaving")
    assert "ada" in school.course.config.names
    adopt(school, page)
    assert (school.links.students["s1007"], school.key("s1007")) == (link, key)
    assert school.score("s1007") == 6 and school.course.total("s1007") == 1
    assert list(school.assignment().settings.extensions) == ["s1007"]
    assert ada.get("/my/a/hw1").text("score") == "6 of 6"
    assert not [each for each in examine(school.folder) if each.is_fault]


def test_a_file_under_a_former_id_is_still_theirs(school, tmp_path):
    key = school.key("ada")
    school.course.change_id("ada", "s1007")
    (tmp_path / "a.csv").write_text(f"student_id,{','.join(key)}\nada,{','.join(key.values())}\n")
    school.course.add_files("hw1", [tmp_path / "a.csv"])
    assert school.score("s1007") == 6


@pytest.mark.parametrize(("same", "score"), [(["ada"], 6), ([], None)])
def test_a_namesake_takes_the_marks_only_if_the_instructor_says_so(school, same, score):
    earn_all(school, "ada")
    page = offer(school, "student_id,name\ns9,Ada Example\nbo,Bo\ncy,Cy Invented\n")
    assert "from ada to s9" in page.text("namesakes")
    adopt(school, page, same=same)
    assert school.score("s9") == score


def test_two_students_can_exchange_ids(school, tmp_path):
    adopt(school, offer(school, KNOWN))
    earn_all(school, "ada")
    swapped = KNOWN.replace("ada,Ada", "bo,Ada").replace("bo,Bo", "ada,Bo")
    (tmp_path / "new.csv").write_text(swapped)
    school.course.update_roster(tmp_path / "new.csv")
    assert school.course.config.names["bo"] == "Ada Example"
    assert (school.score("bo"), school.score("ada")) == (6, None)


def test_an_id_that_is_taken_is_refused(school):
    with pytest.raises(InputError, match="merge the two"):
        school.course.change_id("ada", "cy")
    page = school.instructor.submit(details(school, "ada"), new_id="cy", name="Changed")
    assert page.status == 422 and school.course.config.names["ada"] == "Ada Example"


def test_a_change_of_id_that_is_cut_short_is_finished_by_the_next_to_open_it(course, database):
    school = School(course, database)
    earn_all(school, "ada")
    id_changes.begin(school.course.record, {"ada": "s1007"}, {}, ["hw1", "hw2"])
    school.course.close()
    school = School(course, database)
    assert "ada" not in school.course.config.names and school.score("s1007") == 6
    school.course.close()


def test_a_canvas_roster_gives_sections_and_takes_a_newcomer_with_no_sis_id(school):
    earn_all(school, "ada")
    page = offer(school, CANVAS + '"Newcomer, Di",504,,di@example.edu,Monday\n')
    assert "Newcomer" in page.text("joining") and page.text("leaving") is None
    adopt(school, page)
    (di,) = school.course.config.names.keys() - {"ada", "bo", "cy"}
    earn_all(school, di)
    assert school.course.config.sections == ["Friday", "Monday"]
    # The registry catches up.
    adopt(school, offer(school, CANVAS + '"Newcomer, Di",504,s4,di@example.edu,Monday\n'))
    assert (school.score("ada"), school.score("s4")) == (6, 6)


def test_extra_time_outlasts_a_roster_from_the_lms(school):
    school.instructor.submit(details(school, "bo"), extra_time="25")
    adopt(school, offer(school, CANVAS))
    assert school.course.config.students["bo"].extra_time == 0.25
    assert school.course.config.roster.format == "canvas"


def test_two_tabs_do_not_overwrite_one_student(school):
    first, second = details(school, "bo"), details(school, "bo")
    school.instructor.submit(first, extra_time="25%")
    assert school.instructor.submit(second, section="B").status == 409
    assert school.course.config.students["bo"].extra_time == 0.25


def test_one_student_is_added_withdrawn_and_put_back(school):
    added = {"id": "di", "name": "=Di, <i>Late</i>", "section": "B", "extra_time": ""}
    assert "is on the roster" in school.instructor.post("/teach/student/add", added).text()
    assert school.instructor.post("/teach/student/add", added).status == 422
    school.wait()
    assert school.course.config.names["di"] == added["name"]
    earn_all(school, "di")
    link = f"/s/{school.links.students['di']}"
    school.instructor.post("/teach/student/withdraw", id="di")
    assert Visitor(school.app).get(link).status == 404 and "di" not in school.table()
    assert "Late" in school.instructor.get("/teach/people").text("withdrawn")
    assert "put them back" in school.instructor.post("/teach/student/add", added).text()
    school.instructor.post("/teach/student/reinstate", id="di")
    assert Visitor(school.app, link).get("/my/a/hw1").text("score") == "6 of 6"
    assert school.course.config.students["di"].section == "B"


def test_a_student_who_joins_after_work_has_closed_is_excused_from_it(school):
    earn_all(school, "ada")
    school.now = DUE + DAY
    school.instructor.post("/teach/student/add", id="di", name="Di Late")
    school.wait()
    assert school.course.result("hw1", "di").is_excused
    assert (school.course.total("di"), school.course.total("bo")) == (None, 0)
    # With an extension they can do it after all.
    school.instructor.post("/teach/a/hw1/extension", id="di", until="2100-04-01T10:00")
    earn_all(school, "di")
    assert school.course.total("di") == 1


def test_two_records_are_merged_with_the_better_sheet_of_each(school):
    earn_all(school, "ada", "hw1")
    earn_all(school, "cy", "hw2")
    school.course.submit("hw1", "cy", {"1a": "987654"})
    old_link = f"/s/{school.links.students['cy']}"
    preview = school.instructor.get("/teach/student/merge?id=ada&other=cy").text()
    assert "HW1 6 of 6 0 of 6 6 of 6" in " ".join(preview.replace("6 of 6", " 6 of 6 ").split())
    for _ in range(2):
        assert school.instructor.post("/teach/student/merge", id="ada", other="cy").status == 200
    assert (school.score("ada", "hw1"), school.score("ada", "hw2")) == (6, 6)
    assert [row["student_id"] for row in rows(school.folder / "roster.csv")] == ["ada", "bo"]
    assert Visitor(school.app, old_link).get("/my/a/hw1").text("score") == "6 of 6"
    assert not [each for each in examine(school.folder) if each.is_fault]


def test_the_instructor_sees_what_a_student_does_and_can_change_nothing(school):
    earn_all(school, "ada")
    page = school.instructor.post("/teach/student/view", id="ada")
    assert "Ada Example" in page.text("viewing")
    assert school.instructor.get("/my/a/hw1").text("score") == "6 of 6"
    form = {"sheet": school.code("ada", "hw2"), "part": "1a", "1a": "5"}
    assert school.instructor.post("/my/a/hw2", form).status == 403
    assert school.score("ada", "hw2") is None
    assert school.instructor.get("/teach/gradebook").status == 200


def test_inviting_a_name_twice_asks_first(school):
    token = school.links.colleagues["Tam Helper"].token
    page = school.instructor.post("/teach/people/invite", name="Tam Helper", role="assistant")
    assert "already has a link" in page.text()
    assert school.links.colleagues["Tam Helper"].token == token
    school.instructor.submit(page.tree.xpath("//main//form")[0])
    assert school.links.colleagues["Tam Helper"].token != token


@pytest.mark.parametrize("marks", [(("cy", 19), ("ada", 15)), (("ada", 19), ("cy", "EX"))])
def test_a_merge_keeps_the_better_outside_mark_and_no_excusal_hides_a_score(school, marks):
    school.create("lab", LAB)
    for id, mark in marks:
        school.course.set_mark("lab", id, None, mark)
    earn_all(school, marks[0][0])
    school.course.excuse("hw1", marks[1][0])
    school.course.merge("cy", "ada")
    assert (school.score("ada", "lab"), school.score("ada", "hw1")) == (19, 6)


def test_a_former_id_is_known_in_an_assignment_that_is_made_later(school):
    school.course.change_id("ada", "s1007")
    school.create("lab", LAB)
    school.instructor.upload("/teach/a/lab/submissions", "lab.csv", "student_id,score\nada,17\n")
    assert school.score("s1007", "lab") == 17


def test_a_late_penalty_does_not_end_the_excusal_of_a_student_who_joined_late(school):
    school.now = DUE + DAY
    school.instructor.post("/teach/student/add", id="di", name="Di Late")
    school.save(school.editor(), **{"late.penalty": "10%"})
    assert school.course.result("hw1", "di").is_excused


@pytest.mark.parametrize("is_withdrawn", [False, True])
@pytest.mark.parametrize(
    ("roster", "id"),
    [
        (KNOWN, "bo"),
        ("student_id,name\nada,Ada\nbo,Robert Sample\n", "bo"),
        (KNOWN + "s122,Bo Sample,\n", "s122"),
    ],
)
def test_a_former_id_in_a_roster_is_the_same_person_with_their_extra_time(
    school, roster, id, is_withdrawn
):
    adopt(school, offer(school, KNOWN))
    earn_all(school, "bo")
    school.instructor.submit(details(school, "bo"), extra_time="50%")
    school.instructor.post("/teach/student/add", id="s122", name="Bo Sample")
    school.wait(), school.wait("hw2")
    school.course.merge("bo", "s122")
    assert "bo@example.edu, bo" in school.instructor.get("/teach/student?id=s122").text()
    if is_withdrawn:
        school.instructor.post("/teach/student/withdraw", id="s122")
    page = offer(school, roster)
    assert page.text("joining") is None and page.text("namesakes") is None
    adopt(school, page)
    assert school.course.config.names.keys() & {"bo", "s122"} == {id}
    assert (school.course.config.students[id].extra_time, school.score(id)) == (0.5, 6)


def test_a_former_id_that_is_plainly_somebody_elses_takes_no_marks(school):
    adopt(school, offer(school, KNOWN))
    earn_all(school, "bo")
    school.course.change_id("bo", "s122")
    page = offer(school, KNOWN.replace("Bo Sample,bo@", "Di Other,di@"))
    assert "Di Other" in page.text("joining")
    adopt(school, page)
    assert school.score("bo") is None


def test_extra_time_outlasts_a_roster_that_leaves_the_student_out(school):
    school.instructor.submit(details(school, "bo"), extra_time="50%")
    without = "student_id,name\nada,Ada Example\ncy,Cy Invented\n"
    adopt(school, offer(school, without))
    page = offer(school, KNOWN)
    assert "Bo Sample" in page.text("returning")
    adopt(school, page)
    assert school.course.config.students["bo"].extra_time == 0.5
    adopt(school, offer(school, without))
    school.course.merge("bo", "cy")
    assert school.course.config.students["cy"].extra_time == 0.5


def test_viewing_as_a_student_always_has_a_way_back(school):
    school.add('time_limit = "10 minutes"', top=True)
    instructor = school.instructor
    home = instructor.post("/teach/student/view", id="ada")
    assert instructor.get("/my/a/hw1").tree.xpath("//button[@disabled]/text()") == [
        "Start the clock"
    ]
    refused = instructor.post("/my/a/hw1/start")
    assert refused.status == 403 and "Back to their record" in refused.text("viewing")
    assert school.course.result("hw1", "ada").is_unstarted
    page = instructor.submit(home.tree.xpath("//form[@action='/my/sign-out']")[0])
    assert "View the course as them" in page.text() and instructor.get("/my").status == 403


def test_the_page_of_a_merge_that_has_been_made_leads_to_the_record(school):
    school.course.merge("cy", "ada")
    page = school.instructor.get("/teach/student/merge?id=ada&other=cy")
    assert "already merged" in page.text()
    assert page.tree.xpath("//main//a/@href") == ["/teach/student?id=ada"]
    assert school.instructor.get("/teach/student/merge?id=ada&other=").status == 422


def test_a_withdrawn_students_link_says_that_they_may_have_left(school):
    link = f"/s/{school.links.students['cy']}"
    school.instructor.post("/teach/student/withdraw", id="cy")
    assert "no longer on this course" in Visitor(school.app).get(link).text()


def test_a_history_tells_of_a_merge_and_of_the_other_sheet(school):
    earn_all(school, "ada")
    school.course.submit("hw1", "cy", {"1a": "987654"})
    school.course.merge("ada", "cy")
    history = school.instructor.get("/teach/a/hw1/student?id=cy").text("history")
    assert "Merged the records ada and cy" in history and "Undo" not in history
    assert "987654 (on the sheet of their other record)" in history and "no longer" not in history


def test_the_note_on_a_leaver_has_their_name(school):
    school.instructor.post("/teach/student/withdraw", id="cy")
    school.wait()
    assert "roster: cy (Cy Invented)" in school.instructor.get("/teach/a/hw1").text()
