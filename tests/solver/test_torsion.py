"""Hand methods for shafts against the eigensolver's mode shapes, and both against openTorsion."""

import numpy as np
import opentorsion
import pytest
from pytest import approx

from eigensheet.solver import torsion, trains
from eigensheet.solver.trains import Gears, Rotor, Shaft

STEEL = 80e9
seeded = pytest.mark.parametrize("seed", range(20))


def draw(seed, rotors, pieces):
    random = np.random.default_rng(seed)
    return (
        random.uniform(0.5, 40, rotors).tolist(),
        random.uniform(0.2, 2, pieces).tolist(),
        random.uniform(0.03, 0.1, pieces).tolist(),
        random.uniform(0.25, 4),
    )


@seeded
@pytest.mark.parametrize("geared", [False, True])
def test_the_equivalent_shaft_finds_the_real_node(seed, geared):
    (first, last), lengths, diameters, ratio = draw(seed, 2, 3)
    ratio = ratio if geared else 1
    a, b, c = map(Shaft, lengths, diameters)
    _, exact = trains.modes([Rotor(first), a, b, Gears(ratio), c, Rotor(last)], STEEL)
    ratios = [1, 1, ratio] if geared else None
    mode = torsion.two_rotor_mode(
        [first, torsion.referred_inertia(last, ratio)],
        torsion.equivalent_length(lengths, diameters, ratios),
        torsion.torsional_rigidity(STEEL, diameters[0]),
    )
    assert mode.frequency == approx(exact.frequency)
    assert mode.amplitudes[1] == approx(exact.twists[-1])
    assert (torsion.real_position(mode.nodes[0], lengths, diameters, ratios),) == approx(
        exact.nodes
    )


@seeded
def test_three_rotors_by_either_quadratic(seed):
    inertias, lengths, (diameter, _), _ = draw(seed, 3, 2)
    a, b, c = map(Rotor, inertias)
    train = [a, Shaft(lengths[0], diameter), b, Shaft(lengths[1], diameter), c]
    rigidity = torsion.torsional_rigidity(STEEL, diameter)
    modes = torsion.three_rotor_modes(inertias, lengths, rigidity)
    distances = torsion.three_rotor_node_equation(inertias, lengths).roots[::-1]
    for mode, distance, exact in zip(modes, distances, trains.modes(train, STEEL)[1:], strict=True):
        assert mode.frequency == approx(exact.frequency)
        assert torsion.frequency_from_node(inertias[0], distance, rigidity) == approx(
            exact.frequency
        )
        assert mode.amplitudes == approx(exact.twists)
        assert mode.nodes == approx(exact.nodes)


def test_a_node_on_the_middle_rotor_is_counted_once():
    low, _ = torsion.three_rotor_modes([2, 5, 2], [1, 1], 1e4)
    exact = trains.modes([Rotor(2), Shaft(1, 0.05), Rotor(5), Shaft(1, 0.05), Rotor(2)], STEEL)[1]
    assert low.nodes == approx((1,))
    assert exact.nodes == approx((1,))
    assert low.amplitudes == approx((1, 0, -1))


@seeded
def test_a_geared_train_matches_opentorsion(seed):
    inertias, lengths, diameters, ratio = draw(seed, 7, 4)
    a, b, driver, driven, wheel, pinion, load = inertias
    shafts = [Shaft(length, d, d / 3) for length, d in zip(lengths, diameters, strict=True)]
    train = [Rotor(a), shafts[0], Rotor(b), shafts[1], Gears(ratio, driver, driven), shafts[2]]
    train += [Gears(1.5, wheel, pinion), shafts[3], Rotor(load)]

    first, second = opentorsion.Gear(2, driver, ratio), opentorsion.Gear(4, wheel, 1.5)
    assembly = opentorsion.Assembly(
        [
            opentorsion.Shaft(
                node, node + 1, s.length * 1e3, s.diameter * 1e3, s.bore * 1e3, G=STEEL, rho=0
            )
            for node, s in zip((0, 1, 3, 5), shafts, strict=True)
        ],
        [opentorsion.Disk(0, a), opentorsion.Disk(1, b), opentorsion.Disk(6, load)],
        [
            *(first, opentorsion.Gear(3, driven, 1, parent=first)),
            *(second, opentorsion.Gear(5, pinion, 1, parent=second)),
        ],
    )
    expected = np.sqrt(np.sort(abs(assembly.undamped_modal_analysis()[0])))
    rigid, *frequencies = (mode.frequency for mode in trains.modes(train, STEEL))
    assert rigid == 0.0
    assert frequencies == approx(expected[1:])


@seeded
def test_each_mode_of_a_long_train_has_one_more_node(seed):
    inertias, lengths, diameters, _ = draw(seed, 16, 15)
    train = [Rotor(inertias[0])]
    for inertia, length, diameter in zip(inertias[1:], lengths, diameters, strict=True):
        train += [Shaft(length, diameter), Rotor(inertia)]
    assert [len(mode.nodes) for mode in trains.modes(train, STEEL)] == list(range(16))
