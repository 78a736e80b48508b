"""What tired people do on the pages."""

from playwright.sync_api import expect

from tests.browser.steps import choose, open_asset, press, sign


def tick_all(page):
    for box in page.get_by_label("Inspected, no faults found").all():
        box.check()


def to1_of_train(page, number):
    open_asset(page, number, f"Train {number}")
    choose(page, "Record an inspection", "Maintenance ТО-1")
    expect(page.get_by_label("Inspected, no faults found")).to_have_count(4)
    tick_all(page)


def count_of_to1(page):
    return len(page.request.get("/api/v1/entries/?awaiting=true&limit=500").json()["results"])


def test_b7_back_and_save_makes_no_twin(demo, visit):
    fitter = visit(demo.url, "fitter2")
    to1_of_train(fitter, "201")
    form = fitter.url
    press(fitter, "Save")
    sign(fitter)
    expect(fitter.get_by_role("status")).to_have_text("Signed")
    saved = count_of_to1(fitter)
    while fitter.url != form:
        fitter.go_back()
    expect(fitter.get_by_label("Inspected, no faults found")).to_have_count(4)
    tick_all(fitter)
    press(fitter, "Save")
    expect(fitter.get_by_role("main")).to_contain_text("This is already saved.", timeout=20_000)
    assert count_of_to1(fitter) == saved

    press(fitter, "Record again")
    press(fitter, "Save")
    expect(fitter.get_by_label("Your password or PIN")).to_be_visible()
    assert count_of_to1(fitter) == saved + 4


def test_r15_a_foreman_who_types_the_work_names_who_did_it(demo, visit):
    foreman = visit(demo.url, "foreman")
    to1_of_train(foreman, "101")
    expect(foreman.get_by_role("main")).to_contain_text("Name the person who did it.")
    foreman.get_by_label("Done by", exact=True).select_option(label="Демо-слесарь")
    press(foreman, "Save")
    expect(foreman.get_by_role("article").first).to_contain_text("Демо-слесарь")
    fitter = visit(demo.url, "fitter")
    fitter.goto(foreman.url)
    sign(fitter)
    expect(fitter.get_by_role("status")).to_have_text("Signed")


def test_a_car_left_unticked_is_asked_about_and_a_note_stays_on_its_own_car(demo, visit):
    fitter = visit(demo.url, "fitter")
    open_asset(fitter, "101", "Train 101")
    choose(fitter, "Record an inspection", "Maintenance ТО-1")
    for car in ("1011", "1012", "1014"):
        fitter.get_by_role("group", name=car).get_by_label("Inspected, no faults found").check()
    second = fitter.get_by_role("group", name="1012")
    second.get_by_text("Faults", exact=True).click()
    second.get_by_label("Note").fill("Wiper changed")
    press(fitter, "Save")
    expect(fitter.get_by_role("alert")).to_contain_text("Nothing is ticked for: Car 1013.")
    fitter.reload()  # the draft keeps the note where it was typed
    press(fitter, "The rest inspected, no faults found")
    press(fitter, "Save")
    expect(fitter.get_by_role("article")).to_have_count(4)
    expect(fitter.get_by_role("article").filter(has_text="Wiper changed")).to_contain_text(
        ["Car 1012"]
    )
    expect(fitter.get_by_text("Wiper changed")).to_have_count(1)
