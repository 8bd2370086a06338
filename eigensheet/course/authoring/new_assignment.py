"""Start an assignment from the commented example."""

from pathlib import Path

from eigensheet.course.assignment.course_file import ASSIGNMENT, ROSTER
from eigensheet.course.assignment.settings import new_seed
from eigensheet.course.authoring.new_problem import STARTER
from eigensheet.course.authoring.weeks import in_starter, ready_weeks
from eigensheet.errors import InputError


def start_assignment(
    folder: Path, roster_in: Path | None = None, week: int | None = None
) -> list[Path]:
    """Write an assignment, and a sample roster unless the folder has one. Returns what it wrote."""
    if folder.is_file():
        raise InputError(f"{folder}: this is a file. Name a folder for the assignment.")
    if (folder / ASSIGNMENT).exists():
        raise InputError(f"{folder / ASSIGNMENT} is there already. Name another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    wanted = (folder / ASSIGNMENT, (roster_in or folder) / ROSTER)
    paths = [path for path in wanted if not path.exists()]
    for path in paths:
        text = (STARTER / path.name).read_text(encoding="utf-8")
        if week and path.name == ASSIGNMENT:
            text = in_starter(ready_weeks()[week - 1], text)
        with path.open("xb") as file:
            file.write(text.replace("<<seed>>", new_seed()).encode())
    return paths
