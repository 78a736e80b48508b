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
    foreman.get_by_label("Done by").select_option(label="Демо-слесарь")
    press(foreman, "Save")
    expect(foreman.get_by_role("article").first).to_contain_text("Демо-слесарь")
    fitter = visit(demo.url, "fitter")
    fitter.goto(foreman.url)
    sign(fitter)
    expect(fitter.get_by_role("status")).to_have_text("Signed")
