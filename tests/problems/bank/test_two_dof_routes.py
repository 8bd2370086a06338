"""Hand routes that the problems' own steps do not take must earn full marks too."""

from math import sqrt

import numpy as np
import pytest

import eigensheet
from eigensheet.problems.ranges import to_figures
from eigensheet.solver import two_dof


def written(number):
    return to_figures(number, 3)


def from_the_determinant(system):
    """Expand det(K − λM) without dividing through, and keep three figures of everything."""
    (m11, m12), (_, m22) = ([written(entry) for entry in row] for row in system.mass)
    (k11, k12), (_, k22) = ([written(entry) for entry in row] for row in system.stiffness)
    a = written(m11 * m22 - m12**2)
    b = written(m11 * k22 + m22 * k11)
    c = written(k11 * k22 - k12**2)
    radical = written(sqrt(written(b**2) - written(4 * a * c))) if c else b
    return [written(sqrt(written((b + sign * radical) / (2 * a)))) for sign in (-1, 1)]


@pytest.mark.parametrize(
    "name", ["two-mass-chain", "bounce-pitch", "cart-pendulum", "cylinder-and-mass"]
)
def test_expanding_the_determinant_passes(name):
    for seed in range(60):
        variant = eigensheet.get_problem(name).draw(seed)
        if variant.answers.get("coupling") == "uncoupled":
            continue  # nobody solves a quadratic for these
        low, high = from_the_determinant(variant.values["system"])
        marks = variant.grade({"frequency_1": low, "frequency_2": high}).parts
        assert marks["frequency_1"].status == marks["frequency_2"].status == "correct", seed


@pytest.mark.parametrize("equation", [1, 2])
def test_either_equation_of_motion_gives_the_amplitude_ratios(equation):
    for seed in range(100):
        variant = eigensheet.get_problem("two-mass-chain").draw(seed)
        answers = {}
        for mode in (1, 2):
            frequency = written(variant.answers[f"frequency_{mode}"])
            ratio = two_dof.amplitude_ratio(variant.values["system"], frequency, equation)
            answers |= {f"frequency_{mode}": frequency, f"amplitude_ratio_{mode}": written(ratio)}
        assert {mark.status for mark in variant.grade(answers).parts.values()} == {"correct"}, seed


def test_car_is_still_at_its_centres_of_rocking():
    for seed in range(30):
        variant = eigensheet.get_problem("bounce-pitch").draw(seed)
        system, centres = variant.values["system"], variant.values["centres"]
        if variant.answers["coupling"] == "uncoupled":
            assert centres == ()
            continue
        roots, shapes = np.linalg.eig(np.linalg.solve(system.mass, system.stiffness))
        rise, turn = shapes[:, np.argsort(roots)]
        assert rise + turn * centres == pytest.approx([0, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "case", "cases"),
    [
        ("two-mass-chain", lambda variant: variant.givens["stiffnesses"][2] == 0, 2),
        ("bounce-pitch", lambda variant: variant.answers["coupling"], 2),
        ("cart-pendulum", lambda variant: variant.givens["springs"], 3),
    ],
)
def test_every_case_is_drawn(name, case, cases):
    problem = eigensheet.get_problem(name)
    assert len({case(problem.draw(seed)) for seed in range(30)}) == cases
