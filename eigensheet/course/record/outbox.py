"""The latest mark that each student should have in an LMS, and whether it has arrived."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

import sqlalchemy as sa

from eigensheet.course.record.log import EventLog
from eigensheet.course.record.tables import outbox

FIRST_WAIT, LONGEST_WAIT = 5, 900  # seconds


@dataclass(frozen=True)
class ScoreUpdate:
    line_item: str
    sub: str
    score: float | None  # None takes an earlier mark back
    maximum: float
    has_arrived: bool = False
    stamp: int = 0  # the second of the last try. Moodle wants each to be in a later one
    tries: int = 0
    next_try: float = 0
    fault: str = ""

    def is_due(self, now: float) -> bool:
        return not self.has_arrived and self.next_try <= now and self.stamp < int(now)


def wait_after(tries: int) -> float:
    return float(min(LONGEST_WAIT, FIRST_WAIT * 2 ** min(tries - 1, 20)))


class Outbox:
    """A row changes only if it is still as it was read, so two servers cannot undo each other."""

    def __init__(self, log: EventLog) -> None:
        self._record, self._names = log.record, {"course": log.record.key, "assignment": log.key}
        self._ours = sa.and_(outbox.c.course == log.record.key, outbox.c.assignment == log.key)

    def updates(self) -> dict[tuple[str, str], ScoreUpdate]:
        """Return every update, by line item and `sub`."""
        columns = (column for column in outbox.c if column.name not in self._names)
        with self._record.reading() as connection:
            rows = connection.execute(sa.select(*columns).where(self._ours)).all()
        return {(row.line_item, row.sub): ScoreUpdate(*row) for row in rows}

    def add(self, updates: Iterable[ScoreUpdate]) -> None:
        """Add those for which there is no row yet."""
        if new := {(each.line_item, each.sub): each for each in updates}:
            with self._record.writing() as connection:
                if lacking := new.keys() - self.updates().keys():
                    rows = [asdict(new[key]) | self._names for key in sorted(lacking)]
                    connection.execute(outbox.insert(), rows)

    def amend(self, update: ScoreUpdate, score: float | None, maximum: float) -> None:
        self._change(update, score=score, maximum=maximum, has_arrived=False, tries=0, next_try=0)

    def claim(self, update: ScoreUpdate, now: float) -> ScoreUpdate | None:
        """Take the right to send it now. If the sender dies, it falls due again."""
        tries = update.tries + 1
        return self._change(update, stamp=int(now), tries=tries, next_try=now + wait_after(tries))

    def arrived(self, update: ScoreUpdate) -> None:
        self._change(update, has_arrived=True, fault="")

    def failed(self, update: ScoreUpdate, fault: str) -> None:
        self._change(update, fault=fault)

    def send_again(self, everything: bool) -> None:
        """Make what has not arrived, or everything, fall due at once."""
        which = sa.true() if everything else ~outbox.c.has_arrived
        change = outbox.update().where(self._ours, which)
        with self._record.writing() as connection:
            connection.execute(change.values(has_arrived=False, tries=0, next_try=0))

    def _change(self, update: ScoreUpdate, **values: Any) -> ScoreUpdate | None:
        names = ("line_item", "sub", "score", "maximum", "stamp")
        same = (outbox.c[name] == getattr(update, name) for name in names)
        with self._record.writing() as connection:
            done = connection.execute(outbox.update().where(self._ours, *same).values(values))
        return replace(update, **values) if done.rowcount else None
