"""Problems written in the browser, and ready weeks."""

import io
import tomllib

import pytest
from PIL import Image

from eigensheet.course.authoring import own_problems

WRITE = "/teach/problems/write"
STARTER = own_problems.starter()


def save(school, text=STARTER, name="mounts", **more):
    fields = {"name": name, "opened": name, "text": text, "version": ""} | more
    return school.instructor.post(WRITE, fields)


def test_a_problem_goes_from_the_editor_to_a_mark(school):
    assert "now in the gallery" in save(school).text()
    assert "already has" in save(school).text()
    assert (
        school.instructor.client.get("/teach/gallery/search?q=machine mounts").json[0]
        == "own:mounts"
    )
    school.instructor.post("/teach/new", title="Own", problem="own:mounts")
    school.instructor.post("/teach/a/own/job", work="build")
    school.wait("own")
    assert school.student("ada").get("/my/a/own").status == 404
    school.instructor.post("/teach/a/own/publish", draft="false")
    school.answer("ada", "1a", school.key("ada", "own")["1a"], "own")
    assert school.score("ada", "own") == pytest.approx(10 / 3)

    version = own_problems.version_of(school.folder / "problems" / "mounts.md")
    assert "would void" in save(school, STARTER.replace('"Hz"', '"rpm"'), version=version).text()
    corrected = STARTER.replace('"m g/k"', '"2 m g/k"').replace("A machine of", "A pump of")
    assert "is saved" in save(school, corrected, version=version).text()
    assert school.score("ada", "own") == 0
    assert "A pump of" in school.student("ada").get("/my/a/own").text()
    assert save(school, version=version).status == 409


def test_a_fault_is_shown_with_its_line_and_not_saved(school):
    broken = STARTER.replace("m g/k", "m g/kk")
    page = school.instructor.post("/teach/problems/preview", name="mounts", text=broken)
    assert page.tree.text_content().startswith("mounts.md, line 14")
    assert save(school, broken).status == 422
    assert own_problems.names_in(school.course.config) == []


@pytest.mark.parametrize("name", ["../x", "x.py", "/tmp/x", "", "a\\b"])
def test_a_name_is_never_a_path(school, name):
    assert save(school, name=name).status == 422
    assert not list(school.folder.parent.rglob("x*"))


def test_only_markdown_is_uploaded_and_a_picture_joins_it(school):
    upload = "/teach/problems/upload"
    assert school.instructor.upload(upload, "mounts.py", "print(1)").status == 422
    page = school.instructor.upload(upload, "Mounts.md", STARTER.encode("utf-16"))
    assert "A machine on mounts" in page.text("preview")
    picture = io.BytesIO()
    Image.effect_noise((800, 800), 90).save(picture, "PNG")
    page = save(school, picture=(io.BytesIO(picture.getvalue()), "a.png"))
    assert "data:image" in page.tree.get_element_by_id("editor").fields["text"]
    assert "is saved" in save(school, page.tree.get_element_by_id("editor").fields["text"]).text()


def test_a_ready_week_becomes_a_draft_with_its_own_seed(school):
    page = school.instructor.post("/teach/new", title="", week="week-08", zone="Asia/Tokyo")
    assert "Week 8" in page.text("preview")
    (file,) = school.folder.glob("week-8*/assignment.toml")
    keys = tomllib.loads(file.read_text(encoding="utf-8"))
    assert (keys["draft"], keys["timezone"], len(keys["seed"])) == (True, "Asia/Tokyo", 16)
    before = file.read_text(encoding="utf-8")
    school.instructor.submit(page.tree.get_element_by_id("editor"), do="save")
    assert file.read_text(encoding="utf-8") == before
