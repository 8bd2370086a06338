"""Start a course, with a sample roster and assignment unless its folder has its own."""

from pathlib import Path

from eigensheet.course.assignment.course_file import (
    ASSIGNMENT,
    COURSE_FILE,
    ISSUED,
    assignments_in,
    is_course,
)
from eigensheet.course.atomic import write_atomically
from eigensheet.course.authoring.new_assignment import start_assignment
from eigensheet.errors import InputError

_STARTER = """\
title = "Mechanical Vibrations"
# url = "https://vibrations.example.edu"  # the address that students use
"""


def start_course(folder: Path) -> list[Path]:
    """Return the files that were written."""
    if folder.is_file():
        raise InputError(f"{folder}: this is a file. Name a folder for the course.")
    if is_course(folder):
        raise InputError(f"{folder / COURSE_FILE} is there already. Name another folder.")
    if (folder / ISSUED).exists() or (folder / ASSIGNMENT).exists():
        raise InputError(
            f"{folder}: this holds one assignment. Name the folder above it, or a new one."
        )
    written = []
    if not assignments_in(folder):
        written = start_assignment(folder / "homework-1", roster_in=folder)
    write_atomically(folder / COURSE_FILE, _STARTER.encode())
    return [folder / COURSE_FILE, *written]
