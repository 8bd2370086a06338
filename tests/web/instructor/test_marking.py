"""Written answers and attachments, from the student's page through a rubric to a score."""

import io
import shutil
import threading
import zipfile

import pypdfium2
import pytest
from pdf_filling import fill_with_pdfium
from web.marking_class import (
    MARKING,
    WHY,
    WRITTEN,
    edit_item,
    form_of,
    give,
    opened,
    photograph,
    write,
)
from web.teaching import School, Visitor

from eigensheet.course import backups


@pytest.fixture
def school(school):
    school.create("essay", WRITTEN)
    return school


def answer_all(school, words="They drift in and out of phase."):
    for id in ("ada", "bo", "cy"):
        write(school, id, f"{words} {id}")


def scores(school):
    return [school.score(id, "essay") for id in ("ada", "bo", "cy")]


def test_a_score_is_pending_until_marked_and_automatic_marks_are_seen_meanwhile(school):
    school.answer("ada", "1a", school.key("ada", "essay")["1a"], "essay")
    page = write(school, "ada", r"The period is $2\pi/\Delta\omega$ <script>$\text{<b>}$")
    assert page.text("score") == "Pending" and school.score("ada", "essay") is None
    assert "The other parts have 2 of 2" in page.text() and "Correct, 2 of 2" in page.text()
    script = opened(school.instructor)
    assert len(script.tree.xpath("//*[@id='work']//math")) == 2
    assert not script.tree.xpath("//*[@id='work']//script | //*[@id='work']//b")
    assert "Tick an item" in give(school.instructor, script).text()
    give(school.instructor, script, 1, 3, adjustment="-0.5", comment=r"Say why $\omega_1$ drifts.")
    assert school.score("ada", "essay") == 2 + 1 + 1 - 0.5
    shown = school.student("ada").get("/my/a/essay")
    assert "nearly equal frequency (+1)" in shown.text("verdict-2a")
    assert len(shown.tree.xpath("//*[@id='verdict-2a']//math")) == 2
    pdf = pypdfium2.PdfDocument(school.student("ada").client.get("/my/a/essay/feedback.pdf").data)
    text = " ".join(page.get_textpage().get_text_range() for page in pdf)
    assert "nearly equal frequency (+1)" in text and "Say why 𝜔" in text


@pytest.mark.parametrize("rule", ["last", "best"])
def test_an_answer_can_be_rewritten_until_its_mark_is_seen(school, rule):
    school.add(f'[marking]\nrepeats = "{rule}"', "essay")
    for number in range(6):
        write(school, "ada", f"Draft {number}")
    stale = opened(school.instructor)
    assert "Draft 5" in stale.text("work")
    write(school, "ada", "Final")
    assert "has changed since you saw it" in give(school.instructor, stale, 1).text()
    give(school.instructor, opened(school.instructor), 1, 2)
    refused = write(school, "ada", "A copy of the rubric")
    assert "You had typed: “A copy of the rubric”" in refused.text("verdict-2a")
    assert school.score("ada", "essay") == 2


def test_a_second_tab_does_not_wipe_the_words_from_the_first(school):
    old = school.student("ada").get("/my/a/essay").tree.xpath("//*[@id='entry-2a']/*[@name='was']")
    was = old[0].value
    write(school, "ada", "From the first tab.", was=was)
    write(school, "ada", "", files=[("sketch.jpg", photograph())], was=was)
    refused = write(school, "ada", "From the second.", was=was)
    assert "other words here: “From the first tab.”" in refused.text("verdict-2a")
    assert "From the first tab. sketch.jpg" in opened(school.instructor).text("work")


@pytest.mark.parametrize("rule", ["last", "best"])
def test_an_only_attachment_can_be_taken_back(school, rule):
    school.add(f'[marking]\nrepeats = "{rule}"', "essay")
    school.answer("ada", "1a", school.key("ada", "essay")["1a"], "essay")
    page = write(school, "ada", "", files=[("holiday.jpg", photograph())])
    page = write(school, "ada", "", remove=page.tree.xpath("//*[@name='remove']/@value"))
    assert "holiday" not in page.text() and not page.text("verdict-2a")
    assert school.score("ada", "essay") == 2


def test_editing_an_item_changes_every_script_that_has_it_and_can_be_undone(school):
    answer_all(school)
    marker = school.instructor
    for id, items in (("ada", (1,)), ("bo", (1, 2)), ("cy", (2,))):
        give(marker, opened(marker, id), *items)
    stale = opened(marker, "ada")
    assert "changed 2 marks" in edit_item(marker, stale, 1, points="0,25", text="Sum").text("told")
    assert scores(school) == [0.25, 1.25, 1]
    assert "Sum (+0.25)" in school.student("bo").get("/my/a/essay").text("verdict-2a")
    assert "somebody has changed it" in edit_item(marker, stale, 1, points="2").text()
    edit_item(marker, opened(marker, "ada"), 2, text="")
    assert scores(school) == [0.25, 0.25, 0]
    marker.post(f"{MARKING}/undo")
    marker.post(f"{MARKING}/undo")
    assert scores(school) == [1, 2, 1]
    marker.post(f"{MARKING}/undo")
    assert scores(school) == [1, 2, None]


