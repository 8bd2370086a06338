import pytest

from eigensheet import get_problem
from eigensheet.problems.narrowing import fixing


@pytest.mark.parametrize("percent", range(8, 31))
def test_a_fixed_margin_is_drawn_and_marked_fairly(percent):
    problem = fixing(get_problem("absorber-design"), "margin", percent / 100)
    variant = problem.draw(percent)
    assert problem.with_givens(**variant.givens).tolerances == variant.tolerances
    r = 1 - percent / 100
    ratio = float(f"{(round(1 / r, 2) - r) ** 2:.3g}")  # by hand, to three figures
    mass = float(f"{ratio * variant.givens['mass']:.3g}")
    marks = variant.grade({"mass_ratio": ratio, "absorber_mass": mass}).parts
    assert marks["mass_ratio"].status == marks["absorber_mass"].status == "correct"
