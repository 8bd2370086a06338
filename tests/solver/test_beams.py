"""Beam formulas against a finite-element model of cubic elements."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigh

from eigensheet.solver import beams, sections, whirling
from eigensheet.solver.beams import Support

LENGTH, RIGIDITY, DENSITY, ELEMENTS = 2.4, 5e4, 7.0, 40
STEP = LENGTH / ELEMENTS
POINTS = np.linspace(0, LENGTH, ELEMENTS + 1)
SCALE = np.outer([1, STEP, 1, STEP], [1, STEP, 1, STEP])
BENDING = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
INERTIA = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
ELEMENT = RIGIDITY / STEP**3 * SCALE * BENDING
HELD = {
    Support.CANTILEVER: [0, 1],
    Support.SIMPLY_SUPPORTED: [0, -2],
    Support.FIXED: [0, 1, -2, -1],
}
SIZE = 2 * len(POINTS)


def assemble(element):
    matrix = np.zeros((SIZE, SIZE))
    for i in range(0, SIZE - 2, 2):
        matrix[i : i + 4, i : i + 4] += element
    return matrix


K, M = assemble(ELEMENT), assemble(DENSITY * STEP / 420 * SCALE * INERTIA)
every_support = pytest.mark.parametrize("support", Support)


def point_loads(loads):
    forces = np.zeros(SIZE)
    forces[[2 * node for node in loads]] = list(loads.values())
    return forces


def bend(held, forces):
    free = np.delete(np.arange(SIZE), held)
    shape = np.zeros(SIZE)
    shape[free] = np.linalg.solve(K[np.ix_(free, free)], forces[free])
    return shape


def moments(shape):
    ends = [ELEMENT @ shape[i : i + 4] for i in range(0, SIZE - 2, 2)]
    return np.array([end[1] for end in ends] + [-ends[-1][3]])


@every_support
@pytest.mark.parametrize("node", [3, 20, 31])
def test_curve_stiffness_and_moments_under_one_load(support, node):
    shape, position = bend(HELD[support], point_loads({node: 1})), POINTS[node]
    curve = [beams.influence(support, LENGTH, RIGIDITY, position, at) for at in POINTS]
    assert curve == approx(shape[::2], abs=1e-6 * max(curve))
    assert beams.stiffness(support, LENGTH, RIGIDITY, position) == approx(1 / shape[2 * node])
    diagram = [beams.bending_moment(support, LENGTH, 1, position, at) for at in POINTS]
    assert diagram == approx(moments(shape), abs=1e-6)


@every_support
def test_several_loads(support):
    loads = {8: 300, 22: 500, 35: 900}
    shape = bend(HELD[support], point_loads(loads))
    forces, positions = list(loads.values()), POINTS[list(loads)]
    sag = beams.deflection(support, LENGTH, RIGIDITY, forces, positions, POINTS[15])
    assert sag == approx(shape[30])
    assert beams.peak_moment(support, LENGTH, forces, positions) == approx(max(abs(moments(shape))))
    matrix = beams.flexibility_matrix(support, LENGTH, RIGIDITY, positions)
    assert np.dot(matrix, forces) == approx(shape[::2][list(loads)])


@every_support
def test_own_weight(support):
    shape = bend(HELD[support], M @ np.tile([9.81, 0], len(POINTS)))
    sag = beams.self_weight_deflection(support, LENGTH, RIGIDITY, DENSITY)
    assert sag == approx(shape[::2].max())
    # Within an element the load adds a parabola, whose end moments the cubic does not hold.
    diagram = moments(shape) - DENSITY * 9.81 * STEP**2 / 12
    assert beams.self_weight_moment(support, LENGTH, DENSITY) == approx(max(abs(diagram)))


@every_support
def test_effective_mass_has_the_kinetic_energy_of_the_static_curve(support):
    node = ELEMENTS if support is Support.CANTILEVER else ELEMENTS // 2
    shape = bend(HELD[support], point_loads({node: 1}))
    share = shape @ M @ shape / shape[2 * node] ** 2
    assert beams.effective_mass(support, 3, DENSITY * LENGTH) == approx(3 + share)


@every_support
def test_modes_of_a_uniform_beam(support):
    free = np.delete(np.arange(SIZE), HELD[support])
    roots, vectors = eigh(K[np.ix_(free, free)], M[np.ix_(free, free)])
    for mode in (1, 2, 3, 4):
        frequency = beams.uniform_frequency(support, LENGTH, RIGIDITY, DENSITY, mode)
        assert frequency == approx(math.sqrt(roots[mode - 1]), rel=1e-4)
        shape = np.zeros(SIZE)
        shape[free] = vectors[:, mode - 1] * math.sqrt(DENSITY * LENGTH)
        curve = [beams.mode_shape(support, LENGTH, mode, at) for at in POINTS]
        assert curve == approx(shape[::2] * np.sign(shape[2]), abs=1e-3)


def test_a_high_mode_keeps_its_figures():
    assert abs(beams.mode_shape(Support.CANTILEVER, LENGTH, 300, LENGTH)) == approx(2)
    assert beams.mode_shape(Support.FIXED, LENGTH, 300, LENGTH) == approx(0, abs=1e-9)


def test_overhang():
    shape, span = bend([0, 2 * 28], point_loads({ELEMENTS: 1})), POINTS[28]
    curve = [beams.overhang_influence(span, LENGTH - span, RIGIDITY, at) for at in POINTS]
    assert curve == approx(shape[::2])
    assert beams.overhang_stiffness(span, LENGTH - span, RIGIDITY) == approx(1 / shape[-2])


def test_swaying_column():
    shape = bend([0, 1, -1], point_loads({ELEMENTS: 1}))
    assert beams.column_stiffness(LENGTH, RIGIDITY) == approx(1 / shape[-2])
    assert beams.column_moment(LENGTH, 1) == approx(max(abs(moments(shape))))
    assert [beams.column_shape(LENGTH, at) for at in POINTS] == approx(shape[::2] / shape[-2])


@pytest.mark.parametrize("bearings", whirling.Bearings)
def test_a_whirling_shaft_reaches_its_stress_at_both_edges_of_the_band(bearings):
    mass, diameter, eccentricity, stress = 12, 0.045, 4e-4, 90e6
    second_moment = sections.round_second_moment(diameter)
    modulus = RIGIDITY / second_moment
    load = whirling.load_at_stress(bearings, LENGTH, diameter, stress)
    shape = bend(HELD[bearings.support], point_loads({ELEMENTS // 2: load}))
    assert max(abs(moments(shape))) * diameter / 2 / second_moment == approx(stress)
    sag = shape[ELEMENTS]
    critical = whirling.critical_speed(bearings, mass, LENGTH, diameter, modulus)
    for edge, side in ((whirling.band_low, 1), (whirling.band_high, -1)):
        speed = edge(critical, eccentricity, sag)
        assert mass * speed**2 * (sag + side * eccentricity) == approx(load)
        assert whirling.amplitude(eccentricity, speed, critical) == approx(sag)
    found = whirling.diameter_for_critical_speed(bearings, mass, LENGTH, critical, modulus)
    assert found == approx(diameter)


def test_separation_margin_on_either_side_and_inside():
    margins = [whirling.separation_margin(speed, 100, 200) for speed in (80, 100, 110, 250)]
    assert margins == approx([0.2, 0, -0.1, 0.25])
