"""What an assignment is in an LMS: a link, and a column of its gradebook."""

import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from eigensheet.lms.lti.keys import ToolKeys
from eigensheet.lms.lti.launch import CLAIM, LINKING, Launch
from eigensheet.lms.lti.services import moment


@dataclass(frozen=True)
class Activity:
    name: str
    title: str
    points: float
    opens: datetime | None
    due: datetime | None

    @property
    def resource_id(self) -> str:
        return f"eigensheet-{self.name}"

    def line_item(self) -> dict[str, Any]:
        item = {"label": self.title, "scoreMaximum": self.points, "resourceId": self.resource_id}
        return item | ({"endDateTime": moment(self.due)} if self.due else {})

    def link(self, launch_url: str) -> dict[str, Any]:
        item = plain_link(self.title, launch_url) | {"custom": {"assignment": self.name}}
        if self.points:
            item["lineItem"] = self.line_item()
        if self.opens:
            item["available"] = {"startDateTime": moment(self.opens)}
        if self.due:
            item["submission"] = {"endDateTime": moment(self.due)}
        return item


def plain_link(title: str, launch_url: str) -> dict[str, Any]:
    return {"type": "ltiResourceLink", "title": title, "url": launch_url}


def response(launch: Launch, keys: ToolKeys, items: list[dict[str, Any]]) -> str:
    """The token that the instructor's browser takes back to the platform."""
    claims = {
        "iss": launch.platform.client_id,
        "aud": launch.platform.issuer,
        "nonce": secrets.token_hex(16),
        f"{CLAIM}deployment_id": launch.deployment,
        f"{CLAIM}message_type": "LtiDeepLinkingResponse",
        f"{CLAIM}version": "1.3.0",
        f"{LINKING}content_items": items,
    }
    if launch.linking and launch.linking.data is not None:
        claims[f"{LINKING}data"] = launch.linking.data
    return keys.sign(claims, seconds=1800)
