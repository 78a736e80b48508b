import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    choose,
    days_ago,
    fill_form,
    open_asset,
    press,
    sign,
    sign_what_awaits,
)

pytestmark = pytest.mark.slow

PASSWORD = "a long phrase"
OWN_RULEBOOK = """\
name: ours
extends: ua-2017
title: Наказ № 5
procedures:
  sump.inspection:
    act: Акт огляду водозбірника
    checks:
      high_water: {limits: [{min: 150}]}
"""


def add(page, address, values):
    page.goto(address)
    press(page, "Add")
    fill_form(page, values)


def test_after_init_the_rest_is_done_in_pages(installation, visit):
    metro = installation
    options = [
        "--name",
        "Київ",
        "--time-zone",
        "Europe/Kyiv",
        "--language",
        "uk",
        "--rulebook",
        "ua-2017",
    ]
    assert metro.run("init", *options, METRO_ADMIN_PASSWORD=PASSWORD).returncode == 0
    with metro.serving("serve") as url:
        admin = visit(url, "admin", PASSWORD)
        expect(admin.get_by_role("heading", name="Set up the metro")).to_be_visible()
        add(admin, "/units/", {"Name": "Plant", "Part of": "Київ"})
        add(admin, "/lines/", {"Name": "M1", "Cab signalling": "yes"})
        add(admin, "/stations/", {"Name": "Арсенальна"})
        dates = {"Calibrated on": days_ago(9), "Valid through": days_ago(-99)}
        add(
            admin,
            "/instruments/",
            {"Kind": "Wheel gauge", "Name": "G", "Number": "1", "Unit": "Plant", **dates},
        )
        for login, post, unit in (
            ("chief", "Head or chief engineer of the metro", "Київ"),
            ("worker", "Electromechanic", "Plant"),
        ):
            add(
                admin,
                "/people/",
                {
                    "Full name": f"Test {login}",
                    "Login": login,
                    "Unit": unit,
                    "New password": PASSWORD,
                },
            )
            press(admin, "Add a post")
            fill_form(admin, {"Post": post})
            press(admin, "Add a certificate")
            fill_form(
                admin,
                {
                    "Kind": "Knowledge test",
                    "Issued on": days_ago(9),
                    "Valid through": days_ago(-99),
                },
            )

        admin.goto("/rules/")
        press(admin, "Change the rulebook")
        for text in (OWN_RULEBOOK.replace("limits", "limts"), OWN_RULEBOOK):
            file = {
                "name": "ours.yaml",
                "mimeType": "text/yaml",
                "buffer": text.encode("utf-8-sig"),
            }
            admin.get_by_label("Or its file").set_input_files(file)
            admin.get_by_label("Reason").fill("Order 5")
            press(admin, "Propose")
            mistake = admin.get_by_text(
                "ours.yaml: procedures.sump.inspection.checks.high_water.limts"
            )
            expect(mistake).to_have_count(int("limts" in text))
        chief = visit(url, "chief", PASSWORD)
        sign_what_awaits(chief, "Rulebook change", PASSWORD)

        admin.goto("/assets/add/")
        press(admin, "Drainage sump")
        fill_form(admin, {"Number": "S1", "Unit": "Plant", "Line": "M1", "Station": "Арсенальна"})
        worker = visit(url, "worker", PASSWORD)
        open_asset(worker, "s1", "Drainage sump S1")
        choose(worker, "Record an inspection", "Sump inspection")
        worker.get_by_label("High water").fill("120")
        worker.get_by_label("Low water").fill("250")
        expect(worker.locator(".save-bar")).to_contain_text("Defect")
        press(worker, "Save")
        expect(worker.get_by_role("article")).to_contain_text("Наказ № 5 (operator’s figure)")
        sign(worker, PASSWORD)
        press(worker, "Act № 1")
        expect(worker.get_by_role("link", name="Open the PDF")).to_be_visible(timeout=120_000)
