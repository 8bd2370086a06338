"""Closed forms for damping, against time integration and the areas of loops."""

from math import cos, exp, pi, sin, tau

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from eigensheet.solver import dissipation, forced

TIGHT = {"rtol": 1e-10, "atol": 1e-13, "method": "DOP853"}


def turning(sign):
    def velocity(t, y):
        return y[1]

    velocity.terminal, velocity.direction = True, sign
    return velocity


def test_overdamped_roots_and_constants():
    omega, zeta = 10, 1.4
    spread = dissipation.root_spread(zeta)
    roots = omega * (spread - zeta), -omega * (spread + zeta)
    assert sorted(roots) == pytest.approx(sorted(np.roots([1, 2 * zeta * omega, omega**2])))
    run = solve_ivp(lambda t, y: [y[1], -28 * y[1] - 100 * y[0]], (0, 0.2), [0.05, 0], **TIGHT)
    a, b = dissipation.overdamped_constants(0.05, *roots)
    assert a * exp(0.2 * roots[0]) + b * exp(0.2 * roots[1]) == pytest.approx(run.y[0, -1])


def test_a_critically_damped_blow_peaks_on_time():
    run = solve_ivp(
        lambda t, y: [y[1], -12 * y[1] - 36 * y[0]], (0, 2), [0, 3], events=turning(-1), **TIGHT
    )
    assert dissipation.critical_peak_time(6) == pytest.approx(run.t[-1])


@pytest.mark.parametrize("start", [0.003, 0.011, 0.031, 0.06])
def test_dry_friction_swing_by_swing(start):
    mass, stiffness, friction = 10, 5000, 19.62
    loss, omega = dissipation.loss_per_cycle(friction, stiffness), 500**0.5
    x, t, swings = start, 0, 0
    while stiffness * abs(x) > friction:
        side = np.sign(x)
        run = solve_ivp(
            lambda t, y, side=side: [y[1], (side * friction - stiffness * y[0]) / mass],
            (t, t + 1),
            [x, 0],
            events=turning(side),
            dense_output=True,
            **TIGHT,
        )
        found = dissipation.sliding_motion(omega, start, loss, t + 0.05)
        assert found == pytest.approx(run.sol(t + 0.05)[0])
        x, t, swings = run.y[0, -1], run.t[-1], swings + 1
    assert dissipation.half_cycles(start, loss) == swings
    assert dissipation.turning_point(start, loss, swings) == pytest.approx(x)
    assert dissipation.sliding_motion(omega, start, loss, 9) == pytest.approx(x)


@pytest.mark.parametrize("ratio", [0.7, 1.6])
def test_the_equivalent_damper_takes_the_same_energy_and_gives_the_same_amplitude(ratio):
    mass, stiffness, friction, force, omega = 10, 4000, 12, 50, 20 * ratio
    share = dissipation.friction_share(friction, force)
    size = force / stiffness * dissipation.friction_magnification(ratio, share)
    damping = dissipation.friction_damping(friction, omega, size)
    rubbed = 4 * quad(lambda t: friction * omega * size * cos(omega * t), 0, pi / 2 / omega)[0]
    viscous = quad(lambda t: damping * (omega * size * cos(omega * t)) ** 2, 0, tau / omega)[0]
    assert viscous == pytest.approx(rubbed)
    steady = forced.steady_state(mass, stiffness, damping / 400, force, omega)
    assert steady.amplitude == pytest.approx(size)


def test_the_loss_factor_from_the_area_of_a_loop():
    stiffness, eta, size = 5e4, 0.12, 0.01
    area = quad(lambda a: stiffness * size * (sin(a) + eta * cos(a)) * size * cos(a), 0, tau)[0]
    stored = dissipation.strain_energy(stiffness, size)
    assert dissipation.loss_factor(area, stored) == pytest.approx(eta)
    expected = abs(1 / (1 + 1j * eta - 0.8**2))
    assert dissipation.hysteretic_magnification(0.8, eta) == pytest.approx(expected)
