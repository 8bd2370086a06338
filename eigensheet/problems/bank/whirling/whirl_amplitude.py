"""The whirl of a light shaft that carries an eccentric disc away from midspan."""

from eigensheet.figures import Figure, loaded_beam
from eigensheet.problems import Derivation, Problem, Quantity, between
from eigensheet.problems.bank import _motion, _steps
from eigensheet.problems.bank._materials import SHAFT_METALS, made_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.whirling._horizontal import with_critical_speed, with_section
from eigensheet.solver import beams, forced, sections, whirling
from eigensheet.solver.beams import Support

SUPPORT = Support.SIMPLY_SUPPORTED
SAFE_STRESS = 100e6

problem = Problem(
    "whirl-amplitude",
    "Whirl of a shaft with an eccentric disc",
    topic="whirling",
    level="introductory",
    minutes=15,
    keywords=["critical speed", "eccentricity", "rotor"],
)
problem.given("mass", between(5, 40, step=0.5), "kg")
problem.given(
    "diameter", between(12, 35, step=1), "mm", us=(between(0.5, 1.375, step=0.0625), "in")
)
problem.given("length", between(400, 1000, step=25), "mm")
problem.given("position", between(100, 750, step=25), "mm")
problem.given("eccentricity", between(0.05, 0.5, step=0.01), "mm")
problem.given("speed", between(500, 3600, step=50), "rpm")
made_of(problem, SHAFT_METALS, "modulus")
with_section(problem)


@problem.step("kN/m")
def stiffness(length: float, position: float, modulus: float, second_moment: float) -> float:
    """The stiffness"""
    rigidity = beams.flexural_rigidity(modulus, second_moment)
    return beams.stiffness(SUPPORT, length, rigidity, position)


problem.part("mm")(_steps.deflection)


@problem.assume("the disc must lie between the bearings: position must be less than length.")
def disc_is_between_the_bearings(length: float, position: float) -> bool:
    return position < length


@problem.require
def disc_is_well_off_centre(length: float, position: float) -> bool:
    return 0.12 < abs(position / length - 0.5) < 0.3


with_critical_speed(problem)


@problem.step()
def ratio(speed: float, critical_speed: float) -> float:
    """The frequency ratio, r"""
    return forced.frequency_ratio(speed, critical_speed)


@problem.step()
def ratio_squared(ratio: float) -> float:
    """The square of the frequency ratio"""
    return ratio**2


@problem.part("mm")
def amplitude(eccentricity: float, ratio_squared: float) -> float:
    """The amplitude"""
    return eccentricity * forced.unbalance_magnification(ratio_squared**0.5)


@problem.require
def speed_is_near_but_not_at_the_critical(ratio: float) -> bool:
    return 0.4 < ratio < 0.85 or 1.2 < ratio < 2.4


@problem.require
def shaft_is_not_overstressed(
    length: float,
    position: float,
    diameter: float,
    second_moment: float,
    stiffness: float,
    deflection: float,
    amplitude: float,
) -> bool:
    moment = beams.peak_moment(SUPPORT, length, [stiffness * (deflection + amplitude)], [position])
    return sections.bending_stress(moment, second_moment, diameter) < SAFE_STRESS


@problem.mistake(
    stiffness,
    "The disc is not at midspan: check which deflection formula you used.",
    once=True,
    shows_in=("deflection",),
)
def disc_at_midspan(length: float, modulus: float, second_moment: float) -> float:
    return stiffness(length, length / 2, modulus, second_moment)


@problem.mistake(
    amplitude, "The unbalanced force grows with the speed: check the top of your fraction."
)
def constant_force(eccentricity: float, ratio: float) -> float:
    return eccentricity * forced.magnification(ratio)


problem.step()(_steps.system)


problem.symbols({"m": "mass", "k": "stiffness", "e": "eccentricity", "omega": "speed"})
problem.model("system", "x", forces=["m e omega^2 cos(omega t)"])


@problem.formula(
    "mm",
    symbols={"e": "eccentricity", "omega": "speed", "omega_c": "critical_speed"},
    written="e omega^2/(omega_c^2 - omega^2)",
    where=lambda speed, critical_speed: speed < critical_speed,
)
def amplitude_formula(eccentricity: float, speed: float, critical_speed: float) -> float:
    return eccentricity * forced.unbalance_magnification(speed / critical_speed)


@problem.derivation()
def derivation() -> Derivation:
    balance, critical = "k y = m omega^2 (y + e)", "omega_c = sqrt(k/m)"
    result = "y/e = r^2/(1 - r^2)"
    return Derivation(
        {"the balance of forces": balance, "the critical speed": critical, "the result": result},
        (
            "The bent shaft supplies the force that keeps the centre of mass on its circle.",
            balance,
            "y = m e omega^2/(k - m omega^2)",
            "This grows without limit at the critical speed.",
            critical,
            "Divide above and below by the stiffness.",
            result,
        ),
        unknowns={"y": "m e omega^2/(k - m omega^2)", "omega_c omega_n omega_cr": "sqrt(k/m)"},
        quantities={"r": "omega/omega_c"},
        usual={"x": "y cos(omega t)"},
        is_printed=True,
    )


@problem.figure
def layout(
    mass: Quantity, diameter: Quantity, length: Quantity, position: Quantity, eccentricity: Quantity
) -> Figure:
    figure = Figure("A horizontal shaft in short bearings, with an eccentric disc between them.")
    shaft = loaded_beam(
        figure,
        "short",
        length,
        [position],
        [f"{mass_label(mass)}\n$e$ = {eccentricity}"],
        [f"$a$ = {position}"],
        f"$L$ = {length}",
        label=f"$d$ = {diameter}",
        discs=True,
    )
    x, y = shaft.at(position)
    figure.centre_of_mass((x, y + 4.5))
    return figure


@problem.figure
def response(
    eccentricity: Quantity, speed: Quantity, critical_speed: Quantity, amplitude: Quantity
) -> Figure:
    figure = Figure("Whirl against speed: it peaks at the critical speed, then falls towards e.")
    rpm, size = critical_speed.unit, amplitude.unit
    axes = figure.axes(
        x=(0, rpm.from_si(max(2.6 * critical_speed, 1.15 * speed))),
        y=(0, size.from_si(max(4 * eccentricity, 1.3 * amplitude))),
        x_label=f"Speed ({rpm.text})",
        y_label=f"Whirl ({size.text})",
    )
    axes.curve(
        lambda at: size.from_si(whirling.amplitude(eccentricity, rpm.to_si(at), critical_speed))
    )
    axes.vline(critical_speed.number, "$ω_c$")
    axes.hline(size.from_si(eccentricity), f"$e$ = {eccentricity}")
    axes.mark(rpm.from_si(speed), amplitude.number, str(amplitude))
    return figure


_motion.on_a_beam(problem, lambda v: (SUPPORT, v["position"] / v["length"]), "critical_speed")


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "Places the centre of mass: outside below the critical speed, or inside above it"),
        (1, "Stiffening raises the critical speed: less whirl if running below it, more if above"),
        (1, "Balancing reduces the whirl in proportion, and leaves the critical speed unchanged"),
    ]
