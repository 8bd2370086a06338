"""Expected values are worked by hand here, from the formulas of the course."""

import math

import pytest

import eigensheet
from eigensheet import InputError, Policy, Problem
from eigensheet.problems import Choice, Option, at_most, between

# A printed example: δ = 0.9387 mm, 976 rpm, 301 N, s = 1.441 mm, unsafe from 841 to 1208 rpm.
WHIRL = eigensheet.get_problem("whirl-range").with_givens(
    bearings="long",
    diameter=0.0125,
    length=0.6,
    mass=19.98,
    eccentricity=0.0005,
    stress=117.7e6,
    modulus=196e9,
)


def rpm_from_sag(millimetres):
    return math.sqrt(9.81 / (millimetres / 1000)) * 30 / math.pi


def statuses(answers, **options):
    marks = WHIRL.grade(answers, **options).parts
    return [marks[name].status for name in answers]


def keyed(key, unit):
    """A variant whose one part has this SI key."""
    problem = Problem("keyed", "Keyed", topic="test")
    problem.given("datum", between(-1, 1, step=1), unit)

    @problem.part(unit, signed=True)
    def answer(datum):
        return datum

    return problem.with_givens(datum=key)


@pytest.mark.parametrize(
    ("key", "unit", "typed", "status", "mistake"),
    [
        (20 * math.pi, "Hz", "62.83 rad/s", "correct", None),
        (20 * math.pi, "Hz", "10 rad/s", "wrong", "frequency_unit"),
        (2 * math.pi, "Hz", "60 rpm", "correct", None),
        (5, "N", "0 MN", "wrong", None),
        (1e-9, "m/N", "1e-12", "wrong", "power_of_ten"),
        (0, "rad/s", "0 Hz", "correct", None),
        (0, "rad/s", "0.001", "wrong", None),
        (-3.2e-3, "mm", "−3.2", "correct", None),
        (-3.2e-3, "mm", "3.2", "wrong", "lost_sign"),
        (0.05, "", "0,05", "correct", None),
        (30, "rad/s", "900", "wrong", "no_square_root"),
        (5, "N", "5 kg/m", "unreadable", None),
        (5, "N", "  ", "blank", None),
        (5, "N", math.nan, "unreadable", None),
        (5, "N", 10**400, "unreadable", None),
    ],
)
def test_one_answer(key, unit, typed, status, mistake):
    mark = keyed(key, unit).grade({"answer": typed}).parts["answer"]
    assert (mark.status, mark.mistake, mark.score) == (status, mistake, status == "correct")


@pytest.mark.parametrize("hundredths", range(1, 400, 7))
def test_the_edge_of_the_tolerance_is_inside(hundredths):
    variant = keyed(hundredths / 100, "N")
    for share, status in ((99, "correct"), (101, "correct"), (98.99, "wrong"), (101.01, "wrong")):
        typed = f"{hundredths * share / 10000:.6f}"
        assert variant.grade({"answer": typed}).parts["answer"].status == status


def test_two_mistakes_that_explain_one_number_claim_neither():
    # 10 rad/s squared is 100, and so is a slip of one decade.
    assert keyed(10, "rad/s").grade({"answer": "100"}).parts["answer"].mistake is None


def test_a_number_is_si_and_text_is_in_the_sheets_unit():
    assert statuses({"critical_speed": 102.2}) == statuses({"critical_speed": "976"}) == ["correct"]


def test_a_slip_is_carried_through_an_unanswered_part():
    speed_low = rpm_from_sag(1.2) / math.sqrt(1 + 0.5 / 1.441)
    answers = {"deflection": "1.2", "allowed_deflection": "1.441", "speed_low": f"{speed_low:.0f}"}
    assert statuses(answers) == ["wrong", "correct", "follow-through"]


def test_a_slip_is_carried_through_a_step_that_is_not_asked():
    problem = Problem("hidden", "Hidden", topic="test")
    problem.given("side", between(1, 9, step=1))

    @problem.part()
    def area(side):
        return side**2

    @problem.step()
    def faces(area):
        return 6 * area

    @problem.part()
    def cost(faces):
        return faces + 1

    marks = problem.with_givens(side=3).grade({"area": "7", "cost": "43"}).parts
    assert [mark.status for mark in marks.values()] == ["wrong", "follow-through"]


