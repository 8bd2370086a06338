"""An assignment is changed after students have begun, and everything else keeps its marks."""

import io
import tomllib
import zipfile

import pytest
from pdf_filling import fill_with_pdfium
from web.serving import DAY, DUE
from web.teaching import ASSIGNMENT

from eigensheet.course.authoring import gallery

THREE = ASSIGNMENT.format(title="Three") + (
    '[[problem]]\nid = "static-deflection"\npoints = 4\n'
    '[[problem]]\nid = "whirl-range"\npoints = 10\n'
)
OWN = """\
+++
title = "Two springs"
[givens]
k = {{ from = 100, to = 900, step = 1, unit = "N/m" }}
[parts.parallel]
ask = "Their stiffness side by side."
formula = "{}"
unit = "N/m"
+++
Each of two springs has a stiffness of <<k>>.
"""


@pytest.fixture
def begun(school):
    """Ada has all of three problems right."""
    school.create("three", THREE)
    school.course.submit("three", "ada", school.key("ada", "three"))
    assert mark(school) == (20, 20)
    return school


def mark(school, id="ada", name="three"):
    return school.score(id, name), school.course.result(name, id).max_score


def answers(school, id="ada"):
    """Each problem's key, by its number."""
    found = {}
    for label, answer in school.key(id, "three").items():
        found.setdefault(int(label[0]), []).append(answer)
    return found


@pytest.mark.parametrize(
    ("button", "order", "expected"),
    [
        ("remove 2", [1, 2], (10, 10)),
        ("remove 0", [2, 3], (14, 14)),
        ("up 2", [1, 3, 2], (20, 20)),
        ("add bank:spring-mass", [1, 2, 3], (20, 30)),
    ],
)
def test_the_other_problems_keep_their_numbers_and_marks(begun, button, order, expected):
    before = answers(begun)
    page = begun.instructor.submit(begun.press(begun.editor("three"), button), do="save")
    assert "3 students would get a new sheet" in page.text("impact") and mark(begun) == (20, 20)
    moved = f"20 of 20{expected[0]} of {expected[1]}"
    assert (moved if expected != (20, 20) else "No score would change") in page.text("impact")
    begun.save(page.tree.get_element_by_id("editor"))
    assert list(answers(begun).values())[: len(order)] == [before[n] for n in order]
    assert mark(begun) == expected
    assert begun.student("ada").get("/my/a/three").text("score") == "{} of {}".format(*expected)


def test_a_problem_that_is_put_back_has_its_numbers_and_marks_again(begun):
    before = answers(begun)
    begun.save(begun.press(begun.editor("three"), "remove 2"))
    begun.save(begun.press(begun.editor("three"), "add bank:whirl-range"))
    assert answers(begun) == before and mark(begun) == (20, 20)


def test_the_same_holds_for_an_edit_to_the_file(begun):
    file = begun.folder / "three" / "assignment.toml"
    file.write_text(THREE.replace('id = "static-deflection"', 'id = "damped-decay"'))
    assert begun.course.result("three", "ada").score == 16


def test_parts_that_stay_keep_their_answers(begun):
    form = begun.editor("three")
    parts = form.xpath(".//*[@name='parts-2'][@checked]/@value")
    begun.save(form, **{"parts-2": parts[1:]})
    assert mark(begun) == (20, 20) and len(answers(begun)[3]) < len(parts) + 1


def test_an_edit_after_the_warning_is_asked_about_again(begun):
    asked = begun.press(begun.press(begun.editor("three"), "remove 2"), "save")
    page = begun.instructor.submit(asked, do="save", **{"points-0": "1"})
    assert "5 of 5" in page.text("impact") and mark(begun) == (20, 20)


def test_a_pdf_from_before_the_change_is_marked_by_the_labels_that_it_printed(begun, tmp_path):
    (tmp_path / "old.pdf").write_bytes(begun.student("bo").client.get("/my/a/three/sheet.pdf").data)
    fill_with_pdfium(tmp_path / "old.pdf", tmp_path / "filled.pdf", begun.key("bo", "three"))
    begun.save(begun.press(begun.press(begun.editor("three"), "remove 0"), "up 1"))
    begun.course.add_files("three", [tmp_path / "filled.pdf"])
    assert mark(begun, "bo") == (14, 14)


