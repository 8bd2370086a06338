"""Complex numbers and transfer functions."""

import numpy as np
import pytest
from response_writers import integrated, oscillator

from eigensheet import Status, get_problem


def roots(typed, **earlier):
    """2s² + 12s + 410 = 0, whose roots are −3 ± 14j."""
    variant = get_problem("damped-decay").with_parts("roots")
    variant = variant.with_givens(mass=2, damping=12, stiffness=410)
    return variant.grade({"roots": typed, **earlier}).parts["roots"]


def pump():
    """k − mω² = 3000 and cω = 4000, so 25 N gives (3 − 4j) mm."""
    problem = get_problem("harmonic-response").with_parts("complex_amplitude", "transfer_function")
    givens = {"mass": 10, "stiffness": 4000, "damping_ratio": 1.0, "force": 25}
    return problem.with_givens(forcing_frequency=10.0, **givens)


@pytest.mark.parametrize(
    "typed",
    [
        "-3 ± 14j",
        "-3 +/- j14",
        "−3 ± 14i rad/s",
        "s = -3 +- 14*i",
        r"s_{1,2} = -3 \pm 14j",
        "-3 - 14j, -3 + 14j",
        "s1 = -3+14j; s2 = -3-14j",
        "[-3.+14.j, -3.-14.j]",
        "(-3+14j) and (-3-14j)",
        "-3,0 ± 14,0j",
        "-3 ± j sqrt(196)",
        "14.3∠102°, 14.3∠-102°",
        "-3.02 ± 13.9j",
    ],
)
def test_a_pair_is_read_in_any_form_and_order(typed):
    assert roots(typed).status is Status.CORRECT, roots(typed).feedback


@pytest.mark.parametrize(
    "typed",
    [
        "3 - 4j",
        "X = (3 - j4) mm",
        "0.003 - 0.004i m",
        "5∠-53.1°",
        "X̄ = 5 mm ∠ -53.1°",
        "X = 25/(3 + 4j) = 3 - 4j",
        "5 e^(-0.927j)",
        0.003 - 0.004j,
    ],
)
def test_one_number_is_read_in_any_form(typed):
    assert pump().grade({"complex_amplitude": typed}).parts["complex_amplitude"].score == 1


@pytest.mark.parametrize(
    ("typed", "mistake"),
    [
        ("3 ± 14j", "real_sign"),
        ("-6 ± 14j", "real_doubled"),
        ("-6 ± 13j", "real_doubled"),
        ("-3 ± 14.3j", "undamped_frequency"),
        ("-3 ± 2.23j", "frequency_unit"),
        ("-3.1 ± 14j", None),
        ("-3 + 14j, -3 + 14j", None),
    ],
)
def test_each_part_must_be_right(typed, mistake):
    assert (roots(typed).status, roots(typed).mistake) == (Status.WRONG, mistake)


def test_the_conjugate_is_named():
    found = pump().grade({"complex_amplitude": "3 + 4j"}).parts["complex_amplitude"]
    assert found.mistake == "conjugate"


@pytest.mark.parametrize(
    ("typed", "words"),
    [("-3 + 14j", "2 numbers"), ("14.3∠102, 14.3∠-102", "angle is in"), ("-c ± j", "not a symbol")],
)
def test_what_cannot_be_read_says_why(typed, words):
    assert roots(typed).status is Status.UNREADABLE and words in roots(typed).feedback


def test_roots_follow_from_their_own_damping_ratio():
    assert roots("-6 ± 13j", damping_ratio="0.419").status is Status.FOLLOW_THROUGH


@pytest.mark.parametrize("id", ["damped-decay", "self-excited"])
def test_the_roots_are_those_of_the_polynomial(id):
    for seed in range(10):
        variant = get_problem(id).with_parts("roots").draw(seed)
        g = variant.givens
        found = np.roots([g["mass"], g["damping"] - g.get("feedback", 0), g["stiffness"]])
        assert variant.values["roots"] == pytest.approx(sorted(found, key=lambda z: -z.imag))


@pytest.mark.parametrize("id", ["harmonic-response", "base-excitation"])
def test_a_complex_amplitude_gives_the_steady_motion(id):
    variant = get_problem(id).with_parts("complex_amplitude").draw(2)
    omega, times = oscillator(variant, "response").omega, np.linspace(0, 0.1, 5)
    size = variant.values["complex_amplitude"]
    steady = integrated(variant, "response", times)[0]
    assert (size * np.exp(1j * omega * times)).imag == pytest.approx(steady, abs=1e-5 * abs(size))


@pytest.mark.parametrize(
    ("typed", "score"),
    [
        ("G(s) = 1/(m s^2 + c s + k)", 1),
        ("(1/m)/(s^2 + 2 zeta wn s + wn^2)", 1),
        ("1/(m s^2 + k)", 0),
    ],
)
def test_a_transfer_function_is_a_formula_in_s(typed, score):
    assert pump().grade({"transfer_function": typed}).parts["transfer_function"].score == score
