"""Which symbols and notations a model may use. The equations are derived by hand."""

import pytest
from grader.answers.test_models import CART, CHAIN, DECAY, mark, variant

from eigensheet import AnswerError, get_problem, list_problems, read_answer

LEVER = variant(
    "lever", length=1, bar_mass=6, pivot=0, masses=[2], mass_positions=[1], stiffnesses=[4000],
    spring_positions=[0.5], dampings=[100], damper_positions=[0.3],
)  # fmt: skip
ARM = variant(
    "compound-pendulum", mass=5, distance=0.4, gyration=0.2, stiffness=900, spring_distance=0.2,
    swing=0.05,
)  # fmt: skip
BUFFER = variant("buffer-stop", mass=20_000, stiffness=500_000, velocity=2)
OPEN_END = variant("two-mass-chain", masses=[2, 1], stiffnesses=[400, 200, 0])
FREE_CART = variant("cart-pendulum", springs="none", cart_mass=5, bob_mass=2, length=0.6)
US_CHAIN = variant("two-mass-chain", units="US", masses=[2, 1], stiffnesses=[400, 200, 100])
US_DECAY = variant("damped-decay", units="US", mass=1, stiffness=900, damping=18)
# With M = 5, m = 2, k = 300 and l = 0.6, 3λ² − 248.67λ + 2943 = 0, so
# λ₁ = 14.303 and Θ/X = λ/(g − lλ) = 11.65 rad/m.
SWING = 11.65


@pytest.mark.parametrize(
    ("of", "part", "text"),
    [
        (LEVER, "equation", "I theta'' + c1 d1^2 theta' + k_t theta = 0"),
        (ARM, "equation", "I_O θ'' + (m g h + k a^2) θ = 0"),
        (ARM, "frequency_formula", "sqrt((m g h + k a^2)/I_O)"),
        (BUFFER, "equation", "m x'' + 2 sqrt(k m) x' + k x = 0"),
        (BUFFER, "equation", "m x'' + c x' + k x = 0"),
        (US_CHAIN, "equation_1", "(W1/g) x1'' + k1 x1 = k2 (x2 - x1)"),
        (US_CHAIN, "equation_1", "(W_1/386) x1'' + k1 x1 = k2 (x2 - x1)"),
        (US_CHAIN, "mass_matrix", "[W1/g, 0; 0, W2/g]"),
        (US_DECAY, "equation", "W/g x'' + c x' + k x = 0"),
        (DECAY, "equation", "m diff(x,t,2) + c diff(x,t) + k x = 0"),
        (DECAY, "equation", "m*diff(diff(x(t), t), t) + c*diff(x(t), t, 1) + k*x(t) = 0"),
        (DECAY, "equation", "m*Derivative(x(t), (t, 2)) + c*Derivative(x(t), t) + k*x(t)"),
        (DECAY, "equation", "m xdd + c xdot + k x = 0"),
        (DECAY, "equation", "m x_tt + c x_t + k x = 0"),
        (DECAY, "equation", r"m x_{tt} + c x_{t} + k x = 0"),
        (DECAY, "equation", "m.x'' + c.x' + k.x = 0"),
        (CHAIN, "equation_1", "m1.x1'' + k1.x1 = k2.(x2 - x1)"),
        (CHAIN, "equation_1", "m1 diff(x1,t,2) + k1.*x1 = k2 (x2 - x1)"),
        (CHAIN, "frequency_equation", "wn^4 - 600 wn^2 + 70000 = 0"),
        (CHAIN, "frequency_equation", "(k1 + k2 - m1 ω_n²)(k2 + k3 - m2 ω_n²) = k2²"),
        (CHAIN, "frequency_equation", "s^4 + 600 s^2 + 70000 = 0"),
        (CHAIN, "frequency_equation", "det([m1 s^2 + k1 + k2, -k2; -k2, m2 s^2 + k2 + k3]) = 0"),
        (CHAIN, "mode_1", "X2/X1 = 1.41"),
        (CHAIN, "mode_2", "A_1/A_2 = -0.707"),
        (CHAIN, "mode_1", "[1 mm, 1.41]"),
        (CHAIN, "mode_1", "[1 cm, 14.1 mm]"),
        (CART, "mode_1", f"[1 m, {SWING}]"),
        (CART, "mode_1", f"[1 m, {SWING} rad]"),
        (CART, "mode_1", "[10 mm, 6.67°]"),
        (CART, "mode_1", f"Θ/X = {SWING}"),
    ],
)
def test_right(of, part, text):
    assert mark(of, part, text).status == "correct"


