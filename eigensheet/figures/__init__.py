"""Textbook figures and plots as SVG, drawn in millimetres with y upwards."""

from eigensheet.figures.axes import Axes
from eigensheet.figures.chains import spring_chain
from eigensheet.figures.figure import Figure
from eigensheet.figures.geometry import Point, Side, polar
from eigensheet.figures.modes import Mode, mode_shapes
from eigensheet.figures.shafts import Stations, loaded_beam, rotor_train

__all__ = [
    "Axes",
    "Figure",
    "Mode",
    "Point",
    "Side",
    "Stations",
    "loaded_beam",
    "mode_shapes",
    "polar",
    "rotor_train",
    "spring_chain",
]
