"""Derivations, responses, complex numbers and tables, by every route that is not the page."""

import csv
import json
import shutil
import zipfile
from math import cos, sin
from pathlib import Path

import handwriting
import numpy as np
import pikepdf
import pytest
from click.testing import CliRunner
from exam_hall import EXAM, Hall, make_exam
from grading_bench import pdf_text, rows, run
from needs import needs
from pdf_filling import fill_with_pdfium

from eigensheet.cli import main
from eigensheet.course import autograder

ASSIGNMENT = """\
title = "Working"
seed = 3

[marking]
solutions_in_feedback = true

[[problem]]
id = "spring-mass"
points = 12
parts = ["derivation", "frequency", "response"]
givens = { mass = 10, stiffness = 4000, initial_displacement = 20, initial_velocity = 0.6 }

[[problem]]
id = "holzer"
points = 12
parts = ["table"]
givens = { inertias = [1, 3, 1], stiffnesses = [100, 50, 40], trial_frequency = 100 }

[[problem]]
id = "damped-decay"
points = 2
parts = ["roots"]
givens = { mass = 10, stiffness = 4, damping = 100 }
"""
# By hand. The ½ of T is lost, and so is one cell of the table. Both slips are carried on.
ANSWERS = {
    "1a": "T = m x'^2\nV = 1/2 k x^2\n(1) No energy is lost.\n- k x = 2 m x''\nw^2 = k/(2m)",
    "1b": "14.1",
    "1c": "0.02 cos(14.1t) + 0.0424 sin(14.1t)",
    "2a": "1, 10000, 10000, 0.25\n0.75, 22500, 32500, 0.5\n0.25, 2500, 35000, 0.35",
    "3a": "-5 +/- 19.4j",
}
WITH_ENTER = {label: text.replace("\n", "\r") for label, text in ANSWERS.items()}
MARKS = {"score": "24", "1a": "3", "1b": "4", "1c": "4", "2a": "11", "3a": "2"}


def build(folder, text=ASSIGNMENT, *options):
    (folder / "hw.toml").write_text(text, encoding="utf-8")
    (folder / "roster.csv").write_text("student_id,name\nann,Ann Example\n", encoding="utf-8")
    run(
        "build",
        folder / "hw.toml",
        "--roster",
        folder / "roster.csv",
        "--out",
        folder / "out",
        *options,
    )
    return folder / "out"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build(tmp_path_factory.mktemp("working"))


def marks(built, source, *options):
    results = source.parent / "results"
    run("grade", built, source, "--out", results, *(options or ["--no-feedback"]))
    (row,) = rows(results / "scores.csv")
    return {name: row[name] for name in MARKS}, rows(results / "review.csv")


def typed(folder, layout="{}: {}\n", answers=ANSWERS):
    text = "Student id: ann\n\n" + "".join(layout.format(*each) for each in answers.items())
    (folder / "ann.txt").write_text(text, encoding="utf-8")
    return folder / "ann.txt"


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_a_filled_sheet(engine, tmp_path):
    needs(engine == "typst" or shutil.which("pdflatex"), "pdflatex is not on the PATH")
    out = build(tmp_path, ASSIGNMENT, "--engine", engine)
    assert "Write one statement on each line" in pdf_text(out / "sheets/ann.pdf")
    assert "Rotor 2" in pdf_text(out / "solutions/ann.pdf")
    fill_with_pdfium(out / "sheets/ann.pdf", tmp_path / "ann.pdf", WITH_ENTER)
    assert marks(out, tmp_path / "ann.pdf") == (MARKS, [])


def printed(built, folder, answers):
    """Filled in on screen, and then printed to a PDF that has no fields."""
    fill_with_pdfium(built / "sheets/ann.pdf", folder / "filled.pdf", answers)
    with pikepdf.open(folder / "filled.pdf") as pdf:
        pdf.flatten_annotations("print")
        pdf.save(folder / "ann.pdf")
    return folder / "ann.pdf"


def test_a_printed_sheet_is_read_unless_a_box_has_overflowed(built, tmp_path):
    assert marks(built, printed(built, tmp_path, WITH_ENTER)) == (MARKS, [])
    longer = WITH_ENTER | {"1a": "A note.\r" * 9 + WITH_ENTER["1a"]}
    _, review = marks(built, printed(built, tmp_path, longer))
    assert any(line["label"] == "1a" and "by eye" in line["cause"] for line in review)


@pytest.mark.parametrize("part", ["derivation", "response"])
def test_on_paper_it_waits_for_a_person(tmp_path, part):
    hall = Hall(make_exam(tmp_path, EXAM.replace('"frequency", "period", "velocity"', f'"{part}"')))
    page = hall.page("ada", {"1a": "0.02"})
    hall.hand_in("a.png", handwriting.scanned(page, np.random.default_rng(1)))
    hall.grade()
    assert next(row["score"] for row in hall.table("scores.csv")) == ""
    assert "read by a person" in hall.waiting()["ada", "1a"]


