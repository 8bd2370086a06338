import re
import zipfile

import pytest
from grading_bench import pdf_text, rows, run

from eigensheet.course.authoring import demo
from eigensheet.course.issuing.built_assignment import open_course


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "example"
    return folder, run("demo", folder)


def test_the_planted_answers_are_marked_as_meant(shown):
    results = shown[0] / "results"
    scores = {row["student_id"]: row["score"] for row in rows(results / "scores.csv")}
    assert len(scores) == 30 and scores[demo.ABSENT] == ""
    assert scores[demo.OTHER_UNITS] == scores[demo.DECIMAL_COMMAS] == scores[demo.REARRANGED]
    assert scores[demo.REARRANGED] == "45"
    for id in (demo.CARRIED_ERROR, demo.WRONG_MATRIX):  # each loses one part, and no more
        row = next(row for row in rows(results / "scores.csv") if row["student_id"] == id)
        assert list(row.values()).count("0") == 1
        assert "follow-through" in pdf_text(results / "feedback" / f"{id}.pdf")
    assert "type of bearing" in pdf_text(results / "feedback" / f"{demo.NAMED_MISTAKE}.pdf")
    texts = {line["text"].split(" |")[0] for line in rows(results / "review.csv")}
    assert {"1,200", "see my working", "det(K - M w^2 =", demo.UNKNOWN} <= texts


def test_the_report_stands_alone_and_points_only_at_the_copier(shown):
    page = (shown[0] / "results" / "report.html").read_text(encoding="utf-8")
    assert not re.search(r"<script|<link|src=|href=|url\(", page)
    assert page.count('role="img"') == 2 and "Other bearings" in page
    matches = page[page.index("match another student's key</h2>") : page.index("No score</h2>")]
    assert re.findall(r"s\d{4}", matches) == [demo.COPIER, demo.COPIED]
    assert "not a verdict" in matches


def test_what_it_says_to_open_is_there(shown):
    folder, said = shown
    named = re.findall(rf"^  {re.escape(str(folder))}.(\S+)", said, re.MULTILINE)
    assert len(named) > 5 and all((folder / name).exists() for name in named)


def test_it_is_safe_to_run_twice(shown):
    assert "No mark has moved" in run("demo", shown[0])


def test_it_refuses_a_folder_with_other_things(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine", encoding="utf-8")
    assert "other things" in run("demo", tmp_path, status=2)
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]


def test_every_way_of_handing_in_is_marked_as_the_same_answers_in_a_table(shown, tmp_path):
    folder = shown[0]
    demo.write_answers(open_course(folder / "out"), tmp_path / "all.csv")
    run("grade", folder / "out", tmp_path / "all.csv", "--out", tmp_path / "r", "--no-feedback")
    both = zip(rows(folder / "results/scores.csv"), rows(tmp_path / "r/scores.csv"), strict=True)
    assert [(ours["student_id"], ours["1a"]) for ours, plain in both if ours != plain] == [
        (demo.TWO_TEXTS, "")
    ]
    with zipfile.ZipFile(folder / "results" / "feedback-canvas.zip") as archive:
        assert len(archive.namelist()) == len(demo.UPLOADERS)
        own = (folder / "results" / "feedback" / f"{demo.CARRIED_ERROR}.pdf").read_bytes()
        assert archive.read("bearingbruno_502_88001_filled.pdf") == own
