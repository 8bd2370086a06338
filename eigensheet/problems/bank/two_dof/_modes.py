"""The steps from a pair of equations of motion to two natural frequencies, and their modes."""

from collections.abc import Sequence

from eigensheet.figures import Figure, Mode, mode_shapes
from eigensheet.problems import Problem, Quantity
from eigensheet.problems.bank._frequency_equation import solved_by_formula
from eigensheet.solver import two_dof
from eigensheet.solver.systems import System

Pair = tuple[float, float]


def coupled_by_springs(problem: Problem) -> None:
    """Add the terms of the frequency equation (p₁ − λ)(p₂ − λ) = q of the problem's `system`."""

    @problem.step()
    def own_roots(system: System) -> tuple[float, ...]:
        """Each equation's own stiffness over its mass"""
        return tuple(frequency**2 for frequency in two_dof.uncoupled_frequencies(system))

    @problem.step()
    def coupling_product(system: System) -> float:
        """The square of the coupling stiffness over the product of the masses"""
        return two_dof.coupling_product(system)


def ask_frequencies(problem: Problem, unit: str = "rad/s") -> None:
    """Add `frequency_1` and `frequency_2`, from the problem's `system`.

    They are reached by expanding the determinant, the hand route that rounds most often.
    """

    @problem.step()
    def coefficients(system: System) -> tuple[float, float, float]:
        equation = two_dof.frequency_equation(system)
        return equation.a, equation.b, equation.c

    @problem.step()
    def root_sum(coefficients: tuple[float, float, float]) -> float:
        """The sum of the roots of the frequency equation"""
        return -coefficients[1] / coefficients[0]

    @problem.step()
    def root_product(coefficients: tuple[float, float, float]) -> float:
        """The product of the roots of the frequency equation"""
        return coefficients[2] / coefficients[0]

    solved_by_formula(problem)

    @problem.parts(unit)
    def frequency(roots: Pair) -> tuple[float, ...]:
        """The natural frequencies"""
        return tuple(map(two_dof.frequency_from_root, roots))

    @problem.mistake(
        frequency, "The roots of the frequency equation are values of ω², not of ω.", once=True
    )
    def no_square_root(roots: Pair) -> Pair:
        return roots


def formula_keeps_its_figures(roots: Pair) -> bool:
    """A requirement: roots that are too close or too far apart are lost in cancellation."""
    return roots[0] == 0 or 1.6 < roots[1] / roots[0] < 7


def modes_figure(
    names: Sequence[str], frequencies: Sequence[Quantity], shapes: Sequence[Sequence[float]]
) -> Figure:
    """Each mode's amplitudes at two named places."""
    figure = Figure(f"The amplitudes of {' and '.join(names)} in each mode.")
    modes = [
        Mode(str(frequency), shape) for frequency, shape in zip(frequencies, shapes, strict=True)
    ]
    mode_shapes(figure, [0, 50], modes, names, height=6)
    return figure
