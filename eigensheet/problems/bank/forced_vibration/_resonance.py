"""A resonance curve with its half-power points."""

from eigensheet.figures import Axes, Figure
from eigensheet.problems import Quantity
from eigensheet.solver import forced


def resonance_curve(
    figure: Figure,
    frequency: Quantity,
    damping_ratio: float,
    y_label: str,
    y_ticks: dict[float, str],
    x_ticks: tuple[float, ...] | None = None,
) -> Axes:
    """Plot the response near the natural frequency, as a fraction of its peak."""
    natural, peak = frequency.number, forced.peak_magnification(damping_ratio)
    axes = figure.axes(
        x=(natural * max(0, 1 - 5 * damping_ratio), natural * (1 + 5 * damping_ratio)),
        y=(0, 1.2),
        x_label=f"Forcing frequency ({frequency.unit.text})",
        y_label=y_label,
        size=(100, 36),
        x_ticks=x_ticks,
        y_ticks=y_ticks,
    )
    axes.curve(lambda at: forced.magnification(at / natural, damping_ratio) / peak)
    return axes


def mark_half_power(axes: Axes, lower: Quantity, upper: Quantity) -> None:
    level = forced.half_power_level(1.0)
    axes.hline(level)
    axes.mark(lower.number, level, f"$f_1$ = {lower}", "above-left")
    axes.mark(upper.number, level, f"$f_2$ = {upper}", "above-right")
