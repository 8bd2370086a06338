"""Coupled responses, against matrix methods and the full equations of motion."""

from math import cos, sin

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import eigh, expm

from eigensheet.solver import coupled, systems, two_dof

PAIR = systems.chain([2, 3], [800, 500, 1000])
M, K = np.array(PAIR.mass), np.array(PAIR.stiffness)


def state_matrix(mass, stiffness, damping=None):
    zero, inverse = 0 * mass, np.linalg.inv(mass)
    damping = zero if damping is None else damping
    return np.block([[zero, np.eye(len(mass))], [-inverse @ stiffness, -inverse @ damping]])


def test_the_modes_add_up_to_the_free_motion():
    omegas = np.array(two_dof.frequencies(PAIR))
    ratios = [two_dof.amplitude_ratio(PAIR, each) for each in omegas]
    shares = np.array(coupled.modal_amplitudes([0.02, -0.007], ratios)) * np.cos(0.3 * omegas)
    expected = expm(0.3 * state_matrix(M, K)) @ [0.02, -0.007, 0, 0]
    assert [shares.sum(), shares @ ratios] == pytest.approx(expected[:2])


@pytest.mark.parametrize("omega", [12, 22, 40])
def test_harmonic_amplitudes_are_the_sum_of_the_modes(omega):
    roots, shapes = eigh(K, M)
    expected = shapes @ (shapes.T @ [15, 0] / (roots - omega**2))
    assert coupled.harmonic_amplitudes(PAIR, 15, omega) == pytest.approx(expected)


def test_a_buildings_first_mode():
    masses, stiffnesses = [4e4, 4e4, 2e4], [6e7, 4e7, 2e7]
    frame = systems.chain(masses, stiffnesses)
    roots, shapes = eigh(frame.stiffness, frame.mass)
    shapes /= shapes[2]
    shape = coupled.storey_shape(masses, stiffnesses, roots[0])
    assert shape == pytest.approx(shapes[:, 0])
    # The participation factors are the shares of the modes in a rigid sway of 1.
    participation = coupled.modal_excitation(masses, shape) / coupled.modal_mass(masses, shape)
    assert participation == pytest.approx(np.linalg.solve(shapes, np.ones(3))[0])


def test_rayleigh_damping_gives_the_poles_that_were_asked_for():
    chain = systems.chain([1, 2, 1], [900, 700, 500])
    mass, stiffness = np.array(chain.mass), np.array(chain.stiffness)
    omegas = np.sqrt(eigh(stiffness, mass)[0])
    alpha, beta = coupled.rayleigh_factors(omegas[:2], [0.03, 0.05])
    poles = np.linalg.eigvals(state_matrix(mass, stiffness, alpha * mass + beta * stiffness))
    ratios = [-pole.real / abs(pole) for pole in sorted(poles[poles.imag > 0], key=abs)]
    assert ratios == pytest.approx([0.03, 0.05, coupled.rayleigh_ratio(alpha, beta, omegas[2])])


def follows(system, accelerations):
    """Whether a tiny motion of the full equations is that of the linear system."""
    start = [1e-5, 0, 0, 0]
    run = solve_ivp(lambda t, y: [*y[2:], *accelerations(*y)], (0, 2), start, rtol=1e-9, atol=1e-15)
    linear = expm(2 * state_matrix(np.array(system.mass), np.array(system.stiffness))) @ start
    return run.y[:, -1] == pytest.approx(linear, rel=1e-4)


def test_a_double_pendulum_by_the_tensions_in_its_cords():
    (m1, m2), (l1, l2), g = (2, 1), (0.5, 0.4), 9.81

    def accelerations(a, b, a_rate, b_rate):
        s, c = sin(b - a), cos(b - a)
        upper, lower = np.linalg.solve(
            [[1 / m1, -c / m1], [-c / m1, 1 / m1 + 1 / m2]],
            [l1 * a_rate**2 + g * cos(a), l2 * b_rate**2],
        )
        return (lower * s / m1 - g * sin(a)) / l1, -upper * s / (m1 * l2)

    assert follows(systems.double_pendulum((m1, m2), (l1, l2)), accelerations)


def test_coupled_pendulums_by_their_moments():
    def accelerations(a, b, *_):
        pull = 20 * 0.2 * (sin(b) - sin(a))
        moments = pull * 0.2 * cos(a), -pull * 0.2 * cos(b)
        return [moments[i] / (1.5 * 0.36) - 9.81 / 0.6 * sin((a, b)[i]) for i in (0, 1)]

    assert follows(systems.coupled_pendulums(1.5, 0.6, 20, 0.2), accelerations)
