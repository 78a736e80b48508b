"""Seeded walks through a depot's days, with readiness judged by the model in walks/model.py.

A failure prints the seed and every write. METRO_TEST_SEEDS=100-199 takes other walks, and
`-s` prints what they reached. Together the usual walks must write every kind of entry, and send
findings and runs by every route.
"""

import os
from collections import Counter
from copy import deepcopy
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import transaction

from inspections.journal.kinds import ENTRY_KINDS
from tests.rollingstock.walks.choices import FAILING, SOUND, SOUND_IN_FULL
from tests.rollingstock.walks.fleet import build_fleet
from tests.rollingstock.walks.routes import IMPORT, ROUTES
from tests.rollingstock.walks.stories import STORIES
from tests.rollingstock.walks.terms import MEASUREMENT, TO1, TURNING
from tests.rollingstock.walks.twin import TwinDepot
from tests.rollingstock.walks.walk import WEIGHTS, Walk

# Chosen so that together they reach all that MUST_REACH lists. Choose again if the steps change.
SEEDS = (1, 2, 8, 11, 19)
CAUSES = (
    "defect repair_overdue incomplete hold overdue unsigned follow_up part_missing period_unset"
)
LAPSES = "blocked turn_ended reformed returned withdrawn"
ANNULLED = "inspection import fault hold lifting repair run release swap reforming scrapping"
MUST_REACH = {
    "state: ready": 40,
    "state: restricted": 5,
    "state: awaiting_release": 40,
    "state: awaiting_signature": 5,
    "state: blocked": 100,
    "released": 25,
    "released for the coming day": 2,
    "release refused: not_ready": 3,
    "release refused: would_pass_limit": 3,
    "accepted": 2,
    "acceptance refused": 2,
    "never left": 2,
    "run found its turn": 2,
    "planned hours kept": 1,
    "zero awaits a supervisor": 1,
    "second figure for a turn": 1,
    "meter settled a turn": 1,
    "dated back": 2,
    "lifted by two": 1,
    **{f"lapse: {why}": 2 for why in LAPSES.split()},
    **{f"block: {cause}": 5 for cause in CAUSES.split()},
    **{f"way out: {cause}": 1 for cause in CAUSES.split()},
    **{f"annulled: {kind}": 1 for kind in ANNULLED.split()},
    **{f"step: {name}": 1 for name in WEIGHTS},
    **{f"{what} by {route}": 1 for what in ("finding", "run") for route in ROUTES},
    **{f"fault by {route}": 1 for route in ROUTES if route != IMPORT},
}


def test_a_train_is_never_wrongly_ready_nor_blocked_with_no_way_out(world, clock):
    first, _dash, last = os.environ.get("METRO_TEST_SEEDS", "").partition("-")
    build_fleet(world)
    seen = Counter()
    for seed in range(int(first), int(last or first) + 1) if first else SEEDS:
        with transaction.atomic():
            walk = Walk(seed, deepcopy(world), clock)
            try:
                walk.go(dict(zip(SEEDS, STORIES, strict=False)).get(seed))
            except Exception as error:
                error.add_note("\n".join([f"The walk of seed {seed}:", *walk.twin.log]))
                raise
            transaction.set_rollback(True)
        seen += walk.twin.seen
    print(*(f"{count:6} {name}" for name, count in sorted(seen.items())), sep="\n")
    if not first:
        left_out = [kind for kind in ENTRY_KINDS if not seen[f"kind: {kind}"]]
        assert left_out == [], "Give each a step in walks/steps/, or a place in walks/stories.py"
        assert {name: seen[name] for name, least in MUST_REACH.items() if seen[name] < least} == {}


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


def an_annulment_does_not_hold_a_spare(twin):
    car = twin.model.all("train")[0].parts[1]
    wheelset = car.parts[2]
    twin.sign_fully(twin.record(wheelset, MEASUREMENT, SOUND_IN_FULL))
    slip = twin.record(wheelset, MEASUREMENT, SOUND)
    twin.remove(wheelset)
    twin.annul(slip)
    twin.fit(wheelset, car, 2)


def annulled_maintenance_brings_the_return_forward(twin):
    train = twin.model.all("train")[0]
    twin.run(train, Decimal("1.5"), Decimal(50), twin.model.now)
    work = twin.sign_fully(twin.record(train.parts[1], TO1, {"faults": []}))
    release = twin.release(train)
    twin.annul(work)
    twin.wait_until(release.back_by - timedelta(minutes=1))


def a_shorter_period_brings_the_return_forward(twin):
    release = twin.release(twin.model.all("train")[0])
    twin.allow_hours(19)
    twin.wait_until(release.back_by - timedelta(minutes=1))


def a_longer_distance_frees_a_train_until_it_is_annulled(twin):
    train = twin.model.all("train")[0]
    twin.wait_until(twin.model.now + timedelta(days=4))
    twin.run(train, Decimal(0), Decimal(4751), twin.model.now)
    twin.allow_distance(train, Decimal(5500))
    assert twin.release(train)
    twin.annul(twin.model.longer_distances[0])


@pytest.mark.parametrize(
    "history",
    [
        a_longer_distance_frees_a_train_until_it_is_annulled,
        a_shorter_period_brings_the_return_forward,
        annulled_maintenance_brings_the_return_forward,
        an_annulment_does_not_hold_a_spare,
        a_car_that_leaves_a_held_train_is_held,
        a_second_complete_entry_still_makes_good,
        a_measurement_is_no_turning,
        a_mistaken_repeat_does_not_prove_a_repair,
        a_withdrawn_finding_does_not_reopen,
        a_replaced_reading_is_not_judged_again,
    ],
)
def test_a_history_that_few_walks_reach(world, clock, history):
    twin = TwinDepot(world, clock, trains=["1"])
    history(twin)
    twin.compare()


def test_a_run_moves_with_a_swap_that_is_dated_back_and_returns_when_it_is_annulled(world, clock):
    build_fleet(world)
    twin = TwinDepot(world, clock)
    train, other = twin.model.all("train")
    moved_at = twin.model.now + timedelta(hours=1)
    twin.wait_until(moved_at + timedelta(days=1))
    twin.run(train, Decimal(21), Decimal(700), twin.model.now)
    swap = twin.swap(train.parts[1], other.parts[1], moved_at)
    twin.compare()
    twin.annul(swap)
    twin.compare()
