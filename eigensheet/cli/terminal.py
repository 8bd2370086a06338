"""Messages and progress bars."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click


def say(text: str = "") -> None:
    click.echo(text)


def warn(text: str) -> None:
    click.echo(click.style("Note: ", fg="yellow", bold=True) + text, err=True)


def quoted(path: object) -> str:
    """A path as it is typed in a command."""
    return f'"{path}"' if " " in str(path) else str(path)


@contextmanager
def progress(title: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function that takes the work done and the total. Silent off a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
