"""What protects the server and the links: headers, a limit on floods, and clean logs."""

import logging
import re
import threading
from base64 import b64encode
from collections import OrderedDict
from collections.abc import Hashable, Iterable
from hashlib import sha256
from math import ceil
from time import monotonic
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Response, current_app
from werkzeug.exceptions import TooManyRequests

from eigensheet.course.course import Course

LARGEST_REQUEST = 32 * 1024  # bytes

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src {styles}; img-src 'self' data:; "
    "connect-src 'self'; form-action {targets}; base-uri 'none'; frame-ancestors {framers}"
)
_HEADERS = {
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_INLINE_STYLE = re.compile(r'(<\w+(?: [\w-]+="[^"]*")*) style="([^"<>{}]*)"')
_PUBLIC = re.compile(r"/static/.*|/practice/[^/]*/figure\.svg")  # and so may be cached
_LINK = re.compile(r"(/[si]/+)[^/\s?]+")


def policy(
    styles: str = "'self'", framers: Iterable[str] | None = None, targets: Iterable[str] = ()
) -> str:
    """Unless `framers` are given, they are the course's registered platforms."""
    if framers is None:
        course = current_app.extensions.get("course")
        framers = course.config.framers if course else ()
    return _POLICY.format(
        styles=styles, targets=" ".join(("'self'", *targets)), framers=" ".join(framers) or "'none'"
    )


def protected(app: WSGIApplication, course: Course | None) -> WSGIApplication:
    """Give every reply the headers that protect it, except those that it has set itself."""

    def serve(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        def begin(status: str, headers: list[tuple[str, str]], *failure: Any) -> Any:
            added = {
                "Content-Security-Policy": policy(framers=course.config.framers if course else ())
            }
            added |= _HEADERS
            for name, _ in headers:
                added.pop(name, None)
            if not (status.startswith(("200", "304")) and _PUBLIC.fullmatch(environ["PATH_INFO"])):
                headers = [each for each in headers if each[0] != "Cache-Control"]
                added["Cache-Control"] = "no-store"
            return start(status, [*headers, *added.items()], *failure)

        return app(environ, begin)

    return serve


def without_inline_styles(html: str) -> str:
    """The policy forbids style attributes, so rename them for a style sheet to match."""
    return _INLINE_STYLE.sub(r'\1 data-style="\2"', html)


def standalone(html: str) -> Response:
    """A page of ours that carries its own styles, which are allowed by their hashes."""
    inline = dict.fromkeys(style for _, style in _INLINE_STYLE.findall(html))
    rules = "".join(f'[data-style="{style}"]{{{style}}}' for style in inline)
    html = without_inline_styles(html).replace("</style>", f"{rules}</style>", 1)
    hashes = [
        f"'sha256-{b64encode(sha256(style.encode()).digest()).decode()}'"
        for style in re.findall(r"<style>(.*?)</style>", html, re.DOTALL)
    ]
    return Response(html, headers={"Content-Security-Policy": policy(" ".join(hashes))})


class Throttle:
    """Allows each key a burst of requests, and then so many a second."""

    MOST_KEYS = 20_000

    def __init__(self, burst: int, per_second: float) -> None:
        self.burst, self.per_second = burst, per_second
        self._buckets: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()
        self._lock = threading.Lock()

    def admit(self, key: Hashable) -> None:
        with self._lock:
            now = monotonic()
            left, then = self._buckets.pop(key, (self.burst, now))
            left = min(self.burst, left + (now - then) * self.per_second)
            self._buckets[key] = (left - 1 if left >= 1 else left, now)
            if len(self._buckets) > self.MOST_KEYS:
                self._buckets.popitem(last=False)
        if left < 1:
            raise TooManyRequests(retry_after=ceil((1 - left) / self.per_second))


def hide_tokens(record: logging.LogRecord) -> bool:
    """A logging filter. Flask and waitress both name the path of a request that fails."""
    record.msg, record.args = _LINK.sub(r"\1…", record.getMessage()), ()
    if record.exc_info:
        trace = logging.Formatter().formatException(record.exc_info)
        record.exc_info, record.exc_text = None, _LINK.sub(r"\1…", trace)
    return True
