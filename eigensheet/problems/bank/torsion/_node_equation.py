"""The quadratic of three free rotors, solved in the steps that a student writes down."""

from collections.abc import Sequence
from math import sqrt

from eigensheet.figures import Figure, Mode, mode_shapes
from eigensheet.problems import Problem, Quantity
from eigensheet.problems.bank.torsion._rotors import Numbers, Quantities
from eigensheet.solver import torsion
from eigensheet.solver.two_dof import Quadratic


def with_node_equation(problem: Problem) -> None:
    """Give a problem the `roots`: the distance from the first rotor to its node in each mode.

    The problem supplies the steps `line` (three inertias) and `spans` (two lengths), which
    describe the system as one uniform shaft.
    """

    @problem.step()
    def ratios(line: Sequence[float]) -> Numbers:
        """The first inertia over the middle one, and over the last"""
        # The first inertia over the middle one, and over the last.
        return line[0] / line[1], line[0] / line[2]

    @problem.step()
    def equation(ratios: Numbers, spans: Sequence[float]) -> Quadratic:
        """Divided through by the middle inertia."""
        return torsion.three_rotor_node_equation((ratios[0], 1.0, ratios[0] / ratios[1]), spans)

    @problem.step()
    def square_term(equation: Quadratic) -> float:
        return equation.a

    @problem.step("m", us="in")
    def linear_term(equation: Quadratic) -> float:
        return -equation.b

    @problem.step("m^2")
    def constant_term(equation: Quadratic) -> float:
        return equation.c

    @problem.step("m^2")
    def under_the_root(square_term: float, linear_term: float, constant_term: float) -> Numbers:
        return linear_term**2, 4 * square_term * constant_term

    @problem.step("m", us="in")
    def radical(under_the_root: Numbers) -> float:
        return sqrt(under_the_root[0] - under_the_root[1])

    @problem.step("m", us="in")
    def roots(square_term: float, linear_term: float, radical: float) -> Numbers:
        """The two roots of the quadratic for the node of A"""
        # The greater first, as it belongs to the lower mode.
        return tuple((linear_term + sign * radical) / (2 * square_term) for sign in (1, -1))

    @problem.require
    def roots_keep_their_figures(roots: Numbers) -> bool:
        """Roots that lie close together or far apart lose figures to cancellation."""
        return 2.25 < roots[0] / roots[1] < 4.6

    _with_lower_square(problem)

    @problem.mistake(
        (roots, "lower_square"),
        "Check which root of the quadratic belongs to which mode: the lower mode has one node.",
        once=True,
    )
    def roots_swapped(roots: Numbers, lower_square: float) -> tuple[Numbers, float]:
        return roots[::-1], lower_square * roots[0] / roots[1]


def _with_lower_square(problem: Problem) -> None:
    """Give a problem `lower_square`, ω₁², from the quadratic in ω² that many students prefer.

    Each quadratic loses figures in its smaller root. Taking the lower mode from this one and the
    higher from the other makes the tolerances fair to both.
    """

    @problem.step("N*m/rad")
    def stiffnesses(spans: Sequence[float], rigidity: float) -> Numbers:
        """The torsional stiffnesses of the two spans"""
        return tuple(torsion.stiffness(span, rigidity) for span in spans)

    @problem.step()
    def sum_and_product(line: Sequence[float], stiffnesses: Numbers) -> Numbers:
        """The sum and the product of the two values of ω²"""
        equation = torsion.three_rotor_equation(line, stiffnesses)
        return -equation.b, equation.c

    @problem.step()
    def cancelling_terms(sum_and_product: Numbers) -> Numbers:
        return sum_and_product[0] ** 2, 4 * sum_and_product[1]

    @problem.step()
    def lower_square(sum_and_product: Numbers, cancelling_terms: Numbers) -> float:
        """The lower value of ω²"""
        return (sum_and_product[0] - sqrt(cancelling_terms[0] - cancelling_terms[1])) / 2


def higher_frequency(
    inertia: float, roots: Numbers, rigidity: float, lower_square: float, lower: float
) -> float:
    """From the smaller root, scaled by any slip (in GJ, say) that the lower frequency shows."""
    return torsion.frequency_from_node(inertia, roots[1], rigidity) * lower / sqrt(lower_square)


def both_modes(
    names: Sequence[str], line: Numbers, spans: Quantities, rigidity: float, frequency: Quantity
) -> Figure:
    """The two mode shapes, with frequencies in the unit of `frequency`."""
    figure = Figure("The twist along the shaft: one node in the lower mode, two in the higher.")
    shapes = [
        Mode(
            str(frequency.like(mode.frequency)),
            mode.amplitudes,
            [str(spans[0].like(node)) for node in mode.nodes],
        )
        for mode in torsion.three_rotor_modes(line, spans, rigidity)
    ]
    mode_shapes(figure, [0, 115 * spans[0] / sum(spans), 115], shapes, names, height=9)
    return figure
