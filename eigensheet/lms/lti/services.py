"""A platform's services: its list of members, its gradebook's columns, and scores."""

import time
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urlsplit, urlunsplit

import msgspec

from eigensheet.lms.lti.calls import Failed, Reply, call
from eigensheet.lms.lti.keys import ToolKeys
from eigensheet.lms.lti.members import Member
from eigensheet.lms.lti.platforms import Platform

SCORE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
COLUMNS = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem"
READ_COLUMNS = f"{COLUMNS}.readonly"
MEMBERS = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
SCOPES = (COLUMNS, READ_COLUMNS, SCORE, MEMBERS)
MOST_PAGES = 1000


class LineItem(msgspec.Struct, frozen=True, rename="camel"):
    id: str
    resource_id: str | None = None


class _Token(msgspec.Struct):
    access_token: str
    expires_in: float = 3600


class _Members(msgspec.Struct):
    members: list[Member]


class Services:
    def __init__(self, platform: Platform, keys: Callable[[], ToolKeys]) -> None:
        self.platform, self._keys = platform, keys
        self._tokens: dict[str, tuple[float, str]] = {}

    def members(self, url: str) -> list[Member]:
        """All of them or a failure, as part of a list would say that the rest have left."""
        kind = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"
        pages = self._pages(MEMBERS, url, kind)
        return [member for page in pages for member in page.read(_Members).members]

    def line_items(self, url: str, scopes: Sequence[str]) -> list[LineItem]:
        scope = COLUMNS if COLUMNS in scopes else READ_COLUMNS
        pages = self._pages(scope, url, "application/vnd.ims.lis.v2.lineitemcontainer+json")
        return [item for page in pages for item in page.read(list[LineItem])]

    def add_line_item(self, url: str, item: dict[str, Any]) -> LineItem:
        kind = "application/vnd.ims.lis.v2.lineitem+json"
        return self._call(COLUMNS, url, kind, item).read(LineItem)

    def send_score(
        self,
        line_item: str,
        sub: str,
        score: float | None,
        maximum: float,
        now: datetime,
        submitted: datetime | None,
    ) -> None:
        """A score of None clears the one that is there."""
        body: dict[str, Any] = {
            "userId": sub,
            "timestamp": moment(now),
            "scoreMaximum": maximum,
            "activityProgress": "Initialized",
            "gradingProgress": "NotReady",
        }
        if score is not None:
            body.update(
                scoreGiven=score, activityProgress="Completed", gradingProgress="FullyGraded"
            )
            if submitted:  # or work that is marked after its due date looks late
                body["submission"] = {"submittedAt": moment(min(submitted, now))}
        parts = urlsplit(line_item)
        url = urlunsplit(parts._replace(path=f"{parts.path.rstrip('/')}/scores"))
        self._call(SCORE, url, "application/vnd.ims.lis.v1.score+json", body)

    def _pages(self, scope: str, url: str, media_type: str) -> Iterator[Reply]:
        seen: set[str] = set()
        while url not in seen and len(seen) < MOST_PAGES:
            seen.add(url)
            yield (page := self._call(scope, url, media_type))
            if page.next is None:
                return
            url = page.next
        raise Failed("The pages of the LMS's list do not end.")

    def _call(self, scope: str, url: str, media_type: str, value: object = None) -> Reply:
        body = None if value is None else msgspec.json.encode(value)

        def attempt() -> Reply:
            origins, token = self.platform.origins, self._token(scope)
            return call(origins, url, body=body, media_type=media_type, token=token)

        try:
            return attempt()
        except Failed as failure:
            if failure.status != 401:
                raise
        del self._tokens[scope]  # the platform has forgotten it
        return attempt()

    def _token(self, scope: str) -> str:
        if scope not in self._tokens or time.monotonic() > self._tokens[scope][0]:
            platform = self.platform
            audience = platform.audience or platform.token_url
            claims = {"iss": platform.client_id, "sub": platform.client_id, "aud": audience}
            form = {
                "grant_type": "client_credentials",
                "client_assertion_type": "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
                "client_assertion": self._keys().sign(claims, seconds=120),
                "scope": scope,
            }
            try:
                token = call(platform.origins, platform.token_url, body=form).read(_Token)
            except Failed as failure:
                cause = f"Eigensheet could not sign in to the LMS. {failure}"
                raise Failed(cause, retry_after=failure.retry_after) from None
            self._tokens[scope] = time.monotonic() + token.expires_in - 60, token.access_token
        return self._tokens[scope][1]


def moment(when: datetime) -> str:
    return when.astimezone(UTC).isoformat(timespec="milliseconds")
