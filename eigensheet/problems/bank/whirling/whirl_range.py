"""The band of speeds at which a whirling shaft is overstressed."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank import _motion, _steps
from eigensheet.problems.bank._materials import SHAFT_METALS, made_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import beams, oscillator, sections, whirling
from eigensheet.solver.whirling import Bearings

problem = Problem(
    "whirl-range",
    "Unsafe speeds of a whirling shaft",
    topic="whirling",
    level="advanced",
    minutes=25,
    keywords=["critical speed", "bending stress", "unsafe range"],
)
problem.given("bearings", one_of(*Bearings))
problem.given(
    "diameter", between(10, 30, step=1), "mm", us=(between(0.375, 1.25, step=0.0625), "in")
)
problem.given("length", between(400, 1200, step=25), "mm")
problem.given("mass", between(4, 40, step=0.5), "kg")
problem.given("eccentricity", between(0.2, 0.9, step=0.05), "mm")
problem.given("stress", between(60, 130, step=5), "MPa")
made_of(problem, SHAFT_METALS, "modulus")


@problem.step("mm^4")
def second_moment(diameter: float) -> float:
    """The second moment of area, I"""
    return sections.round_second_moment(diameter)


@problem.step("kN/m")
def stiffness(bearings: Bearings, length: float, modulus: float, second_moment: float) -> float:
    """The stiffness"""
    rigidity = beams.flexural_rigidity(modulus, second_moment)
    return beams.midspan_stiffness(bearings.support, length, rigidity)


problem.part("mm")(_steps.deflection)


@problem.part("rpm")
def critical_speed(deflection: float, gravity: float) -> float:
    """The critical speed"""
    return oscillator.frequency_from_sag(deflection, gravity)


@problem.step("N*m")
def moment(stress: float, second_moment: float, diameter: float) -> float:
    """The bending moment"""
    return sections.moment_at_stress(stress, second_moment, diameter)


@problem.part("N")
def load(bearings: Bearings, length: float, moment: float) -> float:
    """The load at which the stress reaches its limit"""
    return whirling.load_for_moment(bearings, length, moment)


@problem.part("mm")
def allowed_deflection(load: float, mass: float, deflection: float, gravity: float) -> float:
    """The deflection at that load"""
    # Scaled from the static deflection, so that a slip in the stiffness is carried forward.
    return load / oscillator.stiffness_from_sag(mass, deflection, gravity)


@problem.part("rpm")
def speed_low(critical_speed: float, eccentricity: float, allowed_deflection: float) -> float:
    """The lower end of the unsafe range"""
    return whirling.band_low(critical_speed, eccentricity, allowed_deflection)


@problem.part("rpm")
def speed_high(critical_speed: float, eccentricity: float, allowed_deflection: float) -> float:
    """The upper end of the unsafe range"""
    return whirling.band_high(critical_speed, eccentricity, allowed_deflection)


@problem.require
def sag_is_slight(deflection: float) -> bool:
    return 0.1e-3 < deflection < 2.5e-3


@problem.require
def band_is_closed_and_wide(allowed_deflection: float, eccentricity: float) -> bool:
    return 1.5 * eccentricity < allowed_deflection < 6 * eccentricity


@problem.mistake(
    (stiffness, load),
    "Check what this type of bearing does to the slope at the ends of the shaft.",
    once=True,
    shows_in=("deflection", load),
)
def other_bearings(
    bearings: Bearings, length: float, modulus: float, second_moment: float, moment: float
) -> tuple[float, float]:
    other = Bearings.SHORT if bearings is Bearings.LONG else Bearings.LONG
    return stiffness(other, length, modulus, second_moment), load(other, length, moment)


@problem.mistake(
    second_moment, "The shaft bends: check which second moment of area bending takes.", once=True
)
def polar_moment(diameter: float) -> float:
    return sections.polar_moment(diameter)


@problem.mistake(
    (speed_low, speed_high),
    "The whirl depends on the square of the speed ratio: check your last step to the speed.",
)
def no_square_root(
    critical_speed: float, speed_low: float, speed_high: float
) -> tuple[float, float]:
    return speed_low**2 / critical_speed, speed_high**2 / critical_speed


@problem.figure
def layout(
    bearings: Bearings, diameter: Quantity, length: Quantity, mass: Quantity, eccentricity: Quantity
) -> Figure:
    figure = Figure(f"A vertical shaft between {bearings} bearings, with a disc at midspan.")
    long = bearings is Bearings.LONG
    top, reach = 28 + 10 * length, 5.5 if long else 0
    figure.shaft((0, -reach - 4), (0, top + reach + 4), thickness=1.2 + 50 * diameter)
    figure.bearing((0, -reach), long=long, vertical=True, bore=1.2 + 50 * diameter)
    figure.bearing(
        (0, top + reach),
        f"{bearings} bearings",
        "right",
        long=long,
        vertical=True,
        bore=1.2 + 50 * diameter,
    )
    figure.rotor((0, top / 2), mass_label(mass), "right", diameter=28, vertical=True)
    figure.centre_of_mass((6, top / 2))
    figure.note((6, top / 2 - 1.5), f"centre of mass, $e$ = {eccentricity} off the axis", (15, 8))
    figure.note((1, top * 0.8), f"$d$ = {diameter}", (12, top * 0.8))
    figure.dimension((-14, top / 2), (-14, top), "$L$/2", "left", offset=4)
    figure.dimension((-6, 0), (-6, top), f"$L$ = {length}", "left", offset=22)
    return figure


@problem.figure
def unsafe_band(
    eccentricity: Quantity,
    critical_speed: Quantity,
    allowed_deflection: Quantity,
    speed_low: Quantity,
    speed_high: Quantity,
) -> Figure:
    figure = Figure("Whirl against speed: it exceeds the allowed deflection in a band of speeds.")
    speed, whirl = critical_speed.unit, allowed_deflection.unit
    axes = figure.axes(
        x=(0, 2.2 * critical_speed.number),
        y=(0, 2 * allowed_deflection.number),
        x_label=f"Speed ({speed.text})",
        y_label=f"Whirl ({whirl.text})",
    )
    axes.band(speed_low.number, speed_high.number, "unsafe")
    axes.curve(
        lambda at: whirl.from_si(whirling.amplitude(eccentricity, speed.to_si(at), critical_speed))
    )
    axes.hline(allowed_deflection.number, f"$s$ = {allowed_deflection}")
    axes.mark(speed_low.number, allowed_deflection.number, str(speed_low))
    axes.mark(speed_high.number, allowed_deflection.number, str(speed_high))
    return figure


_motion.on_a_beam(problem, lambda v: (v["bearings"].support, 0.5), "critical_speed")
