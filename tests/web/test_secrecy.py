"""Nothing is seen before its time, or by the wrong person; and the guards hold."""

import io
import re

import pikepdf
import pytest
from web.serving import DAY, DUE, Page, eigensheet, rows

from eigensheet.web import security

AFTER_DUE = '[server]\nshow_marks = "after due"\nshow_solutions = "after due"\n'


def test_a_sheet_holds_no_key(site, built):
    page = site.open()
    assert page.solutions == 0
    assert not page.tree.xpath("//input[@checked]")
    for label in ("1a", "1b", "1c", "1d", "1e", "1f"):
        assert f"{float(built.key('ada')[label]):.4g}" not in page.text()


@pytest.mark.parametrize("solutions", ["at once", "after due"])
def test_hidden_marks_leave_right_and_wrong_answers_looking_alike(site, built, solutions):
    built.settle(f'[server]\nshow_marks = "after due"\nshow_solutions = "{solutions}"')
    right = f"{float(built.key('ada')['1a']):.4g}"
    site.submit({"1b": "11"})
    pages = []
    for attempts_left, typed in ((2, right), (1, "0.98765")):
        source = site.submit({"1a": typed}).source
        source = source.replace(f'"{typed}"', "").replace(f"Read as {typed} mm", "")
        source = re.sub(r'data-seen="\d+"', "", source)  # the number of the last event
        pages.append(re.sub(rf'(id="terms-1a".*?){attempts_left} attempts? left', r"\1", source))
    assert pages[0] == pages[1]
    assert site.open().text("score") is None
    assert site.open().text("verdict-1b") == "Saved. Read as 11 rpm."


def test_after_due_waits_until_this_student_can_no_longer_submit(site, built):
    built.settle(f'{AFTER_DUE}[late]\ncutoff = "1 day"\n[extensions]\nbo = 2100-03-09')
    site.submit({"1a": built.key("ada")["1a"]})
    site.now = DUE + DAY / 2
    assert (site.open().text("score"), site.open().solutions) == (None, 0)
    site.now = DUE + 2 * DAY
    assert (site.open().text("score"), site.open().solutions) == ("1 of 11", 3)
    assert (site.open("bo").text("score"), site.open("bo").solutions) == (None, 0)


def test_never_means_never(site, built):
    built.settle('[server]\nshow_marks = "never"')
    site.submit({"1a": built.key("ada")["1a"]})
    site.now = DUE + 99 * DAY
    page = site.open()
    assert (page.text("score"), page.solutions) == (None, 0)
    assert "Correct" not in page.text("verdict-1a")


def test_a_solution_at_once_waits_until_its_problem_is_finished(site, built):
    built.settle('[server]\nattempts = 1\nshow_solutions = "at once"')
    assert site.submit({"3a": built.key("ada")["3a"]}).solutions == 0
    assert site.submit({"3b": "71"}).solutions == 0
    page = site.submit({"3c": "A"})
    assert page.solutions == 1
    assert "Worked solution" in page.text("solution-3")


def test_a_link_opens_only_its_own_pages(site, built):
    site.submit({"1a": "0.98765"})
    assert not re.search("0.98765|Ada", site.open("bo").source)
    ada, own = built.path("ada"), built.path(None)
    for below in ("", "/report", "/student?id=ada"):
        assert site.client.get(own + below).status_code == 200
        assert site.client.get(ada.replace("/s/", "/i/") + below).status_code == 404
    for path in (own.replace("/i/", "/s/"), ada[:-1], f"{ada}/report", f"{ada}/../../key.csv"):
        assert site.client.get(path).status_code == 404
    assert (
        site.client.post(built.path("bo"), data=built.form("ada", {"1a": "1"})).status_code == 409
    )


def test_the_pdf_is_the_students_own_sheet(site, built):
    path, file = f"{built.path('bo')}/sheet.pdf", built.out / "sheets" / "bo.pdf"
    assert site.client.get(path).data == file.read_bytes()
    file.unlink()
    with pikepdf.open(io.BytesIO(site.client.get(path).data)) as pdf:
        assert str(pdf.docinfo.Title) == "Homework 3, bo"


def test_a_replaced_link_stops_and_the_attempts_stay(site, built):
    site.submit({"1a": "71"})
    old = built.path("ada")
    site.client.post(f"{built.path(None)}/student?id=ada")
    assert site.client.get(old).status_code == 404
    assert site.client.post(old, data=built.form("ada", {"1a": "72"})).status_code == 404
    assert "2 attempts left" in site.open().text("terms-1a")
    assert rows(built.out / "links.csv")[0]["link"] == built.path("ada") != old


def test_links_are_replaced_from_the_command_line(site, built):
    old = [built.path("ada"), built.path(None)]
    result = eigensheet("serve", built.out, "--replace-link", "ada", "--replace-instructor-link")
    assert [site.client.get(path).status_code for path in old] == [404, 404]
    for path in (built.path("ada"), built.path(None)):
        assert path in result.output
        assert site.client.get(path).status_code == 200
    assert built.path(None) in (built.out / "instructor-link.txt").read_text(encoding="utf-8")


def test_typed_text_and_names_stay_text(site):
    typed = '"><script>alert(1)</script>{{7*7}}'
    page = site.submit({"1a": typed}, "bo")
    assert page.tree.get_element_by_id("answer-1a").value == typed
    assert [each.get("src") for each in page.tree.xpath("//script")] == [
        "/static/pages.js",
        "/static/grids.js",
        "/static/motion.js",
    ]
    for shown in (page, site.open(None), site.open(None, "/student?id=bo")):
        assert "Bo <b>Sample</b>" in shown.text()


def test_every_reply_carries_the_policy(site, built):
    for path in ("/", "/nowhere", built.path("ada"), f"{built.path(None)}/report"):
        headers = site.client.get(path).headers
        assert headers["Referrer-Policy"] == "no-referrer"
        assert headers["Cache-Control"] == "no-store"
        assert headers["Content-Security-Policy"].startswith("default-src 'none'")
        assert "unsafe" not in headers["Content-Security-Policy"]


def test_a_failure_is_logged_without_the_token(site, built, caplog, monkeypatch):
    def fail(*arguments):
        raise RuntimeError(f"while at {built.path('ada')}")

    monkeypatch.setattr(site.course.record, "check", fail)
    assert site.open().status == 500
    assert "RuntimeError: while at /s/…" in caplog.text
    assert built.path("ada")[3:] not in caplog.text


def test_an_oversized_request_is_refused(site):
    assert site.submit({"1a": "1" * 40_000}).status == 413
    assert site.history() == []


@pytest.mark.parametrize("form", [{}, {"part": "9z"}, {"part": ""}])
def test_a_malformed_post_is_refused(site, built, form):
    form = {"sheet": built.course.sheet_codes["ada"]} | form
    assert site.client.post(built.path("ada"), data=form).status_code == 400


def test_a_flood_stops_only_its_sender(site, built, monkeypatch):
    seconds = 0
    monkeypatch.setattr(security, "monotonic", lambda: seconds)
    reading, form = f"{built.path('ada')}/reading", {"label": "1a", "typed": "1"}
    replies = [site.client.post(reading, data=form) for _ in range(121)]
    assert [reply.status_code for reply in replies] == [200] * 120 + [429]
    assert replies[-1].headers["Retry-After"] == "1"
    assert [Page(site.client.get("/s/unknown")).status for _ in range(61)] == [404] * 60 + [429]
    assert site.submit({"1a": "71"}, "bo").status == 200  # from the same address
    seconds = 1
    assert site.submit({"1a": "71"}).status == 200
