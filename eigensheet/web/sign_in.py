"""Who is asking, in a course, and whether they may. A link is exchanged for a signed cookie."""

import hmac
import secrets
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum
from functools import lru_cache
from time import time
from typing import Any, TypeVar
from urllib.parse import urlsplit

from flask import (
    Flask,
    Request,
    Response,
    abort,
    current_app,
    g,
    redirect,
    request,
    session,
    url_for,
)
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin
from flask.typing import ResponseReturnValue
from itsdangerous import BadSignature
from markupsafe import Markup

from eigensheet.course.keeping import keep
from eigensheet.course.locking import locked
from eigensheet.web.campus import Campus
from eigensheet.web.link_access import UNKNOWN
from eigensheet.web.security import Throttle

View = TypeVar("View", bound=Callable[..., Any])

SECRET_FILE = ".cookie-key"
LIFETIME = timedelta(days=30)  # after which the link signs in again
LARGEST_FORM = 480_000  # bytes, from staff
_OPEN = ("static", "icon", "health", "practice")  # endpoints and blueprints that need nobody
_SIGN_IN = "Open your personal link to sign in. If you have lost it, ask your instructor."
_FORGED = "This page is out of date, or was not this site's. Reload it. Nothing was changed."


class Role(StrEnum):
    STUDENT = "student"
    ASSISTANT = "assistant"
    INSTRUCTOR = "instructor"


STAFF = (Role.INSTRUCTOR, Role.ASSISTANT)


@dataclass(frozen=True)
class Person:
    role: Role
    id: str  # a student's id, or a colleague's name; empty for the course's own instructor
    name: str
    token: str  # of their link. Replacing it ends every session of theirs


def admits(*roles: Role, largest: int | None = None) -> Callable[[View], View]:
    """Say whom a view is for, and the most bytes that it takes. With no roles it is for anybody.

    A view of a course that does not say is refused to everybody.
    """

    def mark(view: View) -> View:
        vars(view).update(roles=roles, largest=largest)
        return view

    return mark


def find_person(campus: Campus, role: Role, id: str) -> Person | None:
    """Somebody who belongs to the course now."""
    register = campus.register()
    if role is Role.STUDENT:
        name = register.term.names.get(id)
        return None if name is None else Person(role, id, name or id, register.links.students[id])
    if not id:
        own = Person(role, id, "The instructor", register.links.instructor)
        return own if role is Role.INSTRUCTOR else None
    colleague = register.links.colleagues.get(id)
    if colleague is None or colleague.is_instructor != (role is Role.INSTRUCTOR):
        return None
    return Person(role, id, id, colleague.token)


def start_session(person: Person) -> None:
    """The one way in. A browser holds one student and one of the staff, to try both."""
    session.permanent = True
    session[_side(person.role)] = [person.role.value, person.id, _proof("session", person)]
    session["since"] = time()


def start_launched_session(person: Person) -> None:
    """From an LMS, which says who is at this browser now. It ends when the browser closes."""
    session.clear()
    start_session(person)
    session.permanent = False
    session["framed"] = request.headers.get("Sec-Fetch-Dest") == "iframe"


def csrf_field() -> Markup:
    """For every form that posts. It is empty where there are no sessions."""
    if "person" not in g:
        return Markup()
    return Markup(f'<input type="hidden" name="csrf" value="{_proof("form", g.person)}">')


