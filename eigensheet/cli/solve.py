"""eigensheet solve"""

import click

from eigensheet.cli import variants
from eigensheet.cli.terminal import say


@click.command(
    epilog="""\b
Example:
  eigensheet solve two-rotor inertias=4,2.5 length=1.8m diameter=30mm shear_modulus=80GPa"""
)
@click.argument("name", metavar="PROBLEM")
@click.argument("settings", metavar="NAME=VALUE...", nargs=-1)
@click.option("--solution", is_flag=True, help="Show the working too.")
@variants.units_option
@variants.json_option
def solve(name: str, settings: tuple[str, ...], solution: bool, units: str, as_json: bool) -> None:
    """Work a problem out for givens of your own.

    A bare number is in the unit that the sheet prints; commas separate a list.
    """
    from eigensheet.problems.loading import find_problem
    from eigensheet.sheets.model import whole_exercise
    from eigensheet.units import format_quantity

    variant = variants.stated_variant(find_problem(name), settings, units)
    if as_json:
        variants.say_json(variant, with_answers=True)
        return
    if solution:
        exercise = whole_exercise(variant)
        variants.say_statement(exercise)
        variants.say_solution(exercise)
        return
    # The givens are echoed, so that a number taken in an unexpected unit shows.
    say(click.style("Givens", bold=True))
    for given in variant.givens:
        shown = variant.shown(given)
        say(f"  {given:<22}{', '.join(map(str, shown)) if isinstance(shown, tuple) else shown}")
    say(click.style("Answers", bold=True))
    for part, key in variant.answers.items():
        unit = variant.parts[part].unit
        say(f"  {part:<22}{key if isinstance(key, str) else format_quantity(key, unit)}")
