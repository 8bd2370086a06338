"""Masses in a row, joined by springs and dashpots."""

from collections.abc import Sequence

from eigensheet.errors import InputError
from eigensheet.figures.elements import WHEEL
from eigensheet.figures.figure import Figure
from eigensheet.figures.geometry import Box, Point
from eigensheet.figures.lettering import folded, letter, nth


def spring_chain(
    figure: Figure,
    masses: Sequence[str],
    springs: Sequence[str | None],
    *,
    dashpots: Sequence[str | None] = (),
    forces: Sequence[str] = (),
    coordinates: Sequence[str] = (),
    wheels: bool = True,
    at: Point = (0, 0),
) -> list[Box]:
    """Masses in a row, given by their labels. Returns each block's extent.

    Spring or dashpot i lies to the left of mass i; None leaves it out.
    Those at the ends reach walls.
    """
    count = len(masses)
    if max(len(springs), len(dashpots)) > count + 1:
        raise InputError(f"{count} masses have room for {count + 1} springs or dashpots.")
    links = [(nth(springs, i), nth(dashpots, i)) for i in range(count + 1)]
    masses = [folded(mass, 14 if count > 1 else 24) for mass in masses]
    links = [(k and folded(k, 28 - 4 * count), c and folded(c, 28 - 4 * count)) for k, c in links]
    paired = any(k is not None and c is not None for k, c in links)
    # A dashpot's label goes between it and the spring above.
    half = 7.5 + max(letter(c or "").height for _, c in links) / 2 if paired else 6
    x, y = at
    floor = y - half - 2 * WHEEL
    blocks = []
    for i, (spring, dashpot) in enumerate(links):
        if spring is not None or dashpot is not None:
            span = max(26 - 3 * count, 15, *(letter(text or "").width + 3 for text in links[i]))
            split = half - 3.5 if spring is not None and dashpot is not None else 0
            if spring is not None:
                figure.spring((x, y + split), (x + span, y + split), spring, "above")
            if dashpot is not None:
                figure.dashpot((x, y - split), (x + span, y - split), dashpot, "above")
            foot = floor if wheels else y - half - 2
            if i == 0:
                figure.wall((x, foot), (x, y + half + 2), "left")
            x += span
            if i == count:
                figure.wall((x, foot), (x, y + half + 2), "right")
        elif 0 < i < count:
            x += 12
        if i < count:
            width = max(14, letter(masses[i]).width + 3)
            size = width, 2 * half
            blocks.append(figure.mass((x + width / 2, y), masses[i], size=size, wheels=wheels))
            x += width
    free_left, free_right = (link == (None, None) for link in (links[0], links[-1]))
    if wheels:
        figure.wall((at[0] - 5 * free_left, floor), (x + 5 * free_right, floor))
    for i, block in enumerate(blocks):
        middle, level = block.edge("above")[0], block.top + 6
        coordinate, force = nth(coordinates, i), nth(forces, i)
        if coordinate:
            figure.line((middle, block.top), (middle, level), style="thin")
            figure.coordinate((middle, level), coordinate)
        if force and i == count - 1 and free_right:
            figure.force((block.right, y), (block.right + 11, y), force)
        elif force:
            level += 5 * bool(coordinate)
            figure.line((middle, block.top), (middle, level), style="thin")
            figure.force((middle, level), (middle + 11, level), force)
    return blocks
