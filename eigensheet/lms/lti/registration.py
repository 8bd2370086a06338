"""Telling a platform about the tool: directly, or in values for its administrator to copy."""

import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import msgspec

from eigensheet.lms.lti.calls import Failed, call
from eigensheet.lms.lti.platforms import Platform, origin
from eigensheet.lms.lti.services import SCOPES

_TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
_CANVAS = re.compile(r"https://canvas(\.beta|\.test)?\.instructure\.com")
_PLACEMENTS = ("assignment_selection", "link_selection")
_ABOUT = "Problem sheets in mechanical vibrations, different for every student."


@dataclass(frozen=True)
class Tool:
    title: str
    url: str  # the course's public address

    @property
    def login_url(self) -> str:
        return f"{self.url}/lti/login"

    @property
    def launch_url(self) -> str:
        return f"{self.url}/lti/launch"

    @property
    def keys_url(self) -> str:
        return f"{self.url}/lti/keys"

    @property
    def domain(self) -> str:
        return urlsplit(self.url).netloc

    def for_canvas(self) -> dict[str, Any]:
        """The JSON of a developer key."""
        link = {"message_type": "LtiDeepLinkingRequest", "target_link_uri": self.launch_url}
        settings = {"placements": [{"placement": each, **link} for each in _PLACEMENTS]}
        extension = {"platform": "canvas.instructure.com", "domain": self.domain}
        return {
            "title": self.title,
            "description": _ABOUT,
            "oidc_initiation_url": self.login_url,
            "target_link_uri": self.launch_url,
            "public_jwk_url": self.keys_url,
            "scopes": SCOPES,
            "extensions": [{**extension, "privacy_level": "public", "settings": settings}],
        }


class _Configuration(msgspec.Struct):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    jwks_uri: str
    registration_endpoint: str
    authorization_server: str | None = None
    scopes_supported: list[str] | None = None


class _Registered(msgspec.Struct):
    client_id: str
    deployment_id: str | None = None
    tool: dict[str, Any] = msgspec.field(name=_TOOL, default_factory=dict)


def register(tool: Tool, configuration_url: str, token: str) -> Platform:
    """Dynamic registration. The platform that is returned has no course allowed in yet."""
    if not (home := origin(configuration_url)):
        raise Failed("The LMS must give its configuration at an https:// address.")
    found = call([home], configuration_url, token=token).read(_Configuration)
    is_canvas = bool(_CANVAS.fullmatch(found.issuer))  # one issuer for all of its sites
    if origin(found.issuer) != home and not is_canvas:
        raise Failed(f"The configuration at {home} claims to be another LMS's: {found.issuer}.")
    server = found.authorization_server or ""
    platform = Platform(
        found.issuer,
        "pending",
        auth_url=found.authorization_endpoint,
        token_url=found.token_endpoint,
        keys_url=found.jwks_uri,
        other_urls=(home,) if is_canvas else (),
        audience=server if origin(server) else "",
    )
    platform.check()
    linking: dict[str, Any] = {"type": "LtiDeepLinkingRequest", "target_link_uri": tool.launch_url}
    if is_canvas:
        linking["placements"] = [f"https://canvas.instructure.com/lti/{p}" for p in _PLACEMENTS]
    request = {
        "application_type": "web",
        "response_types": ["id_token"],
        "grant_types": ["implicit", "client_credentials"],
        "initiate_login_uri": tool.login_url,
        "redirect_uris": [tool.launch_url],
        "client_name": tool.title,
        "jwks_uri": tool.keys_url,
        "token_endpoint_auth_method": "private_key_jwt",
        "scope": " ".join(s for s in SCOPES if s in (found.scopes_supported or SCOPES)),
        _TOOL: {
            "domain": tool.domain,
            "description": _ABOUT,
            "target_link_uri": tool.launch_url,
            "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
            "messages": [linking],
            "https://canvas.instructure.com/lti/privacy_level": "public",
        },
    }
    body = msgspec.json.encode(request)
    reply = call(platform.origins, found.registration_endpoint, body=body, token=token)
    done = reply.read(_Registered)
    deployment = done.tool.get("deployment_id") or done.deployment_id
    deployments = (str(deployment),) if deployment else ()
    return msgspec.structs.replace(platform, client_id=done.client_id, deployment_ids=deployments)
