"""A course as one zip: a backup, or a copy for next term. Unpacked, either is a course's folder."""

import os
import secrets
import shutil
import time
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from datetime import date, datetime, timedelta
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import sqlalchemy as sa
import tomlkit

from eigensheet.course import staging
from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.assignment.course_file import (
    COURSE_FILE,
    PROBLEMS,
    REMOVED,
    UPLOADS,
    AssignmentPaths,
    CourseConfig,
)
from eigensheet.course.assignment.editing import document_of, put
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.assignment.settings import new_seed
from eigensheet.course.atomic import saving
from eigensheet.course.course import Course
from eigensheet.course.issuing import source_files
from eigensheet.course.issuing.built_assignment import as_issued
from eigensheet.course.issuing.record import read_record
from eigensheet.course.locking import locked
from eigensheet.course.marking import rubric_editing
from eigensheet.course.record import database, links, opening, tables
from eigensheet.errors import InputError

# These belong to one server, and a restored course makes its own.
_LEFT_OUT = opening.POINTER, opening.INSTRUCTOR_FILE, links.TABLE, database.COURSE_DATABASE


def write_backup(course: Course, target: IO[bytes]) -> None:
    """Write everything that the course has, whatever is wrong with any of it."""
    course.refresh()
    config, home = course.config, course.folder
    with saving(home), zipfile.ZipFile(target, "w", strict_timestamps=False) as archive:
        # The record goes first, so that every upload which it names is there to be added.
        with TemporaryDirectory() as scratch:
            file = Path(scratch, database.COURSE_DATABASE)
            engine = database.connect(database.locate(str(file)))
            try:
                course.record.copy_to(engine, course.record.key)
            finally:
                engine.dispose()
            archive.write(file, file.name, zipfile.ZIP_DEFLATED)
        for paths in config.assignments(with_removed=True):
            _add_outside_overrides(config, paths, archive)
        live = (*_LEFT_OUT, Path(course.record.name).name)
        loose = (path for path in home.glob("[!.]*") if path.is_file() and path.suffix != ".zip")
        _add(config, archive, (path for path in loose if not path.name.startswith(live)))
        _add(config, archive, [*_files(home / UPLOADS), *_files(home / REMOVED)])
        _add(config, archive, _named_files(config, with_overrides=True))
        # One that has lost both its file and its issued.json may still have other things.
        folders = {out.parent for out in home.glob("[!.]*/out")}
        for folder in sorted(
            folders | {paths.folder for paths in config.assignments(with_removed=True)}
        ):
            with ExitStack() as stack:
                # A long job may hold the lock, but it changes nothing until its last moment.
                with suppress(InputError, OSError):
                    if (out := folder / "out").is_dir():
                        staging.finish_interrupted(out)
                        stack.enter_context(locked(out / staging.LOCK, seconds=5))
                _add(config, archive, _files(folder))


def write_copy(config: CourseConfig, target: IO[bytes], title: str, weeks: int) -> None:
    """Write the assignments as drafts, with new seeds, later dates and no students."""
    if not 0 <= weeks <= 520:
        raise InputError("Move the dates by 0 to 520 weeks.")
    title = " ".join(title.split()) or config.title
    with zipfile.ZipFile(target, "w", strict_timestamps=False) as archive:
        document = document_of(config.folder / COURSE_FILE)
        document["title"] = title
        for key in ("platform", "removed"):
            put(document, (key,), None)
        archive.writestr(COURSE_FILE, tomlkit.dumps(document))
        for paths in config.assignments():
            document = document_of(paths.file)
            if document.get("check_of"):  # it is made from this class's work
                continue
            document.update(course=title, seed=new_seed(), draft=True)
            for path in (("extensions",), ("marking", "overrides"), ("students",), ("sections",)):
                put(document, path, None)
            for key in ("due", "opens"):
                if key in document:
                    document[key] = _later(document.unwrap()[key], weeks)
            archive.writestr(_name(config, paths.file), tomlkit.dumps(document))
        _add(config, archive, _named_files(config, with_overrides=False))
        _add(config, archive, config.folder.glob(rubric_editing.FILE))


