"""Modelling parts, from the assignment file to the marks and the exports."""

import csv
import re
import shutil
import zipfile
from html import unescape

import pikepdf
import pytest
from classroom import Classroom
from click.testing import CliRunner
from needs import needs
from pdf_filling import fill_with_pdfium

from eigensheet import InputError
from eigensheet.cli import main

CHAIN = """title = "Models"
seed = "s"
{top}
[[problem]]
id = "two-mass-chain"
{keys}
givens = {{ masses = [2, 1], stiffnesses = [400, 400, 100] }}
"""
NUMBERS = ["frequency_1", "frequency_2", "amplitude_ratio_1", "amplitude_ratio_2"]


def run(*words):
    result = CliRunner().invoke(main, [*map(str, words)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


def built(folder, top="modelling = true", keys="", **options):
    room = Classroom(folder, CHAIN.format(top=top, keys=keys), ids=("ann",))
    room.build(**options)
    return room


def scores(room, *submissions):
    run("grade", room.out, *submissions, "--out", room.folder / "results")
    with (room.folder / "results" / "scores.csv").open(encoding="utf-8-sig") as file:
        return next(csv.DictReader(file))


@pytest.mark.parametrize(
    ("top", "keys", "parts"),
    [
        ("", "", NUMBERS),
        ("modelling = true", "modelling = false", NUMBERS),
        ("", 'parts = ["equation", "mode_1"]', ["equation_1", "equation_2", "mode_1"]),
    ],
)
def test_modelling_parts_are_asked_only_on_request(tmp_path, top, keys, parts):
    assert [row["part"] for row in built(tmp_path, top, keys).table("key.csv")] == parts


def test_a_weight_for_a_part_that_is_not_asked_is_refused(tmp_path):
    with pytest.raises(InputError, match="Set modelling = true"):
        built(tmp_path, "", "weights = { equation = 2 }")


def test_the_key_scores_full_marks(tmp_path):
    room = built(tmp_path)
    assert len(room.table("key.csv")) == 11
    assert float(scores(room, room.out / "key.csv")["score"]) == 10


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_wide_boxes_are_filled_and_marked(tmp_path, engine):
    needs(engine == "typst" or shutil.which("pdflatex"), "pdflatex is not on the PATH")
    room = built(tmp_path, keys="points = 11", engine=engine)
    sheet = room.out / "sheets" / "ann.pdf"
    with pikepdf.open(sheet) as document:
        fields = {str(field.T): field for field in document.Root.AcroForm.Fields}
        widths = {name: float(f.Rect[2] - f.Rect[0]) for name, f in fields.items()}
        assert widths["1a"] > 3 * widths["1f"]
        assert [bool(int(fields[name].Ff) & 4096) for name in ("1a", "1d")] == [False, True]
    typed = {"1a": "m1 x1'' + k1 x1 = k2 (x2 - x1)", "1d": "[k1+k2, -k2; -k2, k2]", "1f": "10.82"}
    fill_with_pdfium(sheet, tmp_path / "filled.pdf", typed)
    assert float(scores(room, tmp_path / "filled.pdf")["score"]) == 2


def test_quizzes_ask_entry_by_entry_and_say_what_they_leave_out(tmp_path):
    room = built(tmp_path)
    said = run("export", room.out, "--to", "moodle", "--out", tmp_path / "q.xml", "--variants", 1)
    assert "leaves out equation_1, equation_2, frequency_equation" in said
    keys = re.findall(r"NUMERICAL:=([-\d.]+):", unescape((tmp_path / "q.xml").read_text("utf-8")))
    assert [float(key) for key in keys[:8]] == [2, 0, 0, 1, 800, -400, -400, 500]
    assert [float(key) for key in keys[-2:]] == pytest.approx(
        [(n * 33**0.5 - 1) / 4 for n in (1, -1)]
    )
    options = ("--to", "canvas", "--out", tmp_path / "q.zip", "--variants", 1, "--whole-variants")
    run("export", room.out, *options)
    with zipfile.ZipFile(tmp_path / "q.zip") as package:
        quiz = "".join(package.read(n).decode() for n in package.namelist() if n.endswith(".xml"))
    assert quiz.count("numerical_question") == 14
    assert '<vargte respident="response1">-404.0000<' in quiz


def test_the_terminal_checks_a_model():
    givens = ("--given", "masses=2,1", "stiffnesses=400,200,100")
    said = run("check", "two-mass-chain", *givens, "equation_1=m1 x1'' + k1 x1 = k2 (x2 - x1)")
    assert "equation_1: correct" in said
