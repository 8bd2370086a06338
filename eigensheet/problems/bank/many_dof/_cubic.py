"""The matrix method, shared by the problems that lead to a cubic frequency equation."""

from math import prod

from eigensheet.problems import Problem
from eigensheet.solver import three_dof, two_dof
from eigensheet.solver.systems import Matrix, System, Vector


def rows_of(entries: Vector) -> Matrix:
    """A 3 by 3 matrix from its entries. Steps keep them flat, so that each is rounded."""
    return entries[:3], entries[3:6], entries[6:]


def are_distinct(frequency: Vector) -> bool:
    """Whether three frequencies are well apart. Close roots magnify the rounding of a cubic."""
    return frequency[1] > 1.6 * frequency[0] and frequency[2] > 1.6 * frequency[1]


def ask_frequencies(problem: Problem) -> None:
    """Add the steps from a problem's `system` to its three natural frequencies."""

    @problem.step("1/s^2")
    def entries(system: System) -> Vector:
        """The entries of M⁻¹K, row by row"""
        return sum(three_dof.stiffness_over_mass(system), ())

    @problem.step("1/s^4")
    def minor_terms(entries: Vector) -> Vector:
        return three_dof.minor_terms(rows_of(entries))

    @problem.step("1/s^6")
    def determinant_terms(entries: Vector) -> Vector:
        return three_dof.determinant_terms(rows_of(entries))

    @problem.step("1/s^2")
    def trace(entries: Vector) -> float:
        """The sum of the three values of ω²"""
        return sum(three_dof.trace_terms(rows_of(entries)))

    @problem.step("1/s^4")
    def minors(minor_terms: Vector) -> float:
        """The sum of their products in pairs"""
        return sum(minor_terms)

    @problem.step("1/s^6")
    def determinant(determinant_terms: Vector) -> float:
        """The product of the three values of ω²"""
        return sum(determinant_terms)

    @problem.step()
    def expanded(system: System, trace: float, minors: float, determinant: float) -> Vector:
        """The coefficients that a student who expands det(λM − K) rounds before dividing."""
        leading = prod(row[i] for i, row in enumerate(system.mass))
        return leading, leading * trace, leading * minors, leading * determinant

    @problem.step("1/s^2")
    def roots(expanded: Vector) -> Vector:
        """The roots of the frequency equation"""
        return three_dof.cubic_roots(*(each / expanded[0] for each in expanded[1:]))

    @problem.parts("rad/s")
    def frequency(roots: Vector) -> Vector:
        """The natural frequencies"""
        return tuple(map(two_dof.frequency_from_root, roots))

    @problem.require
    def frequencies_are_distinct(frequency: Vector) -> bool:
        return are_distinct(frequency)

    @problem.mistake(
        frequency, "This is a root of the frequency equation: check what λ stands for."
    )
    def no_square_root(roots: Vector) -> Vector:
        return roots
