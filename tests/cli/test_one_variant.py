"""list, show, solve and check."""

import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

import eigensheet
from eigensheet.cli import COMMANDS, main


def run(command, **options):
    result = CliRunner().invoke(main, command.split(), **options)
    assert isinstance(result.exception, SystemExit | None)
    return result


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_shows_an_example(command):
    result = run(f"{command} --help")
    assert result.exit_code == 0
    assert f"  eigensheet {command}" in result.output


def test_list_by_topic():
    rows = json.loads(run("list --topic whirling --json").output)
    assert [(row["id"], row["written"]) for row in rows] == [
        ("whirl-amplitude", False),
        ("whirl-heavy-shaft", False),
        ("whirl-range", False),
        ("why-shafts-whirl", True),
    ]


def test_list_has_the_written_questions_under_their_own_heading():
    numeric, _, written = run("list beats").output.partition("Written questions")
    assert "  beats " in numeric and "why-beats" not in numeric
    assert "why-beats" in written and "why-shafts-whirl" not in written
    assert run("list lanchester written").output.startswith("Written questions")


def test_a_written_part_shows_its_rubric_once_and_no_key():
    for command in ("show why-beats --solution", "solve why-beats --solution"):
        told = run(command).output
        assert told.count("drift in and out of phase") == 1 and "Answer:" not in told
    assert run("show isolation --part why --solution").output.count("Answer:") == 3
    assert "marked by a person" in run("solve why-beats").output


def test_check_leaves_a_written_part_out_of_the_score():
    alone = run("check why-beats --tutor", input="They add.\n\n").output
    assert "pending" in alone and "Not scored: why" in alone and "Score" not in alone
    mixed = run("check isolation --seed 0 frequency_ratio=5.27 why=Inertia").output
    assert "Score: 1 of 1" in mixed and "Not scored: why" in mixed


def test_show_keeps_the_answers_back_unless_asked():
    shown = json.loads(run("show whirl-range --seed 7 --json").output)
    assert shown["givens"] == eigensheet.get_problem("whirl-range").draw(seed=7).givens
    assert "answers" not in shown
    assert "Answer:" not in run("show whirl-range --seed 7").output
    assert run("show whirl-range --seed 7 --solution").output.count("Answer:") == 6


@pytest.mark.parametrize("inertias", ["4,2.5", "[4,2.5]", "4;2,5", "40000,25000kg*cm^2"])
def test_solve_reads_lists_and_units(inertias):
    command = f"solve two-rotor inertias={inertias} length=1.8m diameter=3cm shear_modulus=80GPa"
    answers = json.loads(run(f"{command} --json").output)["answers"]
    assert answers["frequency"] == pytest.approx(47.930049)


def test_check_with_givens():
    # √(9.81/0.002) = 70.04 rad/s = 11.15 Hz
    result = run("check static-deflection --given deflection=2mm frequency=11.1Hz")
    assert "frequency: correct" in result.output
    wrong = run("check static-deflection --given deflection=2mm frequency=70Hz")
    assert (wrong.exit_code, "2π" in wrong.output) == (0, True)


def test_check_asks_again_after_an_unreadable_answer():
    result = run("check static-deflection --given deflection=2mm", input="5 kg\n70 rad/s\n")
    assert result.output.count("Answer:") == 2
    assert "Score: 1 of 1" in result.output


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("show whirl-rang", "Did you mean 'whirl-range'"),
        ("list --topic torsoin", "Did you mean 'torsion'"),
        ("solve whirl-range mass=-3kg", "mass must be greater than zero"),
        ("solve whirl-range mass=3Hz", "mass=3Hz"),
        ("solve whirl-range mass", "is not NAME=VALUE"),
        ("check whirl-range load=3", "--seed"),
        ("check whirl-range --seed 1 lode=3", "Did you mean 'load'"),
        ("verify nothing-like-it", "There is no problem"),
    ],
)
def test_bad_input_exits_2_with_its_cause(command, message):
    result = run(command)
    assert (result.exit_code, message in result.output) == (2, True)


def test_output_survives_a_c_locale():
    c_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "eigensheet", "show", "whirl-range", "--solution"]
    output = subprocess.run(command, env=os.environ | c_locale, capture_output=True, check=True)
    assert "δ" in output.stdout.decode()


def test_checking_one_mass_loads_no_heavy_library():
    script = (
        "import sys; from eigensheet.cli import main\n"
        "main('check spring-mass --seed 1 frequency=3'.split(), standalone_mode=False)\n"
        "print({'numpy', 'scipy', 'jinja2', 'typst', 'rich'} & set(sys.modules))"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert output.stdout.split()[-1] == b"set()"
