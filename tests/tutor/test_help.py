"""Hints and slip-finding, over the whole bank and in cases worked by hand."""

import importlib.util
import math
import re
import sys
from pathlib import Path
from statistics import median

import pytest
from click.testing import CliRunner

from eigensheet import AnswerError, get_problem, list_problems
from eigensheet.cli import main
from eigensheet.tutor.slips import Conclusion, Search

# ωₙ = 20 rad/s, c_c = 200 N·s/m and ζ = 0.3, so ω_d = 19.08 rad/s and δ = 1.976.
DECAY = get_problem("damped-decay").with_givens(mass=5, stiffness=2000, damping=60)


@pytest.mark.parametrize("problem", list_problems(), ids=lambda problem: problem.id)
def test_every_part_has_two_hints_and_none_holds_its_answer(problem):
    for seed, units, form in (
        (0, "SI", problem),
        (1, "US", problem),
        (2, "SI", problem.with_modelling()),
    ):
        variant = form.draw(seed, units=units)
        for name, part in variant.parts.items():
            hints, key = variant.hints(name), variant.answers[name]
            assert len(set(hints)) >= 2
            text = " ".join(hints)
            if part.key:
                assert key not in text
            elif part.role == "choice":
                (letter,) = (
                    k for k, o in part.of(variant.values).lettered().items() if o.name == key
                )
                assert f"not {letter}." not in text
            else:
                # Small whole numbers belong to the formulas.
                for numeral in re.findall(r"(?<![\w.^])(?:\d+\.\d+|\d{3,})(?![\w.]*\w)", text):
                    assert not math.isclose(
                        float(numeral), abs(part.unit.from_si(key)), rel_tol=0.01
                    )


def test_hints_go_from_the_idea_to_the_relation_to_a_number():
    first, second, third = DECAY.hints("damping_ratio")
    assert "critical damping" in first
    assert "2√(km)" in second
    assert "200 N·s/m" in third


def searched(part, typed, working, **options):
    search, replies = Search(DECAY, part, DECAY.grade({part: typed}).parts, **options), {}
    while not isinstance(asked := search.next(replies), Conclusion):
        replies[asked.step] = working.get(asked.step, "skip")
    return asked, replies


HALVED = {"critical_damping": "0.1 kN s/m", "damping_ratio": "0.6", "frequency": "3.183 Hz"}


def test_the_search_ends_at_the_first_wrong_step_and_names_the_mistake():
    found, replies = searched("damped_frequency", "16", HALVED)
    assert (found.step, found.mistake) == ("critical_damping", "critical_damping_halved")
    assert len(replies) == 2


def test_a_skipped_step_is_not_blamed_or_cleared():
    found, _ = searched("damped_frequency", "16", HALVED | {"critical_damping": "skip"})
    assert found.step == "damping_ratio"
    assert "or before it in the critical damping" in found.text


def test_right_working_leaves_the_last_step():
    found, _ = searched("damped_frequency", "16", {"damping_ratio": "0.3", "frequency": "20"})
    assert "the slip is in the last step" in found.text


def test_a_withheld_part_is_never_asked_for():
    _, replies = searched("decrement", "3", {}, withheld=DECAY.parts)
    assert set(replies) == {"critical_damping", "frequency", "decay_rate"}


def test_a_reply_in_the_wrong_kind_of_unit_is_refused():
    search = Search(DECAY, "decrement", DECAY.grade({"decrement": "3"}).parts)
    with pytest.raises(AnswerError, match="where a frequency is asked"):
        search.read("frequency", "20 kg")


def test_the_terminal_finds_the_slip():
    words = "check damped-decay --tutor --given mass=5 stiffness=2 damping=60 damping_ratio=0.45"
    said = CliRunner().invoke(main, words.split(), input="oops\n133\n").output
    assert "The first step that went wrong is the critical damping coefficient" in said


def test_a_sample_of_the_benchmark():
    path = Path(__file__).parents[2] / "benchmarks" / "tutor.py"
    spec = importlib.util.spec_from_file_location("tutor_benchmark", path)
    benchmark = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(benchmark)
    trials = [each for each in benchmark.trials(draws=3) if each.is_labelled]
    assert sum(each.is_found for each in trials) >= 0.95 * len(trials)
    assert median(each.questions for each in trials) <= 3


def test_an_angle_a_turn_away_is_no_slip():
    variant = get_problem("two-plane-balance").draw(1)
    search = Search(variant, "angle_a", variant.grade({"angle_a": "999"}).parts)
    key = variant.answers["angle_b"]
    assert search.is_right("angle_b", (key - 2 * math.pi,))
    assert not search.is_right("angle_b", (key - math.pi,))
