"""The speeds at which an engine's firing excites its driveline."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import rotating

problem = Problem(
    "engine-orders",
    "Engine orders and their critical speeds",
    topic="rotating",
    level="introductory",
    minutes=8,
    keywords=["Campbell diagram", "firing order", "critical speed", "torsional vibration"],
)
problem.given("frequency", between(30, 240, step=0.5), "Hz")
problem.given("cylinders", one_of(3, 4, 5, 6, 8, 10, 12), whole=True)
problem.given("strokes", one_of(2, 4, 4), whole=True)


@problem.part()
def order(cylinders: int, strokes: int) -> float:
    """The firing order, in firings for each revolution"""
    return rotating.firing_order(cylinders, strokes)


@problem.part("rpm")
def critical_speed_1(frequency: float, order: float) -> float:
    """The critical speed of the firing order, N₁"""
    return rotating.order_speed(frequency, order)


@problem.part("rpm")
def critical_speed_2(critical_speed_1: float) -> float:
    """The critical speed of twice the firing order, N₂"""
    return rotating.order_speed(critical_speed_1, 2)


@problem.assume("an engine has a cycle of 2 strokes or 4.")
def cycle_exists(strokes: int) -> bool:
    return strokes in (2, 4)


@problem.require
def speed_is_an_engines(critical_speed_1: float) -> bool:
    return 90 < critical_speed_1 < 380


@problem.mistake(order, "In a four-stroke engine, a cylinder fires only on every other turn.")
def two_stroke_order(cylinders: int, strokes: int) -> float | None:
    return rotating.firing_order(cylinders, 2) if strokes == 4 else None


@problem.mistake(order, "In a two-stroke engine, each cylinder fires on every turn.")
def four_stroke_order(cylinders: int, strokes: int) -> float | None:
    return rotating.firing_order(cylinders, 4) if strokes == 2 else None


@problem.mistake(critical_speed_2, "A higher order reaches the same frequency at a lower speed.")
def speed_doubled(critical_speed_1: float) -> float:
    return 2 * critical_speed_1


@problem.figure
def layout(cylinders: int, frequency: Quantity) -> Figure:
    figure = Figure(f"An engine of {cylinders} cylinders drives a generator through a shaft.")
    pitch = min(8, 72 / cylinders)
    end = pitch * cylinders
    figure.shaft((-4, 0), (end + 44, 0))
    for place in range(cylinders):
        x = pitch * (place + 0.5)
        rise = 2.5 * (-1) ** place
        figure.rectangle((x - 0.4 * pitch, 7), (x + 0.4 * pitch, 19), fill="white")
        figure.line((x, rise), (x, 13 + rise), style="thick")
        figure.rectangle((x - 0.4 * pitch, 11.5 + rise), (x + 0.4 * pitch, 14.5 + rise), fill="mid")
        figure.pivot((x, rise))
    figure.rotor((end + 6, 0), "flywheel", "below", diameter=20)
    figure.label((end + 26, 1.5), f"$f_n$ = {frequency}", "above")
    figure.mass((end + 54, 0), "generator", size=(20, 15))
    return figure


@problem.figure
def campbell(
    frequency: Quantity, order: Quantity, critical_speed_1: Quantity, critical_speed_2: Quantity
) -> Figure:
    plot = Plot(
        "Campbell diagram: each order is a line through the origin, which crosses the natural "
        "frequency at a critical speed.",
        Axis("Engine speed", critical_speed_1, 1.4),
        Axis("Frequency", frequency, 1.5),
    )
    plot.curve(lambda speed: order * speed, f"order {order}")
    plot.curve(lambda speed: 2 * order * speed, f"order {2 * order:g}")
    plot.level(frequency, "$f_n$")
    plot.mark(critical_speed_1, frequency, str(critical_speed_1))
    plot.mark(critical_speed_2, frequency, str(critical_speed_2))
    return plot
