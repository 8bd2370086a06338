"""From each LMS's roster, through sheets filled in by PDFium, to the file that it takes back."""

import zipfile
from datetime import UTC, datetime
from pathlib import Path

import pytest
from grading_bench import MOUNTED, Bench, pdf_text, rows
from pdf_filling import fill_with_pdfium

from eigensheet import Course

SAMPLES = Path(__file__).parent.parent / "data" / "lms"
CANVAS = SAMPLES / "canvas-gradebook-export.csv"
RIGHT, HALF = {"1a": "9.81", "1b": "302 rpm"}, {"1a": "9,81 mm", "1b": "7"}


def filled(bench, student_id, answers):
    target = bench.folder / f"filled-{student_id}.pdf"
    fill_with_pdfium(bench.out / "sheets" / f"{student_id}.pdf", target, answers)
    return target


def zipped(bench, members):
    with zipfile.ZipFile(bench.folder / "submissions.zip", "w") as archive:
        for name, path in members.items():
            archive.write(path, name)
    return bench.folder / "submissions.zip"


@pytest.mark.parametrize(
    ("roster", "format", "who", "column", "ids"),
    [
        ("canvas-gradebook-export.csv", "canvas", "ID", "HW1 (9001)", ("501", "502")),
        ("canvas-gradebook-export-semicolon-bom.csv", "canvas", "ID", "HW1 (9001)", ("501", "502")),
        ("moodle-participants.csv", "moodle", "ID number", "HW1", ("s1001", "s1002")),
        (
            "moodle-grading-worksheet.csv",
            "moodle-worksheet",
            "Identifier",
            "Grade",
            ("Participant 3101", "Participant 3102"),
        ),
        (
            "blackboard-gradebook.xls",
            "blackboard",
            "Username",
            "HW1 [Total Pts: 10 Score] |40001",
            ("s1001", "s1002"),
        ),
        (
            "brightspace-export.csv",
            "brightspace",
            "OrgDefinedId",
            "HW1 Points Grade",
            ("#001001", "#001002"),
        ),
    ],
)
def test_from_roster_to_gradebook(tmp_path, roster, format, who, column, ids):
    bench = Bench(tmp_path, roster=SAMPLES / roster)
    alfa, bravo, _ = sorted(path.stem for path in (bench.out / "sheets").iterdir())
    said = bench.grade(filled(bench, alfa, RIGHT), filled(bench, bravo, HALF))
    upload = rows(bench.results / f"gradebook-{format}.csv")
    marks = {row[who]: row[column] for row in upload if row[who]}
    assert marks == dict(zip(ids, ("10", "5"), strict=True))
    assert not any("HW2" in heading for heading in upload[0])
    assert "no score (1) have no row" in said and bench.review() == []


def test_a_canvas_zip_with_a_late_upload_and_a_borrowed_sheet(tmp_path):
    bench = Bench(tmp_path, 'due = 2026-03-02T12:00:00\n[late]\npenalty = "10%"', roster=CANVAS)
    members = {
        "examplealfa_501_88001_hw1.pdf": filled(bench, "s1001", RIGHT),
        "madeupbrävo_LATE_502_88002_hw1.pdf": filled(bench, "s1002", HALF),
        "oplaceholdercharlie_503_88003_hw1.pdf": bench.folder / "filled-s1001.pdf",
    }
    said = bench.grade(zipped(bench, members))
    assert bench.scores() == {"s1001": "10", "s1002": "5", "s1003": ""}
    assert "nothing of theirs could be read: s1003" in said
    causes = {line["student_id"]: line["cause"] for line in bench.review()}
    assert "late" in causes["s1002"]
    assert any("another student's" in cause for cause in causes.values())


def test_a_moodle_zip_comes_back_as_feedback_files(tmp_path):
    bench = Bench(tmp_path, roster=SAMPLES / "moodle-grading-worksheet.csv")
    members = {
        "Alfa Example_3101_assignsubmission_file/hw1.pdf": filled(bench, "s1001", RIGHT),
        "Brävo Madeup_3102_assignsubmission_file/mine.pdf": filled(bench, "s1002", HALF),
    }
    bench.grade(zipped(bench, members), options=())
    with zipfile.ZipFile(bench.results / "feedback-moodle.zip") as archive:
        assert len(archive.namelist()) == 2
        text = pdf_text(archive.read("Brävo Madeup_3102_assignsubmission_file/s1002.pdf"))
    assert "5 of 10" in text and "9,81 mm" in text


def test_the_gradebooks_options(tmp_path):
    bench = Bench(tmp_path, problems=MOUNTED + "points = 40\n", roster=CANVAS)
    answers = "Who,1a,1b\ns1001,9.81,7\n"
    named = ("--no-feedback", "--id-column", "Who")
    assert "scaled to 10" in bench.grade(answers, options=(*named, "--gradebook-column", "HW2"))
    assert rows(bench.results / "gradebook-canvas.csv")[-1]["HW2 (9002)"] == "5"
    bench.grade(answers, options=(*named, "--gradebook", "none"))
    assert not any(bench.results.glob("gradebook*"))
    refused = bench.grade(answers, options=(*named, "--gradebook", "moodle-worksheet"), status=2)
    assert "participant number" in refused


def test_somebody_who_has_left_is_marked_but_kept_from_the_gradebook(tmp_path):
    roster = (SAMPLES / "moodle-participants.csv").read_text(encoding="utf-8")
    bench = Bench(tmp_path, roster=roster)
    bench.build("\n".join(roster.splitlines()[:2]))
    said = bench.grade("student_id,1a\ns1001,9.81\ns1002,9.81\n")
    assert bench.scores() == {"s1001": "5", "s1002": "5"}
    assert [row["ID number"] for row in rows(bench.results / "gradebook-moodle.csv")] == ["s1001"]
    assert "not in the gradebook: s1002" in said


def test_the_servers_store_is_a_source_and_is_not_overlooked(tmp_path):
    bench = Bench(tmp_path)
    with Course.open(bench.out) as course:
        course.submit("sheet", "cy", RIGHT, at=datetime(2026, 3, 1, tzinfo=UTC))
    table = "student_id,1a\nann,9.81\n"
    assert "is not being marked" in bench.grade(table)
    for source in (bench.out, bench.out / "server.sqlite"):
        assert "is not being marked" not in bench.grade(table, source)
        assert bench.scores() == {"ann": "5", "bob": "", "cy": "10"}
