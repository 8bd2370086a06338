"""Each formula against the thing that it stands for, worked out another way."""

import cmath
import math

import numpy as np
import pytest
from scipy import integrate, signal

from eigensheet.solver import measurement, networks, rotating, signals, spectra


def test_a_network_matches_the_statics_of_its_joints():
    k = [3.0, 5.0, 7.0, 11.0, 13.0]
    # Wall to joint 0 by k1, on to joint 1 by k2 and k3, on to the mass by k4; k5 spans them all.
    matrix = [[3 + 12, -12, 0], [-12, 12 + 11, -11], [0, -11, 11 + 13]]
    found = networks.stiffness(networks.parse("(k1+(k2|k3)+k4)|k5"), k)
    assert found == pytest.approx(1 / np.linalg.solve(matrix, [0, 0, 1])[2])


@pytest.mark.parametrize("layout", ["", "k1+k2|k3", "(k1+k2", "k1+", "k0|k1"])
def test_a_faulty_layout_is_refused(layout):
    with pytest.raises(ValueError, match="no layout"):
        networks.parse(layout)


def test_a_bars_inertia_is_the_integral_along_it():
    summed = integrate.quad(lambda x: 3 / 1.2 * (x - 0.2) ** 2, 0, 1.2)[0]
    assert networks.bar_inertia(3, 1.2, 0.4) == pytest.approx(summed)


def test_a_trial_run_finds_a_planted_unbalance():
    influence, unbalance, trial = cmath.rect(3, 1.1), cmath.rect(0.02, 4), cmath.rect(0.03, 0.5)
    before, effect = influence * unbalance, influence * trial
    mass = rotating.correction_mass(0.03, abs(before), abs(effect))
    angle = rotating.correction_angle(0.5, cmath.phase(before), cmath.phase(effect))
    assert cmath.rect(mass, angle) == pytest.approx(-unbalance)


def test_two_corrections_leave_no_force_and_no_couple_about_any_point():
    sizes, angles, places = np.array([2, 3, 1.5]), [0, 1.2, 3.5], np.array([0.2, 0.5, 1.1])
    far = rotating.far_correction(rotating.resultant(sizes * places, angles), 0.9)
    near = rotating.near_correction(rotating.resultant(sizes, angles), far)
    added = [cmath.rect(rotating.size_of(each), rotating.angle_of(each)) for each in (near, far)]
    forces = np.array([*map(cmath.rect, sizes, angles), *added])
    for about in (-1, 0.3):
        assert abs(forces @ (np.array([*places, 0, 0.9]) - about)) < 1e-12


def test_balls_roll_on_both_races():
    speed, ball, pitch, contact = 100, 0.008, 0.04, 0.4
    inner, outer = ((pitch + sign * ball * math.cos(contact)) / 2 for sign in (-1, 1))
    # Seen from the cage, each race's surface moves with the ball's.
    cage, _ = np.linalg.solve([[inner, ball / 2], [outer, -ball / 2]], [speed * inner, 0])
    assert rotating.cage_speed(speed, rotating.ball_ratio(ball, pitch, contact)) == pytest.approx(
        cage
    )
    turns = np.linspace(0, 50 * math.tau, 200_000)
    strikes = np.ptp(np.floor(9 * turns * (1 - cage / speed) / math.tau))
    assert rotating.ball_pass(9, cage, speed) == pytest.approx(strikes / 50 * speed, rel=0.005)


def test_the_firing_order_is_the_first_to_survive_the_sum_over_cylinders():
    firings = np.arange(5) * 2 * math.tau / 5
    first = next(q for q in np.arange(1, 20) / 2 if abs(np.exp(1j * q * firings).sum()) > 1e-9)
    assert rotating.firing_order(5, 4) == first


@pytest.mark.parametrize("tone", [300, 700, 1300, 2400])
def test_an_alias_is_where_the_fft_puts_it(tone):
    wave = np.cos(math.tau * tone * np.arange(500) / 1000)
    line = np.abs(np.fft.rfft(wave)).argmax()
    assert signals.alias(tone, 1000) == pytest.approx(line * signals.resolution(1000, 500))
    assert signals.sine_rms(1) == pytest.approx(wave.std())
    assert signals.level(wave.std()) == pytest.approx(10 * math.log10(wave.var() / 1e-18))


def test_miles_is_the_area_under_the_response():
    rate, ratio, density = 750, 0.02, 3.0

    def area(numerator):
        def response(hertz):
            s = 1j * math.tau * hertz
            return density * abs(numerator(s) / (s * s + 2 * ratio * rate * s + rate**2)) ** 2

        return math.sqrt(
            integrate.quad(response, 0, 2e4, points=[rate / math.tau], limit=500, epsabs=0)[0]
        )

    miles = spectra.miles_acceleration(rate, spectra.quality(ratio), density)
    assert miles == pytest.approx(area(lambda s: 2 * ratio * rate * s + rate**2), rel=1e-3)
    assert spectra.relative_displacement(miles, rate) == pytest.approx(area(lambda s: 1), rel=1e-3)


def test_a_design_spectrum_passes_through_its_corners():
    found = [spectra.design_acceleration(period, 2, 0.1, 0.5) for period in (0, 0.1, 0.5, 1)]
    assert found == pytest.approx([2, 5, 5, 2.5])


def test_a_simulated_blow_gives_its_system_back():
    rate, ratio, time = 20.0, 0.05, np.linspace(0, 20, 40_001)
    _, motion = signal.impulse(([1], [1, 2 * ratio * rate, rate**2]), T=time)
    first, *_, fifth = signal.argrelmax(motion)[0][:5]
    decrement = measurement.decrement_from_peaks(motion[first] / motion[fifth], 4)
    assert decrement == pytest.approx(math.tau * ratio / math.sqrt(1 - ratio**2), rel=1e-4)
    damped = 4 * math.tau / (time[fifth] - time[first])
    assert measurement.undamped_frequency(damped, ratio) == pytest.approx(rate, rel=5e-4)
    modes = [(1 / damped, rate, ratio)]
    assert measurement.ringing(modes, time[900]) == pytest.approx(motion[900], rel=1e-3)
    transform = abs(integrate.trapezoid(motion * np.exp(-1j * rate * time), time))
    assert measurement.ringing_spectrum(modes, rate) == pytest.approx(transform, rel=1e-3)
    assert measurement.stiffness_from_resonance(1, transform, ratio) == pytest.approx(400, rel=1e-3)


def test_one_instant_gives_the_frequency():
    before, now, after = (math.sin(7 * t + 1) for t in (-1e-4, 0, 1e-4))
    found = measurement.frequency_from_instant(now, (before - 2 * now + after) / 1e-8)
    assert found == pytest.approx(7, rel=1e-5)
