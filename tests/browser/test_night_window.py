"""A night window in a real browser, at phone size, on the demo."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import press, sign_form
from tests.pdfs import text_of
from tests.servers import wait_for

pytestmark = pytest.mark.slow

# So wide, because the test may run at any hour.
HOURS = {"Goes in at": "22:00", "Is out by": "11:55"}
GANGS = (
    ("assistant", "ПК 1 – ПК 3", 4),
    ("trackman", "ПК 8 – ПК 9", 3),
    ("roadmaster", "ПК 15 – ПК 17", 6),
)


def step(page, within, button, values=None):
    page.goto("/windows/")
    press(page.locator(within), button)
    for label, value in (values or {}).items():
        control = page.get_by_role("main").get_by_label(label).first
        if control.evaluate("node => node.tagName") == "SELECT":
            control.select_option(label=value)
        else:
            control.fill(str(value))
    sign_form(page)


def done(page, *what):
    step(page, *what)
    expect(page.get_by_role("status").first).to_have_text("Saved.")


def request(page, place, values):
    values |= {"Track": "Track 2", "Place": place, "Work to be done": f"Work at {place}"}
    done(page, "#requests", "Request night work", HOURS | values)
    return "#" + page.locator("#requests li").filter(has_text=f"Work at {place}").get_attribute(
        "id"
    )


def test_power_is_refused_until_the_last_of_three_gangs_is_out(whole_demo, visit):
    dispatcher = visit(whole_demo.url, "dispatcher")
    leaders = [visit(whole_demo.url, login) for login, _place, _people in GANGS]
    first, _second, roadmaster = leaders
    rows = [
        request(page, place, {"Number of people": people})
        for page, (_login, place, people) in zip(leaders, GANGS, strict=True)
    ]
    asked = {"Who goes in": "Works train", "Works train’s number": "21"}
    train = request(roadmaster, "ПК 16 – ПК 30", asked)
    dispatcher.goto("/windows/")
    expect(dispatcher.locator(rows[2])).to_contain_text("Works train 21")
    expect(dispatcher.locator(rows[0])).not_to_contain_text("Clashes")
    expect(dispatcher.locator("#chart svg").first).to_be_visible()
    expect(dispatcher.locator("#power")).to_contain_text("It switches nothing")

    step(first, rows[0], "In", {"People who went in": 4})
    expect(first.get_by_role("alert").first).to_contain_text("Power is not recorded as off")
    done(dispatcher, "#power", "Power off")
    done(first, "#earths", "Earth placed", {"The earth’s number": "E7", "Track": "Track 2"})
    for page, row, (_login, _place, people) in zip(leaders, rows, GANGS, strict=True):
        done(page, row, "In", {"People who went in": people})
    done(roadmaster, train, "Set off")

    def refusal():
        step(dispatcher, "#power", "Clear for power")
        expect(alert := dispatcher.get_by_role("alert").first).to_contain_text("is not clear")
        return alert.inner_text()

    assert all(part in refusal() for part in ("ПК 1 – ПК 3", "ПК 8 – ПК 9", "E7", "train 21"))
    done(first, rows[0], "Out", {"People who came out": 4})
    done(dispatcher, rows[1], "Out", {"People who came out": 3})  # its leader phones
    done(roadmaster, train, "Is back")
    done(roadmaster, rows[2], "Out", {"People who came out": 5})
    done(first, "#earths", "Earth removed")
    last = refusal()
    assert ("ПК 15 – ПК 17" in last, "People in: 1" in last, "ПК 8" in last) == (True, True, False)

    done(roadmaster, rows[2], "Out", {"People who came out": 1})
    step(dispatcher, "#power", "Clear for power")
    expect(dispatcher.get_by_role("alert").first).to_contain_text("not reported ready")
    for track in ("Track 1", "Track 2"):
        roadmaster.goto("/morning/")
        press(roadmaster.locator(".track-card").filter(has_text=track), "Report ready")
        sign_form(roadmaster)
    dispatcher.goto("/windows/")
    press(dispatcher, "Clear for power")
    if (shut := dispatcher.get_by_label("These sections stay shut")).is_visible():
        shut.check()
    sign_form(dispatcher)
    done(dispatcher, "#power", "Power on")

    press(dispatcher.locator("#steps"), "Print")
    press(dispatcher, "Make the PDF")
    address = dispatcher.get_by_role("link", name="Open the PDF").get_attribute("href")
    pdf = wait_for(lambda: (reply := dispatcher.request.get(address)).ok and reply.body(), 240)
    for part in ("ПК 15 – ПК 17", "E7", "21"):
        assert part in text_of(pdf)
