"""Students who take a textbook's route, keeping three figures, earn full marks."""

from math import atan, cos, degrees, pi, radians, sin, sqrt

import pytest

import eigensheet
from eigensheet.errors import InputError
from eigensheet.sheets import typst_pdf
from eigensheet.sheets.model import Heading, Sheet, whole_exercise

SEEDS = range(25)
FOOT, POUND = 0.3048, 0.45359237


def w(number):
    """The number as it is written down."""
    return float(f"{number:.3g}")


def cosine_and_sine(mass, stiffness, initial_displacement, initial_velocity, time):
    omega = w(sqrt(w(stiffness / mass)))
    first, second, angle = initial_displacement, w(initial_velocity / omega), w(omega * time)
    x = w(w(first * w(cos(angle))) + w(second * w(sin(angle))))
    return {
        "amplitude": w(sqrt(w(w(first**2) + w(second**2)))),
        "displacement": x,
        "velocity": w(w(initial_velocity * w(cos(angle))) - w(first * omega * w(sin(angle)))),
        "acceleration": w(-w(omega**2) * x),
    }


def lag_in_degrees(mass, stiffness, initial_displacement, initial_velocity, time):
    omega = w(sqrt(stiffness / mass))
    second = w(initial_velocity / omega)
    size = w(sqrt(initial_displacement**2 + second**2))
    lag = w(degrees(atan(second / initial_displacement)) + 180 * (initial_displacement < 0))
    angle = radians(w(degrees(omega * time)) - lag)
    return {"displacement": w(size * cos(angle)), "velocity": w(-omega * size * sin(angle))}


def peaks_first(amplitude, angular_frequency, phase, time):
    angle = w(w(angular_frequency * time) + phase)
    return {
        "velocity": w(w(angular_frequency * amplitude) * w(cos(angle))),
        "acceleration": w(-w(angular_frequency**2 * amplitude) * w(sin(angle))),
    }


def inertia_in_two_terms(mass, distance, gyration, stiffness, spring_distance, swing):
    inertia = w(w(mass * gyration**2) + w(mass * distance**2))
    square = w(w(w(mass * 9.81 * distance) + w(stiffness * spring_distance**2)) / inertia)
    return {
        "inertia": inertia,
        "frequency": w(sqrt(square)),
        "peak_acceleration": w(square * w(swing)),
    }


def frequency_in_hertz(mass, added_mass, radius, period, swing):
    omega = w(2 * pi * w(1 / period))
    inertia = w(w(w(added_mass * 9.81 * radius) / w(omega**2)) - w(added_mass * radius**2))
    return {
        "inertia": inertia,
        "gyration": w(sqrt(w(inertia / mass))),
        "peak_velocity": w(omega * w(swing)),
    }


def feet_and_slugs(liquid, diameter, mass, density):
    area = w(pi / 4 * w(diameter / FOOT) ** 2)
    stiffness = w(density * FOOT**3 / POUND * area)
    omega = w(sqrt(stiffness / w(mass / POUND / 32.2)))
    return {"stiffness": f"{stiffness} lbf/ft", "frequency": f"{w(omega / (2 * pi))} Hz"}


def moments_about_the_axle(stiffness, mass, inertia, radius, amplitude):
    omega = w(sqrt(w(stiffness * radius**2) / w(inertia + w(mass * radius**2))))
    peak = w(w(omega**2) * amplitude)
    return {
        "frequency": omega,
        "rope_force_max": w(mass * w(9.81 + peak)),
        "rope_force_min": w(mass * w(9.81 - peak)),
    }


def decrement_from_the_period(mass, stiffness, damping):
    omega = w(sqrt(stiffness / mass))
    zeta = w(damping / w(2 * mass * omega))
    damped = w(omega * w(sqrt(1 - zeta**2)))
    return {
        "damping_ratio": zeta,
        "damped_frequency": damped,
        "decrement": w(zeta * omega * w(2 * pi / damped)),
    }


def seismic_terms(natural_frequency, damping_ratio, forcing_frequency):
    ratio = w(forcing_frequency / natural_frequency)
    square = w(ratio**2)
    return square, w(sqrt(w(w(w(1 - square) ** 2) + w(w(2 * damping_ratio * ratio) ** 2))))


