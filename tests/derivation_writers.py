"""Simulated students who derive by several routes with SymPy, and may carry one slip on.

The energies here come from each system's geometry, apart from the bank's own.
"""

import re
from dataclasses import dataclass, field

import sympy as sp
from sympy import Rational, cos, pi, sin, sqrt

NAMES = (
    "m m1 m2 m_p m_s M k k1 k2 k3 g l l1 l2 L h a b r r_G R I I1 I2 rho d d1 d2 d3 e F0 G J T "
    "a1 a2 b1 b2 b3 c1 c2 L1 L2 L3 J1 J2 J3 Omega omega omega_n omega_c omega1 omega2 zeta "
    "T_d delta L_e M_p r1 r2 X y"
)
S = type("S", (), {name: sp.Symbol(name, positive=True) for name in NAMES.split()})
HALF = Rational(1, 2)


def state(name):
    return [sp.Symbol(name + primes) for primes in ("", "_DOT", "_DDOT")]


@dataclass
class Mechanism:
    coordinates: list
    kinetic: list
    potential: list  # exact, and so perhaps with cosines
    dissipation: object = 0
    defined: list = field(default_factory=list)  # lines that bring in names of the student's own


def mechanism(variant):
    id, given = variant.problem.id, variant.givens
    (x, v, _), (theta, spin, _) = state("x"), state("theta")
    (x1, v1, _), (x2, v2, _) = state("x1"), state("x2")
    m, k, g = S.m, S.k, S.g

    def moving(mass, speed):
        return HALF * mass * speed**2

    def raised(mass, length, angle):
        return mass * g * length * (1 - cos(angle))

    if id == "lever":
        masses, springs, dampers = (
            [(getattr(S, f"{size}{n}"), getattr(S, f"{arm}{n}")) for n in range(1, len(of) + 1)]
            for size, arm, of in (
                ("m", "a", given["masses"]),
                ("k", "b", given["stiffnesses"]),
                ("c", "d", given["dampings"]),
            )
        )
        bar = [moving(S.M * S.L**2 / 12, spin), moving(S.M, S.e * spin)]
        return Mechanism(
            ["theta"],
            bar + [moving(mass, arm * spin) for mass, arm in masses],
            [moving(stiffness, arm * theta) for stiffness, arm in springs],
            sum(moving(damping, arm * spin) for damping, arm in dampers),
        )
    if id == "two-mass-chain":
        springs = zip(given["stiffnesses"], (S.k1, S.k2, S.k3), (x1, x2 - x1, x2), strict=True)
        stored = [
            moving(stiffness, stretch) for is_there, stiffness, stretch in springs if is_there
        ]
        return Mechanism(["x1", "x2"], [moving(S.m1, v1), moving(S.m2, v2)], stored)
    if id == "double-pendulum":
        (upper, first, _), (lower, second, _) = state("theta1"), state("theta2")
        return Mechanism(
            ["theta1", "theta2"],
            [moving(S.m1, S.l1 * first), moving(S.m2, S.l1 * first + S.l2 * second)],
            [raised(S.m1 + S.m2, S.l1, upper), raised(S.m2, S.l2, lower)],
        )
    if id == "cart-pendulum":
        stored = [moving(k, x)] * bool(given["stiffness"]) + [raised(m, S.l, theta)]
        return Mechanism(["x", "theta"], [moving(S.M, v), moving(m, v + S.l * spin)], stored)
    u, rim, _ = state("u")
    return {
        "spring-mass": Mechanism(["x"], [moving(m, v)], [moving(k, x)]),
        "simple-pendulum": Mechanism(["theta"], [moving(m, S.L * spin)], [raised(m, S.L, theta)]),
        "compound-pendulum": Mechanism(
            ["theta"],
            [moving(m, S.h * spin), moving(m * S.r_G**2, spin)],
            [moving(k, S.a * theta), raised(m, S.h, theta)],
        ),
        "inverted-pendulum": Mechanism(
            ["theta"], [moving(m, S.l * spin)], [moving(k, S.a * theta), -raised(m, S.l, theta)]
        ),
        "drum-hoist": Mechanism(
            ["x"], [moving(m, v), moving(S.I, v / S.r)], [moving(k, x)], defined=["theta = x/r"]
        ),
        "rolling-disc": Mechanism(
            ["theta"],
            [moving(m, S.r * spin), moving(m * S.r**2 / 2, spin)],
            [moving(k, (S.r + S.a) * theta)],
            defined=["x = r theta", "I_G = m r^2/2"],
        ),
        "movable-pulley": Mechanism(
            ["x"],
            [moving(m, v), moving(S.m_p, v), moving(S.m_p * S.R**2 / 2, v / S.R)],
            [moving(k, 2 * x)],
            defined=["x = R phi"],
        ),
        "heavy-spring": Mechanism(["x"], [moving(m, v), moving(S.m_s / 3, v)], [moving(k, x)]),
        "floating-body": Mechanism(
            ["x"],
            [moving(m, v)],
            [moving(S.rho * g * pi * S.d**2 / 4, x)],
            defined=["A = pi d^2/4"],
        ),
        "cylinder-and-mass": Mechanism(
            ["u", "x"],
            [moving(S.M * S.r**2 / 2, rim / S.r), moving(m, v)],
            [moving(S.k1, u), moving(S.k2, x - u)],
        ),
        "bounce-pitch": Mechanism(
            ["x", "theta"],
            [moving(m, v), moving(m * S.r**2, spin)],
            [moving(S.k1, x - S.a * theta), moving(S.k2, x + S.b * theta)],
            defined=["I = m r^2"],
        ),
    }[id]


