"""Derivations, whose lines are checked for truth."""

import re
from random import Random

import derivation_writers as writers
import pytest
import sympy as sp
from derivation_writers import BY_ENERGY, TO_A_RESULT

from eigensheet import Policy, Status, get_problem
from eigensheet.grader.answers.derivation.setting import setting_of

WORDS = {"t": "true", "f": "false", "o": "follows", "n": "note"}


def drawn(id, seed=1, units="SI"):
    return get_problem(id).with_parts("derivation").draw(seed, units=units)


def mark(id, *lines, policy=None):
    answers = {"derivation": "\n".join(lines)}
    result = drawn(id).grade(answers, points={"derivation": 1}, policy=policy or Policy())
    return result.parts["derivation"]


def check(id, script, share):
    """Each line of the script begins with the letter for what should be found of it."""
    lines = [line.strip() for line in script.strip().splitlines()]
    found = mark(id, *(line[2:] for line in lines))
    assert found.lines == tuple(WORDS[line[0]] for line in lines), found.feedback
    assert found.score == pytest.approx(share), found.feedback
    return found


@pytest.mark.parametrize("id", BY_ENERGY)
@pytest.mark.parametrize("units", ["SI", "US"])
def test_the_quantities_are_those_that_sympy_derives(id, units):
    for seed in range(3):
        variant = drawn(id, seed, units)
        setting, found = (
            setting_of(variant.parts["derivation"].key, variant),
            writers.mechanism(variant),
        )
        kinetic, potential = sum(found.kinetic), writers.linearised(sp.Add(*found.potential))
        for at in setting.cases[0].points:

            def value(expression, at=at):
                names = {
                    s: s.name.replace("_DDOT", "''").replace("_DOT", "'")
                    for s in expression.free_symbols
                }
                return float(expression.xreplace({s: at[name] for s, name in names.items()}))

            assert setting.quantities["T"].value(at) == pytest.approx(
                value(kinetic), rel=1e-9, abs=0
            )
            assert setting.quantities["V"].value(at) == pytest.approx(
                value(potential), rel=1e-9, abs=0
            )
            for residual in writers.equations(found, kinetic, potential):
                terms = [value(term) for term in sp.Add.make_args(sp.expand(residual))]
                assert abs(sum(terms)) < 1e-9 * max(map(abs, terms))
            if len(found.coordinates) == 1:
                q, v, _ = writers.state(found.coordinates[0])
                square = value(potential.diff(q, 2) / kinetic.diff(v, 2))
                assert at["omega_n"] ** 2 == pytest.approx(square)


def first_principles():
    """For each result to be shown, equations that fix its unknowns, written apart from the bank."""
    s, (x1, x2, t) = writers.S, sp.symbols("X1 X2 t")
    first, second = (each * sp.sin(s.omega * t) for each in (x1, x2))
    envelope = sp.exp(-s.zeta * s.omega_n * t)
    twist = sum(
        32 * s.T * n / (s.G * sp.pi * d**4) for n, d in ((s.L1, s.d1), (s.L2, s.d2), (s.L3, s.d3))
    )
    angle = sp.Symbol("phi")
    reach = s.R**2 + s.L**2 + 2 * s.R * s.L * sp.cos(angle)  # squared, from the axis to the bob

    def magnification(r):
        return 1 / sp.sqrt((1 - r**2) ** 2 + (2 * s.zeta * r) ** 2)

    return {
        "absorber-design": [
            (
                s.m1 * first.diff(t, 2) + s.k1 * first + s.k2 * (first - second),
                s.F0 * sp.sin(s.omega * t),
            ),
            (s.m2 * second.diff(t, 2), s.k2 * (first - second)),
        ],
        "semi-definite": [
            (s.m1 * first.diff(t, 2), s.k * (second - first)),
            (s.m2 * second.diff(t, 2), s.k * (first - second)),
        ],
        "pendulum-absorber": [
            (s.M, -sp.diff(s.m * s.Omega**2 * reach / 2, angle)),
            (s.m * s.L**2 * s.omega_n**2 * angle, s.M),
        ],
        "two-rotor": [
            (s.I1 * s.omega**2, s.k * s.L / s.l1),
            (s.I2 * s.omega**2, s.k * s.L / (s.L - s.l1)),
        ],
        "whirl-amplitude": [(s.k * s.y, s.m * s.omega**2 * (s.y + s.e)), (s.m * s.omega_c**2, s.k)],
        "decay-test": [
            (s.T_d * sp.im(sp.sqrt((s.zeta**2 - 1) * s.omega_n**2)), 2 * sp.pi),
            (s.delta, sp.log(envelope / envelope.subs(t, t + s.T_d))),
        ],
        "half-power": [
            (s.M_p, magnification(sp.sqrt(1 - 2 * s.zeta**2))),
            *((magnification(r) * sp.sqrt(2), s.M_p) for r in (s.r1, s.r2)),
        ],
        "stepped-shaft": [
            (sp.Symbol("theta"), twist),
            (32 * s.T * s.L_e / (s.G * sp.pi * s.d1**4), twist),
        ],
    }


