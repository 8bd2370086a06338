"""Run a server process's requests on one thread, and start another only to overtake a slow one.

Threads that run together pass Python's lock back and forth at every system call, which makes an
answer cost half as much again.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from queue import SimpleQueue
from typing import Any

PATIENCE = 0.03  # seconds that a request may hold up the others


class RequestQueue(Executor):
    def __init__(self, most_threads: int) -> None:
        self._waiting: SimpleQueue[tuple[Future[Any], Callable[[], Any]]] = SimpleQueue()
        self._threads = threading.Semaphore(most_threads)
        self._has_work = threading.Event()
        self._newest = 0  # the number of the thread that takes requests; the others end
        self._began: float | None = None  # when it took the one that it is running
        self._start_thread()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._waiting.put((future, partial(fn, *args, **kwargs)))
        if not self._has_work.is_set():
            self._has_work.set()
        return future

    def _start_thread(self) -> None:
        if self._threads.acquire(blocking=False):
            self._newest, self._began = self._newest + 1, None
            threading.Thread(target=self._work, args=(self._newest,), daemon=True).start()

    def _work(self, number: int) -> None:
        while number == self._newest:
            future, call = self._waiting.get()
            self._began = began = time.monotonic()
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(call())
                except BaseException as error:
                    future.set_exception(error)
            if self._began == began:
                self._began = None
        self._threads.release()

    def _watch(self) -> None:
        while self._has_work.wait():
            time.sleep(PATIENCE / 2)
            self._has_work.clear()
            if not self._waiting.empty():
                self._has_work.set()
                if (began := self._began) and time.monotonic() > began + PATIENCE:
                    self._start_thread()
