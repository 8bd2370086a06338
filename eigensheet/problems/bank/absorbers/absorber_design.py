"""The lightest tuned absorber that keeps both new resonances clear of the running speed."""

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, Quantity, between, one_of
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._absorber_figure import machine_with_absorber
from eigensheet.problems.bank.absorbers._tuned import ask_resonances, response_curves
from eigensheet.solver import absorbers, oscillator, systems
from eigensheet.solver.systems import System

problem = Problem(
    "absorber-design",
    "Sizing a tuned absorber",
    topic="absorbers",
    level="intermediate",
    minutes=20,
    keywords=["tuned absorber", "mass ratio"],
)
problem.given("machine", one_of("compressor", "pump", "fan", "generator set"), default="machine")
problem.given("mass", between(30, 300, step=2), "kg", us=(between(70, 650, step=5), "lb"))
problem.given("speed", between(720, 3600, step=20), "rpm")
problem.given("margin", between(18, 27, step=1), "%")
problem.given("force", between(100, 1500, step=10), "N")


@problem.assume("the margin must be less than 100%.")
def margin_is_a_fraction(margin: float) -> bool:
    return margin < 1


@problem.step()
def reciprocal(margin: float) -> float:
    """The higher resonance over the running speed"""
    # A step of its own because it nearly cancels with r, so its rounding matters.
    return 1 / (1 - margin)


@problem.part()
def mass_ratio(margin: float, reciprocal: float) -> float:
    """The mass ratio, μ"""
    return absorbers.mass_ratio_from_terms(1 - margin, reciprocal)


@problem.part("kg")
def absorber_mass(mass_ratio: float, mass: float) -> float:
    """The absorber's mass"""
    return mass_ratio * mass


@problem.part("kN/m")
def absorber_stiffness(absorber_mass: float, speed: float) -> float:
    """The absorber's stiffness"""
    return oscillator.stiffness_for_frequency(absorber_mass, speed)


ask_resonances(problem)


@problem.part("mm")
def absorber_amplitude(force: float, absorber_stiffness: float) -> float:
    """The absorber's amplitude"""
    return absorbers.tuned_amplitude(force, absorber_stiffness)


@problem.step()
def ratio_for_upper(margin: float) -> float:
    return absorbers.mass_ratio_for_resonance(1 + margin)


@problem.require
def machine_outweighs_the_force(mass: float, force: float, gravity: float) -> bool:
    return force < oscillator.weight(mass, gravity)


@problem.require
def travel_suits_a_spring(absorber_amplitude: float) -> bool:
    return 0.2e-3 < absorber_amplitude < 6e-3


@problem.mistake(
    mass_ratio,
    "The two resonances do not move equally far: check which stays nearer the running speed.",
    shows_in=(mass_ratio,),
)
def upper_resonance_only(ratio_for_upper: float) -> float:
    return ratio_for_upper


@problem.mistake(mass_ratio, "Check which mass is divided by which in the mass ratio.")
def ratio_inverted(mass_ratio: float) -> float:
    return 1 / mass_ratio


@problem.step("kN/m")
def mount_stiffness(mass: float, speed: float) -> float:
    return oscillator.stiffness_for_frequency(mass, speed)


@problem.step()
def system(
    mass: float, absorber_mass: float, mount_stiffness: float, absorber_stiffness: float
) -> System:
    return systems.chain([mass, absorber_mass], [mount_stiffness, absorber_stiffness])


problem.symbols(
    {
        "m1": "mass",
        "m2": "absorber_mass",
        "k1": mount_stiffness,
        "k2": "absorber_stiffness",
        "F0": "force",
        "omega": "speed",
    }
)
problem.model(
    system,
    "x",
    ask=["equation", "mass_matrix", "stiffness_matrix"],
    forces=["F0 sin(omega t)", "0"],
)


@problem.derivation()
def derivation() -> Derivation:
    determinant = "((k1 + k2 - m1 omega^2) (k2 - m2 omega^2) - k2^2)"
    machine, absorber = "(k1 + k2 - m1 omega^2) X1 - k2 X2 = F0", "(k2 - m2 omega^2) X2 - k2 X1 = 0"
    return Derivation(
        {
            "the main mass's equation": machine,
            "the absorber's equation": absorber,
            "the frequency at which the main mass is still": "omega^2 = k2/m2",
            "the result": "k2 X2 = -F0 | k2 (X2 - X1) = -F0",
        },
        (
            "Each acceleration is minus the square of the frequency times its displacement.",
            machine,
            absorber,
            "Put the main mass's amplitude to zero in the second of these. The absorber moves, so",
            "omega^2 = k2/m2",
            "The first then shows that the absorber's spring pushes against the applied force.",
            "k2 X2 = -F0",
        ),
        unknowns={"X1": f"F0 (k2 - m2 omega^2)/{determinant}", "X2": f"F0 k2/{determinant}"},
        usual={"x1": "X1 sin(omega t)", "x2": "X2 sin(omega t)"},
        facts=["X1 = 0"],
        cases=[{}, {"omega": "sqrt(k2/m2)"}],
        is_printed=True,
    )


@problem.figure
def layout(mass: Quantity, force: Quantity) -> Figure:
    return machine_with_absorber(
        machine=f"$m_1$ = {mass}",
        mounts="$k_1$ in all",
        absorber="$m_2$",
        spring="$k_2$",
        force=f"$F_0$ sin $ωt$\n$F_0$ = {force}",
    )


@problem.figure
def response(
    mass_ratio: float, speed: Quantity, speed_low: Quantity, speed_high: Quantity, margin: float
) -> Figure:
    return response_curves(mass_ratio, speed, speed_low, speed_high, margin)


_motion.with_absorber(problem, lambda v: (v["speed"], v["mass_ratio"], 1.0, 0.0))


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "The claim is true, since the cancellation depends only on the tuning"),
        (1, "A smaller mass ratio brings the resonances closer, so less drift in speed is allowed"),
        (1, "The softer spring must supply the same force, so the absorber moves ten times as far"),
    ]
