"""The grade job: submissions and what a server has recorded in, a folder of results out."""

from collections.abc import Sequence
from pathlib import Path

from eigensheet.course.assignment.course_file import AssignmentPaths, course_of
from eigensheet.course.evaluation.history import EARLIEST
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.marking.course_assignment import present
from eigensheet.course.marking.file_events import events_of_reading, in_given_order
from eigensheet.course.marking.handed_in import read_handed_in
from eigensheet.course.marking.writing import Graded, Options, write_results
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import Answered, AnyEvent, Channel, Event
from eigensheet.course.workers import Progress
from eigensheet.errors import InputError
from eigensheet.submissions.intake import Batch

__all__ = ["Graded", "Options", "grade_class"]

_DEFAULTS = Options()
_SQLITE = b"SQLite format 3\x00"
_SIGNS_OF_A_RECORD = "server.sqlite", "database.json", "decisions.json"


def grade_class(
    course: BuiltAssignment,
    sources: Sequence[Path | str],
    out: Path,
    options: Options = _DEFAULTS,
    *,
    posted: Sequence[Batch] = (),
    progress: Progress | None = None,
) -> Graded:
    """Mark the `sources`, and any answers that are `posted` already read, into the folder `out`.

    A source is a file or a folder of submissions. The build's own folder, or a database's file or
    URL, stands for what a server has recorded. Decisions made at the desk always apply.
    `progress` starts again from nothing between reading an exam's pages and marking.
    """
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: this is a file. Give --out a folder for the results.")
    given = [*dict.fromkeys(map(str, sources))]
    stores = [source for source in given if _is_store(source, course.folder)]
    dropped = [source for source in given if _is_submissions_folder(source, course.folder)]
    events, notes = list[AnyEvent](), list[str]()
    is_recorded = any((course.folder / name).exists() for name in _SIGNS_OF_A_RECORD)
    if stores or is_recorded or course_of(course.folder):
        from eigensheet.course.recorded import recorded_events  # its libraries are slow to import

        events = recorded_events(course, stores, bool(dropped), notes)
        if dropped and (options.id_column or options.day_first not in (None, course.day_first)):
            # These flags ask for the files to be read otherwise than the course has read them.
            dropped = [source for source in dropped if not Path(source).is_dir()]
    files = [Path(source) for source in given if source not in (*stores, *dropped)]
    batch = read_handed_in(
        course,
        files,
        day_first=options.day_first,
        id_column=options.id_column,
        jobs=options.jobs,
        progress=progress,
    )
    events += events_of_batches(course, [*posted, batch], events)
    return write_results(course, events, out, options, present(), progress, notes)


def events_of_batches(
    built: BuiltAssignment, batches: Sequence[Batch], recorded: Sequence[AnyEvent] = ()
) -> list[AnyEvent]:
    """Return the events that these would be in a record, arriving in order after `recorded`."""
    events: list[AnyEvent] = []
    latest = max((each.arrived for each in recorded), default=EARLIEST)
    for batch in batches:
        if strangers := [each for each in batch.submissions if each.student_id not in built.names]:
            raise InputError(
                f"{strangers[0].source}: no sheet in {built.folder} was issued to "
                f"'{strangers[0].student_id}'. Check that these answers are to this assignment."
            )
        file = Event(kinds.FileAdded("", "", 0), "", Channel.FILE, latest, kinds.new_action())
        events += [file, *events_of_reading(built, batch, file)]
    others = [each for each in events if not isinstance(each.what, Answered)]
    return [*others, *in_given_order(list(kinds.of_kind(events, Answered)), latest)]


def _is_store(source: str, build: Path) -> bool:
    if "://" in source:
        return True
    if (path := Path(source)).is_dir():
        return path.samefile(build)
    if not path.is_file():  # each of a course's builds had a database until format 3
        return path.resolve() == build.resolve() / "server.sqlite"
    with path.open("rb") as file:
        return file.read(len(_SQLITE)) == _SQLITE


def _is_submissions_folder(source: str, build: Path) -> bool:
    """In a course, it stands for every file that has been uploaded to the assignment."""
    own = AssignmentPaths.of(build.resolve().parent).submissions
    return course_of(build) is not None and "://" not in source and Path(source).resolve() == own
