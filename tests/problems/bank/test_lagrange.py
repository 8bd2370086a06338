"""SymPy derives each system's equations from its energies, and they must earn full marks."""

import re

import pytest
import sympy

from eigensheet import Policy, get_problem, list_problems

CHAIN_3 = "(m1*Dx1**2 + m2*Dx2**2 + m3*Dx3**2)/2"
ONE_DAMPED = ("m*Dx**2/2", "k*x**2/2", "-c*Dx**2/2")
ON_A_MOVING_BASE = ("m*Dx**2/2", "k*(x - y)**2/2", "-c*(Dx - Dy)**2/2")
TROLLEYS = ("(m1*Dx1**2 + m2*Dx2**2)/2", "(k1*x1**2 + k2*(x2-x1)**2 + k3*x2**2)/2")


def lever(variant):
    def total(value, arm, given):
        return " + ".join(
            f"{value}{n + 1}*{arm}{n + 1}**2" for n in range(len(variant.givens[given]))
        )

    return (
        f"(M*L**2/12 + M*e**2 + {total('m', 'a', 'masses')})*Dtheta**2/2",
        f"({total('k', 'b', 'stiffnesses')})*sin(theta)**2/2",
        f"-({total('c', 'd', 'dampings')})*Dtheta**2/2",
    )


def mass_network(variant):
    givens = variant.givens
    springs = enumerate(zip(givens["from_nodes"], givens["to_nodes"], strict=True), 1)
    return (
        " + ".join(f"m{n + 1}*Dx{n + 1}**2/2" for n in range(len(givens["masses"]))),
        " + ".join(f"k{n}*(x{b} - x{a})**2/2".replace("x0", "0") for n, (a, b) in springs),
    )


