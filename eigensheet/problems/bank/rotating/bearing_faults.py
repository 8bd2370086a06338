"""The frequencies at which a damaged ball bearing rings."""

from math import pi

from eigensheet.figures import Figure, polar
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.solver import rotating

problem = Problem(
    "bearing-faults",
    "The fault frequencies of a ball bearing",
    topic="rotating",
    level="intermediate",
    minutes=10,
    keywords=["condition monitoring", "BPFO", "BPFI", "cage", "rolling element"],
)
problem.given("speed", between(600, 3600, step=10), "rpm")
problem.given("balls", between(7, 16, step=1), whole=True)
problem.given("ball_diameter", between(6, 20, step=0.1), "mm")
problem.given("pitch_diameter", between(30, 110, step=0.5), "mm")
problem.given("contact_angle", one_of(0, 15, 25, 30, 40), "deg")


@problem.step()
def ball_ratio(ball_diameter: float, pitch_diameter: float, contact_angle: float) -> float:
    """The bearing's ratio, (d/D) cos α"""
    return rotating.ball_ratio(ball_diameter, pitch_diameter, contact_angle)


@problem.part("Hz")
def cage_frequency(speed: float, ball_ratio: float) -> float:
    """The cage frequency, f_c"""
    return rotating.cage_speed(speed, ball_ratio)


@problem.part("Hz")
def outer_frequency(balls: int, cage_frequency: float) -> float:
    """The ball-pass frequency of the outer race, f_o"""
    return rotating.ball_pass(balls, cage_frequency, 0)


@problem.part("Hz")
def inner_frequency(balls: int, cage_frequency: float, speed: float) -> float:
    """The ball-pass frequency of the inner race, f_i"""
    return rotating.ball_pass(balls, cage_frequency, speed)


@problem.assume("the balls do not fit round the pitch circle.")
def balls_fit(balls: int, ball_diameter: float, pitch_diameter: float) -> bool:
    return ball_diameter < pitch_diameter and balls * ball_diameter < pi * pitch_diameter


@problem.assume("contact_angle cannot be over 90°.")
def angle_is_acute(contact_angle: float) -> bool:
    return contact_angle <= pi / 2


@problem.require
def is_like_a_stock_bearing(balls: int, ball_diameter: float, pitch_diameter: float) -> bool:
    ratio = ball_diameter / pitch_diameter
    return 0.14 < ratio < 0.27 and 0.5 < balls * ratio / pi < 0.8


@problem.mistake(
    (outer_frequency, inner_frequency), "Check which race is which: one is at rest, and one turns."
)
def races_swapped(outer_frequency: float, inner_frequency: float) -> tuple[float, float]:
    return inner_frequency, outer_frequency


@problem.mistake(cage_frequency, "The inner track is shorter than the pitch circle.")
def half_speed(speed: float) -> float:
    return rotating.cage_speed(speed, 0)


@problem.figure
def layout(balls: int, ball_diameter: Quantity, pitch_diameter: Quantity) -> Figure:
    figure = Figure(f"A bearing with {balls} balls between a fixed outer race and a turning one.")
    centre, pitch = (0, 0), 14
    ball = pitch * ball_diameter / pitch_diameter
    figure.circle(centre, pitch + ball + 2.5, fill="mid")
    figure.circle(centre, pitch + ball, fill="white")
    figure.circle(centre, pitch - ball, fill="mid")
    figure.circle(centre, 0.78 * (pitch - ball), fill="light")
    for place in range(balls):
        figure.circle(polar(centre, pitch, 360 * place / balls), ball, fill="tint")
    figure.circle(centre, pitch, style="centre")
    figure.turn(centre, 0.45 * (pitch - ball), -60, 200)
    figure.note((pitch + ball / 2, 0), f"$d$ = {ball_diameter}", (27, 8))
    figure.dimension((0, -pitch), (0, pitch), f"$D$ = {pitch_diameter}", "left", offset=25)
    return figure
