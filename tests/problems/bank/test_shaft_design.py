from math import pi, sqrt

import pytest

import eigensheet
from eigensheet.errors import GivenError
from eigensheet.units import format_quantity

PROBLEM = eigensheet.get_problem("shaft-open-design")

# By hand: the critical speed is 110.78 rad/s at 20 mm and goes as d². So 80 rad/s needs 17.00 mm,
# and 240 rad/s needs 29.44 mm. The weight's moment is 23.54 N·m, which gives 87.4 MPa at 14 mm.
FAN = {
    "mass": 12,
    "length": 0.8,
    "modulus": 200e9,
    "speed_min": 100,
    "speed_max": 200,
    "margin": 0.2,
    "diameter_max": 0.035,
}


def mark(variant, answer):
    return variant.grade({"diameter": answer}).parts["diameter"]


def side_of(givens, diameter):
    """The kind of shaft that this is, or None if it fails, worked out without the solver."""
    mass, length, margin = givens["mass"], givens["length"], givens["margin"]
    sag = 4 * mass * 9.81 * length**3 / (3 * pi * givens["modulus"] * diameter**4)
    stress = 8 * mass * 9.81 * length / (pi * diameter**3)
    if diameter > givens["diameter_max"] or stress > givens["stress"]:
        return None
    if sqrt(9.81 / sag) <= (1 - margin) * givens["speed_min"]:
        return "flexible"
    return "stiff" if sqrt(9.81 / sag) >= (1 + margin) * givens["speed_max"] else None


@pytest.mark.parametrize("typed", ["10 mm", "16.9 mm", "29.5 mm", "35 mm"])
def test_designs_on_either_side_pass(typed):
    assert mark(PROBLEM.with_givens(**FAN), typed).status == "correct"


@pytest.mark.parametrize("typed", ["17.1 mm", "23 mm", "29.4 mm", "35.1 mm", "0 mm"])
def test_designs_that_miss_a_limit_fail(typed):
    assert mark(PROBLEM.with_givens(**FAN), typed).score == 0


def test_stress_is_judged_only_where_it_is_limited():
    limited = PROBLEM.with_givens(**FAN, stress=80e6)
    assert mark(limited, "14 mm").status == "wrong"
    assert "87.4 MPa (at most 80 MPa), missed" in mark(limited, "14 mm").feedback
    assert mark(limited, "15 mm").status == "correct"
    assert "stress" not in mark(PROBLEM.with_givens(**FAN), "14 mm").feedback


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"stress": 20e6, "diameter_max": 0.025}, "no diameter"),
        ({"speed_min": 300}, "speed_min"),
        ({"margin": 20}, "fraction"),
    ],
)
def test_impossible_givens_are_refused(changes, cause):
    with pytest.raises(GivenError, match=cause):
        PROBLEM.with_givens(**FAN | changes)


@pytest.mark.parametrize("units", ["SI", "US"])
def test_rounded_keys_pass_and_fall_on_both_sides(units):
    sides = []
    for seed in range(100):
        variant = PROBLEM.draw(seed, units=units)
        typed = format_quantity(variant.answers["diameter"], variant.parts["diameter"].unit, 3)
        marked = mark(variant, typed)
        assert marked.status == "correct"
        sides.append(side_of(variant.givens, marked.value))
    assert None not in sides
    assert min(sides.count("stiff"), sides.count("flexible")) >= 20


@pytest.mark.parametrize("seed", range(20))
def test_marks_agree_with_an_independent_analysis(seed):
    variant = PROBLEM.draw(seed)
    for diameter in (0.008 * 1.03**step for step in range(80)):
        passes = side_of(variant.givens, diameter) is not None
        assert (mark(variant, diameter).status == "correct") == passes
