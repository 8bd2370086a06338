"""Long work on an assignment, done by a process of its own. Any server can see how it is going."""

import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import StrEnum

import msgspec

from eigensheet.course.authoring.new_assignment import ROSTER
from eigensheet.course.issuing.rebuild_check import WouldChange
from eigensheet.course.issuing.record import read_record
from eigensheet.course.keeping import keep_json, kept_json
from eigensheet.course.locking import is_locked, locked
from eigensheet.course.staging import finish_interrupted
from eigensheet.course.term.folder import Slot, Term
from eigensheet.errors import InputError

_FILE, _RUNNING, _STARTING, _TURN = ".job.json", ".job.lock", ".start.lock", ".turn.lock"
_SECONDS_TO_START = 60
_INTERRUPTED = "This was interrupted. Nothing was lost: start it again."


class Work(StrEnum):
    BUILD = "build"
    REISSUE = "reissue"  # a build that may void sheets
    READ = "read"
    GRADE = "grade"


class State(StrEnum):
    STARTING = "starting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    NEEDS_LEAVE = "needs leave"


class Job(msgspec.Struct):
    work: Work
    state: State
    began: float
    stage: str = "Starting"
    done: int = 0
    total: int = 0
    notes: list[str] = []

    @property
    def is_going(self) -> bool:
        return self.state in (State.STARTING, State.RUNNING)


def job_of(slot: Slot) -> Job | None:
    """The latest. One whose process has died has failed."""
    job = kept_json(slot.folder / _FILE, Job)
    if job is None or not job.is_going or is_locked(slot.folder / _RUNNING):
        return job
    job = kept_json(slot.folder / _FILE, Job) or job  # it may have finished meanwhile
    is_new = job.state is State.STARTING and time.time() < job.began + _SECONDS_TO_START
    if job.is_going and not is_new and not is_locked(slot.folder / _RUNNING):
        job.state, job.notes = State.FAILED, [_INTERRUPTED]
    return job


def start(slot: Slot, work: Work, module: str, environment: Mapping[str, str]) -> bool:
    """Run `python -m module FOLDER WORK`, unless another job is going on this assignment."""
    with locked(slot.folder / _STARTING, seconds=30):
        if (earlier := job_of(slot)) and earlier.is_going:
            return False
        keep_json(slot.folder / _FILE, Job(work, State.STARTING, time.time()))
        # -P: nothing is imported from the working folder, which may hold uploads.
        command = [sys.executable, "-P", "-m", module, str(slot.folder), work]
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(command, stdin=quiet, stdout=quiet, env=environment)
    threading.Thread(target=process.wait, daemon=True).start()
    return True


class Reporter:
    def __init__(self, slot: Slot, work: Work) -> None:
        self.slot, self.job, self._told = slot, Job(work, State.RUNNING, time.time()), 0.0

    def stage(self, name: str) -> None:
        self.job.stage, self.job.done, self.job.total = name, 0, 0
        self.tell()

    def progress(self, done: int, total: int) -> None:
        self.job.done, self.job.total = done, total
        if time.monotonic() > self._told + 0.3:
            self.tell()

    def tell(self) -> None:
        keep_json(self.slot.folder / _FILE, self.job)
        self._told = time.monotonic()


@contextmanager
def running(slot: Slot, work: Work) -> Iterator[Reporter]:
    """For the job's own process. A course's jobs take turns, as each uses every core."""
    reporter = Reporter(slot, work)
    job = reporter.job
    with locked(slot.folder / _RUNNING, seconds=30):
        try:
            reporter.stage("Waiting for its turn")
            with locked(slot.folder.parent / _TURN, seconds=6 * 3600):
                yield reporter
            job.state = State.DONE
        except WouldChange as error:
            job.state, job.notes = State.NEEDS_LEAVE, _for_a_page(str(error))
        except (InputError, OSError) as error:
            job.state, job.notes = State.FAILED, [str(error)]
        except Exception as error:
            job.state, job.notes = State.FAILED, [f"A fault in Eigensheet: {error!r}"]
            raise
        finally:
            reporter.tell()


def build_sheets(term: Term, slot: Slot, reporter: Reporter, *, may_void: bool) -> None:
    """Sheets are replaced without asking only where copies handed out can still be marked."""
    from eigensheet.course.build import Summary, build

    if not term.roster.students:
        raise InputError("The course has no students yet. Add a roster first.")
    finish_interrupted(slot.out)
    before = read_record(slot.out) if slot.is_built else None
    stages = iter(("Drawing each student's numbers", "Typesetting"))

    def progress(done: int, total: int) -> None:
        if done <= reporter.job.done or not reporter.job.total:
            reporter.stage(next(stages, "Typesetting"))
        reporter.progress(done, total)

    def attempt(reissue: bool) -> Summary:
        return build(
            slot.file,
            term.folder / ROSTER,
            slot.out,
            engine=before.engine if before else "typst",
            reissue=reissue,
            id_column=term.keys.id_column,
            name_column=term.keys.name_column,
            progress=progress,
        )

    notes = reporter.job.notes
    reporter.stage("Reading the assignment")
    try:
        summary = attempt(may_void)
    except WouldChange as error:
        if error.voids:
            raise
        summary = attempt(True)
        notes.append("The sheets were reprinted with the same numbers. Earlier copies still count.")
    notes[:0] = [f"Sheets made: {summary.made:,}. Students: {summary.students:,}."]
    notes += [*summary.risks, *(note for note in summary.notes if note not in term.roster.notes)]
    if before and slot.submissions.exists():
        # A table of answers has no sheet code, and would be marked against the new numbers.
        now = read_record(slot.out).students
        if all(id not in now or now[id].code != was.code for id, was in before.students.items()):
            place = term.set_aside(slot.submissions)
            notes.append(f"The files handed in for the earlier sheets were moved to {place}.")


def _for_a_page(refusal: str) -> list[str]:
    lines: Sequence[str] = refusal.partition(": ")[2].splitlines()
    told = [line.strip().partition(" Mend the roster")[0] for line in lines]
    return [line[:1].upper() + line[1:] for line in told if not line.startswith("Nothing was")]
