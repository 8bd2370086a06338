"""A course as one zip: a backup, or a copy for next term. Unpacked, either is a course's folder."""

import shutil
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import tomlkit

from eigensheet.course import staging
from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.assignment.settings import new_seed
from eigensheet.course.authoring.new_assignment import ROSTER
from eigensheet.course.issuing import links, source_files
from eigensheet.course.locking import locked
from eigensheet.course.term import practice
from eigensheet.course.term.editing import document_of, put
from eigensheet.course.term.folder import PROBLEMS, Slot, Term
from eigensheet.errors import InputError

DATABASE = "server.sqlite"


def write_backup(term: Term, target: IO[bytes], dump: Callable[[Slot, Path], None]) -> None:
    """`dump` writes an assignment's attempts to an SQLite file, wherever they are kept."""
    with zipfile.ZipFile(target, "w", strict_timestamps=False) as archive:
        for name in (links.TERM_FILE, ROSTER, links.FILE):
            if (term.folder / name).is_file():
                archive.write(term.folder / name, name)
        _add_problems(term, archive)
        for path in sorted((term.folder / practice.FOLDER).glob("*.json")):
            archive.write(path, _name(term, path))
        for slot in term.slots():
            with ExitStack() as stack:
                if slot.is_built:
                    staging.finish_interrupted(slot.out)
                    stack.enter_context(locked(slot.out / staging.LOCK, seconds=1))
                    file = Path(stack.enter_context(TemporaryDirectory()), DATABASE)
                    dump(slot, file)
                    archive.write(file, _name(term, slot.out / DATABASE), zipfile.ZIP_DEFLATED)
                for path in _files(slot.folder):
                    is_live = path.parent == slot.out and path.name.startswith(DATABASE)
                    if not is_live and _name(term, path) not in archive.NameToInfo:
                        archive.write(path, _name(term, path))


def write_copy(term: Term, target: IO[bytes], title: str, weeks: int) -> None:
    """The assignments as drafts, with new seeds and later dates, and nothing of the students."""
    if not 0 <= weeks <= 520:
        raise InputError("Move the dates by 0 to 520 weeks.")
    title = " ".join(title.split()) or term.title
    with zipfile.ZipFile(target, "w", strict_timestamps=False) as archive:
        document = document_of(term.folder / links.TERM_FILE)
        document["title"] = title
        put(document, ("platform",), None)
        archive.writestr(links.TERM_FILE, tomlkit.dumps(document))
        for slot in term.slots():
            document = document_of(slot.file)
            document.update(course=title, seed=new_seed(), draft=True)
            for path in (("extensions",), ("marking", "overrides")):
                put(document, path, None)
            for key in ("due", "opens"):
                if key in document:
                    document[key] = _later(document.unwrap()[key], weeks)
            archive.writestr(_name(term, slot.file), tomlkit.dumps(document))
        _add_problems(term, archive)


def restore(file: Path, folder: Path) -> None:
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{folder}: it is not empty. Restore into a new folder.")
    folder.resolve().parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder.resolve().parent, prefix=".restoring-") as scratch:
        try:
            with zipfile.ZipFile(file) as archive:
                if links.TERM_FILE not in archive.namelist():
                    raise InputError(f"{file}: there is no {links.TERM_FILE} in it.")
                archive.extractall(scratch)  # it drops any .. and leading / from names
        except zipfile.BadZipFile as error:
            raise InputError(f"{file}: the zip is damaged ({error}). Download it again.") from None
        for private in Path(scratch).rglob("links.*"):
            private.chmod(0o600)
        folder.mkdir(exist_ok=True)
        # The course's own file goes last, so that half a folder is never served.
        for path in sorted(Path(scratch).iterdir(), key=lambda p: p.name == links.TERM_FILE):
            shutil.move(path, folder / path.name)


def _add_problems(term: Term, archive: zipfile.ZipFile) -> None:
    """The course's own, wherever in its folder the assignments find them."""
    paths = set(_files(term.folder / PROBLEMS))
    for slot in term.slots():
        try:
            assignment = load_assignment(slot.file)
        except InputError:
            continue  # a backup is wanted most when something is broken
        for task in (task for tasks in assignment.problems for task in tasks if task.file):
            home = task.problem.source.parent
            paths.update(home / name for name in source_files.files_of(task.problem))
    for path in sorted(paths):
        if path.is_relative_to(term.folder):
            archive.write(path, _name(term, path))


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not any(n.startswith(".") for n in path.relative_to(folder).parts):
            yield path


def _name(term: Term, path: Path) -> str:
    return path.relative_to(term.folder).as_posix()


def _later(value: Any, weeks: int) -> Any:
    if isinstance(value, str):
        try:
            value = (datetime if ":" in value else date).fromisoformat(value.strip())
        except ValueError:
            return value
    return value + timedelta(weeks=weeks) if isinstance(value, date) else value