@pytest.mark.parametrize("id", TO_A_RESULT)
def test_the_unknowns_obey_first_principles(id):
    variant = drawn(id)
    setting = setting_of(variant.parts["derivation"].key, variant)
    for at in (at for case in setting.cases for at in case.points):
        for sides in first_principles()[id]:
            left, right = (
                float(x.xreplace({n: sp.Float(at[n.name]) for n in x.free_symbols})) for x in sides
            )
            assert left == pytest.approx(right, rel=1e-6)


@pytest.mark.parametrize("id", BY_ENERGY + TO_A_RESULT)
def test_varied_routes_are_true_and_a_slip_is_found(id):
    for seed in range(3):
        variant = drawn(id, seed, ("SI", "US")[seed % 2])
        for has_slip in (False, True):
            lines, slip, _ = writers.derivation(variant, Random(seed), has_slip)
            found = variant.grade({"derivation": "\n".join(lines)}).parts["derivation"]
            false = [place for place, status in enumerate(found.lines) if status == "false"]
            assert false[:1] == ([slip] if has_slip else []), lines
            assert (found.score == 1) is not has_slip, lines


def test_static_deflection_and_any_datum_are_true():
    script = """
    n Measure x down from rest, where the spring is stretched by delta.
    t k delta = m g
    t theta = x/r
    t T = 1/2 m x'^2 + 1/2 I theta'^2
    t V = 1/2 k (x + delta)^2 - m g x
    t = 1/2 k x^2
    n d/dt(T + V) = 0
    t x' ((m + I/r^2) x'' + k x) = 0
    t m_eq = m + I/r^2
    t so omega_n = sqrt(k/m_eq)
    """
    assert check("drum-hoist", script, 1).status is Status.CORRECT


def test_exact_trigonometry_is_true_for_small_angles():
    script = r"""
    t T = \frac{1}{2} m L^2 \dot{\theta}^2
    t V = -m g L \cos\theta
    t L = T - V = m L^2 θ̇²/2 + m g L cos θ
    n \frac{d}{dt}\frac{\partial L}{\partial \dot\theta} - \frac{\partial L}{\partial \theta} = 0
    t m L^2 theta'' + m g L sin(theta) = 0
    t For small angles, sin θ ≈ θ and cos θ ≈ 1.
    t theta'' + (g/L) theta = 0
    t T = 2 pi sqrt(L/g)
    """
    check("simple-pendulum", script, 1)


def test_rayleighs_method_and_newtons_are_true():
    script = """
    n x = X sin(w t)
    t T_max = 1/2 m w^2 X^2
    t V_max = 1/2 k X^2
    n T_max = V_max
    t 1/2 m w^2 X^2 = 1/2 k X^2
    t F = -k x
    t F = m x''
    t m x'' = -k x
    """
    check("spring-mass", script, 1)


