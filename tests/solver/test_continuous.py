"""Waves, assumed shapes and elements, against fine chains of masses and quadrature."""

import numpy as np
import pytest
from scipy.integrate import simpson

from eigensheet.solver import continuous, equivalent, modal, systems
from eigensheet.solver.continuous import Ends, MassModel, Shape

CELLS = 200


def chain_frequencies(length, elasticity, inertia, *, tip=0.0, fixed=False):
    cell = length / CELLS
    masses = [inertia * cell] * (CELLS - 1) + ([] if fixed else [inertia * cell / 2 + tip])
    return modal.modes(systems.chain(masses, [elasticity / cell] * CELLS)).frequencies[:2]


@pytest.mark.parametrize("ends", Ends)
def test_standing_waves(ends):
    speed = continuous.wave_speed(90, 0.004)
    constants = [continuous.wave_constant(ends, mode) for mode in (1, 2)]
    expected = chain_frequencies(0.65, 90, 0.004, fixed=ends is Ends.FIXED_FIXED)
    found = [continuous.wave_frequency(each, speed, 0.65) for each in constants]
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("ratio", [0.01, 0.8, 40])
def test_a_bar_with_a_tip_mass(ratio):
    expected = chain_frequencies(1, 1, 1, tip=1 / ratio)[0]
    assert continuous.tip_mass_constant(ratio) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("spring_mass", "error"), [(0.1, 2e-4), (1, 0.01)])
def test_a_third_of_a_springs_mass(spring_mass, error):
    expected = chain_frequencies(1, 1, spring_mass, tip=1)[0]
    assert equivalent.heavy_spring_mass(1, spring_mass) ** -0.5 == pytest.approx(expected, error)


@pytest.mark.parametrize("shape", Shape)
def test_the_integrals_of_an_assumed_shape(shape):
    x = np.linspace(0, 1, 2001)
    y = np.array([continuous.assumed_deflection(shape, each) for each in x])
    curvature = np.gradient(np.gradient(y, x, edge_order=2), x, edge_order=2)
    assert continuous.shape_integral(shape) == pytest.approx(simpson(y**2, x=x))
    assert continuous.curvature_integral(shape) == pytest.approx(simpson(curvature**2, x=x), 1e-5)


@pytest.mark.parametrize(
    ("model", "element"),
    [(MassModel.CONSISTENT, np.array([[2, 1], [1, 2]]) / 6), (MassModel.LUMPED, np.eye(2) / 2)],
)
def test_elements_assemble(model, element):
    mass, stiffness = np.zeros((2, 4, 4))
    for i in range(3):
        mass[i : i + 2, i : i + 2] += 5 * element
        stiffness[i : i + 2, i : i + 2] += 7 * np.array([[1, -1], [-1, 1]])
    bar = continuous.bar_elements(model, 3, 5, 7)
    assert np.array(bar.mass) == pytest.approx(mass[1:, 1:])
    assert np.array(bar.stiffness) == pytest.approx(stiffness[1:, 1:])
