"""Add rows durably. On SQLite, those that arrive during one sync share the next."""

import threading
from collections.abc import Mapping
from concurrent.futures import Future

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

_Waiting = list[tuple[Mapping[str, object], Future[bool]]]


class Commits:
    def __init__(self, engine: sa.Engine, table: sa.Table) -> None:
        self._engine, self._is_sqlite = engine, engine.name == "sqlite"
        insert = sqlite.insert(table) if self._is_sqlite else postgresql.insert(table)
        self._insert = insert.on_conflict_do_nothing().execution_options(preserve_rowcount=True)
        self._waiting: _Waiting = []
        self._queueing, self._writing = threading.Lock(), threading.Lock()

    def add(self, row: Mapping[str, object]) -> bool:
        """True once it is on disk; False if somebody else has taken its key."""
        added: Future[bool] = Future()
        if not self._is_sqlite:  # PostgreSQL groups its commits itself
            self._write([(row, added)])
            return added.result()
        with self._queueing:
            self._waiting.append((row, added))
        with self._writing:
            if not added.done():
                with self._queueing:
                    waiting, self._waiting = self._waiting, []
                self._write(waiting)
        return added.result()

    def _write(self, waiting: _Waiting) -> None:
        try:
            with self._engine.begin() as connection:
                counts = [connection.execute(self._insert, row).rowcount for row, _ in waiting]
        except BaseException as error:
            for _, added in waiting:
                added.set_exception(error)
        else:
            for (_, added), count in zip(waiting, counts, strict=True):
                added.set_result(count == 1)
