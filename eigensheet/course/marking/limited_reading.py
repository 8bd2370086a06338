"""Read an upload in a worker process, which is stopped if it takes too much time or memory."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import NamedTuple, TypeVar

import msgspec
import psutil

from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.marking.showing import Shown
from eigensheet.course.workers import Progress
from eigensheet.errors import AnswerError, InputError
from eigensheet.submissions.intake import Batch, Review
from eigensheet.submissions.paper.scans import VARIABLE
from eigensheet.tables.limits import MEGABYTE

Result = TypeVar("Result")


class Limits(NamedTuple):
    """These apply to each file in a zip, and to each page of a scan."""

    seconds: float  # of processor time
    megabytes: int


STUDENTS, STAFF = Limits(20, 1000), Limits(120, 2000)
MOST_WORKERS = 4  # of one server process
_WAITS_FOR_A_PROCESSOR = 10  # how many times longer than its limit a reading may last


class Request(NamedTuple):
    built: BuiltAssignment
    path: Path
    name: str
    sender: str | None
    model: str  # the handwriting model's setting
    skip: Mapping[str, str]  # why each of these files is not to be tried again


class Showing(NamedTuple):
    """A request for pictures of a stored file, or of the file `within` it."""

    path: Path
    name: str
    within: str
    to_mark: bool = False


class _Stopped(Exception):
    """The worker is gone, with the file that it was reading and why."""


def read_upload(
    built: BuiltAssignment,
    path: Path,
    name: str,
    sender: str | None = None,
    progress: Progress | None = None,
) -> Batch:
    """Read the stored file at `path` as if it were called `name`.

    A file that passes a limit becomes a line of review, and the rest of its zip is still read.
    """
    skip: dict[str, str] = {}
    model = os.environ.get(VARIABLE, "")
    model = str(Path(model).resolve()) if model and Path(model).exists() else model
    limits = STUDENTS if sender else STAFF
    with _turns:
        while True:
            request = Request(built, path.absolute(), name, sender, model, skip)
            worker = _idle_worker()
            try:
                return worker.read(request, Batch, limits, progress)
            except _Stopped as stopped:
                source, cause = stopped.args
                if source is None and worker.readings > 1:  # it was ending, having been idle
                    continue
                if source is None:
                    raise InputError(f"{name} is kept, but its reader did not start.") from None
                if sender or source in skip or not source:
                    return Batch((), (Review(name, "", sender or "", "", "", cause),), frozenset())
                skip[source] = cause
            finally:
                _put_away(worker)


def show_upload(path: Path, name: str, within: str, to_mark: bool = False) -> Shown:
    """Return a file as pictures or text. Whatever stops that is told in its note."""
    with _turns:
        while True:
            worker = _idle_worker()
            try:
                request = Showing(path.absolute(), name, within, to_mark)
                return worker.read(request, Shown, STUDENTS, None)
            except _Stopped as stopped:
                if stopped.args[0] is not None or worker.readings == 1:
                    return Shown(note="This file is too large or too odd to be shown here.")
            except InputError:
                return Shown(note="This kind of file cannot be shown here.")
            finally:
                _put_away(worker)


def _put_away(worker: "_Worker") -> None:
    if worker.is_ready:
        _idle.append(worker)
    else:
        worker.stop()


class _Worker:
    def __init__(self) -> None:
        # -P: nothing is imported from the working folder, which may hold uploads.
        command = [sys.executable, "-P", "-m", f"{__package__}.reading_worker"]
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        pipe = subprocess.PIPE
        self.process = psutil.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=os.environ | one_thread
        )
        self.parent, self.readings, self.is_ready = os.getpid(), 0, False
        self._replies: SimpleQueue[bytes] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def read(
        self,
        request: Request | Showing,
        result: type[Result],
        limits: Limits,
        progress: Progress | None,
    ) -> Result:
        self.readings, self.is_ready, source = self.readings + 1, False, None
        with suppress(OSError):  # its end of the replies says that it has gone
            pickle.dump(pickle.dumps(request), self.process.stdin)
            self.process.stdin.flush()
        while True:
            kind, value = self._next_reply(source, limits if source is not None else STAFF)
            self.is_ready = kind in ("read", "refused", "failed")
            if kind == "read":
                return msgspec.json.decode(value, type=result)
            if kind == "refused":
                is_own = isinstance(request, Request) and request.sender
                raise (AnswerError if is_own else InputError)(msgspec.json.decode(value))
            if kind == "failed":
                raise OSError(*msgspec.json.decode(value))
            source = msgspec.json.decode(value) if kind == "file" else ""
            if kind == "pages" and progress:
                progress(*msgspec.json.decode(value))

    def _next_reply(self, source: str | None, limits: Limits) -> tuple[str, msgspec.Raw]:
        began, used = time.monotonic(), None
        advice = "It is kept for a person to look at."
        while True:
            with suppress(Empty):
                if (line := self._replies.get(timeout=0.05)).endswith(b"\n"):
                    return msgspec.json.decode(line, type=tuple[str, msgspec.Raw])
                raise _Stopped(source, f"This file could not be read. {advice}")
            seconds, megabytes = self._usage()
            used = seconds if used is None else used
            waited = (time.monotonic() - began) / _WAITS_FOR_A_PROCESSOR
            if max(seconds - used, waited) > limits.seconds:
                limit = f"{limits.seconds:g} seconds"
            elif megabytes > limits.megabytes:
                limit = f"{limits.megabytes:,} MB of memory"
            else:
                continue
            raise _Stopped(source, f"Reading this file passed the limit of {limit}. {advice}")

    def _usage(self) -> tuple[float, float]:
        """Return the most processor time and memory of the worker or any process of its own."""
        seconds = size = 0.0
        with suppress(psutil.Error):
            for each in (self.process, *self.process.children(recursive=True)):
                seconds = max(seconds, sum(each.cpu_times()[:2]))
                size = max(size, each.memory_info().rss)
        return seconds, size / MEGABYTE

    def _listen(self) -> None:
        with self.process.stdout as replies:
            for line in replies:
                self._replies.put(line)
        self._replies.put(b"")

    def stop(self) -> None:
        if self.parent == os.getpid():
            with suppress(psutil.Error):
                self.process.kill()
            with suppress(OSError):
                self.process.stdin.close()
            self.process.wait()


_turns = threading.Semaphore(MOST_WORKERS)
_idle: list[_Worker] = []  # starting one takes a second, so they are used again


def _idle_worker() -> _Worker:
    with suppress(IndexError):
        while (worker := _idle.pop()).parent != os.getpid():  # inherited through a fork
            pass
        return worker
    return _Worker()


@atexit.register
def _stop_workers() -> None:
    while _idle:
        _idle.pop().stop()
