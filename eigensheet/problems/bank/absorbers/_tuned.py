"""The two resonances of a machine with an absorber tuned to it, and the curves that show them."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity
from eigensheet.problems.bank._frequency_equation import solved_by_formula
from eigensheet.solver import absorbers, forced, two_dof


def ask_resonances(problem: Problem) -> None:
    """Add the parts `speed_low` and `speed_high`, from the problem's `mass_ratio` and `speed`."""

    @problem.step()
    def root_sum(mass_ratio: float) -> float:
        """The sum of the roots of the frequency equation"""
        return -absorbers.resonance_equation(mass_ratio).b

    @problem.step()
    def root_product() -> float:
        return 1.0

    solved_by_formula(problem)

    @problem.step()
    def speed_ratios(roots: tuple[float, float]) -> tuple[float, ...]:
        """The resonant speeds over the running speed"""
        return tuple(map(two_dof.frequency_from_root, roots))

    @problem.part("rpm")
    def speed_low(speed_ratios: tuple[float, float], speed: float) -> float:
        """The lower resonant speed"""
        return speed_ratios[0] * speed

    @problem.part("rpm")
    def speed_high(speed_ratios: tuple[float, float], speed: float) -> float:
        """The higher resonant speed"""
        return speed_ratios[1] * speed

    @problem.mistake(
        speed_ratios,
        "The frequency equation gives the square of the speed ratio: check your last step.",
        once=True,
    )
    def no_square_root(roots: tuple[float, float]) -> tuple[float, float]:
        return roots


def response_curves(
    mass_ratio: float, speed: Quantity, low: Quantity, high: Quantity, margin: float = 0.0
) -> Figure:
    """The machine's response with and without the absorber, and any band to be kept clear."""
    figure = Figure(
        "The machine's amplitude against speed. Alone it has one resonance. With the absorber it "
        "is still at that speed, and has a resonance on each side."
    )
    tuned, top = speed.number, 12
    axes = figure.axes(
        x=(0.4 * tuned, 1.7 * tuned),
        y=(0, top),
        x_label=f"Speed ({speed.unit.text})",
        y_label="Amplitude ÷ static deflection",
        size=(125, 46),
    )
    if margin:
        axes.band((1 - margin) * tuned, (1 + margin) * tuned, "kept clear")
    axes.curve(
        lambda at: absorbers.damped_magnification(at / tuned, mass_ratio, 1, 0), "with the absorber"
    )
    axes.curve(lambda at: forced.magnification(at / tuned), "without it")
    axes.vline(low.number)
    axes.vline(high.number)
    figure.label(axes.point(low.number, top), str(low), "above-left")
    figure.label(axes.point(high.number, top), str(high), "above-right")
    axes.mark(tuned, 0)
    return figure
