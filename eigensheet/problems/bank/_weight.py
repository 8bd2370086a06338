"""American books give a body's weight where others give its mass. See also _weight.md.j2."""

from eigensheet.problems import Quantity


def mass_label(mass: Quantity, subscript: str = "") -> str:
    """A figure's label: m in SI, W in US customary units."""
    return f"${'W' if mass.units == 'US' else 'm'}{subscript}$ = {mass}"