def test_a_table_with_the_earlier_labels_is_marked_by_them_and_listed(begun):
    key = begun.key("bo", "three")
    begun.save(begun.press(begun.editor("three"), "up 1"))
    table = f"student_id,{','.join(key)}\nbo,{','.join(key.values())}\n"
    begun.instructor.upload("/teach/a/three/submissions", "answers.csv", table)
    assert mark(begun, "bo") == (20, 20)
    assert "before it was changed" in begun.instructor.get("/teach/desk").text()


def test_dropped_parts_follow_their_problem_and_the_heading_follows_them(begun):
    dropped = [label for label in begun.key("ada", "three") if label[0] == "2"]
    assert "16 of 16" in begun.save(begun.editor("three"), **{"marking.drop": ", ".join(dropped)})
    assert "for 16 points" in begun.instructor.get("/teach/a/three").text()
    begun.save(begun.press(begun.editor("three"), "up 1"))
    assert mark(begun) == (16, 16)


def test_an_attempt_that_is_right_under_a_corrected_key_counts(school):
    def save(formula, **more):
        form = school.instructor.get("/teach/problems/write?name=springs").tree.forms[-1]
        return school.instructor.submit(form, text=OWN.format(formula), **more)

    (school.folder / "problems").mkdir()
    (school.folder / "problems" / "springs.md").write_text(OWN.format("k/2"))
    school.create("own", 'title = "Own"\nseed = 1\n[[problem]]\nfile = "../problems/springs.md"\n')
    k = {id: 2 * float(school.key(id, "own")["1a"]) for id in ("ada", "bo")}
    for multiple in (2, 3, 4):
        school.answer("ada", "1a", f"{multiple * k['ada']}", "own")
    school.answer("bo", "1a", f"{k['bo'] / 2}", "own")
    page = save("2 k")
    assert "Ada Example0 of 1010 of 10" in page.text("impact")
    assert "10 of 100 of 10" in page.text("impact") and school.score("ada", "own") == 0
    school.instructor.submit(page.tree.get_element_by_id("editor"), text=OWN.format("2 k"))
    assert (school.score("ada", "own"), school.score("bo", "own")) == (10, 0)
    assert "Correct" in school.student("ada").get("/my/a/own").text("verdict-1a")


def test_a_hidden_trial_counts_for_nobody_and_can_be_removed_and_brought_back(school):
    school.course.set_mark("hw1", "ada", None, 3)
    school.now = DUE + DAY
    assert (school.course.total("ada"), school.course.total("bo")) == (0.5, 0)
    school.instructor.post("/teach/a/hw1/publish", draft="true")
    assert (school.course.total("ada"), school.course.total("bo")) == (None, None)
    school.instructor.post("/teach/a/hw1/publish", draft="false")
    assert "HW1" in school.instructor.post("/teach/a/hw1/remove").text("removed")
    assert (
        school.course.total("bo") is None and school.student("ada").get("/my/a/hw1").status == 404
    )
    school.instructor.post("/teach/a/hw1/restore")
    assert school.course.total("ada") == 0.5


def test_assignments_are_reordered_and_duplicated(school):
    school.instructor.post("/teach/a/hw2/move", before="hw1")
    assert list(school.table()["ada"])[2:4] == ["HW2 (out of 6)", "HW1 (out of 6)"]
    school.instructor.post("/teach/a/hw1/extension", id="ada", until="2100-04-01T10:00")
    school.instructor.post("/teach/a/hw1/copy", kind="copy")
    assert school.student("ada").get("/my/a/hw1-copy").status == 404
    school.course.publish("hw1-copy")
    assert school.key("ada", "hw1-copy") != school.key("ada")
    assert not school.assignment("hw1-copy").settings.extensions


def test_releases_are_not_copied_to_the_next_term(school):
    school.instructor.post("/teach/a/hw1/release", setting="show_solutions", reveal="at once")
    school.now = DUE + DAY
    assert school.student("ada").get("/my/a/hw1").solutions == 1
    copy = zipfile.ZipFile(io.BytesIO(school.instructor.client.get("/teach/next-term.zip").data))
    (name,) = (name for name in copy.namelist() if name.endswith("hw1/assignment.toml"))
    assert "server" not in tomllib.loads(copy.read(name).decode())


def test_a_ready_week_shows_its_problems_and_the_editor_ticks_what_is_asked(school):
    week = gallery.weeks()[2]
    assert gallery.contents(week)[0].title in school.instructor.get("/teach/new").text()
    page = school.instructor.post("/teach/new", title="Week", week=week.name)
    school.course.publish("week")
    for at, exercise in enumerate(school.assignment("week").sheet("ada").exercises):
        asked = {exercise.variant.parts[ask.part].group for ask in exercise.asks}
        assert set(page.tree.xpath(f"//*[@name='parts-{at}'][@checked]/@value")) == asked


