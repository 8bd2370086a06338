"""The process that reads uploads for `limited_reading`, one after another.

It takes pickled requests from its parent, but answers only in JSON, as it opens anybody's files.
"""

import os
import pickle
import shutil
import sys
import threading
import zipfile
from collections.abc import Callable
from contextlib import chdir, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from tempfile import TemporaryDirectory

import msgspec

from eigensheet.course.marking.handed_in import read_handed_in
from eigensheet.course.marking.limited_reading import Request, Showing
from eigensheet.course.marking.showing import Shown, show
from eigensheet.course.record.uploads import LARGEST_OWN
from eigensheet.errors import InputError
from eigensheet.submissions.intake import Batch
from eigensheet.submissions.paper.scans import VARIABLE
from eigensheet.tables.limits import check_size

IDLE_SECONDS = 300


def read(request: Request, tell: Callable[..., None]) -> Batch:
    """Read the file under the name that it came with, which may say whose it is."""

    def before_file(source: str) -> None:
        if cause := request.skip.get(source):
            raise InputError(f"{source}: {cause}")
        tell("file", source)

    os.environ[VARIABLE] = request.model
    with TemporaryDirectory() as scratch:
        (folder := Path(scratch, "submissions")).mkdir()
        _give_name(request.path, folder / request.name)
        with chdir(folder):
            if request.sender:
                _check_own(Path(request.name))
            return read_handed_in(
                request.built,
                [request.name if request.sender else "."],
                sender=request.sender,
                progress=lambda done, total: tell("pages", [done, total]),
                before_file=before_file,
            )


def _show(request: Showing, tell: Callable[..., None]) -> Shown:
    tell("file", request.name)
    with TemporaryDirectory() as scratch:
        named = Path(scratch, "named", request.name.rpartition("/")[2])
        _give_name(request.path, named)
        return show(named, request.within, Path(scratch), request.to_mark)


def _give_name(path: Path, named: Path) -> None:
    named.parent.mkdir(parents=True, exist_ok=True)
    try:
        named.symlink_to(path.resolve(strict=True))
    except OSError:  # Windows allows few people to make links
        shutil.copyfile(path, named)


def _check_own(path: Path) -> None:
    """A student hands in one sheet, so their zip may hold far less than an LMS's."""
    if not zipfile.is_zipfile(path):
        return
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except zipfile.BadZipFile:
        raise InputError(f"{path}: the file is damaged. Save it again.") from None
    size = sum(member.file_size for member in members)
    check_size(str(path), size, 5 * LARGEST_OWN, "an unpacked file")
    if len(members) > 200 or any(each.filename.lower().endswith(".zip") for each in members):
        raise InputError(f"{path}: upload the sheet itself, not a zip of many files.")


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not break the replies
    requests: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with suppress(EOFError):
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        os._exit(0)  # the parent has gone

    def tell(kind: str, value: object) -> None:
        replies.write(msgspec.json.encode([kind, value]) + b"\n")
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    with suppress(Empty):
        while request := requests.get(timeout=IDLE_SECONDS):
            try:
                asked = pickle.loads(request)
                tell(
                    "read", _show(asked, tell) if isinstance(asked, Showing) else read(asked, tell)
                )
            except InputError as error:
                tell("refused", str(error))
            except OSError as error:
                tell("failed", [error.errno, error.strerror, str(error.filename or "")])
    os._exit(0)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # pages come first
    serve()
