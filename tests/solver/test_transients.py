"""Closed forms for general forcing, against time integration and quadrature."""

from math import acos, cos, pi, sin, tau

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from eigensheet.solver import forced, oscillator, transients

OMEGA = 30


def integrated(push, end, zeta=0.0, start=(0, 0)):
    """Times and displacements of a unit mass."""

    def rates(t, y):
        return y[1], push(t) - 2 * zeta * OMEGA * y[1] - OMEGA**2 * y[0]

    times = np.linspace(0, end, 20001)
    run = solve_ivp(rates, (0, end), start, "DOP853", times, rtol=1e-10, atol=1e-13)
    return times, run.y[0]


@pytest.mark.parametrize("forcing", [27, 33])
def test_beats(forcing):
    lull = transients.beat_period(OMEGA, forcing)
    times, x = integrated(lambda t: OMEGA**2 * cos(forcing * t), lull)
    assert transients.beat_motion(1, OMEGA, forcing, times[7000]) == pytest.approx(x[7000])
    # These frequencies put a peak at the top of the envelope, and a full stop in the lull.
    assert transients.beat_peak(1, forcing / OMEGA) == pytest.approx(max(abs(x)))
    assert abs(x[-1]) < 1e-6


@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_harmonics_of_a_square_wave(order):
    halves = (quad(lambda a: 40 * sin(order * a), a, a + pi)[0] for a in (0, pi))
    expected = (next(halves) - next(halves)) / pi
    assert transients.square_wave_harmonic(40, order) == pytest.approx(expected, abs=1e-9)


def test_a_short_push_is_an_impulse():
    times, x = integrated(lambda t: 6 / 4 / 1e-6 * (t < 1e-6), 0.2, 0.2)
    peak_time = transients.impulse_peak_time(oscillator.damped_frequency(OMEGA, 0.2), 0.2)
    assert peak_time == pytest.approx(times[x.argmax()], abs=2e-5)
    peak = oscillator.free_motion(OMEGA, 0, transients.impulse_velocity(6, 4), peak_time, 0.2)
    assert peak.displacement == pytest.approx(x.max(), rel=1e-5)


def test_a_step():
    times, x = integrated(lambda t: OMEGA**2, 0.2, 0.3)
    peak_time = transients.step_peak_time(oscillator.damped_frequency(OMEGA, 0.3))
    assert peak_time == pytest.approx(times[x.argmax()], abs=1e-5)
    assert transients.step_motion(1, OMEGA, peak_time, 0.3) == pytest.approx(x.max())


@pytest.mark.parametrize("share", [0.1, 0.35, 0.7, 1.2])
def test_a_pulse(share):
    duration = share * tau / OMEGA
    _, x = integrated(lambda t: OMEGA**2 * (t < duration), 0.5)
    assert transients.pulse_magnification(share) == pytest.approx(x.max(), rel=1e-5)
    assert transients.pulse_motion(1, OMEGA, duration, 0.5) == pytest.approx(x[-1], rel=1e-5)


def test_a_drop():
    velocity = transients.impact_velocity(0.5)
    assert velocity == pytest.approx(quad(lambda t: 9.81, 0, (1 / 9.81) ** 0.5)[0])
    times, x = integrated(lambda t: 9.81, 0.1, start=(0, velocity))
    peak = transients.drop_deflection(9.81 / OMEGA**2, velocity, OMEGA)
    assert peak == pytest.approx(x.max())
    slowing = -np.diff(x[::20], 2).min() / times[20] ** 2
    assert transients.drop_acceleration(1, OMEGA**2, peak) == pytest.approx(slowing, rel=1e-4)


def stepped(step, count):
    previous, current = transients.starting_displacement(OMEGA**2, step), 0.0
    weight, push = transients.central_weight(OMEGA, step), (OMEGA * step) ** 2
    for _ in range(count):
        previous, current = current, transients.central_step(current, previous, weight, push)
    return current


def test_central_differences_solve_their_recurrence_converge_and_blow_up_past_the_limit():
    assert stepped(0.02, 7) == pytest.approx(1 - cos(7 * acos(1 - 0.6**2 / 2)))
    assert stepped(1e-4, 1000) == pytest.approx(1 - cos(3), rel=1e-6)
    limit = transients.central_step_limit(OMEGA)
    assert abs(stepped(0.999 * limit, 200)) <= 2 < 1000 < abs(stepped(1.001 * limit, 200))


def test_a_wavy_road_moves_the_body_by_the_transmissibility():
    speed, wave, zeta = 40, 6, 0.35

    def road(t):
        angle = tau * speed * t / wave
        return OMEGA**2 * sin(angle) + 2 * zeta * OMEGA * tau * speed / wave * cos(angle)

    _, x = integrated(road, 2, zeta)
    ratio = forced.road_frequency(speed, wave) / OMEGA
    assert forced.transmissibility(ratio, zeta) == pytest.approx(x[-3000:].max(), rel=1e-5)
    assert forced.road_velocity(ratio * OMEGA, wave) == pytest.approx(speed)
