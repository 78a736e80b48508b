from datetime import date, timedelta
from decimal import Decimal

from inspections.deadlines.models import Deadline
from inspections.deadlines.schedule import deadline_statuses


def due(world, period, asset=None):
    found = deadline_statuses([world.fresh(asset or world.car)], metro=world.metro)
    return next(status.due for status in found if status.key == period)


def three_signers(world, entry):
    return world.sign(entry, world.fitter, world.als, world.foreman)


def test_signed_work_sets_the_next_deadline_and_that_of_each_lower_kind(world):
    world.run(hours=10, km=300)
    three_signers(world, world.maintain("to3"))
    assert (due(world, "to3").due_on, due(world, "to2").due_on) == (
        date(2026, 6, 12),
        date(2026, 5, 26),
    )
    assert (due(world, "to1").hours_left, due(world, "tr1").due_on) == (20, date(2026, 11, 11))
    assert due(world, "kr").used.km == 300


def test_an_older_entry_that_arrives_late_does_not_move_the_deadline_back(world):
    three_signers(world, world.maintain("to2"))
    three_signers(world, world.maintain("to2", performed_at=world.now - timedelta(hours=20)))
    assert due(world, "to2").due_on == date(2026, 5, 26)


def test_a_run_entered_late_counts_only_against_work_done_before_it_ended(world, clock):
    clock.shift(timedelta(hours=4))
    world.sign(world.maintain("to1"))
    world.run(hours=17, km=600, ended_at=world.now - timedelta(hours=3))
    assert (due(world, "to1").used.hours, due(world, "to2").used.km) == (0, 600)


def test_many_small_runs_add_up_exactly(world):
    for hours in ("0.1", "0.2", "6.55", "6.55", "6.6"):
        world.run(hours=hours)
    assert due(world, "to1").used.hours == Decimal(20)
    assert world.causes() == []


def test_a_used_wheelset_counts_from_its_last_service_and_keeps_its_own_distance(world):
    spare = world.add("wheelset", "used")
    world.sign(world.earlier_service(spare, "wheelset.measurement", 90, km=29_000), world.foreman)
    world.run(km=500)
    world.remove(world.wheelset)
    world.fit(spare, world.car, 2)
    world.run(km=1500)
    assert due(world, "wheelset_measurement", spare).state(world.now) == "due"
    assert due(world, "wheelset_measurement", world.wheelset).used.km == 500


def test_a_mistaken_earlier_service_is_corrected(world):
    spare = world.add("wheelset", "used")
    wrong = world.sign(world.earlier_service(spare, "wheelset.measurement", 1), world.foreman)
    right = world.earlier_service(spare, "wheelset.measurement", 90, km=40_000, corrects=wrong)
    world.sign(right, world.foreman)
    assert due(world, "wheelset_measurement", spare).state(world.now) == "overdue"


def test_a_lost_deadline_row_blocks_rather_than_passes(world):
    Deadline.objects.filter(period="to1").delete()
    assert world.causes() == ["overdue"]
