"""The frames follow the physics. Expected values come from SciPy, or from closed forms."""

import json
import math

import numpy as np
import pytest
from scipy.linalg import eigh

from eigensheet import get_problem, list_problems
from eigensheet.tutor.animation import REACH, animation, design_figures

MOVING = [problem for problem in list_problems() if problem.motion]


def own_take(scene):
    return scene["takes"][scene["start"]]


def peaks(take):
    return np.abs(take["frames"]).max(axis=0)


def test_at_least_thirty_problems_move():
    assert len(MOVING) >= 30


@pytest.mark.parametrize("problem", MOVING, ids=lambda problem: problem.id)
def test_everything_stays_in_the_picture_and_every_coordinate_moves_something(problem):
    for seed in range(4):
        moving = json.loads(json.dumps(animation(problem.draw(seed)), allow_nan=False))
        count = len(moving["scenes"][0]["takes"][0]["frames"][0])
        points = [point for shape in moving["shapes"] for path in shape["paths"] for point in path]
        padded = np.array([point + [0] * (2 + 2 * count - len(point)) for point in points])
        shifts = padded[:, 2:].reshape(len(points), count, 2)
        assert np.abs(shifts).max(axis=(0, 2)).min() > 0.5
        for scene in moving["scenes"]:
            frames = np.array([frame for take in scene["takes"] for frame in take["frames"]])
            places = padded[:, :2] + np.einsum("fq,pqa->fpa", frames, shifts)
            assert places.min() >= 0
            assert (places.max(axis=(0, 1)) <= np.array(moving["size"])).all()
            assert np.abs(places - padded[:, :2]).max() > REACH / 3


@pytest.mark.parametrize(
    "id",
    [
        "two-mass-chain",
        "semi-definite",
        "three-mass-chain",
        "coupled-wagons",
        "branched-system",
        "two-rotor",
        "three-rotor",
        "cart-pendulum",
    ],
)
def test_each_scene_is_an_eigenvector(id):
    variant = get_problem(id).draw(5)
    system = variant.values["system"]
    squares, vectors = eigh(system.stiffness, system.mass)
    arms = [1, variant.givens["length"]] if id == "cart-pendulum" else 1
    elastic = vectors.T[squares > 1e-9 * squares[-1]] * arms
    for scene, vector in zip(animation(variant)["scenes"], elastic, strict=True):
        frames = np.array(own_take(scene)["frames"])
        along = np.outer(frames @ vector / (vector @ vector), vector)
        assert frames == pytest.approx(along, abs=0.002)


def test_the_node_between_two_rotors_divides_the_shaft_by_their_inertias():
    variant = get_problem("two-rotor").draw(2)
    moving = animation(variant)
    (((left, *_), (right, *_)),) = next(
        s for s in moving["shapes"] if s["style"]["stroke"] == "#17508f"
    )["paths"]
    ((node, _),) = moving["scenes"][0]["nodes"]
    first, second = variant.givens["inertias"]
    assert (node - left) / (right - left) == pytest.approx(second / (first + second), abs=0.002)


def test_a_beam_has_the_nodes_of_its_mode():
    problem = get_problem("uniform-beam")
    variant = next(
        v for v in map(problem.draw, range(50)) if v.givens["support"] == "simply-supported"
    )
    assert [len(scene["nodes"]) for scene in animation(variant)["scenes"]] == [0, 1, 2]


def test_a_tuned_absorber_holds_the_machine_still():
    fitted, bare = animation(get_problem("absorber-design").draw(1))["scenes"]
    machine, absorber = peaks(own_take(fitted))
    assert machine == 0 < absorber
    assert peaks(own_take(bare))[0] == pytest.approx(REACH, rel=0.01)
    assert bare["hidden"] and not fitted["hidden"]


def test_a_driven_mass_lags_and_swells_as_the_formula_says():
    variant = get_problem("harmonic-response").draw(1)
    (scene,) = animation(variant)["scenes"]
    zeta, r = variant.givens["damping_ratio"], variant.answers["frequency_ratio"]
    own, slow = (
        np.fft.rfft(np.ravel(t["frames"]))[1] for t in (own_take(scene), scene["takes"][0])
    )
    assert abs(own / slow) == pytest.approx(1 / math.hypot(1 - r * r, 2 * zeta * r), rel=0.01)
    assert -np.angle(own) == pytest.approx(math.atan2(2 * zeta * r, 1 - r * r), abs=0.01)


def test_a_whirling_shaft_turns_over_at_its_critical_speed():
    (scene,) = animation(get_problem("whirl-range").draw(1))["scenes"]
    assert scene["takes"][scene["start"] - 3]["frames"][0][0] > 0
    assert scene["takes"][scene["start"] + 3]["frames"][0][0] < 0


@pytest.mark.parametrize("id", [problem.id for problem in list_problems() if problem.criteria])
def test_an_open_design_is_plotted_for_the_students_own_values(id):
    variant = get_problem(id).draw(1)
    (worked,) = design_figures(variant, dict(variant.answers))
    (own,) = design_figures(variant, {name: 1.2 * x for name, x in variant.answers.items()})
    assert own.svg() != worked.svg()
