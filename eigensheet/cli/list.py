"""eigensheet list"""

import json
from typing import TYPE_CHECKING

import click

from eigensheet.cli.terminal import say
from eigensheet.errors import InputError, suggest

if TYPE_CHECKING:
    from eigensheet.problems import Problem


@click.command(
    "list",
    epilog="\b\nExamples:\n  eigensheet list --topic torsion\n  eigensheet list damping ratio",
)
@click.argument("words", metavar="[WORD]...", nargs=-1)
@click.option("--topic", help="Only this topic.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def list_bank(words: tuple[str, ...], topic: str | None, as_json: bool) -> None:
    """List the problems in the bank in teaching order, or those that match some words."""
    from eigensheet.problems.loading import TOPICS, list_written_questions, search_problems

    chosen = [key for key in TOPICS if not topic or topic.lower() in (key, TOPICS[key].lower())]
    if topic and not chosen:
        raise InputError(f"There is no topic '{topic}'. {suggest(topic, TOPICS)}")
    text = " ".join(words)
    problems = [each for each in search_problems(text) if each.topic in chosen]
    written = [
        each for each in search_problems(text, list_written_questions()) if each.topic in chosen
    ]
    if as_json:
        fields = (
            "id",
            "title",
            "topic",
            "level",
            "minutes",
            "keywords",
            "modelling_parts",
            "optional_parts",
        )
        rows = [
            {field: getattr(each, field) for field in fields} | {"written": is_written}
            for group, is_written in ((problems, False), (written, True))
            for each in group
        ]
        say(json.dumps(rows, indent=2))
        return
    if not problems and not written:
        say("No problem matches all of those words.")
    for key in dict.fromkeys(problem.topic for problem in problems):
        say(click.style(TOPICS[key], bold=True) + f" ({key})")
        for problem in problems:
            if problem.topic == key:
                say(_row(problem))
    if written:
        say(click.style("Written questions", bold=True) + " (marked by a person)")
    for problem in written:
        say(_row(problem))


def _row(problem: "Problem") -> str:
    return f"  {problem.id:<23} {problem.title:<54} {problem.level}, {problem.minutes} min"
