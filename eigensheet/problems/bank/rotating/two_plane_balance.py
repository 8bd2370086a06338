"""Dynamic balance of masses along a shaft, by corrections in two planes."""

from math import degrees, pi, tau

from eigensheet.figures import Figure, polar
from eigensheet.problems import Problem, Quantity, Write, between
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank.rotating._vectors import Arrow, draw_vectors, end_view
from eigensheet.problems.number_kinds import Direction
from eigensheet.solver import rotating
from eigensheet.solver.rotating import Phasor
from eigensheet.solver.systems import Vector

problem = Problem(
    "two-plane-balance",
    "Balancing a shaft in two planes",
    topic="rotating",
    level="advanced",
    minutes=25,
    keywords=["dynamic balancing", "couple polygon", "force polygon", "unbalance"],
)
problem.given("masses", between(1, 6, step=0.1), "kg", count=3, any_count=True)
problem.given("radii", between(40, 120, step=5), "mm", count=3, any_count=True)
problem.given(
    "angles",
    [between(0, 0, step=1), between(40, 170, step=5), between(130, 320, step=5)],
    "deg",
    any_count=True,
)
problem.given(
    "positions",
    [between(120, 240, step=10), between(360, 480, step=10), between(600, 700, step=10)],
    "mm",
    any_count=True,
    may_be_zero=True,
    signed=True,
)
problem.given("plane_gap", between(820, 1000, step=10), "mm")
problem.given("correction_radius", between(80, 160, step=5), "mm")


@problem.assume("masses, radii, angles and positions must be lists of one length.")
def lists_agree(masses: Vector, radii: Vector, angles: Vector, positions: Vector) -> bool:
    return len(masses) == len(radii) == len(angles) == len(positions)


@problem.step("kg*m")
def unbalances(masses: Vector, radii: Vector) -> Vector:
    """Each unbalance, mr"""
    return tuple(mass * radius for mass, radius in zip(masses, radii, strict=True))


@problem.step("kg*m^2", us="lb*in^2")
def moments(unbalances: Vector, positions: Vector) -> Vector:
    """Each unbalance's moment about plane A, mrz"""
    return tuple(each * arm for each, arm in zip(unbalances, positions, strict=True))


@problem.step("kg*m^2", us="lb*in^2")
def couple(moments: Vector, angles: Vector) -> Phasor:
    """The components of the sum of mrz"""
    return rotating.resultant(moments, angles)


@problem.step("kg*m")
def force(unbalances: Vector, angles: Vector) -> Phasor:
    """The components of the sum of mr"""
    return rotating.resultant(unbalances, angles)


@problem.table(
    force_x=(r"$mr\cos\theta$", "kg*m"),
    force_y=(r"$mr\sin\theta$", "kg*m"),
    couple_x=(r"$mrz\cos\theta$", "kg*m^2", "lb*in^2"),
    couple_y=(r"$mrz\sin\theta$", "kg*m^2", "lb*in^2"),
)
def table(write: Write, unbalances: Vector, angles: Vector, positions: Vector) -> None:
    sums = dict.fromkeys(("force_x", "force_y", "couple_x", "couple_y"), 0.0)
    for number, (size, angle, z) in enumerate(zip(unbalances, angles, positions, strict=True), 1):
        row, pairs = f"Cam {number}", zip("xy", rotating.components(size, angle), strict=True)
        for axis, force in [(axis, write(row, f"force_{axis}", x)) for axis, x in pairs]:
            sums[f"force_{axis}"] += force
            sums[f"couple_{axis}"] += write(row, f"couple_{axis}", force * z)
    for column, total in sums.items():
        write("Sum", column, total)


@problem.part("kg")
def mass_b(couple: Phasor, plane_gap: float, correction_radius: float) -> float:
    """The correction mass in plane B, m_B"""
    return rotating.size_of(rotating.far_correction(couple, plane_gap)) / correction_radius


@problem.part("deg", kind=Direction())
def angle_b(couple: Phasor, plane_gap: float) -> float:
    """The angle of the correction in plane B, θ_B"""
    return rotating.angle_of(rotating.far_correction(couple, plane_gap))


