"""Measuring, walking and repairing a track on a phone with no network."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import choose, press, sign
from tests.photos import picture
from tests.servers import wait_for

pytestmark = pytest.mark.slow

TALLEST = 3000
COUNT_KEYS = """() => {
    window.strokes = 0;
    addEventListener("keydown", () => window.strokes++, true);
    addEventListener("pointerdown", () => window.strokes++, true);
}"""
# At each point: a gauge 6 mm above its least, and the design's cant.
SOUND_POINTS = """async () => {
    const { itemOf, storedCopy } = await import("/static/js/queue/copy.js");
    const { Locator } = await import("/static/js/chainage.js");
    const { judge } = await import("/static/js/judge.js");
    const [copy, key] = [await storedCopy(), "track.geometry"];
    const track = Object.values(copy.assets).find(({ label }) => label === "Track 1");
    const [locator, item] = [new Locator(track.ruler), itemOf(copy, track.id, key)];
    return Array.from({ length: 400 }, (_, n) => {
        const { passport } = locator.facts([n * 5000, n * 5000], item.passport);
        const { results } = judge(copy.procedures[key], { gauge_mm: "1520" }, passport);
        const { limit } = results.find(({ check }) => check.key === "gauge");
        const least = Number(String(Object.fromEntries(limit.bounds).min));
        return [least + 6, Number(passport.design_cant_mm)].map(Math.round);
    });
}"""


def height(page):
    return page.evaluate("document.documentElement.scrollHeight")


def open_grid(phone, place):
    phone.open("Track 1")
    choose(phone.page, "Record an inspection", "Track geometry")
    phone.page.get_by_label("Place").fill(place)
    phone.page.keyboard.press("Enter")


def test_four_hundred_points_take_five_keys_each_and_are_signed_on_a_summary(phone):
    page = phone.page
    phone.go_underground("trackman")
    open_grid(phone, "ПК 0")
    points = page.evaluate(SOUND_POINTS)
    assert max(abs(cant) for _gauge, cant in points) >= 60  # the stretch has a curve
    points[50][1] = 33
    page.evaluate(COUNT_KEYS)
    strokes = [0]
    for index, (gauge, cant) in enumerate(points):
        # The leading digits are filled in, and so is the sign of a cant that is well below zero.
        keys = f"{gauge % 100:02}{abs(cant) if cant < -20 else cant}"
        if index < 10:
            phone.tap(f"{keys}↵")
        else:
            page.keyboard.type(f"{keys}\n")
        strokes.append(page.evaluate("window.strokes") - sum(strokes))
        if index == 200:  # the phone is switched off and on
            page.wait_for_timeout(1000)
            page.reload()
            page.locator("ol.points li").last.locator(".cell").first.click()
            page.evaluate(COUNT_KEYS)
            page.evaluate("(n) => (window.strokes = n)", sum(strokes))
    assert (min(strokes[1:]), max(strokes)) == (4, 5)
    failing = page.locator("ol.points li.failing")
    expect(failing).to_have_count(1)
    expect(failing).to_contain_text("40 km/h")
    expect(failing.locator(".place")).to_have_value("ПК 2+50")
    expect(page.locator(".save-bar")).to_contain_text("points: 400, did not pass: 1")
    assert height(page) <= TALLEST
    phone.save()

    phone.link.is_up = True
    press(page, "Open the entry")
    summary = page.get_by_role("article")
    expect(summary).to_contain_text("ПК 0 – ПК 20+07,5")  # one picket is short
    expect(summary).to_contain_text("40 km/h")
    expect(summary.locator("svg").first).to_be_visible()
    assert height(page) <= TALLEST
    expect(page.locator("#sign .primary")).to_have_text("Sign (400)")
    sign(page)
    expect(page.get_by_role("status").first).to_have_text("Signed")
    # Not `goto`, which under load can take its own navigation for a second one, and fail.
    page.evaluate("setTimeout(() => location.assign('/journal/'))")
    expect(page.get_by_role("row").filter(has_text="Track geometry")).to_have_count(1)


def test_slips_on_the_pad_are_caught_or_mended(phone):
    page = phone.page
    phone.go_underground("trackman")
    open_grid(phone, "ПК 1")
    rows = page.locator("ol.points li")
    phone.tap("2↵")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("152.mm cannot be right"))
    phone.tap("1,5↵−2↵")  # a fraction, after the cell has moved on
    phone.tap("1522↵1↵")  # typed in full, from habit
    phone.tap("→")
    phone.tap("29⌫0↵0↵")
    phone.tap("213↵↑↵−2↵")  # back a point, to retype its cant
    typed = [[box.input_value() for box in row.locator("input").all()] for row in rows.all()]
    assert typed[:4] == [
        ["ПК 1", "1521,5", "−2"],
        ["ПК 1+05", "1522", "1"],
        ["ПК 1+15", "1520", "0"],
        ["ПК 1+20", "1521", "−2"],
    ]
    page.get_by_label("Note").fill("Slips")
    phone.save()
    phone.link.is_up = True
    saved = {
        entry["place"]: entry["readings"] for entry in wait_for(lambda: phone.arrived("Slips"))
    }
    assert saved["ПК 1"] == {"gauge_mm": "1521.5", "cant_mm": "-2"}
    assert len(saved) == 4


def test_a_walk_confirms_a_known_fault_and_notes_a_new_one_with_its_photo(phone):
    page = phone.page
    phone.go_underground("trackman")
    phone.open("Track 1")
    page.get_by_text("Record an inspection", exact=True).click()
    page.get_by_role("link", name="Walk to inspect the rails").first.click()
    page.get_by_label("Or type it").fill("ПК 0 – ПК 6")
    press(page, "Begin the walk")
    expect(page.get_by_text("None is known here")).to_be_visible()
    for _picket in range(2):
        press(page, "Next picket →")
    known = page.get_by_role("listitem").filter(has_text="Faulty fastening")
    expect(known).to_contain_text("140 m ahead")
    press(page, "Next picket →")
    press(known, "Still there")

    page.get_by_label("Metres past the picket").fill("65")
    press(page, "Joint")
    joint = page.get_by_role("group", name="Joint")
    joint.get_by_label("Note").fill("Walked: two bolts")
    file = {"name": "joint.jpg", "mimeType": "image/jpeg", "buffer": picture()}
    joint.get_by_label("Add a photo").set_input_files(file)
    press(joint, "Dangerous fault of a joint: unfit")
    expect(page.get_by_role("alert")).to_contain_text("Nobody else knows")
    page.reload()
    expect(page.locator(".here")).to_contain_text("ПК 3+65")
    press(page, "I walked all of it")
    page.get_by_label("Note").last.fill("Walked: the stretch")
    press(page, "Finish the walk")
    expect(phone.bar).to_have_text("Not sent: 4")

    phone.link.is_up = True
    expect(phone.bar).to_be_hidden()
    fault, walk = sorted(phone.arrived("Walked"), key=lambda entry: entry["performed_at"])
    assert (fault["place"], fault["verdict"]) == ("ПК 3+65", "unfit")
    assert (walk["place"], walk["verdict"]) == ("ПК 0 – ПК 6", "fit")
    assert len(phone.read(f"attachments/?entry={fault['id']}")) == 1
    assert len(phone.read("entries/?kind=seen_again")) == 1


def test_the_warnings_are_read_and_a_repair_is_measured_and_recorded(phone):
    page = phone.page
    phone.go_underground("trackman")
    page.goto("/warnings/")
    expect(page.get_by_role("listitem").filter(has_text="km/h").first).to_be_visible()

    phone.open("Track 1")
    wide = page.get_by_role("listitem").filter(has_text=re.compile("Track 1: .*Gauge"))
    press(wide, "Record the repair")
    press(page, "Measure again")
    page.locator(".cell").first.click()
    for _point in range(page.locator("ol.points li").count()):
        phone.tap("3260↵")  # it lies in a curve
    phone.save()
    press(page, "Go on")
    page.get_by_label("What was done").fill("Regauged underground")
    phone.save()

    phone.link.is_up = True
    page.goto("/app/")
    expect(phone.bar).to_be_hidden()
    assert wait_for(lambda: phone.arrived("Regauged underground"))[0]["kind"] == "repair"