BY_ENERGY = [
    "spring-mass",
    "simple-pendulum",
    "compound-pendulum",
    "drum-hoist",
    "rolling-disc",
    "movable-pulley",
    "heavy-spring",
    "inverted-pendulum",
    "lever",
    "floating-body",
    "two-mass-chain",
    "cart-pendulum",
    "double-pendulum",
    "cylinder-and-mass",
    "bounce-pitch",
]
TO_A_RESULT = [
    "absorber-design",
    "pendulum-absorber",
    "two-rotor",
    "semi-definite",
    "whirl-amplitude",
    "decay-test",
    "half-power",
    "stepped-shaft",
]
REMARKS = [
    "Take the position of rest as the datum.",
    "Now differentiate and tidy up.",
    "The motion is small, so higher powers are dropped.",
    "Collect the terms.",
]


class Writer:
    """Collects lines. Step number `slip` goes wrong, and what it returns is carried on."""

    def __init__(self, chance, slip=None):
        self.chance, self.slip = chance, slip
        self.lines, self.steps, self.slipped = [], 0, None
        self.style = chance.choice(["primes", "primes", "dots", "words", "latex"])
        self.is_numbered = chance.random() < 0.15

    def say(self, text):
        self.lines.append(f"{len(self.lines) + 1}. {text}" if self.is_numbered else text)

    def remark(self):
        if self.chance.random() < 0.25:
            self.say(self.chance.choice(REMARKS))

    def step(self, terms, keeps_sign=False):
        """Return the sum of these terms, with a slip in one of them if its turn has come."""
        terms, self.steps = [*terms], self.steps + 1
        if self.steps - 1 != self.slip:
            return sp.Add(*terms)
        place = self.chance.choice([n for n, term in enumerate(terms) if term.subs(S.e, 0) != 0])
        changes = [2, HALF]
        changes += [] if keeps_sign else [-1]
        changes += [0] if len(terms) > 1 and keeps_sign and not terms[0].has(cos) else []
        squared = [p.base for p in terms[place].atoms(sp.Pow) if p.exp == 2 and p.base.is_positive]
        changes += [1 / each for each in sorted(squared, key=str) if each.is_Symbol]
        terms[place] *= self.chance.choice(changes)
        self.slipped = len(self.lines)
        return sp.Add(*terms)

    def line(self, *sides, may_reshape=True):
        lead = self.chance.choice(["", "", "", "so ", "Hence ", "=> "]) if self.lines else ""
        self.say(lead + " = ".join(self.written(each, may_reshape) for each in sides))

    def equation(self, residual):
        """Write residual = 0 with its terms on either side."""
        terms = [*sp.Add.make_args(sp.expand(residual))]
        moved = [term for term in terms[1:] if self.chance.random() < 0.3]
        self.line(sp.Add(*terms) - sp.Add(*moved), -sp.Add(*moved))

    def written(self, side, may_reshape):
        if isinstance(side, str):
            text = side
        else:
            side = sp.sympify(side)
            if may_reshape and not side.has(sp.exp):
                side = self.chance.choice([sp.sympify, sp.expand, sp.factor_terms])(side)
            text = (
                sp.latex(side, symbol_names=_latex_names(side))
                if self.style == "latex"
                else str(side)
            )
        if self.style != "latex":
            text = text.replace("**", "^")
            text = text.replace("*", " ") if self.style != "words" else text
        marks = {"dots": ("\u0308", "\u0307"), "words": ("ddot", "dot")}.get(
            self.style, ("''", "'")
        )
        if self.style == "dots":
            text = text.replace("theta", "θ").replace("omega", "ω").replace("sqrt", "√")
        return text.replace("_DDOT", marks[0]).replace("_DOT", marks[1])


