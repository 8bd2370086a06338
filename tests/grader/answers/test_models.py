"""Expected values are worked by hand for m = (2, 1) kg and k = (400, 200, 100) N/m."""

import importlib.util
import math
import sys
from pathlib import Path

import pytest

from eigensheet import Policy, get_problem, list_problems


def variant(id, **givens):
    return get_problem(id).with_modelling().with_givens(**givens)


CHAIN = variant("two-mass-chain", masses=[2, 1], stiffnesses=[400, 200, 100])
CART = variant("cart-pendulum", springs="one", cart_mass=5, bob_mass=2, stiffness=300, length=0.6)
DISC = variant("rolling-disc", mass=8, radius=0.2, stiffness=2400, height=0.1)
DECAY = variant("damped-decay", mass=1, stiffness=900, damping=18)
WIND = variant("self-excited", mass=3, stiffness=1200, damping=6, feedback=9)
# λ² − 600λ + 70000 = 0, so λ = 300 ∓ 141.42 and X₂/X₁ = ±√2.
LOW, HIGH = math.sqrt(300 - 100 * 2**0.5), math.sqrt(300 + 100 * 2**0.5)


def mark(of, part, text, **others):
    return of.grade({part: text, **others}).parts[part]


@pytest.mark.parametrize(
    ("of", "part", "text"),
    [
        (CHAIN, "equation_1", "m1 x1'' + k1 x1 = k2 (x2 - x1)"),
        (CHAIN, "equation_1", "m₂ẍ₂ = −k₂(x₂ − x₁) − k₃x₂"),
        (CHAIN, "equation_1", r"m_1\ddot{x}_1 + (k_1+k_2)x_1 - k_2x_2 = 0"),
        (CHAIN, "equation_1", r"m_1\frac{d^2x_1}{dt^2} + (k_1+k_2)x_1(t) = k_2 x_2(t)"),
        (CHAIN, "equation_1", "m1*x1_ddot + (k1+k2)*x1 - k2*x2 == 0"),
        (CHAIN, "equation_1", "m1 d²x₁/dt² + (K1+K2) X1 - K2 X2"),
        (CHAIN, "equation_1", "x1’’ + (k1+k2)/m1 x1 - k2/m1 x2 = 0"),
        (CHAIN, "equation_1", '2x1" + 600x1 - 200x2 = 0'),
        (CHAIN, "equation_1", "2 x''1 + (k1 + 200) x1 - k2 x2 = 0"),
        (CHAIN, "equation_1", "ΣF = m1 x1'' = -k1 x1 + k2 (x2 - x1)"),
        (CHAIN, "equation_1", "m1 x1'' + m2 x2'' + k1 x1 + k3 x2 = 0"),
        (CHAIN, "stiffness_matrix", "[k1+k2, -k2; -k2, k2+k3]"),
        (CHAIN, "stiffness_matrix", "K = [k1+k2 -k2; -k2 k2 + k3]"),
        (CHAIN, "stiffness_matrix", "np.array([[600, -200], [-200, 300]])"),
        (CHAIN, "stiffness_matrix", "[[600 -200]\n [-200 300]]"),
        (CHAIN, "stiffness_matrix", "600\t-200\n-200\t300"),
        (CHAIN, "stiffness_matrix", "100*[6, -2; -2, 3] N/m"),
        (CHAIN, "stiffness_matrix", "[0.6, -0.2; -0.2, 0.3] kN/m"),
        (CHAIN, "stiffness_matrix", "[0.6 -0.2; -0.2 0.3] × 10^3"),
        (CHAIN, "stiffness_matrix", "[600 N/m, -200 N/m; -200 N/m, 0.3 kN/m]"),
        (
            CHAIN,
            "stiffness_matrix",
            r"\begin{pmatrix} k_1+k_2 & -k_2 \\ -k_2 & k_2+k_3 \end{pmatrix}",
        ),
        (CHAIN, "mass_matrix", "diag(m1, m2)"),
        (CHAIN, "mass_matrix", "diag([2, 1]) kg"),
        (CHAIN, "frequency_equation", "w^4 - 600w^2 + 70000 = 0"),
        (CHAIN, "frequency_equation", "λ² − 600λ + 7×10⁴ = 0"),
        (CHAIN, "frequency_equation", "(k1+k2-m1 ω²)(k2+k3-m2 ω²) = k2²"),
        (CHAIN, "frequency_equation", "k2/(k1+k2-m1 w^2) = (k2+k3-m2 w^2)/k2"),
        (CHAIN, "frequency_equation", "|600-2w^2, -200; -200, 300-w^2| = 0"),
        (
            CHAIN,
            "frequency_equation",
            r"\begin{vmatrix}600-2\omega^2&-200\\-200&300-\omega^2\end{vmatrix}=0",
        ),
        (CHAIN, "frequency_equation", "(w^2 - 158.6)(w^2 - 441.4) = 0"),
        (CHAIN, "mode_1", "[1, 1.41]"),
        (CHAIN, "mode_1", "(-0.707; -1)"),
        (CHAIN, "mode_1", "1 : √2"),
        (CHAIN, "mode_1", "<-1, -1.41>"),
        (CHAIN, "mode_2", "⟨1, -1.41⟩^T"),
        (CHAIN, "mode_1", "X1 = 1, X2 = 1.41"),
        (CHAIN, "mode_2", "φ = [1 -1.41]^T"),
        (CHAIN, "mode_2", "0.5 {2, -2.83}"),
        (CHAIN, "mode_2", r"\begin{bmatrix} 1 \\ -1.414 \end{bmatrix}"),
        (CART, "equation_1", "M x'' + k x = m g theta"),
        (CART, "equation_1", "x'' + L θ'' + g θ = 0"),
        (CART, "equation_1", "5x'' + 300x - 19.6θ = 0"),
        (CART, "mass_matrix", "[M+m, ml; ml, ml^2]"),
        (CART, "stiffness_matrix", "diag(300, 11.8)"),
        (DISC, "equation", "3/2 m r² θ'' + k(r+a)² θ = 0"),
        (DISC, "frequency_formula", "0.816 (1 + a/r) √(k/m)"),
        (DISC, "frequency_formula", "(r+a)/abs(r) sqrt(2k/3m)"),
        (DISC, "frequency_formula", "sqrt(-2k(r+a)^2/(-3 m sqrt(r^2)^2))"),
        (DECAY, "equation", "x'' + 18x' + 900x = 0"),
        (DECAY, "equation", "x'' + c/m dx/dt + k/m x = 0"),
        (WIND, "damping_ratio_formula", "(c - b)/(2 m ω_n)"),
        (WIND, "damping_ratio_formula", "(c-b)/2√(km)"),
    ],
)
def test_meaning_is_marked_and_not_form(of, part, text):
    found = mark(of, part, text)
    assert (found.status, found.doubt) == ("correct", None), found.feedback


