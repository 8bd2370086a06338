"""Read a given as an instructor types it: 12.5mm, long, or 4,2.5 for a list."""

import re
from typing import Any

from eigensheet.errors import AnswerError, GivenError, suggest
from eigensheet.grader.reading.numbers import read
from eigensheet.problems import Problem


def read_given(problem: Problem, name: str, text: str, units: str = "SI") -> Any:
    """The value in SI. A bare number is in the unit that the sheet prints."""
    if name not in problem.givens:
        raise GivenError(f"{problem.id} has no given '{name}'. {suggest(name, problem.givens)}")
    given = problem.givens[name]
    entries = re.split(";" if ";" in text else ",", text.strip("[] ")) if given.is_list else [text]
    if given.words:
        values: list[Any] = [entry.strip() for entry in entries]
    else:
        try:
            readings = [read(entry, given.measure.unit(units)) for entry in entries]
            # In `300,200mm` the one unit is meant for the whole list.
            shared = readings[-1].unit_text if not any(r.unit_text for r in readings[:-1]) else ""
            scale = read(f"1 {shared}", given.measure.unit(units)).value
        except AnswerError as error:
            raise GivenError(f"{name}={text}: {error}") from None
        values = [each.number * scale if shared else each.value for each in readings]
    return values if given.is_list else values[0]
