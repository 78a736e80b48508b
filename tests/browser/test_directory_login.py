"""Directory login in a browser, through the provider's own login page."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import PATIENCE_MS, PHONE, press, serious_faults
from tests.directory import DIRECTORY_PASSWORD, Directory

pytestmark = pytest.mark.slow


@pytest.fixture
def site(copy_of_demo, tmp_path):
    metro, directory = copy_of_demo(), Directory(tmp_path)
    metro.env |= directory.settings
    with metro.serving_pages() as url, directory.running(url):
        for login in ("fitter", "stranger"):
            directory.add(login)
        yield url


def through_the_directory(page, login):
    press(page, "Log in through the directory")
    page.fill("#username", login)
    page.fill("#password", DIRECTORY_PASSWORD)
    page.press("#password", "Enter")
    page.get_by_text("Continue", exact=True).click()


def test_a_phone_logs_in_again_and_returns_to_its_app(site, browser):
    with browser.new_context(base_url=site, viewport=PHONE, ignore_https_errors=True) as phone:
        phone.set_default_timeout(PATIENCE_MS)
        page, breaches = phone.new_page(), []
        page.on("console", lambda line: "Security Policy" in line.text and breaches.append(line))
        page.goto("/login/?next=/app/")
        through_the_directory(page, "stranger")
        expect(page.get_by_text("no such person may log in here")).to_be_visible()
        assert list(serious_faults(page, [(PHONE, "light"), (PHONE, "dark")])) == []

        phone.clear_cookies(domain="localhost")  # or the provider's page offers the last login
        through_the_directory(page, "fitter")
        page.get_by_label("Password or PIN").fill("metro-demo")
        press(page, "Log in")
        expect(page.get_by_text("This phone can open the app")).to_be_visible()

        # The session ends, and from now on every page comes through the app's service worker.
        phone.clear_cookies(name="sessionid")
        page.goto("/login/?next=/app/")
        assert page.evaluate("navigator.serviceWorker.controller !== null")
        through_the_directory(page, "fitter")
        page.wait_for_url(f"{site}/app/")
        page.goto("/")
        expect(page.get_by_role("heading", name="My work")).to_be_visible()
        assert breaches == []
