from random import Random

import pytest
from scipy import stats

from eigensheet.grader.marks import Status
from eigensheet.grader.statistics.item_analysis import (
    Outcome,
    Work,
    common_mistakes,
    compare_cases,
    summarise_parts,
)


def work(scores, cases=None, title="Shaft", number=1, mistakes=()):
    outcomes = tuple(
        Outcome(
            f"{number}{letter}",
            f"part_{letter}",
            Status.CORRECT if score else Status.WRONG,
            score,
            1.0,
            mistake=mistake,
            advice="Look again." if mistake else "",
        )
        for letter, score, mistake in zip("abcdef", scores, [*mistakes, *[None] * 6], strict=False)
    )
    return Work(number, title.lower(), title, cases or {}, {}, outcomes)


def test_discrimination_leaves_the_part_out_of_its_own_total():
    rows = [(1, 1, 1, 1), (1, 1, 0, 1), (1, 0, 1, 1), (0, 1, 0, 1), (0, 0, 0, 1), (0, 0, 1, 1)]
    first, *_, last = summarise_parts([[work(row)] for row in rows] + [[work(())]])
    assert (first.students, first.facility, first.statuses[Status.WRONG]) == (6, 0.5, 3)
    # The rest are 3, 2, 2, 2, 1, 2: covariance 1/6, variances 1/4 and 1/3.
    assert first.discrimination == pytest.approx((1 / 6) / (1 / 12) ** 0.5)
    assert last.discrimination is None


def test_a_mistake_counts_once_a_student():
    scripts = [
        [work((0, 0), mistakes=("polar", "polar"))],
        [work((1, 0), mistakes=(None, "root"))],
        [work((1, 0), mistakes=(None, "root"))],
        [work(())],
    ]
    found = [(m.name, m.students, m.out_of, m.labels) for m in common_mistakes(scripts)]
    assert found == [("root", 2, 3, ("1b",)), ("polar", 1, 3, ("1a",))]


def simulated(chance, handicap, students=120):
    scripts = []
    for _ in range(students):
        cases = {"bearings": chance.choice(["long", "short"]), "metal": chance.choice("xyz")}
        skill = 0.75 - handicap * (cases["bearings"] == "long")
        scripts.append([work([int(chance.random() < skill) for _ in range(6)], cases)])
    return scripts


def test_a_harder_case_is_found_with_holms_correction():
    scripts = simulated(Random(1), handicap=0.2)

    def kruskal(given):
        groups = {}
        for (each,) in scripts:
            groups.setdefault(each.cases[given], []).append(sum(o.score for o in each.outcomes))
        return stats.kruskal(*groups.values()).pvalue

    bearings, metal = compare_cases(scripts)
    assert bearings.differs and bearings.cases[0].name == "long"
    assert bearings.p_value == pytest.approx(2 * kruskal("bearings"))
    assert metal.p_value == pytest.approx(kruskal("metal"))


def test_equal_cases_are_seldom_said_to_differ():
    chance = Random(2)
    alarms = sum(
        any(c.differs for c in compare_cases(simulated(chance, 0, 40))) for _ in range(200)
    )
    assert alarms <= 16  # 10 are expected, give or take 3


def test_alternative_problems_are_compared_and_small_groups_are_not_tested():
    scripts = [[work((1, 1), title="Easy")]] * 8 + [[work((0, 0), title="Hard")]] * 8
    (which,) = compare_cases(scripts)
    assert (which.given, which.cases[0].name, which.differs) == (None, "Hard", True)
    assert compare_cases(scripts[4:])[0].p_value is None
