from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import IntegrityError, transaction

from inspections.assets.timeline import timeline_of
from inspections.audit.journals import verify_journals
from inspections.defects.faults import report_fault
from inspections.journal.models import Entry, Placement
from inspections.journal.placements import as_it_stood
from inspections.readiness.holds import place_hold
from tests.refusals import invalid, refused

DAY = timedelta(days=1)


def numbers(asset):
    return [part.number for part in asset.fitted]


def test_the_records_say_which_wheelset_was_under_a_car_on_any_date(world, clock):
    first, second = world.add_spare("first"), world.add_spare("second")
    moments = [world.now]
    for old, new in ((world.wheelset, first), (first, second)):
        clock.shift(DAY)
        world.swap(old, new)
        moments.append(world.now)
    assert [numbers(as_it_stood(world.car, at))[1] for at in moments] == [
        "101-2",
        "first",
        "second",
    ]
    assert [[p.number for p in as_it_stood(first, at).parents()] for at in moments] == [
        [],
        ["101", "1"],
        [],
    ]
    assert as_it_stood(world.car, moments[0] - 30 * DAY).fitted == []


def test_two_wheelsets_exchange_places_and_each_is_judged_by_its_new_one(world):
    leading = world.wheelsets[0]  # carries the trip valve
    world.sign(world.measure(uneven_wear_left_mm="0.6"))
    assert world.causes() == []
    world.swap(world.wheelset, leading)
    assert numbers(world.tree(world.car)) == ["101-2", "101-1", "101-3", "101-4"]
    assert [(d.asset, d.check_key) for d in world.open_defects()] == [
        (world.wheelset, "uneven_wear")
    ]


def test_a_wheelset_from_a_type_d_car_is_judged_by_the_car_that_it_goes_under(world):
    old_type = world.tree(world.add_car("D1", vehicle="car_type_d"))
    worn = old_type.fitted[2]
    entry = world.sign(world.measure(worn, tread_wear_left_mm="4", tread_wear_right_mm="3"))
    assert entry.verdict == "fit"
    world.swap(world.wheelset, worn)
    assert [defect.check_key for defect in world.open_defects()] == ["tread_wear"]


def test_a_swap_is_all_or_nothing_and_a_retry_changes_nothing(world):
    spare, name = world.add_spare(), uuid4()
    with invalid("other", "does not fit"):
        world.swap(world.wheelset, world.add("car", "9"))
    with invalid("other"):
        world.swap(world.wheelset, world.wheelset)
    with refused("not_fitted"):
        world.swap(spare, world.wheelset)
    assert world.swap(world.wheelset, spare, id=name) == world.swap(world.wheelset, spare, id=name)
    assert numbers(world.tree(world.car))[1] == "spare"
    assert Entry.objects.filter(sheet=name).count() == 3
    assert not any(report.problem for report in verify_journals())


def test_a_swap_needs_the_right_over_both_parts(world):
    far = world.add_train("2", "south").fitted[0].fitted[0]
    with refused("forbidden"):
        world.swap(world.wheelset, far)
    assert numbers(world.tree(world.car))[1] == "101-2"


def test_the_database_itself_keeps_a_wheelset_out_of_two_places(world):
    stay = Placement.objects.get(part=world.wheelset)
    stay.id, stay.parent = None, world.add("car", "9")
    with pytest.raises(IntegrityError), transaction.atomic():
        stay.save()


def test_a_scrapped_wheelset_leaves_its_position_empty_from_then_on(world, clock):
    before = world.now
    clock.shift(DAY)
    world.scrap(world.wheelset)
    assert [len(as_it_stood(world.car, at).fitted) for at in (before, world.now)] == [4, 3]
    assert world.causes() == ["part_missing"]


