from math import pi

import pytest
from pytest import approx

from eigensheet.solver import sections, torsion


@pytest.mark.parametrize("diameter", [0.008, 0.03, 0.11])
def test_diameter_at_stress_undoes_the_bending_formula(diameter):
    stress = 40 * (diameter / 2) / (pi * diameter**4 / 64)
    assert sections.diameter_at_stress(40, stress) == approx(diameter)


@pytest.mark.parametrize(
    ("position", "matching"), [(0, 0), (0.5, 1), (1, 2), (2, 2.5), (3, 3), (5, 11), (6, 15)]
)
def test_matching_position_goes_there_and_back(position, matching):
    pieces, others = (1, 2, 2), (2, 1, 8)
    assert torsion.matching_position(position, pieces, others) == approx(matching)
    assert torsion.matching_position(matching, others, pieces) == approx(position)
