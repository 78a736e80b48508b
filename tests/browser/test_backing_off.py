"""The queue on an old browser, and before a server that cannot take it just now."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.phone import phone_of
from tests.browser.steps import press
from tests.photos import picture

pytestmark = [pytest.mark.slow, pytest.mark.process]
OLD_BROWSER = """
delete AbortSignal.timeout;
const open = indexedDB.open.bind(indexedDB);
// Version 0 is refused outright, as a store that cannot be opened is.
indexedDB.open = (name, version) => open(name, sessionStorage.isBroken ? 0 : version);
if (navigator.storage) navigator.storage.persist = async () => (sessionStorage.wasAsked = true);
"""
PAUSE_MS = "JSON.parse(localStorage.pause).ms"


def reply(status, code=None, retry_after=None):
    """In the API's error format, or with no code as a proxy's own page."""
    body = json.dumps({"error": {"code": code, "message": "", "fields": []}}) if code else "<html>"
    asked = f"Retry-After: {retry_after}\r\n" if retry_after else ""
    head = f"HTTP/1.1 {status} Later\r\nContent-Length: {len(body)}\r\nConnection: close\r\n"
    return f"{head}{asked}\r\n{body}".encode()


@pytest.fixture
def chromium(demo, engines, tmp_path):
    with phone_of(demo.url, engines.chromium, tmp_path) as phone:
        yield phone


def test_an_old_browser_sends_its_queue_though_its_store_failed_to_open_at_first(phone):
    page = phone.page
    phone.context.add_init_script(OLD_BROWSER)
    phone.go_underground("fitter")
    phone.report("Car 1011", "From an old phone")
    page.evaluate("sessionStorage.isBroken = true; delete sessionStorage.wasAsked")
    phone.link.puts_off_with, phone.link.is_up = reply(502), True
    page.goto("/assets/")
    expect(phone.bar).to_be_hidden()
    page.evaluate("delete sessionStorage.isBroken")
    expect(phone.bar).to_have_text("Not sent: 1 · The server is not working just now.")
    assert page.evaluate("sessionStorage.wasAsked")
    phone.link.puts_off_with = None
    expect(phone.bar).to_be_hidden()
    assert len(phone.arrived("From an old phone")) == 1


def test_a_phone_backs_off_says_why_and_keeps_its_entry_and_photo(chromium):
    phone, page, link = chromium, chromium.page, chromium.link
    phone.go_underground("fitter")
    phone.open("Car 1011")
    press(page, "Report a fault")
    page.get_by_label("What is wrong").fill("Put off")
    page.get_by_label("Severity").select_option("defect")
    phone.add_photo(picture())
    link.puts_off_with, link.is_up = reply(503, "busy", retry_after=600), True
    phone.save()
    expect(page.get_by_role("status")).to_contain_text("The server is busy. Kept on this phone.")
    assert 600_000 <= page.evaluate(PAUSE_MS) <= 900_000

    # A new page begins a round, and sends nothing in it.
    page.goto("/app/")
    expect(phone.bar).to_have_text("Not sent: 2 · The server is busy.")
    page.evaluate(
        """async () => (await import("/static/js/queue/sending.js"))
        .sendAll({ person: Number(localStorage.person) })"""
    )
    assert link.put_off == 1

    for answer, words, least_s in (
        (reply(503, "unavailable", retry_after=1), "not working just now", 8),
        (reply(429, "throttled"), "The server is busy.", 16),
        (reply(502), "not working just now", 32),
        (reply(504), "The server is busy.", 60),
        (reply(503, "storage", retry_after=1), "no room to save", 60),
    ):
        link.puts_off_with = answer
        press(page, "Send now")
        expect(phone.bar).to_contain_text(words)
        assert least_s * 1000 <= page.evaluate(PAUSE_MS) <= least_s * 1500
    assert link.put_off == 6

    # With the clock run on, a request that is never answered times out.
    page.clock.install()
    link.puts_off_with = b""
    with page.expect_request("**/api/v1/**"):
        press(page, "Send now")
    press(page, "Send now")
    page.clock.fast_forward(31_000)
    expect(phone.bar).to_contain_text("No answer came in time")
    assert link.put_off == 7

    # The entry passes, and the disk is full again for its photo.
    link.puts_off_with = None
    full = {"status": 503, "json": {"error": {"code": "storage"}}}
    page.route("**/api/v1/attachments/", lambda route: route.fulfill(**full), times=1)
    press(page, "Send now")
    expect(phone.bar).to_contain_text("Not sent: 1 · The server has no room")
    expect(phone.bar).to_be_hidden()
    [entry] = phone.arrived("Put off")
    assert len(phone.read(f"attachments/?entry={entry['id']}")) == 1


def test_an_entry_for_a_unit_that_is_held_does_not_hold_up_the_next(chromium):
    phone, link = chromium, chromium.link
    phone.go_underground("fitter")
    phone.report("Car 1011", "Held for long")
    phone.report("Car 1012", "Free to pass")
    link.fails_on, link.failure, link.is_up = b"Held for long", reply(503, "busy", 1), True
    expect(phone.bar).to_contain_text("Not sent: 1", timeout=60_000)
    assert (len(phone.arrived("Free to pass")), len(phone.arrived("Held for long"))) == (1, 0)
    link.fails_on = None
    expect(phone.bar).to_be_hidden(timeout=60_000)
    assert len(phone.arrived("Held for long")) == 1
