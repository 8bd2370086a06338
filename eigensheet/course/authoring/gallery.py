"""What assignments are made from: the bank, the course's own problems, and ready weeks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from eigensheet.course.assignment.course_file import CourseConfig
from eigensheet.course.authoring import own_problems
from eigensheet.course.authoring.weeks import Week, ready_weeks
from eigensheet.errors import InputError
from eigensheet.figures import Figure
from eigensheet.problems import Problem
from eigensheet.problems.loading import (
    TOPICS,
    get_problem,
    list_problems,
    list_written_questions,
    load_problem,
    search_problems,
)
from eigensheet.sheets import content
from eigensheet.sheets.model import whole_exercise

OWN, WRITTEN = "Your own", "Written questions, which a person marks"


@dataclass(frozen=True)
class Exhibit:
    source: str  # as a draft's row names it
    problem: Problem

    @property
    def has_figure(self) -> bool:
        return self.source.startswith("bank:") and bool(self.problem.figures)


def shelves(config: CourseConfig) -> dict[str, list[Exhibit]]:
    """By heading, in the order of a course."""
    found = {OWN: _own(config)}
    found.update((title, []) for title in TOPICS.values())
    for problem in list_problems():
        found[TOPICS[problem.topic]].append(Exhibit(f"bank:{problem.id}", problem))
    found[WRITTEN] = [Exhibit(f"bank:{each.id}", each) for each in list_written_questions()]
    return {heading: exhibits for heading, exhibits in found.items() if exhibits}


def search(config: CourseConfig, text: str) -> list[str]:
    """The sources that match."""
    words = text.casefold().split()
    about = {each.source: f"{each.source} {each.problem.title}".casefold() for each in _own(config)}
    own = (source for source in about if all(word in about[source] for word in words))
    return [*own, *(f"bank:{each.id}" for each in search_problems(text))]


@cache
def figure(id: str) -> str | None:
    """A bank problem's, as SVG. One that is only in its solution will do."""
    problem = get_problem(id)
    exercise = whole_exercise(problem.draw(1))
    drawn = (slot for slot in content.statement(exercise).slots if isinstance(slot, Figure))
    others = (exercise.variant.shown(name) for name in problem.figures)
    found = next(drawn, None) or next(others, None)
    return found.svg() if found else None


def weeks() -> Sequence[Week]:
    return ready_weeks()


def contents(week: Week) -> list[Problem]:
    return [get_problem(id) for id in week.problems]


def _own(config: CourseConfig) -> list[Exhibit]:
    exhibits = []
    for name in own_problems.names_in(config):
        try:
            exhibits.append(
                Exhibit(f"own:{name}", load_problem(own_problems.path_of(config, name)))
            )
        except InputError:
            continue  # its own page says what is wrong
    return exhibits
