"""Hand routes that the problems' own steps do not take must earn full marks too."""

from math import sqrt

import pytest

import eigensheet
from eigensheet.problems.ranges import to_figures


def written(number):
    return to_figures(number, 3)


def from_the_determinant(system):
    """Expand det(K − λM) without dividing through, and keep three figures of everything."""
    (m11, m12), (_, m22) = ([written(entry) for entry in row] for row in system.mass)
    (k11, k12), (_, k22) = ([written(entry) for entry in row] for row in system.stiffness)
    a = written(m11 * m22 - m12**2)
    b = written(m11 * k22 + m22 * k11)
    c = written(k11 * k22 - k12**2)
    radical = written(sqrt(written(b**2) - written(4 * a * c))) if c else b
    return [written(sqrt(written((b + sign * radical) / (2 * a)))) for sign in (-1, 1)]


@pytest.mark.parametrize(
    "name", ["two-mass-chain", "bounce-pitch", "cart-pendulum", "cylinder-and-mass"]
)
def test_expanding_the_determinant_passes(name):
    for seed in range(60):
        variant = eigensheet.get_problem(name).draw(seed)
        if variant.answers.get("coupling") == "uncoupled":
            continue  # nobody solves a quadratic for these
        low, high = from_the_determinant(variant.values["system"])
        marks = variant.grade({"frequency_1": low, "frequency_2": high}).parts
        assert marks["frequency_1"].status == marks["frequency_2"].status == "correct", seed


@pytest.mark.parametrize(
    ("name", "case", "cases"),
    [
        ("two-mass-chain", lambda variant: variant.givens["stiffnesses"][2] == 0, 2),
        ("bounce-pitch", lambda variant: variant.answers["coupling"], 2),
        ("cart-pendulum", lambda variant: variant.givens["springs"], 3),
    ],
)
def test_every_case_is_drawn(name, case, cases):
    problem = eigensheet.get_problem(name)
    assert len({case(problem.draw(seed)) for seed in range(30)}) == cases
