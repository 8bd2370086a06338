"""A figure of every element, plot and system. Run it with a file name to print them as a PDF."""

import json
import math
import sys
from pathlib import Path

import typst

from eigensheet.figures import (
    Figure,
    Mode,
    loaded_beam,
    mode_shapes,
    polar,
    rotor_train,
    spring_chain,
)


def elements():
    f = Figure("Elements")
    f.wall((-10, 40), (24, 40), "above")
    f.spring((0, 40), (0, 18), "$k_{eq}$", "left")
    f.dashpot((12, 40), (12, 18), "$c$")
    f.mass((6, 12.5), "$m_1$", size=(20, 11))
    f.force((6, 7), (6, -3), "$F_0 sin ωt$")
    f.coordinate((19, 12), "$x$", "below")
    f.pin((42, 36), ground="above")
    f.line((42, 36), (42, 4), style="centre")
    bob = polar((42, 36), 30, -65)
    f.line((42, 36), bob)
    f.pivot((42, 36), "$O$")
    f.ball(bob, "2 kg")
    f.turn((42, 36), 17, -90, -65, "$θ$")
    f.dimension((42, 36), bob, "$l$ = 1.2 m", "right", offset=6)
    f.wheel((88, 30), 9, "$I$ = 1.2 × 10⁻³ kg·m²", rim=True)
    f.turn((88, 30), 12, 200, 260, "$ω$")
    f.arrow((88, 30), polar((88, 30), 9, 30), style="thin")
    f.liquid((70, -4), (110, 8), "$ρ$")
    f.mass((88, 7), size=(10, 12))
    f.centre_of_mass((88, 5))
    f.note((93, 11), "float", (99, 15))
    f.shaft((130, -4), (130, 42))
    f.bearing((130, 35), "long", long=True, vertical=True)
    f.bearing((130, 0), "short", vertical=True)
    f.rotor((130, 17), "disc", vertical=True)
    f.dimension((120, 15), (120, 19), "4", "left", offset=3)
    return f


def gears():
    f = Figure("Gears")
    f.shaft((0, 0), (45, 0), "$ẋ$, $ẍ$, $θ̇$, $ζ μ δ φ Ω ω_n^2$")
    f.shaft((45, -14), (90, -14), thickness=1.5)
    f.rotor((0, 0), "$I_A$")
    f.gear((45, 0), "gear", diameter=18)
    f.gear((45, -14), "pinion", diameter=10)
    f.rotor((90, -14), "$I_B$", diameter=14)
    f.node((20, 0), "node")
    f.note((70, -13), "steel")
    f.arrow((110, -18), (140, -18), "$kX$")
    f.arrow((140, -18), (140, 2), "$cωX$")
    f.arrow((140, 2), (122, 2), "$mω^2X$")
    f.arrow((110, -18), (122, 2), "$F_0$", style="accent")
    f.turn((110, -18), 8, 0, 59, "$φ$")
    return f


def chain():
    f = Figure("Chain")
    masses = [f"$m_{i}$ = 12.5 kg" for i in (1, 2, 3)]
    springs = [f"$k_{i}$ = 125 kN/m" for i in (1, 2, 3, 4)]
    spring_chain(f, masses, springs, coordinates=["$x_1$", "$x_2$", "$x_3$"], forces=["", "$F$"])
    return f


def oscillator():
    f = Figure("Oscillator")
    spring_chain(
        f,
        ["$m$ = 8 kg"],
        ["$k$ = 5 kN/m"],
        dashpots=["$c$ = 40 N·s/m"],
        forces=["$F(t)$"],
        coordinates=["$x$"],
    )
    spring_chain(f, ["$m_1$", "$m_2$"], [None, "$k$"], at=(90, 0))
    return f


