import io
import shutil
import sys

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.steps import choose, press, sign
from tests.photos import is_upright, picture
from tests.servers import ROOT, Installation, wait_for

pytestmark = pytest.mark.slow


def test_twenty_entries_with_photos_survive_a_restart_and_a_link_that_loses_replies(phone):
    phone.go_underground("fitter")
    phone.page.reload()
    expect(phone.page.get_by_text("This copy was made at")).to_be_visible()
    numbers = [f"102{car}-{axle}" for car in (1, 3, 4) for axle in (1, 2, 3, 4)]
    for index in range(20):
        phone.type_wheels(numbers[index % 12], "24,8" if index == 19 else "29")
        phone.page.get_by_label("Note").fill(f"Tunnel {index}")
        phone.add_photo(picture(1 + index % 8, (2400, 1800), shade=5 * index))
        if index == 0:  # a draft, with its photo
            phone.page.reload()
            expect(phone.page.get_by_label("Note")).to_have_value("Tunnel 0")
        phone.save()
        expect(phone.page.get_by_text("Phone the dispatcher now")).to_have_count(int(index == 19))
    phone.type_wheels("1021-1", "27")
    phone.restart()
    phone.page.goto("/")
    expect(phone.bar).to_have_text("Not sent: 40")
    press(phone.page, "Wheelset measurement: Wheelset 1021-1")
    expect(phone.page.get_by_label("Flange thickness").first).to_have_value("27")

    phone.link.is_up, phone.link.loss = True, 0.4
    phone.page.goto("/app/")
    expect(phone.bar).to_be_visible()
    expect(phone.bar).to_be_hidden(timeout=240_000)
    assert phone.link.lost > 5
    entries = phone.arrived("Tunnel")
    assert sorted(e["remark"] for e in entries) == sorted(f"Tunnel {n}" for n in range(20))
    for entry in entries:
        [photo] = phone.read(f"attachments/?entry={entry['id']}")
        image = Image.open(
            io.BytesIO(phone.page.request.get(f"/attachments/{photo['id']}/").body())
        )
        assert (image.size, is_upright(image)) == ((1600, 1200), True)
        assert (entry["flags"], entry["performed_at"] < entry["recorded_at"]) == ([], True)
    press(phone.page, "Sign what has arrived")
    sign(phone.page)
    expect(phone.page.get_by_role("status").first).to_have_text("Signed")
    assert {len(entry["signatures"]) for entry in phone.arrived("Tunnel")} == {1}


def test_track_is_measured_by_picket_offline_on_a_phone_whose_clock_is_wrong(phone):
    phone.context.add_init_script("const now = Date.now; Date.now = () => now() - 7_200_000")
    phone.go_underground("trackman")
    phone.open("Track 1")
    choose(phone.page, "Record an inspection", "Track geometry")
    phone.page.get_by_label("Place").fill("ПК 3+20")
    phone.tap("↵600↵")
    phone.page.get_by_label("Note").fill("By hand")
    phone.save()
    expect(phone.page.get_by_role("alert")).to_contain_text("Nobody else knows")
    phone.link.is_up = True
    expect(phone.page.get_by_role("link", name="Open the entry")).to_be_visible()
    [entry] = phone.arrived("By hand")
    assert (entry["verdict"], entry["place"], entry["flags"]) == (
        "unfit",
        "ПК 3+20",
        ["clock_wrong"],
    )


def test_a_queue_outlives_its_login_and_is_hidden_from_the_next_person(phone):
    phone.go_underground("fitter")
    phone.report("Car 1011", "First person")
    phone.context.clear_cookies()
    phone.link.is_up = True
    expect(phone.bar).to_have_text("Not sent: 1 · Log in to send them.")
    phone.log_in("foreman")
    phone.page.goto("/app/")
    expect(phone.page.get_by_text("This copy was made at")).to_be_visible()
    expect(phone.page.get_by_text("Report a fault: Car 1011")).to_have_count(0)
    assert (phone.bar.is_hidden(), phone.arrived("First person")) == (True, [])
    phone.log_in("fitter")
    phone.page.goto("/app/")
    expect(phone.page.get_by_role("link", name="Arrived", exact=True)).to_be_visible()
    [entry] = phone.arrived("First person")
    assert entry["author"] == phone.page.evaluate("Number(localStorage.person)")


def test_new_rules_and_a_refusal_hold_up_nothing_else(phone, demo, visit):
    phone.go_underground("fitter2")
    phone.report("Car 2011", "Refused at first", "restricted", speed="900")
    phone.type_wheels("2011-2", "26")
    phone.page.get_by_label("Note").fill("Under old rules")
    phone.add_photo(b"not a picture", "broken.jpg")
    phone.save()

    admin, chief = visit(demo.url, "admin"), visit(demo.url, "chief")
    admin.goto("/rules/")
    press(admin, "Change the rulebook")
    rules = "name: ours\nextends: ru-model\ntitle: Ours\nprocedures:\n  wheelset.measurement:\n"
    rules += "    checks:\n      flange_thickness: {limits: [{min: 26.1}]}\n"
    file = {"name": "ours.yaml", "mimeType": "text/yaml", "buffer": rules.encode()}
    admin.get_by_label("Or its file").set_input_files(file)
    admin.get_by_label("Reason").fill("Order 5")
    press(admin, "Propose")
    chief.goto(admin.url)
    sign(chief)
    expect(chief.get_by_role("status").first).to_have_text("Signed")

    phone.link.is_up = True
    phone.page.goto("/app/")
    expect(phone.bar).to_have_text("Refused: 2 · The server’s verdict differs.")
    queue = phone.page.locator("#queue")
    expect(queue).to_contain_text("This phone said: Fit. The server says: Unfit.")
    expect(queue).to_contain_text("This is not a whole JPEG")
    assert (len(phone.arrived("Under old rules")), phone.arrived("Refused at first")) == (1, [])
    press(phone.page, "Mend")
    expect(phone.page.get_by_text("less than or equal to 200")).to_be_visible()
    phone.page.get_by_label("Speed limit").fill("35")
    press(phone.page, "Save")
    expect(phone.page.get_by_role("article")).to_contain_text("Refused at first")


