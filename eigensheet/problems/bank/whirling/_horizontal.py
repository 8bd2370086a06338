"""What the horizontal shafts share: the steps from a section to the critical speed."""

from eigensheet.problems import Problem
from eigensheet.solver import oscillator, sections


def with_section(problem: Problem) -> None:
    """Give a problem the `second_moment` of its `diameter`, and the mistake of the polar one."""

    @problem.step("mm^4")
    def second_moment(diameter: float) -> float:
        """The second moment of area, I"""
        return sections.round_second_moment(diameter)

    @problem.mistake(
        second_moment,
        "The shaft bends: check which second moment of area bending takes.",
        once=True,
        shows_in=("deflection",),
    )
    def polar_moment(diameter: float) -> float:
        return sections.polar_moment(diameter)


def with_critical_speed(problem: Problem) -> None:
    """Give a problem the part `critical_speed`, from a `deflection` that is kept slight."""

    @problem.part("rpm")
    def critical_speed(deflection: float, gravity: float) -> float:
        """The critical speed"""
        return oscillator.frequency_from_sag(deflection, gravity)

    @problem.require
    def sag_is_slight(deflection: float) -> bool:
        return 0.08e-3 < deflection < 1.5e-3
