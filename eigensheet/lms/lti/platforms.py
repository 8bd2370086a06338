"""An LMS that a course has been registered with, and the addresses that belong to it."""

import ipaddress
import re
from urllib.parse import urlsplit

import msgspec

from eigensheet.errors import InputError

_PORTS = {"https": 443, "http": 80}


class Platform(msgspec.Struct, frozen=True, omit_defaults=True):
    issuer: str = ""
    client_id: str = ""
    deployment_ids: tuple[str, ...] = ()
    context_ids: tuple[str, ...] = ()
    auth_url: str = ""
    token_url: str = ""
    keys_url: str = ""
    other_urls: tuple[str, ...] = ()  # a hosted LMS has its pages apart from its sign-in
    audience: str = ""  # of a request for a token, where that is not `token_url`

    @property
    def key(self) -> tuple[str, str]:
        return self.issuer, self.client_id

    @property
    def origins(self) -> list[str]:
        """Those that may be called, and that may frame the course's pages."""
        urls = (self.issuer, self.auth_url, self.token_url, self.keys_url, *self.other_urls)
        return list(dict.fromkeys(filter(None, map(origin, urls))))

    def check(self) -> None:
        for key in ("issuer", "client_id", "auth_url", "token_url", "keys_url"):
            if not getattr(self, key).strip():
                raise InputError(f"there is no {key}. The LMS shows it once the tool is added.")
        for url in (self.auth_url, self.token_url, self.keys_url, *self.other_urls):
            if not origin(url):
                raise InputError(
                    f"'{url}' must be an https:// address. Plain http:// is for this computer only."
                )


def origin(url: str) -> str | None:
    """The scheme, host and port. None unless it is HTTPS, or plain HTTP on loopback."""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        return None
    # Parsers disagree about anything odder, and this goes into a header.
    if re.search(r"[\s\\]", url) or not re.fullmatch(r"[\w.:\[\]-]+", parts.netloc, re.ASCII):
        return None
    if not host or not (parts.scheme == "https" or (parts.scheme == "http" and is_loopback(host))):
        return None
    place = f"[{host}]" if ":" in host else host
    return f"{parts.scheme}://{place}" + (
        "" if port in (None, _PORTS[parts.scheme]) else f":{port}"
    )


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
