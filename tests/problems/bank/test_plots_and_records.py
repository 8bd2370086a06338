"""What a student can get from a plot or a record alone must earn the marks."""

import io
import math
from itertools import product

import numpy as np
import pytest
from scipy import optimize, signal

from eigensheet import get_problem
from eigensheet.figures.shapes import PENS
from eigensheet.problems.bank._graph_paper import EYE


def drawn_curve(figure):
    """Its points on the paper, in millimetres."""
    (shape,) = (shape for shape in figure.layout.shapes if shape.pen == PENS["trace"])
    return np.array([point for path in shape.paths for point in path]).T


def values_at(figure, x, y):
    (left, bottom), (right, top) = figure.point(0, 0), figure.point(1, 1)
    return (x - left) / (right - left), (y - bottom) / (top - bottom)


def assert_correct(variant, answers):
    marks = variant.grade(answers).parts
    assert {name: marks[name].status for name in answers} == dict.fromkeys(answers, "correct")


@pytest.mark.parametrize(("seed", "units"), list(product(range(12), ["SI", "US"])))
def test_a_decay_can_be_read_by_eye(seed, units):
    variant = get_problem("decay-trace").draw(seed, units=units)
    figure, cycles, mass = variant.shown("trace"), variant.values["cycles"], variant.givens["mass"]
    xs, ys = drawn_curve(figure)
    peak = signal.argrelmax(ys)[0][cycles - 1]
    for first, later in ((EYE, -EYE), (-EYE, EYE)):
        _, start = values_at(figure, xs[0], ys[0] + first)
        time, end = values_at(figure, xs[peak] + first, ys[peak] + later)
        period, decrement = time / cycles, math.log(start / end) / cycles
        answers = {"period": period, "decrement": decrement, "frequency": math.tau / period}
        answers |= {"stiffness": mass * (math.tau / period) ** 2}
        assert_correct(variant, answers | {"damping": 2 * mass * decrement / period})


@pytest.mark.parametrize(("seed", "units"), list(product(range(12), ["SI", "US"])))
def test_a_resonance_can_be_read_by_eye(seed, units):
    variant = get_problem("measured-resonance").draw(seed, units=units)
    figure = variant.shown("sweep")
    xs, ys = drawn_curve(figure)
    top = ys.argmax()
    for slip in (EYE, -EYE):
        level = ys[top] / math.sqrt(2)
        low = np.interp(level, ys[:top], xs[:top]) - slip
        high = np.interp(-level, -ys[top:], xs[top:]) + slip
        frequency, peak = values_at(figure, xs[top] - slip, ys[top] + slip)
        width = values_at(figure, high, 0)[0] - values_at(figure, low, 0)[0]
        answers = {"frequency": frequency, "peak": peak, "bandwidth": width}
        answers["damping_ratio"] = ratio = width / frequency / 2
        assert_correct(variant, answers | {"stiffness": variant.givens["force"] / 2 / ratio / peak})


@pytest.mark.parametrize(("seed", "units"), list(product(range(12), ["SI", "US"])))
def test_a_design_spectrum_can_be_read_by_eye(seed, units):
    variant = get_problem("design-spectrum").draw(seed, units=units)
    figure, mass = variant.shown("spectrum"), variant.givens["mass"]
    period = math.tau * math.sqrt(mass / variant.givens["stiffness"])
    for slip in (EYE, -EYE):
        height = np.interp(figure.point(period, 0)[0] - slip, *drawn_curve(figure))
        _, read = values_at(figure, 0, height + slip)
        drift = mass * read / variant.givens["stiffness"]
        assert_correct(variant, {"acceleration": read, "drift": drift, "base_shear": mass * read})


def by_half_power(time, record, band):
    hertz, size = np.fft.rfftfreq(len(time), time[1]), np.abs(np.fft.rfft(record))
    top = np.where((hertz > band[0]) & (hertz < band[1]), size, 0).argmax()
    level, edges = size[top] / math.sqrt(2), []
    for way in (-1, 1):
        out = next(top + way * n for n in range(200) if size[top + way * n] < level)
        edges.append(np.interp(level, size[[out, out - way]], hertz[[out, out - way]]))
    return hertz[top], (edges[1] - edges[0]) / 2 / hertz[top]


def by_decrement(time, record, band):
    hertz, _ = by_half_power(time, record, band)
    band_pass = signal.butter(2, [0.7 * hertz, 1.4 * hertz], "band", fs=1 / time[1], output="sos")
    alone = signal.sosfilt(band_pass, record)
    peaks = signal.argrelmax(alone)[0][4:]  # once the filter has settled
    peaks = peaks[: np.argmax(alone[peaks] < alone[peaks[0]] / 4) + 1]
    slope = np.polyfit(np.arange(len(peaks)), np.log(alone[peaks]), 1)[0]
    return (len(peaks) - 1) / np.ptp(time[peaks]), -slope / math.tau


def by_fitting(time, record, band):
    def decay(t, size, hertz, ratio):
        return size * np.exp(-ratio * math.tau * hertz * t) * np.sin(math.tau * hertz * t)

    return optimize.curve_fit(decay, time, record, [10, *by_half_power(time, record, band)])[0][1:]


def estimates(variant, method):
    (file,) = variant.data_files
    time, record = np.loadtxt(io.BytesIO(file.data), delimiter=",", skiprows=1).T
    answers = {}
    for number, band in enumerate([(5, 60), (60, 400)], 1):
        hertz, answers[f"damping_ratio_{number}"] = method(time, record, band)
        answers[f"frequency_{number}"] = math.tau * hertz
    return answers


@pytest.mark.parametrize("seed", range(12))
def test_the_usual_methods_earn_a_hammer_tests_marks(seed):
    variant = get_problem("hammer-test").draw(seed)
    for method in (by_half_power, by_decrement, by_fitting):
        assert_correct(variant, estimates(variant, method))


@pytest.mark.parametrize(
    ("id", "arrangement"),
    [
        ("spring-network", lambda givens: givens["layout"]),
        ("mass-network", lambda givens: (givens["from_nodes"], givens["to_nodes"])),
        ("lever", lambda g: [round(x / g["length"], 3) for x in g["spring_positions"]]),
    ],
)
def test_arrangements_differ(id, arrangement):
    assert len({str(arrangement(get_problem(id).draw(seed).givens)) for seed in range(100)}) >= 30
