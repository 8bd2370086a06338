"""How an assignment's long work is going, which any server of the course can see."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from pathlib import Path

import msgspec

from eigensheet.course import cache
from eigensheet.course.atomic import saving
from eigensheet.course.issuing.rebuild_check import WouldChange
from eigensheet.course.locking import is_locked, locked
from eigensheet.course.record.store import JOB, CourseRecord
from eigensheet.errors import InputError, StorageError

_SECONDS_TO_START = 60
_SECONDS_OF_NEWS = 15 * 60
_INTERRUPTED = "This was interrupted. Nothing was lost: start it again."


class Work(StrEnum):
    PUBLISH = "publish"
    ISSUE = "issue"
    REISSUE = "reissue"  # which may replace questions
    READ = "read"
    SHEETS = "sheets"
    BUILD = "build"  # the solutions too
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
    inputs: str = ""  # of one that started by itself, so that a failure is not tried for ever
    stage: str = "Starting"
    done: int = 0
    total: int = 0
    notes: list[str] = []
    was_interrupted: bool = False

    @property
    def is_going(self) -> bool:
        return self.state in (State.STARTING, State.RUNNING)

    @property
    def is_recent(self) -> bool:
        return time.time() < self.began + _SECONDS_OF_NEWS


class Jobs:
    """One assignment has one job at a time. Its process holds a lock, which a kill releases."""

    def __init__(self, record: CourseRecord, folder: Path, name: str) -> None:
        self._record, self._name = record, JOB + name
        self._lock = folder / cache.FOLDER / name / "job.lock"

    def latest(self) -> Job | None:
        """Return the last job to have started. One whose process has died has failed."""
        job = self._record.get(self._name, Job)
        if job is None or not job.is_going or is_locked(self._lock):
            return job
        job = self._record.get(self._name, Job) or job  # it may have finished meanwhile
        is_new = job.state is State.STARTING and time.time() < job.began + _SECONDS_TO_START
        if job.is_going and not is_new and not is_locked(self._lock):
            job.state, job.notes, job.was_interrupted = State.FAILED, [_INTERRUPTED], True
        return job

    def claim(self, work: Work, inputs: str = "") -> bool:
        """Note that a job is about to start, unless another is going."""
        if (earlier := self.latest()) and earlier.is_going:
            return False
        with self._record.writing():
            stored = self._record.get(self._name, Job)
            if (stored and stored.began) != (earlier and earlier.began):
                return False
            self.save(Job(work, State.STARTING, time.time(), inputs))
        return True

    def save(self, job: Job) -> None:
        self._record.put(self._name, job)

    @contextmanager
    def running(self, work: Work) -> Iterator["Reporter"]:
        """Do a job in this block. Its outcome is saved, and not raised."""
        claimed = self._record.get(self._name, Job)
        job = Job(work, State.RUNNING, time.time(), claimed.inputs if claimed else "")
        with locked(self._lock, seconds=30):
            try:
                with saving(self._lock.parent):
                    yield Reporter(self, job)
                job.state = State.DONE
            except WouldChange as error:
                job.state, job.notes = State.NEEDS_LEAVE, [str(error)]
            except (InputError, OSError) as error:
                job.state, job.notes = State.FAILED, [str(error)]
            except Exception as error:
                job.state, job.notes = State.FAILED, [f"A fault in Eigensheet: {error!r}"]
                raise
            finally:
                self.save(job)


class Reporter:
    def __init__(self, jobs: Jobs, job: Job) -> None:
        self._jobs, self.job, self._told = jobs, job, 0.0

    def stage(self, name: str) -> None:
        self.job.stage, self.job.done, self.job.total = name, 0, 0
        self._tell()

    def progress(self, done: int, total: int) -> None:
        self.job.done, self.job.total = done, total
        if time.monotonic() > self._told + 0.5:
            self._tell()

    def _tell(self) -> None:
        with suppress(StorageError):
            self._jobs.save(self.job)
        self._told = time.monotonic()
