"""Choose an absorber that keeps a machine quiet over a range of speeds."""

from dataclasses import dataclass
from math import isinf

from eigensheet.figures import Figure
from eigensheet.problems import Limit, Problem, Quantity, at_most, between, one_of
from eigensheet.problems.bank._absorber_figure import machine_with_absorber
from eigensheet.solver import absorbers, forced, oscillator
from eigensheet.solver.absorbers import Response, Window

MASS_USED = 0.9  # of the limit, in the key's design
ROOM = 1.25  # each limit over what a plain design reaches


@dataclass(frozen=True)
class Trial:
    """The stiffnesses that each limit allows at one end of the speed range."""

    terms: tuple[float, float]
    amplitude: Window
    stroke: Window


problem = Problem(
    "absorber-open-design",
    "Design an absorber for a speed range",
    topic="design",
    level="advanced",
    minutes=35,
    keywords=["tuned absorber", "damping"],
)
problem.given("resonance", one_of("low", "high"), optional=True)  # its place in the range
problem.given("mass", between(80, 240, step=5), "kg", us=(between(180, 520, step=10), "lb"))
problem.given("force", between(100, 450, step=10), "N", us=(between(24, 100, step=2), "lbf"))
problem.given("speed_min", between(900, 1600, step=10), "rpm")
problem.given("speed_max", between(1020, 1900, step=10), "rpm")
problem.given("mass_limit", between(18, 60, step=1), "kg", us=(between(40, 130, step=2), "lb"))


@problem.derive("kN/m", figures=3)
def stiffness(resonance: str, mass: float, speed_min: float, speed_max: float) -> float:
    share = 0.2 if resonance == "low" else 0.8
    return oscillator.stiffness_for_frequency(mass, speed_min + share * (speed_max - speed_min))


@problem.step()
def plain_design(
    mass: float,
    stiffness: float,
    force: float,
    speed_min: float,
    speed_max: float,
    mass_limit: float,
) -> Response:
    """What an absorber tuned to mid-range reaches. The limits are drawn from it, so it passes."""
    absorber = MASS_USED * mass_limit
    spring = oscillator.stiffness_for_frequency(absorber, (speed_min + speed_max) / 2)
    return absorbers.worst_response(mass, stiffness, absorber, spring, force, speed_min, speed_max)


@problem.derive("mm", figures=2, us="mil")
def amplitude_limit(plain_design: Response) -> float:
    return ROOM * plain_design.machine


@problem.derive("mm", figures=2, us="mil")
def stroke_limit(plain_design: Response) -> float:
    return ROOM * plain_design.stroke


@problem.step()
def trials(
    mass: float,
    stiffness: float,
    force: float,
    speed_min: float,
    speed_max: float,
    amplitude_limit: float,
    stroke_limit: float,
    absorber_mass: float,
) -> tuple[Trial, ...]:
    ends = []
    for speed in (speed_min, speed_max):
        terms = absorbers.inertia_terms(mass, stiffness, absorber_mass, speed)
        amplitude = absorbers.amplitude_window(terms, force, amplitude_limit)
        ends.append(Trial(terms, amplitude, absorbers.stroke_window(terms, force, stroke_limit)))
    return tuple(ends)


@problem.step()
def window(trials: tuple[Trial, ...]) -> Window:
    slow, fast = trials
    return slow.amplitude & slow.stroke & fast.amplitude & fast.stroke


@problem.design("kg")
def absorber_mass(
    mass: float,
    stiffness: float,
    force: float,
    speed_min: float,
    speed_max: float,
    amplitude_limit: float,
    stroke_limit: float,
    mass_limit: float,
) -> float:
    lighter = MASS_USED * mass_limit
    limits = amplitude_limit, stroke_limit
    ends = trials(mass, stiffness, force, speed_min, speed_max, *limits, lighter)
    return lighter if has_a_design(window(ends)) else mass_limit


@problem.design("kN/m")
def absorber_stiffness(window: Window, absorber_mass: float, speed_max: float) -> float:
    if isinf(window.greatest):
        return max(
            ROOM * window.least, oscillator.stiffness_for_frequency(absorber_mass, speed_max)
        )
    return (window.least + window.greatest) / 2


