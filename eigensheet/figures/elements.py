"""The parts of machines, and what holds them."""

from eigensheet.figures.annotations import Annotations
from eigensheet.figures.canvas import AROUND, piece
from eigensheet.figures.geometry import Box, Frame, Point, Side, polar
from eigensheet.figures.layout import Spot
from eigensheet.figures.shapes import Fill, Layer

WHEEL = 1.4  # the radius of the wheels under a mass
_HATCH = 1.8
_STAND = 4.0  # the height of a support
_ENDS_FIRST: tuple[Side, ...] = ("above", "below", *AROUND[1:3], *AROUND[4:])


class Elements(Annotations):
    @piece
    def wall(self, a: Point, b: Point, side: Side = "below") -> None:
        """A fixed surface (wall, ground or ceiling), hatched on `side`."""
        frame = Frame(a, b)
        depth = frame.sign(side) * _HATCH
        count = max(1, round((frame.length - _HATCH) / 1.5))
        starts = [(frame.length - _HATCH) * i / count for i in range(count + 1)]
        lean = (0, _HATCH) if depth > 0 else (_HATCH, 0)
        self.add([frame.path((s + lean[0], 0), (s + lean[1], depth)) for s in starts], "thin")
        self.line(a, b)

    @piece
    def spring(
        self, a: Point, b: Point, label: str = "", side: Side | None = None, *, width: float = 3.6
    ) -> None:
        frame = Frame(a, b)
        body = min(0.66 * frame.length, 15)
        bends = 2 * max(3, round(body / 2.7))
        lead = (frame.length - body) / 2
        coils = [(lead + body * (i + 0.5) / bends, (-1) ** i * width / 2) for i in range(bends)]
        self.line(a, *frame.path((lead, 0), *coils, (lead + body, 0)), b)
        self.name_span(frame, width / 2, label, side)

    @piece
    def dashpot(self, a: Point, b: Point, label: str = "", side: Side | None = None) -> None:
        """A viscous damper with its cylinder towards `a`."""
        frame = Frame(a, b)
        middle, half = frame.length / 2, min(2.8, frame.length / 4)
        base, mouth, piston = middle - half, middle + half, middle + 0.15 * half
        oil = Box(base, -1.9, piston, 1.9).corners
        self.polygon(*frame.path(*oil), style="none")
        cylinder = frame.path((mouth, 1.9), (base, 1.9), (base, -1.9), (mouth, -1.9))
        self.add([[a, frame(base)], cylinder, [frame(piston), b]], "solid")
        self.add([frame.path((piston, -1.4), (piston, 1.4))], "thick")
        self.name_span(frame, 1.9, label, side)

    @piece
    def mass(
        self,
        at: Point,
        label: str = "",
        side: Side | None = None,
        *,
        size: tuple[float, float] = (16, 11),
        wheels: bool = False,
    ) -> Box:
        """A block centred on `at`, with its label inside if it fits. Returns its extent."""
        box = Box.centred(at, *size)
        self.polygon(*box.corners)
        if wheels:
            for x in (at[0] - 0.3 * size[0], at[0] + 0.3 * size[0]):
                self.circle((x, box.bottom - WHEEL), WHEEL, fill="white")
            box = box._replace(bottom=box.bottom - 2 * WHEEL)
        if side == "centre":
            self.label(at, label)
        else:
            self.name_box(Box.centred(at, *size), label, side, ("centre", *AROUND))
        return box

    @piece
    def ball(
        self, at: Point, label: str = "", side: Side | None = None, *, radius: float = 2.6
    ) -> None:
        """A point mass or a pendulum's bob."""
        self.circle(at, radius, fill="mid")
        self.name_point(at, radius, label, side)

    @piece
    def shaft(
        self,
        a: Point,
        b: Point,
        label: str = "",
        side: Side | None = None,
        *,
        thickness: float = 2,
        fill: Fill = "light",
    ) -> None:
        """A shaft, beam, column or rigid bar."""
        frame = Frame(a, b)
        outline = Box(0, -thickness / 2, frame.length, thickness / 2).corners
        self.polygon(*frame.path(*outline), fill=fill)
        self.name_span(frame, thickness / 2, label, side)

    @piece
    def rotor(
        self,
        at: Point,
        label: str = "",
        side: Side | None = None,
        *,
        diameter: float = 20,
        thickness: float = 4,
        vertical: bool = False,
    ) -> Box:
        """A disc seen edge on; `vertical` is said of its shaft. Returns its extent."""
        size = (diameter, thickness) if vertical else (thickness, diameter)
        box = Box.centred(at, *size)
        self.polygon(*box.corners, fill="mid")
        self.name_box(box, label, side, AROUND[1:] if vertical else _ENDS_FIRST)
        return box

    def gear(
        self,
        at: Point,
        label: str = "",
        side: Side | None = None,
        *,
        diameter: float = 16,
        thickness: float = 4,
    ) -> Box:
        """A spur gear seen edge on. Gears mesh where their extents touch."""
        box = Box.centred(at, thickness, diameter)
        self.polygon(*box.corners, fill="white")
        teeth = max(4, round(diameter / 1.1))
        rim = [polar((0, at[1]), diameter / 2, 180 * i / teeth - 90)[1] for i in range(1, teeth)]
        self.add([[(box.left, y), (box.right, y)] for y in rim], "thin")
        self.name_box(box, label, side, _ENDS_FIRST)
        return box

    @piece
    def wheel(
        self,
        at: Point,
        radius: float,
        label: str = "",
        side: Side | None = None,
        *,
        rim: bool = False,
    ) -> None:
        """A wheel, pulley or drum seen face on, with its axle."""
        self.circle(at, radius, fill="mid" if rim else "light")
        if rim:
            self.circle(at, 0.84 * radius, fill="white", style="thin")
        self.pivot(at)
        self.name_point(at, radius, label, side)

    @piece
    def bearing(
        self,
        at: Point,
        label: str = "",
        side: Side | None = None,
        *,
        long: bool = False,
        vertical: bool = False,
        bore: float = 2,
    ) -> None:
        """A long bearing holds the shaft's slope; a short one's knife edges leave it free."""
        frame = Frame.facing(at, "above" if vertical else "right")
        inner, outer, half = bore / 2 + (0.35 if long else 0), bore / 2 + 2.4, 5.5 if long else 2.8
        for sign in (1, -1):
            back = frame.path((-half, sign * outer), (half, sign * outer))
            if long:
                pad = [*back, *frame.path((half, sign * inner), (-half, sign * inner))]
            else:
                pad = frame.path((-1.5, sign * outer), (1.5, sign * outer), (0, sign * inner))
            self.polygon(*pad, fill="white")
            self.wall(back[0], back[1], frame.flank(sign))
        extent = Box.around(frame.path((-half, -outer - _HATCH), (half, outer + _HATCH)))
        self.name_box(extent, label, side, AROUND[1:] if vertical else _ENDS_FIRST)

    @piece
    def pin(
        self, at: Point, label: str = "", side: Side | None = None, *, ground: Side = "below"
    ) -> None:
        """A pinned support with its apex at `at`."""
        self._support(at, ground, _STAND)
        self.name_point(at, 1.5, label, side)

    @piece
    def roller(
        self, at: Point, label: str = "", side: Side | None = None, *, ground: Side = "below"
    ) -> None:
        """A support on rollers with its apex at `at`."""
        self._support(at, ground, _STAND - 1.2)
        for across in (-1.3, 1.3):
            self.circle(
                Frame.facing(at, ground)(_STAND - 0.6, across), 0.6, fill="white", style="thin"
            )
        self.name_point(at, 1.5, label, side)

    @piece
    def pivot(self, at: Point, label: str = "", side: Side | None = None) -> None:
        """A hinge or an axle."""
        self.add_circle(at, 1.1, "solid", "white", Layer.MARK)
        self.add_circle(at, 0.35, "none", "black", Layer.MARK)
        self.name_point(at, 1.1, label, side)

    @piece
    def liquid(self, a: Point, b: Point, label: str = "") -> None:
        """Liquid between opposite corners, behind everything else, with its free surface."""
        box = Box.around([a, b])
        self.add([[*box.corners, box.corners[0]]], "none", "tint", Layer.WASH)
        x, y = box.right - 5, box.top
        self.add([[(box.left, y), (box.right, y)]], "solid", layer=Layer.WASH)
        level = [(x, y), (x + 1.1, y + 1.8), (x - 1.1, y + 1.8), (x, y)]
        ripples = [[(x - w, y - d), (x + w, y - d)] for w, d in ((2, 0.7), (1.2, 1.4), (0.4, 2.1))]
        self.add([level, *ripples], "thin")
        inside = box.grown(-1)
        spots = [
            Spot(inside.edge("below"), "above"),
            Spot(inside.edge("below-left"), "above-right"),
            Spot(inside.edge("below-right"), "above-left"),
            Spot(box.edge("right"), "right"),
        ]
        self.place(label, spots, inside.edge("below-right"))

    def _support(self, at: Point, ground: Side, height: float) -> None:
        frame = Frame.facing(at, ground)
        self.polygon(*frame.path((0, 0), (height, 2.3), (height, -2.3)), fill="white")
        self.wall(frame(_STAND, -4), frame(_STAND, 4), ground)
