import re
from datetime import timedelta
from uuid import uuid4

from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.journal.models import Entry
from inspections.procedures.batches import Inspection, record_inspections
from inspections.readiness.remembered import Memory
from inspections.register.models import Instrument, Metro
from tests.district import run_file, wide
from tests.world import GOOD_WHEELS, PASSWORD


def test_demo_logins_and_mail_exist_only_in_a_demo(world, client, page):
    assert "metro-demo" not in client.get("/login/").text
    assert page(world.admin).get("/demo/mail/").status_code == 404
    Metro.objects.update(is_demo=True)
    assert "metro-demo" in client.get("/login/").text


def test_a_form_keeps_what_was_typed_after_an_error_but_not_the_password(world, page):
    defect = world.thin_flange()
    typed = {"id": uuid4(), "reason": "Wrong axle & wrong car", "secret": "not my password"}
    typed["seen"] = defect.fingerprint
    reply = page(world.foreman).post(f"/defects/{defect.id}/void/", typed)
    assert reply.status_code == 400
    for kept in ("Wrong axle &amp; wrong car", "Wrong password or PIN.", str(typed["id"])):
        assert kept in reply.text
    assert typed["secret"] not in reply.text


def test_a_double_click_on_a_form_makes_one_entry(world, page):
    client, typed = page(world.driver), {"id": uuid4(), "reason": "Smoke"}
    replies = [client.post(f"/assets/{world.car.id}/hold/", typed) for _ in range(2)]
    assert replies[0].url == replies[1].url == Entry.objects.get(kind="hold").get_absolute_url()


def hidden_fields(html):
    found = {}
    for name, value in re.findall(
        r'<input type="hidden" name="(id|seen|entries)" value="([^"]*)"', html
    ):
        found.setdefault(name, []).append(value)
    return found


def test_the_author_is_refused_on_the_page_too(world, page):
    entry = world.sign(world.measure(by=world.foreman, crew=[world.fitter]), world.fitter)
    typed = {"entries": f"{entry.uuid}:{entry.hash}", "decision": "sign", "secret": PASSWORD}
    reply = page(world.foreman).post(entry.get_absolute_url(), typed)
    assert (reply.status_code, "Nobody approves their own work." in reply.text) == (403, True)


def test_the_foreman_signs_the_work_and_releases_in_one_action(world, page):
    world.run(hours=21)
    world.sign(world.maintain(), world.fitter)
    client, address = page(world.foreman), f"/trains/{world.train.id}/release/"
    client.post(address, hidden_fields(client.get(address).text) | {"secret": PASSWORD})
    assert world.status().state == "ready"


def test_the_work_stays_signed_when_the_release_is_then_refused(world, page):
    world.run(hours=21)
    work = world.sign(world.maintain(), world.fitter)
    client, address = page(world.foreman), f"/trains/{world.train.id}/release/"
    typed = hidden_fields(client.get(address).text) | {"secret": PASSWORD}
    world.thin_flange()
    assert client.post(address, typed).status_code == 409
    assert (world.fresh(work).state, world.causes()) == ("signed", ["defect"])


def test_the_second_person_is_shown_what_changes(world, page):
    client = page(world.chief)
    passport = world.change_passport(world.wheelset, back_to_back_mm=1438)
    assert "1440\xa0mm → 1438\xa0mm" in client.get(passport.get_absolute_url()).text
    rules = world.propose_rules("periods: {to1: {every: {hours: 30}}}")
    shown = " ".join(re.sub("<[^>]+>", " ", client.get(rules.get_absolute_url()).text).split())
    assert "periods.to1.every.hours 20 30" in shown


def test_a_period_is_shown_to_its_signer_in_one_plain_line(world, page):
    typed = {"id": uuid4(), "period": "to1", "hours": "16", "reason": "Order 3"}
    address = page(world.admin).post("/rules/period/", typed).url
    assert "20 h on the line → 16 h on the line" in page(world.chief).get(address).text


