"""Equivalent masses and springs, and measurements, against forces and exact geometry."""

from math import cos, pi, sin, sqrt

import numpy as np
import pytest

from eigensheet.solver import equivalent, measurement, oscillator, torsion


def curvature(energy, step=1e-3):
    return (energy(step) - 2 * energy(0) + energy(-step)) / step**2


def test_a_coil_is_a_torsion_bar_on_an_arm():
    bar = torsion.stiffness(pi * 0.05 * 10, torsion.torsional_rigidity(79e9, 0.005))
    assert equivalent.coil_stiffness(0.005, 0.05, 10, 79e9) == pytest.approx(bar / 0.025**2)


def test_a_movable_pulley_by_its_free_body():
    load, pulley, spring, radius, x = 10, 4, 900, 0.2, 0.01
    pull = spring * 2 * x
    # The unknowns are the acceleration and the tension on the fixed side.
    equations = [[load + pulley, 1], [pulley * radius**2 / 2 / radius, -radius]]
    acceleration, _ = np.linalg.solve(equations, [-pull, -pull * radius])
    found = equivalent.movable_pulley_stiffness(spring) / equivalent.movable_pulley_mass(10, 4)
    assert found == pytest.approx(-acceleration / x)


def test_the_toppling_stiffness_leaves_the_energy_flat():
    spring = equivalent.toppling_stiffness(3, 0.8, 0.4)
    flat = curvature(lambda a: spring * (0.4 * sin(a)) ** 2 / 2 + 3 * 9.81 * 0.8 * cos(a))
    assert flat == pytest.approx(0, abs=1e-4)


def test_a_trifilar_pendulum_by_how_far_it_rises():
    def energy(twist):
        return -12 * 9.81 * sqrt(1.5**2 - (2 * 0.25 * sin(twist / 2)) ** 2)

    assert measurement.trifilar_stiffness(12, 0.25, 1.5) == pytest.approx(curvature(energy))


def test_an_added_mass_reveals_the_first():
    before, after = (oscillator.natural_frequency(mass, 5000) for mass in (7, 9))
    assert measurement.mass_from_growth(2, (before / after) ** 2) == pytest.approx(7)