@pytest.mark.parametrize("critical", [976.2, 800])
@pytest.mark.parametrize("allowed", [1.441, 0.8])
def test_own_and_true_values_may_be_mixed(critical, allowed):
    speed_high = critical / math.sqrt(1 - 0.5 / allowed)
    answers = {"critical_speed": "800", "allowed_deflection": "0.8", "speed_high": f"{speed_high}"}
    expected = "correct" if (critical, allowed) == (976.2, 1.441) else "follow-through"
    assert statuses(answers) == ["wrong", "wrong", expected]
    # A second slip can land on such a mixture by chance, so a person is told.
    is_mixed = (critical == 800) != (allowed == 0.8)
    doubt = WHIRL.grade(answers).parts["speed_high"].doubt or ""
    assert ("not used as it was written" in doubt) == is_mixed


def test_a_wrong_answer_after_a_wrong_answer_earns_nothing():
    assert statuses({"deflection": "1.2", "critical_speed": "700"}) == ["wrong", "wrong"]


@pytest.mark.parametrize(
    "answers",
    [
        {"critical_speed": "0", "speed_low": "0"},
        {"critical_speed": "-500", "speed_low": "-430.8"},
        {"deflection": "-1", "critical_speed": "946"},
        {"allowed_deflection": "0.4", "speed_high": "1952"},
        {"deflection": "1e-300", "speed_low": "1e300"},
    ],
)
def test_a_degenerate_earlier_answer_earns_nothing(answers):
    assert WHIRL.grade(answers).score == 0


def test_credit_is_settable():
    # Short bearings make the shaft a quarter as stiff.
    answers = {"deflection": "3.755", "critical_speed": "488"}
    policy = Policy(follow_through=0.5, mistake_credit=0.25)
    result = WHIRL.grade(answers, points={"deflection": 4, "critical_speed": 2}, policy=policy)
    assert result.parts["deflection"].mistake == "other_bearings"
    assert (result.score, result.max_score) == (2, 6)


@pytest.mark.parametrize(
    ("deflection", "mistake"),
    [
        (0.9387 / 2, "polar_moment"),
        (0.9387 * 16, "radius_for_diameter"),
        (0.9387 / 9.81, "mass_for_weight"),
        (0.9387 / 1000, "power_of_ten"),
        (0.9387 * 1.3, None),
    ],
)
def test_mistakes_are_named_without_giving_the_answer(deflection, mistake):
    mark = WHIRL.grade({"deflection": f"{deflection:.3g}"}).parts["deflection"]
    assert (mark.status, mark.mistake) == ("wrong", mistake)
    assert "0.9" not in mark.feedback


def test_one_wrong_input_costs_one_part():
    assert statuses({"deflection": "0.469", "load": "602"}) == ["wrong", "follow-through"]


def test_an_ambiguous_number_is_refused_or_flagged():
    alone = WHIRL.grade({"speed_high": "1,208"}).parts["speed_high"]
    assert alone.status == "unreadable"
    assert "1.208" in alone.feedback
    batch = WHIRL.grade({"speed_high": "1,208"}, policy=Policy(benefit_of_doubt=True))
    assert batch.score == 1
    assert "1.208 rpm or 1208 rpm" in batch.parts["speed_high"].doubt


def test_a_decimal_point_in_a_class_of_decimal_commas_is_flagged():
    policy = Policy(decimal_mark=",", benefit_of_doubt=True)
    mark = WHIRL.grade({"allowed_deflection": "1.441"}, policy=policy).parts["allowed_deflection"]
    assert mark.status == "correct"
    assert mark.doubt


@pytest.mark.parametrize(
    ("key", "unit", "typed", "remark", "status"),
    [
        (1.445, "m", "1.445 m from A", "from A", "correct"),
        (1.445, "m", "0.555 m from B", "from B", "wrong"),
        (1.445, "mm", "1,445 mm from A", "from A", "correct"),
        (0.987e-3, "mm", "0.987 mm (down)", "down", "correct"),
        (-0.987e-3, "mm", "0.987 mm downwards", "downwards", "wrong"),
        (0, "Hz", "0 rad/s (rigid body)", "rigid body", "correct"),
    ],
)
def test_a_remark_is_refused_or_passed_over_and_flagged(key, unit, typed, remark, status):
    variant, answers = keyed(key, unit), {"answer": typed}
    alone = variant.grade(answers).parts["answer"]
    assert alone.status == "unreadable" and f"without '{remark}'" in alone.feedback
    batch = variant.grade(answers, policy=Policy(benefit_of_doubt=True)).parts["answer"]
    assert (batch.status, batch.typed) == (status, typed)
    assert f"marked {status} without its words '{remark}'" in batch.doubt


