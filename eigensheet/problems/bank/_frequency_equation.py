"""The quadratic formula as it is worked by hand, so that tolerances allow for its cancellations."""

from math import sqrt

from eigensheet.problems import Problem


def roots(root_sum: float, root_product: float, radical: float) -> tuple[float, float]:
    """The roots of the frequency equation"""
    if root_product == 0:  # the equation factorises, and a rigid-body root stays exactly zero
        return 0.0, root_sum
    return (root_sum - radical) / 2, (root_sum + radical) / 2


def solved_by_formula(problem: Problem) -> None:
    """Add the `roots` of λ² − Bλ + C = 0, from the problem's `root_sum` B and `root_product` C.

    A problem that has a shorter way in some cases declares its own `roots` first.
    """

    @problem.step()
    def sum_squared(root_sum: float) -> float:
        """The square of the sum of the roots"""
        return root_sum**2

    @problem.step()
    def radical(sum_squared: float, root_product: float) -> float:
        """The square root in the quadratic formula, with a leading coefficient of 1"""
        return sqrt(max(sum_squared - 4 * root_product, 0.0))  # equal roots may round below zero

    if "roots" not in problem.steps:
        problem.step()(roots)
