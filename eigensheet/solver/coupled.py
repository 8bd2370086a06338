"""The response of systems with several degrees of freedom, and their modal properties."""

from collections.abc import Sequence

from eigensheet.solver._checks import all_positive, count, positive, square
from eigensheet.solver.systems import System, Vector


def modal_amplitudes(
    displacements: Sequence[float], amplitude_ratios: Sequence[float]
) -> tuple[float, float]:
    """Each of two modes' share of x₁, after release from rest. The ratios are X₂/X₁."""
    count(2, displacements=displacements, amplitude_ratios=amplitude_ratios)
    (x1, x2), (r1, r2) = displacements, amplitude_ratios
    if r1 == r2:
        raise ValueError("the two modes must have different shapes")
    return (x2 - r2 * x1) / (r1 - r2), (r1 * x1 - x2) / (r1 - r2)


def harmonic_amplitudes(system: System, force: float, frequency: float) -> tuple[float, float]:
    """Both signed amplitudes of an undamped pair, with F sin ωt on the first coordinate."""
    square(2, mass=system.mass, stiffness=system.stiffness)
    (z11, z12), (z21, z22) = (
        [k - m * frequency**2 for m, k in zip(*rows, strict=True)]
        for rows in zip(system.mass, system.stiffness, strict=True)
    )
    determinant = z11 * z22 - z12 * z21
    if determinant == 0:
        raise ValueError("an undamped system at resonance has no steady state")
    return force * z22 / determinant, -force * z21 / determinant


def storey_shape(masses: Sequence[float], stiffnesses: Sequence[float], root: float) -> Vector:
    """A shear building's sway at ω² = `root`, lowest floor first, worked down from a roof at 1."""
    count(len(masses), stiffnesses=stiffnesses)
    all_positive(masses=masses, stiffnesses=stiffnesses)
    shape, shear = [1.0], 0.0
    for mass, stiffness in zip(masses[:0:-1], stiffnesses[:0:-1], strict=True):
        shear += mass * root * shape[0]
        shape.insert(0, shape[0] - shear / stiffness)
    return tuple(shape)


def modal_mass(masses: Sequence[float], shape: Sequence[float]) -> float:
    """Modal mass of lumped masses: Σmφ²."""
    count(len(masses), amplitudes=shape)
    return sum(mass * each**2 for mass, each in zip(masses, shape, strict=True))


def modal_excitation(masses: Sequence[float], shape: Sequence[float]) -> float:
    """How strongly the ground drives a mode: Σmφ. Over the modal mass, it is the participation."""
    count(len(masses), amplitudes=shape)
    return sum(mass * each for mass, each in zip(masses, shape, strict=True))


def rayleigh_factors(
    frequencies: Sequence[float], damping_ratios: Sequence[float]
) -> tuple[float, float]:
    """α and β in C = αM + βK, which give two modes these damping ratios."""
    count(2, frequencies=frequencies, damping_ratios=damping_ratios)
    all_positive(frequencies=frequencies)
    (w1, w2), (z1, z2) = frequencies, damping_ratios
    if w1 == w2:
        raise ValueError("the two frequencies must differ")
    gap = w2**2 - w1**2
    return 2 * w1 * w2 * (z1 * w2 - z2 * w1) / gap, 2 * (z2 * w2 - z1 * w1) / gap


def rayleigh_ratio(mass_factor: float, stiffness_factor: float, frequency: float) -> float:
    """Damping ratio of a mode under C = αM + βK: α/(2ω) + βω/2."""
    positive(frequency=frequency)
    return mass_factor / (2 * frequency) + stiffness_factor * frequency / 2
