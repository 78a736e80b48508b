"""Seeded walks over one track, held against a model after every step.

METRO_TEST_SEED tries another history. A failure lists the steps that led to it.
"""

import os

import pytest

from tests.track.machine.machine import Machine, sound
from tests.track.machine.model import DAY, FULL, Stretch, Warned
from tests.track.machine.nights import NightMachine

SEED = 1
REACHED = {
    *("measure", "sign survey", "change a rail", "wait", "trains passed", "recovered"),
    *(f"record with {what}" for what in ("no fault", "a fault", "a frozen channel")),
    *("warned of a defect", "warned with no defect", "request refused: speed_limit_kmh"),
    *("order cancellation", "cancel refused: defect_open"),
    *("order closing", "order opening", "open refused: not_ready"),
    *("report", *(f"report refused: {why}" for why in ("not_ready", "closed", "unwarned"))),
    *("repaired by hand", "repaired by a run", "frozen run offered as proof", "repair overdue"),
    *("repair refused: remeasurement", "countersign refused: remeasurement"),
    *(f"defect allows {speed}" for speed in (0, 15, 40, 60, FULL)),
    *(f"state {state}" for state in ("blocked", "closed", "unreported", "restricted", "ready")),
}
REACHED_AT_NIGHT = {
    *("power off", "earth", "earth refused: power_not_off", "deny", "clear", "power on"),
    *("gang in by the rules", "gang in against the rules", "train in by the rules"),
    *("go in refused: not_allowed_in", "report refused: still_in"),
    *(f"clear refused: {why}" for why in ("still_in", "unreported", "power_not_off")),
    "power on refused: still_in",
}


@pytest.fixture
def start(district, clock, page, api):
    return lambda seed: Machine(district, clock, page, api, seed)


def run(machine, rounds):
    for _ in range(rounds):
        machine.walk()
        machine.recover()


def test_speeds_and_readiness_keep_to_the_rules_and_there_is_always_a_way_out(start):
    seed = int(os.environ.get("METRO_TEST_SEED", SEED))
    run(machine := start(seed), rounds=4)
    if seed == SEED:  # a short walk from any other seed may miss a rare case
        assert REACHED - set(machine.seen) == set()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [101, 102])
def test_other_histories(start, seed):
    run(start(seed), rounds=6)


def test_power_waits_for_the_last_one_out_and_a_night_can_always_be_finished(
    district, clock, page, api
):
    seed = int(os.environ.get("METRO_TEST_SEED", SEED))
    run(machine := NightMachine(district, clock, page, api, seed), rounds=4)

    if seed == SEED:
        assert REACHED_AT_NIGHT - set(machine.seen) == set()


def test_a_fault_found_while_an_order_waits_stops_the_order(start):
    machine = start(SEED)
    machine.step(machine.close, Stretch(600, 700), True)
    machine.step(machine.open, machine.model.closures[0], False)
    machine.step(machine.request, Warned(Stretch(600.25, 700.25), 60, machine.model.now), False)
    machine.step(machine.enter_sheet, {650: sound(650) | {"twist": 51}}, True)
    machine.recover()
    assert {"order opening refused: not_ready", "order refused: too_fast"} <= set(machine.seen)


@pytest.mark.parametrize("level", [pytest.param(46, id="unfit"), pytest.param(26, id="overdue")])
def test_a_rail_changed_while_no_train_could_run_still_needs_its_warning(start, level):
    machine = start(SEED)
    machine.step(machine.enter_sheet, {650: sound(650) | {"level": level}}, True)
    machine.step(machine.wait, 4 * DAY)
    machine.step(machine.change_rail, Stretch(640, 665))
    machine.step(machine.wait, 2 * DAY)
    for defect in list(machine.model.defects):
        machine.step(machine.mend, defect)
    machine.step(machine.report, 1)
    assert machine.seen["report refused: unwarned"]
    machine.recover()


def test_a_warning_did_not_warn_the_trains_that_ran_before_it_was_ordered(start):
    machine = start(SEED)
    machine.step(machine.wait, DAY / 4)
    warning = Warned(Stretch(600.25, 700.25), 25, machine.model.now, first_trains=True)
    machine.step(machine.request, warning, False)
    machine.step(machine.change_rail, Stretch(640, 665))
    machine.step(machine.sign)
    machine.step(machine.cancel, warning, True)
    machine.step(machine.report, 1)
    assert machine.seen["report refused: unwarned"]
    machine.recover()
