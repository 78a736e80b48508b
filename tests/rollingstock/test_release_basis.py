import re
from datetime import date, timedelta
from decimal import Decimal

from inspections.mileage.extensions import request_mileage_extension
from inspections.readiness.waivers import request_waiver
from inspections.repairs.orders import extend_repair_date
from rollingstock.release_basis import periods_met, work_before
from tests.world import EXAMINATIONS


def words_on(reply):
    return " ".join(re.sub("<[^>]+>", " ", reply.text).split())


def period_met(world, release, key):
    return next(each for each in periods_met(release.release, world.metro) if each.key == key)


def test_the_page_shows_that_day_as_it_was_whatever_has_changed_since(world, page, clock):
    world.run(hours=5, km=900)
    work = world.sign(world.maintain("to1", "seal_missing"))
    world.run(hours=1, km=30, ended_at=world.now)
    release, [defect] = world.release().release, world.open_defects()
    world.accept()
    client = page(world.auditor)
    then = words_on(client.get(release.get_absolute_url()))
    for expected in (
        "101-1, 101-2, 101-3, 101-4",
        "A seal is missing",
        "Repair by 22.05.2026",
        "1 of 20 h on the line",
        "930 of 3750 ± 1000 km",
        "Test fitter, Test foreman",
        "Driver’s acceptance",
    ):
        assert expected in then

    clock.shift(timedelta(days=3))
    client = page(world.auditor)
    world.run(hours=9, km=400, ended_at=release.entry.recorded_at - timedelta(milliseconds=1))
    more_time = {"defect": defect, "repair_by": date(2026, 9, 1), "reason": "No seals"}
    world.order(extend_repair_date, world.foreman, **more_time)
    world.update(world.wheelset, number="renumbered")
    world.swap(world.wheelset, world.add_spare())
    world.adopt_rules("periods: {to1: {every: {hours: 30}}}")
    assert words_on(client.get(release.get_absolute_url())) == then

    world.annul(work, world.deputy)
    now = words_on(client.get(release.get_absolute_url()))
    assert ("Corrected since" in now, "1 of 20 h on the line" in now) == (True, True)


def test_it_names_the_extension_or_waiver_that_let_the_train_out(world):
    world.run_far(4800)
    asked = {"period": "to2", "limit_km": Decimal(6000), "agreement": "Letter 3", "reason": "Busy"}
    extension = world.do(request_mileage_extension, world.foreman, asset=world.train, **asked)
    unset = "wheelset_full_examination"
    world.adopt_rules(periods={key: every for key, every in EXAMINATIONS.items() if key != unset})
    asked = {"period": unset, "last_day": date(2026, 6, 1), "reason": "Being set"}
    waiver = world.do(request_waiver, world.foreman, unit=world.units["north"], **asked)
    world.sign([extension, waiver], world.chief)
    release = world.release()
    found = [period_met(world, release, key) for key in ("to2", unset, "train_brake_test")]
    assert [(each.state, each.leave) for each in found] == [
        ("due", extension),
        ("unset", waiver),
        ("overdue", None),
    ]


def test_a_period_that_goes_by_age_keeps_the_age_of_that_day(world):
    ages = "[{under_years: 20, every: {months: 60}}, {every: {months: 12}}]"
    world.adopt_rules(f"periods: {{reservoir_test: {{by_age: {ages}}}}}")
    world.sign(world.change_passport(world.car, built_on="1995-01-01"), world.foreman)
    assert period_met(world, world.release(), "reservoir_test").due.due_on == date(2027, 5, 11)


def test_it_lists_the_work_since_the_previous_release(world, clock):
    first = world.release()
    clock.shift(timedelta(hours=19))
    world.run(hours=17, planned_in=first)
    work = world.sign(world.maintain())
    assert list(work_before(world.release().release)) == [work]


def test_the_book_finds_a_release_by_train_and_operating_day(world, page, clock):
    clock.shift(timedelta(hours=21))  # one signed at 01:30 on 13 May is for the coming day
    address, client = world.release().release.get_absolute_url(), page(world.driver)
    found = [address in client.get(f"/releases/?q=1&day=2026-05-{day}").text for day in (12, 13)]
    assert found == [False, True]
    assert page(world.outsider).get(address).status_code == 404
