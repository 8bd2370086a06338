import json
import re

import pytest
from grading_bench import run

from eigensheet import get_problem, list_problems
from eigensheet.problems.partial_solution import solve_partly

ABSORBER = ("solve", "absorber-design", "mass=40kg", "speed=5000rpm", "margin=20%")


@pytest.mark.parametrize(("phase", "part"), [("90deg", "velocity"), ("180deg", "displacement")])
def test_what_is_zero_but_for_floating_point_is_zero(phase, part):
    givens = ("amplitude=10mm", "angular_frequency=4Hz", f"phase={phase}", "time=0s")
    assert json.loads(run("solve", "shm-motion", *givens, "--json"))["answers"][part] == 0


def test_what_is_merely_small_is_kept():
    variant = get_problem("shm-motion").with_givens(
        amplitude=1e-15, angular_frequency=2.0, phase=0.0, time=0.0
    )
    assert variant.answers["velocity"] == pytest.approx(2e-15, abs=0)


def test_some_givens_settle_some_parts():
    said = run(*ABSORBER)
    # (1/0.8 - 0.8)² = 0.2025, and the two resonances multiply to the square of the speed.
    assert re.search(r"absorber_mass +8.1 kg", said) and re.search(r"speed_high +6250 rpm", said)
    assert re.search(r"absorber_amplitude +needs force", said)
    assert json.loads(run(*ABSORBER, "--json"))["needs"] == {"absorber_amplitude": ["force"]}


def test_givens_that_settle_nothing_are_refused():
    assert "no value for speed, margin, force" in run(*ABSORBER[:3], status=2)


@pytest.mark.parametrize("problem", list_problems(), ids=str)
def test_leaving_a_given_out_changes_no_other_answer(problem):
    variant = problem.draw(0)
    stated = {name: value for name, value in variant.givens.items() if variant.is_stated(name)}
    for name in stated:
        if variant.problem.givens[name].is_case:
            continue
        rest = {other: value for other, value in stated.items() if other != name}
        if partial := solve_partly(variant.problem, rest, "SI"):
            assert partial.answers == {part: variant.answers[part] for part in partial.answers}
            assert all(partial.needs.values())


def test_a_refusal_shows_how_the_givens_were_read():
    givens = ("stiffness=1500", "mass=5", "inertia=0.1", "radius=0.1m", "amplitude=1mm")
    said = " ".join(run("solve", "drum-hoist", *givens, status=2).split())
    assert "would go slack" in said and "stiffness = 1500 kN/m" in said
