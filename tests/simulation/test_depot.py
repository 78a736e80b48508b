"""A made-up depot works through the API, with all its slips, and the records must come out true.

METRO_TEST_SEED tries another history.
"""

import os
import re
from datetime import timedelta
from pathlib import Path

import pytest
from django.db import connection

from tests.audit.forging import verify
from tests.simulation import checks
from tests.simulation.clerk import FILES, SLIPS, TIMES
from tests.simulation.depot import DUTIES, RELEASE_TIMES, Depot
from tests.simulation.fleet import build_fleet
from tests.simulation.office import Office
from tests.world import START

ALWAYS = [
    *DUTIES,
    *FILES,
    *(f"release at {hour}" for hour in RELEASE_TIMES),
    *(f"run: {what}" for what in (*TIMES, *SLIPS)),
    *(f"run with {what}" for what in ("no time", "its time", "its release")),
    *(f"run refused as {why}" for why in ("invalid", "unconfirmed", "already entered")),
    *(f"meter: {what}" for what in ("at once", "next morning", "days later", "a car’s own")),
    *(f"wheel {what}" for what in ("worn", "misread as fit", "misread as unfit")),
    *(f"supervisor signs: {kind}" for kind in ("run", "swap", "inspection", "repair")),
    *("to1", "to2", "to3", "no ТО-1 needed", "forgotten work done after a refusal"),
    *("twin sheet", "twin sheet annulled", "wrong car", "wrong car annulled"),
    *("wheel reading corrected", "worn wheelset swapped", "worn wheelset turned"),
    *("mended file", "run put right", "swap dated back", "released, but stayed in"),
    "figure mended by its address: release",
]
# These need two chances to meet, which a short run cannot promise.
IN_A_MONTH = [
    *("meter: a digit too many", "meter: a wrong digit", "file with two turns"),
    *("wrong car found by a refusal", "release lapsed before the train left"),
    "figure mended by its address: corrects",
]


def tidy_the_database():
    """As autovacuum would, if the days did not pass in seconds."""
    if connection.vendor == "postgresql" and not connection.in_atomic_block:
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")


@pytest.fixture
def simulate(world, api, clock):
    def simulated(*, seed, trains, nights, orders):
        seed = int(os.environ.get("METRO_TEST_SEED", seed))
        clock.move_to(START.replace(hour=9), tick=False)
        office = Office(world, api, clock, seed)
        try:
            depot = Depot(office, *build_fleet(world, office.chance, trains))
            for day in range(nights):
                office.plan(office.now + timedelta(days=day, hours=1), tidy_the_database)
            depot.live(nights)
            assert len(depot.clerk.pile) >= trains
            checks.require_true_totals_in_any_order(depot, orders)
            checks.require_only_real_work(depot)
            assert verify() == []
        except BaseException:
            print(f"Seed {seed}. The last events:", *office.events, sep="\n")
            raise
        print(f"Seed {seed}:", *(f"{n} {what}" for what, n in sorted(office.happened.items())))
        return office.happened

    return simulated


def test_six_nights_in_a_small_depot(simulate):
    happened = simulate(seed=1, trains=5, nights=6, orders=2)
    assert [what for what in ALWAYS if not happened[what]] == []


@pytest.mark.slow
def test_a_month_of_35_trains(committed_world, simulate):
    """It commits as it goes: within one long transaction, PostgreSQL can clear no dead rows."""
    happened = simulate(seed=1, trains=35, nights=30, orders=3)
    assert [what for what in ALWAYS + IN_A_MONTH if happened[what] < 3] == []


@pytest.mark.parametrize("name", ["truth.py", "reported.py", "failures.py"])
def test_the_truth_takes_nothing_from_the_product(name):
    text = Path(__file__).with_name(name).read_text()
    imported = set(re.findall(r"^\s*(?:from|import) (\S+)", text, re.MULTILINE))
    assert imported <= {
        *("collections", "dataclasses", "datetime", "decimal", "typing", "zoneinfo"),
        *("dateutil.relativedelta", "tests.simulation.truth"),
    }
