"""Figures that several of these problems share."""

from collections.abc import Sequence

from eigensheet.figures import Figure, Mode, mode_shapes, spring_chain
from eigensheet.problems import Quantity

COORDINATES = ("$x_1$", "$x_2$", "$x_3$")


def numbered(symbol: str, values: Sequence[Quantity]) -> list[str]:
    """Labels such as "$m_1$ = 5 kg"."""
    return [f"${symbol}_{i}$ = {value}" for i, value in enumerate(values, 1)]


def chain_figure(masses: Sequence[str], stiffnesses: Sequence[Quantity]) -> Figure:
    figure = Figure("A wall, then three springs and three masses in turn. The last mass is free.")
    spring_chain(figure, masses, numbered("k", stiffnesses), coordinates=COORDINATES)
    return figure


def modes_figure(
    frequencies: Sequence[Quantity], shapes: Sequence[Sequence[float]], held: bool
) -> Figure:
    """The modes of three masses in a row, the first of which is tied to a wall if `held`."""
    figure = Figure("The mode shapes: each has one more node than the one before.")
    names = ["wall"] * held + ["$m_1$", "$m_2$", "$m_3$"]
    modes = [
        Mode(caption, [0.0] * held + [*shape])
        for caption, shape in zip(numbered("ω", frequencies), shapes, strict=True)
    ]
    mode_shapes(figure, [28 * i for i in range(len(names))], modes, names, height=6)
    return figure