@problem.step()
def worst(
    mass: float,
    stiffness: float,
    absorber_mass: float,
    absorber_stiffness: float,
    force: float,
    speed_min: float,
    speed_max: float,
) -> Response:
    return absorbers.worst_response(
        mass, stiffness, absorber_mass, absorber_stiffness, force, speed_min, speed_max
    )


@problem.criterion("The machine's greatest amplitude", "mm", us="mil")
def machine_is_quiet(worst: Response, amplitude_limit: float) -> Limit:
    return at_most(worst.machine, amplitude_limit)


@problem.criterion("The absorber's greatest relative amplitude", "mm", us="mil")
def stroke_fits(worst: Response, stroke_limit: float) -> Limit:
    return at_most(worst.stroke, stroke_limit)


@problem.criterion("The absorber's mass", "kg")
def absorber_is_light(absorber_mass: float, mass_limit: float) -> Limit:
    return at_most(absorber_mass, mass_limit)


@problem.assume("speed_min must be less than speed_max.")
def speeds_are_in_order(speed_min: float, speed_max: float) -> bool:
    return speed_min < speed_max


@problem.assume(
    "no absorber meets the limits with a resonance on each side "
    "of the speed range. Raise a limit or narrow the range."
)
def has_a_design(window: Window) -> bool:
    return window.least < window.greatest


@problem.require
def range_and_mass_are_usual(
    speed_min: float, speed_max: float, mass: float, mass_limit: float
) -> bool:
    return 1.1 < speed_max / speed_min < 1.28 and 0.12 < mass_limit / mass < 0.32


@problem.require
def force_is_modest(force: float, mass: float, gravity: float) -> bool:
    return force < 0.2 * oscillator.weight(mass, gravity)


@problem.require
def limits_are_believable(
    amplitude_limit: float, stroke_limit: float, speed_max: float, gravity: float
) -> bool:
    gentle = amplitude_limit * speed_max**2 < 0.35 * gravity
    return gentle and 0.04e-3 < amplitude_limit < 0.25e-3 and stroke_limit < 8e-3


@problem.require
def stiffness_matters_but_has_room(window: Window) -> bool:
    return 1.04 * window.least < window.greatest < 1.2 * window.least


@problem.require
def key_has_room(worst: Response, amplitude_limit: float, stroke_limit: float) -> bool:
    return worst.machine < 0.92 * amplitude_limit and worst.stroke < 0.92 * stroke_limit


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, force: Quantity, mass_limit: Quantity) -> Figure:
    return machine_with_absorber(
        machine=f"$m_1$ = {mass}",
        mounts=f"$k_1$ = {stiffness} in all",
        absorber=f"$m_2$ ≤ {mass_limit}",
        spring="$k_2$",
        force=f"$F_0$ sin $ωt$\n$F_0$ = {force}",
    )


@problem.figure
def response(
    mass: float,
    stiffness: float,
    force: float,
    absorber_mass: float,
    absorber_stiffness: float,
    speed_min: Quantity,
    speed_max: Quantity,
    amplitude_limit: Quantity,
) -> Figure:
    figure = Figure(
        "The machine's amplitude against speed. Alone it resonates; with the absorber it stays "
        "under its limit all through the running range."
    )
    speed, size = speed_min.unit, amplitude_limit.unit
    static = forced.static_displacement(force, stiffness)
    axes = figure.axes(
        x=(0.65 * speed_min.number, 1.35 * speed_max.number),
        y=(0, size.from_si(max(3 * amplitude_limit, 5 * static))),
        x_label=f"Speed ({speed.text})",
        y_label=f"Amplitude ({size.text})",
        size=(125, 44),
    )

    def fitted(at: float) -> float:
        motion = absorbers.response(
            mass, stiffness, absorber_mass, absorber_stiffness, force, speed.to_si(at)
        )
        return size.from_si(abs(motion.machine))

    def alone(at: float) -> float:
        ratio = speed.to_si(at) / oscillator.natural_frequency(mass, stiffness)
        return size.from_si(static * forced.magnification(ratio))

    axes.band(speed_min.number, speed_max.number, "running range")
    axes.curve(fitted, "with the absorber")
    axes.curve(alone, "without it")
    axes.hline(amplitude_limit.number, "limit")
    return figure
