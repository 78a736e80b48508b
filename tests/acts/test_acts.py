import hashlib
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO

import pytest
from pypdf import PdfReader

from inspections.acts.models import Act, Owed
from inspections.acts.rendering import (
    act_html,
    leave_until_asked_for,
    path_of,
    render_owed,
    render_pdf,
    stored_pdf,
)
from inspections.approvals.settings import save_settings
from inspections.audit.stored_files import verify_act_files
from tests.pdfs import page_texts, text_of

SIGNS = "Ё ґ є ї № ± ‰ ²"


def pdf_of(world, act):
    render_owed(now=world.now)
    return stored_pdf(world.fresh(act).file)


def check_page(client, act):
    return client.get(f"/check/{act.uuid}/").text


def test_an_act_is_issued_with_the_last_signature_and_not_for_a_rejection(world):
    entry = world.sign(world.measure(), world.fitter)
    world.sign(world.measure(), world.fitter, rejection="Wrong axle")
    assert not Act.objects.exists()
    world.sign(entry, world.foreman)
    assert list(Act.objects.get(number=1).entries.all()) == [entry]


def test_an_act_prints_each_reading_beside_its_limit_and_clause_in_the_metros_language(world):
    world.sign(world.thin_flange().entry)
    text = text_of(pdf_of(world, Act.objects.get()))
    for expected in (
        "Test Metro North unit",
        "Акт обмера колёсных пар № 1",
        "12.05.2026",
        "Толщина гребня, слева 24,8 мм 25 … 33 мм ПТЭ 2002, п. 12.3",
        "Не годен",
        "13.05.2026",
        "Слесарь Test fitter Выполнено 12.05.2026 04:30",
        "Мастер Test foreman Утверждено",
    ):
        assert expected in text


def test_an_act_is_an_a4_pdfa_with_embedded_fonts_stored_with_its_hash(world):
    world.sign(world.measure())
    pdf = pdf_of(world, Act.objects.get())
    reader = PdfReader(BytesIO(pdf))
    assert Act.objects.get().file.sha256 == hashlib.sha256(pdf).hexdigest()
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "U")
    assert "/OutputIntents" in reader.root_object
    page = reader.pages[0]
    assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
    for font in page["/Resources"]["/Font"].values():
        assert "/FontFile2" in font.get_object()["/DescendantFonts"][0]["/FontDescriptor"]
    assert not Owed.objects.exists()


def test_a_release_act_rests_on_the_signed_work_and_repeats_its_table_head(world):
    for wheelset in world.wheelsets:
        more = {
            f"{name}_{side}_mm": "0.1"
            for name in (
                "uneven_wear",
                "flat_depth",
                "flange_undercut",
                "diameter",
                "flange_height",
            )
            for side in ("left", "right")
        }
        world.sign(
            world.measure(wheelset, back_to_back_mm="1440", shelling_depth_left_mm="1", **more)
        )
    world.sign(world.maintain("to1", "seal_missing"))
    act = Act.objects.get(sheet=world.release().sheet)
    pages = page_texts(pdf_of(world, act))
    assert len(pages) > 1
    for number, text in enumerate(pages, start=1):
        assert f"{number} / {len(pages)}" in text
    with_readings = [text for text in pages if "Толщина гребня" in text]
    assert len(with_readings) > 1
    assert all("Проверка Значение Норма" in text for text in with_readings)
    for expected in (
        "Акт готовности состава № 5",
        "Техническое обслуживание ТО-1",
        "Нет пломбы",
        "22.05.2026",
    ):
        assert expected in " ".join(pages)


def test_rare_signs_print_in_headings_bold_text_and_footers_and_markup_stays_text(world):
    world.adopt_rules(f"procedures: {{wheelset.measurement: {{act: 'Акт {SIGNS}'}}}}")
    world.save(save_settings, world.metro, name=f"Метро {SIGNS}")
    world.sign(world.measure(remark="<img src=x> {{ 1 }}"))
    [text] = page_texts(pdf_of(world, Act.objects.get()))
    assert (text.count(f"Акт {SIGNS}"), text.count(f"Метро {SIGNS}")) == (2, 1)
    assert "<img src=x> {{ 1 }}" in text


def test_an_act_freezes_what_it_prints_before_it_is_rendered(world):
    world.sign(world.measure())
    world.save(save_settings, world.metro, name="Renamed", language="en")
    world.update(world.wheelset, number="renumbered")
    text = text_of(pdf_of(world, Act.objects.get()))
    assert "Test Metro" in text
    assert "Колёсная пара 101-2" in text
    assert "Заключение" in text


def test_an_entry_at_half_past_midnight_has_one_date_everywhere(world, clock, page, api):
    clock.move_to(datetime(2026, 5, 12, 21, 30, tzinfo=UTC))
    entry = world.sign(world.measure())
    assert "13.05.2026 00:30" in page(world.fitter).get(entry.get_absolute_url()).text
    listed = api(world.fitter).get("/api/v1/entries/?since=2026-05-13").json()["results"]
    assert [each["performed_at"][:16] for each in listed] == ["2026-05-13T00:30"]
    assert "12.05.2026" not in text_of(pdf_of(world, Act.objects.get()))