def test_a_table_of_answers(built, tmp_path):
    with (tmp_path / "answers.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["student_id", *ANSWERS], ["ann", *ANSWERS.values()]])
    assert marks(built, tmp_path / "answers.csv") == (MARKS, [])


@pytest.mark.parametrize("layout", ["{}: {}\n", "{})\n{}\n\n", "{}:\n\n{}\n"])
def test_typed_text(built, tmp_path, layout):
    assert marks(built, typed(tmp_path, layout)) == (MARKS, [])


def test_typed_text_with_a_pasted_table_and_samples(built, tmp_path):
    times = [step / 40 for step in range(41)]
    pasted = {
        "1c": "t (s)\tx (mm)\n"
        + "\n".join(f"{t}\t{20 * cos(20 * t) + 30 * sin(20 * t):.1f}" for t in times),
        "2a": ANSWERS["2a"].replace(", ", "\t"),
    }
    assert marks(built, typed(tmp_path, "{}:\n{}\n", ANSWERS | pasted)) == (MARKS, [])


def test_the_marked_sheet_shows_each_line_and_cell(built, tmp_path):
    marks(built, typed(tmp_path), "--jobs", 1)
    text = pdf_text(tmp_path / "results/feedback/ann.pdf")
    assert "false T = m x'^2" in text and "follows - k x = 2 m x''" in text
    assert "0.5 (wrong)" in text and "2500 (follows)" in text
    assert "has lost a factor of ½" in text and "yours" in text


def test_derivations_can_all_be_sent_to_a_person(tmp_path):
    out = build(tmp_path, ASSIGNMENT.replace("[marking]", "[marking]\nreview_derivations = true"))
    found, review = marks(out, typed(tmp_path))
    assert found == MARKS and [line["label"] for line in review] == ["1a"]


def test_a_quiz_says_what_it_leaves_out(built, tmp_path):
    told = " ".join(run("export", built, "--to", "moodle", "--out", tmp_path / "quiz.xml").split())
    assert "Problem 1 leaves out derivation, response" in told
    assert "Problem 2 leaves out table" in told and "Problem 3 leaves out roots" in told


def test_gradescope_marks_them_all(built, tmp_path):
    run("export", built, "--to", "gradescope", "--out", tmp_path / "hw.zip")
    with zipfile.ZipFile(tmp_path / "hw.zip") as package:
        package.extractall(tmp_path / "source")
    (tmp_path / "submission").mkdir()
    typed(tmp_path / "submission")
    sample = Path(__file__).parents[1] / "data/lms/gradescope-submission_metadata.json"
    metadata = json.loads(sample.read_bytes())
    metadata["users"] = [metadata["users"][0] | {"sid": "ann", "name": "Ann Example"}]
    (tmp_path / "submission_metadata.json").write_text(json.dumps(metadata))
    assert autograder.results(tmp_path)["score"] == 24


def test_gradescope_keeps_the_automatic_marks_beside_a_written_part(tmp_path):
    (tmp_path / "hw.toml").write_text(
        'title = "A"\n[[problem]]\nid = "spring-mass"\nparts = ["frequency"]\npoints = 2\n'
        'givens = { mass = 10, stiffness = 4000 }\n[[problem]]\nid = "why-beats"\n',
        encoding="utf-8",
    )
    (roster := tmp_path / "roster.csv").write_text("student_id,name\nann,Ann\n", encoding="utf-8")
    run("build", tmp_path / "hw.toml", "--roster", roster, "--out", tmp_path / "out")
    run("export", tmp_path / "out", "--to", "gradescope", "--out", tmp_path / "hw.zip")
    shutil.unpack_archive(tmp_path / "hw.zip", tmp_path / "source")
    (tmp_path / "submission").mkdir()
    (tmp_path / "submission" / "ann.txt").write_text("1a: 20 rad/s\n2a: They add.\n")
    metadata = {"users": [{"sid": "ann"}], "created_at": "2030-01-01T00:00:00+00:00"}
    (tmp_path / "submission_metadata.json").write_text(json.dumps(metadata))
    results = autograder.results(tmp_path)
    assert results["score"] == 2 and "leaves out 2a" in results["output"]


def test_an_optional_part_must_be_named_to_be_weighted(tmp_path):
    text = 'title = "A"\n[[problem]]\nid = "spring-mass"\nweights = { response = 2 }\n'
    (tmp_path / "hw.toml").write_text(text, encoding="utf-8")
    (tmp_path / "roster.csv").write_text("student_id,name\nann,Ann Example\n", encoding="utf-8")
    told = run(
        "build",
        tmp_path / "hw.toml",
        "--roster",
        tmp_path / "roster.csv",
        "--out",
        tmp_path / "out",
        status=2,
    )
    assert "response is an optional part" in told


def test_the_command_line():
    givens = (
        "mass=10",
        "stiffness=4000",
        "initial_displacement=20",
        "initial_velocity=0.6",
        "time=0.1",
    )
    assert "0.02 cos(20 t) + 0.03 sin(20 t)" in run(
        "solve", "spring-mass", *givens, "--part", "response"
    )
    assert "Rotor 3" in run("show", "holzer", "--part", "table", "--solution")
    told = run("check", "spring-mass", "--seed", 1, f"derivation={ANSWERS['1a']}")
    assert "partial, 75%" in told and "false    T = m x'^2" in told
    keys = f"{ANSWERS['1a']}\n" + "\n" * 8
    asked = CliRunner().invoke(
        main, ["check", "spring-mass", "--seed", "1", "--part", "derivation"], keys
    )
    assert "Score: 0.75 of 7" in asked.output
