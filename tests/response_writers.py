"""Simulated students who work a response out from a sheet's givens, and write it in many forms.

The physics here is written apart from the solver's, so that each checks the other.
"""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import solve_ivp

PARTS = {
    **dict.fromkeys(
        [
            "spring-mass",
            "overdamped-return",
            "buffer-stop",
            "impulse-response",
            "step-response",
            "harmonic-response",
            "total-response",
            "beats",
            "base-excitation",
            "drop-test",
        ],
        ("response",),
    ),
    "pulse-response": ("response_during", "response_after"),
    "two-mass-release": ("response_1", "response_2"),
    "coupled-pendulums": ("response_1", "response_2"),
}


@dataclass(frozen=True)
class Oscillator:
    """m x'' + c x' + k x = steady + Re(force exp(jωt)), from x0 and v0 at `start`."""

    m: float
    k: float
    zeta: float = 0.0
    x0: float = 0.0
    v0: float = 0.0
    steady: float = 0.0
    force: complex = 0
    omega: float = 0.0
    start: float = 0.0
    is_settled: bool = False

    @property
    def c(self):
        return 2 * self.zeta * math.sqrt(self.k * self.m)


def oscillator(variant, part):
    g, id = variant.givens, variant.problem.id
    one = Oscillator(g["mass"], g["stiffness"], g.get("damping_ratio", 0.0))
    state = {"x0": g.get("initial_displacement", 0.0), "v0": g.get("initial_velocity", 0.0)}
    one, omega = replace(one, **state), g.get("forcing_frequency", 0.0)
    if part == "response_after":
        before = integrated(variant, "response_during", [0, g["duration"]])
        return replace(one, x0=before[0][-1], v0=before[1][-1], start=g["duration"])
    if id == "buffer-stop":
        return replace(one, zeta=1.0, v0=g["velocity"])
    if id == "impulse-response":
        return replace(one, v0=g["impulse"] / one.m)
    if id == "drop-test":
        gravity = variant.values["gravity"]
        return replace(one, v0=math.sqrt(2 * gravity * g["height"]), steady=one.m * gravity)
    if id in ("step-response", "pulse-response"):
        return replace(one, steady=g["force"])
    if id == "base-excitation":
        force = -1j * g["base_amplitude"] * complex(one.k, one.c * omega)
        return replace(one, force=force, omega=omega, is_settled=True)
    force = g.get("force", 0.0) * (1 if id == "beats" else -1j)
    return replace(one, force=force, omega=omega, is_settled=id == "harmonic-response")


def pair(variant):
    """The matrices and the initial displacements of a system with two coordinates."""
    g = variant.givens
    if variant.problem.id == "two-mass-release":
        k1, k2, k3 = g["stiffnesses"]
        stiffness = [[k1 + k2, -k2], [-k2, k2 + k3]]
        return np.diag(g["masses"]), np.array(stiffness), np.array(g["initial_displacements"])
    own = g["mass"] * variant.values["gravity"] * g["length"]
    shared = g["stiffness"] * g["spring_distance"] ** 2
    stiffness = [[own + shared, -shared], [-shared, own + shared]]
    return np.eye(2) * g["mass"] * g["length"] ** 2, np.array(stiffness), np.array([0.1, 0.0])


def integrated(variant, part, times):
    """The displacement and the velocity at these times, by numerical integration."""
    options = {"rtol": 1e-9, "atol": 1e-13, "method": "DOP853", "dense_output": True}
    if part[-1].isdigit():
        mass, stiffness, start = pair(variant)
        dynamic, row = np.linalg.solve(mass, stiffness), int(part[-1]) - 1
        solution = solve_ivp(
            lambda _, y: [*y[2:], *(-dynamic @ y[:2])], (0, times[-1]), [*start, 0, 0], **options
        )
        return solution.sol(times)[[row, row + 2]]
    one = oscillator(variant, part)

    def rates(t, y):
        load = one.steady + (one.force * cmath.exp(1j * one.omega * t)).real
        return y[1], (load - one.c * y[1] - one.k * y[0]) / one.m

    start = -30 * one.m / one.c if one.is_settled else one.start
    return solve_ivp(rates, (start, times[-1]), [one.x0, one.v0], **options).sol(times)


def three(x):
    return float(f"{x:.3g}")