def _latex_names(side):
    def name(symbol):
        letter, number, dots = re.fullmatch(r"(\D+?)(\d*)_(D?DOT)", symbol.name).groups()
        letter = f"\\{letter}" if len(letter) > 1 else letter
        return f"\\{dots.lower()}{{{letter}}}" + (f"_{number}" if number else "")

    return {each: name(each) for each in side.free_symbols if each.name.endswith("DOT")}


def linearised(expression):
    return expression.replace(cos, lambda u: 1 - u**2 / 2).replace(sin, lambda u: u)


def rate(expression, states):
    return sum(expression.diff(q) * v + expression.diff(v) * a for q, v, a in states)


def equations(found, kinetic, potential):
    states = [state(name) for name in found.coordinates]
    loss = sp.sympify(found.dissipation)
    return [rate(kinetic.diff(v), states) + potential.diff(q) + loss.diff(v) for q, v, _ in states]


def by_energy(variant, write):
    found, chance = mechanism(variant), write.chance
    states = [state(name) for name in found.coordinates]
    for text in found.defined if chance.random() < 0.5 else ():
        write.say(text)
    kinetic = write.step(found.kinetic, keeps_sign=True)
    write.line(chance.choice(["T", "T", "KE", "Kinetic energy: T"]), kinetic)
    write.remark()
    is_exact = chance.random() < 0.6
    potential = write.step([x if is_exact else linearised(x) for x in found.potential], True)
    datum = chance.choice(
        [0, 0, -sum(sp.expand(potential).as_independent(*[s[0] for s in states], as_Add=True)[:1])]
    )
    name = chance.choice(["V", "V", "U"])
    write.line(name, potential + datum)
    if potential.has(cos) and chance.random() < 0.5:
        potential = linearised(potential)
        write.line(name, potential)
    route = chance.choice(
        ["rate", "rates", "partials", "lagrangian", "direct"][2 * (len(states) > 1) :]
    )
    residuals = equations(found, kinetic, potential)
    if route == "rate":
        write.say("d/dt(T + V) = 0" if not found.dissipation else "The dashpots take energy out.")
        residuals = [write.step(sp.Add.make_args(sp.expand(residuals[0])))]
        write.equation(residuals[0] * states[0][1])
    if route == "rates":
        first = write.step([rate(kinetic, states)])
        write.line("dT/dt", first)
        write.line(f"d{name}/dt", rate(potential, states))
        residuals = [sp.expand(residuals[0] + (first - rate(kinetic, states)) / states[0][1])]
    if route == "lagrangian":
        write.line("L", f"T - {name}", kinetic - potential)
    for row, (q, v, _) in enumerate(states):
        if route == "partials":
            momentum = write.step(sp.Add.make_args(sp.expand(kinetic.diff(v))))
            write.line(f"∂T/∂{v}", momentum)
            write.line(f"d/dt(∂T/∂{v})", rate(momentum, states))
            write.line(f"∂{name}/∂{q}", potential.diff(q))
            residuals[row] += rate(momentum - kinetic.diff(v), states)
        if route == "lagrangian":
            write.line(f"d/dt(∂L/∂{v}) - ∂L/∂{q}", f"-∂D/∂{v}" if found.dissipation else "0")
        if residuals[row].has(sin) and chance.random() < 0.5:
            write.equation(residuals[row])
            write.say(f"For small angles, sin({q}) ≈ {q}" if "theta" in q.name else REMARKS[2])
        residuals[row] = write.step(sp.Add.make_args(sp.expand(linearised(residuals[row]))))
        write.equation(residuals[row] * chance.choice([1, 1, 2, -1]))
        write.remark()
    if len(states) == 1:
        _frequency(residuals[0], states[0], write)
    return 4


