"""A person as a platform describes them, in a launch or in its list of a course's members."""

from collections.abc import Iterable
from enum import StrEnum

import msgspec

_MEMBERSHIP = "http://purl.imsglobal.org/vocab/lis/v2/membership"


class Rank(StrEnum):
    LEARNER = "learner"
    ASSISTANT = "assistant"
    INSTRUCTOR = "instructor"


class Member(msgspec.Struct, frozen=True):
    """A platform may withhold all but the first two."""

    user_id: str | int
    roles: list[str] = []
    status: str | None = None
    name: str | None = None
    given_name: str | None = None
    family_name: str | None = None
    email: str | None = None
    lis_person_sourcedid: str | int | None = None

    @property
    def sub(self) -> str:
        return str(self.user_id)

    @property
    def full_name(self) -> str:
        return _tidy(self.name or f"{self.given_name or ''} {self.family_name or ''}")

    @property
    def sourced_id(self) -> str:
        id = _tidy(str(self.lis_person_sourcedid or ""))
        return "" if id.startswith("$") else id  # a variable that the platform did not fill in

    @property
    def address(self) -> str:
        return _tidy(self.email or "")

    @property
    def is_student(self) -> bool:
        return rank_of(self.roles) is Rank.LEARNER and (self.status or "Active") == "Active"


def rank_of(roles: Iterable[str]) -> Rank | None:
    """The least of somebody's roles in this course. One in the institution counts for nothing."""
    own = {role.removeprefix(_MEMBERSHIP).lstrip("#/") for role in roles}
    if any(role.partition("#")[0] == "Learner" for role in own):
        return Rank.LEARNER
    if any(role.startswith(("Instructor#TeachingAssistant", "Instructor#Grader")) for role in own):
        return Rank.ASSISTANT
    return Rank.INSTRUCTOR if "Instructor" in own else None


def _tidy(text: str) -> str:
    return " ".join("".join(c for c in text if c >= " " or c.isspace()).split())[:200]