def test_items_subtract_from_full_marks_and_never_go_below_nothing(school):
    answer_all(school)
    marker = school.instructor
    marker.submit(form_of(opened(marker, "ada"), "edit"), start="full")
    edit_item(marker, opened(marker, "ada"), 4, text="No period", points="−2")
    give(marker, opened(marker, "ada"), 4)
    give(marker, opened(marker, "bo"), 4, adjustment="-50%")
    give(marker, opened(marker, "cy"), nothing="on")
    assert scores(school) == [1, 0, 3]


def test_a_rubric_is_kept_in_the_copy_for_next_term(school, tmp_path):
    write(school, "ada", "Phase.")
    edit_item(
        school.instructor, opened(school.instructor), 4, text="Calls it resonance", points="-1"
    )
    with (copy := tmp_path / "copy.zip").open("wb") as file:
        backups.write_copy(school.course.config, file, "Next term", weeks=52)
    backups.restore(copy, later := tmp_path / "later")
    shutil.copy(school.folder / "roster.csv", later)
    next_term = School(later)
    next_term.course.publish("essay")
    write(next_term, "bo", "Resonance.")
    assert "Calls it resonance" in opened(next_term.instructor).text("mark")
    next_term.course.close()


def test_like_answers_are_marked_together_and_undone_together(school):
    for id, words in (("ada", "It  resonates."), ("bo", "They add."), ("cy", "it resonates")):
        write(school, id, words)
    marker = school.instructor
    link = opened(marker, "ada").tree.xpath("//a[@data-key='g']")[0]
    assert "1 more with this text" in link.text_content()
    together = marker.get(link.get("href"))
    give(marker, together, 2, also=together.tree.xpath("//input[@name='also']/@value"))
    assert scores(school) == [1, None, 1]
    marker.post(f"{MARKING}/undo")
    assert scores(school) == [None, None, None]


def test_attached_working_earns_method_marks_and_a_named_mistake_proposes_its_item(school):
    marker = school.instructor
    for id in ("ada", "bo"):
        variant = school.assignment("essay").sheet(id).exercises[0].variant
        in_radians = (variant.givens["stiffness"] / variant.givens["mass"]) ** 0.5
        school.answer(id, "1a", f"{in_radians:.4g} Hz", "essay")
        write(school, id, "", "1b", [("working.jpg", photograph(id))])
    assert scores(school) == [0, 0, None]
    page = marker.submit(form_of(opened(marker, "ada", "1a"), "propose"))
    assert len(page.tree.xpath("//*[@id='work']//img")) == 1
    marker.submit(form_of(page))
    marker.submit(form_of(opened(marker)))
    assert scores(school) == [1, 1, None]


def test_a_regrade_request_is_answered_on_the_marking_screen(school):
    write(school, "ada", "Phase.")
    give(school.instructor, opened(school.instructor), 1)
    ada = school.student("ada")
    ada.post("/my/a/essay/second-look", label="2a", text="I did mention the phase.")
    script = opened(school.instructor)
    assert "I did mention the phase." in script.text("work")
    assert "write them a reply" in give(school.instructor, script, 1).text()
    give(school.instructor, script, 1, 2, reply="So you did.")
    assert school.score("ada", "essay") == 2
    assert "The mark is 2 of 3. So you did." in ada.get("/my/a/essay/second-look").text()
    assert "Everything here is marked" in opened(school.instructor).text()


def test_markers_are_handed_different_scripts_and_never_overwrite_each_other(school):
    answer_all(school)
    one, other = school.instructor, school.assistant()
    first, second = opened(one), opened(other)
    assert "Ada" in first.tree.xpath("string(//h1)") and "Bo" in second.tree.xpath("string(//h1)")
    same = opened(other, "ada")
    assert "has this script open too" in same.text("work")
    give(one, first, 1, 2, 3)
    assert "Somebody has decided this" in give(other, same, 1).text()
    give(other, second, 1)
    assert scores(school) == [3, 1, None]
    assert "Tam Helper has given a mean of 33% on 1 script" in one.get(MARKING).text()
    other.post(f"{MARKING}/undo")
    assert scores(school) == [3, None, None]


def test_two_markers_at_once_lose_nothing(course, database):
    ids = [f"s{number}" for number in range(16)]
    with (course / "roster.csv").open("a", encoding="utf-8") as roster:
        roster.writelines(f"{id},Sample {id}\n" for id in ids)
    servers = [School(course, database)]
    servers[0].create("essay", WRITTEN)
    for id in ids:
        write(servers[0], id, f"By {id}.")
    servers.append(School(course, database))
    saved, barrier = [], threading.Barrier(2)

    def work(visitor, items):
        barrier.wait()
        page = opened(visitor)
        while page.tree.xpath("//*[@id='mark']"):
            id = page.text("work").removeprefix("By ").rstrip(".")
            page = give(visitor, page, *items)
            saved.append((id, len(items)))

    markers = (servers[0].instructor, (1,)), (servers[1].assistant(), (1, 2))
    threads = [threading.Thread(target=work, args=each) for each in markers]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert sorted(saved) == sorted((id, servers[0].score(id, "essay")) for id in ids)
    assert {points for _, points in saved} == {1, 2}
    for server in servers:
        server.course.close()


