"""The latest mark that each student should have in an LMS, and whether it has arrived."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import sqlalchemy as sa

from eigensheet.web.store.database import outbox
from eigensheet.web.store.posts import Store

FIRST_WAIT, LONGEST_WAIT = 5, 900  # seconds


@dataclass(frozen=True)
class Parcel:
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

    def __init__(self, store: Store) -> None:
        self._engine, self._assignment = store.engine, store.assignment
        self._ours = outbox.c.assignment == store.assignment

    def parcels(self) -> dict[tuple[str, str], Parcel]:
        """By line item and `sub`."""
        columns = (column for column in outbox.c if column.name != "assignment")
        with self._engine.connect() as connection:
            rows = connection.execute(sa.select(*columns).where(self._ours)).all()
        return {(row.line_item, row.sub): Parcel(*row) for row in rows}

    def add(self, parcels: Iterable[Parcel]) -> None:
        if rows := [{**asdict(each), "assignment": self._assignment} for each in parcels]:
            with suppress(sa.exc.IntegrityError), self._engine.begin() as connection:
                connection.execute(outbox.insert(), rows)

    def amend(self, parcel: Parcel, score: float | None, maximum: float) -> None:
        self._change(parcel, score=score, maximum=maximum, has_arrived=False, tries=0, next_try=0)

    def claim(self, parcel: Parcel, now: float) -> Parcel | None:
        """The right to send it, dated now. If the sender dies, it falls due again."""
        tries = parcel.tries + 1
        return self._change(parcel, stamp=int(now), tries=tries, next_try=now + wait_after(tries))

    def arrived(self, parcel: Parcel) -> None:
        self._change(parcel, has_arrived=True, fault="")

    def failed(self, parcel: Parcel, fault: str) -> None:
        self._change(parcel, fault=fault)

    def send_again(self, everything: bool) -> None:
        """At once: what has not arrived, or everything."""
        which = sa.true() if everything else ~outbox.c.has_arrived
        change = outbox.update().where(self._ours, which)
        with self._engine.begin() as connection:
            connection.execute(change.values(has_arrived=False, tries=0, next_try=0))

    def copy_to(self, other: "Outbox") -> None:
        """The LMS may have moved on by the time a copy is used, so a copy sends everything."""
        there = other.parcels()
        lacking = (parcel for key, parcel in self.parcels().items() if key not in there)
        other.add(replace(each, has_arrived=False, tries=0, next_try=0) for each in lacking)

    def _change(self, parcel: Parcel, **values: Any) -> Parcel | None:
        names = ("line_item", "sub", "score", "maximum", "stamp")
        same = (outbox.c[name] == getattr(parcel, name) for name in names)
        with self._engine.begin() as connection:
            done = connection.execute(outbox.update().where(self._ours, *same).values(values))
        return replace(parcel, **values) if done.rowcount else None
