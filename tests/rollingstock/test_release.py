from datetime import UTC, datetime, timedelta
from decimal import Decimal
from uuid import uuid4

from inspections.defects.faults import report_fault
from inspections.journal.models import Entry
from inspections.mail.models import Message
from tests.refusals import invalid, refused
from tests.world import EXAMINATIONS


def test_a_train_is_ready_only_once_released_and_until_the_end_of_service(world, clock):
    assert world.status().state == "awaiting_release"
    release = world.release().release
    assert release.valid_until == datetime(2026, 5, 12, 22, 0, tzinfo=UTC)  # 01:00 in Kyiv
    clock.move_to(release.valid_until - timedelta(minutes=1))
    assert world.status().state == "ready"
    clock.move_to(release.valid_until)
    assert world.status().state == "awaiting_release"


def test_a_release_is_refused_with_its_blockers_and_leaves_no_entry(world):
    defect = world.thin_flange()
    with refused("not_ready") as caught:
        world.release()
    assert [blocker.defect for blocker in caught.value.blockers] == [defect]
    assert not Entry.objects.filter(kind="release").exists()


def test_only_a_foreman_of_that_depot_releases(world):
    for person, code in (
        (world.fitter, "wrong_post"),
        (world.chief, "wrong_post"),
        (world.outsider, "forbidden"),
    ):
        with refused(code):
            world.release(person)
    assert not Entry.objects.filter(kind="release").exists()


def test_a_retry_returns_the_release_and_a_second_one_is_refused(world):
    name = uuid4()
    assert world.release(id=name) == world.release(id=name)
    with refused("already_released"):
        world.release(hours=1)


def test_a_release_signs_for_the_restrictions_that_the_foreman_saw(world):
    seen = world.status().fingerprint
    given = {"description": "Noise", "severity": "restricted", "speed_limit_kmh": 40}
    world.do(report_fault, world.driver, asset=world.car, **given)
    with refused("changed"):
        world.release(seen=seen)
    entry = world.release()
    assert (entry.verdict, entry.details["speed_limit_kmh"]) == ("restricted", 40)
    assert world.status().state == "restricted"


def test_a_release_lapses_at_a_failure_and_does_not_revive_with_its_end(world):
    world.release()
    defect = world.thin_flange()
    assert world.status().state == "blocked"
    world.void(defect)
    assert (world.status().state, world.status().last_release.lapse) == (
        "awaiting_release",
        "blocked",
    )


def test_a_release_lapses_at_a_block_that_came_with_the_clock(world, clock):
    world.adopt_rules("periods: {tr1: {every: {days: 1}}}")
    world.release()
    clock.shift(timedelta(hours=20))  # half past midnight
    assert world.status().state == "blocked"
    world.sign(world.maintain("tr1"), world.fitter, world.als, world.foreman)
    world.try_brakes()
    assert world.status().state == "awaiting_release"


def test_a_release_lapses_when_a_wheelset_is_taken_out_and_put_back(world):
    world.release()
    world.remove(world.wheelset)
    world.fit(world.wheelset, world.car, 2)
    assert (world.status().state, world.status().last_release.lapse) == (
        "awaiting_release",
        "reformed",
    )


def test_a_release_is_refused_if_its_plan_would_pass_a_limit(world):
    world.run(hours=5)
    world.run_far(4000)
    for plan in ({"hours": Decimal("15.01")}, {"hours": 15, "km": 751}):
        with refused("would_pass_limit"):
            world.release(**plan)
    world.release(hours=15, km=750)
    assert world.status().state == "ready"


def test_a_release_is_refused_if_a_date_would_pass_during_its_plan(world, clock):
    world.adopt_rules("periods: {tr1: {every: {days: 1}}}")
    clock.shift(timedelta(hours=10))
    with refused("would_pass_limit"):
        world.release(hours=10)
    world.release(hours=9)


def test_a_plan_cannot_be_empty(world):
    with invalid("hours"):
        world.release(hours=0)
    with invalid("km"):
        world.release(km=0)


def test_the_plan_counts_as_run_until_the_real_figures_replace_it(world, clock):
    first = world.release()
    clock.shift(timedelta(days=1))
    with refused("would_pass_limit"):
        world.release()
    world.run(hours=2, km=70, planned_in=first, ended_at=first.performed_at + timedelta(hours=2))
    world.release()


def test_entering_the_real_run_ends_the_release(world, clock):
    release = world.release()
    clock.shift(timedelta(hours=3))
    world.run(hours=2, planned_in=release)
    assert (world.status().state, world.status().last_release.lapse) == (
        "awaiting_release",
        "returned",
    )


def test_the_board_says_whose_signature_is_all_that_is_lacking(world):
    world.run(hours=21)
    world.sign(world.maintain(), world.fitter)
    [blocker] = world.status().readiness.blockers
    assert (world.status().state, blocker.awaiting.pending.role) == (
        "awaiting_signature",
        "depot_foreman",
    )


def test_the_dispatcher_is_told_at_once_if_the_train_is_out(world):
    world.void(world.thin_flange())
    to_dispatcher = Message.objects.filter(person=world.dispatcher)
    assert not to_dispatcher.exists()
    world.release()
    world.thin_flange()
    message = to_dispatcher.get()
    assert message.address == "dispatcher@metro.invalid"
    assert "24,8" in message.text
    assert "12.3" in message.text


def test_the_dispatcher_is_told_of_a_speed_limit_too(world):
    world.release()
    given = {"description": "Noise", "severity": "restricted", "speed_limit_kmh": 25}
    world.do(report_fault, world.driver, asset=world.car, **given)
    assert "км/ч: 25" in Message.objects.get().text


def test_an_operators_second_signer_is_awaited_and_the_train_is_checked_again(world):
    world.adopt_rules("actions: {release: {signers: [depot_foreman, supervisor]}}", EXAMINATIONS)
    entry = world.release()
    assert world.status().state == "awaiting_release"
    defect = world.thin_flange()
    with refused("not_ready"):
        world.sign(entry, world.chief)
    world.void(defect)
    world.sign(entry, world.chief)
    assert world.status().state == "ready"
