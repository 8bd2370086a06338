"""eigensheet show"""

from typing import TYPE_CHECKING

import click

from eigensheet.cli import variants
from eigensheet.cli.terminal import say

if TYPE_CHECKING:
    from eigensheet.sheets.model import Exercise


@click.command(epilog="\b\nExample:\n  eigensheet show three-rotor --seed 7 --solution")
@click.argument("name", metavar="PROBLEM")
@click.option("--seed", type=int, default=0, show_default=True, help="Which variant.")
@click.option("--solution", is_flag=True, help="Add the worked solution.")
@variants.units_option
@variants.modelling_option
@variants.parts_option
@variants.json_option
def show(
    name: str,
    seed: int,
    solution: bool,
    units: str,
    modelling: bool,
    parts: tuple[str, ...],
    as_json: bool,
) -> None:
    """Print one variant of a problem, named by its id or its file."""
    from eigensheet.sheets import content
    from eigensheet.sheets.model import whole_exercise

    variant = variants.chosen_problem(name, modelling, parts).draw(seed, units=units)
    if as_json:
        variants.say_json(variant, with_answers=solution, seed=seed)
        return
    exercise = whole_exercise(variant)
    variants.say_statement(exercise)
    if solution:
        say_solution(exercise)
    else:
        for question in content.questions(exercise):
            variants.say_question(question)


def say_solution(exercise: "Exercise") -> None:
    from eigensheet.sheets import content

    for passage in content.solution(exercise):
        if question := passage.question:
            variants.say_question(question, says_layout=False)
            say()
        variants.say_prose(passage.working, "    ")
        # A derivation or a written answer is its own working.
        if question and not question.part.is_written and "\n" not in passage.answer:
            say("\n    " + click.style(f"Answer: {passage.answer}", bold=True))
        say()