def _frequency(residual, coordinate, write):
    stiffness, inertia = (sp.expand(residual).coeff(coordinate[n]) for n in (0, 2))
    if (stiffness / inertia).is_negative:  # nobody takes the root of what must be negative
        stiffness = -stiffness
    if write.chance.random() < 0.3:
        write.line("m_eq", inertia)
        write.line("k_eq", stiffness)
    square, name = (
        write.step([stiffness / inertia], True),
        write.chance.choice(["omega_n", "omega"]),
    )
    if write.chance.random() < 0.3:
        write.line(f"{name}^2", square)
    write.line(name, sqrt(square), may_reshape=False)


def to_a_result(variant, write):
    """Return how many milestones there are."""
    return globals()[f"_{variant.problem.id.replace('-', '_')}"](variant, write)


def _absorber_design(variant, write):
    first, second, w = sp.Symbol("X1"), sp.Symbol("X2"), S.omega
    if write.chance.random() < 0.5:
        write.say("m1 x1'' + k1 x1 + k2 (x1 - x2) = F0 sin(omega t)")
        write.say("m2 x2'' = -k2 (x2 - x1)")
    main = write.step([(S.k1 + S.k2 - S.m1 * w**2) * first, -S.k2 * second]) - S.F0
    write.equation(main)
    other = write.step([S.k2 * second, -S.m2 * w**2 * second], True) - S.k2 * first
    write.equation(other)
    if write.chance.random() < 0.5:
        write.line(
            first, sp.factor(sp.solve([main, other], [first, second])[first]), may_reshape=False
        )
    write.say("X1 = 0")
    roots = sp.solve(other.subs(first, 0) / second, w**2)
    write.line(w**2, write.step(roots or [S.k2 / S.m2], True))
    write.line(S.k2 * second, write.step([S.k2 * sp.solve(main.subs(first, 0), second)[0]]))
    return 4


def _pendulum_absorber(variant, write):
    angle, _, acceleration = coordinate = state("phi")
    arm = write.chance.choice([angle, sin(angle)])
    moment = write.step([S.m * S.Omega**2 * S.R * S.L * arm], True)
    write.line("M", moment)
    if write.chance.random() < 0.5:
        write.line(S.m * S.L**2 * acceleration, "-M")
    residual = write.step([S.m * S.L**2 * acceleration, linearised(moment)][:1], True) + linearised(
        moment
    )
    write.equation(residual)
    _frequency(residual, coordinate, write)
    return 3


def _two_rotor(variant, write):
    squares = []
    for number, (inertia, length) in enumerate([(S.I1, S.l1), (S.I2, S.l2)], 1):
        if write.chance.random() < 0.4:
            write.line(f"k{number}", S.G * S.J / length)
        squares.append(write.step([S.G * S.J / (inertia * length)], True))
        name = write.chance.choice(["omega", f"omega{number}"])
        write.line(*write.chance.choice([(f"{name}^2", squares[-1]), (name, sqrt(squares[-1]))]))
    write.remark()
    write.line(S.l1 / S.l2, write.step([sp.solve(squares[0] - squares[1], S.l1)[0] / S.l2], True))
    return 3