# Kinetic energy, potential energy, and the power of other forces less Rayleigh's dissipation.
# Dx is the rate of x. Pendulums are written exactly, and linearised afterwards.
ENERGIES = {
    "spring-mass": ("m*Dx**2/2", "k*x**2/2"),
    "damped-decay": ("m*Dx**2/2", "k*x**2/2", "-c*Dx**2/2"),
    "self-excited": ("m*Dx**2/2", "k*x**2/2", "(b - c)*Dx**2/2"),
    "harmonic-response": ("m*Dx**2/2", "k*x**2/2", "F0*sin(omega*t)*Dx - c*Dx**2/2"),
    "simple-pendulum": ("m*(L*Dtheta)**2/2", "-m*g*L*cos(theta)"),
    "compound-pendulum": (
        "m*(r_G**2 + h**2)*Dtheta**2/2",
        "-m*g*h*cos(theta) + k*(a*sin(theta))**2/2",
    ),
    "rolling-disc": ("m*(r*Dtheta)**2/2 + m*r**2*Dtheta**2/4", "k*(r*theta + a*sin(theta))**2/2"),
    "drum-hoist": ("m*Dx**2/2 + I*(Dx/r)**2/2", "k*(x + m*g/k)**2/2 - m*g*x"),
    "floating-body": ("m*Dx**2/2", "rho*g*pi*d**2*x**2/8"),
    "torsion-pendulum": ("I*Dtheta**2/2", "G*J*theta**2/(2*L)"),
    "vibrometer": ("m*(Dy + Dz)**2/2", "k*z**2/2", "-c*Dz**2/2"),
    "rotating-unbalance": (
        "(m - m0)*Dx**2/2 + m0*(Dx + e*omega*cos(omega*t))**2/2",
        "k*x**2/2",
        "-c*Dx**2/2",
    ),
    "whirl-amplitude": ("m*(Dx - e*omega*sin(omega*t))**2/2", "k*x**2/2"),
    "pendulum-absorber": (
        "m*((R*Omega)**2 + L**2*(Omega + Dphi)**2 + 2*R*L*Omega*(Omega + Dphi)*cos(phi))/2",
        "0",
    ),
    "two-mass-chain": ("(m1*Dx1**2 + m2*Dx2**2)/2", "(k1*x1**2 + k2*(x2-x1)**2 + k3*x2**2)/2"),
    "semi-definite": ("(m1*Dx1**2 + m2*Dx2**2)/2", "k*(x2 - x1)**2/2"),
    "absorber-design": (
        "(m1*Dx1**2 + m2*Dx2**2)/2",
        "(k1*x1**2 + k2*(x2 - x1)**2)/2",
        "F0*sin(omega*t)*Dx1",
    ),
    "cart-pendulum": (
        "M*Dx**2/2 + m*((Dx + l*Dtheta*cos(theta))**2 + (l*Dtheta*sin(theta))**2)/2",
        "k*x**2/2 - m*g*l*cos(theta)",
    ),
    "bounce-pitch": (
        "m*(Dx**2 + r**2*Dtheta**2)/2",
        "(k1*(x - a*theta)**2 + k2*(x + b*theta)**2)/2",
    ),
    "cylinder-and-mass": ("M*Du**2/4 + m*Dx**2/2", "(k1*u**2 + k2*(x - u)**2)/2"),
    "given-equations": ("(m1*Dx1**2 + m2*Dx2**2)/2", "(k11*x1**2 + 2*k12*x1*x2 + k22*x2**2)/2"),
    "two-rotor": ("(I1*Dtheta1**2 + I2*Dtheta2**2)/2", "k*(theta2 - theta1)**2/2"),
    "geared-two-rotor": ("(I1*Dtheta1**2 + I2*(N*Dtheta2)**2)/2", "k*(theta2 - theta1)**2/2"),
    "three-rotor": (
        "(I1*Dtheta1**2 + I2*Dtheta2**2 + I3*Dtheta3**2)/2",
        "(k1*(theta2 - theta1)**2 + k2*(theta3 - theta2)**2)/2",
    ),
    "three-mass-chain": (CHAIN_3, "(k1*x1**2 + k2*(x2 - x1)**2 + k3*(x3 - x2)**2)/2"),
    "branched-system": (CHAIN_3, "(k1*x1**2 + k2*(x2 - x1)**2 + k3*(x3 - x1)**2)/2"),
    "coupled-wagons": (CHAIN_3, "(k1*(x2 - x1)**2 + k2*(x3 - x2)**2)/2"),
    "three-mass-ring": (
        "m*(Dx1**2 + Dx2**2 + Dx3**2)/2",
        "(k*(x1**2 + x2**2 + x3**2) + k_c*((x2-x1)**2 + (x3-x2)**2 + (x1-x3)**2))/2",
    ),
    "heavy-spring": ("m*Dx**2/2 + m_s*Dx**2/6", "k*x**2/2"),
    "movable-pulley": ("(m + m_p)*Dx**2/2 + (m_p*R**2/2)*(Dx/R)**2/2", "k*(2*x)**2/2"),
    "inverted-pendulum": ("m*(l*Dtheta)**2/2", "m*g*l*cos(theta) + k*(a*sin(theta))**2/2"),
    "trifilar": ("I*Dtheta**2/2", "-m*g*L*(1 - (2*R*sin(theta/2)/L)**2)**(1/2)"),
    "buffer-stop": ONE_DAMPED,
    "overdamped-return": ONE_DAMPED,
    "impulse-response": ONE_DAMPED,
    "step-response": ("m*Dx**2/2", "k*x**2/2", "F0*Dx - c*Dx**2/2"),
    "base-excitation": ON_A_MOVING_BASE,
    "road-vehicle": ON_A_MOVING_BASE,
    "beats": ("m*Dx**2/2", "k*x**2/2", "F0*cos(omega*t)*Dx"),
    "drop-test": ("m*Dx**2/2", "k*x**2/2 - m*g*x"),
    "two-mass-release": TROLLEYS,
    "two-mass-forced": (*TROLLEYS, "F0*sin(omega*t)*Dx1"),
    "coupled-pendulums": (
        "m*l**2*(Dtheta1**2 + Dtheta2**2)/2",
        "k*a**2*(sin(theta2) - sin(theta1))**2/2 - m*g*l*(cos(theta1) + cos(theta2))",
    ),
    "double-pendulum": (
        "(m1 + m2)*(l1*Dtheta1)**2/2 + m2*(l2*Dtheta2)**2/2"
        " + m2*l1*l2*Dtheta1*Dtheta2*cos(theta2 - theta1)",
        "-m1*g*l1*cos(theta1) - m2*g*(l1*cos(theta1) + l2*cos(theta2))",
    ),
    "spring-network": ("m*Dx**2/2", "k_eq*x**2/2"),
    "lever": lever,
    "mass-network": mass_network,
    "whirl-damped": ("m*(Dx - e*omega*sin(omega*t))**2/2", "k*x**2/2", "-c*Dx**2/2"),
    "shear-building": (CHAIN_3, "(k1*x1**2 + k2*(x2 - x1)**2 + k3*(x3 - x2)**2)/2"),
}


