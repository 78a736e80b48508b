"""A night of 35 trains, counted in taps, page loads and signatures."""

import re
from collections import Counter

import pytest
from playwright.sync_api import expect

from tests.browser.evening import NUMBERS
from tests.browser.steps import PHONE, serious_faults
from tests.servers import ROOT, Installation

pytestmark = [pytest.mark.slow, pytest.mark.database]
DESKTOP = {"width": 1366, "height": 768}
UNFIT, RESTRICTED, HELD, RESERVE = "104", "113", "122", "135"
PASTE = """(field, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const init = { clipboardData, bubbles: true, cancelable: true };
    field.dispatchEvent(new ClipboardEvent("paste", init));
}"""


@pytest.fixture(scope="module")
def _evening(tmp_path_factory):
    metro = Installation(tmp_path_factory.mktemp("evening"))
    load = "from metro.management.base import migrate; migrate()\n"
    load += "from tests.browser.evening import load; load()"
    done = metro.run("shell", "-c", load, PYTHONPATH=str(ROOT))
    assert done.returncode == 0, done.stderr
    return metro.folder


@pytest.fixture
def depot(_evening, tmp_path):
    with (metro := Installation(tmp_path, like=_evening)).serving_pages() as metro.url:
        yield metro


def counted(page):
    """What the browser itself sees, from a fresh home page on."""
    counts = Counter()
    page.expose_function("countTap", lambda: counts.update(["taps"]))
    page.add_init_script("addEventListener('pointerdown', () => countTap(), true)")
    page.on("domcontentloaded", lambda: counts.update(["loads"]))
    page.on("request", lambda r: "secret=" in (r.post_data or "") and counts.update(["signatures"]))
    page.goto("/")
    return counts


def tap(within, name):
    name = re.compile(f"^{name}")
    button = within.get_by_role("button", name=name)
    button.or_(within.get_by_role("link", name=name)).first.click()
    button.page.wait_for_load_state()  # a click returns before the next page has its scripts


def sign(page):
    secret = page.get_by_label("Your password or PIN")
    if not secret.evaluate("field => field === document.activeElement"):
        secret.click()
    page.keyboard.type("metro-demo")
    page.locator("#sign .primary").click()


def row(page, number):
    return page.locator(f'tbody[data-number="{number}"]')


def report_a_fault(page, fault, severity, note):
    car = page.get_by_role("group", name="Position 3")
    car.get_by_text("Faults", exact=True).click()
    car.get_by_label(fault).select_option(label=severity)
    car.get_by_label("Note").fill(note)
    tap(page, "The rest inspected")
    tap(page, "Save, and next")
    expect(page.get_by_role("main")).to_contain_text(note)
    tap(page, "Next train")


def walk_the_round(fitter):
    counts, for_the_troubles, seen = counted(fitter), 0, []
    tap(fitter, "Go on the round")
    tap(fitter, "Start with")
    for _train in NUMBERS:
        heading = fitter.get_by_role("heading", name=re.compile("^Train"))
        expect(heading.filter(has_not_text=seen[-1] if seen else "?")).to_be_visible()
        seen.append(heading.inner_text().split()[-1])
        before = counts["taps"]
        if seen[-1] == UNFIT:
            report_a_fault(fitter, "Door fault", "must not run", "Door 2 stays open")
        elif seen[-1] == RESTRICTED:
            report_a_fault(fitter, "Compressor fault", "may run with restrictions", "Cut out")
        else:
            tap(fitter, "All inspected")
            tap(fitter, "Save, and next")
            continue
        for_the_troubles += counts["taps"] - before
    assert sorted(seen) == list(map(str, NUMBERS))
    tap(fitter, "Sign the round")
    expect(fitter.get_by_role("article")).to_have_count(2)  # only the cars with a fault are in full
    sign(fitter)
    expect(fitter.get_by_role("status")).to_have_text("Signed")
    return (counts["taps"] - for_the_troubles) / (len(NUMBERS) - 2), counts["signatures"]