def test_sheets_take_the_new_name_of_the_course(school):
    school.instructor.post("/teach/new", title="Named", problem="bank:spring-mass")
    school.course.publish("named")
    assert "vibrations" in school.printed("ada", "named").lower()
    form = school.instructor.get("/teach/settings").tree.xpath("//main//form[@method='post']")[0]
    form.action = "/teach/settings"
    school.instructor.submit(form, title="Dynamics II")
    assert "dynamics ii" in school.printed("ada", "named").lower()


def test_a_withdrawn_file_can_be_put_back(school):
    table = f"student_id,1a\nada,{school.key('ada')['1a']}\n"
    school.instructor.upload("/teach/a/hw1/submissions", "answers.csv", table)
    score, file = school.score("ada"), "upload-0001/answers.csv"
    assert (
        "Put back" in school.instructor.post("/teach/a/hw1/submissions/withdraw", file=file).text()
    )
    assert score and school.score("ada") is None
    school.instructor.post("/teach/a/hw1/submissions/put-back", file=file)
    assert school.score("ada") == score


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"title": ""}, "Title"),
        ({"late.penalty": "lots"}, "Penalty a day"),
        ({"late.grace": "soon"}, "Grace"),
        ({"opens": "2100-04-01T10:00"}, "Opens"),
        ({"due": "tomorrow"}, "Due"),
        ({"timezone": "Mars"}, "Time zone"),
        ({"time_limit": "a while"}, "Time limit"),
        ({"time_limit": "40", "layout": "exam"}, "Time limit"),
        ({"cap": "40"}, "The resit counts for at most"),
        ({"audience": "named"}, "Who it is for"),
        ({"spares": "2"}, "Spare papers"),
        ({"marking.tolerance": "900"}, "Tolerance"),
        ({"marking.drop": "7z"}, "Parts that count for nobody"),
        ({"marking.drop": "1z"}, "Parts that count for nobody"),
        ({"marking.follow_through": "150"}, "Credit for follow-through"),
        ({"server.attempts": "0"}, "Attempts at each part"),
        ({"server.attempts": "2.5"}, "Attempts at each part"),
        ({"due": "", "server.show_marks": "after due"}, "Show marks"),
        ({"points-0": "-1"}, "Problem 1"),
        ({"section-name": "B", "section-opens": "2100-04-01T10:00", "section-due": ""}, "for B"),
    ],
)
def test_a_mistake_in_the_editor_is_told_in_the_words_of_its_field(school, change, field):
    told = school.instructor.submit(school.editor(), do="save", **change).text("trouble")
    assert field in told
    assert not any(word in told for word in ("toml", "TOML", "[", "--", " = ", "_", "the file"))


def test_an_upload_while_a_problem_is_off_the_sheet_counts_when_it_is_put_back(begun, tmp_path):
    bo, key = begun.student("bo"), begun.key("bo", "three")
    (tmp_path / "old.pdf").write_bytes(bo.client.get("/my/a/three/sheet.pdf").data)
    begun.course.submit("three", "bo", {"3a": key["3a"]})
    fill_with_pdfium(tmp_path / "old.pdf", tmp_path / "mine.pdf", key | {"3a": "987654"})
    begun.save(begun.press(begun.editor("three"), "remove 2"))
    for _ in range(4):
        form = {"sheet": begun.code("bo", "three")}
        bo.upload("/my/a/three/upload", "mine.pdf", (tmp_path / "mine.pdf").read_bytes(), **form)
    assert mark(begun, "bo") == (10, 10)
    begun.save(begun.press(begun.editor("three"), "add bank:whirl-range"))
    assert mark(begun, "bo") == (20, 20)
    assert begun.course.result("three", "bo").attempts_left("3b") == 2


def test_a_date_that_would_make_work_missed_is_shown_first(begun):
    page = begun.instructor.submit(begun.editor("three"), do="save", due="2100-03-01T12:00")
    assert "Cy InventedNo scoreMissed: 0" in page.text("impact")


