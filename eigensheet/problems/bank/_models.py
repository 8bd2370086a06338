"""Steps that several problems' models share."""

from collections.abc import Sequence

from eigensheet.figures import Figure, Point
from eigensheet.problems import Candidate, Problem
from eigensheet.solver import general
from eigensheet.solver.systems import System


def standard_form(problem: Problem) -> dict[str, str]:
    """The related symbols ω_n and ζ of a problem's `system`, which has one coordinate."""

    @problem.step("rad/s")
    def system_frequency(system: System) -> float:
        return general.natural_frequency(system)

    @problem.step()
    def system_damping_ratio(system: System) -> float:
        return general.damping_ratio(system)

    return {"omega_n": "system_frequency", "zeta": "system_damping_ratio"}


def any_mass(problem: Problem) -> str:
    """A mass that the sheet does not give, since it cancels."""

    @problem.step("kg")
    def cancelling_mass() -> float:
        return 1.0

    return "cancelling_mass"


def twist_sketch(
    amplitudes: Sequence[float], description: str, mistake: str | None = None, reason: str = ""
) -> Candidate:
    """The twist along a shaft with rotors A, B and so on. Not to scale, so it gives no number."""

    def draw(figure: Figure, at: Point) -> None:
        (x, y), gap = at, 44 / (len(amplitudes) - 1)
        curve = [(x + gap * place, y + 8 * each) for place, each in enumerate(amplitudes)]
        figure.polygon((x, y), *curve, (x + 44, y), fill="tint", style="none")
        figure.line((x, y), (x + 44, y), style="thin")
        figure.line(*curve, style="accent")
        for name, each, (across, up) in zip("ABC", amplitudes, curve, strict=False):
            figure.line((across, y), (across, up), style="thin")
            figure.label((across, up), name, "below" if each < 0 else "above")

    return Candidate(draw, description, mistake, reason)
