"""Cross-sections, their stresses, and the inertia of rotors."""

from math import cbrt, pi, sqrt

from eigensheet.solver._checks import not_negative, positive


def _check_round(diameter: float, bore: float) -> None:
    positive(diameter=diameter)
    if not 0 <= bore < diameter:
        raise ValueError(f"a bore of {bore:g} m does not fit a diameter of {diameter:g} m")


def round_area(diameter: float, bore: float = 0.0) -> float:
    """Area of a round bar, or of a tube with this bore: π(D² − d²)/4."""
    _check_round(diameter, bore)
    return pi * (diameter**2 - bore**2) / 4


def round_second_moment(diameter: float, bore: float = 0.0) -> float:
    """Second moment of a round bar or tube, for bending: π(D⁴ − d⁴)/64.

    >>> f"{round_second_moment(0.02):.4g}"
    '7.854e-09'
    """
    _check_round(diameter, bore)
    return pi * (diameter**4 - bore**4) / 64


def polar_moment(diameter: float, bore: float = 0.0) -> float:
    """Polar moment of a round bar or tube, for torsion: π(D⁴ − d⁴)/32."""
    return 2 * round_second_moment(diameter, bore)


def round_diameter(second_moment: float) -> float:
    """Diameter of the solid bar that has this second moment."""
    positive(second_moment=second_moment)
    return sqrt(sqrt(second_moment / round_second_moment(1.0)))


def rectangle_area(width: float, depth: float) -> float:
    """Area of a rectangle: bh."""
    positive(width=width, depth=depth)
    return width * depth


def rectangle_second_moment(width: float, depth: float) -> float:
    """Second moment of a rectangle that bends in the direction of its depth: bh³/12."""
    return rectangle_area(width, depth) * depth**2 / 12


def mass_per_length(density: float, area: float) -> float:
    """Mass of a metre of uniform bar: ρA."""
    positive(density=density, area=area)
    return density * area


def cylinder_mass(density: float, diameter: float, length: float) -> float:
    """Mass of a solid shaft or disc."""
    positive(length=length)
    return mass_per_length(density, round_area(diameter)) * length


def bending_stress(moment: float, second_moment: float, depth: float) -> float:
    """Stress at the surface of a symmetric section of this depth or diameter: M(h/2)/I."""
    positive(second_moment=second_moment, depth=depth)
    return moment * depth / (2 * second_moment)


def moment_at_stress(stress: float, second_moment: float, depth: float) -> float:
    """Bending moment that brings the surface to this stress: σI/(h/2)."""
    return stress / bending_stress(1.0, second_moment, depth)


def diameter_at_stress(moment: float, stress: float) -> float:
    """Diameter of the solid bar that this bending moment brings to this stress: ∛(32M/(πσ))."""
    positive(moment=moment, stress=stress)
    return cbrt(32 * moment / (pi * stress))


def shear_stress(torque: float, diameter: float, bore: float = 0.0) -> float:
    """Shear stress at the surface of a twisted shaft: T(D/2)/J."""
    return torque * diameter / (2 * polar_moment(diameter, bore))


def inertia_from_gyration(mass: float, gyration: float) -> float:
    """Moment of inertia from a radius of gyration, or of a point mass at that radius: mk²."""
    not_negative(mass=mass, radius_of_gyration=gyration)
    return mass * gyration**2


def gyration_from_inertia(mass: float, inertia: float) -> float:
    """Radius of gyration: √(I/m)."""
    positive(mass=mass, inertia=inertia)
    return sqrt(inertia / mass)


def disc_inertia(mass: float, diameter: float) -> float:
    """Moment of inertia of a solid disc or cylinder about its axis: mD²/8."""
    positive(mass=mass, diameter=diameter)
    return mass * diameter**2 / 8
