"""axe on the main pages: on a phone in the light, and on a desktop in the dark."""

import pytest

from tests.browser.steps import PHONE, serious_faults

pytestmark = pytest.mark.slow
# An address, and after it the links to follow from there, by a part of their addresses.
PAGES = {
    "fitter": [
        *("/", "/guide/", "/account/", "/account/authenticator/", "/app/", "/search/?q=101"),
        *("/assets/", "/assets/?q=1012 /assets/", "/deadlines/", "/deadlines/calendar/"),
        "/deadlines/?period=to1 /record/",
        "/assets/?q=1012-1 /assets/ /record/wheelset.measurement/",
    ],
    "foreman": [
        *(
            "/",
            "/board/",
            "/board/?open=1 /release/",
            "/journal/sign/all/",
            "/fleet/",
            "/lathe/",
            "/journal/",
            "/rules/",
        ),
        *("/journal/ /journal/", "/defects/ /defects/", "/acts/ /acts/", "/deadlines/overview/"),
    ],
    "head": [
        *("/plan/", "/plan/capacity/", "/plan/report/", "/shift/", "/crews/new/", "/job-cards/"),
        *("/work-orders/new/?asset=1", "/campaigns/new/?procedure=car.inspection"),
        *("/job-cards/edit/", "/reliability/", "/labour/"),
    ],
    "roadmaster": [
        *("/tracks/ /assets/", "/morning/", "/warnings/", "/warnings/request/"),
        "/recordings/ /recordings/",
        *("/roughness/", "/roughness/ /roughness/", "/rails/", "/windows/", "/windows/ /request/"),
        *("/tracks/ /assets/ /record/track.geometry/", "/tracks/ /assets/ /record/rail.walk/"),
        "/tracks/ /assets/ /rails/",
    ],
    "escalators": ["/escalators/", "/escalators/ /assets/", "/escalators/availability/"],
    "duty": ["/duty/"],
    "admin": ["/people/", "/people/add/", "/imports/", "/login/", "/login/reset/"],
}
LOOKS = [(PHONE, "light"), ({"width": 1280, "height": 800}, "dark")]
FOLLOW = """part => [...document.querySelectorAll("main a")].map((link) => link.pathname)
    .find((path) => path.includes(part) && /\\d/.test(path) && path !== location.pathname)"""


@pytest.mark.parametrize("login", PAGES)
def test_axe_finds_nothing_serious_and_no_page_scrolls_sideways(demo, visit, login):
    page, found = visit(demo.url, login, locale="ru"), []
    for address, *links in map(str.split, PAGES[login]):
        assert page.goto(address).ok
        for part in links:
            assert page.goto(page.evaluate(FOLLOW, part)).ok
        found += serious_faults(page, LOOKS)
    assert not found, "\n".join(found)


def test_the_api_reference_draws_under_the_content_security_policy(demo, visit):
    page = visit(demo.url, "admin")
    page.goto("/api/v1/")
    page.get_by_text("entries", exact=True).click()
    page.get_by_text("/api/v1/entries/batch/").wait_for()


def test_on_a_phone_a_cars_page_and_its_wheel_form_are_each_under_2000_pixels(demo, visit):
    page = visit(demo.url, "fitter", locale="ru")
    page.goto("/assets/?q=1012")
    page.get_by_role("link", name="Вагон 1012", exact=True).first.click()
    page.wait_for_load_state("networkidle")
    heights = [page.evaluate("document.documentElement.scrollHeight")]
    page.goto(page.url + "record/wheelset.measurement/")
    page.get_by_role("button", name="Сохранить").wait_for()
    heights.append(page.evaluate("document.documentElement.scrollHeight"))
    for field in page.locator(".part > .readings .reading").all():
        field.locator("input").fill(field.locator(".last").inner_text().split()[-1])
    heights.append(page.evaluate("document.documentElement.scrollHeight"))
    assert max(heights) < 2000, heights
