"""The track district's work in a real browser, at phone size, on the demo."""

import json
import re

import pytest
from playwright.sync_api import expect

from inspections.rules.loading import load_rulebook
from inspections.rules.spans import Span
from tests.browser.steps import (
    choose,
    days_ago,
    open_asset,
    press,
    sign,
    sign_form,
    sign_what_awaits,
)
from tests.pdfs import text_of
from tests.servers import wait_for
from tests.track.places import ODD, PLACES, UNREADABLE
from track.chainage import Chainage
from track.design import Element
from track.layout import Layout
from track.locator import TrackLocator

pytestmark = pytest.mark.slow


def wide_gauge_file():
    """Another instrument's habits: falling chainage, and gauge as a deviation."""
    rows = (
        f"{n / 2};{11 if 600 <= n <= 612 else 1 + (n % 3 - 1) / 10};{n % 4 / 10}".replace(".", ",")
        for n in range(800, 399, -1)
    )
    return "\r\n".join(["Метры;Шаблон;Уровень", *rows]).encode("cp1251")


def test_from_upload_to_finding_warning_repair_cancellation_and_act(whole_demo, visit):
    worker, foreman, dispatcher = (
        visit(whole_demo.url, who) for who in ("trackman", "roadmaster", "dispatcher")
    )
    open_asset(worker, "2", "Track 2")
    press(worker, "Upload a recording")
    file = {"name": "проход.csv", "mimeType": "text/csv", "buffer": wide_gauge_file()}
    worker.get_by_label("File").first.set_input_files(file)
    worker.get_by_label("Measured at").fill(f"{days_ago(1)}T02:00")
    press(worker, "Upload")
    expect(worker.get_by_role("alert").first).to_contain_text(
        "not those of the instrument’s profile"
    )
    expect(worker.locator("#f-cant")).to_have_value("Уровень")
    press(worker, "Read the file")
    expect(worker.get_by_role("alert").first).to_contain_text("The gauge reads about 1 mm")
    worker.get_by_label("Gauge is given as").select_option("deviation")
    worker.get_by_label("The fixed figure").fill("1520")
    press(worker, "Read the file")

    finding = worker.locator("#findings tbody tr").filter(has_text="1531 mm")
    expect(finding).to_contain_text("ПК 3 – ПК 3+06")
    recording, defect = worker.url, finding.get_by_role("link").last.get_attribute("href")
    finding.get_by_role("link").first.click()
    expect(worker.get_by_label("Stretch shown")).to_have_value("ПК 2+75 – ПК 3+31")
    worker.locator(".zones a").nth(3).click()
    expect(worker.get_by_label("Stretch shown")).to_have_value(re.compile(r"ПК 2\+97.* ПК 3\+17"))
    assert worker.evaluate("document.documentElement.scrollWidth") == 360
    press(worker, "Review and sign")
    sign(worker)
    sign_what_awaits(foreman, "Track recording")

    foreman.goto(defect)
    press(foreman, "Request a warning")
    expect(foreman.get_by_label("Place")).to_have_value("ПК 3 – ПК 3+06")
    foreman.get_by_label("Speed limit").fill("25")
    sign_form(foreman)
    press(foreman, "Open the warning")
    warning = foreman.url
    sign_what_awaits(dispatcher, "Request for a warning")
    dispatcher.goto("/warnings/")
    expect(dispatcher.locator("#live tr").filter(has_text="ПК 3 – ПК 3+06")).to_contain_text(
        "25 km/h"
    )

    def ask_to_cancel():
        foreman.goto(warning)
        press(foreman, "Cancel the warning")
        foreman.get_by_label("Reason").fill("Regauged")
        sign_form(foreman)

    ask_to_cancel()
    expect(foreman.get_by_role("alert")).to_contain_text("is still open")

    worker.goto(defect)
    press(worker, "Record the repair")
    press(worker, "Measure again")
    worker.locator(".cell").first.click()
    worker.keyboard.type("210\n" * worker.locator("ol.points li").count())
    press(worker, "Save")
    worker.get_by_label("What was done").fill("Regauged")
    press(worker, "Save")
    sign(worker)
    sign_what_awaits(foreman, "Repair")
    ask_to_cancel()
    sign_what_awaits(dispatcher, "Cancellation of a warning")
    dispatcher.goto("/warnings/")
    expect(dispatcher.locator("#live")).not_to_contain_text("ПК 3 – ПК 3+06")

    foreman.goto(recording)
    act = foreman.get_by_role("link", name="Act №").get_attribute("href")
    pdf = wait_for(lambda: (reply := foreman.request.get(f"{act}pdf/")).ok and reply.body(), 240)
    for part in ("Акт проверки пути", "ПК 3 – ПК 3+06", "1531 мм", "проход.csv"):
        assert part in text_of(pdf)


