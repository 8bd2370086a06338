"""Students who take another textbook route, and write every number to three figures, pass."""

from math import atan2, cos, exp, hypot, pi, sin, sqrt

import pytest

import eigensheet

G = 9.81
ROOTS_SQUARED = {
    "cantilever": (3.52, 22.0, 61.7),
    "simply-supported": (9.87, 39.5, 88.8),
    "fixed": (22.4, 61.7, 121),
}


def r(x):
    return float(f"{x:.3g}")


def in_hertz(frequency):
    return r(r(frequency) / (2 * pi)) * 2 * pi


def section(g):
    """The area and second moment; a tube is one bar less another."""
    if g["section"] == "rectangle":
        return r(g["width"] * g["depth"]), r(g["width"] * g["depth"] ** 3 / 12)
    outer = g["diameter"]
    inner = outer - 2 * g["wall"] if "wall" in g else 0
    area = r(pi * g["wall"] * (outer - g["wall"])) if inner else r(pi * outer**2 / 4)
    return area, r(r(pi * outer**4 / 64) - r(pi * inner**4 / 64))


def flexibility(g, rigidity):
    a, length = g["position"], g["length"]
    b = length - a
    if g["support"] == "cantilever":
        return r(a**3) / (3 * rigidity)
    if g["support"] == "fixed":
        return r((a * b) ** 3) / (3 * rigidity * r(length**3))
    return r((a * b) ** 2) / (3 * rigidity * length)


def beam_mass(g):
    k = r(1 / flexibility(g, r(g["modulus"] * section(g)[1])))
    frequency = in_hertz(sqrt(r(k / g["mass"])))
    return {"stiffness": k, "deflection": r(r(g["mass"] * G) / k), "frequency": frequency}


def uniform_beam(g):
    area, second_moment = section(g)
    ratio = r(r(g["modulus"] * second_moment) / r(g["density"] * area))
    scale = r(r(sqrt(ratio)) / r(g["length"] ** 2))
    factors = enumerate(ROOTS_SQUARED[g["support"]], 1)
    return {f"frequency_{n}": in_hertz(factor * scale) for n, factor in factors}


def dunkerley_beam(g):
    own, load = uniform_beam(g)["frequency_1"], beam_mass(g)["frequency"]
    both = in_hertz(r(r(own**-2) + r(load**-2)) ** -0.5)
    return {"beam_frequency": own, "load_frequency": load, "frequency": both}


def overhung_beam(g):
    a, rigidity = g["overhang"], r(g["modulus"] * section(g)[1])
    k = r(3 * rigidity / r(r(a**2) * (g["span"] + a)))
    return {"deflection": r(r(g["mass"] * G) / k), "frequency": in_hertz(sqrt(k / g["mass"]))}


def influences(g):
    length, rigidity = g["length"], r(g["modulus"] * r(pi * g["diameter"] ** 4 / 64))

    def influence(x, a):
        b = length - a
        return r(b * x * r(length**2 - b**2 - x**2) / (6 * rigidity * length))

    return [[influence(*sorted((p, q))) for p in g["positions"]] for q in g["positions"]]


def dunkerley_shaft(g):
    rows = influences(g)
    terms = [r(mass * rows[i][i]) for i, mass in enumerate(g["masses"])]
    sags = {f"deflection_{i + 1}": r(m * G * rows[i][i]) for i, m in enumerate(g["masses"])}
    return sags | {"frequency": r(r(sum(terms)) ** -0.5)}


def rayleigh_shaft(g):
    masses = g["masses"]
    ys = [r(sum(r(m * G) * a for m, a in zip(masses, row, strict=True))) for row in influences(g)]
    first, second = (r(sum(r(m * y**n) for m, y in zip(masses, ys, strict=True))) for n in (1, 2))
    sags = {f"deflection_{n}": y for n, y in enumerate(ys, 1)}
    return sags | {"frequency": r(sqrt(G * first / second))}


def impedance(g, k, frequency):
    """k − mω² and cω, with no frequency ratio."""
    damping = r(g["damping_ratio"] * r(2 * sqrt(k * g["mass"])))
    return r(k - r(g["mass"] * r(frequency) ** 2)), r(damping * r(frequency))


def harmonic_response(g):
    real, imaginary = impedance(g, g["stiffness"], g["forcing_frequency"])
    amplitude = r(g["force"] / r(hypot(real, imaginary)))
    return {
        "amplitude": amplitude,
        "phase": r(atan2(imaginary, real)),
        "damping_force": r(imaginary * amplitude),
    }


