"""eigensheet list"""

import json

import click

from eigensheet.cli.terminal import say
from eigensheet.errors import InputError, suggest


@click.command("list", epilog="\b\nExample:\n  eigensheet list --topic torsion")
@click.option("--topic", help="Only this topic.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def list_bank(topic: str | None, as_json: bool) -> None:
    """List the problems in the bank."""
    from eigensheet.problems.loading import TOPICS, list_problems

    chosen = [key for key in TOPICS if not topic or topic.lower() in (key, TOPICS[key].lower())]
    if topic and not chosen:
        raise InputError(f"There is no topic '{topic}'. {suggest(topic, TOPICS)}")
    problems = [problem for problem in list_problems() if problem.topic in chosen]
    if as_json:
        rows = [{"id": each.id, "title": each.title, "topic": each.topic} for each in problems]
        say(json.dumps(rows, indent=2))
        return
    for key in chosen:
        say(click.style(TOPICS[key], bold=True) + f" ({key})")
        for problem in problems:
            if problem.topic == key:
                say(f"  {problem.id:<24}{problem.title}")
