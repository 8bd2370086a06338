"""Open absorber designs, judged again by solving the equations of motion at many speeds."""

from random import Random

import numpy as np
import pytest

import eigensheet
from eigensheet.errors import GivenError
from eigensheet.problems.ranges import to_figures

PROBLEM = eigensheet.get_problem("absorber-open-design")
PUMP = {
    "mass": 100,
    "stiffness": 1e6,
    "force": 500,
    "speed_min": 95,
    "speed_max": 110,
    "amplitude_limit": 0.7e-3,
    "stroke_limit": 4e-3,
    "mass_limit": 25,
}


def share_of_limits(givens, mass, spring):
    """The greatest share of any limit that a design uses. A resonance shows as a huge one."""
    speeds = np.linspace(givens["speed_min"], givens["speed_max"], 2001)
    stiffness = np.array([[givens["stiffness"] + spring, -spring], [-spring, spring]])
    dynamic = stiffness - speeds[:, None, None] ** 2 * np.diag([givens["mass"], mass])
    machine, absorber = (givens["force"] * np.linalg.inv(dynamic)[:, :, 0]).T
    return max(
        np.abs(machine).max() / givens["amplitude_limit"],
        np.abs(absorber - machine).max() / givens["stroke_limit"],
        mass / givens["mass_limit"],
    )


def graded(variant, mass, spring):
    return variant.grade({"absorber_mass": mass, "absorber_stiffness": spring})


@pytest.mark.parametrize("units", ["SI", "US"])
def test_key_has_room_to_spare_when_rounded_to_three_figures(units):
    for seed in range(40):
        variant = PROBLEM.draw(seed, units=units)
        mass, spring = (
            part.unit.to_si(to_figures(part.unit.from_si(variant.answers[name]), 3))
            for name, part in variant.parts.items()
        )
        assert share_of_limits(variant.givens, mass, spring) < 0.97
        result = graded(variant, mass, spring)
        assert result.score == result.max_score


@pytest.mark.parametrize("units", ["SI", "US"])
def test_pump_is_shaken_gently_and_every_draw_has_a_design(units):
    for seed in range(200):
        variant = PROBLEM.draw(seed, units=units)
        givens = variant.givens
        assert givens["force"] < 0.2 * givens["mass"] * 9.81
        assert givens["amplitude_limit"] * givens["speed_max"] ** 2 < 0.35 * 9.81
        assert share_of_limits(givens, *variant.answers.values()) < 1


def test_verdicts_agree_with_the_sweep():
    chance, verdicts = Random(1), []
    for seed in range(25):
        variant = PROBLEM.draw(seed)
        for _ in range(16):
            scale = chance.uniform(0.7, 1.2)
            detuning = chance.choice([chance.uniform(0.92, 1.08), chance.uniform(0.5, 1.8)])
            mass = scale * variant.answers["absorber_mass"]
            spring = scale * detuning * variant.answers["absorber_stiffness"]
            result = graded(variant, mass, spring)
            verdicts.append(share_of_limits(variant.givens, mass, spring) <= 1)
            assert (result.score == result.max_score) == verdicts[-1]
    assert 40 < sum(verdicts) < len(verdicts) - 40


def test_stiffnesses_in_the_solution_are_exactly_those_that_work():
    for seed in range(25):
        variant = PROBLEM.draw(seed)
        mass, window = variant.answers["absorber_mass"], variant.values["window"]
        for edge in (window.least, window.greatest):
            assert share_of_limits(variant.givens, mass, edge) == pytest.approx(1)


def test_resonance_inside_the_range_fails_though_both_ends_are_within_the_limits():
    variant = PROBLEM.with_givens(**PUMP | {"amplitude_limit": 0.01, "stroke_limit": 0.1})
    mass, spring = 0.5, 5250
    for end in ("speed_min", "speed_max"):
        at_end = variant.givens | dict.fromkeys(("speed_min", "speed_max"), PUMP[end])
        assert share_of_limits(at_end, mass, spring) < 1
    result = graded(variant, mass, spring)
    assert result.score == 0
    assert "unbounded" in " ".join(mark.feedback for mark in result.parts.values())


def test_published_givens_alone_give_a_design_that_works():
    variant = PROBLEM.with_givens(**PUMP)
    assert share_of_limits(PUMP, *variant.answers.values()) < 1


def test_limits_that_no_design_meets_are_refused():
    with pytest.raises(GivenError, match="Raise a limit"):
        PROBLEM.with_givens(**PUMP | {"amplitude_limit": 1e-5})


@pytest.mark.parametrize(
    "limits",
    [
        {"amplitude_limit": 0.01, "stroke_limit": 0.1},  # no spring is too stiff
        {"mass_limit": 19, "amplitude_limit": 0.43e-3},  # all the mass is needed
    ],
)
def test_very_loose_and_very_tight_limits_still_have_a_key(limits):
    variant = PROBLEM.with_givens(**PUMP | limits)
    assert share_of_limits(variant.givens, *variant.answers.values()) <= 1
