"""The first two standing waves of a uniform string or rod."""

from collections.abc import Sequence
from functools import partial
from math import sin

from eigensheet.figures import Figure, Mode, mode_shapes
from eigensheet.problems import Quantity
from eigensheet.solver import continuous
from eigensheet.solver.continuous import Ends

# Their waves travel at different speeds, so that a neighbour's will not do.
ROD_METALS = ("steel", "aluminium alloy", "brass", "phosphor bronze", "cast iron", "nickel alloy")


def two_frequencies(ends: Ends, wave_speed: float, length: float) -> tuple[float, ...]:
    constants = (continuous.wave_constant(ends, mode) for mode in (1, 2))
    return tuple(continuous.wave_frequency(each, wave_speed, length) for each in constants)


def standing_waves(ends: Ends, frequencies: Sequence[Quantity]) -> Figure:
    def shape(mode: int, fraction: float) -> float:
        return sin(continuous.wave_constant(ends, mode) * fraction)

    figure = Figure("The first two modes along the length. The second has one node.")
    modes = [Mode(str(each), partial(shape, mode)) for mode, each in enumerate(frequencies, 1)]
    mode_shapes(figure, [0, 80], modes, height=6)
    return figure
