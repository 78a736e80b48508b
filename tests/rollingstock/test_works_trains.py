from datetime import timedelta
from decimal import Decimal

import pytest

from inspections.acts.models import Act
from inspections.acts.rendering import act_html, render_pdf
from inspections.defects.faults import report_fault
from inspections.mileage.meters import Meter, record_meter_reading
from tests.pdfs import text_of
from tests.refusals import refused
from tests.turns import at
from tests.world import EXAMINATIONS


def add_unit(world, number, traction, **passport):
    unit = world.add(
        "works_unit", number, **{"vehicle": "car", "axles": 2, "traction": traction} | passport
    )
    for axle in (1, 2):
        world.fit(world.add("wheelset", f"{number}-{axle}"), unit, axle)
    world.serviced(
        unit, "works_unit.servicing", "wheelset.full_examination", "wheelset.measurement"
    )
    return unit


@pytest.fixture
def units(world):
    """Works train 7 is an МГМ-1, rated for 35 t on the main track, and a 6 t wagon."""
    world.adopt_rules(periods=EXAMINATIONS | {"works_unit_servicing": {"km": "1000"}})
    world.train = world.add("works_train", "7")
    units = [add_unit(world, "M", "mgm_1"), add_unit(world, "W", "none", tare_t=6)]
    world.reform(world.train, units)
    return units


def check(world, load=10, **readings):
    readings = {"route": "main", "load_t": load, "rail_strings": False} | readings
    return world.inspect(world.train, "works_train.formation", readings)


def failed(entry):
    return [result.check for result in entry.judged if result.outcome]


def test_it_is_released_only_on_a_signed_formation_check_whose_act_is_the_waybill(world, units):
    with refused("not_ready"):
        world.release()
    world.sign(check(world, load=29))
    text = text_of(render_pdf(act_html(Act.objects.get())))
    assert ("Путевой лист" in text, "Прицепная масса 35 т ≤ 35 т" in text) == (True, True)
    release = world.release()
    world.accept()
    assert (world.status().state, release.details["km"]) == ("ready", "40")


def test_the_check_takes_locomotives_and_tare_from_the_units_that_stand_in_it(world, units):
    locomotive, wagon = units
    assert failed(check(world, load="29.1")) == ["trailing_mass", "locomotive_at_each_end"]
    assert failed(check(world, rail_strings=True)) == ["locomotive_at_each_end"]
    second = add_unit(world, "A", "agmu")
    world.reform(world.train, [locomotive, second, wagon])
    assert failed(check(world, load=45)) == ["locomotive_at_each_end"]
    world.reform(world.train, [locomotive, wagon, second])
    assert failed(check(world, load=45, rail_strings=True)) == []
    wagons = [add_unit(world, f"W{n}", "none", tare_t=4) for n in range(3)]
    world.reform(world.train, [locomotive, wagon, *wagons])
    assert [failed(check(world, route=route)) for route in ("main", "yard")] == [["trailers"], []]


@pytest.mark.parametrize("lacking", [{"traction": None}, {"traction": "none"}])
def test_a_passport_that_lacks_its_kind_or_tare_never_passes(world, units, lacking):
    world.reform(world.train, [*units, add_unit(world, "X", **lacking)])
    assert check(world).verdict == "incomplete"


def test_a_train_with_no_locomotive_never_passes_and_a_lone_one_does(world, units):
    world.reform(world.train, units[1:])
    assert check(world).verdict == "incomplete"
    world.reform(world.train, units[:1])
    assert check(world, load=0).verdict == "fit"


@pytest.mark.parametrize("change", ["order", "tare", "trip", "other trip", "day"])
def test_the_check_must_be_made_again_after_a_change_a_trip_or_the_day(world, units, clock, change):
    world.sign(check(world))
    release = world.release()
    clock.shift(timedelta(hours=2))
    if change == "order":
        world.reform(world.train, units[::-1])
    elif change == "tare":
        world.change_passport(units[1], tare_t=9)
    elif change == "trip":
        world.run(hours=2, km=20, planned_in=release)
    elif change == "other trip":
        world.run(hours=2, km=20)
    else:
        clock.shift(timedelta(days=1))
    assert world.causes() == ["overdue" if change == "day" else "follow_up"]
    world.sign(check(world))
    assert world.causes() == []


def test_a_rejected_check_blocks_even_where_an_earlier_one_is_in_date(world, units):
    world.sign(check(world))
    world.sign(check(world), world.fitter, rejection="Load not secured")
    assert world.causes() == ["unsigned"]


def test_its_units_take_a_fault_of_the_train_with_them_but_not_a_failed_check(world, units):
    check(world, load=99)
    world.remove(units[1])
    world.do(report_fault, world.driver, asset=world.train, description="Leak", severity="unfit")
    world.remove(units[0])
    assert [world.causes(unit) for unit in units] == [["hold"], []]


def test_a_check_signed_after_a_change_does_not_vouch_for_the_new_formation(world, units):
    stale = check(world)
    world.reform(world.train, units[::-1])
    world.sign(stale)
    assert world.causes() == ["follow_up"]


@pytest.mark.parametrize("hours", [0, 3])
def test_last_nights_meter_reading_leaves_tonights_release(world, units, clock, hours):
    def read(km, hours):
        given = {"asset": world.train, "meter": Meter(Decimal(km)), "hours": Decimal(hours)}
        world.do(record_meter_reading, world.fitter, **given)

    read(1000, 0)
    for day in (13, 14):
        clock.move_to(at(day, "00:30"))
        world.sign(check(world))
        world.release()
    clock.move_to(at(14, "00:50"))
    read(1038, hours)
    assert world.status().state == "ready"


def test_a_units_fault_distance_or_missing_axle_blocks_its_train(world, units):
    world.sign(check(world))
    world.run(km=1001, ended_at=world.now)
    world.inspect(units[0], "works_unit.inspection", {"faults": ["fuel_leak"]})
    world.remove(world.tree(units[1]).fitted[1])
    assert world.causes() == ["defect", "overdue", "overdue", "follow_up", "part_missing"]
    assert "passport_lacking" in world.causes(world.add("works_unit", "bare"))


def test_b8_a_passing_check_repairs_what_an_overload_called_for(world, units):
    overloaded = check(world, load=40)
    unloaded = world.sign(check(world))
    for finding in overloaded.findings.all():
        world.sign(world.repair(finding.defect, unloaded))
    assert world.causes() == []


@pytest.mark.parametrize("end", ["time", "block"])
def test_b9_a_new_release_needs_a_new_check(world, units, clock, end):
    world.sign(check(world))
    world.release()
    if end == "time":
        clock.shift(timedelta(hours=5))
    else:
        seen = {"asset": units[0], "description": "A leak", "severity": "unfit"}
        world.void(world.do(report_fault, world.driver, **seen).findings.get().defect)
    with refused("not_ready"):
        world.release()
    world.sign(check(world))
    world.release()


def test_its_turn_may_span_the_start_of_the_operating_day(world, units, clock):
    clock.move_to(at(13, "01:15"))
    world.sign(check(world))
    world.release()
    clock.move_to(at(13, "05:00"))
    world.accept()
    clock.move_to(at(13, "05:20"))
    assert world.status().state == "blocked"
