from inspections.acts.rendering import render_pdf
from inspections.defects.faults import report_fault
from inspections.duty.printing import print_station_journal, station_entries
from inspections.journal.models import Journal
from inspections.printouts.rendering import printout_html
from inspections.register.access import access_of
from inspections.register.changes import save_shared
from inspections.register.models import Station
from tests.pdfs import text_of
from tests.refusals import invalid, refused


def report(world, hall, text="Hums"):
    given = {"asset": hall.supply, "description": text, "severity": "defect"}
    return world.do(report_fault, hall.officer, **given)


def test_a_handover_lists_what_is_open_and_only_the_named_relief_signs(world, hall):
    report(world, hall)
    hall.take_out(hall.supply, hall.officer, sender=hall.mechanic)
    hall.stop()
    entry = hall.hand_over()
    assert [key.split()[0] for key in entry.details["keys"]] == [
        "defect",
        "outage",
        "outage",
        "message",
    ]
    assert "Hums" in entry.details["items"][0]
    third = world.hire("third", "duty_officer", "traffic", station=hall.station)
    with refused("wrong_person"):
        world.sign(entry, third)
    world.sign(entry, hall.relief)
    assert [s.signer for s in entry.signatures.all()] == [hall.officer, hall.relief]


def test_neither_officer_signs_a_list_that_misses_something(world, hall):
    seen = hall.open_items().fingerprint
    report(world, hall)
    with refused("changed"):
        hall.hand_over(seen=seen)
    entry = hall.hand_over()
    hall.stop()
    with refused("changed"):
        world.sign(entry, hall.relief)
    world.sign(entry, hall.relief, rejection="Escalator 1 has stopped")
    assert world.fresh(world.sign(hall.hand_over(), hall.relief)).state == "signed"


def test_another_stations_officer_neither_hands_over_nor_takes_over(world, hall):
    park = world.save(save_shared, Station(), name="Park", line=world.line)
    stranger = world.hire("stranger", "duty_officer", "traffic", station=park)
    with refused("wrong_post"):
        hall.hand_over(stranger)
    for relief in (stranger, hall.officer, hall.mechanic):
        with invalid("relief"):
            hall.hand_over(relief=relief)


def test_the_stations_book_marks_corrections_and_gives_the_head_of_each_chain(world, hall):
    report(world, hall)
    first = world.inspect(hall.supply, "signalling.supply", {"voltage_v": 212}, hall.mechanic)
    again = {"corrects": first, "remark": "Misread"}
    world.inspect(hall.supply, "signalling.supply", {"voltage_v": 221}, hall.mechanic, **again)
    hall.hand_over()
    today = world.metro.calendar.date_of(world.now)
    asked = world.do(
        print_station_journal, hall.officer, station=hall.station, since=today, until=today
    )
    text = text_of(render_pdf(printout_html(asked, world.now)))
    assert all(part in text for part in ("Hums", "replaced by № 2", "Shift handover"))
    heads = Journal.objects.filter(book__in=["inspection", "defects"]).values_list(
        "head", flat=True
    )
    assert [head in text for head in heads] == [True] * 3


def test_a_new_handover_takes_the_place_of_one_that_was_never_signed(world, hall):
    first = hall.hand_over()
    hall.hand_over()
    with refused("not_awaiting"):
        world.sign(first, hall.relief)


def test_a_station_keeps_the_entries_of_an_asset_that_has_moved(world, hall):
    entry = report(world, hall)
    world.update(hall.supply, station=None)
    assert entry in station_entries(hall.station, access_of(world.chief, world.now))
