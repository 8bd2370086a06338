"""Start an assignment from the commented example."""

from pathlib import Path

from eigensheet.course.assignment.settings import new_seed
from eigensheet.course.authoring.new_problem import STARTER
from eigensheet.errors import InputError

ASSIGNMENT, ROSTER = "assignment.toml", "roster.csv"


def start_assignment(folder: Path, roster_in: Path | None = None) -> list[Path]:
    """Write an assignment, and a sample roster unless the folder has one. Returns what it wrote."""
    if folder.is_file():
        raise InputError(f"{folder}: this is a file. Name a folder for the assignment.")
    if (folder / ASSIGNMENT).exists():
        raise InputError(f"{folder / ASSIGNMENT} is there already. Name another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    wanted = (folder / ASSIGNMENT, (roster_in or folder) / ROSTER)
    paths = [path for path in wanted if not path.exists()]
    for path in paths:
        with path.open("xb") as file:
            file.write((STARTER / path.name).read_bytes().replace(b"<<seed>>", new_seed().encode()))
    return paths
