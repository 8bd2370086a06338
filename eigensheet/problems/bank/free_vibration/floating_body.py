"""An upright cylinder that bobs in a liquid."""

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy, one_of
from eigensheet.problems.bank import _one_mass, _steps
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import equivalent, sections
from eigensheet.units import unit

# The round figures that handbooks give, in kg/m³ and in lb/ft³.
DENSITIES = {
    "fresh water": (1000, 62.4),
    "sea water": (1025, 64.0),
    "brine": (1200, 75.0),
    "diesel oil": (850, 53.0),
    "kerosene": (800, 50.0),
}
INCH = unit("in").factor

problem = Problem(
    "floating-body",
    "A bobbing float",
    topic="free-vibration",
    level="introductory",
    minutes=8,
    keywords=["buoyancy", "hydrometer", "buoy"],
)
problem.given("liquid", one_of(*DENSITIES), optional=True)
problem.given("diameter", between(90, 250, step=2), "mm", us=(between(3.5, 10, step=0.125), "in"))
problem.given("mass", between(2, 50, step=0.1), "kg", us=(between(4, 110, step=0.25), "lb"))


@problem.derive("kg/m^3", figures=4, us="lb/ft^3")
def density(liquid: str, units: str) -> float:
    metric, customary = DENSITIES[liquid]
    return unit("lb/ft^3").to_si(customary) if units == "US" else float(metric)


@problem.step("m^2")
def area(diameter: float) -> float:
    """The area of the cross-section"""
    return sections.round_area(diameter)


@problem.part("N/m")
def stiffness(density: float, area: float, gravity: float) -> float:
    """The stiffness"""
    return equivalent.buoyancy_stiffness(density, area, gravity)


problem.part("Hz")(_one_mass.frequency)


@problem.step("mm")
def draught(mass: float, density: float, area: float) -> float:
    return equivalent.draught(mass, density, area)


@problem.require
def floats_like_a_spar(draught: float, diameter: float) -> bool:
    return 2.5 < draught / diameter < 8


@problem.mistake(
    stiffness, "Buoyancy is the weight of the liquid displaced: check where g belongs in it."
)
def mass_for_weight(stiffness: float, gravity: float, units: str) -> float:
    """g left out or, with a specific weight that already holds it, put in again."""
    return stiffness * gravity / INCH if units == "US" else stiffness / gravity


@problem.mistake(
    "density", "The liquid is given per cubic foot: check that your other lengths match it."
)
def feet_and_inches(density: float, units: str) -> float | None:
    return density * 12**3 if units == "US" else None


@problem.mistake(stiffness, "Check whether your stiffness is per foot or per inch.")
def stiffness_per_foot(stiffness: float, units: str) -> float | None:
    return 12 * stiffness if units == "US" else None


problem.step()(_steps.system)


problem.symbols(
    {"m": "mass", "rho": "density", "g": "gravity", "d": "diameter"},
    {"A": "area"},
    of_parts={"k": stiffness},
)
problem.model("system", "x", ask=["equation", "frequency_formula"])


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {"the motion of the float": "1/2 m x'^2"}, {"the buoyancy": "1/2 rho g (pi d^2/4) x^2"}
    )


@problem.figure
def layout(liquid: str | None, diameter: Quantity, mass: Quantity, draught: Quantity) -> Figure:
    figure = Figure("A cylinder floats upright, with ballast at the bottom and its top in the air.")
    depth = 26
    half = min(max(depth * diameter / draught, 4), 14) / 2
    figure.liquid((-40, -depth - 5), (40, 0), liquid or "liquid")
    figure.rectangle((-half, -depth), (half, 9), fill="white")
    figure.rectangle((-half, -depth), (half, 6 - depth), fill="dark")
    figure.dimension((-half, 9), (half, 9), f"$d$ = {diameter}", "above", offset=4)
    figure.label((half + 1, 5), mass_label(mass), "right")
    figure.note((half, 3 - depth), "ballast", (half + 8, 9 - depth))
    figure.coordinate((-half - 6, 9), "$x$", "below", length=6)
    return figure


@problem.figure
def displaced(draught: Quantity) -> Figure:
    figure = Figure("The float at rest, and pushed down so that it displaces more liquid.")
    figure.liquid((-38, -30), (70, 0))
    for left, bottom in ((-4, -20), (22, -26)):
        figure.rectangle((left, bottom), (left + 8, bottom + 29), fill="white")
        figure.rectangle((left, bottom), (left + 8, bottom + 5), fill="dark")
    figure.dimension((-4, -20), (-4, 0), f"$h$ = {draught}", "left", offset=4)
    figure.note((4, -17.5), "ballast", (7, -13))
    figure.rectangle((22, -6), (30, 0), fill="accent")
    figure.dimension((22, -6), (22, 0), "$x$", "left", offset=4)
    figure.note((30, -2), "extra volume $Ax$", (35, 4))
    figure.force((34, -22), (34, -10))
    figure.label((35, -16), "extra buoyancy $kx$", "right")
    return figure