def test_a_correction_questions_an_act_and_once_signed_supersedes_it(world, client):
    old = world.sign(world.measure())
    first = Act.objects.get()
    assert "Current" in check_page(client, first)
    correction = world.measure(corrects=old, remark="Misread", tread_wear_left_mm="1.3")
    assert "Under correction" in check_page(client, first)
    world.sign(correction)
    second = Act.objects.get(number=2, supersedes=first)
    assert "Superseded" in check_page(client, first)
    assert "Current" in check_page(client, second)
    assert "1,3 мм" in text_of(pdf_of(world, second))
    assert "1,2 мм" in text_of(pdf_of(world, first))


def test_a_rejected_correction_leaves_the_act_current_unless_it_found_a_failure(world, client):
    old = world.sign(world.measure())
    for flange, state in (("30", "Current"), ("24", "Under correction")):
        correction = world.measure(corrects=old, remark="Misread", flange_thickness_left_mm=flange)
        world.sign(correction, world.colleague, rejection="It was right")
        assert state in check_page(client, Act.objects.get())


def test_correcting_the_work_under_a_release_supersedes_its_act_too(world):
    work = world.sign(world.maintain())
    first = Act.objects.get(sheet=world.release().sheet)
    world.sign(world.maintain("to1", "coupler", corrects=work, remark="Missed it"))
    assert Act.objects.get(supersedes=first).content["conclusion"]["verdict"] == "unfit"


def test_a_release_act_takes_in_a_restriction_that_a_correction_adds(world):
    work = world.sign(world.maintain())
    world.release()
    world.sign(world.maintain("to1", "als_ars", corrects=work, remark="Missed it"))
    assert Act.objects.get(number=2).content["conclusion"]["verdict"] == "restricted"


def test_an_act_of_readings_without_a_calibrated_instrument_does_not_conclude_fit(world):
    world.sign(world.measure(instrument=None))
    assert Act.objects.get().content["conclusion"]["verdict"] == "incomplete"


def test_the_qr_page_shows_a_stranger_no_more_than_genuine_and_current(world, client):
    world.sign(world.measure())
    act = Act.objects.get()
    assert f"/check/{act.uuid}/" in text_of(pdf_of(world, act)).replace(" ", "")
    shown = check_page(client, act)
    assert "Genuine" in shown
    for private in ("101-2", "Test fitter", "North unit", "обмера", "28,5"):
        assert private not in shown
    assert client.get(f"/acts/{act.uuid}/pdf/").status_code == 302
    unknown = client.get(f"/check/{act.sheet}/")
    assert (unknown.status_code, "Not genuine" in unknown.text) == (404, True)


def test_an_altered_file_is_not_served_and_fails_verification(world, page):
    world.sign(world.measure())
    pdf = pdf_of(world, act := Act.objects.get())
    assert page(world.fitter).get(f"/acts/{act.uuid}/pdf/").content == pdf
    path_of(world.fresh(act).file.name).write_bytes(pdf + b" ")
    assert page(world.fitter).get(f"/acts/{act.uuid}/pdf/").status_code == 409
    assert [report.subject for report in verify_act_files()] == ["act 1"]


def test_an_act_that_could_not_be_stored_is_tried_again(world, settings, tmp_path, clock):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.MEDIA_ROOT.write_text("a file where the folder should be")
    world.sign(world.measure())
    render_owed(now=world.now)
    assert Owed.objects.exists()
    settings.MEDIA_ROOT.unlink()
    clock.shift(timedelta(minutes=3))
    assert pdf_of(world, Act.objects.get())


@pytest.mark.filterwarnings("ignore")
def test_the_renderer_fetches_nothing(tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    sheet = tmp_path / "outside.css"
    sheet.write_text("p::after { content: 'leaked' }")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        html = f"""<link rel=stylesheet href="{sheet.as_uri()}"><p>text</p>
            <img src="http://127.0.0.1:{server.server_port}/x.png">"""
        text = text_of(render_pdf(html))
        server.shutdown()
    assert (asked, text) == ([], "text")


def test_the_release_of_a_train_of_eight_cars_is_one_page_and_names_no_commission(world):
    train = world.add_train("8", cars=8)
    world.sign([world.measure(wheelset) for car in train.fitted for wheelset in car.fitted])
    for level in ("to3", "to2", "to1"):
        work = [world.inspect(car, f"maintenance.{level}", {"faults": []}) for car in train.fitted]
        world.sign(work, world.fitter, *[world.als] * (level != "to1"), world.foreman)
    world.remark(train.fitted[2], topic="seal_missing")
    world.release(train=train, route="12")
    [text] = page_texts(render_pdf(act_html(Act.objects.latest("id"))))
    for expected in ("Нет пломбы", "ТО-1 (8)", "колёсной пары (32)", "Test fitter, Test als"):
        assert expected in text
    assert "Комиссия:" not in text


def test_a_commission_is_named_only_where_there_is_one(world):
    world.sign(world.measure())
    head = world.hire("head", "depot_head", "north")
    world.sign(
        world.inspect(world.train, "train.commission_inspection", {"passed": True}),
        world.fitter,
        head,
    )
    assert [len(act.content["commission"]) for act in Act.objects.order_by("id")] == [0, 2]


def test_a_backlog_left_until_asked_for_keeps_no_worker_busy(committed_world, page):
    world = committed_world
    for _sheet in range(3):
        world.sign(world.measure())
    leave_until_asked_for(but=0)
    old = Act.objects.get(number=2)
    assert page(world.foreman).get(f"/acts/{old.uuid}/").status_code == 200
    world.sign(world.measure())
    render_owed(now=world.now)
    assert sorted(Act.objects.exclude(file=None).values_list("number", flat=True)) == [2, 4]
