"""Spread work over every core."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from pickle import dumps, loads
from typing import Any, TypeVar

from eigensheet.errors import InputError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Progress = Callable[[int, int], None]  # takes the work done and the total

START_SECONDS = 1.0  # about what a worker takes to start; it should have that much to do
BATCH_SECONDS = 0.2
MOST_WORKERS = 61  # Windows cannot wait on more


def parallel_map(
    work: Callable[[Item], Outcome],
    items: Sequence[Item],
    *,
    seconds_each: float,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Iterator[Outcome]:
    """Yield `work(item)` for each item, in order, with only a few outcomes held at a time.

    `work` is pickled once for each worker, so a `functools.partial` can carry what all the items
    share. `seconds_each` is a rough cost, by which a small job is kept in this process.
    """
    worthwhile = int(len(items) * seconds_each / START_SECONDS)
    workers = min(jobs or cores(), worthwhile, len(items), MOST_WORKERS)
    if workers > 1:
        outcomes = _in_workers(work, items, workers, max(1, int(BATCH_SECONDS / seconds_each)))
    else:
        outcomes = (work(item) for item in items)
    try:
        for done, outcome in enumerate(outcomes, 1):
            if progress:
                progress(done, len(items))
            yield outcome
    finally:
        outcomes.close()


def collect_seldom() -> None:
    """For a process of our own. A class's marks are millions of small objects with no cycles,
    and at its usual rate the garbage collector spends a fifth of the time looking them over."""
    gc.set_threshold(100_000, 20, 100)


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _in_workers(
    work: Callable[[Item], Outcome], items: Sequence[Item], workers: int, batch: int
) -> Generator[Outcome, None, None]:
    # Spawned everywhere: a forked copy of Typst's threads would hang.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, _start, (dumps(work),))
    pending: deque[Future[list[Outcome]]] = deque()
    try:
        for start in range(0, len(items), batch):
            pending.append(pool.submit(_run, items[start : start + batch]))
            if len(pending) > 4 * workers:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    except BrokenProcessPool:
        raise InputError(
            "A worker process stopped, perhaps for lack of memory. Try --jobs 1. In a script of "
            'your own, call Eigensheet under `if __name__ == "__main__":`.'
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


_pickled_work = b""


def _start(pickled_work: bytes) -> None:
    global _pickled_work
    _pickled_work = pickled_work
    collect_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@cache
def _work() -> Any:
    # Unpickled with the first batch, so that an error in it reaches the parent with its message.
    return loads(_pickled_work)


def _run(batch: Sequence[Any]) -> list[Any]:
    return [_work()(item) for item in batch]
