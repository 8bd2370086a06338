"""Responses, as formulas and as samples."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from response_writers import PARTS, faults_for, integrated, waves, written

from eigensheet import Policy, Status, get_problem
from eigensheet.formulas.reading import read_formula
from eigensheet.sheets.preview import preview

CASES = [(id, part) for id, parts in PARTS.items() for part in parts]
# ω_n = 20, and so x = 0.02 cos 20t + 0.03 sin 20t.
SPRING = {"mass": 10, "stiffness": 4000, "initial_displacement": 0.02, "initial_velocity": 0.6}
# ω_n = 50, ω_d = 40 and v0 = 2, and so x = 0.05 exp(−30t) sin 40t.
ANVIL = {"mass": 100, "stiffness": 250e3, "damping_ratio": 0.6, "impulse": 200}


def spring(*parts):
    return get_problem("spring-mass").with_parts("response", *parts).with_givens(time=0.1, **SPRING)


def anvil():
    return get_problem("impulse-response").with_parts("response").with_givens(**ANVIL)


def mark(variant, typed, part="response", **earlier):
    return variant.grade({part: typed, **earlier}).parts[part]


@pytest.mark.parametrize(("id", "part"), CASES)
@pytest.mark.parametrize("units", ["SI", "US"])
def test_each_key_is_what_time_integration_gives(id, part, units):
    for seed in range(3):
        variant = get_problem(id).with_parts(part).draw(seed, units=units)
        response = variant.parts[part].of(variant.values)
        fastest = max(abs(term.root) for term in response.terms)
        times = response.start + np.linspace(0, 6 / fastest, 13)
        positions, velocities = integrated(variant, part, times)
        reach = np.abs(positions).max()
        assert [*map(response.displacement, times)] == pytest.approx(positions, abs=1e-6 * reach)
        margin = 1e-6 * reach * fastest
        assert [*map(response.velocity, times)] == pytest.approx(velocities, abs=margin)
        printed, scale = read_formula(variant.answers[part], ["t"]), variant.parts[part].key.unit
        shown = [scale.to_si(printed.evaluate({"t": t})) for t in times]
        assert shown == pytest.approx(positions, abs=0.02 * reach)


@pytest.mark.parametrize(("id", "part"), CASES)
def test_any_form_passes_and_no_planted_fault_does(id, part):
    for seed in range(6):
        variant = get_problem(id).with_parts(part).draw(seed, units=("SI", "US")[seed % 2])
        chance = Random(seed)
        for fault in (None, *faults_for(variant, part)):
            typed = written(variant, waves(variant, part, fault), chance)
            assert mark(variant, typed, part).score == (fault is None), (seed, fault, typed)


@pytest.mark.parametrize(
    "typed",
    [
        "0.02 cos(20t) + 0.03 sin(20t)",
        "x(t) = 0.0361 sin(20 t + 0.588), t > 0",
        "36.1 cos(20t − 56.3°) mm",
        "(36.1 mm) cos(20 rad/s * t - 0.983 rad)",
        "0.0361 m sin(20t + 33.7 deg)",
        "x0 cos(wn t) + (v0/wn) sin(wn t)",
        "x_0 cos(sqrt(k/m) t) + v_0 sqrt(m/k) sin(sqrt(k/m) t)",
        r"0.02\cos(\omega_n t) + \frac{0.6}{20}\sin(\omega_n t)",
        "0.02*np.cos(2*np.pi*3.18*t) + 0.03*np.sin(2*np.pi*3.18*t)",
        "(0.01 - 0.015j) e^(20jt) + (0.01 + 0.015j) e^(-20jt)",
        "0.02 (1 - 2 sin(10t)^2) + 0.06 sin(10t) cos(10t)",
        r"$x(t) = 3.61\times10^{-2}\,\sin\left(20\,t + 0.588\right)\ \text{m}$",
        "x0 cos(omega_n t) + v0/omega_n sin(omega_n t)",
        "x = X sin(ω t + φ), where X = 36.1 mm, ω = 20 rad/s and φ = 33.7°",
        "B = v0/wn = 0.03 m\nx(t) = x0 cos(wn t) + B sin(wn t) m",
        "sqrt(x0^2 + (v0/wn)^2) cos(wn t - atan2(v0/wn, x0))",
        "x = @(t) 0.02*cos(20*t) + 0.03*sin(20*t); % in metres",
        "x = 0.02 cos(20t)\n  + 0.03 sin(20t)",
        "A = 0.02\nB = 0.03\nx = 0.02 cos(20t) + 0.03 sin(20t)",
        "x = x0 cos(wn t) + B sin(wn t), where B = v0/wn is the amplitude at the start",
        "x = x0 cos(wn t) + B sin(wn t), where B = v0/wn (second constant)",
        "x = 0.02 cos(wt) + 0.03 sin(wt) for all time, where w = 20 is the frequency in rad/s",
        "x = 0.0361 sin(20t + p), where p = 33.7 is the phase in degrees",
        "x = 20 cos(20t) + 30 sin(20t) (displacement in mm)",
        "Constants: [0.02, 0.03] at 20 rad/s and 3.18 Hz\nx(t) = 0.02 cos(20t) + 0.03 sin(20t)",
    ],
)
def test_honest_forms_are_right(typed):
    found = mark(spring(), typed)
    assert (found.status, found.doubt) == (Status.CORRECT, None), found.feedback


@pytest.mark.parametrize(
    ("typed", "mistake", "words"),
    [
        ("0.05 exp(-30t) sin(50t)", "undamped_frequency", "ω_n stands where ω_d belongs"),
        ("0.05 exp(-30t) sin(6.37t)", "frequency_unit", "2π"),
        ("0.05 exp(30t) sin(40t)", "wrong_decay", "sign of the exponent"),
        ("0.05 sin(40t)", "wrong_decay", "must die away"),
        (
            "0.04 exp(-30t) sin(40t)",
            "initial_velocity",
            "satisfies the equation of motion, but not x′(0)",
        ),
        ("exp(-30t) (0.0575 sin(40t) + 0.01 cos(40t))", "initial_displacement", "but not x(0)."),
        ("50 exp(-30t) sin(40t)", "power_of_ten", "unit"),
        ("0.05 exp(-30t) sin(40t) + 0.01", "wrong_steady_part", "no constant term"),
        ("0.05 exp(-30t) sin(40t) + 1e-7 exp(t)", "wrong_form", "no motion of this system"),
        ("0.05", None, "does not change with time"),
        ("0.05 e^((-30 + 40j) t)", None, "complex"),
        ("1/(t - t)", None, "no value"),
    ],
)
def test_a_fault_is_named_from_the_system(typed, mistake, words):
    found = mark(anvil(), typed)
    assert (found.status, found.mistake) == (Status.WRONG, mistake)
    assert words in found.feedback


@pytest.mark.parametrize(("zeta", "passes"), [(0.1, True), (0.15, False)])
def test_the_undamped_frequency_passes_only_within_the_tolerance(zeta, passes):
    givens = ANVIL | {"damping_ratio": zeta}
    variant = get_problem("impulse-response").with_parts("response").with_givens(**givens)
    assert bool(mark(variant, "v0/wd e^(-zeta wn t) sin(wn t)").score) is passes


@pytest.mark.parametrize(
    "typed",
    [
        "x = 0.0361\nsin(20t + 0.588)\nt",
        "0.02 cos(20t), 0.03 sin(20t)",
        "A cos(20t), A = 2A",
        "0.02 cos(20t)\nx = 0.03 sin(20t)",
        "x = 0.02 cos(20t) + 0.03 (sinn wn t)",
        "x = 0.02 cos(20t) + 0.03 sin(20t)\n0.01",
    ],
)
def test_no_piece_of_an_answer_is_passed_over_in_silence(typed):
    assert mark(spring(), typed).status is Status.UNREADABLE


def test_degrees_without_their_sign_are_pointed_out():
    assert "unless you write °" in mark(spring(), "0.0361 sin(20t + 33.7)").feedback


def test_two_large_terms_that_beat_are_not_one():
    typed = "0.02 cos(20t) + 0.03 sin(20t) + 5 cos(20.1t) - 5 cos(19.9t)"
    assert mark(spring(), typed).status is Status.WRONG


def test_it_follows_from_their_own_frequency_equation_or_derivation():
    own = "0.02 cos(10t) + 0.06 sin(10t)"
    assert mark(spring(), own).status is Status.WRONG
    assert mark(spring(), own, frequency="10").status is Status.FOLLOW_THROUGH
    found = mark(spring("equation"), own, equation="4 m x'' + k x = 0")
    assert found.status is Status.FOLLOW_THROUGH
    found = mark(spring("derivation"), own, derivation="T = 2 m x'^2\nV = k x^2/2")
    assert found.status is Status.FOLLOW_THROUGH


def test_it_follows_from_an_equation_that_lacks_a_load():
    problem = get_problem("drop-test").with_parts("response", "equation")
    variant = problem.with_givens(mass=10, stiffness=4000, height=0.2)
    found = mark(variant, "0.099 sin(20t)", equation="m x'' + k x = 0")
    assert found.status is Status.FOLLOW_THROUGH
    assert mark(variant, "0.099 sin(20t)").mistake == "no_steady_part"

    givens = {"mass": 10, "stiffness": 4000, "damping_ratio": 0.25, "base_amplitude": 0.002}
    problem = get_problem("base-excitation").with_parts("response", "equation")
    variant = problem.with_givens(forcing_frequency=20.0, **givens)
    found = mark(variant, "-0.004 cos(20t)", equation="m x'' + c x' + k x = k y")
    assert found.status is Status.FOLLOW_THROUGH


def test_the_motion_after_a_pulse_follows_from_their_motion_during_it():
    problem = get_problem("pulse-response").with_parts("response_during", "response_after")
    variant = problem.with_givens(mass=10, stiffness=4000, force=400, duration=0.05)
    doubled = "0.2 (cos(20 (t - t_d)) - cos(20 t))"
    found = mark(variant, doubled, "response_after", response_during="0.2 (1 - cos(20t))")
    assert found.status is Status.FOLLOW_THROUGH
    assert mark(variant, doubled, "response_after").mistake == "not_continuous"


def test_the_printed_form_earns_nothing_until_its_symbols_are_answered():
    givens = {"mass": 10, "stiffness": 4000, "damping_ratio": 0.25, "force": 100}
    problem = get_problem("harmonic-response").with_parts("response")
    variant, typed = problem.with_givens(forcing_frequency=20.0, **givens), "X sin(omega t - phi)"
    assert mark(variant, typed).status is Status.WRONG
    assert mark(variant, typed, amplitude="50 mm", phase="90").status is Status.CORRECT
    assert mark(variant, typed, amplitude="40 mm", phase="90").status is Status.FOLLOW_THROUGH
    alone = variant.grade({"response": typed}, points={"response": 1}).parts["response"]
    assert alone.status is Status.UNREADABLE


def samples(layout, scale=1.0, heading="", pace=1.0, step=0.02):
    times = np.arange(0, 1.001, step)
    positions = integrated(spring(), "response", times * pace)[0]
    return heading + "".join(
        layout.format(t, x * scale) for t, x in zip(times, positions, strict=True)
    )


@pytest.mark.parametrize(
    "typed",
    [
        lambda: samples("{:.2f}, {:.3g}\n"),
        lambda: samples("{:.18e} {:.18e}\n"),
        lambda: samples("{:.2f}\t{:.1f}\r\n", 1000, "t (s)\tx (mm)\r\n"),
        lambda: samples("{:.2f};{:.5f}\n", heading="t;x\n").replace(".", ","),
        lambda: "[" + samples("{:.2f}, {:.4f}; ").rstrip("; ") + "]",
        lambda: "[" + samples("[{:.2f}, {:.4f}], ").rstrip(", ") + "]",
        lambda: samples("{:.4f}  {:.4f}  0.1\n", heading=">> [t y]\n\nans =\n\n"),
        lambda: samples("{:.2f}, {:.3g}\n", pace=1.005),
    ],
)
def test_samples_are_read_as_programs_write_them(typed):
    assert mark(spring(), typed()).status is Status.CORRECT


def test_samples_must_be_right_and_cover_the_times():
    assert mark(spring(), samples("{:.2f}, {:.4f}\n", 1.1)).status is Status.WRONG
    assert mark(spring(), samples("{:.2f}, {:.4f}\n", pace=1.02)).status is Status.WRONG
    few = mark(spring(), samples("{:.2f}, {:.4f}\n", step=0.1))
    assert few.status is Status.UNREADABLE and "from t = 0 s to 1 s" in few.feedback
    many = mark(spring(), samples("{:.3f}, {:.3f}\n", step=0.002))
    assert many.status is Status.UNREADABLE and "more than 300" in many.feedback


def test_a_slip_alone_earns_the_credit_for_a_mistake():
    policy = replace(Policy(), mistake_credit=0.5)
    for typed, score in (("0.05 exp(-30t) sin(50t)", 0.5), ("7 exp(-30t) cos(50t)", 0)):
        assert anvil().grade({"response": typed}, policy=policy).parts["response"].score == score


def test_the_plot_does_not_give_the_frequency_away():
    from eigensheet.grader.answers.function.answer_type import _roughly

    assert "rough values for ω_n" in preview(spring(), "response", "wn t", Policy()).caption
    assert not preview(spring(), "response", "x0 cos(sqrt(k/m) t)", Policy()).caption
    errors = [abs(_roughly("omega_n", x) / x - 1) for x in np.linspace(5, 90, 200)]
    assert min(errors) > 0.03 and max(errors) < 0.11


def test_a_later_motion_may_be_fitted_to_its_start_with_a_rounded_frequency():
    # ω = 107.497 rad/s. At 0.042 s the true phase is 107.497 × 0.042 rad − 129.3° = 129.4°,
    # and with 107 rad/s the same phase needs −128°.
    givens = {"mass": 90, "stiffness": 1.04e6, "force": 8500, "duration": 0.042}
    variant = get_problem("pulse-response").with_parts("response_after").with_givens(**givens)

    def mark(phase):
        typed = f"0.0127 sin(107 t + {phase} deg) m"
        return variant.grade({"response_after": typed}).parts["response_after"]

    assert mark(232).status == "correct"
    assert (mark(52).score, mark(52).mistake) == (0, "wrong_quadrant")
    assert (mark(240).score, mark(240).mistake) == (0, "not_continuous")
