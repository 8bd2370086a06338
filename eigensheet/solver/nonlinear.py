"""Free vibration whose period depends on its amplitude."""

from math import cos, pi, sqrt

from eigensheet.solver._checks import not_negative


def pendulum_stretch(swing: float) -> float:
    """A pendulum's exact period over that of small swings: (2/π)K(sin(θ₀/2)).

    >>> round(pendulum_stretch(pi / 2), 5)
    1.18034
    """
    if not 0 <= swing < pi:
        raise ValueError(f"a pendulum swings by less than half a turn, not {swing:g} rad")
    # Gauss's arithmetic-geometric mean, which doubles its figures with each round.
    high, low = 1.0, cos(swing / 2)
    while high - low > 1e-15:
        high, low = (high + low) / 2, sqrt(high * low)
    return 1 / high


def first_pendulum_stretch(swing: float) -> float:
    """The same, to the first correction: 1 + θ₀²/16."""
    return 1 + swing**2 / 16


def cubic_stiffening(cubic_stiffness: float, amplitude: float) -> float:
    """What a force k₃x³ adds to the stiffness, by harmonic balance: ¾k₃A²."""
    not_negative(amplitude=amplitude)
    return 0.75 * cubic_stiffness * amplitude**2
