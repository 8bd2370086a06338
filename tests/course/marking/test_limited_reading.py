"""Uploads are read once, in a worker, and one that passes a limit is kept for a person."""

import io
import zipfile

import pikepdf
import pytest

from eigensheet.course.marking import dropped_files, limited_reading
from eigensheet.course.marking.limited_reading import Limits

SUBMISSIONS = "/teach/a/hw1/submissions"


def plot(points):
    """A small PDF that is slow and large to open: one marker, drawn again and again."""
    document, data = pikepdf.new(), io.BytesIO()
    page = document.add_blank_page()
    marker = document.make_stream(b"0 0 m 1 1 l 2 0 l h B")
    marker.Subtype, marker.BBox = pikepdf.Name.Form, [0, 0, 2, 2]
    page.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(M=marker))
    page.Contents = document.make_stream(b"1 0 0 1 0.001 0.001 cm /M Do\n" * points)
    document.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("limits", "told"), [(Limits(0.3, 1000), "0.3 seconds"), (Limits(600, 300), "300 MB")]
)
def test_a_students_file_past_a_limit_goes_to_the_desk(school, monkeypatch, limits, told):
    monkeypatch.setattr(limited_reading, "STUDENTS", limits)
    ada, pdf, form = school.student("ada"), plot(1_500_000), {"sheet": school.code("ada")}
    page = ada.upload("/my/a/hw1/upload", "plot.pdf", pdf, **form)
    assert f"passed the limit of {told}" in page.text() and "It is kept" in page.text()
    (link,) = school.instructor.get("/teach/desk").tree.xpath("//a[text()='plot.pdf']/@href")
    assert school.instructor.client.get(link).data == pdf
    assert school.course.result("hw1", "ada").is_pending
    monkeypatch.undo()
    ada.upload("/my/a/hw1/upload", "mine.txt", f"1a: {school.key('ada')['1a']}", **form)
    assert school.score("ada") == 1


def test_one_file_past_a_limit_spares_the_rest_of_its_zip(school, monkeypatch, tmp_path):
    monkeypatch.setattr(limited_reading, "STAFF", Limits(600, 400))
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        archive.writestr("ada.txt", f"1a: {school.key('ada')['1a']}")
        archive.writestr("bo.pdf", plot(1_500_000))
        archive.writestr("cy.txt", f"1a: {school.key('cy')['1a']}")
    school.course.add_files("hw1", [tmp_path / "class.zip"])
    assert [school.score(id) for id in ("ada", "bo", "cy")] == [1, None, 1]
    (line,) = school.assignment().results().review
    assert line.student_id == "bo" and "400 MB" in line.cause


def test_only_the_new_file_is_read(school, monkeypatch):
    read = []

    def noting(built, path, name, **options):
        read.append(name)
        return limited_reading.read_upload(built, path, name, **options)

    monkeypatch.setattr(dropped_files, "read_upload", noting)
    for id in ("ada", "bo"):
        school.instructor.upload(SUBMISSIONS, f"{id}.txt", f"1a: {school.key(id)['1a']}")
    school.add('[marking]\ntolerance = "3%"')
    with (school.folder / "roster.csv").open("a") as roster:
        roster.write("di,Di Madeup\n")
    school.instructor.get("/teach/gradebook")
    assert school.course.total("ada") == school.course.total("bo") == pytest.approx(1 / 6)
    assert read == ["upload-0001/ada.txt", "upload-0002/bo.txt"]


def test_a_row_that_was_nobodys_is_found_when_its_student_joins(school):
    school.instructor.upload(SUBMISSIONS, "a.csv", "student_id,1a\ndi,98765\n")
    with (school.folder / "roster.csv").open("a") as roster:
        roster.write("di,Di Madeup\n")
    assert school.course.result("hw1", "di").score == 0
    assert school.assignment().results().review == []