def test_a_near_miss_is_wrong_but_not_in_silence():
    near, far = (keyed(100, "N").grade({"answer": x}).parts["answer"] for x in ("101.2", "102"))
    assert (near.status, far.status, far.doubt) == ("wrong", "wrong", None)
    assert "only just outside" in near.doubt


def test_a_percentage_that_lost_its_sign_is_not_wrong_in_silence():
    right, bare, other = (
        keyed(0.07, "%").grade({"answer": x}).parts["answer"] for x in ("7%", "0.07", "0.7")
    )
    assert (right.status, bare.status, other.doubt) == ("correct", "wrong", None)
    assert "how a spreadsheet stores %" in bare.doubt


def test_units_can_be_required_and_tolerances_set():
    assert statuses({"load": "301"}, policy=Policy(require_units=True)) == ["unreadable"]
    assert statuses({"load": "312"}, tolerances={"load": 0.05}) == ["correct"]
    assert statuses({"load": "312"}) == ["wrong"]


def test_an_unknown_part_is_refused():
    with pytest.raises(InputError, match="Did you mean 'critical_speed'"):
        WHIRL.grade({"critical_sped": "976"})


def test_a_rigid_body_mode_may_be_given_as_an_eigensolver_gives_it():
    wagons = eigensheet.get_problem("coupled-wagons")
    variant = wagons.with_givens(masses=[2e4] * 3, stiffnesses=[4e6] * 2)
    scores = [variant.grade({"frequency_1": typed}).score for typed in ("3e-7 Hz", "0.1 rad/s")]
    assert scores == [1, 0]


def signs():
    problem = Problem("signs", "Signs", topic="test")
    problem.given("datum", between(-1, 1, step=1))

    @problem.part(signed=True)
    def rate(datum):
        return datum

    @problem.choice
    def verdict(rate):
        options = Option("stable", "It dies away", "Look at the sign."), Option("unstable", "Grows")
        return Choice(options, "unstable" if rate > 0 else "stable")

    return problem.with_givens(datum=2)


@pytest.mark.parametrize(
    ("typed", "status"),
    [
        *((text, "correct") for text in ("B", "b)", "(b)", "b.", "Unstable", "grows", "B. Grows")),
        *(
            (text, "correct")
            for text in ("B - grows", "B (unstable)", "B grows", "b, grows", "Option  B")
        ),
        *((text, "wrong") for text in ("a", "stable", "It dies away.")),
        *((text, "unreadable") for text in ("C", "A or B", "A, B", "A. Grows", "2")),
    ],
)
def test_a_choice_is_read_by_letter_or_by_words(typed, status):
    assert signs().grade({"verdict": typed}).parts["verdict"].status == status


@pytest.mark.parametrize(
    ("typed", "status"),
    [
        *((text, "correct") for text in ("B, it gets bigger", "B because b > c", "b) (b > c)")),
        ("A - dies away", "wrong"),
        ("B, " + "so " * 70, "unreadable"),
        *((text, "unreadable") for text in ("B, dies away", "B, or A", "B (A)", "A growing one")),
    ],
)
def test_a_letter_with_a_remark_is_marked_only_in_a_batch(typed, status):
    assert signs().grade({"verdict": typed}).parts["verdict"].status == "unreadable"
    mark = signs().grade({"verdict": typed}, policy=Policy(benefit_of_doubt=True)).parts["verdict"]
    assert (mark.status, bool(mark.doubt)) == (status, status != "unreadable")


def test_a_choice_follows_through_or_gives_its_reason():
    assert signs().grade({"rate": "-2", "verdict": "A"}).parts["verdict"].status == "follow-through"
    assert signs().grade({"verdict": "A"}).parts["verdict"].feedback == "Look at the sign."


