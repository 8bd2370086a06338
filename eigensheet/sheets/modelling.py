"""The words of the parts that `Problem.model` asks for, and of their solution."""

from eigensheet.formulas.tree import Name
from eigensheet.formulas.writing import as_latex, numeral
from eigensheet.problems.modelling.keys import (
    EquationKey,
    FormulaKey,
    FrequencyEquationKey,
    FrequencyFormulaKey,
    Key,
    MatrixKey,
    ModeKey,
)
from eigensheet.problems.modelling.system import Symbolic, is_angle

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_COUNTS = ("one", "two", "three", "four", "five", "six")
_LETTERS = {"mass": "M", "damping": "C", "stiffness": "K"}


def prompt(key: Key) -> str:
    match key:
        case EquationKey(model, row):
            return _equation_prompt(model.symbolic, row)
        case MatrixKey(model, matrix):
            return (
                f"The {matrix} matrix ${_LETTERS[matrix]}$ for the coordinates "
                f"${_coordinates(model.symbolic)}$, in the symmetric form that Lagrange's "
                "equations give."
            )
        case FrequencyEquationKey():
            return r"The frequency equation in $\omega$. A determinant need not be multiplied out."
        case ModeKey(model, _, number):
            which = f"mode {number}, counted from the lowest frequency" if number else "the mode"
            angles = set(map(is_angle, model.symbolic.coordinates))
            length = "inches" if model.is_us else "metres"
            units = f", in {length} and radians" if len(angles) > 1 else ""
            return f"The shape ${_coordinates(model.symbolic)}$ of {which}{units}, to any scale."
        case FrequencyFormulaKey():
            return "A formula for the undamped natural frequency in rad/s, in terms of the symbols."
    return ""


def _equation_prompt(symbolic: Symbolic, row: int) -> str:
    if symbolic.size == 1:
        return f"The equation of motion in {_name(symbolic.coordinates[0])}."
    if row == 0:
        return f"One of the {_COUNTS[symbolic.size - 1]} equations of motion."
    earlier = "the first" if row == 1 else "the others"
    return f"A {_ORDINALS[row]} equation of motion, independent of {earlier}."


def working(key: Key) -> str:
    """In symbols, and then with the student's numbers."""
    match key:
        case EquationKey(model, row):
            lead = f"For {_name(model.symbolic.coordinates[row])}, in symbols and in numbers:"
            lead = lead if model.symbolic.size > 1 else "In symbols and in numbers:"
            return f"{lead}\n\n$$ {key.latex} $$\n\n$$ {key.in_numbers} $$"
        case MatrixKey(_, matrix):
            what = {"mass": "accelerations", "damping": "velocities"}.get(matrix, "displacements")
            return (
                f"Each row holds one equation's coefficients of the {what}.\n\n"
                f"$$ {_LETTERS[matrix]} = {key.latex} = {key.in_numbers} $$"
            )
        case FrequencyEquationKey():
            return (
                r"In a mode every coordinate varies as $\sin \omega t$, "
                r"so $(K - \omega^2 M) X = 0$. "
                "For any motion at all, the determinant must vanish.\n\n"
                f"$$ {key.latex} $$\n\n$$ {key.in_numbers} $$"
            )
        case ModeKey():
            frequency = as_latex(numeral(key.frequency))
            return (
                rf"Put $\omega = {frequency}$ rad/s into $(K - \omega^2 M) X = 0$. Set one "
                "amplitude to 1, and all the equations but one give the rest."
            )
        case FrequencyFormulaKey(model=model):
            stiffness, mass = (
                model.symbolic.matrices[kind][0][0] for kind in ("stiffness", "mass")
            )
            return (
                "Its square is the coefficient of the displacement over that of the acceleration."
                f"\n\n$$ \\omega_n^2 = \\frac{{{as_latex(stiffness)}}}{{{as_latex(mass)}}} $$"
            )
    return ""


def how_to_type(keys: list[Key], units: str) -> str:
    """A line for the first box of a problem that needs one."""
    hints = []
    if equation := next((key for key in keys if isinstance(key, EquationKey)), None):
        name = equation.model.symbolic.coordinates[0]
        hints.append(f"`{name}''` for {_name(name + 2 * chr(39))}")
    if any(isinstance(key, FrequencyEquationKey) for key in keys):
        hints.append(r"`omega^2` or `w^2` for $\omega^2$")
        hints.append("`det([1, 2; 3, 4])` for a determinant")
    if any(isinstance(key, FormulaKey) for key in keys):
        hints.append("`sqrt(…)` for a square root")
    if any(isinstance(key, MatrixKey) for key in keys):
        hints.append("`[1, 2; 3, 4]` for a matrix")
    if any(isinstance(key, ModeKey) for key in keys):
        hints.append("`[1, 2]` for a shape")
    return f"Type {', '.join(hints)}. {what_to_use(keys, units)}".strip()


def what_to_use(keys: list[Key], units: str) -> str:
    if any(isinstance(key, EquationKey | MatrixKey | FrequencyEquationKey) for key in keys):
        base = "inches, pounds-force and seconds" if units == "US" else "SI base units"
        return f"In an equation or a matrix, use the symbols, or your numbers in {base}."
    return ""


def _name(name: str) -> str:
    return f"${as_latex(Name(name))}$"


def _coordinates(symbolic: Symbolic) -> str:
    return f"({', '.join(as_latex(Name(name)) for name in symbolic.coordinates)})"