def total_response(g):
    """The transient as one shifted sine."""
    state, forcing, time = harmonic_response(g), g["forcing_frequency"], g["time"]
    size, lag, zeta = state["amplitude"], state["phase"], g["damping_ratio"]
    natural = r(sqrt(g["stiffness"] / g["mass"]))
    damped = r(natural * sqrt(1 - zeta**2))
    a = r(g["initial_displacement"] + size * sin(lag))
    b = r((g["initial_velocity"] - size * forcing * cos(lag) + zeta * natural * a) / damped)
    steady = r(size * sin(forcing * time - lag))
    decay = r(exp(-zeta * natural * time))
    transient = r(r(hypot(a, b)) * decay * sin(damped * time + r(atan2(a, b))))
    return {"steady": steady, "transient": transient, "displacement": r(steady + transient)}


def half_power(g):
    lower, upper = (g[name] / (2 * pi) for name in ("lower_frequency", "upper_frequency"))
    return {"damping_ratio": r((upper - lower) / r((upper + lower) / 2) / 2)}


def resonance_peak(g):
    """The light-damping shortcut. The peak's own frequency, copied, is not an answer."""
    zeta, peak = r(0.5 / g["peak_magnification"]), g["peak_frequency"]
    return {
        "damping_ratio": zeta,
        "frequency": in_hertz(peak / sqrt(1 - 2 * zeta**2)),
        "lower_frequency": in_hertz(r(peak) * (1 - zeta)),
        "upper_frequency": in_hertz(r(peak) * (1 + zeta)),
    }


def rotating_unbalance(g):
    """From mX/(m₀e), with no force."""
    k = g.get("stiffness") or r(48 * g["modulus"] * g["second_moment"] / r(g["length"] ** 3))
    ratio = r(r(g["speed"]) / r(sqrt(k / g["mass"])))
    gain = r(r(ratio**2) / r(hypot(1 - r(ratio**2), r(2 * g["damping_ratio"] * ratio))))
    return {"amplitude": r(r(g["unbalance_mass"] * g["eccentricity"] / g["mass"]) * gain)}


def isolation(g):
    real, imaginary = impedance(g, g["stiffness"], g["speed"])
    amplitude = r(g["force"] / r(hypot(real, imaginary)))
    return {"transmitted_force": r(amplitude * r(hypot(g["stiffness"], imaginary)))}


def self_excited(g):
    return {"growth_rate": r((g["feedback"] - g["damping"]) / (2 * g["mass"]))}


ROUTES = {
    "beam-mass": beam_mass,
    "uniform-beam": uniform_beam,
    "dunkerley-beam": dunkerley_beam,
    "overhung-beam": overhung_beam,
    "dunkerley-shaft": dunkerley_shaft,
    "rayleigh-shaft": rayleigh_shaft,
    "harmonic-response": harmonic_response,
    "total-response": total_response,
    "half-power": half_power,
    "resonance-peak": resonance_peak,
    "rotating-unbalance": rotating_unbalance,
    "motor-on-beam": rotating_unbalance,
    "isolation": isolation,
    "self-excited": self_excited,
}


@pytest.mark.parametrize("id", ROUTES)
def test_another_route_earns_full_marks(id):
    for seed in range(40):
        variant = eigensheet.get_problem(id).draw(seed)
        answers = ROUTES[id](variant.givens)
        marks = variant.grade(answers).parts
        assert {marks[name].status for name in answers} == {"correct"}, seed


def test_a_span_left_in_feet_is_named():
    variant = eigensheet.get_problem("motor-on-beam").draw(1, units="US")
    mark = variant.grade({"stiffness": variant.answers["stiffness"] * 12**3}).parts["stiffness"]
    assert mark.mistake == "feet_and_inches"


def test_half_power_points_rounded_in_radians_per_second_pass():
    givens = {"lower_frequency": 52.8 * 2 * pi, "upper_frequency": 58.1 * 2 * pi}
    variant = eigensheet.get_problem("half-power").with_givens(**givens)
    assert variant.grade({"damping_ratio": r((365 - 332) / (365 + 332))}).score == 1


def draws(id, units):
    return (eigensheet.get_problem(id).draw(seed, units=units) for seed in range(60))


@pytest.mark.parametrize("units", ["SI", "US"])
def test_the_amplitude_is_not_the_steady_part(units):
    for variant in draws("total-response", units):
        key = variant.answers
        assert key["amplitude"] / abs(key["steady"]) - 1 > 2 * variant.tolerances["steady"]


@pytest.mark.parametrize("units", ["SI", "US"])
@pytest.mark.parametrize("id", ["motor-on-beam", "rotating-unbalance"])
def test_the_unbalance_force_is_well_below_the_weight(id, units):
    for variant in draws(id, units):
        assert variant.answers["force"] < 0.4 * G * variant.givens["mass"]
