"""What people do on the pages, by the words that they see."""

import os
import re
import shutil
from datetime import UTC, datetime, timedelta

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PATIENCE_MS = 90_000  # other tests share the cores, each with its own servers
PHONE = {"width": 360, "height": 740}


def press(within, name):
    button = within.get_by_role("button", name=name, exact=True)
    button.or_(within.get_by_role("link", name=name, exact=True)).first.click()


def open_asset(page, number, label):
    page.goto("/assets/")
    page.get_by_role("main").get_by_label("Search").fill(number)
    press(page, "Show")
    page.get_by_role("link", name=label, exact=True).first.click()


def choose(page, menu, item):
    page.get_by_text(menu, exact=True).click()
    # Work that is due has its state after its name.
    page.locator(".menu[open]").get_by_role(
        "link", name=re.compile(f"^{re.escape(item)}( Due| Overdue| Owed|$)")
    ).first.click()


def open_row(page, number):
    """A train on the night sheet."""
    page.goto("/board/")
    page.get_by_role("link", name=number, exact=True).click()
    return page.get_by_role("article")


def sign(page, secret="metro-demo"):
    page.get_by_label("Your password or PIN").fill(secret)
    page.locator("#sign .primary").click()


def sign_form(page):
    page.get_by_label("Your password or PIN").fill("metro-demo")
    press(page.get_by_role("main"), "Sign")


def sign_what_awaits(page, title, secret="metro-demo"):
    page.goto("/")
    press(page.get_by_role("listitem").filter(has_text=title).first, "Review and sign")
    sign(page, secret)
    expect(page.get_by_role("status")).to_have_text("Signed")


def fill_form(page, values, button="Save"):
    for label, value in values.items():
        control = page.get_by_role("main").get_by_label(label).first
        if control.evaluate("node => node.tagName") == "SELECT":
            control.select_option(label=value)
        else:
            control.fill(value)
    press(page.get_by_role("main"), button)
    expect(page.get_by_role("status").filter(has_text="Saved.")).to_be_visible()


def put_off_the_days_end(admin, chief=None):
    """Whenever a test runs, the operating day must not end in the middle of it."""
    admin.goto("/settings/")
    later = datetime.now(UTC) + timedelta(hours=12)
    fill_form(admin, {"The operating day starts at": f"{later:%H:%M}"})
    if chief:  # who is needed once the metro is set up
        sign_what_awaits(chief, "Change in the register")


def serious_faults(page, looks):
    """What axe finds, and sideways scrolling, at each size and in each colour scheme."""
    page.wait_for_load_state("networkidle")
    for size, colours in looks:
        page.set_viewport_size(size)
        page.emulate_media(color_scheme=colours)
        for each in Axe().run(page).response["violations"]:
            if each["impact"] in ("serious", "critical"):
                yield f"{page.url}, {colours}: {each['id']}: {each['nodes'][0]['html'][:200]}"
        if page.evaluate("document.documentElement.scrollWidth") > size["width"]:
            yield f"{page.url} scrolls sideways"


def days_ago(days):
    return f"{datetime.now(UTC) - timedelta(days=days):%Y-%m-%d}"


def chromium_path():
    own = os.environ.get("METRO_TEST_BROWSER", "")
    names = (own, "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "Install Chromium, or name a browser in METRO_TEST_BROWSER."
    return path


def firefox_path():
    path = shutil.which("firefox-esr") or shutil.which("firefox")
    assert path, "Install Firefox."
    return path