@pytest.mark.parametrize(
    ("id", "script", "share"),
    [
        ("bounce-pitch", "t xf=x-a*theta\nt xr=x+b*theta\nt V=k1*xf^2/2+k2*xr^2/2", 0.25),
        ("movable-pulley", "t The spring stretches by s = 2x.\nt V = k s^2/2", 0.25),
        ("drum-hoist", "t At rest k d = m g.\nt V = k (x + d)^2/2 - m g x. QED", 0.25),
        ("rolling-disc", "t K = k (r + a)^2\nt V = K theta^2/2", 0.25),
        ("cart-pendulum", "t ∂T/∂θ = -m l x' θ' sin θ", 0),
        ("semi-definite", "f (k - m1 w^2) X1 + k X2 = 0\nt (k - m2 w^2) X2 = k X1\n"
         "o (k - m1 w^2)(k - m2 w^2) + k^2 = 0\nt w = 0", 0.5),
        ("pendulum-absorber", "f M = m phi\nt phi'' = -Omega^2 R phi/L\n"
         "t wn = Omega sqrt(R/L)", 1 / 3),
        ("absorber-design", "t Let D = k2 - m2 w^2 be its stiffness.\nt D X2 = k2 X1", 0.25),
        ("double-pendulum", r"""
         t v_2^2 = l_1^2\dot\theta_1^2 + l_2^2\dot\theta_2^2 + 2l_1l_2\dot\theta_1\dot\theta_2
         t T = \frac12 m_1l_1^2\dot\theta_1^2 + \frac12 m_2v_2^2
         t m_2l_1l_2\ddot\theta_1 + m_2l_2^2\ddot\theta_2 + m_2gl_2\theta_2 = 0""", 0.5),
        ("spring-mass", r"t \boxed{\omega_n = \sqrt{\dfrac{k}{m}}} \tag{4}", 0.25),
        ("spring-mass", r"f \boxed{\omega_n = \sqrt{\dfrac{m}{k}}}", 0),
        ("stepped-shaft", r"""
         t \theta = \sum_{i=1}^{3}\frac{TL_i}{GJ_i} = \frac{T}{G}(L_1/J_1+L_2/J_2+L_3/J_3)
         t \theta = \frac{TL_e}{GJ_1}
         t L_e = L_1 + L_2\left(\frac{d_1}{d_2}\right)^4 + L_3(\frac{d1}{d3})^4""", 1),
        ("stepped-shaft", r"t θ = Σ T Lᵢ/(G Jᵢ) = T (L1/J1 + L2/J2 + L3/J3)/G", 1 / 3),
        ("stepped-shaft", "n θ = sum(T L_i/(G J_i))\nt = T (L1/J1 + L2/J2 + L3/J3)/G", 1 / 3),
        ("stepped-shaft", r"f \theta = \sum_i TL_i/GJ_i = T (L1/J1 + L2/J2)/G", 0),
        ("stepped-shaft", "t Theta=TL1/GJ1+TL2/GJ2+TL3/GJ3", 1 / 3),
        ("spring-mass", r"t T_{max} = \frac12 m\dot x_{max}^2", 0.25),
        ("spring-mass", "t ΣF = -k x = m x''", 0.25),
        ("double-pendulum", "t eq1 (m1+m2)L1θ1''+m2L2θ2''+(m1+m2)gθ1=0\n"
         "t Eqn 2 L1θ1''+L2θ2''+gθ2=0", 0.5),
        ("spring-mass", "f eq1 m x'' - k x = 0", 0),
        ("absorber-design", "t (k1+k2-m1w^2)X1-k2X2=Fo\nt (k2-m2w^2)X2=k2X1\nt w=sqrt(k2/m2)\n"
         "t back in 1st eq -k2X2=F0\nt So k2X2=-F0 ie cancels force", 1),
        ("drum-hoist", "t Meq=m+I/r^2\nt T=1/2 meq x'^2\nt meq x''+kx=0\nt wn=sqrt(k/meq)", 0.75),
        ("semi-definite", "t M1x1''=k(x2-x1)\nt M2x2''=-k(x2-x1)", 0.5),
        ("pendulum-absorber", "t Ml^2phi''+mΩ^2RLphi=0", 1 / 3),
        ("spring-mass", "t wn=root(k/m)\nt the root wn = square root of (k/m)", 0.25),
    ],
)  # fmt: skip
def test_lines_as_students_write_them(id, script, share):
    check(id, script, share)


