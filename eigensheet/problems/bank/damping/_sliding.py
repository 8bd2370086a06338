"""The drawing of a block that slides on a rough floor."""

from eigensheet.figures import Figure
from eigensheet.problems import Quantity
from eigensheet.problems.bank._weight import mass_label


def sliding_block(mass: Quantity, stiffness: Quantity, friction: str, force: str = "") -> Figure:
    driven = ", and is driven by a level force" if force else ""
    figure = Figure(f"A block, tied to a wall by a spring, slides on a rough floor{driven}.")
    figure.wall((0, 0), (0, 16), "left")
    figure.wall((0, 0), (76, 0))
    figure.spring((0, 6), (34, 6), f"$k$ = {stiffness}", "above")
    block = figure.mass((47, 6), mass_label(mass), size=(26, 12))
    figure.label((47, -2.5), friction, "below")
    figure.line((47, block.top), (47, 17), style="thin")
    figure.coordinate((47, 17), "$x$")
    if force:
        figure.force((block.right, 6), (block.right + 12, 6), force)
    return figure
