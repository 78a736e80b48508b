"""Seeded walks through a depot's days, with readiness judged by the model in walks/model.py.

A failure prints the seed and every write. METRO_TEST_SEEDS=100-199 takes other walks, and
`-s` prints what they reached.
"""

import os
from collections import Counter

import pytest
from django.db import transaction

from tests.rollingstock.walks.choices import (
    FAILING,
    SOUND,
    SOUND_IN_FULL,
)
from tests.rollingstock.walks.terms import (
    MEASUREMENT,
    TURNING,
)
from tests.rollingstock.walks.twin import TwinDepot, build_fleet
from tests.rollingstock.walks.walk import Walk

# Chosen so that together they reach all that MUST_REACH lists. Choose again if the steps change.
SEEDS = (2, 8, 29, 32, 42, 76)
CAUSES = "defect repair_overdue incomplete hold overdue unsigned follow_up part_missing"
MUST_REACH = {
    "state: ready": 40,
    "state: restricted": 5,
    "state: awaiting_release": 40,
    "state: awaiting_signature": 5,
    "state: blocked": 100,
    "released": 25,
    "release refused: not_ready": 3,
    "release refused: would_pass_limit": 3,
    "accepted": 2,
    "acceptance refused": 2,
    **{f"lapse: {why}": 2 for why in ("blocked", "day_ended", "reformed", "returned")},
    **{f"block: {cause}": 5 for cause in CAUSES.split()},
    **{f"way out: {cause}": 1 for cause in CAUSES.split()},
}


def test_a_train_is_never_wrongly_ready_nor_blocked_with_no_way_out(world, clock):
    first, _dash, last = os.environ.get("METRO_TEST_SEEDS", "").partition("-")
    build_fleet(world)
    seen = Counter()
    for seed in range(int(first), int(last or first) + 1) if first else SEEDS:
        with transaction.atomic():
            walk = Walk(seed, world, clock)
            try:
                walk.go()
            except Exception as error:
                error.add_note("\n".join([f"The walk of seed {seed}:", *walk.twin.log]))
                raise
            transaction.set_rollback(True)
        seen += walk.twin.seen
        seen.update(f"lapse: {release.lapse}" for release in walk.model.releases if release.lapse)
    print(*(f"{count:6} {name}" for name, count in sorted(seen.items())), sep="\n")
    if not first:
        wanted = MUST_REACH | {f"step: {name}": 1 for name in walk.kinds_of_step}
        assert {name: seen[name] for name, least in wanted.items() if seen[name] < least} == {}


def repaired_by_a_reading(twin):
    wheelset, check = twin.model.all("train")[0].parts[1].parts[2], ("uneven_wear", "left")
    failure = twin.record(wheelset, MEASUREMENT, SOUND | {"uneven_wear_left_mm": "0.9"})
    proof = twin.sign_fully(twin.record(wheelset, MEASUREMENT, SOUND_IN_FULL))
    twin.countersign(twin.repair(twin.defect(wheelset, check), wheelset, check, proof))
    return wheelset, failure, proof


def a_measurement_is_no_turning(twin):
    wheelset = twin.model.all("train")[0].parts[1].parts[2]
    twin.reject(twin.record(wheelset, TURNING, SOUND | {"lathe": "a_41"}))
    twin.sign_fully(twin.record(wheelset, MEASUREMENT, SOUND))


def a_mistaken_repeat_does_not_prove_a_repair(twin):
    wheelset, _failure, proof = repaired_by_a_reading(twin)
    typo = twin.record(wheelset, MEASUREMENT, SOUND | {"uneven_wear_left_mm": "0.8"})
    for old in (proof, typo):
        twin.sign_fully(twin.record(wheelset, MEASUREMENT, SOUND, corrects=old))


def a_withdrawn_finding_does_not_reopen(twin):
    wheelset, failure, proof = repaired_by_a_reading(twin)
    for old in (failure, proof):
        twin.sign_fully(twin.record(wheelset, MEASUREMENT, SOUND, corrects=old))


def a_replaced_reading_is_not_judged_again(twin):
    car = twin.model.all("train")[0].parts[1]
    wheelset = car.parts[2]
    typo = twin.record(wheelset, MEASUREMENT, SOUND | {"uneven_wear_left_mm": "0.6"})
    right = twin.sign_fully(twin.record(wheelset, MEASUREMENT, SOUND, corrects=typo))
    twin.record(wheelset, MEASUREMENT, SOUND, corrects=right)
    twin.swap(wheelset, car.parts[1])


def a_second_complete_entry_still_makes_good(twin):
    wheelset = twin.model.all("train")[0].parts[1].parts[2]
    twin.record(wheelset, MEASUREMENT, {key: SOUND[key] for key in list(SOUND)[1:]})
    first, _second = (twin.sign_fully(twin.record(wheelset, MEASUREMENT, SOUND)) for _ in "12")
    twin.record(wheelset, MEASUREMENT, FAILING[0], corrects=first)


def a_car_that_leaves_a_held_train_is_held(twin):
    train = twin.model.all("train")[0]
    [car] = train.fitted
    twin.hold(train)
    twin.remove(car)
    twin.fit(car, train, 1)


@pytest.mark.parametrize(
    "history",
    [
        a_car_that_leaves_a_held_train_is_held,
        a_second_complete_entry_still_makes_good,
        a_measurement_is_no_turning,
        a_mistaken_repeat_does_not_prove_a_repair,
        a_withdrawn_finding_does_not_reopen,
        a_replaced_reading_is_not_judged_again,
    ],
)
def test_a_history_that_few_walks_reach(world, clock, history):
    twin = TwinDepot(world, clock)
    history(twin)
    train = twin.model.all("train")[0]
    twin.compare_blocks(train, world.status().readiness.blockers)