@pytest.mark.parametrize(
    ("of", "part", "text", "words"),
    [
        (
            CHAIN,
            "equation_1",
            "m1 x1'' + (k1+k2) x1 + k2 x2 = 0",
            "coupling term in x₂ has the wrong sign",
        ),
        (CHAIN, "equation_2", "m2 x2'' + k2 (x2 - x1) = 0", "k₃ is missing"),
        (CHAIN, "equation_1", "m1 x1'' + k1 x1 = k2 (x1 - x2)", "term with k₂ has the wrong sign"),
        (CHAIN, "equation_1", "2x1'' + 600x1 + 200x2 = 0", "wrong sign"),
        (
            CHAIN,
            "equation_1",
            "m1 x1'' + k1 x1' + k2 x1 = k2 x2",
            "second term, k₁ x₁′, is not a force",
        ),
        (CHAIN, "equation_1", "m1 x1'' + (k1+k2) x1 - k2 x2 = 19.6", "does not belong"),
        (CHAIN, "equation_1", "0 = 0", "says nothing"),
        (CHAIN, "equation_1", "x1 = x1", "says nothing"),
        (CHAIN, "equation_1", "m1 x1'' + 3 k2 x1 - k2 x2 = 0", "check"),
        (CART, "equation_2", "m l x'' + m l^2 θ'' + m g l sin θ = 0", "not linear"),
        (DISC, "equation", "3/2 m r θ'' + k(r+a)² θ = 0", "power of r"),
        (DISC, "equation", "1.5 m r^2 θ'' + k(r+a) θ = 0", "is not a moment"),
        (DISC, "frequency_formula", "sqrt(r^35)", "dimensions"),
        (DISC, "frequency_formula", "21.21", "not a number"),
        (DISC, "frequency_formula", "1.2247 sqrt(k/m)", "missing"),
        (DISC, "frequency_formula", "(1 + a/r) sqrt(k/m)", "numerical factor"),
        (CHAIN, "stiffness_matrix", "[k1+k2, k2; k2, k2+k3]", "entry (1, 2) has the wrong sign"),
        (CHAIN, "stiffness_matrix", "[k1+k2, -k2; -k2, k2]", "k₃ is missing"),
        (CHAIN, "stiffness_matrix", "[6, -2; -2, 3]", "size of entry (1, 1)"),
        (CHAIN, "frequency_equation", "w^2 (w^4 - 600w^2 + 70000) = 0", "roots are not"),
        (CHAIN, "frequency_equation", "w^2 = 158.6", "roots are not"),
        (CHAIN, "frequency_equation", "(k1+k2-m1 w^2)(k2+k3-m2 w^2) + k2^2 = 0", "wrong sign"),
        (CHAIN, "frequency_equation", "0 = 0", "does not fix"),
        (CHAIN, "mode_1", "[1, -1.41]", "another mode"),
        (CHAIN, "mode_1", "[1.41, 1]", "order of the entries"),
        (CHAIN, "mode_1", "[1, 1.49]", "close"),
        (CHAIN, "mode_1", "[0, 0]", "must move"),
    ],
)
def test_feedback_names_the_fault_and_gives_no_value_away(of, part, text, words):
    found = mark(of, part, text)
    assert (found.status, found.score) == ("wrong", 0)
    assert words in found.feedback or words.capitalize() in found.feedback
    assert not any(number in found.feedback for number in ("600", "200", "1.41", "70000"))


