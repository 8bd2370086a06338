"""Periods that depend on amplitude, against time integration."""

from math import pi, sin

import pytest
from scipy.integrate import solve_ivp

from eigensheet.solver import nonlinear


def frequency_of(restoring, amplitude):
    run = solve_ivp(
        lambda t, y: [y[1], -restoring(y[0])],
        (0, 6),
        [amplitude, 0],
        events=lambda t, y: y[0],
        rtol=1e-10,
        atol=1e-12,
    )
    return pi / 2 / run.t_events[0][0]


@pytest.mark.parametrize("swing", [0.1, 1.0, 2.0, 3.0])
def test_a_wide_swing(swing):
    assert nonlinear.pendulum_stretch(swing) == pytest.approx(1 / frequency_of(sin, swing))


def test_the_first_correction_is_right_to_the_second_order():
    assert nonlinear.first_pendulum_stretch(0.1) == pytest.approx(1 / frequency_of(sin, 0.1))


@pytest.mark.parametrize(("amplitude", "error"), [(0.1, 1e-5), (1.0, 0.005)])
def test_harmonic_balance_is_near_the_true_frequency(amplitude, error):
    balanced = (1 + nonlinear.cubic_stiffening(1, amplitude)) ** 0.5
    assert balanced == pytest.approx(frequency_of(lambda x: x + x**3, amplitude), rel=error)