def vibrometer_term_by_term(reading, **instrument):
    square, root = seismic_terms(**instrument)
    return {"response_ratio": w(square / root), "amplitude": w(reading / w(square / root))}


def accelerometer_term_by_term(reading, **instrument):
    response = w(1 / seismic_terms(**instrument)[1])
    return {"response_ratio": response, "acceleration": w(reading / response)}


def speed_squared_first(unbalance_mass, eccentricity, speed):
    return {"force": w(w(2 * unbalance_mass * eccentricity) * w(w(speed) ** 2))}


ROUTES = [
    ("spring-mass", "SI", cosine_and_sine),
    ("spring-mass", "SI", lag_in_degrees),
    ("shm-motion", "SI", peaks_first),
    ("compound-pendulum", "SI", inertia_in_two_terms),
    ("wheel-inertia", "SI", frequency_in_hertz),
    ("floating-body", "US", feet_and_slugs),
    ("drum-hoist", "SI", moments_about_the_axle),
    ("damped-decay", "SI", decrement_from_the_period),
    ("vibrometer", "SI", vibrometer_term_by_term),
    ("accelerometer", "SI", accelerometer_term_by_term),
    ("mechanical-exciter", "SI", speed_squared_first),
]


@pytest.mark.parametrize(("problem", "units", "route"), ROUTES)
def test_another_route_is_correct(problem, units, route):
    for seed in SEEDS:
        variant = eigensheet.get_problem(problem).draw(seed, units=units)
        answers = route(**variant.givens)
        marks = variant.grade(answers).parts
        assert {marks[name].status for name in answers} == {"correct"}, seed


@pytest.mark.parametrize(
    ("problem", "change", "cause"),
    [
        ("spring-mass", {"initial_displacement": 0, "initial_velocity": 0}, "never moves"),
        ("wheel-inertia", {"period": 0.5}, "too short"),
        ("drum-hoist", {"amplitude": 0.5}, "slack"),
        ("damped-decay", {"damping": 1e5}, "oscillat"),
    ],
)
def test_givens_outside_the_model_are_refused(problem, change, cause):
    problem = eigensheet.get_problem(problem)
    with pytest.raises(InputError, match=cause):
        problem.with_givens(**problem.draw(0).givens | change)


@pytest.mark.parametrize(
    ("problem", "change"),
    [
        ("spring-mass", {"initial_displacement": 0, "time": 0}),
        ("shm-motion", {"phase": 0, "time": 0}),
        ("compound-pendulum", {"gyration": 0, "stiffness": 0}),
        ("vibrometer", {"damping_ratio": 0}),
        ("accelerometer", {"damping_ratio": 0}),
    ],
)
def test_a_given_of_zero_typesets(problem, change):
    problem = eigensheet.get_problem(problem)
    variant = problem.with_givens(**problem.draw(0).givens | change)
    sheet = Sheet(Heading("Example"), "0", "", (whole_exercise(variant),))
    assert typst_pdf.solution_pdf(sheet).startswith(b"%PDF")


def test_a_wrong_frequency_is_followed_through_near_a_zero_crossing():
    givens = {"initial_displacement": 0.02, "initial_velocity": 0, "time": 0.125}
    variant = eigensheet.get_problem("spring-mass").with_givens(mass=5, stiffness=2000, **givens)
    # Their angle of 12.3 × 0.125 = 1.5375 rad is written as 1.54, which moves the cosine by 7%.
    for displacement, status in ((0.02 * cos(1.54), "follow-through"), (0.0011, "wrong")):
        marks = variant.grade({"frequency": 12.3, "displacement": displacement}).parts
        assert marks["displacement"].status == status


def test_an_answer_in_radians_per_second_may_be_rounded_in_hertz_first():
    givens = {"mass": 39, "added_mass": 1.1, "radius": 0.28, "period": 5, "swing": radians(6)}
    variant = eigensheet.get_problem("wheel-inertia").with_givens(**givens)
    hertz = w(w(radians(6)) * w(2 * pi / 5) / (2 * pi))
    marks = variant.grade({"peak_velocity": w(2 * pi * hertz)}).parts
    assert marks["peak_velocity"].status == "correct"
