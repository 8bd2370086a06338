"""Find a problem in the bank, or load an instructor's own from its file."""

import re
import sys
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from eigensheet.errors import InputError, ProblemError, suggest
from eigensheet.problems.author_errors import fault_in
from eigensheet.problems.problem import BANK, Level, Problem

# In the order of a course.
TOPICS = {
    "free-vibration": "Free vibration",
    "elements": "Elements and energy methods",
    "beams": "Beams",
    "damping": "Damping",
    "forced-vibration": "Forced vibration",
    "base-motion": "Base motion and isolation",
    "transients": "General forcing",
    "instruments": "Instruments and exciters",
    "measurement": "From measurements to the system",
    "whirling": "Whirling",
    "rotating": "Rotating machines",
    "torsion": "Torsion",
    "two-dof": "Two degrees of freedom",
    "coupled": "Response of coupled systems",
    "absorbers": "Absorbers and dampers",
    "many-dof": "Many degrees of freedom",
    "continuous": "Continuous systems and finite elements",
    "nonlinear": "Nonlinear vibration",
    "design": "Open designs",
    "concepts": "Concepts",
}


@cache
def _modules() -> dict[str, str]:
    """Each problem's module by id. A file is named after its id, so none need be imported."""
    return {
        file.stem.replace("_", "-"): f"eigensheet.problems.bank.{file.parent.name}.{file.stem}"
        for topic in TOPICS
        for file in sorted((BANK / topic.replace("-", "_")).glob("[a-z]*.py"))
    }


@cache
def _written_files() -> dict[str, Path]:
    return {file.stem.replace("_", "-"): file for file in sorted((BANK / "written").glob("*.md"))}


@cache
def _written(id: str) -> Problem:
    return load_problem(_written_files()[id])


def list_written_questions() -> list[Problem]:
    """The bank's questions that are answered in words alone, and so need a person to mark them."""
    return sorted(map(_written, _written_files()), key=lambda each: [*TOPICS].index(each.topic))


def get_problem(id: str) -> Problem:
    """The bank's problem with this id."""
    if id not in _modules():
        if id in _written_files():
            return _written(id)
        hint = suggest(id, [*_modules(), *_written_files()])
        raise InputError(f"There is no problem '{id}'. {hint}")
    problem: Problem = import_module(_modules()[id]).problem
    return problem


def list_problems() -> list[Problem]:
    """The bank's problems that are marked automatically, in the order of a course."""
    return list(_in_order())


@cache
def _in_order() -> list[Problem]:
    topics, levels = [*TOPICS], [*Level]
    return sorted(
        map(get_problem, _modules()),
        key=lambda each: (topics.index(each.topic), levels.index(each.level), each.minutes),
    )


def search_problems(text: str, among: Iterable[Problem] | None = None) -> list[Problem]:
    """The problems that match every word, in their id, title, topic, level or keywords.

    It searches `list_problems()`, unless `among` gives others.
    """

    def words(text: str) -> list[str]:
        return re.findall(r"\w+", text.casefold())

    def matches(problem: Problem) -> bool:
        about = (problem.id, problem.title, TOPICS[problem.topic], problem.level, *problem.keywords)
        known = words(" ".join(about))
        return all(
            any(each.startswith(word.rstrip("s") or word) for each in known) for word in words(text)
        )

    return list(filter(matches, list_problems() if among is None else among))


def load_problem(path: str | Path) -> Problem:
    """Read an instructor's NAME.md, or run their NAME.py, whose template is NAME.md.j2."""
    path = Path(path).resolve()
    if path.suffix.lower() == ".md":
        from eigensheet.problems.markdown.problem import load_markdown

        return load_markdown(path)
    module = ModuleType(f"eigensheet_own_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look their module up
    try:
        source = path.read_bytes()
    except OSError as error:
        raise ProblemError(f"{path}: cannot be read ({error.strerror}).") from None
    try:
        # Compiled afresh: cached bytecode can miss an edit made within the same second.
        exec(compile(source, path, "exec"), vars(module))
    except SyntaxError as error:
        raise ProblemError(f"{path}, line {error.lineno}: {error.msg}.") from None
    except Exception as error:
        raise fault_in(path, error) from None
    problem = vars(module).get("problem")
    if not isinstance(problem, Problem):
        raise ProblemError(f"{path}: no line says `problem = Problem(id, title, topic=…)`.")
    problem.template = path.with_suffix(".md.j2")
    if not problem.template.is_file():
        raise ProblemError(f"{path}: its template {problem.template.name} must lie beside it.")
    problem.graph  # noqa: B018 - checks the wiring now
    return problem


def is_file(name: str) -> bool:
    """Whether a problem is named by its file, and not by its id."""
    return name.lower().endswith((".py", ".md"))


def find_problem(name: str) -> Problem:
    """A problem by id, or by the path of its file."""
    return load_problem(name) if is_file(name) else get_problem(name)
