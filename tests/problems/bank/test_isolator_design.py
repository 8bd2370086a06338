"""Designs are checked here with complex impedances, which the solver does not use."""

import math

import pytest

import eigensheet
from eigensheet.errors import InputError
from eigensheet.grader.simulation import typed_key
from eigensheet.units import format_quantity

PROBLEM = eigensheet.get_problem("isolator-open-design")
# Undamped, T = 1/(r² − 1) = 1/8 at r = 3, so k is at most 100 × 50². The sag needs 981/0.005.
FAN = {
    "mass": 100,
    "speed": 150,
    "damping_ratio": 0,
    "transmissibility_limit": 0.125,
    "deflection_limit": 0.005,
}


def passes(stiffness, mass, speed, damping_ratio, transmissibility_limit, deflection_limit):
    mount = stiffness + 2j * damping_ratio * math.sqrt(stiffness * mass) * speed
    transmitted = abs(mount / (mount - mass * speed**2))
    return transmitted <= transmissibility_limit and mass * 9.81 / stiffness <= deflection_limit


def mark_of(variant, answer):
    return variant.grade({"stiffness": answer}).parts["stiffness"]


@pytest.mark.parametrize(
    ("answer", "score"),
    [
        *[(text, 1) for text in ("196.2", "220 kN/m", "220000 N/m", "250")],
        *[(text, 0) for text in ("196", "251", "2250", "1e9", "0", "-220")],
    ],
)
def test_the_window_has_the_edges_found_by_hand(answer, score):
    assert mark_of(PROBLEM.with_givens(**FAN), answer).score == score


def test_feedback_gives_each_requirement_with_its_figure():
    feedback = mark_of(PROBLEM.with_givens(**FAN), "90 kN/m").feedback  # r = 5
    assert "Transmissibility: 0.04167 (at most 0.125), met" in feedback
    assert "Static deflection: 10.9 mm (at most 5 mm), missed" in feedback


@pytest.mark.parametrize("units", ["SI", "US"])
def test_marks_agree_with_an_independent_analysis(units):
    for seed in range(100):
        variant = PROBLEM.draw(seed, units=units)
        key, unit = variant.answers["stiffness"], variant.parts["stiffness"].unit
        assert passes(unit.to_si(float(f"{unit.from_si(key):.3g}")), **variant.givens)
        assert mark_of(variant, format_quantity(key, unit, 3)).score == 1
        assert variant.grade(typed_key(variant)).score == 1
        for factor in (0.01, 0.75, 0.82, 0.9, 0.95, 1.05, 1.1, 1.2, 1.3, 10, 1000):
            design = key * factor
            assert mark_of(variant, design).score == passes(design, **variant.givens)


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"deflection_limit": 0.003}, "no mount meets"), ({"transmissibility_limit": 1.2}, "below 1")],
)
def test_limits_that_make_no_sense_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        PROBLEM.with_givens(**FAN | change)