def expression(text):
    names = set(re.findall(r"[A-Za-z]\w*", text)) - {"sin", "cos", "pi"}
    return sympy.sympify(text, locals={name: sympy.Symbol(name) for name in names})


def typed(expression):
    return re.sub(r"\b(D+)([a-z]\w*)", lambda m: m[2] + "'" * len(m[1]), str(expression))


def lagrange(coordinates, inputs, kinetic, potential, power="0"):
    """Each linearised equation's left-hand side."""
    lagrangian, power = expression(kinetic) - expression(potential), expression(power)
    states = [[sympy.Symbol("D" * n + name) for n in range(3)] for name in (*coordinates, *inputs)]
    everything, small = [each for state in states for each in state], sympy.Dummy()
    for q, rate, _ in states[: len(coordinates)]:
        momentum = lagrangian.diff(rate)
        change = momentum.diff(sympy.Symbol("t"))
        change += sum(momentum.diff(s[n]) * s[n + 1] for s in states for n in (0, 1))
        whole = change - lagrangian.diff(q) - power.diff(rate)
        scaled = whole.subs({each: small * each for each in everything}, simultaneous=True)
        yield sympy.expand(scaled.subs(small, 0) + scaled.diff(small).subs(small, 0))


@pytest.mark.parametrize(
    "id", [each.id for each in list_problems() if each.system and not each.system.by_name]
)
def test_lagranges_equations_earn_full_marks(id):
    problem = get_problem(id).with_modelling()
    for seed, units in ((0, "SI"), (1, "US"), (2, "SI"), (3, "SI")):
        variant = problem.draw(seed, units=units)
        coordinates, energies = variant.model.symbolic.coordinates, ENERGIES[id]
        energies = energies(variant) if callable(energies) else energies
        sides = list(lagrange(coordinates, problem.system.inputs, *energies))
        absent = {sympy.Symbol(name): 0 for name, value in variant.model.at.items() if not value}
        sides = [side.subs(absent) for side in sides]
        answers = {f"equation_{n}": f"{typed(side)} = 0" for n, side in enumerate(sides, 1)}
        answers["equation"] = answers["equation_1"]
        matrices = {
            name: sympy.Matrix(sides).jacobian([sympy.Symbol(rate + q) for q in coordinates])
            for name, rate in (("mass", "DD"), ("damping", "D"), ("stiffness", ""))
        }
        answers |= {f"{name}_matrix": typed(each.tolist()) for name, each in matrices.items()}
        dynamic = matrices["stiffness"] - sympy.Symbol("omega") ** 2 * matrices["mass"]
        answers["frequency_equation"] = f"det({typed(dynamic.tolist())}) = 0"
        answers["frequency_formula"] = typed(
            sympy.sqrt(matrices["stiffness"][0] / matrices["mass"][0])
        )
        asked = {
            name: text
            for name, text in answers.items()
            if name in variant.parts and variant.parts[name].family
        }
        marks = variant.grade(asked, points=dict.fromkeys(asked, 1)).parts
        assert marks
        assert {n: (m.typed, m.feedback) for n, m in marks.items() if m.status != "correct"} == {}


@pytest.mark.parametrize(
    ("id", "right"),
    [
        ("buffer-stop", "0"),
        ("overdamped-return", "0"),
        ("impulse-response", "0"),
        ("step-response", "F0/m"),
        ("base-excitation", "2 zeta omega_n y' + omega_n^2 y"),
        ("road-vehicle", "2 zeta omega_n y' + omega_n^2 y"),
    ],
)
def test_the_standard_form_keeps_its_marks_on_a_sheet_from_an_earlier_release(id, right):
    variant = get_problem(id).with_modelling().draw(0)
    variant.takes_any_symbol, policy = True, Policy(benefit_of_doubt=True)
    for term, is_right in (("2 zeta omega_n", True), ("zeta omega_n", False)):
        typed = f"x'' + {term} x' + omega_n^2 x = {right}"
        mark = variant.grade({"equation": typed}, policy=policy).parts["equation"]
        assert (mark.status == "correct") == is_right