class TestReforming:
    def test_cars_are_taken_from_other_trains_and_those_left_out_become_spares(self, world):
        other = world.add_train("2", cars=2)
        world.release()
        entry = world.reform(world.train, [other.fitted[1], other.fitted[0]])
        assert numbers(world.tree(world.train)) == ["202", "201"]
        assert (entry.details["was"], entry.details["became"]) == ("101", "202, 201")
        assert world.fresh(world.car).parent is None
        assert world.fresh(other.fitted[0].fitted[0]).head == world.train
        assert (world.status().state, world.causes(other)) == ("awaiting_release", ["part_missing"])

    def test_a_mistake_names_its_place_and_changes_nothing(self, world):
        for parts in ([world.car, world.car], [world.car, world.wheelset]):
            with invalid("parts.1"):
                world.reform(world.train, parts)
        with invalid("", "Nothing has changed"):
            world.reform(world.train, [world.car])
        assert not Entry.objects.filter(kind="reforming").exists()

    def test_only_a_car_that_leaves_a_held_train_takes_a_hold_with_it(self, world):
        train = world.add_train("2", cars=3)
        first, second, third = train.fitted
        world.do(place_hold, world.driver, asset=train, reason="Weak brakes")
        world.reform(train, [second, first])
        assert [world.causes(car) for car in (first, second, third)] == [[], [], ["hold"]]

    def test_a_trains_speed_limit_is_not_shed_by_forming_its_cars_anew(self, world):
        limit = {"description": "Weak brakes", "severity": "restricted", "speed_limit_kmh": 35}
        world.do(report_fault, world.driver, asset=world.train, **limit)
        world.reform(other := world.add("train", "2"), [world.car])
        assert world.causes(other) == ["hold"]

    def test_a_failure_entered_after_it_holds_the_cars_that_were_there(self, world, clock):
        first, tested_at = world.train, world.now
        clock.shift(DAY / 24)
        world.train = world.add("train", "2")
        world.reform(world.train, [world.car])
        world.release()
        world.inspect(
            first, "train.commission_inspection", {"passed": False}, performed_at=tested_at
        )
        assert (world.causes(), world.status().last_release.lapse) == (["hold"], "blocked")


def test_a_timeline_follows_a_wheelset_to_a_new_depot_and_leaves_out_routine(world):
    world.sign(world.maintain())
    world.run(km=100)
    world.sign(world.maintain("to1", "seal_missing"))
    world.update(world.train, unit=world.units["south"])
    rulebook = world.metro.rulebook
    car = [
        (entry.procedure or entry.kind, entry.km_run) for entry in timeline_of(world.car, rulebook)
    ]
    assert car == [
        *[("transfer", 100), ("maintenance.to1", 100)],
        *[("fitting", None)] * 5,
        *[("last_service", None)] * 2,
    ]
    moved = timeline_of(world.wheelset, rulebook).first()
    assert moved.details == {"from": "North unit", "to": "South unit"}


def test_the_history_page_names_a_part_now_in_another_depot_without_linking_it(world, page, clock):
    clock.shift(DAY)
    world.swap(world.wheelset, world.add_spare())
    world.update(world.wheelset, unit=world.units["south"])
    client, address = page(world.fitter), f"/assets/{world.car.id}/history/"
    shown = client.get(address, {"at": "2026-05-12T12:00"}).text
    then = shown[shown.index('role="status"') : shown.index("Where it has been")]
    assert ("Wheelset 101-2" in then, "Wheelset spare" in then) == (True, False)
    assert f'href="/assets/{world.wheelset.id}/"' not in shown
    assert "Check the year." in client.get(address, {"at": "0001-05-12T12:00"}).text


def test_a_train_is_reformed_on_its_page_with_empty_places_left_out(world, page):
    spare, address = world.add_car("7"), f"/assets/{world.train.id}/reform/"
    client = page(world.foreman)
    assert f'<option value="{world.car.id}" selected>' in client.get(address).text
    typed = {"id": uuid4(), "reason": "Longer", "parts.0": spare.id, "parts.1": ""}
    assert client.post(address, typed | {"parts.2": world.car.id}).status_code == 302
    assert numbers(world.tree(world.train)) == ["7", "101"]
