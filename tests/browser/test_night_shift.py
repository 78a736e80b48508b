import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    choose,
    fill_form,
    open_asset,
    open_row,
    press,
    put_off_the_days_end,
    sign,
)
from tests.pdfs import text_of

pytestmark = pytest.mark.slow


def card(page):
    return open_row(page, "102")


def record_to2(page, cars):
    for car in cars:
        page.get_by_role("group", name=car).get_by_label("Inspected, no faults found").check()
    press(page, "Save")
    sign(page)
    expect(page.get_by_role("status")).to_have_text("Signed")


def open_the_pdf(page):
    link = page.get_by_role("link", name="Open the PDF")
    expect(link).to_be_visible(timeout=120_000)
    return text_of(page.request.get(link.get_attribute("href")).body())


def test_a_night_shift_from_the_trains_return_to_the_drivers_acceptance(whole_demo, visit):
    put_off_the_days_end(visit(whole_demo.url, "admin"), visit(whole_demo.url, "chief"))
    fitter, als, foreman, driver, watcher = (
        visit(whole_demo.url, login)
        for login in ("fitter", "als", "foreman", "driver", "dispatcher")
    )

    # The train comes back early, and the fitter does ТО-2 on all its cars.
    press(card(fitter), "Enter the real run")
    fitter.get_by_label("Hours on the line").fill("1,5")
    fitter.get_by_label("Distance, km").fill("50")
    press(fitter, "Save")
    expect(fitter.get_by_role("main")).to_contain_text("This is far from the plan")
    fitter.get_by_label("I have checked these figures").check()
    fill_form(fitter, {})
    open_asset(fitter, "102", "Train 102")
    choose(fitter, "Record an inspection", "Maintenance ТО-2")
    record_to2(fitter, ("1021", "1042", "1023", "1024"))
    expect(card(driver)).to_contain_text("Awaits: Person responsible for АЛС-АРС")
    expect(card(driver).get_by_role("link", name="Accept the train")).to_have_count(0)

    # The second signer rejects one head car and signs the other.
    press(card(als), "Review and sign")
    als.get_by_text("Reject instead").click()
    als.get_by_role("checkbox", name="Car 1021").check()
    als.get_by_label("Reason for rejecting").fill("Не проверены приёмные катушки")
    als.get_by_label("Password or PIN to reject").fill("metro-demo")
    als.keyboard.press("Enter")  # must reject, and never sign
    expect(als.get_by_role("status").first).to_have_text("Rejected")
    press(card(als), "Review and sign")
    sign(als)
    expect(card(foreman)).to_contain_text("Не проверены приёмные катушки")
    press(card(foreman), "Release")
    sign(foreman)
    expect(foreman.get_by_role("alert")).to_contain_text("The release is refused")

    # That car is done again, and the third signer releases the train.
    press(card(fitter), "Record it again")
    expect(fitter.get_by_label("Inspected, no faults found")).to_have_count(1)
    record_to2(fitter, ["1021"])
    press(card(als), "Review and sign")
    sign(als)
    press(card(foreman), "Release")
    sign(foreman)
    expect(foreman.get_by_role("status")).to_have_text("The release is signed.")
    watched = card(watcher)
    expect(watched.get_by_role("heading")).to_have_text("Train 102 Ready")
    press(card(driver), "Accept the train")

    # A wheelset is swapped while the driver has the page open.
    open_asset(foreman, "1021-1", "Wheelset 1021-1")
    expect(foreman.get_by_role("img", name="Flange thickness, mm")).to_be_visible()
    choose(foreman, "Other actions", "Swap for another")
    fill_form(foreman, {"The other part": "Wheelset S-2", "Reason": "Тонкий гребень"})
    sign(driver)
    expect(driver.get_by_role("alert")).to_contain_text("only once it is released")
    expect(watched).to_contain_text("Its cars or wheelsets changed", timeout=40_000)  # by itself
    expect(watched.get_by_role("heading")).to_have_text("Train 102 Awaiting release")

    press(card(foreman), "Release")
    expect(foreman.get_by_label("Planned hours")).to_be_visible()
    for box in foreman.get_by_label("It never left").all():  # none, before the start of service
        box.check()
    sign(foreman)
    expect(foreman.get_by_role("status")).to_have_text("The release is signed.")
    press(card(driver), "Accept the train")
    sign(driver)
    expect(driver.get_by_role("status").first).to_have_text("You have accepted the train.")
    expect(card(foreman)).to_contain_text("Accepted by Демо-машинист")

    # The records say why it went out, on the page and in the printed book.
    card(foreman).get_by_role("link", name=re.compile("^Released by")).click()
    expect(foreman.get_by_role("main")).to_contain_text("S-2, 1021-2, 1021-3, 1021-4")
    to2 = foreman.get_by_role("row").filter(has_text="0 of 3750").filter(has_text="Car 1021")
    expect(to2).to_contain_text("Демо-слесарь, Демо-электромеханик АЛС-АРС, Демо-мастер")
    foreman.goto("/releases/")
    press(foreman, "Print a book")
    press(foreman, "Make the PDF")
    book = open_the_pdf(foreman)
    for expected in (
        "Readiness book (ТУ-125)",
        "Не проверены приёмные катушки",
        "Driver’s acceptance",
    ):
        assert expected in book
    assert whole_demo.run("verify").returncode == 0


def test_a_reading_that_jumps_is_saved_only_once_it_is_confirmed(demo, visit):
    fitter = visit(demo.url, "fitter")
    open_asset(fitter, "1034-2", "Wheelset 1034-2")
    choose(fitter, "Record an inspection", "Wheelset measurement")
    left, right = (fitter.get_by_role("group", name=side) for side in ("left", "right"))
    expect(left).to_contain_text("Last: 25.7")
    for wheel, flange in ((left, "28,7"), (right, "26,5")):
        wheel.get_by_label("Flange thickness").fill(flange)
        wheel.get_by_label("Tread wear").fill("1,2")
    expect(left).to_contain_text("Far from the last reading, 25.7.")
    press(fitter, "Save")
    expect(fitter.get_by_role("alert")).to_contain_text("If they are right, confirm them.")
    expect(left.get_by_label("Flange thickness")).to_be_focused()
    fitter.get_by_label("I have checked").check()
    press(fitter, "Save")
    expect(fitter.get_by_role("main")).to_contain_text("Far from the last reading, but confirmed")
