import json
import pickle
import shutil
from pathlib import Path

import pytest
from classroom import SPRING, TITLE, Classroom

from eigensheet.course import staging
from eigensheet.course.issuing.built_assignment import KeyChange, open_course
from eigensheet.errors import InputError
from eigensheet.sheets.typst_pdf import sheet_pdf, solution_pdf


@pytest.fixture
def room(tmp_path):
    room = Classroom(tmp_path / "room")
    room.build()
    return room


def differing(before, after):
    return {name for name in before.keys() | after.keys() if before.get(name) != after.get(name)}


def test_a_rebuild_of_the_same_changes_nothing(room):
    (room.out / "sheets" / "mine.txt").write_text("mine", encoding="utf-8")
    before = room.files()
    summary = room.build()
    assert (summary.made, summary.solutions_made) == (0, 0)
    assert differing(before, room.files()) == set()


def test_adding_a_student_makes_only_their_files(room):
    before = room.files()
    room.enrol(["al", "ann", "bob", "cy"])
    assert room.build().made == 1
    shared = {"issued.json", "key.csv", "print.pdf", "mail-merge.csv"}
    assert differing(before, room.files()) == {"sheets/al.pdf", "solutions/al.pdf", *shared}


def test_a_deleted_sheet_is_made_again(room):
    before = room.files()
    (room.out / "sheets" / "bob.pdf").unlink()
    assert room.build().made == 1
    assert room.files()["sheets/bob.pdf"] == before["sheets/bob.pdf"]


def test_a_student_who_left_stays_gradable(room):
    givens = room.givens()
    room.enrol(["ann", "cy"])
    assert "No longer on the roster: bob" in room.build().notes[0]
    course = room.open()
    assert course.left == {"bob"}
    assert course.sheet("bob").exercises[0].variant.givens == givens["bob"][0]
    assert len(room.pages("print.pdf")) == 4


def test_ids_that_lost_their_zeros_are_not_taken_for_new_students(tmp_path):
    room = Classroom(tmp_path, ids={"0071": "Ann"})
    room.build()
    room.enrol({"71": "Ann"})
    with pytest.raises(InputError, match="0071 to 71"):
        room.build()
    room.build(reissue=True)
    assert [path.name for path in (room.out / "sheets").iterdir()] == ["71.pdf"]


@pytest.mark.parametrize(
    ("file", "old", "new", "what", "same_numbers"),
    [
        ("hw.toml", "Homework", "Coursework", 'givens of problem 1.*seed = "Homework"', False),
        ("hw.toml", SPRING, SPRING + "givens.mass = 95", "givens of problem 1", False),
        ("hw.toml", SPRING, SPRING + SPRING, "number of problems", False),
        ("hw.toml", SPRING, SPRING + 'parts = ["frequency"]', "parts of problem 1", False),
        ("hw.toml", SPRING, SPRING + "points = 4", "points of problem 1: ann, bob, cy", True),
        ("hw.toml", SPRING, SPRING + 'tolerance = "5%"', "tolerance of problem 1", True),
        ("hw.toml", TITLE, TITLE + "due = 2027-03-05\n", "the due date", True),
        ("roster.csv", "Student bob", "Robert", "1 of the sheets.*the name: bob", True),
        ("spring.md.j2", "hangs on", "rests on", "wording", True),
        ("spring.py", 'part("mm")', 'part("m")', "parts of problem 1", False),
        ("spring.py", "between(1, 90", "between(91, 99", "givens of problem 1", False),
    ],
)
def test_a_change_to_issued_sheets_needs_reissue(room, file, old, new, what, same_numbers):
    before, codes = room.files(), room.open().sheet_codes
    room.edit(file, old, new)
    with pytest.raises(InputError, match=f"(?s){what}.*--reissue"):
        room.build()
    assert room.files() == before
    room.build(reissue=True)
    assert {"sheets/bob.pdf", "print.pdf"} <= differing(before, room.files())
    assert room.files()["solutions/bob.pdf"] == solution_pdf(room.open().sheet("bob"))
    assert (room.open().sheet_codes["bob"] == codes["bob"]) is same_numbers
    assert room.build().made == 0


def test_a_corrected_key_updates_key_and_solutions_but_no_sheet(room):
    before, key = room.files(), room.table("key.csv")
    room.edit("spring.py", "return mass * gravity", "return 2 * mass * gravity")
    assert room.build().made == 0
    changed = differing(before, room.files())
    assert {"key.csv", "solutions/ann.pdf"} <= changed
    assert not any(name.startswith(("sheets", "print")) for name in changed)
    assert float(room.table("key.csv")[0]["answer"]) == pytest.approx(2 * float(key[0]["answer"]))
    assert len(list((room.out / "problems").iterdir())) == 1


def test_an_outdated_solution_does_not_outlive_its_key(room):
    room.edit("spring.py", "return mass * gravity", "return 2 * mass * gravity")
    room.build(solutions=False)
    assert not (room.out / "solutions").exists()


