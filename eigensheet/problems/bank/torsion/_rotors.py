"""What the torsion problems share: the ways of stating a rotor, and the shaft's rigidity."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.ranges import Range
from eigensheet.solver import sections, torsion

Numbers = tuple[float, ...]
Quantities = tuple[Quantity, ...]

DIAMETERS = between(50, 110, step=5)
US_DIAMETERS = (between(2, 4.5, step=0.25), "in")


class Rotors(StrEnum):
    """How a sheet states its rotors."""

    INERTIA = "inertia"
    GYRATION = "gyration"  # a mass and its radius of gyration
    DISC = "disc"  # a solid disc's mass and diameter


@dataclass(frozen=True)
class Sizes:
    """The ranges from which one rotor is drawn, in kg·m², kg and mm."""

    inertia: Range
    mass: Range
    gyration: Range
    diameter: Range


FLYWHEEL = Sizes(
    between(2, 40, step=0.5),
    between(80, 400, step=5),
    between(180, 380, step=10),
    between(450, 800, step=10),
)
AS_INERTIA = {"rotors": Rotors.INERTIA}
AS_GYRATION = {"rotors": Rotors.GYRATION}
AS_DISC = {"rotors": Rotors.DISC}
WITH_MASS = {"rotors": (Rotors.GYRATION, Rotors.DISC)}


def with_rotors(problem: Problem, *sizes: Sizes) -> None:
    """Give a problem the `inertias` of some rotors, in any of the three ways."""
    problem.given("rotors", one_of(*Rotors), default=Rotors.INERTIA)
    problem.given("masses", [each.mass for each in sizes], "kg", when=WITH_MASS)
    problem.given("gyrations", [each.gyration for each in sizes], "mm", when=AS_GYRATION)
    problem.given("disc_diameters", [each.diameter for each in sizes], "mm", when=AS_DISC)
    problem.given("inertias", [each.inertia for each in sizes], "kg*m^2", when=AS_INERTIA)

    @problem.derive()
    def inertias(
        masses: Numbers, gyrations: Numbers | None, disc_diameters: Numbers | None
    ) -> Numbers | None:
        """The rotors' moments of inertia"""
        if gyrations:
            return tuple(map(sections.inertia_from_gyration, masses, gyrations))
        if disc_diameters:
            return tuple(map(sections.disc_inertia, masses, disc_diameters))
        return None


def _uniform_section(problem: Problem) -> None:
    @problem.step("m^4")
    def polar_moment(diameter: float) -> float:
        """The polar second moment of area, J"""
        return sections.polar_moment(diameter)


def _first_section(problem: Problem) -> None:
    @problem.step("m^4")
    def polar_moment(diameters: Numbers) -> float:
        """The polar second moment of area, J"""
        return sections.polar_moment(diameters[0])


def with_rigidity(problem: Problem) -> None:
    """Give a problem the steps to GJ, at its `diameter` or the first of its `diameters`."""
    declare = _uniform_section if "diameter" in problem.givens else _first_section
    declare(problem)

    @problem.step("N*m^2")
    def rigidity(shear_modulus: float, polar_moment: float) -> float:
        """The torsional rigidity, GJ"""
        return torsion.rigidity_of_section(shear_modulus, polar_moment)

    @problem.mistake(
        "polar_moment",
        "The shaft twists: check which second moment of area torsion takes.",
        once=True,
    )
    def diametral_moment(rotors: Rotors, polar_moment: float) -> float | None:
        return None if rotors is Rotors.DISC else polar_moment / 2

    # Halving J and taking a disc for a hoop give the same frequency, so one sentence covers both.
    @problem.mistake(
        "polar_moment",
        "A factor of 2 has crept in: check the formulas for the shaft's polar moment and for the "
        "inertia of a solid disc.",
        once=True,
    )
    def diametral_moment_or_hoop(rotors: Rotors, polar_moment: float) -> float | None:
        return polar_moment / 2 if rotors is Rotors.DISC else None


def rotor_labels(
    names: Sequence[str],
    inertias: Quantities,
    masses: Quantities | None,
    gyrations: Quantities | None,
    disc_diameters: Quantities | None,
) -> list[str]:
    """Each rotor's name over the data that the sheet states."""
    if masses is None:
        data = [f"$I$ = {inertia}" for inertia in inertias]
    else:
        symbol, sizes = ("k", gyrations) if gyrations else ("D", disc_diameters or ())
        data = [f"$m$ = {m}\n${symbol}$ = {size}" for m, size in zip(masses, sizes, strict=True)]
    return [f"{name}\n{text}".strip() for name, text in zip(names, data, strict=True)]


def rotor_sizes(
    inertias: Numbers, gyrations: Numbers | None, disc_diameters: Numbers | None
) -> Numbers:
    """The inertias for which `rotor_train` draws each rotor in proportion to its stated size."""
    sizes = gyrations or disc_diameters
    return tuple(size**4 for size in sizes) if sizes else inertias
