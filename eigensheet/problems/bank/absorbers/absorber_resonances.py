"""The two resonances that a tuned absorber puts in place of a machine's one."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._absorber_figure import machine_with_absorber
from eigensheet.problems.bank.absorbers._tuned import ask_resonances, response_curves

problem = Problem(
    "absorber-resonances",
    "Resonances with a tuned absorber",
    topic="absorbers",
    level="introductory",
    minutes=12,
    keywords=["tuned absorber", "mass ratio"],
)
problem.given("machine", one_of("blower", "motor", "centrifuge", "grinder"), default="machine")
problem.given("mass_ratio", between(0.08, 0.4, step=0.01))
problem.given("speed", between(600, 3600, step=10), "rpm")

ask_resonances(problem)


@problem.figure
def layout(mass_ratio: Quantity) -> Figure:
    return machine_with_absorber(
        machine="$m_1$",
        mounts="$k_1$ in all",
        absorber=f"$m_2$ = {mass_ratio} $m_1$",
        spring="$k_2$",
        force="$F_0$ sin $ωt$",
    )


@problem.figure
def response(
    mass_ratio: float, speed: Quantity, speed_low: Quantity, speed_high: Quantity
) -> Figure:
    return response_curves(mass_ratio, speed, speed_low, speed_high)


_motion.with_absorber(problem, lambda v: (v["speed"], v["mass_ratio"], 1.0, 0.0))


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "The absorber adds a degree of freedom, and so a second mode"),
        (1, "It cancels only at one speed, and a varying speed would meet the new resonances"),
        (1, "Damping lowers the two peaks"),
        (1, "With damping the machine no longer stands still at the tuned speed"),
    ]
