"""Every request that the server makes. It goes to a platform's own address, or not at all."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import urljoin, urlsplit

import msgspec

from eigensheet.errors import InputError
from eigensheet.lms.lti.platforms import is_loopback, origin

Value = TypeVar("Value")

SECONDS = 15
LARGEST = 20_000_000  # bytes of a reply


class Failed(InputError):
    """`status` is 0 where the platform gave none."""

    def __init__(self, message: str, status: int = 0, retry_after: int = 0) -> None:
        super().__init__(message)
        self.status, self.retry_after = status, retry_after

    @property
    def is_general(self) -> bool:
        """Whether the next request would fare no better."""
        return self.status in (0, 401, 429, 502, 503, 504)


@dataclass(frozen=True)
class Reply:
    content: bytes
    next: str | None  # the following page

    def read(self, kind: type[Value]) -> Value:
        try:
            return msgspec.json.decode(self.content, type=kind, strict=False)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise Failed(f"The LMS's reply could not be read: {error}.") from None


def call(
    origins: Collection[str],
    url: str,
    *,
    body: bytes | dict[str, str] | None = None,
    media_type: str = "application/json",
    token: str = "",
) -> Reply:
    """GET, or POST if there is a body. A redirect is not followed, as it could lead anywhere."""
    import requests

    if (where := origin(url)) not in origins:
        raise Failed(
            f"The LMS named {where or url[:80]}, which is not one of its registered addresses, so "
            "it was not called. If it is the LMS's, add it to other_urls in course.toml."
        )
    headers = {"User-Agent": "Eigensheet", "Accept": media_type}
    if isinstance(body, bytes):
        headers |= {"Content-Type": media_type, "Accept": "*/*"}

    def authorise(request: Any) -> Any:  # always given, so that no .netrc is consulted
        if token:
            request.headers["Authorization"] = f"Bearer {token}"
        return request

    with requests.Session() as session:
        session.trust_env = not is_loopback(urlsplit(url).hostname or "")
        try:
            reply = session.request(
                "GET" if body is None else "POST",
                url,
                data=body,
                headers=headers,
                auth=authorise,
                timeout=SECONDS,
                allow_redirects=False,
                stream=True,
            )
            content = bytearray()
            for chunk in reply.iter_content(1 << 16):
                content += chunk
                if len(content) > LARGEST:
                    raise Failed(f"{where} sent a reply of over {LARGEST:,} bytes.")
        except requests.exceptions.SSLError:
            raise Failed(f"The certificate of {where} could not be verified.") from None
        except (requests.RequestException, ValueError):
            raise Failed(f"{where} did not answer.") from None
    if not 200 <= reply.status_code < 300:
        said = " ".join(content[:2000].decode(errors="replace").split())
        said = (reply.reason or "") if not said or said.startswith("<") else said
        wait = reply.headers.get("Retry-After", "")
        raise Failed(
            f"The LMS answered {reply.status_code}: {said[:200]}".replace("\0", ""),
            reply.status_code,
            int(wait[:6]) if wait.isdecimal() else 0,
        )
    following = reply.links.get("next")
    return Reply(bytes(content), urljoin(url, following["url"]) if following else None)
