"""Motion sampled in time, for showing: a cycle of a mode or a steady response, and a release."""

from cmath import exp
from collections.abc import Sequence
from math import tau

from eigensheet.solver import oscillator
from eigensheet.solver.systems import System, Vector


def cycle(amplitudes: Sequence[complex], count: int) -> tuple[Vector, ...]:
    """The coordinates at equal steps through one cycle, from their complex amplitudes.

    >>> [round(x) for x, in cycle([2], 4)]
    [2, 0, -2, 0]
    """
    turns = (exp(1j * tau * step / count) for step in range(count))
    return tuple(tuple((each * turn).real for each in amplitudes) for turn in turns)


def steady_amplitudes(
    system: System, forces: Sequence[complex], frequency: float
) -> tuple[complex, ...]:
    """The solution X of (K − ω²M + iωC)X = F."""
    import numpy as np

    dynamic = np.array(system.stiffness) - frequency**2 * np.array(system.mass) + 0j
    if system.damping:
        dynamic += 1j * frequency * np.array(system.damping)
    try:
        return tuple(map(complex, np.linalg.solve(dynamic, np.array(forces))))
    except np.linalg.LinAlgError:
        raise ValueError("there is no steady state at an undamped resonance") from None


def release(damping_ratio: float, periods: int, count: int) -> Vector:
    """The displacement after release from rest at 1, over some undamped periods."""
    times = (periods * tau * step / count for step in range(count))
    return tuple(
        oscillator.free_motion(1.0, 1.0, 0.0, t, damping_ratio).displacement for t in times
    )


def absorber_system(
    frequency: float, mass_ratio: float, tuning: float, damping_ratio: float
) -> System:
    """A machine of unit mass and its absorber, damped as in `optimum_damping_ratio`."""
    spring = mass_ratio * (tuning * frequency) ** 2
    damper = 2 * damping_ratio * mass_ratio * frequency
    return System(
        ((1.0, 0.0), (0.0, mass_ratio)),
        ((frequency**2 + spring, -spring), (-spring, spring)),
        ((damper, -damper), (-damper, damper)),
    )