def test_a_new_release_replaces_the_cached_app_and_sends_the_old_queue(phone, demo, tmp_path):
    phone.go_underground("fitter")
    phone.report("Car 1013", "Across releases")
    [old] = phone.page.evaluate("caches.keys()")

    release = tmp_path / "release"
    for name in ("metro", "templates", "inspections", "rollingstock", "track", "escalators"):
        shutil.copytree(ROOT / name, release / name)
    shutil.copy(ROOT / "manage.py", release)
    with (release / "metro/static/js/app/start.js").open("a") as script:
        script.write("window.release = 2;\n")
    newer = Installation(release, (sys.executable, str(release / "manage.py")), None, None)
    newer.env = demo.env | {"PYTHONPATH": str(release)}
    with newer.serving("serve") as url:
        phone.context.clear_cookies()  # so that the queue is still there afterwards
        phone.link.lead_to(url)
        phone.link.is_up = True
        phone.page.goto("/app/")
        wait_for(lambda: old not in phone.page.evaluate("caches.keys()"))
        phone.link.is_up = False
        phone.page.reload()
        expect(phone.bar).to_contain_text("Not sent: 1")
        assert phone.page.evaluate("window.release") == 2
        phone.link.is_up = True
        phone.log_in("fitter")
        wait_for(lambda: phone.arrived("Across releases"))


def test_what_is_still_queued_is_opened_mended_or_discarded(phone):
    page = phone.page
    phone.go_underground("fitter")
    for car, text in (("1011", "Mistyped"), ("1013", "By mistake"), ("1014", "Left alone")):
        phone.report(f"Car {car}", f"Queued. {text}")

    def press_on(car, name):
        page.goto("/app/")
        press(page.locator("#queue article").filter(has_text=f"Car {car}"), name)

    page.on("dialog", lambda dialog: dialog.accept())
    press_on("1013", "Discard")
    expect(phone.bar).to_have_text("Not sent: 2")
    press_on("1011", "Open")
    expect(page.get_by_label("What is wrong")).to_have_value("Queued. Mistyped")
    page.get_by_label("What is wrong").fill("Queued. Mended")
    expect(phone.bar).to_contain_text("Opened to mend, and not sent: 1")

    phone.link.is_up = True
    wait_for(lambda: phone.arrived("Queued"))
    assert [entry["remark"] for entry in phone.arrived("Queued")] == ["Queued. Left alone"]
    press(page, "Save")
    expect(page.get_by_role("article")).to_contain_text("Queued. Mended")
    assert len(phone.arrived("Queued")) == 2


def test_an_entry_that_the_server_keeps_failing_says_so_and_holds_up_nothing(phone):
    phone.go_underground("fitter")
    phone.report("Car 1011", "Poison")
    phone.report("Car 1013", "Behind it")
    phone.link.fails_on, phone.link.is_up = b'"Poison"', True
    phone.page.goto("/app/")
    expect(phone.bar).to_contain_text("The server keeps failing on: 1")
    expect(phone.page.locator("#queue article").first).to_contain_text("Tell your administrator")
    assert (len(phone.arrived("Behind it")), phone.arrived("Poison")) == (1, [])
    phone.link.fails_on = None
    expect(phone.bar).to_be_hidden()
    assert len(phone.arrived("Poison")) == 1


def test_a_flange_that_cannot_be_meant_is_asked_about_before_it_is_queued(phone):
    phone.go_underground("fitter")
    phone.type_wheels("1021-1", "290")
    press(phone.page, "Save")
    expect(phone.page.get_by_text("cannot be right").first).to_be_visible()
    expect(phone.bar).to_be_hidden()
    for wheel in phone.page.get_by_label("Flange thickness").all():
        wheel.fill("29")
    phone.save()


def test_a_sudden_stop_and_an_incident_are_recorded_offline(phone):
    page = phone.page
    phone.go_underground("escalators")
    phone.open("Escalator 1, Центральная")
    press(page, "Record a sudden stop")
    page.get_by_label("What happened").fill("No signal: a stop")
    phone.save()
    expect(page.get_by_role("alert")).to_contain_text("Nobody else knows")
    phone.link.is_up = True
    assert wait_for(lambda: phone.arrived("No signal"))[0]["kind"] == "sudden_stop"

    phone.context.clear_cookies()
    phone.go_underground("fitter")
    phone.open("Train 101")
    press(page, "Report an incident")
    page.get_by_label("What happened").select_option(label="A brake is suspect")
    page.get_by_label("Note").fill("No link: a brake")
    phone.save()
    phone.link.is_up = True
    assert wait_for(lambda: phone.arrived("No link"))[0]["kind"] == "incident"
