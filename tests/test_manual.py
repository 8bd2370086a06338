"""Follow the README and the manual as a new user would."""

import doctest
import re
import runpy
import shlex
import shutil
import zipfile
from pathlib import Path

import pytest
from grading_bench import rows, run
from pdf_filling import fill_with_pdfium
from web.serving import running

import eigensheet
from eigensheet.cli import COMMANDS, main

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
BUILD = "build", "hw3/assignment.toml", "--roster", "hw3/roster.csv", "--out", "hw3/out"


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


def commands(block):
    lines = [shlex.split(line, comments=True) for line in block.splitlines()]
    assert all(line[0] == "eigensheet" for line in lines)
    return [line[1:] for line in lines]


def hand_in():
    """Ada uploads her sheet with the key typed in, and Bruno sends one right answer in a table."""
    key = {}
    for row in rows(Path("hw3/out/key.csv")):
        key.setdefault(row["student_id"], {})[row["label"]] = row["answer"]
    fill_with_pdfium("hw3/out/sheets/s1001.pdf", "filled.pdf", key["s1001"])
    with zipfile.ZipFile("submissions.zip", "w") as archive:
        archive.write("filled.pdf")
    late = f"student_id,1a\ns1002,{key['s1002']['1a']}\n"
    Path("late-answers.csv").write_text(late, encoding="utf-8")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```sh" in text(page) and page.stem != "writing-a-problem"],
    ids=lambda page: page.name,
)
def test_the_commands_run(page):
    lines = [line for kind, block in blocks(page) if kind == "sh" for line in commands(block)]
    if lines[0][0] != "new" and "hw3/" in text(page):
        run("new", "hw3")
        run(*BUILD)
    for line in lines:
        if line[0] == "serve":
            with running(*line[1:]) as server:
                assert server.process.poll() is None
        elif line[0] == "teach":
            with running(*line[1:], "--no-browser", verb="teach") as server:
                assert server.process.poll() is None
        elif "submissions.zip" in line:
            hand_in()
            run(*line)
            ada = rows(Path("hw3/results/scores.csv"))[0]
            assert ada["score"] == ada["max_score"] == "25"
        else:
            assert run(*line)


def test_the_tutorial_adds_a_part_to_a_problem_of_ones_own():
    files = {"python": "mounts.py", "jinja": "mounts.md.j2", "toml": "assignment.toml"}
    for kind, block in blocks(DOCS / "writing-a-problem.md"):
        if kind == "sh":
            for line in commands(block):
                run(*line)
        else:
            with Path(files[kind]).open("a", encoding="utf-8") as file:
                file.write("\n" + block)
    assert rows(Path("out/key.csv"))[-1]["part"] == "transmissibility"
    variant = eigensheet.load_problem("mounts.py").draw(1)
    ratio = variant.givens["speed"] / variant.answers["frequency"]
    assert variant.answers["transmissibility"] == pytest.approx(1 / (ratio**2 - 1))
    marks = variant.grade({"transmissibility": 1 / ratio**2}).parts
    assert marks["transmissibility"].mistake == "mass_line"


def test_the_api_example_runs():
    result = doctest.testfile(str(DOCS / "api.md"), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


def test_the_api_runs_a_course(capsys):
    run("new", "--course", "vibrations")
    (script,) = (block for _, block in blocks(DOCS / "api.md") if "Course.open" in block)
    exec(script, {"__name__": "__main__"})
    status, score, total = capsys.readouterr().out.split()
    assert status == "partial" and float(total) == pytest.approx(float(score) / 25) and float(score)


def test_the_api_builds_and_grades(capsys):
    run("new", "hw3")
    (script,) = (block for _, block in blocks(DOCS / "api.md") if "grade_class" in block)
    exec(script, {"__name__": "__main__"})
    assert "s1001 25.0 25.0" in capsys.readouterr().out


def test_answers_are_read_as_students_are_told():
    table = re.findall(r"^\| `(.+)` \| (\S+) \| ([\d.]+) \|$", text(DOCS / "marking.md"), re.M)
    assert len(table) > 5
    for typed, unit, value in table:
        assert eigensheet.read_answer(typed, unit) == pytest.approx(float(value), rel=1e-6)


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.toml")), ids=lambda e: e.name)
def test_an_example_builds_and_its_key_earns_full_marks(example):
    run("new", "hw3")
    shutil.copy(example, "hw3/assignment.toml")
    run(*BUILD)
    run("grade", "hw3/out", "hw3/out/key.csv", "--out", "results", "--no-feedback")
    scores = rows(Path("results/scores.csv"))
    assert [row["score"] for row in scores] == [scores[0]["max_score"]] * 3


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https://)([^)\s]+)\)", text(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.+)", text(target).lower(), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings}, link


def test_every_option_is_in_the_manual():
    manual = "".join(map(text, PAGES))
    options = [p for name in COMMANDS for p in main.get_command(None, name).params]
    flags = {flag for option in options for flag in option.opts}
    assert "--roster" in flags
    assert not {flag for flag in flags if flag.startswith("--") and flag not in manual}


def test_generated_pages_are_current():
    pages = runpy.run_path(DOCS / "make_gallery.py")["files"]()
    pages["solver.md"] = runpy.run_path(DOCS / "make_solver_reference.py")["reference"]()
    assert not [name for name in pages if text(DOCS / name) != pages[name]], "Run `make docs`."
