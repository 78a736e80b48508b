from decimal import Decimal

import pytest

from inspections.deadlines.totals import lifetime_of
from inspections.defects.faults import report_fault
from inspections.defects.models import Hold
from inspections.readiness.holds import lift_hold
from inspections.register.models import Asset
from tests.importing import bring, check, counts, problems
from tests.refusals import invalid

RESERVOIR = 91


def component(number):
    return Asset.objects.get(number=number)


def test_a_car_is_complete_with_none_and_a_release_survives_the_first(world):
    world.release()
    world.fit_component("B-1")
    assert (world.status().state, component("B-1").kind) == ("ready", "bogie")


def test_it_counts_only_the_distance_run_while_it_was_fitted(world, clock):
    world.run(km=100, ended_at=world.now)
    world.fit_component("B-1")
    clock.shift(4 * 3600)
    world.run(km=200, ended_at=world.now)
    world.fit_component("B-2", reason="Cracked")
    clock.shift(4 * 3600)
    world.run(km=50, ended_at=world.now)
    totals = lifetime_of([component("B-1"), component("B-2")])
    assert [usage.km for usage in totals.values()] == [Decimal(200), Decimal(50)]


def test_its_defect_stops_the_train_and_leaves_with_it(world):
    world.fit_component("B-1")
    found = {"asset": component("B-1"), "description": "A crack", "severity": "unfit"}
    world.do(report_fault, world.fitter, **found)
    assert world.causes() == ["defect"]
    world.fit_component("B-2", reason="Cracked")
    assert (world.causes(), world.causes(component("B-1"))) == ([], ["defect"])


def test_a_place_that_was_emptied_blocks_until_it_is_filled(world):
    world.fit_component("B-1")
    world.remove(component("B-1"))
    assert world.causes() == ["part_missing"]
    world.fit_component("B-2")
    assert world.causes() == []


def test_a_changed_reservoir_owes_a_brake_trial(world):
    world.fit_component("R-1", RESERVOIR)
    assert world.causes() == []
    world.fit_component("R-2", RESERVOIR, reason="Corroded")
    assert world.causes() == ["follow_up"]
    world.try_brakes()
    assert world.causes() == []


def test_a_slip_takes_nothing_out_of_another_car(world):
    world.fit_component("B-1", whole=world.add_car("7"))
    with invalid("number", "Car 7"):
        world.fit_component("b-1")
    with invalid("position"):
        world.fit_component("B-3", position=2)
    world.fit_component("B-2")
    with invalid("reason"):
        world.fit_component("B-3")


def test_they_are_imported_into_empty_places_only(world, page):
    rows = "Вагон;Узел;Позиция;Зав. №\n101;Тележка;1;Т-17\n101;Тележка;2;Т-18\n"
    assert counts(bring(world, rows, "components")) == {"added": 2}
    assert counts(check(world, rows, "components")) == {"skipped": 2}
    wrong = check(world, rows + "101;Тележка;3;Т-19\n101;Тележка;1;Т-20\n", "components")
    assert [number for number, _column, _text in problems(wrong)] == [4, 5]
    assert "Т-18" in page(world.fitter).get(f"/assets/{world.car.id}/?tab=components").text


@pytest.mark.parametrize("is_entered_late", [False, True])
def test_a_cars_cracked_bogie_is_held_wherever_it_goes_until_a_supervisor_lifts_that(
    world, clock, is_entered_late
):
    world.fit_component("B-1")
    world.fit_component("C-1", 71)
    clock.shift(600)
    found = {"performed_at": world.now}
    if not is_entered_late:
        world.maintain("to1", "bogie_crack")
    clock.shift(600)
    world.fit_component("B-2", reason="Cracked")
    world.fit_component("C-2", 71, reason="Due for overhaul")
    if is_entered_late:
        world.maintain("to1", "bogie_crack", **found)

    world.sign(world.repair(world.defect_of("bogie_crack")))
    other = world.add_train("2")
    world.fit_component("B-1", whole=other.fitted[0])
    assert (world.causes(other), world.causes(component("C-1"))) == (["hold"], [])
    hold = Hold.objects.get(asset=component("B-1"))
    lifting = world.order(lift_hold, world.deputy, hold=hold, reason="The other bogie was cracked")
    if world.fresh(lifting).next_role:
        world.sign(lifting, world.chief)
    assert world.causes(other) == []


def test_replacing_a_reservoir_that_was_never_on_record_owes_the_trial_too(world):
    entry = world.fit_component("R-9", RESERVOIR, reason="Corroded")
    assert (entry.remark, world.causes()) == ("Corroded", ["follow_up"])


def test_a_trial_counts_for_a_swap_that_is_dated_before_it(world, clock):
    world.fit_component("R-1", RESERVOIR)
    spare = world.add("reservoir", "R-2")
    clock.shift(600)
    moved_at = world.now
    clock.shift(600)
    world.try_brakes()
    clock.shift(600)
    swap = world.swap(component("R-1"), spare, moved_at=moved_at)
    assert world.causes() == ["follow_up"]
    world.sign(swap, world.deputy)
    assert world.causes() == []
