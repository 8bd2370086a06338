"""A build is written to one side, and takes the place of the earlier one only once it is whole."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from eigensheet.course.locking import locked

WORK = ".building"
LOCK = ".build.lock"
_PLAN = "plan.json"  # exists only while files are being swapped, and says how to finish


@dataclass
class Stage:
    """New files go under `folder`. `obsolete` has earlier ones to remove, as relative paths."""

    out: Path
    folder: Path
    obsolete: set[str] = field(default_factory=set)

    def current(self, name: str) -> Path | None:
        """Where a file of the finished build is now, if there will be one."""
        if (self.folder / name).is_file():
            return self.folder / name
        return (
            self.out / name if name not in self.obsolete and (self.out / name).is_file() else None
        )


@contextmanager
def staged(out: Path, seconds: float = 1) -> Iterator[Stage]:
    out.mkdir(parents=True, exist_ok=True)
    work = out / WORK
    with locked(out / LOCK, seconds=seconds):
        _finish(out)
        stage = Stage(out, work / "new")
        stage.folder.mkdir(parents=True)
        try:
            yield stage
            _install(stage)
        finally:
            if not (work / _PLAN).exists():
                shutil.rmtree(work, ignore_errors=True)


def finish_interrupted(out: Path) -> None:
    """Complete a build that was killed in the moment of swapping its files in."""
    if (out / WORK / _PLAN).exists():
        with locked(out / LOCK, seconds=60):
            _finish(out)


def _finish(out: Path) -> None:
    work = out / WORK
    if (work / _PLAN).exists():
        _swap(out, json.loads((work / _PLAN).read_bytes()), [])
        (work / _PLAN).unlink()
    if work.exists():
        shutil.rmtree(work)


def _install(stage: Stage) -> None:
    work = stage.out / WORK
    obsolete = [name for name in sorted(stage.obsolete) if not (stage.folder / name).exists()]
    (work / "draft").write_text(json.dumps(obsolete), encoding="utf-8")
    moves: list[tuple[Path, Path]] = []
    try:
        (work / "draft").replace(work / _PLAN)
        _swap(stage.out, obsolete, moves)
    except BaseException:  # Ctrl-C, or a PDF that is open in a reader on Windows
        for source, target in reversed(moves):
            if target.exists() and not source.exists():
                source.parent.mkdir(parents=True, exist_ok=True)
                target.replace(source)
        (work / _PLAN).unlink(missing_ok=True)
        raise
    (work / _PLAN).unlink()


def _swap(out: Path, obsolete: list[str], moves: list[tuple[Path, Path]]) -> None:
    """Move each earlier file aside and each new one in, noting every move before it is made."""
    new, old = out / WORK / "new", out / WORK / "old"

    def move(source: Path, target: Path) -> None:
        if source.is_file():
            target.parent.mkdir(parents=True, exist_ok=True)
            moves.append((source, target))
            source.replace(target)

    made = sorted(path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file())
    for name in (*obsolete, *made):
        move(out / name, old / name)
        move(new / name, out / name)
    for name in obsolete:
        for folder in Path(name).parents[:-1]:
            with suppress(OSError):  # only an empty one goes
                (out / folder).rmdir()
