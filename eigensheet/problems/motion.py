"""How a problem's figure moves: its scenes, each a list of the coordinates through time."""

from collections.abc import Sequence
from dataclasses import dataclass

from eigensheet.figures import Point
from eigensheet.figures.rigs import Rig


@dataclass(frozen=True)
class Take:
    """What is played at one setting of the slider."""

    caption: str
    frames: Sequence[Sequence[float]]  # played in a loop
    mark: Point | None = None  # on the plot; without one, the mark follows `curve` through time
    curve: Sequence[Point] = ()


@dataclass(frozen=True)
class Plot:
    x_label: str
    y_label: str
    x: tuple[float, float]
    y: tuple[float, float]
    curve: Sequence[Point] = ()


@dataclass(frozen=True)
class Scene:
    title: str
    takes: Sequence[Take]
    seconds: float = 1.6  # for one loop on the screen, whatever the real frequency
    slider: str = ""
    start: int = 0  # the take with the sheet's own numbers
    plot: Plot | None = None
    largest: float | None = None  # the amplitude that fills the room, where it is not the greatest
    without: int | None = None  # a coordinate whose parts are left out


@dataclass(frozen=True)
class Motion:
    rig: Rig
    scenes: Sequence[Scene]
    figure: str = "layout"
