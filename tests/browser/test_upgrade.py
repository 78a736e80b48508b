"""A metro of release 0.1.0 is restored, and adopts the newer rules."""

from playwright.sync_api import expect

from tests.browser.steps import open_asset, press, sign
from tests.compatibility.keeping import RELEASES
from tests.world import PASSWORD

# The backup's terms run out in time, and this test runs by the real clock.
RENEW = """
from inspections.database.sealing import sealed
with sealed():
    Certificate.objects.update(expires_on="2999-01-01")
    Instrument.objects.update(calibrated_until="2999-01-01")
"""


def test_an_old_reading_is_judged_again_once_the_newer_rules_are_adopted(installation, visit):
    metro = installation
    assert metro.run("restore", RELEASES / "0.1.0/backup.zip").returncode == 0
    renewed = metro.run("shell", "-c", RENEW)
    assert renewed.returncode == 0, renewed.stderr
    with metro.serving_pages() as url:
        foreman, admin, chief = (visit(url, n, PASSWORD) for n in ("roadmaster", "admin", "chief"))
        open_asset(foreman, "5", "Turnout 5")
        turnout = foreman.url
        foreman.goto(f"{turnout}record/turnout.inspection/")
        readings = {"blade_gap": 1, "blade_drop": 0, "check_gauge": 1476, "wing_gauge": 1433}
        foreman.locator("details:has([name=gauge_blade_tip_mm]) > summary").last.click()
        for key, value in (readings | {"gauge_blade_tip": 1570}).items():
            foreman.locator(f"input[name$={key}_mm]").fill(str(value))
        press(foreman.get_by_role("main"), "Save")
        expect(foreman.get_by_role("heading", name="Your signature")).to_be_visible()
        expect(foreman.get_by_role("main")).to_contain_text("Fit, with cautions")
        foreman.goto("/")
        expect(foreman.locator("#newer-rules")).to_have_count(0)

        expect(chief.locator("#newer-rules")).to_contain_text("newer rules than those in force")
        press(admin, "See what would change")
        blocked = admin.locator("#impact li").filter(has_text="Turnout 5")
        expect(blocked).to_contain_text("1570 mm")
        expect(admin.locator("#impact")).to_contain_text("Right to inspect wheelsets")
        press(admin, "Propose")
        expect(admin.get_by_role("main")).to_contain_text("Speed by twist")

        chief.reload()
        press(chief.locator("#newer-rules"), "A change awaits signature")
        sign(chief, PASSWORD)
        expect(chief.get_by_role("status")).to_have_text("Signed")
        chief.goto("/")
        expect(chief.locator("#newer-rules")).to_have_count(0)
        foreman.goto(turnout)
        expect(foreman.get_by_role("main")).to_contain_text("Closed to traffic")
        expect(foreman.locator(".reasons .is-unfit").first).to_contain_text("1570 mm")
        chief.goto("/rules/")
        kept = chief.get_by_role("row").filter(has_text="Full wheelset examination").last
        expect(kept).to_contain_text("48")
    assert metro.run("verify").returncode == 0
