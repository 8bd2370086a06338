"""The named hand methods against the eigensolver, and their tables against hand arithmetic."""

import numpy as np
import pytest
from pytest import approx

from eigensheet.solver import beams, estimates, holzer, iteration, modal, systems

seeded = pytest.mark.parametrize("seed", range(20))


def draw_chain(seed):
    random, size = np.random.default_rng(seed), 2 + seed % 3
    return random.uniform(1, 6, size).tolist(), random.uniform(1e3, 6e3, size).tolist()


@seeded
@pytest.mark.parametrize("support", beams.Support)
def test_dunkerley_and_rayleigh_bracket_the_frequency_that_stodola_finds(seed, support):
    random = np.random.default_rng(seed)
    masses = random.uniform(5, 80, 3).tolist()
    positions = (np.array([0.5, 1.5, 2.5]) + random.uniform(-0.3, 0.3, 3)).tolist()
    flexibility = beams.flexibility_matrix(support, 3, 1e5, positions)
    exact = modal.modes(systems.System(systems.diagonal(masses), np.linalg.inv(flexibility)))
    lower, upper = estimates.dunkerley(masses, flexibility), estimates.rayleigh(masses, flexibility)
    assert lower.frequency <= exact.frequencies[0] <= upper.frequency
    assert estimates.dunkerley_frequency(exact.frequencies) == approx(lower.frequency)
    assert estimates.dunkerley_frequency(lower.frequencies) == approx(lower.frequency)
    mode = iteration.stodola(masses, flexibility)
    assert mode.frequency == approx(exact.frequencies[0])
    assert mode.shape == approx(exact.shapes[0])


@seeded
def test_sweeping_finds_every_mode(seed):
    masses, stiffnesses = draw_chain(seed)
    exact = modal.modes(systems.chain(masses, stiffnesses))
    found = iteration.matrix_iteration(masses, systems.chain_flexibility(stiffnesses), len(masses))
    assert [mode.frequency for mode in found] == approx(exact.frequencies)
    assert np.array([mode.shape for mode in found]) == approx(np.array(exact.shapes), rel=1e-5)
    for mode in found:
        for row in mode.passes:
            assert np.dot(mode.matrix, row.assumed) == approx(np.multiply(row.factor, row.shape))


def test_the_first_passes_are_those_done_by_hand():
    (mode,) = iteration.matrix_iteration([1, 1, 1], systems.chain_flexibility([1, 1, 1]))
    first, second, *_, before, last = mode.passes_until(1e-3)
    assert first.deflections == (3, 5, 6)
    assert second.deflections == approx((14 / 3, 25 / 3, 31 / 3))
    assert last.change < 1e-3 <= before.change


def test_a_trial_shape_that_is_a_higher_mode_is_refused():
    flexibility = [[2, -1], [-1, 2]]
    with pytest.raises(ValueError, match="holds none of mode 1"):
        iteration.stodola([1, 1], flexibility)
    assert iteration.stodola([1, 1], flexibility, start=[1, 0]).frequency == approx(3**-0.5)


@seeded
def test_holzer_finds_every_mode_with_and_without_a_wall(seed):
    inertias, stiffnesses = draw_chain(seed)
    for build, springs in ((systems.chain, stiffnesses), (systems.free_chain, stiffnesses[1:])):
        exact = modal.modes(build(inertias, springs))
        assert holzer.frequencies(inertias, springs) == approx(exact.frequencies, rel=1e-9, abs=0)
        for frequency, shape in zip(exact.frequencies, exact.shapes, strict=True):
            twists = [
                row.twist * shape[-1] for row in holzer.table(inertias, springs, frequency).rows
            ]
            assert twists == approx(shape[::-1])


def test_a_holzer_table_done_by_hand():
    table = holzer.table([3, 1], [20, 8], frequency=2)
    assert table.rows == (
        holzer.Row(2, 1, twist=1, torque=4, total_torque=4, stiffness=8, shaft_twist=0.5),
        holzer.Row(1, 3, twist=0.5, torque=6, total_torque=10, stiffness=20, shaft_twist=0.5),
    )
    assert table.residual == 0
