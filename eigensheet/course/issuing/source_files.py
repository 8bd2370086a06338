"""The code behind a build: the instructor's own problem files, and this release."""

from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path, PurePosixPath

import jinja2
from jinja2 import meta

from eigensheet import __version__
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.hashing import digest
from eigensheet.problems import Problem
from eigensheet.sheets.prose import angled_environment

_PACKAGE = Path(__file__).parents[2]
_SHAPE_A_SHEET = ("solver", "formulas", "figures", "problems", "sheets", "templates")


@cache
def software() -> str:
    """The release, and a digest of its source, which an install from git changes unannounced."""
    source = sha256((_PACKAGE / "units.py").read_bytes())
    for folder in _SHAPE_A_SHEET:
        for path in sorted((_PACKAGE / folder).rglob("*")):
            if path.suffix in (".py", ".j2", ".tex", ".typ", ".toml"):
                source.update(path.read_bytes())
    return f"{__version__}+{source.hexdigest()[:12]}"


@cache
def code_in(*folders: str) -> str:
    """Return a hash of the source in some folders of this package."""
    files = (path for folder in folders for path in sorted((_PACKAGE / folder).rglob("*")))
    return digest([path.read_bytes() for path in files if path.suffix in (".py", ".html")])


def own_problems(assignment: Assignment) -> tuple[dict[str, str], dict[str, bytes]]:
    """Where each own problem goes in the build's folder, and the content of every file copied.

    A copy's folder is named after its content, so an edit shows as a change of place.
    """
    places: dict[str, str] = {}
    contents: dict[str, bytes] = {}
    for task in (task for tasks in assignment.problems for task in tasks):
        if task.file:
            files = files_of(task.problem)
            folder = f"problems/{task.problem.source.stem}-{digest(files)[:8]}"
            places[task.file] = f"{folder}/{task.problem.source.name}"
            contents |= {f"{folder}/{name}": content for name, content in files.items()}
    return places, contents


def files_of(problem: Problem) -> dict[str, bytes]:
    """A problem's code, its template, and the templates beside it which that imports."""
    folder = problem.source.parent
    environment = angled_environment([folder])
    files = {problem.source.name: problem.source.read_bytes()}
    wanted = [problem.template.name]
    while wanted:
        name = PurePosixPath(wanted.pop().lstrip("/"))
        if str(name) in files or ".." in name.parts or not (folder / name).is_file():
            continue
        files[str(name)] = (folder / name).read_bytes()
        # A faulty template is reported, with its line, when the first sheet is set.
        with suppress(jinja2.TemplateSyntaxError, UnicodeDecodeError):
            tree = environment.parse(files[str(name)].decode("utf-8-sig"))
            wanted += filter(None, meta.find_referenced_templates(tree))
    return files
