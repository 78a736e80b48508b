"""The made-up depot follows its drafted plans, and its figures of reliability must come out true.

METRO_TEST_SEED tries another history.
"""

import os
from collections import Counter
from datetime import date, timedelta
from statistics import median

import pytest

from tests.audit.forging import verify
from tests.simulation.failures import true_figures
from tests.simulation.fleet import TYPES
from tests.simulation.foreman import FOREMAN
from tests.simulation.office import Office
from tests.simulation.planned_depot import PlannedDepot
from tests.simulation.planners import ByThePlan
from tests.simulation.test_depot import tidy_the_database
from tests.simulation.truth import at
from tests.world import START


@pytest.fixture
def simulate(world, api, clock):
    def simulated(*, days, capacity, first_day=12, **size):
        seed = int(os.environ.get("METRO_TEST_SEED", 1))
        clock.move_to(START.replace(day=first_day, hour=9), tick=False)
        world.update(world.train, unit=world.units["south"])
        office = Office(world, api, clock, seed)
        try:
            depot, planner = PlannedDepot(world, office, **size), ByThePlan(office, **capacity)
            for day in range(0, days, 3):
                office.plan(office.now + timedelta(days=day, hours=1), tidy_the_database)
            depot.live(planner, days)
        except BaseException:
            print(f"Seed {seed}. The last events:", *office.events, sep="\n")
            raise
        return depot, planner

    return simulated


def require_figures(shown, true):
    failures, repairs = shown["km_between_failures"], shown["hours_to_repair"]
    assert (shown["car_km"], shown["faults"]) == (true["km"], true["faults"])
    assert failures["records"] == true["failures"]
    assert failures["value"] == (true["km"] / true["failures"] if true["failures"] else None)
    assert shown["repeat_faults"]["value"] == (
        true["repeats"] / true["faults"] if true["faults"] else None
    )
    assert repairs["records"] == len(true["hours"])
    assert repairs["value"] == (pytest.approx(median(true["hours"])) if true["hours"] else None)


def require_mornings(shown, mornings, trains):
    available = sum(trains - each["stopped"] for each in mornings)
    assert shown["trains_available"]["records"] == trains * len(mornings)
    assert shown["trains_available"]["value"] == available / (trains * len(mornings))
    assert shown["released_each_morning"] == sum(m["released"] for m in mornings) / len(mornings)


def require_plan_kept(shown, depot):
    """The crew does all other work in its shift, but repairs each fault when it can."""
    office, faults = depot.office, {id_: fault for fault, id_ in depot.defects.items()}
    late = 0
    for order in office.every(FOREMAN, "work-orders/"):
        if order["defect"] and order["agreed_day"]:
            hour = "08:00" if order["agreed_shift"] == "night" else "20:00"
            end = at(date.fromisoformat(order["agreed_day"]), hour)
            late += end < (faults[order["defect"]].repaired_at or office.now)
    judged = shown["plan_kept"]["records"]
    assert judged >= depot.jobs.total() + late > 0
    assert shown["plan_kept"]["value"] == (judged - late) / judged


def require_true_reliability(depot):
    shown, faults, cars = (
        depot.office.get(FOREMAN, "reliability/", since="2026-05"),
        depot.faults,
        depot.cars,
    )
    require_figures(shown["total"], true_figures(faults, cars))
    require_mornings(shown["total"], depot.mornings, len(depot.trains))
    require_plan_kept(shown["total"], depot)
    assert [each["figures"] for each in shown["units"]] == [shown["total"]]
    assert len(shown["months"]) > 1
    for each in shown["months"]:
        month = each["month"]
        require_figures(
            each["figures"], true_figures(faults, cars, lambda _c, m, _s, own=month: m == own)
        )
        mornings = [m for m in depot.mornings if f"{m['day']:%Y-%m}" == month]
        require_mornings(each["figures"], mornings, len(depot.trains))
    by_key = {each["key"]: each["figures"] for each in shown["types"] + shown["systems"]}
    systems = {each.system for each in faults}
    assert by_key.keys() == {*TYPES, *systems}
    for position, name in enumerate(TYPES):
        own = [train.cars[position] for train in depot.trains]
        require_figures(
            by_key[name], true_figures(faults, cars, lambda c, _m, _s, own=own: c in own)
        )
    for name in systems:
        require_figures(
            by_key[name], true_figures(faults, cars, lambda _c, _m, s, own=name: s in (None, own))
        )

    by_car = {
        c.number: true_figures(faults, [c], lambda car, _m, _s, own=c: car is own) for c in cars
    }
    worst = sorted(
        ((-t["failures"], -t["faults"], number) for number, t in by_car.items() if t["faults"])
    )
    assert [(-c["failures"], -c["faults"], c["number"]) for c in shown["worst_cars"]] == worst[:10]
    causes = Counter(each.cause for each in faults if each.repaired_at)
    assert {each["cause"]: each["repairs"] for each in shown["causes"]} == causes
    return shown


def test_ten_days_across_a_months_end_give_the_true_figures(simulate):
    capacity = {"night_visits": 2, "day_visits": 1, "in_service": 5}
    depot, _planner = simulate(
        days=10, first_day=25, trains=6, routes=4, cover=1, capacity=capacity
    )

    shown = require_true_reliability(depot)["total"]
    assert depot.overdue == []
    assert 0 < shown["km_between_failures"]["records"] < shown["faults"]
    assert shown["trains_available"]["value"] < 1
    assert verify() == []


@pytest.mark.slow
def test_ninety_days_by_the_drafted_plans(committed_world, simulate):
    capacity = {"night_visits": 4, "day_visits": 4, "in_service": 32}
    depot, planner = simulate(days=90, trains=35, routes=30, cover=2, capacity=capacity)

    assert depot.overdue == []
    assert [each for each in planner.misfits if not each["placed_on"]] == []
    assert min(morning["able"] for morning in depot.mornings) >= 30
    busiest = {
        shift: max(len(v) for (_d, s), v in depot.visits.items() if s == shift)
        for shift in ("night", "day")
    }
    assert busiest["night"] <= 4
    assert busiest["day"] <= 35 - 32
    shown = require_true_reliability(depot)["total"]
    assert shown["km_between_failures"]["records"] >= 30
    assert shown["repeat_faults"]["value"] > 0
    assert verify() == []
