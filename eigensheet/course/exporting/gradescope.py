"""A Gradescope autograder: this package, the issued givens, and two scripts."""

import zipfile
from importlib.metadata import requires
from pathlib import Path
from typing import BinaryIO

import msgspec

from eigensheet.course.assignment.assignment_file import beside
from eigensheet.course.issuing import record
from eigensheet.course.issuing.built_assignment import BuiltAssignment

PACKAGE = Path(__file__).parents[2]
COURSE = "course"  # the folder in the zip that stands for the build's

NOTES = [
    "Students upload their filled sheet, or a text file of lines such as `1a: 5.3 Hz`. "
    "Follow-through, units and open designs are marked as `grade` marks them.",
    "Gradescope sees one upload at a time, so the overrides file, the rule for repeats and the "
    "limit on attempts do not apply. Export again after changing the roster or the assignment.",
    "The zip holds every student's key. Give it only to Gradescope.",
]

WRITTEN = "The autograder gives written parts no marks. Add those in Gradescope, by hand."


def write_autograder(built: BuiltAssignment, file: BinaryIO) -> list[str]:
    """Returns what the instructor should know."""
    assignment = built.assignment
    # The settings and own problems as they are now, which may be newer than the build.
    issued = msgspec.structs.replace(
        built.record,
        assignment=assignment.text,
        assignment_path="assignment.toml",
        timezone=assignment.default_zone,
    )
    libraries = [line for line in requires("eigensheet") or () if "extra ==" not in line]
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as package:
        for name, source in (("setup.sh", "setup"), ("run_autograder", "run")):
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100755 << 16  # executable, on Unix
            script = PACKAGE / "templates" / "exports" / f"gradescope-{source}.sh"
            package.writestr(entry, script.read_text(encoding="utf-8"))
        package.writestr("requirements.txt", "\n".join(libraries) + "\n")
        package.writestr(f"{COURSE}/{record.FILE}", msgspec.json.encode(issued))
        for name, copy in issued.problem_files.items():
            live = assignment.copies.get(name) or beside(assignment.path.parent, name)
            for suffix in (".py", ".md.j2") if live.suffix == ".py" else (live.suffix,):
                data = live.with_suffix(suffix).read_bytes()
                package.writestr(f"{COURSE}/{copy.removesuffix(live.suffix)}{suffix}", data)
        for path in sorted(PACKAGE.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                package.writestr(path.relative_to(PACKAGE.parent).as_posix(), path.read_bytes())
    tasks = (task for choices in assignment.problems for task in choices)
    is_written = any(p.is_written for e in tasks for p in e.parts_of(e.problem.draw(0)))
    return NOTES + [WRITTEN] * is_written
