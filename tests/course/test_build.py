import math
import re
import shutil
import stat
import sys
import zipfile
from pathlib import Path

import pikepdf
import pytest
from classroom import SPRING, TITLE, Classroom
from click.testing import CliRunner
from needs import needs

import eigensheet
from eigensheet import Course
from eigensheet.cli import main
from eigensheet.course import workers
from eigensheet.course.issuing import printing
from eigensheet.course.issuing.documents import DocumentWriter
from eigensheet.course.issuing.filenames import file_names
from eigensheet.course.record.links import replace_link
from eigensheet.errors import InputError
from eigensheet.sheets import latex_pdf
from eigensheet.submissions.reader import read_submissions

FEW = "givens.mass = 5\ngivens.stiffness = { from = 1, to = 12, step = 1 }\n"


@pytest.fixture
def no_pdfs(monkeypatch):
    monkeypatch.setattr(DocumentWriter, "_pdf", lambda *_: None)


def ids(count):
    return [f"s{number:03}" for number in range(count)]


def test_the_key_follows_from_what_the_sheet_says(tmp_path):
    room = Classroom(tmp_path)
    summary = room.build()
    assert (summary.students, summary.made, summary.notes) == (3, 3, ())
    key = {(row["student_id"], row["label"]): row for row in room.table("key.csv")}
    for id in ("ann", "bob", "cy"):
        (page,) = room.pages(f"sheets/{id}.pdf")
        mass, stiffness = map(float, re.search(r"of (\d+) ?kg .* of (\d+) ?kN", page).groups())
        assert float(key[id, "1a"]["answer"]) == pytest.approx(mass * 9.81 / stiffness)
        assert float(key[id, "1b"]["answer"]) == pytest.approx(math.sqrt(1000 * stiffness / mass))
        assert "Worked solution".casefold() in room.pages(f"solutions/{id}.pdf")[0].casefold()
    assert room.table("mail-merge.csv")[0]["attachment"] == str(room.out / "sheets" / "ann.pdf")


@pytest.mark.parametrize(
    "settings",
    [
        "",
        '[marking]\ndecimal_mark = ","\nrequire_units = true\ntolerance = "0.001%"\n',
        'units = "US"\n[marking]\nrequire_units = true\n',
    ],
)
def test_the_key_fed_back_is_correct_across_the_bank(tmp_path, no_pdfs, settings):
    problems = "".join(f'[[problem]]\nid = "{each.id}"\n' for each in eigensheet.list_problems())
    room = Classroom(tmp_path, TITLE + settings + problems)
    room.build(jobs=1)
    course = room.open()
    batch = read_submissions(
        [room.out / "key.csv"], course.roster.students, course.labels, sheet_codes={}
    )
    assert len(batch.submissions) == 3
    for submission in batch.submissions:
        assert course.key_changes(submission.student_id) == {}
        for exercise in course.sheet(submission.student_id).exercises:
            result = exercise.variant.grade(
                {ask.part: submission.answers[ask.label] for ask in exercise.asks},
                tolerances={ask.part: ask.tolerance for ask in exercise.asks},
                policy=course.assignment.policy(benefit_of_doubt=False),
            )
            assert [mark for mark in result.parts.values() if mark.status != "correct"] == []


def test_draws_do_not_depend_on_the_rosters_order(tmp_path, no_pdfs):
    forward = Classroom(tmp_path / "a", TITLE + SPRING + FEW, ids(10))
    backward = Classroom(tmp_path / "b", TITLE + SPRING + FEW, ids(10)[::-1])
    forward.build(), backward.build()
    assert forward.givens() == backward.givens()


def test_nobody_shares_givens_until_the_ranges_run_out(tmp_path, no_pdfs):
    room = Classroom(tmp_path, TITLE + SPRING + FEW, ids(12)[6:])
    room.build()
    first = room.givens()
    room.enrol(ids(12))  # the newcomers sort first, and must still be the ones to give way
    assert room.build().notes == ()
    assert first.items() <= room.givens().items()
    assert sorted(g[0]["stiffness"] for g in room.givens().values()) == [*range(1000, 12001, 1000)]
    room.enrol(ids(14))
    (note,) = room.build().notes
    assert "only 12 for 14 students" in note


def test_the_same_problem_twice_is_drawn_twice(tmp_path, no_pdfs):
    room = Classroom(tmp_path, TITLE + 2 * (SPRING + FEW), ids(40))
    room.build()
    assert all(first != second for first, second in room.givens().values())


