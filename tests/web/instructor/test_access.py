"""Every route of a course, taken from the route table, against every kind of visitor."""

import re

import pytest
from web.teaching import School, Visitor

from eigensheet import Course
from eigensheet.course.record import links
from eigensheet.web.sign_in import Role

OPEN = {"static", "icon", "health", "student_link", "staff_link"}
OPEN |= {"lti.login", "lti.launch", "lti.keys", "lti.register"}
SAMPLES = {"name": "hw1", "id": "damped-decay", "seed": "1", "label": "1a", "number": "1"}
# All that an assistant may do. Anything new is closed to them until it is added here.
ASSISTANTS = {
    "teach.home", "teach_sign_out", "gradebook.table", "gradebook.practised",
    "desk.cases", "desk.settle", "desk.set_mark", "desk.undo",
    "assignment.overview", "assignment.job", "assignment.report", "assignment.student",
    "assignment.solution", "assignment.submission", "assignment.shown", "assignment.scores",
    "desk.set_marks", "people.student",
    "desk.paper.readings", "desk.paper.confirm", "desk.paper.working", "desk.paper.place_page",
    "desk.paper.tie_spare", "desk.paper.picture", "desk.paper.unplace_page",
    "marking.questions", "marking.next_script", "marking.of_student", "marking.script",
    "marking.give", "marking.edit_rubric", "marking.correct_reading", "marking.undo",
    "marking.picture", "marking.attachment",
}  # fmt: skip


def guarded(app):
    for rule in app.url_map.iter_rules():
        if rule.endpoint not in OPEN and not rule.endpoint.startswith("practice."):
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield (
                    rule.endpoint,
                    method,
                    re.sub(
                        "<.*?>", lambda part: SAMPLES[part[0].split(":")[-1].strip("<>")], rule.rule
                    ),
                )


def files(folder):
    paths = (p for p in folder.rglob("[!.]*") if p.is_file() and "sqlite" not in p.name)
    return {path: path.read_bytes() for path in paths if ".cache" not in path.parts}


def test_every_route_checks_the_role(school):
    stranger, before = Visitor(school.app), files(school.folder).keys()
    routes = list(guarded(school.app))
    assert len(routes) > 50
    for endpoint, _, path in routes:
        assert path.startswith(("/my", "/teach"))
        allowed = {Role.STUDENT} if path.startswith("/my") else {Role.INSTRUCTOR}
        if endpoint in ASSISTANTS:
            allowed.add(Role.ASSISTANT)
        assert set(school.app.view_functions[endpoint].roles) == allowed, endpoint
    people = {
        None: stranger,
        Role.STUDENT: school.student("ada"),
        Role.ASSISTANT: school.assistant(),
        Role.INSTRUCTOR: school.instructor,
    }
    for endpoint, method, path in routes:
        for role, visitor in people.items():
            if role not in school.app.view_functions[endpoint].roles:
                reply = visitor.client.open(path, method=method, data={"csrf": visitor.csrf})
                assert reply.status_code == 403, (role, path)
    assert before <= files(school.folder).keys()


def test_every_change_needs_its_own_token_and_origin(school):
    ada, bo = school.student("ada"), school.student("bo")
    before = files(school.folder)
    for _, method, path in guarded(school.app):
        if method == "POST":
            own = ada if path.startswith("/my") else school.instructor
            for token, site in (
                ("", "same-origin"),
                (bo.csrf, "same-origin"),
                (own.csrf, "cross-site"),
            ):
                reply = own.client.post(
                    path, data={"csrf": token}, headers={"Sec-Fetch-Site": site}
                )
                assert reply.status_code == 403, path
    assert files(school.folder) == before


def test_no_route_fails_on_an_empty_request(school):
    for endpoint, method, path in guarded(school.app):
        if not endpoint.endswith(("sign_out", "own_link")):
            own = school.student("ada") if path.startswith("/my") else school.instructor
            data = {"csrf": own.csrf} if method == "POST" else None
            assert own.client.open(path, method=method, data=data).status_code < 500, path


def test_a_view_that_names_no_role_is_closed(course):
    from eigensheet.web.app import create_app

    app = create_app(Course.open(course))
    app.add_url_rule("/forgotten", "forgotten", lambda: "secret")
    assert app.test_client().get("/forgotten").status_code == 403


def test_a_student_reaches_only_their_own(school):
    school.answer("bo", "1a", "98765")
    ada = school.student("ada")
    for path in ("/my", "/my/a/hw1", "/my/a/hw1/upload", "/my/a/hw1/second-look"):
        page = ada.get(f"{path}?id=bo")
        assert page.status == 200
        assert "98765" not in page.source and "Sample" not in page.source
    form = {"sheet": school.code("bo"), "part": "1a", "1a": "5", "id": "bo"}
    assert ada.post("/my/a/hw1", form).status == 409
    assert ada.get("/my/a/..%2Fhw1").status == ada.get("/my/a/..").status == 404


def test_a_link_becomes_a_cookie_and_leaves_the_address(school):
    reply = school.app.test_client().get(f"/s/{school.links.students['ada']}")
    cookie = reply.headers["Set-Cookie"]
    assert (reply.status_code, reply.location) == (303, "/my")
    assert "HttpOnly" in cookie and "SameSite=Lax" in cookie
    token = school.links.students["ada"]
    assert token not in cookie + school.student("ada").get("/my/a/hw1").source
    assert Visitor(school.app).get(f"/i/{token}").status == 404
    assert Visitor(school.app).get(f"/s/{school.links.instructor}").status == 404


def test_a_public_course_has_a_secure_cookie(course):
    (course / "course.toml").write_text('title = "V"\nurl = "https://v.example.edu"\n')
    school = School(course)
    link = f"https://v.example.edu/s/{school.links.students['ada']}"
    assert "Secure" in school.app.test_client().get(link).headers["Set-Cookie"]


def test_a_replaced_link_or_a_removal_ends_the_session(school):
    ada, bo, assistant = school.student("ada"), school.student("bo"), school.assistant()
    old = school.links.students["ada"]
    school.instructor.post("/teach/people/link", id="ada")
    school.instructor.post("/teach/people/dismiss", name="Tam Helper")
    (school.folder / "roster.csv").write_text("student_id,name\nada,Ada Example\n")
    assert ada.get("/my").status == bo.get("/my").status == assistant.get("/teach").status == 403
    assert ada.get(f"/s/{old}").status == 404
    assert school.student("ada").get("/my").status == 200
    assert "bo," not in (school.folder / links.TABLE).read_text(encoding="utf-8")


def test_an_assistant_is_shown_no_link(school):
    assistant = school.assistant()
    for path in ("", "/desk", "/gradebook", "/a/hw1", "/a/hw1/student?id=ada", "/a/hw1/report"):
        page = assistant.get(f"/teach{path}")
        assert page.status == 200
        tokens = (school.links.instructor, *school.links.students.values())
        assert not any(token in page.source for token in tokens)
        assert "<b>Sample" not in page.source


@pytest.mark.parametrize("setting", ["draft = true", "opens = 2100-03-05"])
def test_an_assignment_is_hidden_until_its_time(school, setting):
    school.add(setting, top=True)
    ada = school.student("ada")
    assert "HW1" not in ada.get("/my").text() and "HW2" in ada.get("/my").text()
    for below in ("", "/sheet.pdf", "/feedback.pdf", "/upload", "/second-look"):
        assert ada.get(f"/my/a/hw1{below}").status == 404
    assert school.answer("ada", "1a", "5").status == 404
    assert ada.get("/practice/spring-mass").status == 404
