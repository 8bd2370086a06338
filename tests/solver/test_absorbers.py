"""Absorber formulas against the two-mass equations, solved directly over a sweep of speeds."""

import math
from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from eigensheet.solver import absorbers, modal, systems

mass_ratios = pytest.mark.parametrize("mass_ratio", [0.02, 0.1, 0.5])


def sweep(mass_ratio, stiffness, damping, speeds):
    """Amplitudes of a unit machine and its absorber under a unit force."""
    speeds = np.asarray(speeds)[:, None, None]
    link = (stiffness + 1j * damping * speeds) * np.array([[1, -1], [-1, 1]])
    matrices = link + np.diag([1, 0]) - speeds**2 * np.diag([1, mass_ratio])
    return np.linalg.inv(matrices)[:, :, 0].T


@mass_ratios
@pytest.mark.parametrize("tuning", [0.7, 1, 1.2])
def test_resonances_and_response(mass_ratio, tuning):
    stiffness = mass_ratio * tuning**2
    exact = modal.modes(systems.chain([1, mass_ratio], [1, stiffness])).frequencies
    assert absorbers.resonances(mass_ratio, 1, tuning) == approx(exact)
    machine, absorber = sweep(mass_ratio, stiffness, 0, [0.9])[:, 0].real
    response = absorbers.response(1, 1, mass_ratio, stiffness, 1, 0.9)
    assert astuple(response) == approx((machine, absorber, absorber - machine))
    tuned = absorbers.response(1, 1, mass_ratio, stiffness, 1, tuning)
    assert (tuned.machine, -tuned.absorber) == approx((0, absorbers.tuned_amplitude(1, stiffness)))


@pytest.mark.parametrize("margin", [0.05, 0.2, 0.4])
def test_the_lightest_absorber_just_keeps_its_margin(margin):
    low, high = absorbers.resonances(absorbers.mass_ratio_for_margin(margin), 1)
    assert low == approx(1 - margin)
    assert high > 1 + margin


@pytest.mark.parametrize("seed", range(40))
def test_no_speed_in_a_range_is_worse_than_the_worst(seed):
    random = np.random.default_rng(seed)
    mass_ratio, stiffness, slowest = random.uniform([0.05, 0.05, 0.1], [0.6, 0.6, 1.6])
    speeds = np.linspace(slowest, slowest + random.uniform(0.05, 0.5), 400)
    machine, absorber = sweep(mass_ratio, stiffness, 0, speeds).real
    worst = absorbers.worst_response(1, 1, mass_ratio, stiffness, 1, speeds[0], speeds[-1])
    # The absorber's amplitude changes sign only through a resonance.
    if absorber.min() < 0 < absorber.max():
        assert astuple(worst) == (math.inf,) * 3
    else:
        assert astuple(worst) == approx(
            abs(np.array([machine, absorber, absorber - machine])).max(1)
        )


@mass_ratios
def test_den_hartogs_fixed_points_are_level_and_nearly_the_peaks(mass_ratio):
    tuning, peak = absorbers.optimum_tuning(mass_ratio), absorbers.optimum_peak(mass_ratio)
    stiffness, points = mass_ratio * tuning**2, absorbers.fixed_point_ratios(mass_ratio)
    for damping in (0.001, 0.3):
        assert abs(sweep(mass_ratio, stiffness, damping, points)[0]) == approx([peak, peak])
    zeta, speeds = absorbers.optimum_damping_ratio(mass_ratio), np.linspace(0, 2, 1001)
    curve = abs(
        sweep(mass_ratio, stiffness, absorbers.damper_coefficient(mass_ratio, 1, zeta), speeds)[0]
    )
    assert [absorbers.damped_magnification(r, mass_ratio, tuning, zeta) for r in speeds] == approx(
        curve
    )
    assert curve.max() == approx(peak, rel=0.02)


@mass_ratios
def test_the_best_houdaille_damper_peaks_at_its_fixed_point(mass_ratio):
    damping = absorbers.damper_coefficient(
        mass_ratio, 1, absorbers.houdaille_damping_ratio(mass_ratio)
    )
    speeds = absorbers.houdaille_peak_frequency(mass_ratio, 1) + np.array([-1e-4, 0, 1e-4])
    below, peak, above = abs(sweep(mass_ratio, 0, damping, speeds)[0])
    assert below < peak > above
    assert absorbers.houdaille_peak(mass_ratio) == approx(peak)
