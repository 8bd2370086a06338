"""eigensheet solve"""

import json
from typing import TYPE_CHECKING

import click

from eigensheet.cli import variants
from eigensheet.cli.show import say_solution
from eigensheet.cli.terminal import say, warn

if TYPE_CHECKING:
    from eigensheet.problems import Problem, Variant
    from eigensheet.problems.partial_solution import PartialSolution


@click.command(
    epilog="""\b
Example:
  eigensheet solve two-rotor inertias=4,2.5 length=1.8m diameter=30mm shear_modulus=80GPa"""
)
@click.argument("name", metavar="PROBLEM")
@click.argument("settings", metavar="NAME=VALUE...", nargs=-1)
@click.option("--solution", is_flag=True, help="Show the working too.")
@variants.modelling_option
@variants.parts_option
@variants.units_option
@variants.json_option
def solve(
    name: str,
    settings: tuple[str, ...],
    solution: bool,
    modelling: bool,
    parts: tuple[str, ...],
    units: str,
    as_json: bool,
) -> None:
    """Work a problem out for givens of your own.

    A bare number is in the unit that the sheet prints; commas separate a list. With only some of
    the givens, it answers the parts that they settle.
    """
    from eigensheet.grader.reading.typed_givens import read_given
    from eigensheet.problems.partial_solution import solve_partly
    from eigensheet.sheets.model import whole_exercise

    problem = variants.chosen_problem(name, modelling, parts)
    typed = variants.pairs(settings, "NAME=VALUE")
    givens = {given: read_given(problem, given, text, units) for given, text in typed.items()}
    if partial := solve_partly(problem, givens, units):
        _say_partial(problem, partial, solution, as_json)
        return
    variant = problem.with_givens(units=units, **givens)
    if as_json:
        variants.say_json(variant, with_answers=True)
    elif solution:
        exercise = whole_exercise(variant)
        variants.say_statement(exercise)
        say_solution(exercise)
    else:
        _say_answers(problem, variant)


def _say_answers(problem: "Problem", solved: "Variant | PartialSolution") -> None:
    from eigensheet.problems.drawing import given_text
    from eigensheet.units import format_quantity

    # The givens are echoed, so that a number taken in an unexpected unit shows.
    if problem.givens:
        say(click.style("Givens", bold=True))
    for given in problem.givens:
        if solved.values[given] is not None:
            say(f"  {given:<22}{given_text(problem, solved.values, given)}")
    say(click.style("Answers", bold=True))
    for part, key in solved.answers.items():
        if solved.parts[part].is_written:
            say(f"  {part:<22}marked by a person; --solution shows a model answer")
            continue
        unit = solved.parts[part].unit
        text = key if isinstance(key, str) else format_quantity(key, unit)
        say(f"  {part:<22}" + text.replace("\n", "\n" + " " * 24))


def _say_partial(
    problem: "Problem", partial: "PartialSolution", solution: bool, as_json: bool
) -> None:
    if as_json:
        givens = {name: partial.values[name] for name in problem.givens}
        record = {
            "id": problem.id,
            "title": problem.title,
            "topic": problem.topic,
            "givens": {name: value for name, value in givens.items() if value is not None},
            "sheet_units": {name: part.unit.spec for name, part in partial.parts.items()},
            "answers": partial.answers,
            "needs": partial.needs,
        }
        say(json.dumps(record, indent=2))
        return
    _say_answers(problem, partial)
    if partial.needs:
        say(click.style("Not settled", bold=True))
    for part, wanting in partial.needs.items():
        say(f"  {part:<22}needs {', '.join(wanting)}")
    if solution:
        warn("The working is shown only when every given is there.")