def test_an_interrupted_build_leaves_the_earlier_one_whole(room):
    def interrupt(done, total):
        if list(room.out.glob(".building/**/*.pdf")):
            raise KeyboardInterrupt

    before = room.files()
    room.edit("hw.toml", "Homework", "Coursework")
    with pytest.raises(KeyboardInterrupt):
        room.build(reissue=True, progress=interrupt)
    assert room.files() == before


def test_a_file_that_cannot_be_replaced_undoes_the_build(room, monkeypatch):
    def replace(source, target, original=Path.replace):
        if source == room.out / "sheets" / "bob.pdf":
            raise PermissionError
        return original(source, target)

    before = room.files()
    room.edit("hw.toml", "Homework", "Coursework")
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(PermissionError):
        room.build(reissue=True)
    assert room.files() == before


def test_a_build_killed_while_swapping_is_finished_on_opening(room, monkeypatch):
    killed = room.folder / "killed"

    def replace(source, target, original=Path.replace):
        if target == room.out / "sheets" / "bob.pdf":
            shutil.copytree(room.out, killed)
        return original(source, target)

    room.edit("hw.toml", "Homework", "Coursework")
    monkeypatch.setattr(Path, "replace", replace)
    room.build(reissue=True)
    monkeypatch.undo()
    finished, room.out = room.files(), killed
    assert room.files() != finished
    room.open()
    assert room.files() == finished


def test_two_builds_cannot_share_a_folder(room):
    with staging.staged(room.out), pytest.raises(InputError, match="another Eigensheet"):
        room.build()


def test_a_first_build_does_not_overwrite_other_files(tmp_path):
    room = Classroom(tmp_path)
    room.out.mkdir()
    (room.out / "key.csv").write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match=r"key\.csv but no issued\.json"):
        room.build()
    assert room.files()["key.csv"] == b"mine"


def test_the_live_file_applies_to_the_issued_givens(room):
    assert room.open().key_changes("ann") == {}
    room.edit(
        "hw.toml", SPRING, SPRING + 'points = 4\ntolerance.frequency = "5%"\ngivens.mass = 95'
    )
    room.edit("spring.py", "return mass * gravity", "return 2 * mass * gravity")
    course = pickle.loads(pickle.dumps(room.open()))
    (exercise,) = course.sheet("ann").exercises
    assert exercise.variant.givens == room.givens()["ann"][0]
    assert [(ask.points, ask.tolerance) for ask in exercise.asks] == [(2, 0.01), (2, 0.05)]
    assert course.key_changes("ann") == {
        "1a": KeyChange(key=True, tolerance=False, points=True),
        "1b": KeyChange(key=False, tolerance=True, points=True),
    }


def test_a_live_file_with_other_problems_is_set_aside(room):
    room.write("hw.toml", TITLE + '[[problem]]\nid = "whirl-range"\npoints = 3')
    course = room.open()
    assert "None of its changes apply" in course.notes[0]
    assert course.sheet("ann").points == 10
    with pytest.raises(InputError, match="no longer sets"):
        open_course(room.out, room.assignment)


def test_a_faulty_live_file_is_not_passed_over(room):
    room.edit("hw.toml", SPRING, SPRING + '[marking]\ndrop = ["1c"]')
    with pytest.raises(InputError, match="no sheet has a part 1c"):
        room.open()


def test_a_unit_cannot_change_under_issued_sheets(room):
    room.edit("spring.py", 'part("mm")', 'part("m")')
    with pytest.raises(InputError, match="deflection in mm as 1a"):
        room.open().sheet("ann")


def test_the_folder_stands_alone(tmp_path):
    room = Classroom(tmp_path / "room")
    room.write("words.j2", "<% macro rests() %>rests<% endmacro %>")
    room.edit("spring.md.j2", "# Statement", '<% import "words.j2" as words %>\n# Statement')
    room.edit("spring.md.j2", "hangs", "<<words.rests()>>")
    room.build()
    issued = room.files()["sheets/ann.pdf"]
    shutil.move(room.out, tmp_path / "moved")
    shutil.rmtree(room.folder)
    course = open_course(tmp_path / "moved")
    assert "no longer there" in course.notes[0]
    assert sheet_pdf(course.sheet("ann")) == issued


@pytest.mark.parametrize(
    ("content", "message"),
    [(json.dumps({"format": 2}), "newer Eigensheet"), ('{"format": 1, "ros', "damaged")],
)
def test_a_record_that_cannot_be_read_is_refused_and_kept(room, content, message):
    (room.out / "issued.json").write_text(content, encoding="utf-8")
    for action in (room.open, lambda: room.build(reissue=True)):
        with pytest.raises(InputError, match=message):
            action()
    assert room.files()["issued.json"] == content.encode()


def test_a_record_of_format_1_still_opens():
    course = open_course(Path(__file__).parents[2] / "data" / "format-1")
    (exercise,) = course.sheet("s1001").exercises
    givens = exercise.variant.givens
    assert (givens["bearings"], givens["diameter"]) == ("long", 0.0125)
    assert [ask.label for ask in exercise.asks] == ["1a", "1b", "1c", "1d", "1e", "1f"]
    assert course.key_changes("s1001") == {}