@pytest.mark.parametrize(
    ("of", "part", "text"),
    [
        (BUFFER, "equation", "m x'' + sqrt(k m) x' + k x = 0"),
        (DECAY, "equation", "m x'' + 2 sqrt(k m) x' + k x = 0"),
        (US_CHAIN, "equation_1", "W1 x1'' + k1 x1 = k2 (x2 - x1)"),
        (CHAIN, "frequency_equation", "s^4 - 600 s^2 + 70000 = 0"),
        (CHAIN, "mode_1", "X1/X2 = 1.41"),
        (CART, "mode_1", f"[1 mm, {SWING} rad]"),
    ],
)
def test_wrong(of, part, text):
    assert mark(of, part, text).status == "wrong"


@pytest.mark.parametrize(
    ("of", "part", "text", "cause"),
    [
        (LEVER, "equation", "θ'' + 2ζω_n θ' + ω_n^2 θ = 0", "this system's own parameters"),
        (DECAY, "equation", "m x'' + c x' + m omega_n^2 x = 0", "own parameters: m, c, k."),
        (OPEN_END, "equation_2", "m2 x2'' + k2 (x2 - x1) - k3 x2 = 0", "k₃ is not a symbol here"),
        (OPEN_END, "stiffness_matrix", "[k1+k2, -k2; -k2, k2+k3]", "k₃ is not a symbol here"),
        (FREE_CART, "equation_1", "(M + m) x'' + m l θ'' + k x = 0", "k is not a symbol here"),
        (CHAIN, "equation_1", "(W1/g) x1'' + k1 x1 = k2 (x2 - x1)", "not a symbol"),
        (CHAIN, "frequency_equation", "det(K - w^2 M) = 0", "Write out the entries"),
        (CHAIN, "frequency_equation", "det([K] - w^2 [M]) = 0", "Write out the entries"),
        (CART, "frequency_equation", "|K - ω²M| = 0", "Write out the entries"),
        (CHAIN, "frequency_equation", "s^4 - 600 w^2 + 70000 = 0", "not in both"),
        (CHAIN, "mode_1", "X3/X1 = 1.41", "ratio to the same one"),
    ],
)
def test_refused_at_no_cost(of, part, text, cause):
    found = mark(of, part, text)
    assert found.status == "unreadable" and cause in found.feedback


@pytest.mark.parametrize("units", ["SI", "US"])
def test_a_memorised_line_earns_nothing_on_any_problem(units):
    tried = 0
    for problem in list_problems():
        drawn = problem.with_modelling().draw(1, units=units)
        if "equation" in drawn.parts:
            x = drawn.model.symbolic.coordinates[0]
            for line in (f"{x}'' + 2 zeta omega_n {x}' + omega_n^2 {x}", f"{x}'' + wn^2 {x}"):
                assert mark(drawn, "equation", f"{line} = 0").status == "unreadable", problem.id
                tried += 1
    assert tried > 50


def test_the_symbol_of_a_part_is_read_only_where_that_part_is_asked():
    answer = {"equation": "I theta'' + c1 d1^2 theta' + k1 b1^2 theta = 0"}
    assert LEVER.grade(answer, points={"equation": 1, "inertia": 1}).score == 1
    alone = LEVER.grade(answer, points={"equation": 1}).parts["equation"]
    assert alone.feedback.startswith("I is not a symbol here")


def test_a_capital_w_is_still_omega_where_it_cannot_be_a_weight():
    ring = get_problem("three-mass-ring").with_modelling().draw(1, units="US")
    for text in ("(k - m W^2)(k + 3 k_c - m W^2)", "(k - W w^2/g)(k + 3 k_c - W w^2/g)"):
        assert mark(ring, "frequency_equation", text).status == "correct"


def test_newtons_matrices_are_told_which_row_to_scale_and_cost_one_part():
    answers = {"mass_matrix": "[M + m, m l; 1, l]", "stiffness_matrix": "[k, 0; 0, g]"}
    marks = CART.grade(answers).parts
    assert marks["mass_matrix"].feedback.startswith("Row 2 would be right if scaled")
    assert (marks["mass_matrix"].status, marks["stiffness_matrix"].status) == (
        "wrong",
        "follow-through",
    )


@pytest.mark.parametrize("text", ["(M + m) x'' - m l θ'' = 0", "m l θ'' = (M + m) x''"])
def test_a_changed_sign_is_blamed_on_the_coupling_term(text):
    feedback = mark(FREE_CART, "equation_1", text).feedback
    assert "coupling term in θ" in feedback and "wrong sign" in feedback


def test_rads_is_radians_a_second_only_where_a_frequency_is_asked():
    assert read_answer("100 rads", "rad/s") == 100 and read_answer("2 rads", "rad") == 2


@pytest.mark.parametrize(
    "text", ["-1+2j", "3+4i", "-3 ± 14i", "3 - j14", "14i", "-3 +/- 14j rad/s"]
)
@pytest.mark.parametrize("unit", ["1/s", "N*m"])
def test_a_complex_number_in_a_real_box_is_told_so(text, unit):
    with pytest.raises(AnswerError, match="a real one is wanted"):
        read_answer(text, unit)
