"""A track's periods are met stretch by stretch, and events make checks due."""

from datetime import date, timedelta

from inspections.mail.models import Message
from inspections.notifications.reminders import sweep
from tests.district import TO_THE_END, run_file
from tests.refusals import invalid


def test_only_the_stretch_really_measured_and_signed_counts(world, district):
    entry = district.record(run_file(end=2000, skip=lambda metre: 300 < metre < 350))
    assert district.owed() == [("overdue", "ПК 0 – ПК 20")]
    district.sign(entry)
    assert district.owed() == [("overdue", "ПК 3 – ПК 3+50"), ("overdue", "ПК 18 – ПК 20")]
    assert district.deadline().state(world.now) == "overdue"


def test_runs_add_up_and_the_stalest_stretch_sets_the_date(world, district, clock):
    district.lay_out(design=TO_THE_END)
    district.sign(district.record(run_file(end=1200, skip=lambda metre: 50 < metre < 52)))
    clock.shift(timedelta(days=10))
    second = district.sign(district.record(run_file(start=2000, end=1000)))
    assert (district.deadline().due_on, district.owed()) == (date(2026, 6, 12), [])
    clock.shift(timedelta(days=25))
    assert district.owed() == [("overdue", "ПК 0 – ПК 10")]
    world.annul(second, by=district.roadmaster)
    assert district.owed() == [("overdue", "ПК 0 – ПК 20")]


def test_a_run_without_cant_or_without_calibration_counts_for_nothing(world, district, clock):
    district.sign(district.record(run_file(), {"metres": "m", "gauge": "gauge"}))
    assert district.owed() == [("overdue", "ПК 0 – ПК 20")]
    clock.shift(timedelta(days=300))
    entry = district.sign(district.record(run_file()))
    assert (entry.flags, district.owed()) == (["uncalibrated"], [("overdue", "ПК 0 – ПК 20")])


def test_a_clearance_run_counts_for_its_stretch_and_a_fault_for_none(district):
    district.sign(district.inspect("track.clearance", "West – East", passed=True))
    district.sign(district.inspect("track.recording", "", faults=["geometry_out_of_tolerance"]))
    assert district.owed() == [("overdue", "ПК 0 – ПК 20")]
    assert district.owed("clearance_run") == [
        ("overdue", "ПК 0 – ПК 2"),
        ("overdue", "ПК 16 – ПК 20"),
    ]
    district.sign(district.inspect("track.clearance", "", passed=True))
    assert district.deadline("clearance_run").due_on == date(2027, 5, 12)


def test_work_on_the_line_makes_a_recording_due_there_until_one_is_made_after_it(
    world, district, clock
):
    district.lay_out(design=TO_THE_END)
    district.sign(district.record(run_file(end=2000)))
    before = world.now
    clock.shift(timedelta(hours=2))
    district.event("lift", "ПК 10 – ПК 12")
    assert district.deadline().state(world.now) == "due"
    clock.shift(timedelta(hours=2))
    district.sign(district.record(run_file(), measured_at=before))
    district.sign(district.record(run_file(end=1100)))
    assert district.owed() == [("due", "ПК 11 – ПК 12")]
    district.sign(district.record(run_file(start=1090)))
    assert (district.owed(), district.deadline().state(world.now)) == ([], "ok")


def test_emergency_braking_makes_flaw_detection_due_though_it_has_no_period(world, district):
    sweep(now=world.now)
    Message.objects.all().delete()
    event = district.event("emergency_braking", "ПК 3")
    sweep(now=world.now)
    assert "Дефектоскопия" in Message.objects.get(person=district.roadmaster).text
    assert district.states() == ["unreported"] * 3
    world.annul(event, by=district.roadmaster)
    assert district.deadline("rail_flaw_detection").state(world.now) == "unset"


def test_a_rail_change_makes_the_train_stop_there_due(world, district, clock):
    near, far = (world.add("train_stop", number, "south") for number in "12")
    district.lay_out(assets=[{"asset": near, "start": "ПК 3"}, {"asset": far, "start": "ПК 9"}])

    def inspect(stop):
        clock.shift(timedelta(minutes=5))
        readings = {"arm_offset_mm": 300, "arm_height_mm": 87}
        world.sign(
            world.inspect(stop, "train_stop.inspection", readings, world.outsider), world.outsider
        )

    def states():
        return [district.deadline("train_stop_arm", stop).state(world.now) for stop in (near, far)]

    inspect(near)
    inspect(far)
    district.event("rail_change", "ПК 2+50 – ПК 3+50")
    assert states() == ["due", "ok"]
    inspect(near)
    assert states() == ["ok", "ok"]


def test_an_event_needs_a_known_kind_a_place_and_a_past_time(world, district):
    with invalid("event"):
        district.event("picnic", "ПК 3")
    with invalid("place"):
        district.event("lift", "there")
    with invalid("performed_at"):
        district.event("lift", "ПК 3", performed_at=world.now + timedelta(days=1))
