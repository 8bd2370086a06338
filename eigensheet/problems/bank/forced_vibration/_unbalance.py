"""A machine driven by its own unbalanced rotor."""

from math import sqrt

from eigensheet.figures import Figure, Point, polar
from eigensheet.problems import Problem, Quantity
from eigensheet.problems.bank import _one_mass
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.forced_vibration import _steady
from eigensheet.solver import forced, oscillator


def unbalance_response(problem: Problem) -> None:
    """Ask for `frequency`, `force` and `amplitude`, once a problem has its `stiffness`."""
    problem.part("rad/s")(_one_mass.frequency)

    @problem.step("rad^2/s^2")
    def speed_squared(speed: float) -> float:
        """The square of the speed, ω²"""
        return speed**2

    @problem.part("N")
    def force(unbalance_mass: float, eccentricity: float, speed_squared: float) -> float:
        """The amplitude of the force"""
        return forced.unbalance_force(unbalance_mass, eccentricity, sqrt(speed_squared))

    @problem.step()
    def frequency_ratio(speed: float, frequency: float) -> float:
        """The frequency ratio, r"""
        return forced.frequency_ratio(speed, frequency)

    _steady.response_terms(problem)
    problem.step()(_steady.magnification)
    problem.step("mm")(_steady.static_displacement)
    problem.part("mm")(_steady.amplitude)

    @problem.step("mm")
    def limit(mass: float, unbalance_mass: float, eccentricity: float) -> float:
        """The amplitude at very high speed."""
        return unbalance_mass * eccentricity / mass

    @problem.assume("the mass is the whole moving mass, so it must exceed the unbalance_mass.")
    def unbalance_is_part_of_the_mass(mass: float, unbalance_mass: float) -> bool:
        return unbalance_mass < mass

    @problem.require
    def clear_of_resonance(frequency_ratio: float) -> bool:
        return 0.45 < frequency_ratio < 0.85 or 1.2 < frequency_ratio < 3.5

    @problem.require
    def force_is_well_below_the_weight(force: float, mass: float) -> bool:
        return force < 0.4 * oscillator.weight(mass)

    _steady.rpm_as_rad_per_s(problem, shows_in="force")

    @problem.mistake("amplitude", "The force is not steady: allow for the frequency ratio.")
    def static_deflection_given(static_displacement: float) -> float:
        return static_displacement

    problem.figure(response)


def draw_rotor(
    figure: Figure, at: Point, unbalance_mass: Quantity, eccentricity: Quantity, speed: Quantity
) -> None:
    """A rotor of radius 7 with its unbalanced mass."""
    figure.wheel(at, 7)
    spot = polar(at, 4.6, 40)
    figure.line(at, spot)
    figure.ball(spot, radius=1.3)
    label = f"{mass_label(unbalance_mass, '_0')} at $e$ = {eccentricity}"
    figure.note(polar(at, 5.9, 40), label, polar(at, 13, 40))
    figure.turn(at, 9.5, 110, 165, str(speed))


def response(
    speed: Quantity,
    frequency: Quantity,
    damping_ratio: Quantity,
    limit: Quantity,
    amplitude: Quantity,
) -> Figure:
    figure = Figure("Amplitude against speed: it rises from zero to a peak, then levels off.")
    natural = speed.like(frequency).number

    def height(at: float) -> float:
        return limit.number * forced.unbalance_magnification(at / natural, damping_ratio)

    peak = height(natural) if damping_ratio > 0.04 else 6 * limit.number
    axes = figure.axes(
        x=(0, max(2.5 * natural, 1.25 * speed.number)),
        y=(0, 1.2 * max(peak, limit.number, amplitude.number)),
        x_label=f"Speed ({speed.unit.text})",
        y_label=f"Amplitude ({amplitude.unit.text})",
        size=(110, 38),
    )
    axes.curve(height)
    axes.vline(natural, "$ω_n$")
    axes.mark(speed.number, amplitude.number, str(amplitude))
    return figure
