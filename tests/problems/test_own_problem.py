"""An instructor's own problem: the starter, and each way of breaking it."""

import pytest
from click.testing import CliRunner

from eigensheet.cli import main
from eigensheet.course.authoring.new_problem import start_problem

PYTHON, TEMPLATE = 0, 1
FREQUENCY = "    return oscillator.frequency_from_sag(deflection, gravity)"


def verified(path):
    result = CliRunner().invoke(main, ["verify", str(path), "--draws", "120"])
    assert isinstance(result.exception, SystemExit | None)
    return result


def test_the_starter_passes(tmp_path):
    made = CliRunner().invoke(main, ["new", "--problem", "engine_mount", str(tmp_path)])
    assert made.exit_code == 0
    result = verified(tmp_path / "engine_mount.py")
    assert (result.exit_code, result.output.split()[:2]) == (0, ["ok", "engine-mount"])


@pytest.mark.parametrize(
    ("file", "old", "new", "message", "names_line"),
    [
        (PYTHON, "def deflection(mass:", "def deflection(mas:", "Did you mean 'mass'", -1),
        (PYTHON, "def stiffness(mounts", "def stiffness(frequency, mounts", "in a cycle", None),
        (PYTHON, '@problem.part("Hz")', '@problem.part("hertz")', "Did you mean 'Hz'", 0),
        (PYTHON, '@problem.part("Hz")', "@problem.part", "give the unit in brackets", 0),
        (PYTHON, "0.001 < deflection < 0.025", "deflection > 9", "was not met", -2),
        (PYTHON, FREQUENCY, "    return 1 / 0", "a step failed", 0),
        (PYTHON, FREQUENCY, "    return float('nan')", "frequency comes to nan", None),
        (PYTHON, FREQUENCY, "    return sqrt(2)", "NameError", 0),
        (PYTHON, FREQUENCY, "    return (", "never closed", 0),
        (PYTHON, "return mount_stiffness", "return mount_stiffness * 3 + oops", "NameError", 0),
        (PYTHON, '(width, 7), f"$k$', '(width / 2, 20), f"$k$', "a figure is hard to read", None),
        (PYTHON, "between(40, 400, step=2)", "one_of(200)", "too few variants", None),
        (TEMPLATE, "of mass <<mass>>", "of mass <<mas>>", "'mas' is undefined", 0),
        (TEMPLATE, "<<layout>>", "<% if %>", "Expected an expression", 0),
        (TEMPLATE, r"\sqrt{\frac{g}", r"\sqrtt{\frac{g}", "cannot read the formula", None),
        (TEMPLATE, "# Ask frequency", "# Ask frequncy", "is no section", None),
    ],
)
def test_a_fault_is_reported_with_its_place(tmp_path, file, old, new, message, names_line):
    files = start_problem("mount", tmp_path)
    text = files[file].read_text(encoding="utf-8")
    line = text[: text.index(old)].count("\n") + 1
    files[file].write_text(text.replace(old, new, 1), encoding="utf-8")
    result = verified(files[PYTHON])
    assert result.exit_code == 1
    assert message in result.output
    if names_line is not None:
        assert f"{files[file].name}, line {line + names_line}:" in result.output


HEAD = """
import itertools
from eigensheet.problems import Problem, at_most, between
problem = Problem("broken", "Broken", topic="test")
problem.given("size", between(1, 9, step=0.0001))
"""
PAGE = "# Statement\n<<size>>\n# Ask answer\nFind it.\n# Solve answer\n<<answer>>\n"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("@problem.part()\ndef answer(size): return 1000 + size", "answers too alike"),
        (
            "@problem.design()\ndef answer(size): return 2 * size\n"
            "@problem.criterion('Size')\ndef fits(answer, size): return at_most(answer, size)",
            "the key does not score full marks",
        ),
        (
            # A jump just below the true value, which rounding down falls over.
            "@problem.step()\ndef root(size): return size**0.5\n@problem.part()\n"
            "def answer(root, size): return root if root >= size**0.5 else 2 * root",
            "an honestly rounded solution loses marks",
        ),
        (
            "calls = itertools.count(1000)\n"
            "@problem.part()\ndef answer(size): return size + 1e-9 * next(calls)",
            "the same givens give another key",
        ),
        ("@problem.part()\ndef answer(size): return 5 - size", "signed=True"),
        (
            "@problem.part()\ndef answer(size): return size if size < 7 else float('inf')",
            "a step fails in",
        ),
    ],
)
def test_verify_catches_an_unfair_problem(tmp_path, body, message):
    (tmp_path / "broken.py").write_text(HEAD + body, encoding="utf-8")
    (tmp_path / "broken.md.j2").write_text(PAGE, encoding="utf-8")
    result = verified(tmp_path / "broken.py")
    assert result.exit_code == 1
    assert message in result.output
