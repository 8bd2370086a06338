"""Marks that depend on what the sheet states and asks, as well as on the number typed."""

from math import degrees, sqrt, tau

import pytest

from eigensheet import get_problem
from eigensheet.course.authoring.verify import verify
from eigensheet.problems.loading import find_problem


def peak(height, hertz):
    """The variant, and its damping ratio by the light-damping rule."""
    variant = get_problem("resonance-peak").with_givens(
        peak_magnification=height, peak_frequency=hertz * tau
    )
    return variant, {"damping_ratio": f"{1 / (2 * height):.3g}"}


@pytest.mark.parametrize("seed", range(20))
def test_the_peak_frequency_alone_never_earns_the_natural_one(seed):
    variant = get_problem("resonance-peak").draw(seed)
    copied = str(variant.shown("peak_frequency"))
    mark = variant.grade({"frequency": copied}).parts["frequency"]
    assert mark.score == 0 and "givens" in mark.feedback and mark.doubt


def test_a_copy_is_wrong_where_three_figures_would_show_the_difference():
    variant, working = peak(8, 60)
    assert f"{60 / sqrt(1 - 2 / 16**2):.3g}" == "60.2"
    assert variant.grade(working | {"frequency": "60"}).parts["frequency"].score == 0
    assert variant.grade({"frequency": "60.2"}).parts["frequency"].score == 1


def test_honest_work_may_round_to_a_given():
    variant, working = peak(14, 12)
    assert f"{12 / sqrt(1 - 2 / 28**2):.1f}" == "12.0"
    assert variant.grade(working | {"frequency": "12.0"}).parts["frequency"].score == 1


def test_verify_finds_a_part_that_is_a_given(save):
    from classroom import SPRING_CODE, SPRING_TEMPLATE

    save(SPRING_TEMPLATE, "spring.md.j2")
    code = SPRING_CODE.replace('part("mm")', 'part("kg")').replace(" * gravity / stiffness", "")
    faults = verify(find_problem(str(save(code, "spring.py"))), draws=50).faults
    assert any("mass earns deflection in 50" in fault for fault in faults)


@pytest.mark.parametrize("problem", ["harmonic-response", "total-response"])
def test_lag_where_the_lag_is_asked(problem):
    variant = get_problem(problem).draw(1)
    lag = f"{degrees(variant.answers['phase']):.4g}"
    for typed in (f"{lag} degrees lag", f"{lag}° (lagging)", f"{lag} deg behind the force"):
        mark = variant.grade({"phase": typed}).parts["phase"]
        assert (mark.score, mark.doubt, mark.typed) == (1, None, typed)
    assert variant.grade({"phase": f"{lag} degrees lead"}).parts["phase"].status == "unreadable"


def test_kilograms_force_are_said_to_be_so():
    variant = get_problem("absorber-design").draw(1)
    typed = f"{variant.answers['absorber_stiffness'] / 980.665:.4g} kg/cm"
    mark = variant.grade({"absorber_stiffness": typed}).parts["absorber_stiffness"]
    assert mark.score == 1 and mark.read_as.endswith("taking kg as kilograms-force")
