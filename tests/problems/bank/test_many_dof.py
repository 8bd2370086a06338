"""Students who follow each statement with three figures, by routes that the steps do not take."""

from itertools import accumulate

import numpy as np
import pytest
from numpy.polynomial import Polynomial

import eigensheet

SEEDS = range(40)


def written(value):
    return np.vectorize(lambda number: float(f"{number:.3g}"))(value)


def assert_correct(variant, answers):
    marks = variant.grade({name: float(written(value)) for name, value in answers.items()}).parts
    assert {name: marks[name].status for name in answers} == dict.fromkeys(answers, "correct")


def numbered(frequencies):
    return {f"frequency_{i}": value for i, value in enumerate(frequencies, 1)}


@pytest.mark.parametrize("id", ["three-mass-chain", "branched-system"])
@pytest.mark.parametrize("seed", SEEDS)
def test_expanding_the_determinant_directly(id, seed):
    variant = eigensheet.get_problem(id).draw(seed)
    (k1, k2, k3), masses = variant.givens["stiffnesses"], variant.givens["masses"]
    chain = id == "three-mass-chain"
    diagonal = (k1 + k2, k2 + k3, k3) if chain else (k1 + k2 + k3, k2, k3)
    d1, d2, d3 = (Polynomial([k, -m]) for k, m in zip(diagonal, masses, strict=True))
    cubic = written((d1 * d2 * d3 - k2**2 * d3 - k3**2 * (d1 if chain else d2)).coef)
    roots = Polynomial(written(cubic / cubic[-1])).roots()
    assert_correct(variant, numbered(np.sqrt(written(np.sort(roots)))))


def iterate(masses, flexibility):
    shape = np.ones(len(masses))
    for _ in range(20):
        deflections = written(written(written(flexibility) * written(masses * shape)).sum(axis=1))
        assumed, shape = shape, written(deflections / deflections[0])
        if all(assumed == shape):
            break
    return deflections[0] ** -0.5, shape


@pytest.mark.parametrize("seed", SEEDS)
def test_matrix_iteration_until_three_figures_repeat(seed):
    variant = eigensheet.get_problem("matrix-iteration").draw(seed)
    sums = list(accumulate(written(1 / k) for k in variant.givens["stiffnesses"]))
    frequency, shape = iterate(variant.givens["masses"], np.minimum.outer(sums, sums))
    assert_correct(variant, {"frequency": frequency, "shape_2": shape[1], "shape_3": shape[2]})


@pytest.mark.parametrize("seed", SEEDS)
def test_stodola_until_three_figures_repeat(seed):
    variant = eigensheet.get_problem("stodola").draw(seed)
    flexibility = [[variant.givens[f"a_{ij}"] for ij in row] for row in ((11, 12), (12, 22))]
    frequency, shape = iterate(variant.givens["masses"], flexibility)
    assert_correct(variant, {"frequency": frequency, "amplitude_ratio": shape[1]})


def residual(inertias, stiffnesses, frequency):
    twist, total = 1, 0
    for inertia, stiffness in zip(inertias[::-1], stiffnesses[::-1], strict=True):
        total = written(total + written(written(inertia * written(frequency**2)) * twist))
        twist = written(twist - written(total / stiffness))
    return twist


@pytest.mark.parametrize("seed", SEEDS)
def test_holzer_between_trials_two_per_cent_apart(seed):
    variant = eigensheet.get_problem("holzer").draw(seed)
    chain = variant.givens["inertias"], variant.givens["stiffnesses"]
    found, low, before = [], 10.0, 1.0
    while len(found) < 3:
        high = low * 1.02
        after = residual(*chain, high)
        if (before > 0) != (after > 0):
            found.append(low + (high - low) * before / (before - after))
        low, before = high, after
    trial = residual(*chain, variant.givens["trial_frequency"])
    assert_correct(variant, {"residual": trial, **numbered(found)})
