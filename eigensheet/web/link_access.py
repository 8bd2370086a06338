"""Let in whoever holds a link, and nobody else."""

from typing import Any

from flask import Blueprint, abort, g, request

from eigensheet.web.classroom import Classroom
from eigensheet.web.security import Throttle
from eigensheet.web.store.posts import INSTRUCTOR

UNKNOWN = (
    "This link is mistyped, or has been replaced. Check that you copied all of it, or ask your "
    "instructor for your new one."
)


class Door:
    def __init__(self, classroom: Classroom) -> None:
        self.classroom = classroom
        # By link, as a class may share an address. Strangers there use up only their own share.
        self._holders = Throttle(burst=120, per_second=5)
        self._strangers = Throttle(burst=60, per_second=1)

    def guard(self, pages: Blueprint, *, for_instructor: bool) -> None:
        """Put `g.holder` in the place of the token in these pages' addresses."""

        @pages.url_value_preprocessor
        def take_token(endpoint: str | None, values: dict[str, Any] | None) -> None:
            g.token = (values or {}).pop("token")

        @pages.url_defaults
        def give_token(endpoint: str, values: dict[str, Any]) -> None:
            values.setdefault("token", g.token)

        @pages.before_request
        def admit() -> None:
            names = self.classroom.edition().course.names
            holder = self.classroom.store.holder(g.token)
            if not (holder == INSTRUCTOR if for_instructor else holder in names):
                self._strangers.admit(request.remote_addr)
                abort(404, UNKNOWN)
            self._holders.admit(holder)
            g.holder = holder
