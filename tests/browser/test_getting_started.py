import re
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    days_ago,
    fill_form,
    press,
    put_off_the_days_end,
    sign,
    sign_what_awaits,
)
from tests.servers import ROOT

PASSWORD = "a long phrase"
DOCS = ROOT / "docs"
STEPS = re.findall(r"^## \d+\. (.+)$", (DOCS / "getting-started.md").read_text(), re.MULTILINE)


def take_step(page, number):
    page.goto("/")
    press(page, STEPS[number - 1])


def bring(page, name, choices=None, fixed=None, unfold=None):
    for label, option in (choices or {}).items():
        page.get_by_label(re.compile(f"^{label}")).first.select_option(label=option)
    page.get_by_label("File").set_input_files(DOCS / "example" / name)
    press(page, "Upload")
    if unfold:
        page.get_by_text(unfold).click()
    for label, value in (fixed or {}).items():
        page.get_by_role("group", name=label).get_by_label("or for every row").fill(value)
    press(page, "Check the file")
    expect(page.get_by_role("main")).to_contain_text("Nothing has changed yet")
    press(page, "Apply")
    expect(page.get_by_role("status")).to_have_text("The file is applied.")


def choose_password(admin):
    """As the person to whom the printed slip is handed."""
    login, code = admin.get_by_role("main").locator("code").all_inner_texts()
    with admin.context.browser.new_context(locale="en") as own:
        page = own.new_page()
        page.goto(urljoin(admin.url, "/login/"))
        press(page, "I have a one-time code")
        for label, value in {
            "Login": login,
            "One-time code": code,
            "New password": PASSWORD,
        }.items():
            page.get_by_label(label).first.fill(value)
        press(page, "Save")
        expect(page.get_by_role("status")).to_have_text("The password is set. Log in with it.")


@pytest.mark.slow
def test_the_checklist_and_its_page_lead_from_an_empty_metro_to_a_release(installation, visit):
    metro = installation
    periods = (f"--period=wheelset_{kind}_examination=24months" for kind in ("ordinary", "full"))
    options = ["--name=Metro", "--time-zone=UTC", "--language=en", "--rulebook=ru-model", *periods]
    assert metro.run("init", *options, METRO_ADMIN_PASSWORD=PASSWORD).returncode == 0
    with metro.serving("serve") as url:
        admin = visit(url, "admin", PASSWORD)
        expect(admin.locator("main ol a")).to_have_text(STEPS)
        put_off_the_days_end(admin)

        take_step(admin, 1)
        press(admin, "Add")
        fill_form(admin, {"Name": "Depot", "Part of": "Metro"})
        take_step(admin, 2)
        bring(admin, "stations.csv")
        take_step(admin, 3)
        dates = {"Issued on": days_ago(9), "Valid through": days_ago(-99)}
        bring(admin, "people.csv", fixed=dates, unfold="What else a file may hold")
        for name in ("Example chief engineer", "Example foreman"):
            take_step(admin, 4)
            press(admin, name)
            press(admin, "Print a one-time code")
            press(admin, "Make the code")
            choose_password(admin)
        take_step(admin, 6)
        press(admin, "Add")
        gauge = {"Kind": "Wheel gauge", "Name": "Gauge", "Number": "1", "Unit": "Depot"}
        fill_form(admin, gauge | {"Calibrated on": days_ago(9), "Valid through": days_ago(-99)})
        take_step(admin, 7)
        bring(admin, "assets.csv", {"Kind": "Several kinds, named in a column", "Unit": "Depot"})
        for name, whole in (("train.csv", "Train"), ("wheelsets.csv", "Car")):
            take_step(admin, 8)
            bring(admin, name, {"Kind": whole})
        take_step(admin, 9)
        bring(admin, "service.csv", {"Kind": "Train"}, {"Date": days_ago(1)})
        sign_what_awaits(visit(url, "chief", PASSWORD), "Train 1", PASSWORD)
        admin.goto("/")
        expect(admin.locator("main ol .badge")).to_have_count(len(STEPS) - 1)

        foreman = visit(url, "foreman", PASSWORD)
        foreman.goto("/board/")
        foreman.get_by_role("rowheader").get_by_role("link").click()
        press(foreman.get_by_role("article"), "Release")
        sign(foreman, PASSWORD)
        expect(foreman.get_by_role("status")).to_have_text("The release is signed.")
        admin.goto("/")
        expect(admin.get_by_role("heading", name="Set up the metro")).to_have_count(0)