def test_new_ranges_in_a_problem_apply_to_new_sheets_alone(school):
    (school.folder / "problems").mkdir()
    (file := school.folder / "problems" / "springs.md").write_text(OWN.format("2 k"))
    school.create("own", 'title = "Own"\nseed = 1\n[[problem]]\nfile = "../problems/springs.md"\n')
    school.course.submit("own", "ada", key := school.key("ada", "own"))
    file.write_text(OWN.format("2 k").replace("from = 100, to = 900", "from = 5000, to = 6000"))
    assert school.instructor.get("/teach/a/own").text("job-outcome") is None
    school.instructor.post("/teach/student/add", id="di", name="Di Late")
    assert school.student("di").get("/my/a/own").status == 200
    assert (school.key("ada", "own"), school.score("ada", "own")) == (key, 10)
    assert float(school.key("di", "own")["1a"]) >= 10_000


def test_ranges_that_are_changed_in_the_assignments_file_are_shown_before_any_voiding(begun):
    begun.add('givens.mass = "12.25 kg"', "three")
    assert "no longer fits the sheets" in begun.instructor.get("/teach").text("attention")
    page = begun.instructor.submit(begun.editor("three"), do="save")
    assert "20 of 2010 of 20" in page.text("impact") and mark(begun) == (20, 20)
    begun.instructor.submit(page.tree.get_element_by_id("editor"), do="void")
    assert mark(begun) == (10, 20)
    assert "no longer fits" not in begun.instructor.get("/teach").text("attention")


@pytest.mark.parametrize("below", ["", "/edit", "/student?id=ada"])
def test_the_pages_of_a_removed_assignment_offer_to_bring_it_back(school, below):
    school.instructor.post("/teach/a/hw1/remove")
    page = school.instructor.get(f"/teach/a/hw1{below}")
    assert page.status == 404 and "has been removed" in page.text()
    assert "Bring it back" not in school.assistant().get("/teach/a/hw1").text()
    assert "It is back" in school.instructor.submit(page.tree.xpath("//main//form")[0]).text()


def test_a_student_whose_only_problem_is_removed_is_told_why_their_score_waits(begun):
    begun.course.submit("three", "bo", {"3a": begun.key("bo", "three")["3a"]})
    impact = begun.save(begun.press(begun.editor("three"), "remove 2"))
    assert "PendingAll that they answered would be off the sheet" in impact
    told = begun.student("bo").get("/my/a/three").text("standing")
    assert "no longer on the sheet" in told and "could not be read" not in told


def test_marks_and_requests_go_by_their_present_labels(begun):
    begun.course.set_mark("three", "ada", "1b", "60%")
    begun.student("ada").post("/my/a/three/second-look", label="1a", text="Please look.")
    begun.save(begun.press(begun.editor("three"), "up 1"))
    for path in ("/teach/a/three/student?id=ada", "/teach/desk"):
        assert "Gave 60% for 2b (then 1b)." in begun.instructor.get(path).text()
    (case,) = begun.instructor.get("/teach/desk").tree.find_class("case")
    begun.instructor.submit(case, do="none")
    assert begun.course.result("three", "ada").assessment.overrides.keys() == {"2a", "2b"}


def test_missed_work_is_called_so_on_every_page(begun):
    for word, now in (("yet", DUE - DAY), ("Missed", DUE + DAY)):
        begun.now = now
        assert begun.instructor.get("/teach/a/three").text().count(word) == 2
        assert word in begun.instructor.get("/teach/a/three/student?id=bo").text("score")
    cells = begun.instructor.get("/teach/gradebook").tree.xpath("//td[@class='heat-0']/a/text()")
    assert cells == ["missed"] * 2
    assert "Once it is published" not in begun.instructor.get("/teach/a/three").text()


def test_duplicates_have_their_own_titles_and_say_that_they_have_closed(school):
    school.now = DUE + DAY
    for name, title in (("hw1-copy", "HW1 (copy)"), ("hw1-copy-2", "HW1 (copy 2)")):
        school.instructor.post("/teach/a/hw1/copy", kind="copy")
        page = school.instructor.get(f"/teach/a/{name}")
        assert title in page.text() and "closed as soon as it is published" in page.text("past")


def test_work_is_not_hidden_while_its_resit_is_open(school):
    school.instructor.post("/teach/a/hw1/copy", kind="resit")
    school.course.publish("hw1-resit")
    assert "Hide its resit" in school.instructor.post("/teach/a/hw1/publish", draft="true").text()
    for name in ("hw1-resit", "hw1"):
        assert school.instructor.post(f"/teach/a/{name}/publish", draft="true").status == 200


def test_a_part_that_nobody_tried_is_not_called_hard(school):
    school.course.submit("hw1", "ada", {"1a": "987654"})
    assert [part.label for _, part in school.course.gradebook().hardest(6)] == ["1a"]