def test_the_picket_steps_on_by_itself_and_shows_the_limit_there_with_no_network(demo, visit):
    page = visit(demo.url, "trackman")
    open_asset(page, "1", "Track 1")
    press(page, "Measure by hand")
    page.get_by_label("Step, m").fill("40")
    page.context.set_offline(True)
    page.get_by_label("Place").click()
    for value in ("пк 5", "1520", "0", "1525", "35", "1530", "60"):
        page.keyboard.type(value)
        page.keyboard.press("Enter")
    points = page.locator("ol.points li")
    assert [each.input_value() for each in page.get_by_label("Place").all()][1:] == [
        "ПК 5+40",
        "ПК 5+80",
        "ПК 6+20",
    ]
    expect(points.nth(1).get_by_role("img")).to_have_accessible_name("Defect")
    expect(points.nth(2).get_by_role("img")).to_have_accessible_name("Fit")
    points.nth(1).locator(".cell").first.click()
    expect(page.locator(".limits")).to_contain_text("1521 … 1533")
    page.context.set_offline(False)
    press(page, "Save")
    expect(page.locator("article.entry")).to_have_count(3)
    expect(page.locator("article.entry").nth(1)).to_contain_text("ПК 5+40. Cross-level: 35")


def test_a_walk_has_its_stretch_and_each_fault_its_place(demo, visit):
    page = visit(demo.url, "trackman")
    open_asset(page, "2", "Track 2")
    choose(page, "Record an inspection", "Rail flaw detection")
    page.get_by_label("Place").fill("the far end")
    page.get_by_label("The result is satisfactory").get_by_label("yes").click()
    press(page, "Save")
    expect(page.locator(".part .error")).to_contain_text("is not a place")
    page.get_by_label("Place").fill("ПК 30 – ПК 34")
    press(page, "Add a place")
    page.keyboard.type("3210 м")
    page.get_by_label("Flawed rail", exact=True).last.check()
    press(page, "Save")
    expect(page.locator("article.entry").nth(1)).to_contain_text("ПК 32+22,5. Flawed rail")


def test_a_layout_grows_by_rows(demo, visit):
    page = visit(demo.url, "roadmaster")
    open_asset(page, "1", "Track 1")
    press(page, "Change the layout")
    table = page.get_by_role("group", name="Stations and sections")
    for start, end, name in (("ПК 3", "ПК 4", "Portal"), ("ПК 30", "ПК 31", "Bridge")):
        for label, value in (("Start", start), ("End", end), ("Or a name", name)):
            table.get_by_label(label).last.fill(value)
        press(table, "Add a row")
    page.get_by_label("Reason").fill("Survey")
    press(page, "Propose")
    expect(page.locator(".facts")).to_contain_text(
        re.compile("After.*Portal.*ПК 30 – ПК 31: Bridge")
    )


def test_the_browser_reads_places_and_works_out_the_design_as_the_server_does(demo, visit):
    design = [
        Element("curve", Span(1_000, 50_000), "99.9", "-120"),
        Element("transition", Span(50_000, 127_777)),
        Element("straight", Span(127_777, 130_000), nominal_gauge_mm="1524"),
        Element("transition", Span(130_000, 190_003)),
        Element("curve", Span(190_003, 200_000), "600", "33.3", cant_permit=True),
    ]
    layout = Layout(Span(0, 40_000_000), Chainage(ODD), design=design)
    locator = TrackLocator(
        layout, load_rulebook("ru-model"), {"track_class": "main", "setting": "tunnel"}
    )
    points = [*range(0, 201_000, 997), 200_000, 200_001, 20_087_499, 20_087_500, 30_107_499]
    script = """async (text) => {
        const { Locator } = await import("/static/js/chainage.js");
        const [described, typed, points] = JSON.parse(text);
        const [locator, passport] = [new Locator(described), { setting: "tunnel" }];
        return JSON.stringify([typed.map((each) => locator.parse(each)),
            points.map((at) => [locator.pointText(at), locator.facts([at, at], passport)])]);
    }"""
    typed = [*(text for text, _span in PLACES), *UNREADABLE]
    page = visit(demo.url, "auditor")
    spans, found = json.loads(
        page.evaluate(script, json.dumps([locator.describe(), typed, points]))
    )
    assert spans == [*(list(span) for _text, span in PLACES), *[None] * len(UNREADABLE)]
    for at, (text, there) in zip(points, found, strict=True):
        facts, unknown = locator.facts(Span(at, at))
        as_numbers = {k: type(facts[k])(v) for k, v in there["passport"].items()}
        assert (text, as_numbers, there["unknown"]) == (locator.text(Span(at, at)), facts, unknown)
