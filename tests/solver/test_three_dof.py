from random import Random

import pytest

from eigensheet.solver import modal, systems, three_dof


def squares(system):
    return [frequency**2 for frequency in modal.modes(system).frequencies]


@pytest.mark.parametrize("seed", range(30))
def test_the_cubic_agrees_with_the_eigensolver(seed):
    chance = Random(seed)
    ends = [(None, 0), (0, 1), (1, 2), (0, 2)]
    springs = [(*pair, 10 ** chance.uniform(2, 6)) for pair in ends]
    system = systems.network([10 ** chance.uniform(0, 2) for _ in range(3)], springs)
    matrix = three_dof.stiffness_over_mass(system)
    terms = three_dof.trace_terms, three_dof.minor_terms, three_dof.determinant_terms
    roots = three_dof.cubic_roots(*(sum(each(matrix)) for each in terms))
    assert roots == pytest.approx(squares(system), rel=1e-7)


def test_a_cubic_with_complex_roots_is_refused():
    with pytest.raises(ValueError, match="real roots"):
        three_dof.cubic_roots(4, 4, 3)  # (λ − 3)(λ² − λ + 1)


def test_coupled_masses_are_refused():
    stiffness = systems.diagonal([1, 1, 1])
    with pytest.raises(ValueError, match="diagonal"):
        three_dof.stiffness_over_mass(systems.System(((2, 1, 0), (1, 2, 0), (0, 0, 1)), stiffness))


def test_the_ring_agrees_with_the_eigensolver():
    assert three_dof.ring_stiffnesses(7, 2) == pytest.approx(squares(systems.ring(1, 7, 2)))
