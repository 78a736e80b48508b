import re
from uuid import uuid4

from playwright.sync_api import expect

from tests.browser.steps import (
    choose,
    fill_form,
    open_asset,
    open_row,
    press,
    put_off_the_days_end,
    sign,
    sign_what_awaits,
)
from tests.pdfs import text_of


def card_of_train(page):
    return open_row(page, "101")


def wheel(page, name):
    return page.get_by_role("group", name=name)


def test_a_wheel_reading_is_judged_readiness_signed_an_act_issued_and_a_reminder_mailed(
    whole_demo, visit
):
    put_off_the_days_end(visit(whole_demo.url, "admin"), visit(whole_demo.url, "chief"))

    # The fitter walks round the car, and sees each limit and verdict as they type.
    fitter = visit(whole_demo.url, "fitter")
    open_asset(fitter, "1012", "Car 1012")
    choose(fitter, "Record an inspection", "Wheelset measurement")
    thin = wheel(fitter, "Position 3, right")
    expect(thin).to_contain_text("25 … 33 mm")
    wheel(fitter, "Position 1, left").get_by_label("Flange thickness").focus()
    for flange in ("29", "28,5", "30", "27.5", "29,5", "24,8", "28", "31"):
        for value in (flange, "1,4"):
            fitter.keyboard.type(value)
            fitter.keyboard.press("Enter")
    expect(thin.get_by_label("Flange thickness")).to_have_value("24,8")
    expect(thin).to_contain_text("Unfit")
    expect(fitter.locator(".save-bar")).to_contain_text("Unfit 4 of 4 entered")
    press(fitter, "Save")
    sign(fitter)

    foreman = visit(whole_demo.url, "foreman")
    train = card_of_train(foreman)
    expect(train.get_by_role("heading")).to_contain_text("Not ready")
    expect(train).to_contain_text("Flange thickness, right: 24.8 mm (limit: 25 … 33 mm)")
    expect(train).to_contain_text("clause 12.3")
    expect(train).to_contain_text("ТО-1 is overdue: 21 of 20 h on the line")
    sign_what_awaits(foreman, "Wheelset measurement")

    # The release is refused by page, and by API.
    press(card_of_train(foreman), "Release")
    sign(foreman)
    expect(foreman.get_by_role("alert")).to_contain_text("The release is refused")
    login = {"username": "foreman", "password": "metro-demo", "name": "test"}
    program = foreman.context.browser.new_context(base_url=whole_demo.url).request
    headers = {
        "Authorization": f"Bearer {program.post('/api/v1/tokens/', data=login).json()['token']}"
    }
    [state] = program.get("/api/v1/trains/?number=101", headers=headers).json()["results"]
    release = {"id": str(uuid4()), "seen": state["fingerprint"], "secret": "metro-demo"}
    reply = program.post(f"/api/v1/trains/{state['id']}/release/", data=release, headers=headers)
    assert (reply.status, reply.json()["error"]["code"]) == (409, "not_ready")

    # Repair, re-measurement and countersignature.
    press(card_of_train(fitter), "Open the defect")
    press(fitter, "Record the repair")
    press(fitter, "Measure again")
    for side in ("left", "right"):
        wheel(fitter, side).get_by_label("Flange thickness").fill("30,5")
        wheel(fitter, side).get_by_label("Tread wear").fill("0")
    press(fitter, "Save")
    fill_form(fitter, {"What was done": "Обточка"})
    sign(fitter)
    expect(card_of_train(foreman)).to_contain_text("Awaits: Foreman")
    sign_what_awaits(foreman, "Repair")
    expect(card_of_train(foreman)).not_to_contain_text("Flange thickness")

    # ТО-1, and the release in the same action as the foreman's signature on it.
    press(card_of_train(fitter), "Record the work")
    expect(fitter.get_by_label("Inspected, no faults found")).to_have_count(4)
    for box in fitter.get_by_label("Inspected, no faults found").all():
        box.check()
    press(fitter, "Save")
    sign(fitter)
    expect(fitter.get_by_role("status")).to_have_text("Signed")
    press(card_of_train(foreman), "Release")
    foreman.get_by_label("Planned hours").fill("18")  # or they would depend on the time of day
    sign(foreman)
    expect(foreman.get_by_role("status")).to_have_text("The release is signed.")

    # The worker renders the act.
    foreman.get_by_role("link", name=re.compile("^Released by")).click()
    foreman.get_by_role("link", name=re.compile("^Act №")).click()
    link = foreman.get_by_role("link", name="Open the PDF")
    expect(link).to_be_visible(timeout=120_000)
    text = text_of(foreman.request.get(link.get_attribute("href")).body())
    for expected in (
        "Акт готовности состава",
        "Состав 101",
        "Обмер колёсной пары (16)",
        "Техническое обслуживание ТО-1 (4)",
        "Мастер Демо-мастер Утверждено",
    ):
        assert expected in text
    assert "24,8" not in text
    expect(card_of_train(foreman).get_by_role("heading")).to_have_text("Train 101 Ready")

    # The planned 18 hours bring the next ТО-1 near, and beat has it mailed.
    foreman.goto("/demo/mail/")
    reminder = (
        foreman.get_by_role("article")
        .filter(has_text="foreman@")
        .filter(
            has_text=re.compile(
                r"Срок близок: ТО-1, Вагоны 1011, 1012, 1013, 1014 \(Состав 101\)\s*18 из 20 ч"
            )
        )
    )
    expect(reminder).to_have_count(1, timeout=120_000)
    assert whole_demo.run("verify").returncode == 0
