"""Who is asking, and whether they may. A link is exchanged for a signed cookie."""

import hmac
import secrets
from collections.abc import Callable, Collection
from copy import copy
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import lru_cache
from time import time
from typing import Any, TypeVar
from urllib.parse import urlsplit

from flask import (
    Blueprint,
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

from eigensheet.course.course import Course
from eigensheet.course.record import store
from eigensheet.course.record.store import Role as Role
from eigensheet.web.security import Throttle

View = TypeVar("View", bound=Callable[..., Any])

LIFETIME = timedelta(days=30)  # after which the link signs in again
LARGEST_FORM = 480_000  # bytes, from staff
_OPEN = ("static", "icon", "health", "practice")  # endpoints and blueprints that need nobody
_UNKNOWN = (
    "This link is mistyped or has been replaced, or you are no longer on this course. Check that "
    "you copied all of it, or ask your instructor."
)
_SIGN_IN = "Open your personal link to sign in. If you have lost it, ask your instructor."
_FORGED = "This page is out of date, or was not this site's. Reload it. Nothing was changed."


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


def find_person(course: Course, role: Role, id: str) -> Person | None:
    """Return somebody who belongs to the course now, in this role."""
    links = course.links
    if role is Role.STUDENT:
        token = links.students.get(id)
        return Person(role, id, links.names[id] or id, token) if token else None
    found = links.people.staff.get(id)
    return (
        Person(role, id, id or "The instructor", found.token)
        if found and found.role is role
        else None
    )


def sign_in_by_link(pages: Blueprint, name: str) -> None:
    """Let the token in these pages' addresses stand for a cookie. They are of one assignment."""

    @pages.url_value_preprocessor
    def take_token(endpoint: str | None, values: dict[str, Any] | None) -> None:
        g.token, g.name = (values or {}).pop("token"), name

    @pages.url_defaults
    def give_token(endpoint: str, values: dict[str, Any]) -> None:
        if "token" not in values:
            values["token"] = g.token


def start_session(person: Person) -> None:
    """Sign somebody in. A browser holds one student and one of the staff, to try both."""
    session.permanent = True
    if person.role is Role.STUDENT:
        session.pop("viewing", None)
    session[_side(person.role)] = [person.role.value, person.id, _proof("session", person)]
    session["since"] = time()


def view_as(student_id: str) -> None:
    """Have the students' pages show the instructor what this student sees, and take nothing."""
    session["viewing"] = student_id


def start_launched_session(person: Person) -> None:
    """From an LMS, which says who is at this browser now. It ends when the browser closes."""
    session.clear()
    start_session(person)
    session.permanent = False
    session["framed"] = request.headers.get("Sec-Fetch-Dest") == "iframe"


def csrf_field() -> Markup:
    """For every form that posts. It is empty where there are no sessions."""
    if "person" not in g or ("token" in g and g.person.role is Role.STUDENT):
        return Markup()
    return Markup(f'<input type="hidden" name="csrf" value="{_proof("form", g.person)}">')


class _Cookies(SecureCookieSessionInterface):
    def __init__(self, course: Course) -> None:
        self.course = course
        # Checking a signature is a tenth of what an answer costs, and a cookie seldom changes.
        self._verified = lru_cache(4096)(self._verify)

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession:
        # An LMS on this site's own domain leaves a browser both kinds of cookie.
        cookies = request.cookies.getlist(self.get_cookie_name(app))
        found = [self._verified(app, cookie, time() // 3600) for cookie in cookies] or [{}]
        latest = max(found, key=lambda each: each.get("since", 0))
        return self.session_class({key: copy(value) for key, value in latest.items()})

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
            if not session and self.course.config.framers:
                name, path = self.get_cookie_name(app), self.get_cookie_path(app)
                response.delete_cookie(name, path, samesite="None", partitioned=True)

    def get_cookie_partitioned(self, app: Flask) -> bool:
        """In an LMS's frame, the cookie is kept for that LMS's pages alone."""
        return bool(session.get("framed"))

    def get_cookie_samesite(self, app: Flask) -> str:
        return "None" if self.get_cookie_partitioned(app) else "Lax"

    def get_cookie_secure(self, app: Flask) -> bool:
        # Its instructor may reach a public course on this computer too, with no proxy.
        public = urlsplit(self.course.config.url)
        direct = urlsplit(request.host_url).hostname in ("127.0.0.1", "localhost", "::1")
        proxied = request.headers.get("X-Forwarded-Proto") == "https"
        return proxied or (public.scheme == "https" and not direct)

    def get_cookie_path(self, app: Flask) -> str:
        return request.script_root or "/"


def guard(app: Flask, course: Course, by_cookie: bool) -> None:
    """Check every request against its view's roles, and put who made it in `g.person`.

    With `by_cookie`, a personal link signs in and leads to its holder's home page.
    """
    app.secret_key = secret = course.record.get_or_make(
        store.COOKIE_KEY, lambda: secrets.token_bytes(32)
    )
    app.session_interface = _Cookies(course)
    app.config.update(
        # Cookies ignore ports, and two courses may be served from one host.
        SESSION_COOKIE_NAME=f"eigensheet-{hmac.digest(secret, b'name', 'sha256').hex()[:8]}",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=LIFETIME,
    )
    students, strangers = Throttle(burst=120, per_second=5), Throttle(burst=60, per_second=1)

    def signed_in(side: str) -> Person | None:
        role, id, proof = session.get(side) or (None, "", "")
        person = find_person(course, Role(role), id) if role else None
        if role == Role.STUDENT and not (person and _same(proof, _proof("session", person))):
            person = find_person(course, Role.STUDENT, course.record.present_id(id))
        return (
            person if person and _same(proof, _proof("session", replace(person, id=id))) else None
        )

    def viewed() -> Person | None:
        staff = signed_in("staff")
        if not (staff and staff.role is Role.INSTRUCTOR):
            return None
        if person := find_person(course, Role.STUDENT, session["viewing"]):
            g.is_viewing, g.person = True, person  # so that a refusal has the way back too
        is_harmless = request.endpoint == "my_sign_out" or request.path.endswith("/reading")
        if request.method not in ("GET", "HEAD") and not is_harmless:
            abort(403, "You are viewing this as the student would, so nothing can be changed.")
        return person

    def holder_of(token: str, roles: Collection[Role]) -> Person:
        found = course.links.holders.get(token)
        person = (
            find_person(course, found.role, found.id) if found and found.role in roles else None
        )
        if person is None:
            # Known links are not counted here, as a whole class may share one address.
            strangers.admit(request.remote_addr)
            abort(404, _UNKNOWN)
        return person

    @app.before_request
    def admit() -> None:
        if request.endpoint is None or (request.blueprint or request.endpoint) in _OPEN:
            return
        declared = vars(app.view_functions[request.endpoint])
        if (roles := declared.get("roles")) is None:
            abort(403)
        course.refresh()
        if not roles:
            return
        if is_by_link := "token" in g:
            person: Person | None = holder_of(g.token, roles)
        else:
            person = viewed() if "viewing" in session and Role.STUDENT in roles else None
            person = person or next(
                filter(None, map(signed_in, dict.fromkeys(map(_side, roles)))), None
            )
        if person is None:
            abort(403, _SIGN_IN)
        if person.role not in roles:
            abort(403, "Only an instructor can do that.")
        g.person = person
        if person.role is Role.STUDENT:
            students.admit((person.id, "is_viewing" in g))
        else:
            request.max_content_length = LARGEST_FORM
        if declared["largest"]:
            request.max_content_length = declared["largest"]
            request.max_form_memory_size = min(declared["largest"], 8_000_000)
        if is_by_link and person.role in STAFF:
            start_session(person)  # for the pages that these lead to
        if not is_by_link and request.method not in ("GET", "HEAD", "OPTIONS"):
            foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
            if foreign or not _same(request.form.get("csrf", ""), _proof("form", person)):
                abort(403, _FORGED)

    def exchange(token: str, roles: Collection[Role], home: str) -> ResponseReturnValue:
        start_session(holder_of(token, roles))
        return redirect(url_for(home), 303)

    if by_cookie:
        as_student = admits()(lambda token: exchange(token, [Role.STUDENT], "my.home"))
        app.add_url_rule("/s/<token>", "student_link", as_student)
        as_staff = admits()(lambda token: exchange(token, STAFF, "teach.home"))
        app.add_url_rule("/i/<token>", "staff_link", as_staff)

    def sign_out() -> ResponseReturnValue:
        if "is_viewing" in g:
            return redirect(url_for("people.student", id=session.pop("viewing")), 303)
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
    return _signed(secret, purpose, person)


@lru_cache(8192)
def _signed(secret: bytes, purpose: str, person: Person) -> str:
    # A page that is open goes on working when its student's id is changed.
    facts = "\0".join((purpose, person.role, person.id * (purpose != "form"), person.token))
    return hmac.digest(secret, facts.encode(), "sha256").hex()[:32]


def _same(given: str, known: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), known.encode())