def waves(variant, part, fault=None, rounded=three):
    """Each term as its kind, its complex amplitude, its exponent and its power of t."""
    if part[-1].isdigit():
        mass, stiffness, start = pair(variant)
        squares, shapes = np.linalg.eig(np.linalg.solve(mass, stiffness))
        shares = shapes[int(part[-1]) - 1] * np.linalg.solve(shapes, start)
        found = [("free", a, 1j * rounded(s**0.5), 0) for a, s in zip(shares, squares, strict=True)]
        return found[:1] if fault == "missing_mode" else _with_root_fault(found, fault)
    one = oscillator(variant, part)
    natural, zeta, forced = rounded(math.sqrt(one.k / one.m)), one.zeta, []
    if one.steady:
        forced.append(("steady", rounded(one.steady / one.k), 0j, 0))
    if one.force:
        r = one.omega / natural
        r = r if abs(r - 1) < 0.15 else rounded(r)  # nobody rounds so near resonance
        size = one.force / one.k / complex(1 - r * r, 2 * zeta * r)
        forced.append(("steady", size, 1j * one.omega, 0))
    if fault == "no_transient":
        return forced
    if one.is_settled:
        return _with_root_fault(forced, fault)
    x = one.x0 - sum(size.real for _, size, _, _ in forced)
    v = one.v0 - sum((size * root).real for _, size, root, _ in forced)
    reach = max(abs(x), abs(v) / natural)
    if fault == "initial_displacement" or (fault == "not_continuous" and abs(x) == reach):
        x += reach * 0.5
    elif fault in ("initial_velocity", "not_continuous"):
        v = -v if abs(v) > 0.2 * reach * natural else v + 0.5 * reach * natural
    if zeta == 1:
        free = [("free", x, -natural + 0j, 0), ("free", v + natural * x, -natural + 0j, 1)]
    elif zeta > 1:
        spread = rounded(math.sqrt(zeta**2 - 1))
        slow, fast = rounded((spread - zeta) * natural), rounded(-(spread + zeta) * natural)
        first = (v - fast * x) / (slow - fast)
        free = [("free", first, slow + 0j, 0), ("free", x - first, fast + 0j, 0)]
    else:
        damped = natural if fault == "undamped_frequency" else natural * math.sqrt(1 - zeta**2)
        root = complex(-zeta * natural, rounded(damped))
        size = complex(x, -(v - root.real * x) / root.imag) * cmath.exp(-root * one.start)
        free = [("free", size, root, 0)]
    return forced + _with_root_fault([each for each in free if each[1]], fault)


def _with_root_fault(terms, fault):
    kind, size, root, power = terms[0]
    if fault == "frequency_unit":
        root = complex(root.real, root.imag / math.tau)
    if fault == "wrong_decay":
        root = complex(2 * root.real, root.imag)
    if fault == "wrong_quadrant":
        size = -size
    return [(kind, size, root, power), *terms[1:]]


def faults_for(variant, part):
    """The faults that can be made in this part, and that are more than the tolerance."""
    true = waves(variant, part, rounded=float)
    free = [term for term in true if term[0] == "free"]
    size, root = (free or true)[0][1:3]
    possible = {
        "frequency_unit": root.imag,
        "wrong_decay": root.real and root.imag,
        "wrong_quadrant": root.imag and min(abs(size.real), abs(size.imag)) > 0.1 * abs(size),
        "undamped_frequency": root.imag and abs(root) > 1.0101 * root.imag,
        "missing_mode": part[-1].isdigit(),
        "no_transient": free and any(term[0] == "steady" and term[2] for term in true),
        "not_continuous": part == "response_after",
    }
    starts = free and not (part[-1].isdigit() or part == "response_after")
    possible |= dict.fromkeys(("initial_displacement", "initial_velocity"), starts)
    largest = max(abs(term[1]) for term in true)
    is_material = all(abs(term[1]) > 0.1 * largest for term in true if term[2].imag)
    return [name for name, can in possible.items() if can and is_material]


def written(variant, terms, chance):
    """One of many forms, with every number rounded to three figures."""
    is_angle, is_us = variant.problem.id == "coupled-pendulums", variant.units == "US"
    units = [("", 0.0254), (" in", 0.0254)] if is_us else [("", 1), (" m", 1), (" mm", 1e-3)]
    suffix, scale = chance.choice([("", 1), (" rad", 1)] if is_angle else units)
    style = chance.choice(["plain", "plain", "code", "latex"])
    times = "*" if style == "code" else chance.choice(["", " "])
    gap = "*" if style == "code" else " "

    def number(x):
        return np.format_float_positional(three(x), trim="-")

    def call(name, inside):
        return rf"\{name}\left({inside}\right)" if style == "latex" else f"{name}({inside})"

    def decay(root):
        rate = f"{number(root.real)}{times}t"
        forms = [f"e^{{{rate}}}"] if style == "latex" else [f"exp({rate})", f"e^({rate})"]
        return [chance.choice(forms)] if root.real else []

    def term(size, root, power):
        size, angle = complex(size) / scale, f"{number(root.imag)}{times}t"
        front = ["t"] * power + decay(root)
        if not root.imag:
            return gap.join([number(size.real), *front])
        if chance.random() < 0.4:
            shares = (size.real, "cos"), (-size.imag, "sin")
            both = [gap.join([number(x), call(f, angle)]) for x, f in shares if abs(x) > 1e-9]
            return gap.join([*front, f"({' + '.join(both)})"])
        name = chance.choice(["sin", "cos"])
        phase = cmath.phase(size * (1j if name == "sin" else 1))
        degrees = number(math.degrees(phase)) + chance.choice(["°", " deg"])
        shift = f" + {chance.choice([number(phase), degrees])}" if abs(phase) > 1e-9 else ""
        return gap.join([number(abs(size)), *front, call(name, angle + shift)])

    pieces = [term(*each[1:]) for each in terms]
    chance.shuffle(pieces)
    text = " + ".join(pieces).replace("+ -", "- ")
    text = text.replace("-", "−") if chance.random() < 0.2 else text
    return chance.choice(["", "x = ", "x(t) = "]) + text + suffix
