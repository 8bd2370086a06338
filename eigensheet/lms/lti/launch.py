"""Checking the signed message with which a platform sends somebody here."""

import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import msgspec

from eigensheet.errors import InputError
from eigensheet.lms.lti.calls import call
from eigensheet.lms.lti.members import Member
from eigensheet.lms.lti.platforms import Platform, origin

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
LEEWAY = 30  # seconds, between two clocks
_KEYS_KEPT = 600  # seconds


class Refused(InputError):
    """Its message is for whoever was turned away."""


class Context(msgspec.Struct, frozen=True):
    id: str
    title: str | None = None


class Grades(msgspec.Struct, frozen=True):
    scope: list[str] = []
    lineitems: str | None = None
    lineitem: str | None = None


class Names(msgspec.Struct, frozen=True):
    context_memberships_url: str | None = None


class Linking(msgspec.Struct, frozen=True):
    deep_link_return_url: str
    data: Any = None


class _Claims(msgspec.Struct, frozen=True, kw_only=True):
    iss: str
    aud: str | list[str]
    azp: str | None = None
    exp: float
    iat: float
    nbf: float = 0
    nonce: str
    sub: str
    message_type: str = msgspec.field(name=f"{CLAIM}message_type")
    version: str = msgspec.field(name=f"{CLAIM}version")
    deployment: str = msgspec.field(name=f"{CLAIM}deployment_id")
    context: Context = msgspec.field(name=f"{CLAIM}context")
    roles: list[str] = msgspec.field(name=f"{CLAIM}roles")
    link: dict[str, Any] | None = msgspec.field(name=f"{CLAIM}resource_link", default=None)
    # PHP writes an empty table as a list.
    custom: dict[str, Any] | list[Any] | None = msgspec.field(name=f"{CLAIM}custom", default=None)
    lis: dict[str, Any] | list[Any] | None = msgspec.field(name=f"{CLAIM}lis", default=None)
    linking: Linking | None = msgspec.field(name=f"{LINKING}deep_linking_settings", default=None)
    grades: Grades | None = msgspec.field(
        name="https://purl.imsglobal.org/spec/lti-ags/claim/endpoint", default=None
    )
    names: Names | None = msgspec.field(
        name="https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice", default=None
    )
    name: str | None = None
    given_name: str | None = None
    family_name: str | None = None
    email: str | None = None


@dataclass(frozen=True)
class Launch:
    platform: Platform
    deployment: str
    context: Context
    member: Member
    assignment: str
    grades: Grades
    names: Names
    linking: Linking | None  # if an instructor is choosing what to link to

    def check_course(self) -> None:
        """A platform's signature serves a whole university, so it does not say which course."""
        if self.deployment not in self.platform.deployment_ids:
            unknown = f"The LMS's deployment '{self.deployment[:80]}'"
        elif self.context.id not in self.platform.context_ids:
            unknown = f"This course of the LMS (context '{self.context.id[:80]}')"
        else:
            return
        raise Refused(
            f"{unknown} has not been allowed in. The instructor can allow it on Eigensheet's "
            "LMS page, and the link will then work."
        )


class Verifier:
    """It remembers each platform's public keys for a while."""

    def __init__(self) -> None:
        self._keys: dict[str, tuple[float, list[Any]]] = {}

    def read(self, platform: Platform, token: str, nonce: str) -> Launch:
        try:
            claims = msgspec.json.decode(self._signed(platform, token), type=_Claims)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise Refused(f"The LMS's message is incomplete: {error}.") from None
        _check(platform, claims, nonce)
        member = Member(
            claims.sub,
            claims.roles,
            name=claims.name,
            given_name=claims.given_name,
            family_name=claims.family_name,
            email=claims.email,
            lis_person_sourcedid=_text(claims.lis, "person_sourcedid"),
        )
        return Launch(
            platform,
            claims.deployment,
            claims.context,
            member,
            _text(claims.custom, "assignment"),
            claims.grades or Grades(),
            claims.names or Names(),
            claims.linking if claims.message_type == "LtiDeepLinkingRequest" else None,
        )

    def _signed(self, platform: Platform, token: str) -> bytes:
        from joserfc import jws
        from joserfc.errors import JoseError

        registry = jws.JWSRegistry(algorithms=["RS256"], strict_check_header=False)
        registry.max_header_length = 8192
        try:
            header = dict(jws.extract_compact(token.encode(), registry=registry).headers())
        except (JoseError, ValueError, TypeError):
            raise Refused("The LMS's message is not a signed token.") from None
        if header.get("alg") != "RS256":
            raise Refused("The message was signed with an algorithm other than RS256.")
        for oldest in (_KEYS_KEPT, 1):  # the platform may have just changed its key
            for key in self._published(platform, oldest):
                if header.get("kid") in (None, key.kid):
                    with suppress(JoseError, ValueError, TypeError):
                        return jws.deserialize_compact(token, key, registry=registry).payload
        raise Refused("The message's signature is not the LMS's.")

    def _published(self, platform: Platform, oldest: float) -> list[Any]:
        from joserfc.errors import JoseError
        from joserfc.jwk import RSAKey

        kept = self._keys.get(platform.keys_url)
        if kept is None or time.monotonic() > kept[0] + oldest:
            keys = []
            for each in call(platform.origins, platform.keys_url).read(_KeySet).keys:
                with suppress(JoseError, ValueError, TypeError):  # of another kind
                    keys.append(RSAKey.import_key(each))
            kept = self._keys[platform.keys_url] = time.monotonic(), keys
        return kept[1]


class _KeySet(msgspec.Struct):
    keys: list[dict[str, Any]]


def _check(platform: Platform, claims: _Claims, nonce: str) -> None:
    now, ours = time.time(), platform.client_id
    audience = [claims.aud] if isinstance(claims.aud, str) else claims.aud
    if claims.iss != platform.issuer:
        raise Refused("The message's issuer is not the LMS at which this launch began.")
    if ours not in audience or (claims.azp != ours and (claims.azp or len(audience) > 1)):
        raise Refused("The message's audience is another tool.")
    if claims.exp < now - LEEWAY:
        raise Refused("The LMS's message has expired.")
    if max(claims.iat, claims.nbf) > now + LEEWAY:
        raise Refused("The message is dated in the future. One of the servers' clocks is wrong.")
    if claims.nonce != nonce:
        raise Refused("The message's nonce belongs to another launch.")
    if claims.version != "1.3.0":
        raise Refused("The message is not of LTI version 1.3.0.")
    if not claims.sub.strip():
        raise Refused("The LMS did not say who you are.")
    if claims.message_type == "LtiDeepLinkingRequest":
        if (
            not claims.linking
            or origin(claims.linking.deep_link_return_url) not in platform.origins
        ):
            raise Refused(
                "The address to return to is not one of the LMS's registered addresses. If it is "
                "the LMS's, add it to other_urls in course.toml."
            )
    elif claims.message_type != "LtiResourceLinkRequest":
        raise Refused("Eigensheet does not take this type of message.")
    elif not _text(claims.link, "id"):
        raise Refused("The LMS's message is incomplete: it names no resource link.")


def _text(table: object, key: str) -> str:
    return str(table.get(key) or "").strip() if isinstance(table, dict) else ""
