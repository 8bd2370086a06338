"""Engineering metals, with the round figures that handbooks give."""

from dataclasses import dataclass

from eigensheet.problems import Problem, one_of


@dataclass(frozen=True)
class Material:
    modulus: float
    shear_modulus: float
    density: float
    yield_stress: float


MATERIALS = {
    "steel": Material(205e9, 80e9, 7850, 350e6),
    "stainless steel": Material(193e9, 77e9, 8000, 240e6),
    "aluminium alloy": Material(70e9, 26e9, 2700, 260e6),
    "brass": Material(100e9, 37e9, 8500, 200e6),
    "titanium alloy": Material(114e9, 44e9, 4430, 830e6),
    "phosphor bronze": Material(110e9, 41e9, 8800, 350e6),
    "cast iron": Material(110e9, 44e9, 7200, 150e6),
    "nickel alloy": Material(180e9, 66e9, 8800, 240e6),
}
SHAFT_METALS = ("steel", "steel", "stainless steel")  # repeated, to be drawn more often


def made_of(
    problem: Problem, materials: tuple[str, ...], *properties: str, optional: tuple[str, ...] = ()
) -> None:
    """Give a problem a `material`, and those of modulus, shear_modulus and density named.

    Those that are also `optional` may be left out where what follows from them is stated.
    """
    problem.given("material", one_of(*materials), optional=True)

    def modulus(material: str) -> float:
        return MATERIALS[material].modulus

    def shear_modulus(material: str) -> float:
        return MATERIALS[material].shear_modulus

    def density(material: str) -> float:
        return float(MATERIALS[material].density)

    for lookup, unit in ((modulus, "GPa"), (shear_modulus, "GPa"), (density, "kg/m^3")):
        if lookup.__name__ in properties:
            problem.derive(unit, figures=3, optional=lookup.__name__ in optional)(lookup)
