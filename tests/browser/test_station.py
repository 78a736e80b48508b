"""A morning at the escalators, and an isolation, in a real browser at phone size."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    choose,
    fill_form,
    open_asset,
    press,
    put_off_the_days_end,
    sign,
    sign_form,
    sign_what_awaits,
)

pytestmark = pytest.mark.slow


def check(card, distance):
    for label, value in (
        ("magnet gap", "3,0"),
        ("Stopping distance", distance),
        ("Full turns", "2"),
    ):
        card.get_by_label(label).fill(value)
    for group in card.get_by_role("radiogroup").all():
        group.get_by_label("yes").click()


def test_one_machine_passes_and_one_stops_long_until_it_is_repaired_and_retested(demo, visit):
    put_off_the_days_end(visit(demo.url, "admin"), visit(demo.url, "chief"))
    operator, foreman, dispatcher = (
        visit(demo.url, who) for who in ("escalators", "escalator-foreman", "dispatcher")
    )
    dispatcher.goto("/escalators/")
    central = dispatcher.get_by_label("Station").get_by_text("Центральная").get_attribute("value")

    def expect_states(*states):
        dispatcher.goto(f"/escalators/?station={central}")
        expect(dispatcher.locator(".machine .heading .badge")).to_have_text(list(states))

    expect_states("Unchecked", "Unchecked", "Unchecked")
    expect(dispatcher.locator(".machine").last).to_contain_text("Service brake is drifting")
    press(operator.locator(".heading").filter(has_text="Центральная"), "Pre-start check")
    check(operator.get_by_role("group", name="Escalator 1"), "640")
    check(second := operator.get_by_role("group", name="Escalator 2"), "930")
    expect(second.get_by_role("status")).to_have_text("Unfit")
    assert operator.evaluate("document.documentElement.scrollWidth") == 360
    press(operator, "Save")
    sign(operator)
    expect(operator.get_by_role("status")).to_have_text("Signed")
    expect_states("Ready", "Stopped", "Unchecked")
    expect(dispatcher.locator(".machine").nth(1)).to_contain_text("930 mm (limit: 470 … 900 mm)")

    operator.get_by_role("link", name="Defect №").click()
    press(operator, "Record the repair")
    operator.get_by_role("main").get_by_role("link", name="Measure").click()
    check(operator.get_by_role("group", name="Escalator 2"), "700")
    press(operator, "Save")
    fill_form(operator, {"What was done": "Brake spring tightened"})
    sign(operator)
    expect(operator.get_by_role("status")).to_have_text("Signed")
    expect_states("Ready", "Stopped", "Unchecked")
    sign_what_awaits(foreman, "Repair")
    expect_states("Ready", "Ready", "Unchecked")


def test_a_brake_test_has_its_runs_ready_and_takes_more(demo, visit):
    page = visit(demo.url, "escalators")
    open_asset(page, "4", "Escalator 4, Набережная")
    choose(page, "Record an inspection", "Escalator brake test")
    press(page, "Add a run")
    runs = page.locator(".part")
    runs.last.get_by_label("Brake").first.select_option("service")
    runs.last.get_by_label("Direction").select_option("down")
    for run in (runs.first, runs.last):
        run.get_by_label("Speed when the brake acted").fill("0,75")
        run.get_by_label("Stopping distance").fill("625")
    expect(runs.last).to_contain_text("Deceleration (mean from the distance): 0.45")
    expect(page.locator(".save-bar")).to_contain_text("2 of 5 entered")
    press(page, "Save")
    expect(page.get_by_role("main")).to_contain_text("does not count as the periodic test")


def test_an_isolation_with_all_its_signatures_and_a_handover(demo, visit):
    mechanic, officer, relief = (visit(demo.url, who) for who in ("signals", "duty", "duty2"))
    open_asset(mechanic, "12", "Train stop 12")
    asset = mechanic.url
    choose(mechanic, "Other actions", "Taking out of use")
    mechanic.get_by_label("Work").fill("Changing the drive")
    sign_form(mechanic)
    expect(mechanic.get_by_role("main")).to_contain_text("Awaits: Station duty officer")
    sign_what_awaits(officer, "Taking out of use")

    officer.goto("/")
    press(officer, "Inspection journal")
    journal = officer.url
    press(officer, "Hand over the shift")
    expect(officer.get_by_role("main")).to_contain_text("Changing the drive (Out of use)")
    sign_form(officer)
    sign_what_awaits(relief, "Shift handover")

    mechanic.goto(asset)
    press(mechanic, "Putting back in use")
    mechanic.get_by_label("What was done").fill("Drive changed")
    mechanic.get_by_label("How it was tested").fill("Raised and lowered ten times")
    sign_form(mechanic)
    mechanic.goto(asset)
    expect(mechanic.locator(".badge.large")).to_have_text("Not ready")
    relief.goto(journal)
    press(relief.get_by_role("listitem").filter(has_text="Changing the drive"), "Review and sign")
    sign(relief)
    expect(relief.locator(".signatures li.is-fit")).to_have_count(4)
    mechanic.reload()
    expect(mechanic.locator(".badge.large")).to_have_text("Nothing blocks it")
