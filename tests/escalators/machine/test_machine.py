"""Seeded walks through an escalator's life, judged after each step by the model in model.py.

A failure prints the seed and every step. METRO_TEST_SEEDS=100-199 takes other walks, and `-s`
prints what they reached.
"""

import os
from collections import Counter
from copy import deepcopy
from datetime import timedelta

import pytest
from django.db import transaction

from tests.escalators.machine.model import RUNS
from tests.escalators.machine.twin import Twin
from tests.escalators.machine.walk import Walk

# Chosen so that together they reach all that MUST_REACH lists. Choose again if the steps change.
SEEDS = (0, 5, 6, 8, 10, 31)
STEPS = 60
EXAMINATIONS = [f"examination, {stage}" for stage in ("installed", "overhauled", "in_service")]
MAY_FAIL = ["prestart", "brake_test", "acceptance", *EXAMINATIONS]
MAY_BE_REFUSED = [
    *("acceptance", "examination, overhauled", "inspector_permit", "clear"),
    *("take out", "return", "phoned return", "acknowledge", "mode up", "mode down", "mode reserve"),
]
OTHER_STEPS = [
    *("overhaul", "miscorrect", "mild fault", "unfit fault", "repair", "countersign", "stop"),
    *("consent", "reject the return", "deny the call", "hours", "wait"),
]
STOPPED_BY = "brake_test examination inspector_permit defect repair_overdue incomplete stop"
MUST_REACH = [
    *(f"taken: {step}" for step in MAY_FAIL + MAY_BE_REFUSED + OTHER_STEPS),
    *(f"failed: {step}" for step in MAY_FAIL),
    *(f"refused: {step}" for step in MAY_BE_REFUSED),
    *(f"brake run: {how}" for how in ("pass", "fail", "unread", "left out")),
    *(f"mode: {mode}" for mode in ("up", "down", "reserve")),
    *(f"only: {reason}, stopped" for reason in [*STOPPED_BY.split(), "out_of_use"]),
    *(f"only: {reason}, in_repair" for reason in ("inspector_permit", "out_of_use")),
    "only: prestart, unchecked",
    "state: ready",
]


def test_an_escalator_is_ready_just_when_the_rules_allow_and_always_has_a_way_back(
    world, hall, clock, api
):
    first, _dash, last = os.environ.get("METRO_TEST_SEEDS", "").partition("-")
    seen, start = Counter(), world.now
    for seed in range(int(first), int(last or first) + 1) if first else SEEDS:
        clock.move_to(start)
        with transaction.atomic():
            given = {"in_service": seed % 2 == 0, "isolated": seed % 4 > 1}
            twin = Twin(deepcopy(world), clock, api, **given)
            try:
                Walk(seed, twin).go(STEPS)
            except Exception as error:
                error.add_note("\n".join([f"The walk of seed {seed}:", *twin.log]))
                raise
            transaction.set_rollback(True)
        seen += twin.seen
    print(*(f"{count:6} {name}" for name, count in sorted(seen.items())), sep="\n")
    if not first:
        assert [name for name in MUST_REACH if not seen[name]] == []


def a_new_one_needs_every_brake_run(twin):
    twin.examine("installed")
    twin.permit()
    twin.check()
    twin.test_brakes(dict.fromkeys(RUNS[:3], 600))
    twin.set_mode("up")
    twin.miscorrect_a_run()


def a_report_of_readiness_needs_a_check_within_the_hour(twin):
    Walk(0, twin).recover()
    twin.take_out()
    twin.consent(outage := twin.model.outages[0])
    for minutes in (59, 58):
        twin.check()
        twin.wait(timedelta(minutes=minutes))
        twin.put_back(outage)
    assert (twin.seen["refused: return"], outage.step) == (1, "reported")


def a_check_before_the_stop_is_cleared_does_not_count(twin):
    twin.stop()
    twin.check()
    twin.clear(twin.model.stops[0])


def a_licensed_body_examines_again_what_it_failed(twin):
    twin.overhaul()
    twin.accept()
    twin.examine("overhauled", step_gap_mm=8)
    twin.examine("overhauled", step_gap_mm=7)


def a_permit_that_is_owed_twice_keeps_it_in_repair(twin):
    twin.overhaul()
    twin.accept()
    twin.examine("overhauled")
    twin.examine("installed")


@pytest.mark.parametrize(
    "history",
    [
        a_new_one_needs_every_brake_run,
        a_report_of_readiness_needs_a_check_within_the_hour,
        a_check_before_the_stop_is_cleared_does_not_count,
        a_licensed_body_examines_again_what_it_failed,
        a_permit_that_is_owed_twice_keeps_it_in_repair,
    ],
)
def test_a_history_that_few_walks_reach(world, hall, clock, api, history):
    twin = Twin(world, clock, api, in_service=False)
    history(twin)
    Walk(0, twin).recover()