@pytest.mark.parametrize(
    ("id", "line", "why"),
    [
        ("drum-hoist", "meq x''+kx=0", "No line says what m_eq stands for"),
        ("half-power", "Mp=1/2zeta at r=1", "two readings"),
        ("half-power", "Mp=1/2zeta", "two readings"),
        ("stepped-shaft", "B=TL1/GJ1", "two readings"),
        ("stepped-shaft", r"\theta = \sum_i TL_i/(GJ_i)", "Write out its terms"),
        ("spring-mass", "d/dt(T + V) = 0", "a principle"),
        ("spring-mass", "x = X sin(w t)", "an assumption"),
        ("spring-mass", "wn = something (k/m)", "a formula on each side"),
        ("spring-mass", "mnew x'' + k x = 0", "a line of its own"),
        ("spring-mass", "equation 2 m x'' + 2 k x = 0", "a line of its own"),
    ],
)
def test_a_note_with_an_equals_sign_says_why(id, line, why):
    found = check(id, f"t 2 g = g + g\nn {line}", 0)
    assert "Line 2 was not checked." in found.feedback and why in found.feedback


def test_the_damping_may_be_dropped_to_find_the_frequency():
    lines = drawn("lever").answers["derivation"].splitlines()
    undamped = re.sub(r" \+ (\([^()]*c1[^()]*\)|c1 d1\^2) theta'(?!')", "", lines[-3])
    assert undamped != lines[-3]
    assert mark("lever", *lines[:-1], undamped, lines[-1]).status is Status.CORRECT
    assert mark("lever", *lines[:2], undamped, lines[-1]).score == 0.75


@pytest.mark.parametrize(
    ("id", "line", "mistake", "words"),
    [
        ("spring-mass", "T = m x'^2", "wrong_factor", "m x′² has lost a factor of ½"),
        ("spring-mass", "m x'' - k x = 0", "wrong_sign", "wrong sign"),
        ("spring-mass", "omega_n = k/m", "no_square_root", "square root"),
        ("drum-hoist", "T = 1/2 m x'^2", "missing_term", "the rotation of the drum"),
        ("rolling-disc", "V = 1/2 k (r + a) theta^2", "wrong_power", "power of r + a"),
        ("inverted-pendulum", "V = k a theta^2/2 - m g l theta^2/2", "wrong_power", "power of a"),
        ("cart-pendulum", "T = M x'^2/2 + m (x'^2 + l^2 theta'^2)/2", "coupling_term", "x′ and θ′"),
        ("two-mass-chain", "m1 x1'' + (k1 + k2) x1 = 0", "missing_term", "a term in x₂"),
    ],
)
def test_the_term_at_fault_is_named(id, line, mistake, words):
    found = mark(id, line)
    assert (found.lines, found.mistake, found.status) == (("false",), mistake, Status.WRONG)
    assert words in found.feedback


SLIPPED = ("T = m x'^2", "V = k x^2/2", "2 m x'' + k x = 0", "omega_n = sqrt(k/(2 m))")


def test_one_slip_costs_one_milestone():
    found = mark("spring-mass", *SLIPPED)
    assert found.lines == ("false", "true", "follows", "follows")
    assert (found.status, found.score) == (Status.PARTIAL, 0.75)
    assert mark("spring-mass", *SLIPPED, policy=Policy(follow_through=0.0)).score == 0.25


def test_a_slip_between_milestones_costs_the_next_one():
    script = """
    t T = m x'^2/2
    t V = k x^2/2
    f ∂T/∂x' = 2 m x'
    o 2 m x'' + k x = 0
    o x'' = -k x/(2 m)
    o omega_n = sqrt(k/(2 m))
    """
    check("spring-mass", script, 0.75)


def test_a_second_slip_costs_a_second_milestone():
    script = """
    f T = m x'^2
    t V = k x^2/2
    f 2 m x'' + 3 k x = 0
    o omega_n^2 = 3 k/(2 m)
    """
    check("spring-mass", script, 0.5)


