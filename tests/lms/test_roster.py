import msgspec
import pytest

from eigensheet.errors import InputError
from eigensheet.lms.roster import Roster, Student, read_roster
from eigensheet.lms.student_lookup import Directory
from eigensheet.tables import limits
from eigensheet.tables.headings import IdentifierKind

EMAIL = "s1002@example.edu"
CANVAS = {"id": "s1002", "login": EMAIL, "lms": "502"}


@pytest.mark.parametrize(
    ("file", "format", "identifiers"),
    [
        ("canvas-gradebook-export.csv", "canvas", CANVAS),
        ("canvas-gradebook-export-semicolon-bom.csv", "canvas", CANVAS),
        ("moodle-participants.csv", "moodle", {"id": "s1002", "email": EMAIL}),
        (
            "moodle-grading-worksheet.csv",
            "moodle-worksheet",
            {"id": "s1002", "email": EMAIL, "participant": "3102"},
        ),
        ("blackboard-gradebook.xls", "blackboard", {"id": "001002", "login": "s1002"}),
        (
            "brightspace-export.csv",
            "brightspace",
            {"id": "001002", "login": "s1002", "email": EMAIL},
        ),
    ],
)
def test_each_lms_roster(samples, file, format, identifiers):
    roster = read_roster(samples / file)
    assert (roster.format, len(roster.students)) == (format, 3)
    section = {"canvas": "ENGR 101 A", "moodle": "Lab A, Team 2"}.get(format, "")
    assert roster.students[1] == Student(identifiers["id"], "Brävo Madeup", identifiers, section)
    stored = msgspec.json.encode(roster)
    assert msgspec.json.decode(stored, type=Roster) == roster
    assert b"8.5" not in stored  # Alfa's mark for another assignment.


def test_rows_skipped_are_noted(samples):
    notes = read_roster(samples / "canvas-gradebook-export.csv").notes
    assert [note.split(":")[0] for note in notes] == [f"Skipped row {n}" for n in (2, 3, 7)]


def test_a_canvas_export_that_has_been_through_other_hands(save):
    rows = "Student,ID,Section,HW (7),Remarks\n,,,Muted,ok\nPoints Possible,,,5,\nA,501.0,,,\n"
    roster = read_roster(save(rows))
    assert (roster.students, roster.grade_columns[0].out_of) == (
        (Student("501", "A", {"lms": "501"}),), 5,
    )  # fmt: skip


def test_a_typed_roster_under_a_title(save):
    roster = read_roster(save("Vibrations\n\n STUDENT ID , Name\n0071 , A  B\nab,C\n\nAB,D\n"))
    assert [(s.id, s.name) for s in roster.students] == [("0071", "A B"), ("ab", "C"), ("AB", "D")]


def test_a_student_is_not_mistaken_for_a_footer(save):
    roster = read_roster(save("student_id,name\ncount,Count Madeup\ntotal,\nTotal,2\n"))
    assert [student.id for student in roster.students] == ["count", "total"]


def test_an_lms_roster_falls_back_on_an_id_that_all_have(save):
    roster = read_roster(save("First name,Last name,ID number,Email address\nA,B,1,a@x\nC,D,,c@x"))
    assert [student.id for student in roster.students] == ["a@x", "c@x"]
    assert "ID number" in roster.notes[0]


def test_columns_named_by_hand(save):
    path = save("Kennung,Wer\n7,Alfa\n")
    with pytest.raises(InputError, match=r"Kennung, Wer.*--id-column"):
        read_roster(path)
    (student,) = read_roster(path, id_column="kennung", name_column="Wer").students
    assert (student.id, student.name) == ("7", "Alfa")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,A\n\n1,B", "row 4: the id '1' is also in row 2"),
        ("1,A\n,B", "row 3: 'student_id' is empty"),
        ("1.23457E+11,A", "row 2: a spreadsheet has rounded"),
        ("1,Example, Alfa", "row 2: the row has 3 cells"),
        ('1,"A\n2,B', "row 2: a quotation mark"),
        ("", "no students"),
        ("1,A\n2,B\n3,C\n4,D", "more than 3 students"),
    ],
)
def test_bad_rosters(save, monkeypatch, rows, message):
    monkeypatch.setattr(limits, "STUDENTS", 3)
    with pytest.raises(InputError, match=message):
        read_roster(save(f"student_id,name\n{rows}"))


CLASS = Directory(
    [
        Student("0071", "Alfa Example", {"email": "a@x", "lms": "502"}),
        Student("502", "Bravo Madeup", {"email": "b@x", "lms": "9"}),
        Student("ab", "Charlie"),
        Student("AB", "Delta"),
    ]
)


@pytest.mark.parametrize("value", ["71", "71.0", "#0071", "00 71", "A@X"])
def test_an_inexact_identifier_is_matched_with_a_remark(value):
    match = CLASS.find(value)
    assert match.student_id == "0071"
    assert value in match.remark


def test_no_student_is_guessed():
    assert (CLASS.find("ab").student_id, CLASS.find("ab").remark) == ("ab", "")
    assert CLASS.find("Ab").student_id is None
    assert CLASS.find("502").candidates == {"0071", "502"}
    assert CLASS.find("502", IdentifierKind.LMS).student_id == "0071"
    assert CLASS.agree([(IdentifierKind.ID, "502")], "Bravo Madeup").student_id == "502"
    assert (
        CLASS.agree([(IdentifierKind.ID, "0071"), (IdentifierKind.EMAIL, "b@x")]).student_id is None
    )
    assert CLASS.agree([(IdentifierKind.ID, "0071")], "Madeup, Bravo").student_id is None
