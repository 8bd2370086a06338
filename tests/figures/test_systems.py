import math
import random
from itertools import pairwise

import pytest

from eigensheet.errors import InputError
from eigensheet.figures import Figure, Mode, loaded_beam, mode_shapes, rotor_train, spring_chain


def given(rng, symbol, unit):
    return f"${symbol}$ = {rng.choice(['5', '40', '12.5', '1250', '0.0125'])} {unit}"


def some_chain(figure, rng):
    count = rng.randint(1, 3)
    springs = [given(rng, f"k_{i}", "kN/m") for i in range(count + rng.randint(0, 1))]
    if count > 1 and rng.random() < 0.3:
        springs[0] = None
    spring_chain(
        figure,
        [given(rng, f"m_{i}", "kg") for i in range(count)],
        springs,
        dashpots=[given(rng, "c", "N·s/m")] * rng.randint(0, 1),
        forces=["$F_0$ sin $ωt$"] * rng.randint(0, 1),
        coordinates=[f"$x_{i}$" for i in range(count)] * rng.randint(0, 1),
        wheels=rng.random() < 0.5,
    )


def some_train(figure, rng):
    lengths = [rng.uniform(0.1, 3) for _ in range(rng.randint(1, 4))]
    fixed = rng.choice([None, "left", "right"])
    count = rng.choice([2, len(lengths) + 1]) - bool(fixed)
    train = rotor_train(
        figure,
        [10 ** rng.uniform(-1, 2) for _ in range(count)],
        lengths,
        [given(rng, f"I_{i}", "kg·m²") for i in range(count)],
        [given(rng, "l_1", "mm") for _ in lengths],
        diameters=[rng.uniform(20, 120) for _ in lengths],
        shaft_labels=[given(rng, "d_1", "mm") for _ in lengths],
        fixed=fixed,
    )
    shapes = [[rng.uniform(-1, 1) ** 3 for _ in train.xs] for _ in range(2)]
    modes = [Mode("Mode 1\n125.5 Hz", shape, ["1.25 m", "node at 0.625 m"]) for shape in shapes]
    mode_shapes(figure, train.xs, modes, top=train.bottom)


def some_beam(figure, rng):
    positions = [step / 20 for step in sorted(rng.sample(range(1, 20), rng.randint(0, 4)))]
    support = rng.choice(["cantilever", "simply-supported", "fixed", "short", "long"])
    positions += {"cantilever": [1], "simply-supported": [1.3]}.get(support, []) * rng.randint(0, 1)
    loaded_beam(
        figure,
        support,
        1,
        positions,
        [given(rng, "m_1", "kg") for _ in positions],
        [given(rng, "a", "mm") for _ in positions],
        given(rng, "L", "m"),
        label=given(rng, "d", "mm"),
        discs=rng.random() < 0.5,
    )


@pytest.mark.parametrize("draw", [some_chain, some_train, some_beam])
def test_systems_have_no_faults_whatever_the_values(draw):
    for seed in range(150):
        figure = Figure("")
        draw(figure, random.Random(seed))
        assert figure.faults() == [], seed


@pytest.mark.parametrize(("lengths", "spans"), [([1, 3], [27.5, 82.5]), ([1, 99], [26, 84])])
def test_spans_are_to_scale_but_never_too_short(lengths, spans):
    train = rotor_train(Figure(""), [1, 1, 1], lengths)
    assert [b - a for a, b in pairwise(train.xs)] == pytest.approx(spans)


def test_a_node_is_drawn_under_its_place_on_the_shaft():
    # The amplitude falls from 3 to -1 along the first metre, so the node is at 0.75 m.
    figure = Figure("")
    train = rotor_train(figure, [1, 1, 1], [1, 99])
    ((node,),) = mode_shapes(figure, train.xs, [Mode("", [3, -1, -2])], top=train.bottom)
    assert node[0] == pytest.approx(train.at(0.75)[0])


@pytest.mark.parametrize(
    ("shape", "nodes"),
    [
        ([1, 1e-16, -1], [45]),
        ([0, 1, 2], []),
        (lambda s: math.sin(3 * math.pi * s), [30, 60]),
        (lambda s: s * (1 - s) - 1e-6, []),
    ],
)
def test_nodes(shape, nodes):
    (found,) = mode_shapes(Figure(""), [0, 45, 90], [Mode("", shape)])
    assert [x for x, _ in found] == pytest.approx(nodes)


def box_of(figure, text):
    (box,) = (label.box for label in figure.layout.labels if label.text.source == text)
    return box


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("small", [0.01, 0.05, 0.1, 0.2])
@pytest.mark.parametrize("middle", [20, 40, 60, 95])
def test_a_small_amplitude_is_labelled_on_the_side_of_its_sign(middle, small, sign):
    figure = Figure("")
    mode = Mode("", [sign, sign * small, -sign * 0.8], ["0.8125 m"], ["1", "0.0525", "0.8"])
    (((_, level),),) = mode_shapes(figure, [0, middle, 115], [mode], height=9)
    assert sign * (box_of(figure, "0.0525").edge("centre")[1] - level) > 0
    assert figure.faults() == []


def test_labels_of_two_modes_do_not_read_as_a_pair():
    figure = Figure("")
    modes = [Mode("", [1, -1], values=["", "0.575"]), Mode("", [-1, 1], values=["", "0.967"])]
    mode_shapes(figure, [0, 50], modes)
    upper, lower = box_of(figure, "0.575"), box_of(figure, "0.967")
    assert upper.bottom - lower.top > 1.5 * (upper.top - upper.bottom)


@pytest.mark.parametrize(
    "draw",
    [
        lambda f: rotor_train(f, [1, 2, 3], [1]),
        lambda f: rotor_train(f, [1, 2], [0]),
        lambda f: loaded_beam(f, "propped", 1),
        lambda f: spring_chain(f, ["m"], ["k", "k", "k"]),
    ],
)
def test_impossible_systems_are_refused(draw):
    with pytest.raises(InputError):
        draw(Figure(""))
