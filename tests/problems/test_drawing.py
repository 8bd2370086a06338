import math

import pytest

import eigensheet
from eigensheet import GivenError, InputError, Problem
from eigensheet.problems import between, one_of
from eigensheet.problems.narrowing import fixing, narrowing

WHIRL = eigensheet.get_problem("whirl-range")
GIVENS = {
    "bearings": "short",
    "diameter": 0.02,
    "length": 0.8,
    "mass": 12,
    "eccentricity": 0.0004,
    "stress": 90e6,
    "modulus": 200e9,
}


def test_givens_lie_on_the_grid_of_the_printed_unit():
    for seed in range(30):
        for units, step in (("SI", 0.001), ("US", 0.0254 / 16)):
            steps = WHIRL.draw(seed, units=units).givens["diameter"] / step
            assert steps == pytest.approx(round(steps), abs=1e-9)


def test_a_range_reaches_both_ends():
    assert {between(0.1, 0.3, step=0.1).draw(str(key)) for key in range(50)} == {0.1, 0.2, 0.3}


def test_a_case_that_is_hard_to_draw_still_occurs_as_often():
    problem = Problem("cases", "Cases", topic="test")
    problem.given("case", one_of("easy", "hard"))
    problem.given("size", between(1, 50, step=1))
    problem.require(lambda case, size: case == "easy" or size == 1)

    @problem.part()
    def double(size):
        return 2 * size

    assert 35 < sum(problem.draw(seed).givens["case"] == "hard" for seed in range(100)) < 65


def difference():
    problem = Problem("difference", "Difference", topic="test")
    problem.given("side", between(3, 4, step=0.001))

    @problem.step()
    def area(side):
        return side**2

    @problem.part(signed=True)
    def excess(area):
        return area - 10

    return problem


@pytest.mark.parametrize(
    ("side", "tolerance"),
    [
        (3.9, 0.01),  # 15.21 is written 15.2, and 5.21 may move by 0.005: 0.3% in all
        (3.47, 0.024),  # 12.0409 is written 12.0: 2.0% of 2.0409, plus 0.24%, plus a twentieth
        (3.17, 0.03),  # 10.0489 is written 10.0, which leaves nothing: capped
    ],
)
def test_tolerance_widens_to_what_rounding_needs(side, tolerance):
    assert difference().with_givens(side=side).tolerances == {"excess": tolerance}


def test_a_draw_that_rounding_would_spoil_is_drawn_again():
    problem = difference()
    for seed in range(200):
        side = problem.draw(seed).givens["side"]
        assert round(side**2, 2 if side**2 < 10 else 1) - 10 == pytest.approx(
            side**2 - 10, rel=0.03
        )


def test_a_draw_whose_mistake_lands_on_the_key_is_drawn_again():
    problem = Problem("square", "Square", topic="test")
    problem.given("side", between(1.9, 2.2, step=0.01))

    @problem.part()
    def area(side):
        return side**2

    @problem.mistake(area, "Squared, not doubled.")
    def doubled(side):
        return 2 * side

    assert min(abs(problem.draw(seed).givens["side"] - 2) for seed in range(100)) > 0.035


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mass": -3}, "mass must be greater than zero"),
        ({"mass": 0}, "mass must be greater than zero"),
        ({"mass": math.inf}, "mass must be finite"),
        ({"mass": "3 kg"}, "mass must be a number in SI"),
        ({"mass": None}, "no value for mass"),
        ({"mas": 3}, "Did you mean 'mass'"),
        ({"bearings": "lung"}, "Did you mean 'long'"),
        ({"eccentricity": 0.01}, "no answer for these givens"),
    ],
)
def test_impossible_givens_are_refused_with_their_cause(change, message):
    with pytest.raises(GivenError, match=message):
        WHIRL.with_givens(**GIVENS | change)


def test_a_stated_value_that_contradicts_its_sources_is_refused():
    problem = Problem("bar", "Bar", topic="test")
    problem.given("side", between(1, 9, step=1), optional=True)

    @problem.derive()
    def area(side):
        return side**2

    @problem.part()
    def cost(area):
        return 2 * area

    for givens in ({"side": 3}, {"area": 9}, {"side": 3, "area": 9}):
        assert problem.with_givens(**givens).answers == {"cost": 18}
    with pytest.raises(GivenError, match="area disagrees with side"):
        problem.with_givens(side=3, area=10)


def test_narrowing_leaves_the_banks_problem_alone():
    before = WHIRL.draw(1).givens
    narrow = fixing(narrowing(WHIRL, "mass", (between(10, 11, step=1),), "SI"), "bearings", "long")
    drawn = [narrow.draw(seed).givens for seed in range(20)]
    assert {(each["bearings"], each["mass"]) for each in drawn} == {("long", 10), ("long", 11)}
    assert WHIRL.draw(1).givens == before


def test_an_unknown_problem_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'whirl-range'"):
        eigensheet.get_problem("whirl_rang")
