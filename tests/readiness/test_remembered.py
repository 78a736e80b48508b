"""What a page remembers of a quiet train must be what it would work out afresh."""

from datetime import timedelta

import pytest
from django.db import transaction

from inspections.database.snapshots import snapshot
from inspections.readiness.blockers import readiness_of
from inspections.readiness.holds import place_hold
from inspections.readiness.remembered import readiness_of_wholes
from inspections.register.models import Asset
from tests.scenario import play


def gist(state):
    return (
        [
            (part.id, part.number, part.position, part.unit.name)
            for part in state.asset.with_parts()
        ],
        sorted((blocker.cause, blocker.asset.id) for blocker in state.blockers),
        [defect.id for defect in state.restrictions],
        sorted((c.cause, c.asset.id, c.key) for c in state.cautions),
        state.permit,
    )


def on_a_page(world):
    wholes, given = (
        list(Asset.objects.filter(parent=None).order_by("id")),
        {"metro": world.metro, "now": world.now},
    )
    with snapshot():
        shown = readiness_of_wholes(wholes, **given)
    trees = Asset.objects.trees(wholes)
    fresh = readiness_of([trees[whole.id] for whole in wholes], afresh=True, **given)
    assert list(map(gist, shown)) == list(map(gist, fresh))
    return {state.asset.number: state for state in shown}


WRITES = {
    "a failing wheel": lambda w: w.thin_flange(),
    "a hold": lambda w: w.do(place_hold, w.driver, asset=w.car, reason="Smoke"),
    "a long run": lambda w: w.run(hours=21),
    "unsigned work": lambda w: w.maintain(),
    "a wheelset removed": lambda w: w.remove(w.wheelset),
    "a car added": lambda w: w.fit(w.add_car("7"), w.train, 2),
    "put in store": lambda w: w.update(w.train, status="stored"),
    "another depot": lambda w: w.update(w.train, unit=w.units["south"]),
}


@pytest.mark.parametrize("write", WRITES)
def test_a_write_ends_the_memory_of_its_train_and_of_no_other(world, write):
    world.add_train("2")
    before = on_a_page(world)
    assert on_a_page(world)["1"] is before["1"]
    WRITES[write](world)
    after = on_a_page(world)
    assert gist(after["1"]) != gist(before["1"])
    assert after["2"] is before["2"]


def test_new_rules_end_the_memory_of_all(world):
    on_a_page(world)
    world.adopt_rules("periods: {commission_inspection: {blocks: true}}")
    assert on_a_page(world)["1"].blockers


def test_the_clock_ends_it_at_a_deadline_within_the_day(world, clock):
    world.adopt_rules(
        "periods: {to2: {every: {km: null, window_km: null, days: null, operating_days: 1}}}"
    )
    world.sign(world.maintain("to2"), world.fitter, world.als, world.foreman)
    blocked = []
    for _hour in range(26):
        blocked.append(bool(on_a_page(world)["1"].blockers))
        clock.shift(timedelta(hours=1))
    assert (blocked[0], blocked[20], blocked[-1]) == (
        False,
        False,
        True,
    )  # past midnight, but not for long


def test_a_history_that_was_rolled_back_or_restored_is_not_remembered(world):
    world.thin_flange(world.wheelsets[0])
    with transaction.atomic():
        world.void(world.open_defects()[0])
        assert not on_a_page(world)["1"].blockers
        transaction.set_rollback(True)
    for number in "23":
        world.add_train(number)  # so that the other chain grows longer
    assert on_a_page(world)["1"].blockers


def test_it_agrees_after_every_story_of_the_scenario(clean_database):
    looked = []
    play(lambda world: looked.append(on_a_page(world)))
    assert len(looked) > 3


def test_a_write_never_reads_it(world):
    kept = on_a_page(world)["1"]
    assert readiness_of_wholes([world.train], metro=world.metro, now=world.now)[0] is not kept
