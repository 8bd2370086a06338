"""Draw a student's response, alone or over the true one."""

import math
from collections.abc import Callable, Sequence

from eigensheet.figures import Figure
from eigensheet.formulas.writing import as_text_name
from eigensheet.units import Unit

Points = Sequence[tuple[float, float]]  # in SI
_STEPS = 360


def sampled(function: Callable[[float], float], window: tuple[float, float]) -> Points:
    times = (window[0] + (window[1] - window[0]) * step / _STEPS for step in range(_STEPS + 1))
    return [(time, x) for time in times if abs(x := function(time)) < 1e12]


def plot(
    letter: str, unit: Unit, window: tuple[float, float], own: Points, true: Points = ()
) -> Figure:
    """The axes fit the true curve if it is there, and otherwise give nothing of it away."""
    reach = max((abs(x) for _, x in true or own), default=0.0) or unit.factor
    heights = [0.0, *(x for _, x in true), *(max(-2 * reach, min(x, 2 * reach)) for _, x in own)]
    low, high = (unit.from_si(x) for x in (min(heights), max(heights)))
    room = 0.08 * (high - low) if not math.isclose(low, high, abs_tol=1e-12) else 1.0
    whose = " and ".join(["the true response"] * bool(true) + ["your response"] * bool(own))
    figure = Figure(f"A plot of {whose} against time.")
    axes = figure.axes(
        x=window,
        y=(low - room, high + room),
        x_label="Time $t$ (s)",
        y_label=f"${as_text_name(letter)}$ ({unit.text})",
        size=(110, 34),
    )
    is_paired = bool(true and own)
    if true:
        axes.curve([(t, unit.from_si(x)) for t, x in true], "true" * is_paired)
    if own:
        axes.curve([(t, unit.from_si(x)) for t, x in own], "yours" * is_paired)
    return figure
