"""A course as format 2 stores it. Later releases must open it whole."""

import shutil
from pathlib import Path

from web.teaching import School

from eigensheet.course.term import lms_records, practice

FORMAT_2 = Path(__file__).parents[1] / "data" / "format-2"


def test_the_second_format_opens_whole(tmp_path):
    school = School(shutil.copytree(FORMAT_2, tmp_path / "course"))
    # Of one point a part, Ada typed two right; Bo uploaded one, and was given half of another.
    assert [school.score(id) for id in ("ada", "bo", "cy")] == [2, 1.5, None]
    assert "Method" in school.student("bo").get("/my/a/hw1").text()
    assert "Please look at my sign." in school.assistant().get("/teach/desk").text()
    assert practice.record_of(school.campus.term, "cy")["simple-pendulum"].is_mastered
    records = lms_records.read_records(school.folder)
    assert records.students == {"https://lms.example.edu": {"sub-1": "ada"}}
    assert records.sites[0].columns == {"https://lms.example.edu/items/1": "hw1"}
    school.campus.close()
