"""Closed forms for one degree of freedom, against integration and complex arithmetic."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.optimize import minimize_scalar

from eigensheet.solver import equivalent, forced, instruments, oscillator, sections

MASS, STIFFNESS, FREQUENCY = 5.0, 2000.0, 20.0


def integrate(slope, start, end, **options):
    return solve_ivp(slope, (0, end), start, method="DOP853", rtol=1e-10, atol=1e-13, **options)


def equation(zeta, force=0.0, speed=0.0):
    damping = 200 * zeta
    return lambda t, y: [
        y[1],
        (force * math.sin(speed * t) - damping * y[1] - STIFFNESS * y[0]) / MASS,
    ]


@pytest.mark.parametrize("zeta", [-1.5, -1, -0.1, 0, 0.2, 1 - 1e-12, 1, 1 + 1e-12, 3])
def test_free_motion_follows_the_equation(zeta):
    end = integrate(equation(zeta), [0.02, -0.3], 0.23).y[:, -1]
    motion = oscillator.free_motion(FREQUENCY, 0.02, -0.3, 0.23, zeta)
    expected = [*end, equation(zeta)(0, end)[1]]
    assert [motion.displacement, motion.velocity, motion.acceleration] == approx(expected)


def test_heavy_damping_creeps_back_without_overflow():
    creep = math.exp(-STIFFNESS / (200 * 1000) * 50)
    assert oscillator.free_motion(FREQUENCY, 1, 0, 50, 1000).displacement == approx(creep)


@pytest.mark.parametrize("zeta", [0, 0.05, 0.4])
def test_amplitude_phase_and_decrement_describe_the_peaks(zeta):
    def peak(t, y):
        return y[1]

    peak.direction = -1
    run = integrate(equation(zeta), [-0.02, 0.3], 0.8, events=peak)
    times, heights = run.t_events[0], run.y_events[0][:, 0]
    damped = oscillator.damped_frequency(FREQUENCY, zeta)
    decrement = math.log(heights[0] / heights[1])
    assert oscillator.frequency_from_period(times[1] - times[0]) == approx(damped)
    assert oscillator.logarithmic_decrement(zeta) == approx(decrement, abs=1e-7)
    assert oscillator.damping_ratio_from_decrement(decrement) == approx(zeta, abs=1e-7)
    size = oscillator.free_amplitude(FREQUENCY, -0.02, 0.3, zeta)
    phase = oscillator.free_phase(FREQUENCY, -0.02, 0.3, zeta)
    wave = oscillator.harmonic_motion(size, damped, phase, times[0]).displacement
    assert wave * oscillator.envelope(FREQUENCY, zeta, times[0]) == approx(heights[0])


@pytest.mark.parametrize(
    ("feedback", "verdict"),
    [(0, "stable"), (300, "stable"), (400, "marginal"), (410, "unstable"), (900, "unstable")],
)
def test_growth_rate_is_the_greatest_real_part(feedback, verdict):
    zeta = oscillator.damping_ratio(MASS, STIFFNESS, oscillator.net_damping(400, feedback))
    roots = np.roots([MASS, 400 - feedback, STIFFNESS])
    assert oscillator.growth_rate(FREQUENCY, zeta) == approx(roots.real.max())
    assert oscillator.stability(zeta) == verdict


@pytest.mark.parametrize("zeta", [0, 0.1, 1, 2])
@pytest.mark.parametrize("speed", [7, 19, 55])
def test_total_response_follows_the_equation(zeta, speed):
    end = integrate(equation(zeta, 100, speed), [0.01, -0.2], 0.4).y[0, -1]
    response = forced.total_response(MASS, STIFFNESS, zeta, 100, speed, 0.01, -0.2, 0.4)
    assert response.displacement == approx(end)


@pytest.mark.parametrize("zeta", [0, 0.1, 0.9])
@pytest.mark.parametrize("speed", [7, 19, 55])
def test_steady_responses_match_complex_impedances(zeta, speed):
    mount = complex(STIFFNESS, 200 * zeta * speed)
    whole = mount - MASS * speed**2
    state = forced.steady_state(MASS, STIFFNESS, zeta, 100, speed)
    assert cmath.rect(state.amplitude, -state.phase) == approx(100 / whole)
    assert 0 <= state.phase <= math.pi
    assert math.hypot(state.spring_force - state.inertia_force, state.damping_force) == approx(100)
    assert forced.transmissibility(state.ratio, zeta) == approx(abs(mount / whole))
    relative = abs(mount / whole - 1)
    assert instruments.vibrometer_response(state.ratio, zeta) == approx(relative)
    read = relative * FREQUENCY**2 / speed**2
    assert instruments.accelerometer_response(state.ratio, zeta) == approx(read)


@pytest.mark.parametrize("zeta", [0.01, 0.1, 0.35])
def test_peak_and_half_power_points_lie_on_the_curve(zeta):
    top = minimize_scalar(
        lambda r: -forced.magnification(r, zeta), bounds=(0, 2), options={"xatol": 1e-9}
    )
    assert forced.peak_magnification(zeta) == approx(-top.fun)
    assert forced.damping_from_peak(-top.fun) == approx(zeta)
    assert forced.frequency_from_peak(top.x * FREQUENCY, zeta) == approx(FREQUENCY)
    heights = [forced.magnification(r, zeta) for r in forced.half_power_frequencies(1, zeta)]
    assert heights == approx([forced.half_power_level(-top.fun)] * 2)


def test_light_damping_shortcuts_are_the_limits_of_the_exact_forms():
    zeta = 1e-4
    points = forced.half_power_frequencies(FREQUENCY, zeta)
    assert forced.light_half_power_frequencies(FREQUENCY, zeta) == approx(points)
    assert forced.half_power_damping(*points) == approx(zeta)
    assert forced.light_damping_from_peak(forced.peak_magnification(zeta)) == approx(zeta)


@pytest.mark.parametrize("zeta", [0, 0.05, 0.6])
@pytest.mark.parametrize("wanted", [0.02, 0.3, 1])
def test_ratio_for_transmissibility_reaches_it(zeta, wanted):
    ratio = forced.ratio_for_transmissibility(wanted, zeta)
    assert ratio > 1
    assert forced.transmissibility(ratio, zeta) == approx(wanted)


def test_wheel_inertia_gives_back_the_swing_that_was_timed():
    inertia = equivalent.wheel_inertia(0.2, 0.3, oscillator.frequency_from_period(5.9))
    total = inertia + 0.2 * 0.3**2
    run = integrate(
        lambda t, y: [y[1], -0.2 * 9.81 * 0.3 * math.sin(y[0]) / total], [1e-3, 0], 5.9 / 4
    )
    assert run.y[0, -1] == approx(0, abs=1e-9)


def test_a_float_bobs_like_a_pendulum_as_long_as_its_draught():
    stiffness = equivalent.buoyancy_stiffness(1025, 0.01, gravity=9.8)
    pendulum = equivalent.pendulum_frequency(equivalent.draught(4, 1025, 0.01), gravity=9.8)
    assert oscillator.natural_frequency(4, stiffness) == approx(pendulum)


def test_sections_match_their_integrals():
    def over_rings(power):
        return quad(lambda r: r**power * math.tau * r, 0.01, 0.025)[0]

    assert sections.round_area(0.05, 0.02) == approx(over_rings(0))
    assert sections.polar_moment(0.05, 0.02) == approx(over_rings(2))
    assert sections.shear_stress(80, 0.05, 0.02) / 0.025 * over_rings(2) == approx(80)
    strips = quad(lambda y: 0.03 * y**2, -0.04, 0.04)[0]
    assert sections.rectangle_second_moment(0.03, 0.08) == approx(strips)
    assert sections.bending_stress(80, strips, 0.08) / 0.04 * strips == approx(80)
    assert sections.round_diameter(math.pi * 0.01**4 / 4) == approx(0.02)