def test_one_of_gives_each_student_one_at_equal_points(tmp_path, no_pdfs):
    text = TITLE + '[[problem]]\none_of = ["spring.py", { id = "whirl-range" }]\npoints = 6'
    room = Classroom(tmp_path, text, ids(12))
    room.build()
    course = room.open()
    sheets = [course.sheet(id) for id in ids(12)]
    assert {s.exercises[0].variant.problem.id for s in sheets} == {"spring", "whirl-range"}
    assert {sheet.points for sheet in sheets} == {6}
    assert course.labels == ("1a", "1b", "1c", "1d", "1e", "1f")


def test_notes_on_settings_that_do_not_suit_the_class(tmp_path, no_pdfs):
    text = TITLE + "due = 2027-03-05\n" + SPRING + 'tolerance = { frequency = "0.01%" }\n'
    room = Classroom(tmp_path, text + "[extensions]\nanne = 2027-03-09\nbob = 2026-03-09")
    extension, early, tolerance = room.build().notes
    assert "'bob' is before the class's" in early
    assert re.search("no student has the id 'anne'.*Did you mean 'ann'", extension)
    assert re.search("tighter than honest rounding.* move 1b by", tolerance)


def test_a_part_that_no_sheet_has_is_noted(tmp_path, no_pdfs):
    text = SPRING + 'parts = ["frequency"]\nweights = { deflection = 2 }'
    (note,) = Classroom(tmp_path, TITLE + text).build().notes
    assert "no sheet asks for deflection" in note


def test_a_guessed_code_page_is_noted(tmp_path, no_pdfs):
    room = Classroom(tmp_path)
    room.assignment.write_bytes(('title = "Übung"\n' + SPRING).encode("cp1252"))
    (note,) = room.build().notes
    assert "read as cp1252. If the title 'Übung'" in note


def test_any_number_of_jobs_gives_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "START_SECONDS", 1e-6)
    room = Classroom(tmp_path, TITLE + SPRING + FEW + '[[problem]]\nid = "whirl-range"', ids(6))
    room.build(jobs=1)
    alone = room.files()
    shutil.rmtree(room.out)
    steps = []
    room.build(jobs=2, progress=lambda *step: steps.append(step))
    assert room.files() == alone
    assert steps[-1] == (6, 6)


def test_an_error_in_a_worker_keeps_its_message(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "START_SECONDS", 1e-6)
    room = Classroom(tmp_path)
    room.edit("spring.md.j2", "<<mass>>", "<<weight>>")
    with pytest.raises(InputError, match=r"spring\.md\.j2.*weight"):
        room.build(jobs=2)


def test_print_file_starts_each_student_on_a_fresh_leaf(tmp_path, monkeypatch):
    monkeypatch.setattr(printing, "VOLUME", 2)
    room = Classroom(tmp_path, ids=["cy", "ann", "bob"])
    room.build(solutions=False)
    ann, bob, cy = (room.pages(f"sheets/{id}.pdf")[0] for id in ("ann", "bob", "cy"))
    assert room.pages("print.pdf") == [cy, "", ann, ""]
    assert room.pages("print-2.pdf") == [bob, ""]
    with pikepdf.open(room.out / "print.pdf") as merged:
        assert merged.check_pdf_syntax() == []
        assert "/AcroForm" not in merged.Root
        assert not any("/Annots" in page for page in merged.pages)
    room.enrol(["bob", "cy"])
    room.build(solutions=False)
    assert room.pages("print.pdf") == [bob, "", cy, ""]
    assert not (room.out / "print-2.pdf").exists()
    assert not (room.out / "solutions").exists()


@pytest.mark.parametrize("spoil", ["truncate", "delete a page", "nest the pages"])
def test_a_spoilt_print_file_is_made_again(tmp_path, spoil):
    room = Classroom(tmp_path)
    room.build(solutions=False)
    path, pages = room.out / "print.pdf", room.pages("print.pdf")
    if spoil == "truncate":
        path.write_bytes(path.read_bytes()[:3000])
    else:
        with pikepdf.open(path, allow_overwriting_input=True) as merged:
            if spoil == "delete a page":
                del merged.pages[0]
            else:
                top = pikepdf.Dictionary(Type=pikepdf.Name.Pages, Kids=[merged.Root.Pages], Count=6)
                merged.Root.Pages = merged.make_indirect(top)
            merged.save(path)
    room.build(solutions=False)
    assert room.pages("print.pdf") == pages


AWKWARD = [
    "../x",
    "a/b",
    "a_b",
    "C:\\x",
    "CON",
    "nul.txt",
    "x" * 300,
    "Ab",
    "aB",
    "end.",
    "..",
    "é",
]