def test_anonymous_marking_shows_no_name_or_id(school):
    write(school, "ada", "Phase.", files=[("Ada Example.jpg", photograph())])
    school.instructor.post(f"{MARKING}/anonymous", on="1")
    marker = school.assistant()
    address = marker.client.get(f"{MARKING}/next?q={WHY}").location
    for page in (address, MARKING):
        assert "Ada" not in (html := marker.client.get(page).text) and "=ada" not in html
    file = marker.get(address).tree.xpath("//a[@download]/@href")[0]
    assert "Ada" not in marker.client.get(file).headers["Content-Disposition"]


def test_attachments_are_drawn_or_downloaded_and_only_by_their_own_student(school):
    page = b"<html><script>alert(1)</script></html>"
    files = [("x.html", page), ("photo.png", photograph(format="PNG"))]
    shown, ada = write(school, "ada", "See these.", files=files), school.student("ada")
    html, photo = shown.tree.xpath("//a[@download]/@href")
    reply = ada.client.get(html)
    assert (reply.data, reply.mimetype) == (page, "application/octet-stream")
    assert reply.headers["Content-Disposition"].startswith("attachment")
    (drawn,) = shown.tree.xpath("//*[@class='attachments']//img/@src")
    assert ada.client.get(drawn).data.startswith(b"\xff\xd8\xff")
    assert not opened(school.instructor).tree.xpath("//*[@id='work']//script")
    school.answer("bo", "2a", f"[Attached: a.png #{photo[-12:]}]", "essay")
    for visitor, status in ((school.student("bo"), 404), (Visitor(school.app), 403)):
        assert {visitor.client.get(each).status_code for each in (html, drawn)} == {status}
    kept = write(school, "ada", "Only the photograph.", remove=html[-12:])
    assert kept.tree.xpath("//a[@download]/@href") == [photo]


def test_past_a_limit_nothing_is_taken_and_the_words_stay_in_the_box(school):
    many = [(f"{n}.txt", str(n).encode()) for n in range(11)]
    for words, files, cause in (
        ("Words.", many, "takes 10 attachments"),
        ("Words.", [("empty.jpg", b"")], "empty.jpg is empty"),
        ("x" * 10_001, (), "the limit is 10,000"),
    ):
        page = write(school, "ada", words, files=files)
        assert cause in page.text("verdict-2a")
        assert page.tree.get_element_by_id("answer-2a").value == words
    assert not school.assignment("essay").evaluate("ada").answers


def test_words_in_a_pdf_keep_the_attachments_from_the_page(school, tmp_path):
    write(school, "ada", "First.", files=[("sketch.jpg", photograph())])
    ada = school.student("ada")
    (blank := tmp_path / "blank.pdf").write_bytes(ada.client.get("/my/a/essay/sheet.pdf").data)
    fill_with_pdfium(blank, tmp_path / "filled.pdf", {"2a": "One line. And another."})
    sheet = (tmp_path / "filled.pdf").read_bytes()
    ada.upload("/my/a/essay/upload", "sheet.pdf", sheet, sheet=school.code("ada", "essay"))
    script = opened(school.instructor)
    assert "One line. And another. sketch.jpg" in script.text("work")


def test_photographs_in_an_lms_zip_are_attached_to_the_written_parts(school):
    write(school, "bo", "Typed on the page.")
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("ada/answers.txt", "1a: 3 Hz\n2a: They add,\nand then they cancel.")
        archive.writestr("ada/IMG_1.jpg", photograph("ada"))
        archive.writestr("bo/IMG_2.jpg", photograph("bo"))
    school.instructor.upload("/teach/a/essay/submissions", "all.zip", data.getvalue())
    school.wait("essay")
    for id, words in (("ada", "and then they cancel. IMG_1"), ("bo", "on the page. IMG_2")):
        script = opened(school.instructor, id)
        assert words in script.text("work")
        (file,) = script.tree.xpath("//a[@download]/@href")
        assert school.instructor.client.get(file).data == photograph(id)
        (drawn,) = script.tree.xpath("//*[@id='work']//img/@src")
        assert school.instructor.client.get(drawn).mimetype == "image/jpeg"
    # His photograph may hold the answer to 1a, which no program has read.
    review = school.assignment("essay").results().review
    assert [
        each.student_id
        for each in review
        if each.source.endswith(".jpg") and "picture" in each.cause
    ] == ["bo"]
    assert len([each for each in review if not each.on_paper]) == 1
