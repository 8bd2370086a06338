"""What `show`, `solve` and `check` share: choosing a variant, and printing it."""

import json
import shutil
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import click

from eigensheet.cli.terminal import say
from eigensheet.errors import InputError

if TYPE_CHECKING:
    from eigensheet.problems import Problem, Variant
    from eigensheet.sheets.content import Question
    from eigensheet.sheets.model import Exercise
    from eigensheet.sheets.prose import Prose

units_option = click.option(
    "--units",
    type=click.Choice(["SI", "US"], case_sensitive=False),
    default="SI",
    help="SI (the default) or US customary units.",
)
modelling_option = click.option(
    "--modelling", is_flag=True, help="Ask for the equations, matrices and formulas too."
)
parts_option = click.option(
    "--part", "parts", metavar="NAME", multiple=True, help="Add an optional part, such as response."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, in SI units.")


def chosen_problem(name: str, modelling: bool, parts: Iterable[str] = ()) -> "Problem":
    from eigensheet.problems.loading import find_problem

    problem = find_problem(name).with_parts(*parts)
    return problem.with_modelling() if modelling else problem


def pairs(settings: Iterable[str], form: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for setting in settings:
        name, equals, value = (piece.strip() for piece in setting.partition("="))
        if not equals:
            raise InputError(f"'{setting}' is not {form}. Put quotes round a value with a space.")
        if name in found:
            raise InputError(f"{name} is given twice.")
        found[name] = value
    return found


def stated_variant(problem: "Problem", settings: Iterable[str], units: str) -> "Variant":
    from eigensheet.grader.reading.typed_givens import read_given

    typed = pairs(settings, "NAME=VALUE")
    givens = {name: read_given(problem, name, text, units) for name, text in typed.items()}
    return problem.with_givens(units=units, **givens)


def say_json(variant: "Variant", with_answers: bool, **more: Any) -> None:
    problem = variant.problem
    record = {"id": problem.id, "title": problem.title, "topic": problem.topic, **more}
    record["givens"] = variant.givens
    record["sheet_units"] = {name: part.unit.spec for name, part in variant.parts.items()}
    record["tolerances"] = variant.tolerances
    if with_answers:
        record["answers"] = variant.answers
    say(json.dumps(record, indent=2))


def say_prose(prose: "Prose", lead: str = "", tail: str = "") -> None:
    from eigensheet.sheets.markup.plain import to_plain

    width = min(shutil.get_terminal_size().columns, 100)
    for index, line in enumerate((to_plain(prose).rstrip() + tail).splitlines()):
        indent = " " * len(lead) if index else lead
        say(textwrap.fill(line, width, initial_indent=indent, subsequent_indent=" " * len(lead)))


def say_statement(exercise: "Exercise") -> None:
    from eigensheet.sheets import content

    say(click.style(exercise.variant.problem.title, bold=True) + "\n")
    say_prose(content.statement(exercise))
    say()


def say_question(question: "Question", says_layout: bool = True) -> None:
    terms = ", ".join(filter(None, [question.part.name, question.unit, question.precision]))
    prompt = question.on_paper if says_layout else question.prompt
    say_prose(prompt, f"({question.ask.label[1:]}) ", f" [{terms}]")
    if question.figure:
        say_prose(question.figure, "    ")
    for letter, option in question.listed.items():
        say_prose(option, f"    {letter}. ")