@problem.step("kg*m")
def near(force: Phasor, mass_b: float, angle_b: float, correction_radius: float) -> Phasor:
    """The components of the correction in plane A"""
    return rotating.near_correction(force, rotating.components(mass_b * correction_radius, angle_b))


@problem.part("kg")
def mass_a(near: Phasor, correction_radius: float) -> float:
    """The correction mass in plane A, m_A"""
    return rotating.size_of(near) / correction_radius


@problem.part("deg", kind=Direction())
def angle_a(near: Phasor) -> float:
    """The angle of the correction in plane A, θ_A"""
    return rotating.angle_of(near)


@problem.require
def masses_are_spread(angles: Vector, unbalances: Vector) -> bool:
    return angles[-1] - angles[-2] > 0.7 and max(unbalances) < 3 * min(unbalances)


@problem.require
def answers_are_no_givens(
    mass_a: float, mass_b: float, angle_a: float, angle_b: float, masses: Vector, angles: Vector
) -> bool:
    gaps = (Direction().gap(found, given) for found in (angle_a, angle_b) for given in angles)
    return clear_of(mass_a, *masses) and clear_of(mass_b, *masses) and min(gaps) > 0.12


@problem.mistake(near, "The correction in plane B has a force too: include it in the sum.")
def static_balance_only(force: Phasor) -> Phasor:
    return rotating.near_correction(force, (0, 0))


@problem.mistake(
    angle_b, "This is the direction of the couple. The correction opposes it.", shows_in=[angle_b]
)
def half_turn(angle_b: float) -> float:
    return (angle_b + pi) % tau


@problem.figure
def layout(radii: Vector, angles: Vector, positions: Vector, plane_gap: Quantity) -> Figure:
    figure = Figure("A shaft with planes A and B and the masses' planes, and a view along it.")
    scale = 76 / (max(plane_gap, *positions) - min(0, *positions))
    left, right = min(0, *positions) * scale, max(plane_gap, *positions) * scale
    figure.shaft((left - 5, 0), (right + 5, 0))
    for name, x in (("A", 0), ("B", plane_gap * scale)):
        figure.line((x, -10), (x, 13), style="centre")
        figure.label((x, 13), name, "above")
    figure.dimension((0, -10), (plane_gap * scale, -10), str(plane_gap), offset=6)
    figure.coordinate((0, 9), "$z$", length=4)
    centre = (right + 32, 0)
    end_view(figure, centre, 17)
    for number, (radius, angle, z) in enumerate(zip(radii, angles, positions, strict=True), 1):
        figure.rotor((z * scale, 0), str(number), "below", diameter=12, thickness=2.5)
        place = polar(centre, 6 + 7.5 * radius / max(radii), degrees(angle))
        figure.line(centre, place)
        figure.circle(place, 2.7, fill="white")
        figure.label(place, str(number))
    return figure


@problem.figure
def polygons(
    moments: Vector, unbalances: Vector, angles: Vector, force: Phasor, near: Phasor
) -> Figure:
    figure = Figure("The couple polygon, closed by B, and the force polygon, closed by B and A.")

    def chain(sizes: Vector) -> list[Arrow]:
        ends = [rotating.resultant(sizes[:n], angles[:n]) for n in range(len(sizes) + 1)]
        return [(ends[n - 1], ends[n], str(n), "solid") for n in range(1, len(ends))]

    couples, corner = chain(moments), (-near[0], -near[1])
    end = draw_vectors(figure, [*couples, (couples[-1][1], (0, 0), "B", "accent")])
    closing: list[Arrow] = [(force, corner, "B", "accent"), (corner, (0, 0), "A", "accent")]
    last = draw_vectors(figure, chain(unbalances) + closing, end + 25)
    figure.label((end / 2, -28), "Couples, $mrz$", "below")
    figure.label(((end + 25 + last) / 2, -28), "Forces, $mr$", "below")
    return figure


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "It would be in static balance, and rest at any angle"),
        (1, "A rotating couple would remain, and load the bearings"),
        (1, "All the forces scale with the square of the speed, so they cancel at every speed"),
        (1, "The shaft must be rigid, which means well below its first critical speed"),
    ]