def test_file_names_are_safe_distinct_and_stable():
    plain = ["s1001", "0071", "a.b@example.edu", "o'neil", "李"]
    names = file_names(AWKWARD + plain)
    assert [names[id] for id in plain] == plain
    assert len({name.casefold() for name in names.values()}) == len(names)
    for name in names.values():
        assert not re.search(r'[<>:"/\\|?*]|^\.|[. ]$|^(con|nul)(\.|$)', name, re.I)
        assert len(name.encode()) <= 100
    later = file_names(["AB", *names], names)
    assert names.items() < later.items()
    assert later["AB"].casefold() != "ab"


def test_awkward_ids_stay_inside_the_folder(tmp_path):
    room = Classroom(tmp_path, ids=AWKWARD)
    room.build(solutions=False)
    assert len(list((room.out / "sheets").iterdir())) == len(AWKWARD)
    assert {path.parent.name for path in tmp_path.rglob("*.pdf")} == {"out", "sheets"}


def test_a_name_with_no_font_is_reported(tmp_path):
    room = Classroom(tmp_path, ids={"ann": "Ann", "bob": "Bob \U000fabcd"})
    (note,) = room.build(solutions=False).notes
    assert "the name of bob," in note
    assert "Bob" not in room.pages("sheets/bob.pdf")[0]


def test_a_moodle_worksheet_gives_a_zip_of_sheets(tmp_path):
    room = Classroom(tmp_path)
    room.roster = Path(__file__).parents[1] / "data" / "lms" / "moodle-grading-worksheet.csv"
    summary = room.build(solutions=False)
    with zipfile.ZipFile(room.out / "moodle-sheets.zip") as archive:
        packed = {archive.read(name) for name in archive.namelist()}
    assert packed == {path.read_bytes() for path in (room.out / "sheets").iterdir()}
    assert "mail-merge.csv" not in summary.files


def test_latex_without_tex_writes_only_sources_and_keeps_edits(tmp_path, monkeypatch):
    monkeypatch.setattr(latex_pdf, "has_tex", lambda: False)
    room = Classroom(tmp_path)
    summary = room.build(engine="latex")
    assert "only the sources" in summary.notes[0]
    assert summary.files == ("key.csv", "latex")
    (room.out / "latex/ann/sheet.tex").write_text("edited", encoding="utf-8")
    assert room.build(engine="latex").made == 0
    assert room.files()["latex/ann/sheet.tex"] == b"edited"


def test_latex_with_tex(tmp_path):
    needs(latex_pdf.has_tex(), "pdflatex is not installed")
    room = Classroom(tmp_path, ids=["ann"])
    room.build(engine="latex", solutions=False)
    assert "hangs on a spring" in room.pages("print.pdf")[0]
    assert (room.out / "latex/ann/sheet.tex").is_file()


def test_each_sheet_carries_its_own_lasting_link(tmp_path):
    room = Classroom(tmp_path, TITLE + 'url = "https://hw.example.edu/"\n' + SPRING)
    room.build(solutions=False)
    printed = room.table("links.csv")
    course = Course.open(room.out)
    links = course.links
    assert len({links.instructor, *links.students.values()}) == 4
    assert [row["link"] for row in printed] == [
        f"https://hw.example.edu/s/{links.students[id]}" for id in ("ann", "bob", "cy")
    ]
    assert links.students["ann"] in room.pages("sheets/ann.pdf")[0]
    assert links.students["ann"].encode() not in room.files()["issued.json"]
    if sys.platform != "win32":
        for name in ("server.sqlite", "links.csv"):
            assert stat.S_IMODE((room.out / name).stat().st_mode) == 0o600
    replace_link(course.record, "ann")
    course.refresh()
    replaced = course.links
    assert room.build(solutions=False).made == 1
    assert replaced.students["ann"] != links.students["ann"]
    assert replaced.students["ann"] in room.pages("sheets/ann.pdf")[0]
    assert replaced.students["bob"] == links.students["bob"]
    course.close()


def test_new_then_build_from_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = CliRunner().invoke
    advice = run(main, ["new", "hw"]).output.splitlines()[-1].split()
    assert run(main, [*advice[1:], "--no-solutions"]).exit_code == 0
    assert len(list(tmp_path.glob("hw/out/sheets/*.pdf"))) == 3
    (tmp_path / "hw/assignment.toml").write_text("mine", encoding="utf-8")
    assert run(main, ["new", "hw"]).exit_code == 2
    assert (tmp_path / "hw/assignment.toml").read_text(encoding="utf-8") == "mine"
    assert run(main, ["new", "--problem", "fork", "hw"]).exit_code == 0
    assert (tmp_path / "hw/fork.py").is_file()
