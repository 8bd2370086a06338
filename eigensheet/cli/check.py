"""eigensheet check"""

from typing import TYPE_CHECKING

import click

from eigensheet.cli import variants
from eigensheet.cli.terminal import say
from eigensheet.errors import AnswerError, InputError

if TYPE_CHECKING:
    from eigensheet.grader.marks import Mark, Result
    from eigensheet.problems import Variant

_COLOURS = {
    "correct": "green",
    "follow-through": "yellow",
    "partial": "yellow",
    "blank": None,
    "pending": None,
}


@click.command(
    epilog="""\b
Examples:
  eigensheet check whirl-range --seed 7
  eigensheet check whirl-range --seed 7 "critical_speed=16.3 Hz"
  eigensheet check static-deflection --given deflection=2mm frequency=11.1Hz
  eigensheet check spring-mass --seed 7 --part derivation"""
)
@click.argument("name", metavar="PROBLEM")
@click.argument("answers", metavar="[PART=ANSWER]...", nargs=-1)
@click.option("--seed", type=int, help="Which variant, as `show` prints it.")
@click.option("--given", "givens", metavar="NAME=VALUE", multiple=True, help="In place of a seed.")
@click.option(
    "--tutor", is_flag=True, help="After a wrong answer, ask for your working and find the slip."
)
@variants.units_option
@variants.modelling_option
@variants.parts_option
def check(
    name: str,
    answers: tuple[str, ...],
    seed: int | None,
    givens: tuple[str, ...],
    units: str,
    tutor: bool,
    modelling: bool,
    parts: tuple[str, ...],
) -> None:
    """Check answers to one variant. With no answers, it asks for each part, and ? gives a hint."""
    problem = variants.chosen_problem(name, modelling, parts)
    named = [each.partition("=")[0].strip() for each in answers]
    problem = problem.with_parts(*filter(problem.is_optional_part, named))
    if any(map(problem.is_modelling_part, named)):
        problem = problem.with_modelling()
    if seed is None and not problem.givens and not givens:
        seed = 0  # there is only one variant
    if (seed is None) == (not givens):
        raise InputError(
            "Say which variant: either --seed N, or --given NAME=VALUE for each given."
        )
    if seed is None:
        # One --given may be followed by several: a given's name is never a part's.
        more = tuple(each for each in answers if each.partition("=")[0].strip() in problem.givens)
        answers = tuple(each for each in answers if each not in more)
        variant = variants.stated_variant(problem, givens + more, units)
    else:
        variant = problem.draw(seed, units=units)
    if answers:
        typed = variants.pairs(answers, "PART=ANSWER")
        result = variant.grade(typed, points=dict.fromkeys(typed, 1.0))
        for part, mark in result.parts.items():
            say(f"{part}: {_told(mark)}")
            if tutor:
                _find_slip(variant, part, variant.grade(typed))
    else:
        result = _interview(variant, tutor)
    _say_score(variant, result)


def _say_score(variant: "Variant", result: "Result") -> None:
    written = [name for name in result.parts if variant.parts[name].is_written]
    if len(written) < len(result.parts):
        most = sum(mark.max_score for name, mark in result.parts.items() if name not in written)
        say(f"Score: {result.score:g} of {most:g}")
    if written:
        say(f"Not scored: {', '.join(written)}. For a model answer, use show or solve --solution.")


def _interview(variant: "Variant", tutor: bool) -> "Result":
    from eigensheet.sheets import content
    from eigensheet.sheets.model import whole_exercise

    exercise = whole_exercise(variant)
    variants.say_statement(exercise)
    typed: dict[str, str] = {}
    questions = content.questions(exercise)
    for question in questions:
        name = question.part.name
        variants.say_question(question)
        hints = iter(variant.hints(name))
        while True:
            typed[name] = _answer(question.answer_type.input.is_multiline)
            if typed[name].strip() == "?":
                say(f"    {next(hints, 'There are no more hints.')}")
                continue
            mark = variant.grade(typed).parts[name]
            if mark.status != "unreadable":
                break
            say(f"    {mark.feedback}")
        # A design is judged once all of it is in.
        if not variant.problem.criteria or question is questions[-1]:
            say(f"    {_told(mark)}\n")
        if tutor:
            _find_slip(variant, name, variant.grade(typed))
    return variant.grade(typed)


def _answer(is_multiline: bool) -> str:
    prompt = "    Answer, with an empty line after it" if is_multiline else "    Answer"
    lines = [click.prompt(prompt, default="", show_default=False)]
    while is_multiline and lines[-1].strip() not in ("", "?"):
        lines.append(click.prompt("   ", default="", show_default=False, prompt_suffix=" "))
    return "\n".join(lines).strip()


def _find_slip(variant: "Variant", name: str, result: "Result") -> None:
    from eigensheet.tutor.slips import Question, Search

    if variant.parts[name].is_written or not Search.applies(variant, name, result.parts[name]):
        return
    search, replies = Search(variant, name, result.parts), dict[str, str]()
    if search.is_worthwhile:
        say(f"    To find the slip in {name}, give your own values. Enter skips a step.")
    while isinstance(asked := search.next(replies), Question):
        how = f" ({asked.how})" if asked.how else ""
        typed = click.prompt(f"    {asked.label}{how}", default="", show_default=False)
        try:
            values = search.read(asked.step, typed)
        except AnswerError as error:
            say(f"    {error}")
            continue
        replies[asked.step] = typed
        if values:
            say("    Right." if search.is_right(asked.step, values) else "    Not right.")
    say(f"    {asked.text}\n")


def _told(mark: "Mark") -> str:
    status = click.style(mark.status, fg=_COLOURS.get(mark.status, "red"), bold=True)
    reading = f" (read as {mark.read_as})" if mark.read_as else ""
    share = f", {mark.score / mark.max_score:.0%}" if mark.status == "partial" else ""
    feedback = "" if mark.feedback == "Correct." else f" {mark.feedback}"
    lines = "".join(f"\n    {verdict:<9}{line}" for verdict, line in mark.checked_lines)
    return f"{status}{share}{reading}.{feedback}{lines}"
