from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.steps import choose, open_asset, press

PAGES = """
    / /board/ /assets/ /assets/{train}/ /assets/{car}/ /assets/{car}/passport/ /journal/
    /assets/{car}/record/wheelset.measurement/ /assets/{train}/record/maintenance.kr/ /acts/
    /defects/ /defects/{defect}/ /deadlines/ /rules/?q=а /people/ /changes/ /account/
    /trains/{unsigned_train}/release/ /demo/mail/ /fleet/ /lathe/ /releases/ /releases/{release}/
    /remarks/ /remarks/{remark}/ /repeats/ /assets/{wheelset}/ /assets/{other_car}/history/
    /assets/{unsigned_train}/sign/ /assets/{train}/reform/ /assets/{wheelset}/swap/
    /assets/{works_train}/meter/ /journal/print/ /imports/ /search/?q=1 /assets/{car}/fault/
    /assets/tags/ /app/
"""
FIRST_OF = {
    "train": "assets/?kind=train&number=101",
    "unsigned_train": "assets/?kind=train&number=103",
    "car": "assets/?kind=car&number=1011",
    "other_car": "assets/?kind=car&number=1041",
    "wheelset": "assets/?kind=wheelset&number=1021-1",
    "works_train": "assets/?kind=works_train",
    "defect": "defects/?q=1031",
    "release": "releases/?q=101",
    "remark": "remarks/?q=1043",
}


@pytest.fixture
def form(demo, visit):
    page = visit(demo.url, "fitter2")
    open_asset(page, "2011-1", "Wheelset 2011-1")
    choose(page, "Record an inspection", "Wheelset measurement")
    for side in ("left", "right"):
        page.get_by_role("group", name=side).get_by_label("Flange thickness").fill("29")
        page.get_by_role("group", name=side).get_by_label("Tread wear").fill("1,5")
    return page


def test_it_judges_with_no_network_and_sends_the_entry_when_that_returns(form):
    form.context.set_offline(True)
    wear = form.get_by_label("Tread wear").first
    wear.fill("3,0001")
    expect(form.locator(".save-bar")).to_contain_text("Unfit")
    wear.fill("2,9")
    expect(form.get_by_role("group", name="left")).to_contain_text("Near the limit")
    form.get_by_label("I have checked the readings").check()
    press(form, "Save")
    expect(form.locator(".unsent")).to_have_text("Not sent: 1")
    form.context.set_offline(False)
    press(form, "Open the entry")
    expect(form.get_by_role("article")).to_contain_text("2.9 mm")


def test_a_lost_reply_makes_one_entry(form):
    def count():
        return len(form.request.get("/api/v1/entries/?q=2011-1&kind=inspection").json()["results"])

    before = count()
    form.route("**/batch/", lambda route: (route.fetch(), route.abort()), times=1)
    press(form, "Save")
    expect(form.get_by_text("Kept on this phone")).to_be_visible()
    press(form, "Open the entry")
    expect(form.get_by_role("article")).to_have_count(1)
    assert count() == before + 1


def test_it_names_an_unclear_number_and_asks_for_a_date_that_is_not_tomorrow(form):
    wear = form.get_by_label("Tread wear").first
    wear.fill("1,520")
    press(form, "Save")
    expect(form.get_by_text("may mean 1.520 or 1520")).to_be_visible()
    expect(wear).to_be_focused()
    wear.fill("1,52")
    form.get_by_label("Done at").fill(f"{datetime.now(UTC) + timedelta(days=1):%Y-%m-%dT%H:%M}")
    press(form, "Save")
    expect(form.get_by_text("This date is in the future.")).to_be_visible()


def test_an_incomplete_entry_is_sent_only_on_a_second_press(form):
    form.get_by_label("Tread wear").first.fill("")
    press(form, "Save")
    expect(form.get_by_role("alert")).to_contain_text("will block the asset")
    press(form, "Save")
    expect(form.get_by_role("article")).to_contain_text("Incomplete")


def test_a_correction_starts_from_the_old_readings_and_asks_for_its_reason(form):
    press(form, "Save")
    press(form, "Correct")
    expect(form.get_by_label("Flange thickness").first).to_have_value("29")
    form.get_by_label("Flange thickness").first.fill("28")
    press(form, "Save")
    expect(form.get_by_text("Give the reason for the correction.")).to_be_visible()
    form.get_by_label("Reason for the correction").fill("Misread")
    press(form, "Save")
    expect(form.get_by_role("article").first).to_contain_text("Corrected")
    expect(form.get_by_role("article").last).to_contain_text("28 mm / 29 mm")


def test_a_board_that_cannot_refresh_says_so(demo, visit):
    page = visit(demo.url, "dispatcher")
    page.clock.install()
    page.goto("/board/")
    page.context.set_offline(True)
    page.clock.run_for(16_000)
    expect(page.get_by_role("alert")).to_contain_text("may be out of date")
    page.context.set_offline(False)
    page.clock.run_for(16_000)
    expect(page.get_by_role("alert")).to_have_count(0)


@pytest.mark.parametrize("locale", ["ru", "uk"])
def test_no_page_scrolls_sideways_on_a_phone_or_has_a_small_control(demo, visit, locale):
    page = visit(demo.url, "foreman", locale=locale)
    measure = """() => ({
        overflow: document.documentElement.scrollWidth - innerWidth,
        small: [...document.querySelectorAll(".button,summary,select,input:not([type=checkbox])")]
            .filter((node) => node.checkVisibility() && node.offsetHeight < 44).length,
    })"""
    ids = {
        name: min(row["id"] for row in page.request.get(f"/api/v1/{query}").json()["results"])
        for name, query in FIRST_OF.items()
    }
    for address in PAGES.format(**ids).split():
        assert page.goto(address).ok, address
        assert page.evaluate(measure) == {"overflow": 0, "small": 0}, address


def test_readings_typed_hours_ago_are_not_dated_now_unasked(form):
    form.clock.install()
    form.clock.fast_forward("03:00:00")
    press(form, "Save")
    expect(form.get_by_role("alert")).to_contain_text("is now dated so")
    expect(form.get_by_label("Done at")).not_to_have_value("")