@pytest.mark.parametrize(
    ("answers", "score", "feedback"),
    [
        ({"width": "2", "depth": "3"}, 2, "Area: 6 m² (at most 6 m²), met."),
        ({"width": "2", "depth": "3.0001"}, 0, "Area: 6.0002 m² (at most 6 m²), missed."),
        ({"width": "2", "depth": "3.000123"}, 0, "Area: 6.0002 m² (at most 6 m²), missed."),
        ({"width": "2", "depth": "3.1"}, 0, "Area: 6.2 m² (at most 6 m²), missed."),
        ({"width": "2", "depth": "-3"}, 0, "The depth must be greater than zero."),
        ({"width": "2"}, 0, "The design cannot be analysed without the depth."),
    ],
)
def test_a_design_is_analysed_as_a_whole(answers, score, feedback):
    problem = Problem("plot", "Plot", topic="test")
    problem.given("room", between(1, 9, step=1), "m^2")

    @problem.design("m")
    def width():
        return 1.0

    @problem.design("m")
    def depth(room):
        return room / 2

    @problem.criterion("Area", "m^2")
    def fits(width, depth, room):
        return at_most(width * depth, room)

    result = problem.with_givens(room=6).grade(answers)
    assert (result.score, result.parts["width"].feedback) == (score, feedback)
    assert bool(result.parts["width"].doubt) == ("6.0002" in feedback)


def test_a_slip_may_be_carried_on_with_more_figures_than_were_typed():
    variant = eigensheet.get_problem("two-rotor").with_givens(
        inertias=[25.5, 39.5], length=2.0, diameter=0.08, shear_modulus=80e9
    )
    # The calculator held 1.8034 m, and -(2 - 1.8034) / 1.8034 = -0.109; from 1.80 it is -0.111.
    marks = variant.grade({"node": "1.80", "amplitude_ratio": "-0.109"}).parts
    assert marks["amplitude_ratio"].status == "follow-through"


def test_a_slip_that_lands_on_a_resonance_is_left_to_a_person():
    variant = eigensheet.get_problem("whirl-amplitude").with_givens(
        mass=21.5, diameter=0.027, length=0.825, position=0.225, eccentricity=0.41e-3,
        speed=1250 * math.tau / 60, modulus=193e9,
    )  # fmt: skip
    # e r² / (r² - 1) is 25.7 mm with r = 1250/1240, and 20.9 mm with r rounded to 1.01.
    loose, remote = (
        variant.grade({"critical_speed": "1240", "amplitude": typed}).parts["amplitude"]
        for typed in ("20.9", "10")
    )
    assert loose.status == "follow-through" and "only if rounding" in loose.doubt
    assert remote.status == "wrong" and "may follow from an earlier answer" in remote.doubt


def test_so_is_one_that_lands_only_fairly_near_it():
    variant = eigensheet.get_problem("whirl-amplitude").with_givens(
        mass=39, diameter=0.034, length=0.825, position=0.6, eccentricity=0.39e-3,
        speed=2850 * math.tau / 60, modulus=205e9,
    )  # fmt: skip
    # It is 3.19 mm with r = 2850/2670, and 3.64 mm with r = 1.06 and r² = 1.12.
    mark = variant.grade({"critical_speed": "2670", "amplitude": "3.64"}).parts["amplitude"]
    assert mark.status == "follow-through" and "only if rounding" in mark.doubt


@pytest.mark.parametrize(("off", "status"), [(1.005, "follow-through"), (1.04, "wrong")])
def test_follow_through_is_held_to_the_same_margin(off, status):
    speed = off * math.sqrt(9.81 / 0.0015)
    marks = WHIRL.grade({"deflection": "1.5 mm", "critical_speed": speed}).parts
    assert marks["critical_speed"].status == status


def test_follow_through_past_the_widest_tolerance_is_listed():
    variant = eigensheet.get_problem("two-rotor").with_givens(
        inertias=[25.5, 39.5], length=2.0, diameter=0.08, shear_modulus=80e9
    )
    # -(2 - 1.93) / 1.93 is -0.0363. From 1.934 it is -0.0341, and so it is after a slip of 6%.
    mark = variant.grade({"node": "1.93", "amplitude_ratio": "-0.0341"}).parts["amplitude_ratio"]
    assert mark.status == "follow-through" and "only if rounding" in mark.doubt