def restore(file: Path, folder: Path) -> None:
    """Unpack a backup of any format, or a copy for next term, into a new folder."""
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{folder}: it is not empty. Restore into a new folder.")
    parent = folder.resolve().parent
    with saving(folder), ExitStack() as stack:
        parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(stack.enter_context(TemporaryDirectory(dir=parent, prefix=".restoring-")))
        try:
            with zipfile.ZipFile(file) as archive:
                if COURSE_FILE not in archive.namelist():
                    raise InputError(f"{file}: there is no {COURSE_FILE} in it.")
                for member in archive.infolist():
                    path = archive.extract(member, scratch)  # it drops any .. and leading /
                    # In format 2, a file's time is all that says when it was uploaded.
                    with suppress(OverflowError, ValueError):
                        os.utime(path, (time.time(), time.mktime((*member.date_time, 0, 0, -1))))
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise InputError(f"{file}: the zip is damaged ({error}). Download it again.") from None
        for private in (*scratch.rglob("links.*"), *scratch.rglob("*.sqlite")):
            private.chmod(0o600)
        if (scratch / database.COURSE_DATABASE).is_file():
            _make_its_own(scratch / database.COURSE_DATABASE)
        (scratch / opening.POINTER).unlink(missing_ok=True)
        folder.mkdir(exist_ok=True)
        # The course's own file goes last, so that half a folder is never served.
        for each in sorted(scratch.iterdir(), key=lambda path: path.name == COURSE_FILE):
            shutil.move(each, folder / each.name)


def _make_its_own(file: Path) -> None:
    """Give a restored record a new key, so that it can share a database with its original."""
    engine, key = database.connect(database.locate(str(file))), secrets.token_hex(8)
    try:
        with engine.begin() as connection:
            for table in tables.metadata.tables.values():
                connection.execute(table.update().values(course=key))
            # The LMS may have moved on since the backup, so every mark is sent again.
            connection.execute(
                tables.outbox.update().values(has_arrived=False, tries=0, next_try=0)
            )
    except sa.exc.DBAPIError as error:
        raise database.failure(engine.url, error) from None
    finally:
        engine.dispose()


def _add(config: CourseConfig, archive: zipfile.ZipFile, files: Iterable[Path]) -> None:
    for path in files:
        if path.is_relative_to(config.folder) and _name(config, path) not in archive.NameToInfo:
            with suppress(FileNotFoundError):
                archive.write(path, _name(config, path))


def _versions(paths: AssignmentPaths) -> Iterator[Assignment]:
    """Yield the assignment as it is now and as it was issued, so far as each can be read."""
    with suppress(InputError):
        yield load_assignment(paths.file)
    with suppress(InputError):
        yield as_issued(paths.out, read_record(paths.out))


def _named_files(config: CourseConfig, with_overrides: bool) -> list[Path]:
    """Return the course's own problems, and the files that its assignments name."""
    found = set(_files(config.folder / PROBLEMS))
    for paths in config.assignments(with_removed=True):
        for assignment in islice(_versions(paths), None if with_overrides else 1):
            for task in (task for tasks in assignment.problems for task in tasks if task.file):
                home = task.problem.source.parent
                found.update(home / name for name in source_files.files_of(task.problem))
            if with_overrides and assignment.marking.overrides:
                found.add(Path(os.path.normpath(assignment.marking.overrides)))
    return sorted(found)


def _add_outside_overrides(
    config: CourseConfig, paths: AssignmentPaths, archive: zipfile.ZipFile
) -> None:
    """An overrides file outside the course goes beside its assignment, which then names it."""
    with suppress(InputError):
        file = load_assignment(paths.file).marking.overrides
        if (
            file
            and file.is_file()
            and not Path(os.path.normpath(file)).is_relative_to(config.folder)
        ):
            document, name = document_of(paths.file), f"outside/{file.name}"
            put(document, ("marking", "overrides"), name)
            archive.writestr(_name(config, paths.file), tomlkit.dumps(document))
            archive.write(file, _name(config, paths.folder / name))


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not any(n.startswith(".") for n in path.relative_to(folder).parts):
            yield path


def _name(config: CourseConfig, path: Path) -> str:
    return path.relative_to(config.folder).as_posix()


def _later(value: Any, weeks: int) -> Any:
    if isinstance(value, str):
        try:
            value = (datetime if ":" in value else date).fromisoformat(value.strip())
        except ValueError:
            return value
    return value + timedelta(weeks=weeks) if isinstance(value, date) else value
