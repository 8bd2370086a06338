"""The sway of a rigid roof on built-in columns."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank import _one_mass
from eigensheet.problems.bank._materials import made_of
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import beams, oscillator
from eigensheet.solver.beams import Support

MOST_DRAWN = 8  # columns in a figure

problem = Problem(
    "portal-frame",
    "Sway of a portal frame",
    topic="forced-vibration",
    level="intermediate",
    minutes=20,
    keywords=["columns", "sway", "structure"],
)
# Never four: one column of four has the stiffness of four cantilevers, which hides both mistakes.
problem.given("columns", one_of(2, 2, 3, 5), whole=True)
problem.given("height", between(3, 6, step=0.1), "m", us=(between(10, 20, step=0.5), "ft"))
made_of(problem, ("steel",), "modulus")
# Rolled columns: universal columns from 152 to 254, and wide flanges from W6 to W10.
problem.given(
    "second_moment",
    one_of(1250, 1750, 2210, 4570, 5260, 6120, 7620, 9450, 11400, 14300),
    "cm^4",
    us=(one_of(29.1, 41.4, 53.4, 82.7, 110, 127, 146, 171, 209, 272), "in^4"),
)
problem.given(
    "mass", between(4000, 30000, step=200), "kg", us=(between(9000, 66000, step=500), "lb")
)


@problem.step("N*m^2")
def rigidity(modulus: float, second_moment: float) -> float:
    """The flexural rigidity, EI"""
    return beams.flexural_rigidity(modulus, second_moment)


@problem.step("m^3")
def height_cubed(height: float) -> float:
    """The cube of the height"""
    return height**3


@problem.step("kN/m")
def column_stiffness(rigidity: float, height_cubed: float) -> float:
    """The stiffness of one column"""
    return beams.column_stiffness(1.0, rigidity) / height_cubed


@problem.part("kN/m")
def stiffness(columns: int, column_stiffness: float) -> float:
    """The stiffness"""
    return columns * column_stiffness


problem.part("Hz")(_one_mass.frequency)


@problem.require
def weight_hardly_softens_the_columns(
    columns: int, height: float, rigidity: float, mass: float
) -> bool:
    return oscillator.weight(mass) < 0.03 * columns * beams.column_buckling_load(height, rigidity)


@problem.require
def roof_outweighs_the_columns(columns: int, mass: float) -> bool:
    return mass >= 2000 * columns


@problem.mistake(column_stiffness, "Check whether the top of a column is free to turn.")
def cantilever_columns(height: float, rigidity: float) -> float:
    return beams.stiffness(Support.CANTILEVER, height, rigidity, height)


@problem.mistake(
    column_stiffness, "Check the power of the height: is your result a force per length?"
)
def height_squared(column_stiffness: float, height: float, units: str) -> float:
    return column_stiffness * height / (0.0254 if units == "US" else 1)


@problem.mistake(stiffness, "Check how many columns resist the sway.")
def one_column(columns: int, column_stiffness: float) -> float | None:
    return column_stiffness if columns > 1 else None


def _frame(figure: Figure, columns: int, tall: float, sway: float, label: str = "") -> float:
    """Draw the frame with its roof moved sideways, and return its width."""
    count = min(columns, MOST_DRAWN)
    width = min(30 + 14 * count, 100)
    figure.wall((-8, 0), (width + 8, 0), "below")
    for x in [width * i / (count - 1) for i in range(count)] if count > 1 else [width / 2]:
        if sway:
            figure.line((x, 0), (x, tall), style="guide")
            shares = (i / 20 for i in range(21))
            curve = ((x + sway * beams.column_shape(1.0, at), tall * at) for at in shares)
            figure.line(*curve, style="accent")
        else:
            figure.shaft((x, 0), (x, tall))
    figure.mass((width / 2 + sway, tall + 3.5), label, size=(width + 6, 7))
    return width


@problem.figure
def layout(columns: int, height: Quantity, mass: Quantity) -> Figure:
    figure = Figure(f"A rigid roof on {columns} columns that are built in at both ends.")
    tall = min(14 + 3.5 * height, 40)
    width = _frame(figure, columns, tall, 0, mass_label(mass))
    figure.dimension((-8, 0), (-3, tall), f"$L$ = {height}", "left", offset=4, along="y")
    figure.coordinate((width + 7, tall + 3.5), "$x$")
    return figure


@problem.figure
def swayed(columns: int) -> Figure:
    figure = Figure("The roof sways without tilting, and each column bends into an S.")
    _frame(figure, columns, 24, 7)
    return figure
