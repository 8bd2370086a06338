"""A problem in one Markdown file."""

import io
import math
import re
from pathlib import Path

import pypdfium2
import pytest
from classroom import Classroom
from click.testing import CliRunner
from PIL import Image

from eigensheet import ProblemError, load_problem
from eigensheet.cli import main
from eigensheet.course.authoring.new_problem import STARTER, with_picture
from eigensheet.course.authoring.verify import verify
from eigensheet.sheets import content
from eigensheet.sheets.markup.plain import to_plain
from eigensheet.sheets.model import whole_exercise

ROOT = Path(__file__).parents[2]
TEXT = (STARTER / "problem.md").read_text(encoding="utf-8")


def loaded(folder, text=TEXT, encoding="utf-8"):
    (folder / "mounts.md").write_bytes(text.encode(encoding))
    return load_problem(folder / "mounts.md")


@pytest.mark.parametrize("path", [STARTER / "problem.md", *ROOT.glob("examples/problems/*.md")])
@pytest.mark.parametrize("units", ["SI", "US"])
def test_the_examples_are_sound(path, units):
    assert verify(load_problem(path), 60, units).faults == ()


@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_formulas_give_the_key_follow_through_and_mistakes(tmp_path, encoding, ending):
    variant = loaded(tmp_path, TEXT.replace("\n", ending), encoding).with_givens(
        m=100, k=90e3, omega=90
    )
    assert variant.answers == pytest.approx({"delta": 0.0109, "omega_n": 30, "T": 1 / 8})
    marks = variant.grade({"omega_n": f"{22.5 / math.tau}", "T": "6.67"}).parts
    assert marks["T"].status == "follow-through"
    assert variant.grade({"T": "11.1"}).parts["T"].mistake == "mass_line"
    working = "".join(to_plain(each.working) for each in content.solution(whole_exercise(variant)))
    assert "r = ω/ω_n = 90/30 = 3" in " ".join(working.split())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"m g/k"', '"m/k"', "that is not in mm"),
        ('"m g/k"', '"m g/k + m"', "dimensions in"),
        ('"m g/k"', '"m g/q"', "q is not a symbol"),
        ('"m g/k"', "\"__import__('os')\"", "not a formula"),
        ('"sqrt(g/delta)"', '"sqrt(g/delta)/(2 pi)"', "rad/s inside a formula"),
        ('"omega/omega_n"', '"2 pi omega/(60 omega_n)"', "rad/s inside a formula"),
        ('unit = "mm"', 'unit = "milimetre"', "not a known unit"),
        ('unit = "%"', 'units = "%"', "Did you mean 'unit'"),
        ("step = 2, ", "", "step = …"),
        ("to = 400", 'to = "many"', "Expected"),
        ("delta < 25 mm", "delta < 25", "Give a number its unit"),
        ('in = "T"', 'in = "Q"', "no step 'Q'"),
        ('label = "The frequency ratio"', "label = The frequency ratio", "not TOML"),
        ("mass <<m>>", "mass <<mass>>", "names no value"),
        ("mass <<m>>", "mass <<T>>", "names no value"),
        ("mass <<m>>", "mass <<m.__class__>>", "names no value"),
        ("Neglect damping.", r"$\input{secret}$", r"cannot use \\input"),
        ("Neglect damping.", '$#read("secret")$', "cannot hold #"),
        ("Neglect damping.", "$^^5cinput$", "cannot hold"),
        ("Neglect damping.", "![x](../secret.png)", "reads no other file"),
        ("Neglect damping.", '<svg viewBox="0 0 9 9"><image href="a.png"/></svg>', "another file"),
        ("Neglect damping.", '<svg viewBox="0 0 9 9"><script>1</script></svg>', "a script"),
    ],
)
def test_a_fault_names_its_line(tmp_path, old, new, cause):
    line = TEXT[: TEXT.index(old)].count("\n") + 1
    with pytest.raises(ProblemError, match=rf"mounts\.md, line {line}: .*{cause}"):
        loaded(tmp_path, TEXT.replace(old, new, 1))


def test_template_tags_are_only_text(tmp_path):
    problem = loaded(tmp_path, TEXT.replace("Neglect damping.", '<% include "x" %> {{ 7*7 }}'))
    assert "<% include “x” %> {{ 7*7 }}" in to_plain(
        content.statement(whole_exercise(problem.draw()))
    )


def test_the_example_in_the_manual_is_sound(tmp_path):
    page = (ROOT / "docs" / "writing-in-markdown.md").read_text(encoding="utf-8")
    assert (
        verify(loaded(tmp_path, re.search(r"(?s)```markdown\n(.*?)```", page)[1]), 50).faults == ()
    )


def test_it_is_started_set_built_and_marked_with_its_picture(tmp_path):
    room = Classroom(tmp_path, 'title = "Own"\nseed = "s"\n[[problem]]\nfile = "mounts.md"\n')
    assert CliRunner().invoke(main, ["new", "--problem", "mounts.md", str(tmp_path)]).exit_code == 0
    picture = io.BytesIO()
    Image.new("RGB", (300, 150), "red").save(picture, "PNG")
    room.write("mounts.md", with_picture(TEXT, picture.getvalue(), "A red block"))
    room.build()
    page = (
        pypdfium2.PdfDocument((room.out / "sheets" / "ann.pdf").read_bytes())[0].render().to_pil()
    )
    assert (255, 0, 0) in {colour[:3] for _, colour in page.getcolors(1 << 20)}
    words = ["grade", str(room.out), str(room.out / "key.csv"), "--out", str(room.out / "marked")]
    assert CliRunner().invoke(main, words).exit_code == 0
    assert {float(row["score"]) for row in room.table("marked/scores.csv")} == {10}
