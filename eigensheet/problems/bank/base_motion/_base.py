"""The steps from a support's motion to that of the mass upon it."""

from eigensheet.solver import forced


def transmissibility(frequency_ratio: float, damping_ratio: float) -> float:
    """The transmissibility, X/Y"""
    return forced.transmissibility(frequency_ratio, damping_ratio)
