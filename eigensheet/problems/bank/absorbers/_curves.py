"""The response with a damped absorber or a viscous damper, through its fixed points."""

from collections.abc import Sequence

from eigensheet.figures import Figure
from eigensheet.problems import Quantity
from eigensheet.solver import absorbers, forced


def damped_curves(
    mass_ratio: float,
    tuning_ratio: float,
    best_damping: float,
    fixed_points: Sequence[float],
    peak: Quantity,
) -> Figure:
    """Curves for the best damping ratio and for too little and too much, and the bare machine's."""
    figure = Figure(
        "Magnification against frequency ratio. The curves for all amounts of damping cross at "
        "the marked height, and the one for the best damping rises least."
    )
    axes = figure.axes(
        x=(0.5, 1.4),
        y=(0, 2.2 * peak),
        x_label="Frequency ratio $ω/ω_n$",
        y_label="Magnification",
        size=(125, 44),
    )

    def draw(share: float, label: str) -> None:
        damping = share * best_damping
        axes.curve(
            lambda at: absorbers.damped_magnification(at, mass_ratio, tuning_ratio, damping), label
        )

    draw(1, "best damping")
    draw(1 / 3, "too little")
    draw(3, "too much")
    axes.curve(forced.magnification, "nothing fitted", style="thin")
    axes.hline(peak, str(peak))
    for ratio in fixed_points:
        axes.mark(ratio, peak)
    return figure
