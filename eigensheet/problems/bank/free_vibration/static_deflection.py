"""A natural frequency from nothing but the static deflection."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.solver import oscillator

problem = Problem(
    "static-deflection",
    "Frequency from static deflection",
    topic="free-vibration",
    level="introductory",
    minutes=5,
    keywords=["sag", "natural frequency", "weight"],
)
problem.given("machine", one_of("pump", "fan", "compressor", "generator"), default="machine")
problem.given(
    "deflection", between(1, 30, step=0.01), "mm", us=(between(0.04, 1.6, step=0.001), "in")
)


@problem.part("Hz")
def frequency(deflection: float, gravity: float) -> float:
    """The natural frequency"""
    return oscillator.frequency_from_sag(deflection, gravity)


@problem.mistake("deflection", "Check that the deflection and g use the same unit of length.")
def mixed_lengths(deflection: float, units: str) -> float:
    """Millimetres taken for metres, or inches for feet."""
    return deflection * (12 if units == "US" else 1000)


@problem.formula("rad/s", symbols={"g": "gravity", "delta": "deflection"})
def frequency_formula(frequency: float) -> float:
    return frequency


@problem.figure
def layout(machine: str, deflection: Quantity) -> Figure:
    figure = Figure(f"Two springs, first unloaded and then compressed by the {machine}.")
    free = 20
    loaded = free - 3.5 - 90 * min(deflection, 0.04)
    figure.wall((-16, 0), (56, 0))
    for middle, height, caption in ((0, free, "unloaded"), (40, loaded, "loaded, at rest")):
        for x in (middle - 8, middle + 8):
            figure.spring((x, 0), (x, height))
        figure.shaft((middle - 13, height + 0.5), (middle + 13, height + 0.5), thickness=1)
        figure.label((middle, -2.5), caption, "below")
    figure.mass((40, loaded + 7.5), machine, size=(22, 13))
    figure.line((13, free), (28, free), style="guide")
    figure.dimension((53, loaded), (53, free), f"$δ$ = {deflection}", "right", offset=5)
    return figure


@problem.figure
def trend(deflection: Quantity, frequency: Quantity, gravity: Quantity) -> Figure:
    figure = Figure("Natural frequency against static deflection: it falls, ever more slowly.")
    sag, rate = deflection.unit, frequency.unit
    end = 4.6 * deflection.number
    axes = figure.axes(
        x=(0, end),
        y=(0, 2.2 * frequency.number),
        x_label=f"Static deflection ({sag.text})",
        y_label=f"$f_n$ ({rate.text})",
        size=(100, 36),
    )
    axes.curve(
        lambda at: rate.from_si(oscillator.frequency_from_sag(sag.to_si(at), gravity)),
        over=(end / 50, end),
    )
    for at in (deflection, deflection.like(4 * deflection)):
        found = frequency.like(oscillator.frequency_from_sag(at, gravity))
        axes.mark(at.number, found.number, str(found), "above-right")
    return figure