@pytest.mark.parametrize(
    ("part", "text", "cause"),
    [
        ("equation_1", "m1 y'' = 0", "y is not a symbol"),
        ("equation_1", "k1' x1 = 0", "does not vary with time"),
        ("equation_1", "x1 = x2 = 0", "one equation"),
        ("stiffness_matrix", "[1, 2, 3]", "2 rows of 2 entries"),
        ("mode_1", "1.41", "2 entries"),
        ("mode_1", "X2 = 1.41, X1 = 1", "order of the coordinates"),
    ],
)
def test_what_cannot_be_read_is_explained(part, text, cause):
    found = mark(CHAIN, part, text)
    assert found.status == "unreadable"
    assert cause in found.feedback


def test_an_equation_must_say_something_new():
    first = "m1 x1'' + (k1+k2) x1 - k2 x2 = 0"
    assert mark(CHAIN, "equation_2", "x1'' + 300 x1 = 100 x2", equation_1=first).status == "wrong"
    both = "m1 x1'' + m2 x2'' + k1 x1 + k3 x2 = 0"
    assert mark(CHAIN, "equation_2", both, equation_1=first).status == "correct"
    assert mark(CHAIN, "equation_2", first, equation_1="0 = 0").status == "correct"


def test_what_fits_only_this_sheet_is_wrong_and_is_shown_to_a_person():
    found = mark(CHAIN, "equation_1", "m1 x1'' + 3 k2 x1 - k2 x2 = 0")
    assert found.status == "wrong"
    assert "this sheet's numbers" in found.doubt


@pytest.mark.parametrize("bar", ["M L^2/12", "0.0833 M L^2"])
def test_a_bars_twelfth_is_not_taken_for_a_number_from_the_sheet(bar):
    lever = variant(
        "lever", length=1, bar_mass=6, pivot=0.2, masses=[2], mass_positions=[1],
        stiffnesses=[5000], spring_positions=[0.5], dampings=[100], damper_positions=[0.8],
    )  # fmt: skip
    typed = f"({bar} + M ARM^2 + m1 a1^2) theta'' + c1 d1^2 theta' + k1 b1^2 theta = 0"
    assert mark(lever, "equation", typed.replace("ARM", "e")).status == "correct"
    found = mark(lever, "equation", typed.replace("ARM", "b1"))  # both are 0.3 m here
    assert found.status == "wrong"
    assert "this sheet's numbers" in found.doubt


def test_two_readings_are_refused_on_the_page_and_listed_in_a_batch():
    typed = {"frequency_formula": "(1 + a/r)/3 sqrt(6) sqrt(k/m)"}
    assert "two readings" in DISC.grade(typed).parts["frequency_formula"].feedback
    found = DISC.grade(typed, policy=Policy(benefit_of_doubt=True)).parts["frequency_formula"]
    assert found.status == "correct"
    assert "more than one reading" in found.doubt


