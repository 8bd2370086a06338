import json
import math
from pathlib import Path

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import eigensheet
from eigensheet import AnswerError, InputError, read_formula
from eigensheet.formulas.writing import as_latex, as_text, as_typed

CASES = json.loads((Path(__file__).parents[1] / "data/typed-formulas.json").read_text("utf-8"))
AT = {"k": 410.0, "m": 2.3, "c": 3.7, "omega": 8.6, "t": 0.37, "k_c": 11.0, "theta": 0.4, "l": 0.8}
k, m, c, w, t, kc, theta, length = AT.values()


@pytest.mark.parametrize("case", [c for c in CASES if "value" in c], ids=lambda case: case["text"])
def test_the_sample_is_read_and_reads_back_from_each_way_of_writing_it(case):
    formula = read_formula(case["text"], case["at"])
    for text in (case["text"], *(write(formula.tree) for write in (as_typed, as_text, as_latex))):
        assert read_formula(text, case["at"]).evaluate(case["at"]) == pytest.approx(case["value"])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("½ m ω²", m * w**2 / 2),
        ("3/2 m l^2", 1.5 * m * length**2),
        ("1/(2π) √(k/m)", math.sqrt(k / m) / math.tau),
        (r"\frac{1}{2\pi}\sqrt{\frac{k}{m}}", math.sqrt(k / m) / math.tau),
        (r"$\frac12 m\,\ell^{2}$", m * length**2 / 2),
        (r"\left(k+3k_{c}\right)/m", (k + 3 * kc) / m),
        (r"\boxed{\omega_n = \sqrt{\dfrac{k}{\mathrm{m}}}}", math.sqrt(k / m)),
        ("np.sqrt(k/m)", math.sqrt(k / m)),
        ("(k/m)^1/2", math.sqrt(k / m)),
        ("2.5x10^3 m", 2500 * m),
        ("1.5e3k", 1500 * k),
        ("kc + k", kc + k),
        ("k c", k * c),
        ("mLsinθ", m * length * math.sin(theta)),
        ("sin^2 θ + cos²(θ)", 1),
        ("tan^-1(c/m)", math.atan(c / m)),
        ("e^-ct", math.exp(-c * t)),
        ("k/-m", -k / m),
        ("2^-1", 0.5),
        ("k/2*m", k / 2 * m),
        ("𝑘/𝑚", k / m),
        ("sqrt(k/m) rad/s", math.sqrt(k / m)),
    ],
)
def test_other_ways_of_typing(text, value):
    assert read_formula(text, AT).evaluate(AT) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sqrt(k/m", "bracket is not closed"),
        ("k/m)", "not opened"),
        ("(k/m)_i", "subscript goes straight after"),
        ("sqrt(k/q)", "q is not a symbol"),
        ("spring", "spring is not a symbol"),
        ("k2", "k2 is not a symbol"),
        ("k/2m", "two readings"),
        ("√k/m", "two readings"),
        ("1/2pi sqrt(k/m)", "two readings"),
        ("1,500 m", "two readings"),
        ("9^9^9^9", "too large"),
        ("9^9^9", "too large"),
        ("1e999", "too large"),
        ("__import__('os')", "not a formula"),
        ("k +", "ends too soon"),
        ("", "no formula"),
        ("k + " * 200 + "k", "longer than 600"),
        ("(" * 40 + "k" + ")" * 40, "too deeply"),
        ("sin " * 100 + "k", "too deeply"),
        ("k/" * 200 + "k", "too deeply"),
        ("+".join(["k/2m"] * 40), "too many ways"),
    ],
)
def test_a_refusal_gives_its_cause(text, cause):
    with pytest.raises(AnswerError, match=cause):
        read_formula(text, AT)


def test_evaluation_says_what_is_wrong():
    with pytest.raises(InputError, match="needs a value for m"):
        read_formula("k/m", AT).evaluate({"k": 1})
    with pytest.raises(AnswerError, match="no finite, real value"):
        read_formula("sqrt(-k)", AT).evaluate(AT)


PIECES = [
    *"()[]{}|+-*/^=,;:'\"\\_. \n&012√ω²₁̈",
    *(
        "k1",
        "k2",
        "m1",
        "x1",
        "x2''",
        "omega",
        "sin",
        "sqrt",
        "det",
        "diag",
        "1e308",
        "1e-320",
        "pi",
    ),
    *(r"\frac", r"\ddot", r"\begin{vmatrix}", r"\end{bmatrix}", r"\\", "d^2x1/dt^2", "N/m", "99"),
]
VARIANT = eigensheet.get_problem("two-mass-chain").with_modelling().draw(7)
KEYS = [VARIANT.answers[name] for name, part in VARIANT.parts.items() if part.key]


@st.composite
def damaged_keys(draw):
    text = draw(st.sampled_from(KEYS))
    for _ in range(draw(st.integers(1, 3))):
        at, cut = draw(st.integers(0, len(text))), draw(st.integers(0, 3))
        text = text[:at] + draw(st.sampled_from(["", *PIECES])) + text[at + cut :]
    return text


@seed(1)
@settings(max_examples=600, deadline=None, database=None)
@given(
    st.text(max_size=30)
    | st.lists(st.sampled_from(PIECES), max_size=25).map("".join)
    | damaged_keys()
)
def test_any_text_gets_a_mark(text):
    typed = dict.fromkeys(VARIANT.parts, text) | {"frequency_1": "9", "frequency_2": "31"}
    result = VARIANT.grade(typed, policy=eigensheet.Policy(benefit_of_doubt=True))
    assert all(mark.feedback for mark in result.parts.values())
    assert result.score < result.max_score
