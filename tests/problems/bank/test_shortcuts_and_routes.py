"""Honest routes that the steps do not take earn full marks; copying a given earns none."""

from itertools import product
from math import ceil, cos, sqrt, tau

import pytest

import eigensheet
from eigensheet.problems.ranges import to_figures

TOPICS = "elements damping base-motion transients nonlinear coupled continuous measurement"
IDS = [each.id for each in eigensheet.list_problems() if each.topic in TOPICS.split()]
each_system = pytest.mark.parametrize("units", ["SI", "US"])


def written(x):
    return to_figures(x, 3)


def draws(id, units, count=40):
    return (eigensheet.get_problem(id).draw(seed, units=units) for seed in range(count))


def is_right(variant, name, answer):
    return variant.grade({name: answer}).parts[name].status == "correct"


@pytest.mark.parametrize("id", IDS)
def test_no_given_is_an_answer(id):
    for variant in draws(id, "SI", 10):
        for (name, part), (given, value) in product(variant.parts.items(), variant.givens.items()):
            is_printed = not variant.problem.givens[given].hidden
            if is_printed and variant.unit_of(given).dimension == part.unit.dimension:
                for number in value if isinstance(value, list) else [value]:
                    assert isinstance(number, str) or not is_right(variant, name, number)


@each_system
def test_a_sliding_block_by_its_band_or_by_each_swing(units):
    newton, metre = (4.4482216152605, 0.0254) if units == "US" else (1, 1)
    for variant in draws("coulomb-decay", units):
        given = variant.givens
        start, stiffness = (
            given["initial_displacement"] / metre,
            given["stiffness"] * metre / newton,
        )
        for g, share in product((variant.values["gravity"], 9.8), (1, 2, 4)):
            force = written(given["friction"] * given["mass"] * g / newton)
            band = written(share * force / stiffness) / share
            swings = ceil((start - band) / (2 * band))
            rest = written((-1) ** swings * (start - 2 * swings * band))
            assert is_right(variant, "half_cycles", swings)
            assert not is_right(variant, "half_cycles", swings + 1)
            assert is_right(variant, "rest_position", rest * metre)


@each_system
def test_a_wide_swing_by_the_first_correction(units):
    for variant in draws("large-pendulum", units, 100):
        length, swing = variant.givens["length"], written(variant.givens["swing"])
        for g in (9.81, 9.8):
            period = written(written(tau * sqrt(length / g)) * written(1 + swing**2 / 16))
            assert is_right(variant, "period", period)


@each_system
def test_a_release_by_the_quadratic_formula_to_the_four_figures_that_it_asks_for(units):
    def four(x):
        return to_figures(x, 4)

    for variant in draws("two-mass-release", units, 20):
        (m1, m2), (k1, k2, k3), (x1, x2), time = variant.givens.values()
        a, b = four(m1 * m2), four(m1 * (k2 + k3) + m2 * (k1 + k2))
        radical = four(sqrt(four(b**2) - four(4 * a * four((k1 + k2) * (k2 + k3) - k2**2))))
        w1, w2 = (four(sqrt(four((b + sign * radical) / (2 * a)))) for sign in (-1, 1))
        r1, r2 = (four(k2 / (k2 + k3 - m2 * w**2)) for w in (w1, w2))
        first = four((x2 - r2 * x1) / (r1 - r2))
        slow, fast = four(first * cos(w1 * time)), four((x1 - first) * cos(w2 * time))
        answers = w1, w2, first, x1 - first, slow + fast, r1 * slow + r2 * fast
        for name, answer in zip(variant.parts, answers, strict=True):
            assert is_right(variant, name, answer), name
