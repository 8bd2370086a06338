import math
from itertools import pairwise

import pytest

from eigensheet.figures import Figure


def plotted(data, x=(0, 2), y=(-5, 5)):
    """The stretches of a curve, on a plot 100 mm by 50 mm."""
    figure = Figure("")
    figure.axes(x, y, size=(100, 50)).curve(data)
    return figure.layout.shapes[-1].paths


def magnification(r):
    return 1 / (1 - r * r)


@pytest.mark.parametrize(
    "data", [magnification, [(i / 50.5, magnification(i / 50.5)) for i in range(102)]]
)
def test_a_pole_breaks_the_curve_where_it_leaves_the_plot(data):
    below, above = plotted(data)
    assert below[-1] == pytest.approx((50 * math.sqrt(0.8), 50), abs=0.1)
    assert above[0] == pytest.approx((50 * math.sqrt(1.2), 0), abs=0.1)


@pytest.mark.parametrize(
    "data", [lambda x: 1e4 * (x - 1), [(i / 50.5, i * 40 - 2020) for i in range(102)]]
)
def test_a_steep_root_is_not_taken_for_a_pole(data):
    (path,) = plotted(data)
    assert [*path[0], *path[-1]] == pytest.approx([50, 0, 50, 50], abs=0.2)


def test_a_sharp_peak_reaches_its_height():
    (path,) = plotted(lambda r: 1 / math.hypot(1 - r * r, 0.004 * r), y=(0, 500))
    assert max(y for _, y in path) == pytest.approx(25, abs=0.1)


def test_every_cycle_of_a_fast_oscillation_is_drawn():
    (path,) = plotted(lambda t: 4 * math.cos(2 * math.pi * 20 * t))
    assert sum((a[1] - 25) * (b[1] - 25) < 0 for a, b in pairwise(path)) == 80


def test_a_function_is_not_asked_for_its_value_at_a_round_pole():
    asked = []
    plotted(lambda r: asked.append(r) or magnification(r))
    assert 1.0 not in asked


def test_ticks_are_round_numbers():
    figure = Figure("")
    figure.axes((-0.13, 0.47), (0, 1), y_ticks=())
    texts = [label.text.source for label in figure.layout.labels]
    assert texts == ["−0.1", "0", "0.1", "0.2", "0.3", "0.4"]


def test_bars_and_bands_stay_inside_the_plot():
    figure = Figure("")
    axes = figure.axes((0, 10), (0, 5), size=(100, 50))
    axes.band(8, 30)
    axes.bars([(2, 3), (4, 9), (6, 0)], 1)
    axes.mark(11, 1, "outside")
    boxes = [shape.box for shape in figure.layout.shapes if shape.filled]
    assert boxes == [(80, 0, 100, 50), (15, 0, 25, 30), (35, 0, 45, 50)]