def test_a_night_of_35_trains_three_with_trouble(depot, visit):
    fitter, foreman, driver = (visit(depot.url, each) for each in ("fitter", "foreman", "driver"))
    taps_a_train, signatures = walk_the_round(fitter)
    assert 2 <= taps_a_train <= 4
    assert signatures == 1

    foreman.set_viewport_size(DESKTOP)
    counts = counted(foreman)
    tap(foreman, "Open the night sheet")
    expect(foreman.locator(".sheet tbody")).to_have_count(35)
    bottoms = foreman.locator(".sheet tbody").evaluate_all(
        "rows => rows.map((row) => row.getBoundingClientRect().bottom)"
    )
    assert foreman.evaluate("scrollY") == 0
    assert bottoms[14] <= DESKTOP["height"]
    expect(row(foreman, UNFIT)).to_contain_text("At risk")

    # The day's mileage comes from a spreadsheet, in the order of the trains' numbers.
    first = foreman.get_by_label("101, km")
    first.click()
    first.evaluate(PASTE, "".join(f"{n}\t{400 + n}\t\r\n" for n in reversed(NUMBERS)))
    row(foreman, UNFIT).get_by_role("link", name=UNFIT).click()
    tap(row(foreman, UNFIT), RESERVE)
    expect(foreman.get_by_role("status")).to_have_text(f"Route 4 goes to train {RESERVE}.")
    tap(foreman, "Select all that can go")
    tap(foreman, "Release selected")
    expect(foreman.get_by_role("status")).to_have_text("Runs entered: 35.")
    expect(foreman.get_by_role("article").first).to_contain_text("Cut out")
    foreman.get_by_label(f"Release {RESTRICTED}, knowing").click()

    # While the foreman reads, a driver holds a train back.
    driver.goto(f"/search/?q={HELD}")
    driver.get_by_role("link", name=f"Train {HELD}").first.click()
    driver.get_by_text("Other actions").click()
    tap(driver, "Place a hold")
    driver.get_by_label("Reason").fill("A smell of burning")
    tap(driver, "Save")
    expect(driver.get_by_role("main")).to_contain_text("A smell of burning")

    sign(foreman)
    expect(foreman.get_by_role("status")).to_have_text(
        ["Trains released: 33.", f"Not released: {HELD}. The train is not ready."]
    )
    expect(foreman.locator(".tally")).to_contain_text("33 / 34 routes covered")
    expect(row(foreman, RESTRICTED)).to_contain_text("Ready with restrictions")
    expect(row(foreman, "101")).to_contain_text("501 km")
    assert counts["taps"] >= 8, "the taps are being counted"
    assert (counts["taps"] <= 30, counts["loads"] <= 8, counts["signatures"]) == (True, True, 1)
    print(f"Foreman: {dict(counts)}; fitter: {taps_a_train:.2f} taps a train")

    counts = counted(driver)
    tap(driver, "102")
    sign(driver)
    expect(driver.get_by_role("status").first).to_have_text("You have accepted the train.")
    assert 2 <= counts["taps"] <= 3
    expect(row(foreman, "102")).to_contain_text("Demo Driver", timeout=40_000)  # by itself
    assert depot.run("verify").returncode == 0


def test_the_sheet_keeps_typing_and_selection_and_says_when_it_is_stale(depot, visit):
    foreman = visit(depot.url, "foreman")
    foreman.set_viewport_size(DESKTOP)
    foreman.goto("/board/")
    foreman.get_by_label("Select 105").check()
    foreman.get_by_label("101, km").click()
    foreman.keyboard.type("5o1\n5020\n503\n50")

    # A colleague enters another train's run, and swaps two routes, which moves the rows.
    other = visit(depot.url, "foreman")
    other.goto("/board/")
    other.get_by_label("107, km").fill("507")
    tap(other, "Save the runs")
    other.goto("/board/line-up/")
    other.get_by_label("Route, Train 104").fill("9")
    other.get_by_label("Route, Train 109").fill("4")
    tap(other, "Save")
    expect(row(foreman, "107")).to_contain_text("507 km", timeout=40_000)
    expect(foreman.locator(".sheet tbody").nth(8)).to_have_attribute(
        "data-number", "104", timeout=40_000
    )
    foreman.keyboard.type("4")
    expect(foreman.get_by_label("104, km")).to_have_value("504")
    expect(foreman.get_by_label("Select 105")).to_be_checked()

    tap(foreman, "Save the runs")
    expect(foreman.get_by_role("status")).to_have_text("Runs entered: 2.")
    expect(row(foreman, "101")).to_contain_text("“5o1” is not a number.")
    expect(foreman.get_by_label("102, km")).to_have_value("5020")
    expect(foreman.get_by_label("Select 105")).to_be_checked()

    # A bare column goes by the rows, and a row that takes no figure still takes its line.
    foreman.get_by_label("106, km").evaluate(PASTE, "Distance\n506\n777\n508\t17:40\n")
    expect(foreman.get_by_label("108, h")).to_have_value("17:40")
    expect(foreman.locator("#not-pasted")).to_contain_text("777")

    foreman.context.set_offline(True)
    expect(foreman.get_by_text("The server does not answer")).to_be_visible(timeout=40_000)


def test_axe_finds_nothing_serious_on_the_nights_pages(depot, visit):
    page, found = visit(depot.url, "foreman", locale="ru"), []
    train = page.request.get("/api/v1/trains/sheet/").json()[0]["rows"][0]["train"]
    for address in (
        f"/board/?open={train}",
        "/board/?view=wall",
        "/board/line-up/",
        f"/board/release/?trains={train}",
        "/round/",
        "/round/next/",
    ):
        assert page.goto(address).ok
        found += serious_faults(page, [(PHONE, "light"), (DESKTOP, "dark")])
    assert not found, "\n".join(found)


def test_the_sheets_buttons_fit_a_narrow_phone_with_trains_selected(depot, visit):
    page = visit(depot.url, "foreman", locale="ru")
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto("/board/")
    page.locator("[name=train]").first.check()
    boxes = [each.bounding_box() for each in page.locator("#toolbar :is(button, span)").all()]
    assert len(boxes) == 4
    assert max(box["x"] + box["width"] for box in boxes) <= 360
