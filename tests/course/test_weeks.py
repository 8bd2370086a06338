import pytest

from eigensheet.course.authoring.weeks import ready_weeks
from eigensheet.course.build import build


@pytest.mark.parametrize("week", ready_weeks(), ids=lambda week: week.name)
def test_every_ready_week_builds(week, tmp_path):
    (assignment := tmp_path / "week.toml").write_text(week.text, encoding="utf-8")
    (roster := tmp_path / "roster.csv").write_text("student_id,name\n1,Ada Example\n")
    build(assignment, roster, tmp_path / "out")
    key = (tmp_path / "out" / "key.csv").read_text(encoding="utf-8-sig")
    assert all(f",{id}," in key for id in week.problems)
    assert any((tmp_path / "out").rglob("*.pdf"))
