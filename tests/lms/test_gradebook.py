import zipfile

import pytest

from eigensheet.errors import InputError
from eigensheet.lms.gradebook import write_gradebook, write_mail_merge, write_moodle_feedback_zip
from eigensheet.lms.roster import read_roster

CANVAS = "Student,ID,SIS User ID,SIS Login ID,Section"


def upload(path, folder, title="hw 1", max_score=10, **options):
    """Alfa has 8.5 and Brävo 0; Charlie handed nothing in."""
    roster = read_roster(path)
    scores = dict(zip((s.id for s in roster.students), (8.5, 0.0, None), strict=True))
    written = write_gradebook(
        roster, scores, title=title, max_score=max_score, folder=folder, **options
    )
    return written.paths[0].read_text(encoding="utf-8-sig").splitlines(), " ".join(written.notes)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (
            "canvas-gradebook-export-semicolon-bom.csv",
            [
                f"{CANVAS},HW1 (9001)",
                "Alfa Example,501,s1001,s1001@example.edu,,8.5",
                "Brävo Madeup,502,s1002,s1002@example.edu,,0",
            ],
        ),
        (
            "moodle-participants.csv",
            [
                "ID number,Email address,hw 1",
                "s1001,s1001@example.edu,8.5",
                "s1002,s1002@example.edu,0",
            ],
        ),
        (
            "moodle-grading-worksheet.csv",
            [
                "Identifier,Full name,Grade,Maximum Grade,Last modified (grade)",
                "Participant 3101,Alfa Example,8.5,10.0,",
                "Participant 3102,Brävo Madeup,0,10.0,",
            ],
        ),
        (
            "blackboard-gradebook.xls",
            ['"Username","HW1 [Total Pts: 10 Score] |40001"', '"s1001","8.5"', '"s1002","0"'],
        ),
        (
            "brightspace-export.csv",
            [
                "OrgDefinedId,Username,HW1 Points Grade,End-of-Line Indicator",
                "#001001,#s1001,8.5,#",
                "#001002,#s1002,0,#",
            ],
        ),
    ],
)
def test_from_roster_to_upload(samples, tmp_path, file, expected):
    assert upload(samples / file, tmp_path)[0] == expected


def test_a_near_title_gets_a_new_column(samples, tmp_path):
    lines, notes = upload(samples / "canvas-gradebook-export.csv", tmp_path, title="HW11")
    assert lines[:2] == [f"{CANVAS},HW11", "    Points Possible,,,,,10"]
    assert "--gradebook-column" in notes


def test_scores_are_scaled_to_the_column_named(samples, tmp_path):
    path = samples / "canvas-gradebook-export.csv"
    lines, notes = upload(path, tmp_path, max_score=20, column="HW2")
    assert [line.split(",")[-1] for line in lines] == ["HW2 (9002)", "4.25", "0"]
    assert "scaled" in notes


def test_two_columns_of_one_title_are_not_guessed_between(samples, save, tmp_path):
    path = save((samples / "canvas-gradebook-export.csv").read_bytes().replace(b"HW2", b"HW1"))
    with pytest.raises(InputError, match=r"HW1 \(9001\).*HW1 \(9002\)"):
        upload(path, tmp_path)
    assert upload(path, tmp_path, column="HW1 (9002)")[0][0] == f"{CANVAS},HW1 (9002)"


def test_moodle_feedback_zip(samples, save, tmp_path):
    worksheet = (samples / "moodle-grading-worksheet.csv").read_bytes()
    roster = read_roster(save(worksheet.replace(b"Alfa Example", b"../Alfa_Example")))
    files = dict.fromkeys(["s1001", "s1002"], save("Correct.", "feedback.txt"))
    write_moodle_feedback_zip(roster, files, tmp_path / "out.zip")
    with (
        zipfile.ZipFile(tmp_path / "out.zip") as ours,
        zipfile.ZipFile(samples / "moodle-feedback-files.zip") as sample,
    ):
        assert ours.namelist() == sample.namelist()
    participants = read_roster(samples / "moodle-participants.csv")
    with pytest.raises(InputError, match="grading worksheet"):
        write_moodle_feedback_zip(participants, files, tmp_path / "none.zip")
    assert not list(tmp_path.glob("*none*"))


def test_mail_merge(samples, tmp_path):
    roster = read_roster(samples / "canvas-gradebook-export.csv")
    write_mail_merge(roster, {"s1002": tmp_path / "b.pdf"}, tmp_path / "mail.csv")
    assert (tmp_path / "mail.csv").read_text(encoding="utf-8-sig").splitlines() == [
        "student_id,name,email,attachment",
        f"s1002,Brävo Madeup,s1002@example.edu,{tmp_path / 'b.pdf'}",
    ]