def rotors():
    f = Figure("Rotors")
    labels = [f"$I_{i}$ = 12.5 kg·m²" for i in (1, 2, 3)]
    train = rotor_train(
        f, [4, 12, 1], [0.3, 1.5], labels, ["0.3 m", "1.5 m"], shaft_labels=["", "$d$ = 85 mm"]
    )
    modes = [
        Mode("Mode 1\n20.5 Hz", [1, 0.62, -2.4], ["0.61 m"]),
        Mode("Mode 2\n35.1 Hz", [1, -0.4, 0.08], ["0.21 m", "1.55 m"]),
    ]
    mode_shapes(f, train.xs, modes, top=train.bottom)
    return f


def stepped():
    f = Figure("Stepped shaft")
    rotor_train(
        f,
        [3],
        [0.6, 0.1, 0.4],
        ["$I$"],
        ["600 mm", "100 mm", "400 mm"],
        diameters=[95, 60, 40],
        shaft_labels=["Ø95 mm", "Ø60 mm", "Ø40 mm"],
        fixed="left",
    )
    return f


def beams():
    f = Figure("Beams")
    loaded_beam(f, "cantilever", 2, [2], ["$m$ = 40 kg"], (), "2 m", label="$EI$", width=55)
    loaded_beam(
        f, "simply-supported", 2, [0.2], ["40 kg"], ["$a$ = 0.2 m"], "2 m", width=60, at=(85, 0)
    )
    loaded_beam(f, "fixed", 2, [0.7], ["$m$"], ["$a$"], "$L$", width=55, at=(0, -36))
    loaded_beam(
        f,
        "long",
        2,
        [0.6, 1.3],
        ["9 kg", "14 kg"],
        ["0.6 m", "1.3 m"],
        "2 m",
        discs=True,
        width=55,
        at=(85, -36),
    )
    return f


def beam_modes():
    f = Figure("Beam modes")
    modes = [
        Mode(f"$n$ = {n}", lambda s, n=n: math.sin(n * math.pi * s), ["$L$/2"] * (n == 2))
        for n in (1, 2, 3)
    ]
    mode_shapes(f, [0, 100], modes, ["A", "B"], height=4)
    return f


def response():
    f = Figure("Response")
    axes = f.axes((0, 2.5), (-4, 6), "Frequency ratio $r$", "Magnification $X/X_0$")
    axes.band(0.87, 1.12, "unsafe")
    axes.curve(lambda r: 1 / (1 - r * r), "undamped")
    axes.curve(lambda r: 1 / math.hypot(1 - r * r, 0.2 * r), "$ζ$ = 0.1")
    axes.curve(lambda r: 1 / math.hypot(1 - r * r, 0.6 * r), "$ζ$ = 0.3")
    axes.hline(4, "limit")
    axes.vline(2, "running")
    axes.mark(0.866, 4, "845 rpm")
    axes.mark(1.5, -0.8, "$r$ = 1.5")
    return f


def history():
    f = Figure("Decay and a histogram")
    axes = f.axes((0, 2), (-10, 10), "$t$ (s)", "$x$ (mm)", size=(70, 32))
    axes.curve(lambda t: 10 * math.exp(-t) * math.cos(25 * t))
    axes.curve(lambda t: 10 * math.exp(-t))
    axes = f.axes(
        (-0.6, 2.6),
        (0, 12),
        "Part",
        "Students",
        size=(45, 32),
        at=(92, 0),
        x_ticks=dict(enumerate(["1a", "1b", "2a"])),
    )
    axes.bars(enumerate([4, 11, 7]))
    return f


SPECIMENS = [
    elements,
    gears,
    chain,
    oscillator,
    rotors,
    stepped,
    beams,
    beam_modes,
    response,
    history,
]


def page(figures):
    """Typst source for a page of figures."""
    images = (f"#image(bytes({json.dumps(f.svg(), ensure_ascii=False)}))" for f in figures)
    return "\n".join(["#set page(width: 180mm, height: auto, margin: 5mm)", *images]).encode()


if __name__ == "__main__":
    source = page(draw() for draw in SPECIMENS)
    Path(sys.argv[1]).write_bytes(typst.compile(source, ignore_system_fonts=True))