def _semi_definite(variant, write):
    first, second, w = sp.Symbol("X1"), sp.Symbol("X2"), S.omega
    if write.chance.random() < 0.5:
        write.say("m1 x1'' + k (x1 - x2) = 0; m2 x2'' + k (x2 - x1) = 0")
    rows = []
    for mass, own, other in ((S.m1, first, second), (S.m2, second, first)):
        rows.append(S.k * (own - other) + write.step([-mass * w**2 * own]))
        write.equation(rows[-1])
    terms = sp.Add.make_args(sp.expand(sp.Matrix(rows).jacobian([first, second]).det()))
    write.line(write.step(terms), 0)
    write.say(write.chance.choice(["omega = 0", "omega^2 = 0", "One root is omega_1 = 0."]))
    return 4


def _whirl_amplitude(variant, write):
    pull = write.step([S.m * S.omega**2 * S.y, S.m * S.omega**2 * S.e])
    write.line(S.k * S.y, pull)
    radius = sp.solve(S.k * S.y - pull, S.y)[0]
    if write.chance.random() < 0.5:
        write.line(S.y, radius, may_reshape=False)
    square = write.step([S.k / S.m], True)
    write.line(*write.chance.choice([("omega_c", sqrt(square)), ("omega_c^2", square)]))
    ratio = sp.simplify((radius / S.e).subs(S.omega, S.r * sqrt(square)))
    write.line(S.y / S.e, write.step([ratio]), may_reshape=False)
    return 3


def _decay_test(variant, write):
    if write.chance.random() < 0.5:
        write.say("omega_d = omega_n sqrt(1 - zeta^2)")
    period = write.step([2 * pi / (S.omega_n * sqrt(1 - S.zeta**2))], True)
    write.line(S.T_d, period, may_reshape=False)
    if write.chance.random() < 0.5:
        write.say("x1 = X exp(-zeta omega_n t)")
        write.say("x2 = X exp(-zeta omega_n (t + T_d))") if write.slip is None else write.remark()
    decay = write.step([S.zeta * S.omega_n * S.T_d])
    write.line(S.delta, decay)
    write.line(S.delta, write.step([decay.subs(S.T_d, period)]), may_reshape=False)
    return 3


def _half_power(variant, write):
    peak = 1 / (2 * S.zeta) if write.slip == 0 else write.step([1 / (2 * S.zeta)])
    if write.slip == 0:  # a lower peak leaves the two points real
        peak, write.steps, write.slipped = peak / 2, 1, len(write.lines)
    write.line(S.M_p, peak)
    if write.chance.random() < 0.6:
        write.line((1 - S.r**2) ** 2 + (2 * S.zeta * S.r) ** 2, 2 / peak**2, may_reshape=False)
    spread = sqrt(2 / peak**2 - 4 * S.zeta**2) / 2
    if write.chance.random() < 0.5:
        write.line(S.r**2, f"1 ± {write.written(2 * spread, False)}")
    write.line(S.r1, lower := 1 + write.step([-spread], True))
    write.line(S.r2, upper := 1 + write.step([spread], True))
    width = (S.omega2 - S.omega1) / S.omega_n
    write.line(S.zeta, write.step([width * S.zeta / (upper - lower)], True))
    return 4


def _stepped_shaft(variant, write):
    pieces = [(S.L1, S.J1, S.d1), (S.L2, S.J2, S.d2), (S.L3, S.J3, S.d3)]
    twist = write.step([S.T * length / (S.G * moment) for length, moment, _ in pieces], True)
    uniform = S.T * S.L_e / (S.G * S.J1)
    if write.chance.random() < 0.5:
        write.line("theta", twist)
        write.line("theta", uniform := write.step([uniform], True))
    else:
        write.line("1/k", sp.expand(twist / S.T))
        write.line("k", S.T / (uniform := write.step([uniform], True)))
    length = sp.solve(twist - uniform, S.L_e)[0].subs({j: pi * d**4 / 32 for _, j, d in pieces})
    write.line(S.L_e, write.step(sp.Add.make_args(sp.expand(length)), True))
    return 3


def derivation(variant, chance, has_slip):
    """Return the lines, the place of the slip among them, and the number of milestones."""
    route = by_energy if variant.problem.id in BY_ENERGY else to_a_result
    while True:
        write = Writer(chance, chance.randrange(7) if has_slip else None)
        milestones = route(variant, write)
        if write.slipped is not None or not has_slip:
            return write.lines, write.slipped, milestones
