"""The eigensolver against the equations of motion, and the two-mass closed forms against it."""

import numpy as np
import pytest
from pytest import approx

from eigensheet.solver import equivalent, modal, oscillator, systems, two_dof

seeded = pytest.mark.parametrize("seed", range(15))


def assert_solves(system, modes):
    mass, stiffness = np.array(system.mass), np.array(system.stiffness)
    shapes = np.array(modes.shapes).T
    shapes /= np.sqrt(np.diag(shapes.T @ mass @ shapes))
    squares = np.square(modes.frequencies)
    assert shapes.T @ mass @ shapes == approx(np.eye(len(mass)), abs=1e-8)
    assert shapes.T @ stiffness @ shapes == approx(np.diag(squares), abs=1e-8 * squares[-1])
    assert list(squares) == sorted(squares)


@seeded
def test_full_matrices_with_rigid_modes(seed):
    random = np.random.default_rng(seed)
    rigid = seed % 4
    inertia, strain = random.normal(size=(6, 9)), random.normal(size=(6, 6 - rigid))
    system = systems.System(inertia @ inertia.T, 1e6 * strain @ strain.T)
    modes = modal.modes(system)
    assert_solves(system, modes)
    assert modes.frequencies.count(0.0) == rigid


@seeded
def test_a_free_chain_moves_as_one_at_exactly_zero(seed):
    random = np.random.default_rng(seed)
    masses, stiffnesses = 10 ** random.uniform(0, 3, 4), 10 ** random.uniform(3, 6, 3)
    modes = modal.modes(systems.free_chain(masses, stiffnesses))
    assert modes.frequencies[0] == 0.0 < modes.frequencies[1]
    assert modes.shapes[0] == approx([1] * 4)


def test_a_soft_spring_is_not_a_rigid_mode():
    modes = modal.modes(systems.chain([1, 1], [1e-3, 1e6]))
    assert modes.frequencies[0] == approx((1e-3 / 2) ** 0.5, rel=1e-3)


@seeded
def test_a_repeated_root_has_the_same_shapes_whatever_the_numbers(seed):
    mass, ground, coupling = np.random.default_rng(seed).uniform(1, 900, 3)
    modes = modal.modes(systems.ring(mass, ground, coupling))
    assert np.square(modes.frequencies[:2]) * mass == approx([ground, ground + 3 * coupling])
    assert modes.frequencies[1] == modes.frequencies[2]
    assert np.array(modes.shapes) == approx(np.array([[1, 1, 1], [1, -0.5, -0.5], [0, 1, -1]]))


def test_equal_branches_swing_against_each_other_with_the_trunk_still():
    modes = modal.modes(systems.branched([4, 2, 2], [7, 5, 5]))
    assert modes.frequencies[1] == approx(2.5**0.5)
    assert modes.shapes[1] == approx((0, 1, -1))


@seeded
def test_two_degrees_of_freedom_by_hand(seed):
    random = np.random.default_rng(seed)
    (m1, m2), (k1, k2, k3) = random.uniform(1, 50, 2), random.uniform(100, 9000, 3)
    for system in (
        systems.chain([m1, m2], [k1, k2, k3]),
        systems.free_chain([m1, m2], [k1]),
        systems.bounce_pitch(m1, 1.2, [k1, k2], [1.3, 1.7]),
        systems.cart_pendulum(m1, m2, k1, 0.4),
        systems.cylinder_and_mass(m1, m2, [k1, k2]),
    ):
        modes = modal.modes(system)
        assert_solves(system, modes)
        assert two_dof.frequencies(system) == approx(modes.frequencies, rel=1e-9, abs=0)
        for frequency, shape in zip(modes.frequencies, modes.shapes, strict=True):
            ratios = [two_dof.amplitude_ratio(system, frequency, row) for row in (1, 2)]
            assert ratios == approx([shape[1]] * 2)


def test_a_free_cart_and_two_free_masses():
    cart = systems.cart_pendulum(2, 0.5, 0, 0.25)
    assert two_dof.frequencies(cart)[0] == modal.modes(cart).frequencies[0] == 0.0
    modes = modal.modes(systems.free_chain([10, 15], [320]))
    frequency = oscillator.natural_frequency(two_dof.reduced_mass([10, 15]), 320)
    assert frequency == approx(modes.frequencies[1])
    assert two_dof.free_amplitude_ratio([10, 15]) == approx(modes.shapes[1][1])


def test_balanced_springs_uncouple_bounce_and_pitch_despite_rounding():
    system = systems.bounce_pitch(1400, 1.2, [33000, 30000], [1.0, 1.1])
    assert system.stiffness[0][1] == 0.0
    assert sorted(two_dof.uncoupled_frequencies(system)) == approx(modal.modes(system).frequencies)


def test_chain_flexibility_and_polynomial():
    system = systems.chain([2, 3, 5], [70, 110, 130])
    flexibility = np.array(systems.chain_flexibility([70, 110, 130]))
    assert flexibility == approx(np.linalg.inv(system.stiffness))
    assert equivalent.series_stiffness([70, 110, 130]) == approx(1 / flexibility[2, 2])
    determinant = np.linalg.det(9 * np.array(system.mass) - system.stiffness)
    assert np.polyval(modal.characteristic_polynomial(system), 9) * 30 == approx(determinant)
