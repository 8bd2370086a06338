"""Each export is read back by a parser from another project, or run."""

import base64
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import pytest
import qti2latex
from click.testing import CliRunner
from moodle_xml_parser.parser import parse_file
from needs import needs
from pdf_filling import fill_with_pdfium

from eigensheet.cli import main
from eigensheet.course.authoring.new_problem import start_problem
from eigensheet.lms.exports.canvas_qti import unit_that_keeps_figures
from eigensheet.units import unit

# Fixed to a printed example: δ = 0.9388 mm, 976.2 rpm, and unsafe from 841.1 rpm.
ASSIGNMENT = """
title = "HW 1/2 <b>&"
due = 2026-03-03T00:00:00Z
[marking]
mistake_credit = 0.25
[late]
penalty = "50%"
[[problem]]
id = "whirl-range"
points = 6
parts = ["deflection", "critical_speed", "speed_low"]
weights = [1, 2, 3]
[problem.givens]
bearings = "long"
diameter = 12.5
length = 600
mass = 19.98
eccentricity = 0.5
stress = 117.7
modulus = 196
[[problem]]
id = "concepts"
points = 5
[[problem]]
id = "isolator-open-design"
[[problem]]
file = "mount.py"
"""


def run(*words):
    result = CliRunner().invoke(main, [*map(str, words)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    start_problem("mount", folder)
    (folder / "hw.toml").write_text(ASSIGNMENT, encoding="utf-8")
    (folder / "roster.csv").write_text("student_id,name\ns1001,Alfa Example\ns1002,Bravo Madeup\n")
    roster, out = folder / "roster.csv", folder / "out"
    run("build", folder / "hw.toml", "--roster", roster, "--out", out, "--no-solutions")
    return out


def test_moodle(built, tmp_path):
    path = tmp_path / "hw.xml"
    said = run("export", built, "--to", "moodle", "--out", path, "--variants", 3)
    assert "no follow-through" in said
    assert "Problem 3 is left out" in said
    questions = parse_file(str(path))["cloze"]
    assert len(questions) == 9
    # Unlike Moodle, this parser also reports each pair of LaTeX braces, with no type.
    gaps, choices = ([g for g in questions[n].gaps if g.sub_type != "UNKNOWN"] for n in (0, 3))
    assert [(gap.sub_type, gap.sub_grade) for gap in gaps] == [("NUMERICAL", n) for n in (1, 2, 3)]

    def credit(gap, typed):
        for option in gap.options:
            value, margin = map(float, option.answer.split(":"))
            if abs(typed - value) <= margin:
                return option.score, option.feedback
        return 0, None

    assert [credit(gap, x)[0] for gap, x in zip(gaps, (0.939, 976, 841), strict=True)] == [100] * 3
    assert credit(gaps[1], 1010) == (0, None)
    assert credit(gaps[0], 3.755)[0] == 25
    assert "bearing" in credit(gaps[0], 3.755)[1]
    assert "2π" in credit(gaps[1], 102.2)[1]
    assert len(choices) == 5
    for gap in choices:
        assert sorted(option.score for option in gap.options) == [0, 0, 0, 100]
    assert len({question.text_pre_parse for question in questions[6:]}) == 3

    root = ElementTree.parse(path).getroot()
    assert root.findtext("question/category/text") == "$course$/HW 1//2 <b>&/Problem 01"
    for field in (*root.iter("questiontext"), *root.iter("generalfeedback")):
        files = {file.get("name"): base64.b64decode(file.text) for file in field.iter("file")}
        assert set(re.findall(r'@@PLUGINFILE@@/([^"]+)', field.findtext("text"))) == set(files)
        assert all(data.startswith(b"\x89PNG") for data in files.values())
    assert r"\[I = \frac{\pi d^4}{64}" in unescape(root.findtext("question/generalfeedback/text"))


def canvas_quizzes(path):
    """For each quiz that the manifest names, its groups of items."""
    with zipfile.ZipFile(path) as package:
        manifest = ElementTree.fromstring(package.read("imsmanifest.xml"))
        listed = {file.get("href") for file in qti2latex.findall_anyns(manifest, "file")}
        assert listed == set(package.namelist()) - {"imsmanifest.xml"}
        for name in sorted(listed):
            if name.endswith(".xml") and "meta" not in name:
                text = package.read(name).decode()
                assert set(re.findall(r"images/\w+\.png", text)) <= listed
                _, *groups = qti2latex.findall_anyns(ElementTree.fromstring(text), "section")
                yield [qti2latex.findall_anyns(group, "item") for group in groups]


def bounds(item):
    return [float(qti2latex.findall_anyns(item, end)[0].text) for end in ("vargte", "varlte")]


def test_canvas_groups_draw_one_whole_question(built, tmp_path):
    said = run("export", built, "--to", "canvas", "--out", tmp_path / "hw.zip", "--variants", 3)
    assert "Problem 1 asks only for speed_low" in said
    ((whirl, *concepts, mount),) = canvas_quizzes(tmp_path / "hw.zip")
    assert (len(whirl), len(concepts), len(mount)) == (3, 5, 3)
    metadata = qti2latex.get_qti_metadata(whirl[0])
    assert (metadata["question_type"], metadata["points_possible"]) == ("numerical_question", "6.0")
    low, high = bounds(whirl[0])
    assert (low + high) / 2 == pytest.approx(841.1, abs=0.1)
    assert 0.01 <= high / 841.1 - 1 <= 0.03
    assert "19.98" in qti2latex.get_item_stem(whirl[0])
    stems = [qti2latex.get_item_stem(item) for group in concepts for item in group]
    assert len(set(stems)) == len(stems)
    assert len(qti2latex.get_choices(concepts[0][0])) == 4
    conditions = qti2latex.findall_anyns(concepts[0][0], "respcondition")
    (scoring,) = (each for each in conditions if qti2latex.findall_anyns(each, "setvar"))
    (right,) = qti2latex.findall_anyns(scoring, "varequal")
    solution = qti2latex.findall_anyns(concepts[0][0], "mattext")[5].text
    assert f"Answer: <strong>{'ABCD'[int(right.text[-1]) - 1]}</strong>" in solution


def test_canvas_whole_variants_keep_their_parts_together(built, tmp_path):
    path = tmp_path / "hw.zip"
    run("export", built, "--to", "canvas", "--out", path, "--variants", 2, "--whole-variants")
    quizzes = list(canvas_quizzes(path))
    assert len(quizzes) == 2
    for *_, (deflection,), (frequency,) in quizzes:
        sag, hertz = (sum(bounds(item)) / 2 for item in (deflection, frequency))
        assert hertz == pytest.approx(15.76 / sag**0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("key", "printed", "number", "name"),
    [
        (3e-5, "m", 30, "µm"),
        (0.5, "m", 0.5, "m"),
        (2e-8, "m/N", 20, "nm/N"),
        (0.05, "", 50, "units of 0.001"),
        (0.004, "kg*m^2", 4, "units of 0.001 kg·m²"),
        (0.0, "Hz", 0, "Hz"),
    ],
)
def test_canvas_asks_in_a_unit_that_keeps_the_figures(key, printed, number, name):
    size, asked = unit_that_keeps_figures(key, unit(printed))
    assert (key / size, asked) == (pytest.approx(number), name)


@pytest.fixture(scope="module")
def autograder(built, tmp_path_factory):
    """Runs the zip's scripts as Gradescope would, on the libraries that the tests already have."""
    needs(shutil.which("bash") and os.name == "posix", "Gradescope's scripts need bash")
    root = tmp_path_factory.mktemp("autograder")
    run("export", built, "--to", "gradescope", "--out", root / "hw.zip")
    with zipfile.ZipFile(root / "hw.zip") as package:
        package.extractall(root / "source")
        assert package.getinfo("run_autograder").external_attr >> 16 & 0o111
    environment = os.environ | {
        "AUTOGRADER_ROOT": str(root),
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
        "PYTHONPATH": sysconfig.get_path("purelib"),
        "PIP_NO_INDEX": "1",
    }
    subprocess.run(["bash", root / "source/setup.sh"], env=environment, check=True)

    def submit(put_file, **changes):
        shutil.rmtree(root / "submission", ignore_errors=True)
        (root / "submission").mkdir()
        put_file(root / "submission")
        sample = Path(__file__).parents[2] / "data/lms/gradescope-submission_metadata.json"
        metadata = json.loads(sample.read_bytes())
        metadata |= {"users": metadata["users"][:1]} | changes
        (root / "submission_metadata.json").write_text(json.dumps(metadata))
        subprocess.run(["bash", root / "source/run_autograder"], env=environment, check=True)
        return json.loads((root / "results/results.json").read_bytes())

    return submit


def test_gradescope_marks_a_filled_sheet(built, autograder):
    def filled(student):
        answers = {"1a": "3.755", "1b": "8.135 Hz", "1c": "5 kg"}
        sheet = built / f"sheets/{student}.pdf"
        return lambda folder: fill_with_pdfium(sheet, folder / "homework.pdf", answers)

    results = autograder(filled("s1001"))
    assert [test["score"] for test in results["tests"][:3]] == [0.25, 2, 0]
    assert (results["score"], "1c: " in results["output"]) == (2.25, True)
    borrowed = autograder(filled("s1002"))
    assert borrowed["output"].startswith("NOT MARKED")
    assert "another student's" in borrowed["output"]


def test_gradescope_marks_late_typed_answers(autograder):
    results = autograder(
        lambda folder: (folder / "answers.txt").write_text("1b: 976 rpm\n"),
        created_at="2026-03-03T01:00:00.000000-08:00",
        users=[{"email": "someone@example.edu", "id": 1, "name": "Bravo Madeup"}],
    )
    assert (results["score"], "s1002" in results["output"]) == (1, True)