# With k₃ left out: λ² − 500λ + 40000 = 0, so λ = 100 or 400, and X₂/X₁ = 2 or −1.
FOLLOWING = {
    "frequency_equation": "w^4 - 500 w^2 + 40000 = 0",
    "frequency_1": "10",
    "frequency_2": "20",
    "amplitude_ratio_1": "2",
    "mode_1": "[1, 2]",
    "mode_2": "[1, -1]",
}


@pytest.mark.parametrize(
    "model",
    [
        {"stiffness_matrix": "[k1+k2, -k2; -k2, k2]"},
        {"equation_2": "m2 x2'' = k2 (x1 - x2)"},
        {"equation_1": "-x2'' = 200 (x2 - x1)", "equation_2": "x1'' + 300 x1 - 100 x2 = 0"},
    ],
)
def test_what_follows_from_a_wrong_model_earns_its_marks(model):
    marks = CHAIN.grade(model | FOLLOWING).parts
    assert {marks[name].status for name in FOLLOWING} == {"follow-through"}
    assert CHAIN.grade(FOLLOWING).parts["frequency_equation"].status == "wrong"
    assert CHAIN.grade(model | {"frequency_1": "11"}).parts["frequency_1"].status == "wrong"
    assert CHAIN.grade(model | {"frequency_1": LOW}).parts["frequency_1"].status == "correct"


def test_a_matrix_that_is_not_symmetric_is_followed_too():
    # [600, −200; 0, 300] has the double root 300, and [600, −200; −100, 300] has 300 ∓ 100.
    typed = {
        "stiffness_matrix": "[600, -200; -100, 300]",
        "frequency_1": "14.14",
        "frequency_2": "20",
    }
    marks = CHAIN.grade(typed | {"mode_1": "[1, 1]"}).parts
    assert [marks[n].status for n in ("frequency_1", "frequency_2", "mode_1")] == [
        "follow-through"
    ] * 3


def test_one_coordinate_follows_from_its_equation():
    # Without the disc's own inertia, ω² = 2400 × 0.3²/(8 × 0.2²) = 675.
    typed = {"equation": "m r^2 θ'' + k (r+a)^2 θ = 0", "frequency_formula": "(1 + a/r) sqrt(k/m)"}
    marks = DISC.grade(typed | {"inertia": "0.32", "frequency": "25.98"}).parts
    assert [mark.status for mark in marks.values()] == [
        "wrong",
        "follow-through",
        "follow-through",
        "blank",
        "follow-through",
    ]


def test_numbers_on_a_us_sheet_are_in_inches_and_pounds_force():
    pound, inch = 0.45359237, 0.0254
    per_inch = pound * 9.80665 / inch
    us = variant(
        "damped-decay", units="US", mass=38.61 * pound, stiffness=50 * per_inch, damping=per_inch
    )
    assert mark(us, "equation", "0.1 x'' + x' + 50 x = 0").status == "correct"
    assert mark(us, "equation", "38.61 x'' + x' + 50 x = 0").status == "wrong"


def test_modelling_changes_no_given_and_no_number():
    for problem in list_problems():
        plain, modelled = problem.draw(3), problem.with_modelling().draw(3)
        assert modelled.givens == plain.givens
        assert plain.answers.items() <= modelled.answers.items()
        assert bool(problem.modelling_parts) == (len(modelled.parts) > len(plain.parts))
        assert modelled.grade(modelled.answers).score == len(modelled.parts)


def test_a_sketch_names_its_mistakes_and_its_letter_moves():
    variants = [get_problem("two-rotor").with_modelling().draw(seed) for seed in range(16)]
    assert {each.answers["sketch"] for each in variants} == set("ABCD")
    found = {mark(variants[0], "sketch", letter).mistake for letter in "ABCD"}
    assert found == {None, "wrong_end", "no_node", "fixed_end"}


def test_a_sample_of_the_benchmark():
    path = Path(__file__).parents[3] / "benchmarks" / "modelling.py"
    spec = importlib.util.spec_from_file_location("modelling_benchmark", path)
    benchmark = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(benchmark)
    parts = benchmark.modelled(draws=2)
    right, _ = benchmark.marked(list(benchmark.answers(parts, 300, is_changed=False)))
    wrong, _ = benchmark.marked(list(benchmark.answers(parts, 300, is_changed=True)))
    assert {each.status for each in right} == {"correct"}
    assert {each.status for each in wrong} == {"wrong"}
    assert sum(each.mistake not in (None, "dimensions") for each in wrong) >= 270