def test_the_run_form_replaces_the_plan_of_the_last_release_unless_told_otherwise(
    world, page, clock
):
    release = world.release()
    clock.shift(timedelta(hours=21))
    shown = page(world.fitter).get(f"/assets/{world.train.id}/run/").text
    assert f'<option value="{release.uuid}" selected>' in shown


def test_a_remedy_is_offered_only_to_those_who_can_take_it(world, page):
    world.run(hours=21)
    opened = f"/board/?open={world.train.id}"
    offered = ["Record the work" in page(p).get(opened).text for p in (world.fitter, world.driver)]
    assert offered == [True, False]


def test_a_crews_home_drops_work_that_awaits_signature_and_shows_its_rejection(world, page):
    world.run(hours=21)
    work = world.sign(world.maintain(), world.fitter)
    assert "21 of 20" not in page(world.fitter).get("/").text
    world.sign(work, world.foreman, rejection="Doors not checked")
    shown = page(world.fitter).get("/").text
    assert ("21 of 20" in shown, "Doors not checked" in shown) == (True, True)


def test_the_log_of_changes_reads_in_words(world, page):
    world.change_passport(world.wheelset, back_to_back_mm=1441)
    world.remove(world.wheelset)
    shown = page(world.auditor).get("/changes/").text
    assert "Back-to-back distance: 1440\xa0mm → 1441\xa0mm" in shown
    assert "fitted to: 101 → —" in shown


def test_the_rules_page_picks_out_what_is_provisional_or_needs_a_figure(world, page):
    client = page(world.fitter)
    provisional, unset = (
        client.get(f"/rules/?show={show}").text for show in ("provisional", "unset")
    )
    assert ("1512 … 1548" in provisional, "25 … 33" in provisional) == (True, False)
    assert ("Wheel diameter" in unset, "Flange thickness" in unset) == (True, False)


def test_the_rules_page_says_what_work_calls_for(world, page):
    shown = page(world.fitter).get("/rules/").text
    assert re.search(r"Then owed: Ultrasonic test of the axle \(Lathe.+КЖ-20\)", shown)


def test_the_chosen_language_is_kept_for_pages_and_mail(world, page):
    client = page(world.fitter)
    client.post("/account/language/", {"language": "uk", "next": "/"})
    assert world.fresh(world.fitter).language == "uk"
    assert "Моя робота" in page(world.fitter).get("/").text


def test_a_list_sorts_and_shrugs_off_bad_parameters(world, page):
    client = page(world.fitter)
    shown = client.get("/assets/?kind=wheelset&sort=-number").text
    assert re.findall(r"Wheelset 101-(\d)", shown) == list("4321")
    for query in ("sort=passport", "page=x", "unit=x", "q=%00", f"unit={10**30}"):
        assert client.get(f"/assets/?{query}").status_code == 200


def query_counts(client, pages):
    found = {}
    for address in pages:
        Memory.state = {}, {}  # or the count would depend on the page before
        with CaptureQueriesContext(connection) as queries:
            assert client.get(f"/{address}").status_code == 200
        # The session is saved once a minute, whatever the page.
        found[address] = sum(
            not re.match("UPDATE|SAVEPOINT|RELEASE|PRAGMA", q["sql"]) for q in queries
        )
    return found


def test_lists_take_the_same_number_of_queries_for_few_rows_and_many(world, page):
    pages = [
        "",
        "board/",
        "assets/",
        "journal/",
        "defects/",
        "deadlines/?show=",
        "acts/",
        "people/",
        "changes/",
        *("fleet/", "fleet/?kind=wheelset", "releases/", "remarks/", "repeats/", "lathe/"),
        *("deadlines/repairs/?show=", "deadlines/certificates/?show=", "deadlines/overview/"),
    ]
    pages += [
        f"api/v1/{name}/"
        for name in ("assets", "entries", "defects", "deadlines", "acts", "trains", "releases")
    ]
    pages += [f"api/v1/{name}/" for name in ("fleet", "remarks", "wear", "wear/lathe")]
    client = page(world.foreman)

    def work_on(train):
        world.train = train
        world.release()
        world.accept()
        world.answer(world.remark(train.fitted[0], again=True))
        world.sign(world.inspect(train.fitted[0], "maintenance.to2", {"faults": []}), world.fitter)
        world.sign(world.measure(train.fitted[0].fitted[0]))
        world.sign(world.thin_flange(train.fitted[0].fitted[1]).entry, world.fitter)

    work_on(world.train)
    few = query_counts(client, pages)
    for number in "23":
        work_on(world.add_train(number))
    assert query_counts(client, pages) == few