def test_later_parts_follow_from_a_derivation():
    variant = get_problem("spring-mass").with_parts("derivation", "frequency_formula").draw(1)
    own = variant.answers["frequency"] / 2**0.5
    answers = {"derivation": "\n".join(SLIPPED), "frequency": own, "frequency_formula": "√(k/(2m))"}
    marks = variant.grade(answers).parts
    assert marks["frequency"].status is marks["frequency_formula"].status is Status.FOLLOW_THROUGH


@pytest.mark.parametrize(
    ("id", "lines"),
    [
        ("spring-mass", ["T = T", "x = x", "m k = k m", "E = T + V"]),
        ("spring-mass", ["x'' + omega_n^2 x = 0", "omega_n = omega_n", "A = T", "T = A"]),
        ("spring-mass", ["T = m x'^2/2", "T = m x'^2", "T = 2 m x'^2", "T = 2 m x' x'"]),
        (
            "lever",
            [
                "T = I theta'^2/2",
                "V = k_t theta^2/2",
                "theta'' + 2 zeta wn theta' + wn^2 theta = 0",
            ],
        ),
        (
            "rolling-disc",
            ["T = m theta'^2/2", "V = k theta^2/2", "m theta'' = -k theta", "w^2 = k/m"],
        ),
        ("two-rotor", ["l1/l2 = I2/I1"]),
        ("decay-test", ["delta = 2 pi zeta/sqrt(1 - zeta^2)"]),
        ("semi-definite", ["omega = 0"]),
    ],
)
def test_identities_guesses_and_a_copied_result_earn_nothing(id, lines):
    assert mark(id, *lines).score == 0


def test_a_printed_result_must_come_after_its_milestones_and_from_them():
    steps, result = ["k y = m omega^2 (y + e)", "omega_c = sqrt(k/m)"], "y/e = r^2/(1 - r^2)"
    assert mark("whirl-amplitude", *steps, result).score == 1
    assert mark("whirl-amplitude", result, *steps).score == pytest.approx(2 / 3)
    fudged = mark("whirl-amplitude", "k y = m omega^2 (y - e)", steps[1], result)
    assert fudged.score == pytest.approx(1 / 3)


def test_one_equation_written_twice_is_one_milestone():
    twice = "m1 x1'' + k1 x1 = k2 (x2 - x1)", "2 m1 x1'' + 2 (k1 + k2) x1 - 2 k2 x2 = 0"
    assert mark("two-mass-chain", *twice).score == 0.25


def test_a_line_in_the_sheets_numbers_is_true_but_earns_nothing():
    g = drawn("spring-mass").givens
    lines = (
        f"{g['mass']} x'' + {g['stiffness']} x = 0",
        f"w = {(g['stiffness'] / g['mass']) ** 0.5:.3g} rad/s",
    )
    found = mark("spring-mass", *lines, f"m = {g['mass']} kg")
    assert (found.lines, found.score) == (("true", "true", "note"), 0)


def test_a_mark_that_may_be_unfair_is_listed_for_a_person():
    unchecked = mark("rolling-disc", "T = 1/2 J theta'^2", "V = 1/2 k (r + a)^2 theta^2")
    assert unchecked.lines == ("note", "true")
    assert "line 1" in unchecked.doubt and "what J stands for" in unchecked.feedback
    key = drawn("spring-mass").answers["derivation"]
    assert mark("spring-mass", key).doubt is None
    assert mark("spring-mass", key, "2 m k = k m").doubt
    assert mark("spring-mass", key, policy=Policy(review_derivations=True)).doubt


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("T = T\n" * 41, "more than 40 lines"),
        ("x" * 4001, "longer than 4,000"),
        ("x" + " = x" * 100, "more than 80"),
        ("I used the energy method.", "No line here can be checked"),
    ],
)
def test_past_a_limit_it_is_refused(typed, words):
    found = mark("spring-mass", typed)
    assert found.status is Status.UNREADABLE and words in found.feedback


def test_names_that_double_at_every_line_are_not_followed():
    lines = [f"p{n + 1} = p{n} + p{n} p{n}" for n in range(25)]
    found = mark("spring-mass", "p0 = m", *lines, "T = p25")
    assert found.lines[-1] == "note" and "too involved" in found.feedback
