"""From registration to the mark, in Chromium, with a real server that is killed on the way."""

import time
from urllib.parse import urlencode

from playwright.sync_api import expect
from web.lti.other_lms import member
from web.serving import link_of, running
from web.teaching import key_of
from web.test_browser import answer, browser, page  # noqa: F401
from web.test_term_in_browser import look, press


def framed(page, lms, address):  # noqa: F811
    page.goto(f"{lms.url}/frame?{urlencode({'to': address})}")
    return page.frame_locator("iframe")


def until(condition):
    end = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.1)


def test_from_registration_to_mark(page, course, lms):  # noqa: F811
    controls = page.context.new_cdp_session(page)
    controls.send("Network.enable")
    controls.send(
        "Network.setCookieControls",
        {
            "enableThirdPartyCookieRestriction": True,
            "disableThirdPartyCookieMetadata": True,
            "disableThirdPartyCookieHeuristics": True,
        },
    )
    with running(course, "--workers", 2) as server:
        page.goto(f"{server.address}{link_of(course)}")
        press(page, "LMS")
        look(page, "lms-new")
        own = page.url
        address = page.locator("#invitation .address").text_content()
        query = f"openid_configuration={lms.url}/configuration&registration_token=let-me"
        frame = framed(page, lms, f"{address}&{query}")
        expect(frame.locator("h1")).to_have_text("Eigensheet is registered")

        frame = framed(page, lms, "/start?sub=u-prof&link=choose")
        expect(frame.locator("#trouble")).to_contain_text("has not been allowed in")
        page.goto(own)
        look(page, "lms-caller")
        press(page, "Allow")
        expect(page.locator(".done")).to_contain_text("allowed in")
        page.goto(f"{lms.url}/start?sub=u-prof&link=choose")
        expect(page.locator("h1")).to_have_text("Choose an assignment")
        look(page, "lms-choose")
        frame = framed(page, lms, "/start?sub=u-prof&link=choose")
        frame.get_by_role("button", name="Add HW1").click()
        expect(frame.locator("h1")).to_have_text("Added")

        lms.members["u-di"] = member("u-di", name="Di Late", lis_person_sourcedid="di")
        frame = framed(page, lms, "/start?sub=u-di&link=0")
        expect(frame.locator("#answer-1a")).to_be_visible()
        ordinary = "document.cookie = 'a=1; SameSite=None; Secure'; document.cookie"
        assert page.frames[1].evaluate(ordinary) == ""  # third-party cookies are indeed blocked
        right = key_of(course, "hw1", "di")
        answer(page.frames[1], "1a", right.pop("1a")).to_contain_text("Correct")
        until(lambda: lms.marks().get("u-di"))
        lms.is_down = True
        for label, typed in right.items():
            answer(page.frames[1], label, typed).to_contain_text("Correct")
        page.goto(own)
        until(lambda: page.reload() and "503" in page.locator("#marks").text_content())
        look(page, "lms-marks")
    assert lms.marks()["u-di"] < 6
    lms.is_down = False
    with running(course, "--workers", 2) as server:
        lms.registration.set_tool_key_set_url(f"{server.address}/lti/keys")
        until(lambda: lms.marks() == {"u-di": 6})
    assert lms.stale == 0


def test_a_frame_with_no_cookies_offers_a_window(page, course, lms):  # noqa: F811
    (course / "course.toml").write_text(f'title = "Vibrations"\n{lms.table()}')
    with running(course, "--workers", 1) as server:
        lms.know(*(f"{server.address}/lti/{each}" for each in ("login", "launch", "keys")))
        # What the server sees of a browser that keeps no cookie in a frame.
        frame = framed(page, lms, f"{lms.login_url('u-ada', 'home')}&probed=1")
        with page.context.expect_page() as opened:
            frame.get_by_role("link", name="Open in a new window").click()
        expect(opened.value.locator("main")).to_contain_text("HW1")