def test_track_lists_take_the_same_number_of_queries_for_few_rows_and_many(world, district, page):
    pages = [
        "",
        "tracks/",
        "morning/",
        "turnouts/",
        "recordings/",
        "closures/",
        "warnings/",
        "warnings/book/",
    ]
    pages += [f"api/v1/{name}/" for name in ("tracks", "recordings", "warnings", "closures")]

    def work_on():
        district.report_ready()
        district.record(run_file(end=50, off=wide(5, 9)))
        district.break_rail("ПК 17")
        district.inspect_turnout(faults=["broken_blade"])
        district.warn(
            defect=district.find("track.flooding", "ПК 5", water_level="foot"), speed_limit_kmh=20
        )
        district.request(speed_limit_kmh=25)
        district.open(district.closed())

    work_on()
    few = query_counts(page(district.roadmaster), pages)
    for number in "23":
        district.track = district.add_track(number)
        district.turnout = world.add("turnout", number, "track", track_class="main")
        district.lay_out()
        work_on()
    assert query_counts(page(district.roadmaster), pages) == few


def test_station_pages_take_the_same_number_of_queries_for_few_rows_and_many(world, hall, page):
    pages = ["", "escalators/", "escalators/availability/", "duty/", f"duty/{hall.station.id}/"]
    pages += [f"api/v1/{name}/" for name in ("escalators", "stops", "outages")]

    def work_on():
        hall.clear(hall.stop())
        hall.check(idle_turns=1)
        hall.stop()
        hall.take_out(hall.first, hall.operator)
        hall.take_out(hall.supply, hall.officer, sender=hall.mechanic)

    work_on()
    few = [query_counts(page(person), pages) for person in (hall.officer, hall.dispatcher)]
    for number in "34":
        hall.first, hall.supply = hall.add_escalator(number), hall.add("sump", number, "plant")
        work_on()
    assert [query_counts(page(person), pages) for person in (hall.officer, hall.dispatcher)] == few


def test_a_long_list_is_counted_a_thousand_ahead_and_every_page_can_be_reached(world, page):
    own = {"name": "Gauge", "unit": world.units["south"], "calibrated_on": world.now.date()}
    own["calibrated_until"] = own["calibrated_on"]
    Instrument.objects.bulk_create(Instrument(number=n, **own) for n in range(1050))
    client = page(world.outsider)
    for number, shown in ((1, "1–40 / 1000+"), (25, "961–1000 / 1050"), (99, "1041–1050 / 1050")):
        assert shown in client.get(f"/instruments/?page={number}").text


def test_work_is_offered_for_signing_to_its_author_and_named_by_its_gravest_part(world, page):
    items = [
        Inspection(id=uuid4(), asset=part, procedure="wheelset.measurement", readings=readings)
        for part, readings in (
            (world.wheelsets[0], GOOD_WHEELS),
            (world.wheelsets[2], GOOD_WHEELS | {"flange_thickness_left_mm": "24"}),
        )
    ]
    [entry, _unfit] = record_inspections(inspections=items, author=world.fitter, now=world.now)
    offer = re.search(
        r"Awaiting your signature.*?</section>", page(world.fitter).get("/").text, re.S
    )
    assert ("101-3" in offer[0], "101-1" in offer[0]) == (True, False)
    colleague = page(world.colleague)
    assert "Awaiting your signature" not in colleague.get("/").text
    assert "Only its author, or one of the crew" in colleague.get(entry.get_absolute_url()).text
    world.measure(by=world.foreman, crew=[world.colleague])
    assert "Awaiting your signature" in colleague.get("/").text
