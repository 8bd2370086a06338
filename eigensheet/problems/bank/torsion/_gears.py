"""What the geared problems share: referring the second shaft to the first, and the drawing."""

from collections.abc import Sequence

from eigensheet.figures import Figure
from eigensheet.problems import Problem, between
from eigensheet.problems.bank._materials import SHAFT_METALS, made_of
from eigensheet.problems.bank.torsion._rotors import Numbers, Quantities, with_rigidity
from eigensheet.problems.ranges import Range
from eigensheet.solver import torsion

_CENTRES = 22  # between the two shafts, on paper
_WIDTH = 96


def with_geared_shafts(
    problem: Problem, millimetres: Sequence[Range], inches: Sequence[Range]
) -> None:
    """Give a problem two shafts of these diameters, and the parts that refer the second."""
    problem.given("lengths", between(0.4, 1.8, step=0.05), "m", count=2, us="in")
    problem.given("diameters", millimetres, "mm", us=(inches, "in"))
    made_of(problem, SHAFT_METALS, "shear_modulus")
    with_rigidity(problem)

    @problem.part("kg*m^2")
    def equivalent_inertia(inertias: Numbers, speed_ratio: float) -> float:
        """The driven rotor's inertia, referred to the first shaft"""
        return torsion.referred_inertia(inertias[-1], speed_ratio)

    @problem.step("m", us="in")
    def referred_length(lengths: Numbers, diameters: Numbers, speed_ratio: float) -> float:
        """The second shaft's length, referred to the first"""
        return torsion.referred_length(lengths[1], diameters[1], diameters[0], speed_ratio)

    @problem.part("m", us="in")
    def equivalent_length(lengths: Numbers, referred_length: float) -> float:
        """The length of the equivalent shaft"""
        return lengths[0] + referred_length

    @problem.require
    def slower_shaft_is_thicker(diameters: Numbers, speed_ratio: float) -> bool:
        return diameters[0] > diameters[1] if speed_ratio > 1 else diameters[0] < diameters[1]

    @problem.require
    def both_shafts_matter(lengths: Numbers, referred_length: float) -> bool:
        return 0.25 < referred_length / lengths[0] < 4

    @problem.require
    def rotors_are_comparable(inertias: Numbers, equivalent_inertia: float) -> bool:
        return 0.2 < equivalent_inertia / inertias[0] < 5

    referred = (equivalent_inertia, equivalent_length)

    @problem.mistake(
        "speed_ratio",
        "Check which way up the speed ratio is: what turns faster counts for more.",
        shows_in=referred,
    )
    def ratio_inverted(speed_ratio: float) -> float:
        return 1 / speed_ratio

    @problem.mistake(
        "speed_ratio",
        "Check the power of the speed ratio: referring a shaft must keep its energy the same.",
        shows_in=referred,
    )
    def ratio_not_squared(speed_ratio: float) -> float:
        return float(speed_ratio**0.5)

    @problem.mistake(
        referred_length,
        "The gears change the second shaft's effective stiffness, as well as its rotor's inertia.",
        once=True,
        shows_in=(equivalent_length,),
    )
    def shaft_not_referred(lengths: Numbers, diameters: Numbers) -> float:
        return referred_length(lengths, diameters, 1.0)

    @problem.mistake(
        equivalent_length,
        "That is the second shaft alone: the length asked for is of both.",
        shows_in=(equivalent_length,),
    )
    def first_shaft_left_out(referred_length: float) -> float:
        return referred_length


def geared_train(
    labels: Sequence[str],
    sizes: Numbers,
    lengths: Quantities,
    diameters: Quantities,
    speed_ratio: float,
) -> Figure:
    """Two rotors of these `sizes`, geared. The labels are for A, each gear in turn, and B."""
    figure = Figure("Rotor A's shaft drives rotor B's parallel shaft through a pair of gears.")
    mesh = _WIDTH * min(max(lengths[0] / sum(lengths), 0.33), 0.67)
    first, second = (2 * _CENTRES * share / (1 + speed_ratio) for share in (speed_ratio, 1))
    bores = [3.2 * diameter / max(diameters) for diameter in diameters]
    spread = [max(12, 22 * (size / max(sizes)) ** 0.25) for size in sizes]
    low = -_CENTRES
    figure.shaft((0, 0), (mesh, 0), f"$d_1$ = {diameters[0]}", "above", thickness=bores[0])
    figure.shaft((mesh, low), (_WIDTH, low), f"$d_2$ = {diameters[1]}", "below", thickness=bores[1])
    a = figure.rotor((0, 0), labels[0], "left", diameter=spread[0])
    upper = figure.gear((mesh, 0), labels[1], "right", diameter=first)
    lower = figure.gear((mesh, low), labels[2], "left", diameter=second)
    b = figure.rotor((_WIDTH, low), labels[3], "right", diameter=spread[1])
    first_length, second_length = (f"$L_{i}$ = {length}" for i, length in enumerate(lengths, 1))
    figure.dimension((0, a.top), (mesh, upper.top), first_length, "above", offset=3, along="x")
    figure.dimension((mesh, lower.bottom), (_WIDTH, b.bottom), second_length, offset=6, along="x")
    return figure