class _Cookies(SecureCookieSessionInterface):
    def __init__(self, campus: Campus) -> None:
        self.campus = campus
        # Checking a signature is a tenth of what an answer costs, and a cookie seldom changes.
        self._verified = lru_cache(4096)(self._verify)

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession:
        # An LMS on this site's own domain leaves a browser both kinds of cookie.
        cookies = request.cookies.getlist(self.get_cookie_name(app))
        found = [self._verified(app, cookie, time() // 3600) for cookie in cookies] or [{}]
        return self.session_class(deepcopy(max(found, key=lambda each: each.get("since", 0))))

    def _verify(self, app: Flask, cookie: str, hour: float) -> dict[str, Any]:
        """`hour` has it checked afresh, as it expires."""
        serializer = self.get_signing_serializer(app)
        assert serializer
        try:
            return dict(serializer.loads(cookie, int(LIFETIME.total_seconds())))
        except BadSignature:
            return {}

    def save_session(self, app: Flask, session: SessionMixin, response: Response) -> None:
        if session.modified:
            super().save_session(app, session, response)
            if not session and self.campus.framers:
                name, path = self.get_cookie_name(app), self.get_cookie_path(app)
                response.delete_cookie(name, path, samesite="None", partitioned=True)

    def get_cookie_partitioned(self, app: Flask) -> bool:
        """In an LMS's frame, the cookie is kept for that LMS's pages alone."""
        return bool(session.get("framed"))

    def get_cookie_samesite(self, app: Flask) -> str:
        return "None" if self.get_cookie_partitioned(app) else "Lax"

    def get_cookie_secure(self, app: Flask) -> bool:
        # Its instructor may reach a public course on this computer too, with no proxy.
        public = urlsplit(self.campus.term.url)
        direct = urlsplit(request.host_url).hostname in ("127.0.0.1", "localhost", "::1")
        proxied = request.headers.get("X-Forwarded-Proto") == "https"
        return proxied or (public.scheme == "https" and not direct)

    def get_cookie_path(self, app: Flask) -> str:
        return request.script_root or "/"


def guard(app: Flask, campus: Campus) -> None:
    """Check every request against its view's roles, and put who made it in `g.person`."""
    app.secret_key = secret = _secret(campus)
    app.session_interface = _Cookies(campus)
    app.config.update(
        # Cookies ignore ports, and two courses may be served from one host.
        SESSION_COOKIE_NAME=f"eigensheet-{hmac.digest(secret, b'name', 'sha256').hex()[:8]}",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=LIFETIME,
    )
    students, strangers = Throttle(burst=120, per_second=5), Throttle(burst=60, per_second=1)

    def signed_in(side: str) -> Person | None:
        role, id, proof = session.get(side) or (None, "", "")
        person = find_person(campus, Role(role), id) if role else None
        return person if person and _same(proof, _proof("session", person)) else None

    @app.before_request
    def admit() -> None:
        if request.endpoint is None or (request.blueprint or request.endpoint) in _OPEN:
            return
        declared = vars(app.view_functions[request.endpoint])
        if (roles := declared.get("roles")) is None:
            abort(403)
        if not roles:
            return
        people = (signed_in(side) for side in dict.fromkeys(map(_side, roles)))
        person = next(filter(None, people), None)
        if person is None:
            abort(403, _SIGN_IN)
        if person.role not in roles:
            abort(403, "Only an instructor can do that.")
        g.person = person
        if person.role is Role.STUDENT:
            students.admit(person.id)
            g.holder = person.id
        else:
            request.max_content_length = LARGEST_FORM
        if declared["largest"]:
            request.max_content_length = declared["largest"]
            request.max_form_memory_size = min(declared["largest"], 8_000_000)
        if request.method not in ("GET", "HEAD", "OPTIONS"):
            foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
            if foreign or not _same(request.form.get("csrf", ""), _proof("form", person)):
                abort(403, _FORGED)

    def exchange(person: Person | None, home: str) -> ResponseReturnValue:
        if person is None:
            strangers.admit(request.remote_addr)
            abort(404, UNKNOWN)
        start_session(person)
        return redirect(url_for(home), 303)

    @app.get("/s/<token>")
    @admits()
    def student_link(token: str) -> ResponseReturnValue:
        id = campus.register().students.get(token)
        return exchange(None if id is None else find_person(campus, Role.STUDENT, id), "my.home")

    @app.get("/i/<token>")
    @admits()
    def staff_link(token: str) -> ResponseReturnValue:
        names = ("", *campus.register().links.colleagues)
        staff = filter(None, (find_person(campus, role, name) for role in STAFF for name in names))
        return exchange(next((p for p in staff if _same(token, p.token)), None), "teach.home")

    def sign_out() -> ResponseReturnValue:
        session.clear()
        return redirect(url_for("practice.bank"), 303)

    for path, roles in (("my", (Role.STUDENT,)), ("teach", STAFF)):
        view = admits(*roles)(lambda: sign_out())
        app.add_url_rule(f"/{path}/sign-out", f"{path}_sign_out", view, methods=["POST"])


def _side(role: Role) -> str:
    return "student" if role is Role.STUDENT else "staff"


def _proof(purpose: str, person: Person) -> str:
    secret = current_app.secret_key
    assert isinstance(secret, bytes)
    facts = "\0".join((purpose, person.role, person.id, person.token))
    return hmac.digest(secret, facts.encode(), "sha256").hex()[:32]


def _same(given: str, known: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), known.encode())


def _secret(campus: Campus) -> bytes:
    file = campus.folder / SECRET_FILE
    with locked(campus.folder / f"{SECRET_FILE}.lock", seconds=30):
        if not file.is_file() or file.stat().st_size < 32:
            keep(file, secrets.token_bytes(32), private=True)
    return file.read_bytes()
