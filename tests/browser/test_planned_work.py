"""From a drafted month to the report, with the real workers, and one job done with no network."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from tests.browser.phone import phone_of
from tests.browser.steps import PHONE, press, serious_faults, sign, sign_form, sign_what_awaits
from tests.pdfs import text_of
from tests.servers import wait_for

pytestmark = pytest.mark.slow

DESKTOP = {"width": 1280, "height": 800}
ORDERS_ON_THE_PHONE = """async () => {
    const { storedCopy } = await import("/static/js/queue/copy.js");
    return (await storedCopy()).orders.rows.length;
}"""


@pytest.fixture
def phone(whole_demo, engines, tmp_path):
    with phone_of(whole_demo.url, engines.chromium, tmp_path) as phone:
        yield phone


def day_of(order):
    return order.locator("xpath=..").get_attribute("data-day")


def later_to_2(row):
    """Not the month's first job: that one is needed this month, where nothing is ordered."""
    jobs = row.locator("[data-order]", has_text="ТО-").all()
    found = next(job for job in jobs[1:] if job.text_content().endswith("ТО-2"))
    return row.locator(f"#{found.get_attribute('id')}")


def last_safe_day(order):
    """Its own day, or the next if it was put early to share a visit."""
    next_day = order.locator("xpath=../following-sibling::td[1]")
    mark = next_day.locator(".is-ordered", has_text="ТО-2")
    return day_of(mark if mark.count() else order)


def draft_next_month(foreman):
    """Gives a ТО-2 of train 103, moved past its last safe day by keyboard and dragged back."""
    foreman.set_viewport_size(DESKTOP)
    press(foreman.get_by_role("navigation", name="Menu"), "Plan")
    press(foreman, "Next")
    press(foreman, "Draft the month")
    expect(foreman.get_by_text("Not approved yet")).to_be_visible()
    row = foreman.get_by_role("row").filter(has_text="Train 103")
    order = later_to_2(row)
    day, last = day_of(order), last_safe_day(order)
    missed = row.locator(f'[data-day="{last}"] .is-wanted')
    while (before := day_of(order)) <= last:
        expect(missed).to_have_count(0)
        with foreman.expect_navigation():
            order.press("Shift+ArrowRight")
        expect(order).to_be_focused()
        assert day_of(order) > before
    expect(missed).to_have_text("ТО-2")
    with foreman.expect_navigation():
        order.drag_to(row.locator(f'[data-day="{day}"]'))
    assert day_of(order) == day
    return order


def test_a_month_is_approved_and_a_job_done_offline_closes_its_order(whole_demo, visit, phone):
    foreman, head = (visit(whole_demo.url, login) for login in ("foreman", "head"))
    order = draft_next_month(foreman)
    plan = foreman.url.partition("#")[0]
    press(foreman, "Send the plan for approval")
    sign_form(foreman)
    sign_what_awaits(head, "Plan of the month")
    foreman.goto(plan)
    expect(foreman.locator("#plan .badge").first).to_have_text("Approved")
    assert not list(serious_faults(foreman, [(PHONE, "light"), (DESKTOP, "dark")]))
    press(foreman, "Plan against done")
    report = foreman.url
    expect(foreman.locator(".lead")).to_contain_text("Done in time: 0")

    night = datetime.now(ZoneInfo("Europe/Moscow")).date() + timedelta(days=1)
    foreman.goto(plan)
    order.click()
    address = foreman.url
    press(foreman, "Move or hand out")
    foreman.get_by_label("Date").fill(str(night))
    press(foreman, "Save")
    phone.go_underground("fitter")  # with a copy from before the order was handed out
    phone.link.is_up = True
    foreman.goto(f"/shift/?day={night}&shift=night")
    foreman.get_by_label("Person").select_option(label=phone.page.locator(".person").inner_text())
    foreman.get_by_label("Place").fill("Pit 3")
    press(foreman, "Hand out the ticked")
    expect(foreman.get_by_role("status")).to_contain_text("Orders handed out")

    phone.page.goto("/")
    wait_for(lambda: phone.page.evaluate(ORDERS_ON_THE_PHONE))
    phone.link.is_up = False
    phone.page.goto("/")
    own = phone.page.get_by_role("listitem").filter(has_text="Train 103").filter(has_text="Pit 3")
    press(own, "Maintenance ТО-2")
    phone.page.get_by_text("Job card").click()
    press(phone.page, "Tick all")
    phone.page.get_by_label("Labour, hours").fill("6")
    press(phone.page, "All inspected, no faults found")
    phone.save()
    foreman.goto(address)
    expect(foreman.locator(".subject .badge")).to_have_text("To do")

    phone.link.is_up = True
    phone.page.get_by_role("link", name="Open the entry").click()
    expect(phone.page.get_by_text("Operations done").first).to_be_attached()
    sign(phone.page)
    foreman.reload()
    expect(foreman.locator(".subject .badge")).to_have_text("Awaiting signature")
    sign_what_awaits(visit(whole_demo.url, "als"), "Maintenance ТО-2")
    sign_what_awaits(foreman, "Maintenance ТО-2")
    foreman.goto(address)
    expect(foreman.locator(".subject .badge")).to_have_text("Done")

    foreman.goto(report)
    expect(foreman.locator(".lead")).to_contain_text("Plan kept: 100 % · Done in time: 1")
    press(foreman, "Print")
    pdf = foreman.get_by_role("link", name="Open the PDF").get_attribute("href")
    assert "Done in time: 1" in text_of(foreman.request.get(pdf).body())
