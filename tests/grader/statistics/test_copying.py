import runpy
from pathlib import Path
from random import Random

import pytest

from eigensheet.grader.marks import Status
from eigensheet.grader.statistics.copying import find_resemblances
from eigensheet.grader.statistics.item_analysis import Outcome, Work

BENCHMARK = Path(__file__).parents[3] / "benchmarks" / "copying.py"


def scripts_of(keys, answers):
    """One problem. `answers` are wrong ones, by student."""
    scripts = {}
    for student, key in enumerate(keys):
        given = answers.get(student, {}).items()
        outcomes = tuple(Outcome(part, part, Status.WRONG, 0, 1, value) for part, value in given)
        scripts[str(student)] = [Work(1, "p", "P", {}, key, outcomes)]
    return scripts


def independent(chance):
    return {part: chance.uniform(-9, 9) for part in "abcdef"}


def proportional(chance):
    size = chance.uniform(1, 9)
    return {part: size * factor for factor, part in enumerate("abcdef", 1)}


@pytest.mark.parametrize(("draw", "reported"), [(independent, True), (proportional, False)])
def test_six_matching_parts_count_only_for_what_is_independent_in_them(draw, reported):
    chance = Random(0)
    keys = [draw(chance) for _ in range(30)]
    answers = {3: keys[7]} | {student: draw(chance) for student in range(10, 20)}
    found = find_resemblances(
        scripts_of(keys, answers), lambda slot, count: [draw(chance) for _ in range(count)]
    )
    expected = [("3", "7", tuple("abcdef"))] if reported else []
    assert [(each.student_id, each.other_id, each.labels) for each in found] == expected


def test_a_key_that_many_share_is_no_evidence():
    chance = Random(1)
    cases = [independent(chance) for _ in range(4)]
    keys = [cases[student % 4] for student in range(200)]
    assert find_resemblances(scripts_of(keys, {0: keys[1]})) == []


def test_classes_too_small_to_compare():
    key = independent(Random(2))
    assert find_resemblances({}) == []
    assert find_resemblances(scripts_of([key], {0: key})) == []


def test_honest_classes_pass_and_copiers_are_found():
    benchmark = runpy.run_path(str(BENCHMARK))
    pools = [benchmark["Pool"](n, id, 500) for n, id in enumerate(benchmark["PROBLEMS"], 1)]
    flagged, caught = benchmark["measure"](pools, students=200, classes=10)
    assert flagged == 0
    assert caught[-1] == 10 and caught[-2] >= 9
